package layout

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// withParts adds to a column those that complete its stamp: the clock time of a
// date, AM or PM, and the thousandths of a second.
func (d *detector) withParts(column int) []int {
	columns := []int{column}
	s, written := stamp.Parse(d.firstValue(column), "")
	if written && s.HasDate() && d.allMidnight(column) {
		for _, other := range []int{column + 1, column - 1, column + 2} {
			if other >= 0 && other < len(d.Columns) && d.isClockTime(other) {
				columns = append(columns, other)
				break
			}
		}
	}
	if !written && column+1 < len(d.Columns) && naming.SaysDate(d.Columns[column].Name) && d.isFractionOfADay(column+1) {
		return append(columns, column+1)
	}
	next := slices.Max(columns) + 1
	if written && next < len(d.Columns) && isMeridiem(d.body[0].cell(next)) {
		columns, next = append(columns, next), next+1
	}
	if next < len(d.Columns) && d.profiles[next].isNumeric() && !strings.ContainsAny(d.firstValue(columns[len(columns)-1]), ".,") {
		unit := naming.TimeUnit(d.Columns[next].Name)
		scale, _ := stamp.UnitOf(unit)
		numbers := d.Columns[next].Numbers
		if slices.Contains([]string{"ms", "us", "ns"}, unit) && (written || d.statedUnit(column) == "s") && !slices.ContainsFunc(d.body, func(r row) bool {
			digits, ok := numbers.Digits(r.cell(next))
			return ok && scale.Of(digits).Sec != 0
		}) {
			columns = append(columns, next)
		}
	}
	return columns
}

// isFractionOfADay tells whether a column is a spreadsheet's clock time, as a number.
func (d *detector) isFractionOfADay(column int) bool {
	c := d.Columns[column]
	return d.profiles[column].isNumeric() && naming.TimeRank(c.Name, c.Unit) == naming.Plain && d.statedUnit(column) == "" &&
		!slices.ContainsFunc(d.body, func(r row) bool { value, _ := c.Numbers.Float(r.cell(column)); return value >= 1 })
}

func (d *detector) allMidnight(column int) bool {
	return !slices.ContainsFunc(d.body, func(r row) bool {
		s, _ := stamp.Parse(r.cell(column), "")
		return s.Clock != stamp.Instant{}
	})
}

func (d *detector) isClockTime(column int) bool {
	s, ok := stamp.Parse(d.firstValue(column), "")
	rank := naming.TimeRank(d.Columns[column].Name, "")
	return d.profiles[column].isTimes() && ok && !s.HasDate() && !s.Elapsed && rank != naming.Total && rank != naming.Partial
}
