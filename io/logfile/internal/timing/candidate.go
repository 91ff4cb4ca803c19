package timing

import (
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// candidate is a column that may be the time, with its stamps in the sample.
type candidate struct {
	Axis
	rank naming.Rank
	unit string // as a decision
	// assumed says that nothing in the file gives the unit.
	assumed bool
	// question stands in the way of using it.
	question error
	// Account has the warnings that go with it.
	guess.Account

	stamps       []stamp.Instant
	rows         []int // of the stamps, in the sample
	dates        []stamp.Date
	rises, falls int
}

func (c *candidate) column() int { return c.Parts[0].Column }

// steady reports whether the clock moves, and only in one direction.
func (c *candidate) steady() bool { return (c.rises == 0) != (c.falls == 0) }

// counts reports whether the stamps go 0, 1, 2 or the like.
func (c *candidate) counts() bool {
	for i, t := range c.stamps {
		if t.Atto != 0 || t.Sec != c.stamps[0].Sec+int64(i) {
			return false
		}
	}
	return !c.Absolute
}

func (c *candidate) span() float64 {
	if len(c.stamps) == 0 {
		return 0
	}
	return c.stamps[len(c.stamps)-1].Sub(c.stamps[0]).Abs().Seconds()
}

// newCandidate reads columns as one time. Unit overrules what the file says.
func (p *Plan) newCandidate(columns []int, unit string) *candidate {
	first := p.Columns[columns[0]]
	c := &candidate{rank: naming.TimeRank(first.Name, first.Unit)}
	var titles []string
	for i, column := range columns {
		part := Part{Column: column, form: written, unit: stamp.Second, exact: p.Columns[column].Exact != nil}
		switch text := p.Columns[column].Example; {
		case stamp.IsMeridiem(p.Columns[column].Cell(0)):
			part.form = meridiem
		case p.Columns[column].Holds == table.Time && part.exact:
			p.readWritten(c, column, text, unit)
			part.form = amount
		case p.Columns[column].Holds == table.Time || p.isCompactDate(column, text, unit):
			p.readWritten(c, column, text, unit)
		case i == 0:
			part.form, part.unit = p.readAmount(c, column, text, unit)
		default:
			part.form, part.unit = amount, p.partUnit(c, column)
			if factor, isPacked := p.packedBeside(column, columns[0]); isPacked {
				part.form, part.unit, part.factor = packed, stamp.Second, factor
			}
		}
		if i > 0 && part.form != meridiem && p.Columns[column].Holds == table.Time && c.Parts[0].form == written {
			c.Parts[0].form = dateOnly
		}
		c.Parts, titles = append(c.Parts, part), append(titles, p.Title(column))
	}
	c.Name = strings.Join(titles, "+")
	c.order = stamp.Order(p.given[guess.DateOrder])
	if c.order == "" {
		p.sampleStamps(c)
		orders, _ := stamp.Orders(p.evidence.datesOr(c.Name, c.dates))
		c.order = orders[0]
	}
	if c.stamps == nil || len(c.dates) > 0 {
		p.sampleStamps(c)
	}
	p.mendPadding(c)
	return c
}

func (p *Plan) sampleStamps(c *candidate) {
	if p.row.Text == nil {
		width := len(p.Columns)
		p.numbers, p.row.Text, p.row.Exact = make([]cell.Numbers, width), make([]string, width), make([]stamp.Instant, width)
	}
	rows, read := p.Sampled, c.Group().NewStamper(p.numbers)
	for _, part := range c.Parts {
		p.numbers[part.Column], rows = p.Columns[part.Column].Numbers, min(rows, len(p.Columns[part.Column].Sample))
	}
	c.stamps, c.rows, c.rises, c.falls, p.row.Dates = make([]stamp.Instant, 0, rows), make([]int, 0, rows), 0, 0, nil
	for at := range rows {
		for _, part := range c.Parts {
			p.row.Text[part.Column] = p.Columns[part.Column].Sample[at]
			if part.exact {
				p.row.Exact[part.Column] = p.Columns[part.Column].Exact[at]
			}
		}
		t := read(&p.row)
		if t == table.Unstamped {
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
	c.dates = p.row.Dates
}
