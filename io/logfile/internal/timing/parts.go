package timing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// withParts adds to a column those that complete its stamp: the clock time of a
// date, AM or PM, and the fraction of a second.
func (p *Plan) withParts(column int) []int {
	columns := []int{column}
	s, written := stamp.Parse(p.Columns[column].Example, "")
	if written && s.HasDate() && p.allMidnight(column) || !written && p.isSerialDay(column) {
		for _, other := range []int{column + 1, column - 1, column + 2} {
			if other < 0 || other >= len(p.Columns) {
				continue
			}
			if _, packed := p.packedBeside(other, column); packed || p.isClockTime(other) {
				columns = append(columns, other)
				break
			}
		}
	}
	if !written && column+1 < len(p.Columns) && naming.SaysDate(p.Columns[column].Name) && p.isFractionOfADay(column+1) {
		return append(columns, column+1)
	}
	next := slices.Max(columns) + 1
	if written && next < len(p.Columns) && stamp.IsMeridiem(p.Columns[next].Cell(0)) {
		columns, next = append(columns, next), next+1
	}
	whole := columns[min(1, len(columns)-1)] // the one with the seconds
	if from, _ := fractionIn(p.Columns[whole].Example); from >= 0 && written || !written && strings.ContainsAny(p.Columns[whole].Example, ".,") {
		return columns
	}
	for _, other := range []int{next, next + 1, slices.Min(columns) - 1} {
		if other >= 0 && other < len(p.Columns) && p.Columns[other].Holds == table.Number && p.isFraction(other, whole, written, other == next) {
			return append(columns, other)
		}
	}
	return columns
}

// isFraction reports whether a column has the fractions of another's whole seconds. It has
// if its name says so, or if it rises within each second and starts anew at the next.
func (p *Plan) isFraction(column, whole int, written, adjacent bool) bool {
	c, seconds := &p.Columns[column], &p.Columns[whole]
	symbol := cmp.Or(p.statedUnit(column), p.unitBySize(column))
	unit, known := stamp.UnitOf(symbol)
	numbers := c.Numbers
	var last stamp.Instant
	ties, rises, restarts := 0, 0, 0
	for row, text := range c.Sample {
		digits, ok := numbers.Digits(text)
		if !ok {
			continue
		}
		fraction := unit.Of(digits)
		switch tied := row > 0 && seconds.Cell(row) == seconds.Cell(row-1); {
		case !known || fraction.Sec != 0:
			return false
		case tied && last.Before(fraction):
			ties, rises = ties+1, rises+1
		case tied:
			ties++
		case fraction.Before(last):
			restarts++
		}
		last = fraction
	}
	named := naming.IsFraction(c.Name) && (symbol != "s" || naming.TimeUnit(c.Name) == "")
	return named && adjacent && (written || p.statedUnit(whole) == "s") || ties >= 4 && 20*rises >= 19*ties && (restarts > 0 || named)
}

// unitBySize is the unit in which a column's numbers would fill most of a second, or "".
func (p *Plan) unitBySize(column int) string {
	numbers, most, whole := p.Columns[column].Numbers, 0.0, true
	for _, text := range p.Columns[column].Sample {
		value, _ := numbers.Float(text)
		most, whole = max(most, value), whole && value == math.Trunc(value)
	}
	for i, symbol := range []string{"s", "ms", "us", "ns"} {
		if full := math.Pow10(3 * i); most < full && (i == 0 || whole && 2*most >= full) {
			return symbol
		}
	}
	return ""
}

// isFractionOfADay reports whether a column is a spreadsheet's clock time, as a number.
func (p *Plan) isFractionOfADay(column int) bool {
	c := p.Columns[column]
	return p.Columns[column].Holds == table.Number && naming.TimeRank(c.Name, c.Unit) == naming.Plain && p.statedUnit(column) == "" &&
		!slices.ContainsFunc(c.Sample, func(text string) bool { value, _ := c.Numbers.Float(text); return value >= 1 })
}

// isSerialDay reports whether a column is a spreadsheet's date without its clock time, as a number.
func (p *Plan) isSerialDay(column int) bool {
	c := p.Columns[column]
	day, _ := c.Numbers.Float(c.Example)
	return mayBeSerial(day) && naming.SaysDate(c.Name) && !slices.ContainsFunc(c.Sample, func(text string) bool { return strings.ContainsAny(text, ".,") })
}

func (p *Plan) allMidnight(column int) bool {
	return !slices.ContainsFunc(p.Columns[column].Sample, func(text string) bool {
		s, _ := stamp.Parse(text, "")
		return s.Clock != stamp.Instant{}
	})
}

func (p *Plan) isClockTime(column int) bool {
	s, ok := stamp.Parse(p.Columns[column].Example, "")
	rank := naming.TimeRank(p.Columns[column].Name, "")
	return p.Columns[column].Holds == table.Time && ok && !s.HasDate() && !s.Elapsed && rank != naming.Total && rank != naming.Partial
}
