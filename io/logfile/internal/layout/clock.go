package layout

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// clock is a column that may be the time, with its stamps in the sample.
type clock struct {
	Axis
	rank naming.Rank
	unit string // as a decision
	// assumed says that nothing in the file gives the unit.
	assumed bool
	// question stands in the way of using this clock.
	question error

	stamps       []stamp.Instant
	rows         []int // of the stamps, in the body
	dates        []stamp.Date
	rises, falls int
}

func (c *clock) column() int { return c.Parts[0].Column }

// steady tells whether the clock moves, and only in one direction.
func (c *clock) steady() bool { return (c.rises == 0) != (c.falls == 0) }

// counts tells whether the stamps go 0, 1, 2 or the like.
func (c *clock) counts() bool {
	for i, t := range c.stamps {
		if t.Atto != 0 || t.Sec != c.stamps[0].Sec+int64(i) {
			return false
		}
	}
	return !c.Absolute
}

func (c *clock) span() float64 {
	if len(c.stamps) == 0 {
		return 0
	}
	return c.stamps[len(c.stamps)-1].Sub(c.stamps[0]).Abs().Seconds()
}

// newClock reads columns as one time. Unit overrules what the file says.
func (d *detector) newClock(columns []int, unit string) *clock {
	first := d.Columns[columns[0]]
	c := &clock{rank: naming.TimeRank(first.Name, first.Unit)}
	var titles []string
	for i, column := range columns {
		part := Part{Column: column, form: written}
		switch text := d.firstValue(column); {
		case isMeridiem(d.body[0].cell(column)):
			part.form = meridiem
		case d.profiles[column].isTimes() || d.isCompactDate(column, text, unit):
			d.readWritten(c, column, text, unit)
		case i == 0:
			part.form, part.unit = d.readAmount(c, column, text, unit)
		default:
			part.form, part.unit = amount, d.partUnit(c, column)
		}
		if i > 0 && part.form == written && c.Parts[0].form == written {
			c.Parts[0].form = dateOnly
		}
		c.Parts, titles = append(c.Parts, part), append(titles, d.Title(column))
	}
	c.Name = strings.Join(titles, "+")
	if c.order = stamp.Order(d.given[guess.DateOrder]); c.order == "" {
		d.sampleStamps(c)
		orders, _ := stamp.Orders(d.evidence.datesOr(c.Name, c.dates))
		if c.order = orders[0]; len(c.dates) == 0 {
			return c
		}
	}
	d.sampleStamps(c)
	return c
}

func (d *detector) firstValue(column int) string {
	want := number
	if d.profiles[column].isTimes() {
		want = moment
	}
	if i := slices.IndexFunc(d.body, func(r row) bool { return r.shape(column) == want }); i >= 0 {
		return d.body[i].cells[column]
	}
	return ""
}

func (d *detector) sampleStamps(c *clock) {
	if d.scratch.cells == nil {
		d.scratch.numbers, d.scratch.cells = make([]cell.Numbers, len(d.Columns)), make([]string, len(d.Columns))
	}
	reader, cells := StampReader{Axis: &c.Axis, Numbers: d.scratch.numbers}, d.scratch.cells
	for _, part := range c.Parts {
		reader.Numbers[part.Column] = d.Columns[part.Column].Numbers
	}
	c.stamps, c.rows, c.rises, c.falls = make([]stamp.Instant, 0, len(d.body)), make([]int, 0, len(d.body)), 0, 0
	for at, r := range d.body {
		for _, part := range c.Parts {
			cells[part.Column] = r.cell(part.Column)
		}
		t, ok := reader.Read(cells)
		if !ok {
			continue
		}
		switch n := len(c.stamps); {
		case n == 0 || t == c.stamps[n-1] || c.Wrap != 0 && t.Sub(c.stamps[n-1]).Abs().Sec >= c.Wrap*23/24:
		case c.stamps[n-1].Before(t):
			c.rises++
		default:
			c.falls++
		}
		c.stamps, c.rows = append(c.stamps, t), append(c.rows, at)
	}
	c.dates = reader.Dates
}
