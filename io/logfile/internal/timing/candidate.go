package timing

import (
	"cmp"
	"math"
	"slices"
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
	// prior and score are described in score.go.
	prior, score float64
	// unnamed says that neither its name nor the form of its cells makes it a time.
	unnamed bool
	unit    string // as a decision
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

func (c *candidate) uses(column int) bool {
	return slices.ContainsFunc(c.Parts, func(part Part) bool { return part.Column == column })
}

// isPlainlyTime reports whether c is a time by its name or its form, and moves.
func (c *candidate) isPlainlyTime() bool { return c.prior >= priorWall && c.rises+c.falls > 0 }

// isClear reports whether c is plainly a time, and nothing is wrong with its stamps.
func (c *candidate) isClear() bool {
	return c.isPlainlyTime() && c.steady() && c.score > priorWall-near
}

// moves is the share of the rows whose stamp differs from the one before.
func (c *candidate) moves() float64 {
	if len(c.stamps) < 2 {
		return 1
	}
	return float64(c.rises+c.falls) / float64(len(c.stamps)-1)
}

// steps is the sorted lengths of the steps, in seconds.
func (c *candidate) steps() (steps []float64) {
	for i := 1; i < len(c.stamps); i++ {
		steps = append(steps, c.stamps[i].Sub(c.stamps[i-1]).Seconds())
	}
	slices.Sort(steps)
	return steps
}

// evenness is the share of the steps that are about as long as the median step. Rows that share a stamp count as one.
func (c *candidate) evenness() float64 {
	steps, even := slices.DeleteFunc(c.steps(), func(step float64) bool { return step == 0 }), 0
	for _, step := range steps {
		if median := steps[len(steps)/2]; math.Abs(step-median) < math.Abs(median)/4 {
			even++
		}
	}
	return float64(even) / float64(max(1, len(steps)))
}

// isShuffled reports whether stamps that often jump are still those of a clock: they are a
// wall clock's, or they stray only a little, or they are evenly spaced once they are sorted.
func (c *candidate) isShuffled() bool {
	const detour = 3
	sorted, path := candidate{stamps: slices.Clone(c.stamps)}, 0.0
	slices.SortFunc(sorted.stamps, func(a, b stamp.Instant) int { return cmp.Compare(a.Sub(b).Seconds(), 0) })
	distinct := 2*len(slices.Compact(slices.Clone(sorted.stamps))) > len(c.stamps) // a measurement in whole units is even too
	for _, step := range c.steps() {
		path += math.Abs(step)
	}
	return c.Absolute || c.prior >= priorWall && (path < detour*c.span() || distinct && sorted.evenness() > even)
}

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
			part.form = included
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
		if i > 0 && part.form != included && p.Columns[column].Holds == table.Time && c.Parts[0].form == written {
			c.Parts[0].form = dateOnly
		}
		c.Parts, titles = append(c.Parts, part), append(titles, p.Title(column))
	}
	c.Name = strings.Join(titles, "+")
	p.settleDates(c)
	p.mendPadding(c)
	p.findMarkers(c)
	p.doubtPacked(c)
	return c
}

// newFormatted reads columns as one time with a format. It gives nil if their first cells do not have it.
func (p *Plan) newFormatted(columns []int, format stamp.Format) *candidate {
	const tried = 3
	s, ok := stamp.Stamp{}, false
	for row := 0; row < tried && !ok; row++ {
		var cells []string
		for _, column := range columns {
			cells = append(cells, p.Columns[column].Cell(row))
		}
		s, ok = format.Parse(strings.Join(cells, " "))
	}
	if !ok {
		return nil
	}
	first := &p.Columns[columns[0]]
	c := &candidate{rank: naming.TimeRank(first.Name, first.Unit), Axis: Axis{Name: strings.Join(p.Titles(columns), "+"), format: format}}
	for _, column := range columns {
		c.Parts = append(c.Parts, Part{Column: column, form: included, exact: p.Columns[column].Exact != nil})
	}
	c.Parts[0].form, c.Zone, c.Dated, c.yearless = written, s.Zone, s.HasDate(), s.Date.Yearless
	c.Absolute = c.Dated || !s.Elapsed && s.Clock.Sec > startsAtZero
	if !c.Dated && !s.Elapsed {
		c.Wrap = 86400
	}
	p.settleDates(c)
	return c
}

// settleDates samples the stamps, with the order of day and month that suits the dates best.
func (p *Plan) settleDates(c *candidate) {
	c.order, c.leap = stamp.Order(p.given[guess.DateOrder]), true
	p.sampleStamps(c)
	if len(c.dates) == 0 {
		c.order = cmp.Or(c.order, stamp.DMY)
		return
	}
	dates := p.evidence.datesOr(c.Name, c.dates)
	orders, _ := stamp.Orders(dates)
	c.order, c.leap = cmp.Or(c.order, orders[0]), slices.ContainsFunc(dates, stamp.Date.IsLeapDay)
	if c.yearless && c.leap {
		c.Wrap = 366 * 86400
	} else if c.yearless {
		c.Wrap = 365 * 86400
	}
	p.sampleStamps(c)
}

// findMarkers has c pass over the rows with which some instruments mark events. They have a
// negative whole number for their time, which no step of the other rows leads to.
func (p *Plan) findMarkers(c *candidate) {
	if !p.mayHaveMarkers(&c.Axis) {
		return
	}
	negative, stray := 0, p.evidence.markers
	steps := c.steps()
	for i, t := range c.stamps {
		if t.Sec >= 0 {
			continue
		} else if t.Atto != 0 {
			return
		}
		negative++
		stray = stray || i > 0 && c.stamps[i-1].Sec >= 0 || i == 0 && len(steps) > 0 && c.stamps[1].Sub(t).Seconds() > 20*steps[len(steps)/2]
	}
	if !stray || 5*negative > len(c.stamps) {
		return
	}
	c.markers = true
	p.sampleStamps(c)
	if c.falls > 0 || c.rises == 0 {
		c.markers = false
		p.sampleStamps(c)
	}
}

func (p *Plan) mayHaveMarkers(a *Axis) bool {
	return p.Decoder == nil && len(a.Parts) == 1 && a.Parts[0].form == amount && !a.Absolute && p.given[guess.TimeJumps]+p.given[guess.Time] == ""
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
		if t == table.Unstamped || t == table.Marker {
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
