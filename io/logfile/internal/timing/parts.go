package timing

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// withParts adds to a column those that complete its stamp: the clock time of a
// date, AM or PM, and the thousandths of a second.
func (p *Plan) withParts(column int) []int {
	columns := []int{column}
	s, written := stamp.Parse(p.Columns[column].Example, "")
	if written && s.HasDate() && p.allMidnight(column) {
		for _, other := range []int{column + 1, column - 1, column + 2} {
			if other >= 0 && other < len(p.Columns) && p.isClockTime(other) {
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
	if next < len(p.Columns) && p.Columns[next].Holds == table.Number && !strings.ContainsAny(p.Columns[columns[len(columns)-1]].Example, ".,") {
		unit := naming.TimeUnit(p.Columns[next].Name)
		scale, _ := stamp.UnitOf(unit)
		numbers := p.Columns[next].Numbers
		if slices.Contains([]string{"ms", "us", "ns"}, unit) && (written || p.statedUnit(column) == "s") && !slices.ContainsFunc(p.Columns[next].Sample, func(text string) bool {
			digits, ok := numbers.Digits(text)
			return ok && scale.Of(digits).Sec != 0
		}) {
			columns = append(columns, next)
		}
	}
	return columns
}

// isFractionOfADay tells whether a column is a spreadsheet's clock time, as a number.
func (p *Plan) isFractionOfADay(column int) bool {
	c := p.Columns[column]
	return p.Columns[column].Holds == table.Number && naming.TimeRank(c.Name, c.Unit) == naming.Plain && p.statedUnit(column) == "" &&
		!slices.ContainsFunc(c.Sample, func(text string) bool { value, _ := c.Numbers.Float(text); return value >= 1 })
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
