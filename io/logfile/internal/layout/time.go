package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// findTime sets the axes, and so which columns are channels.
func (d *detector) findTime() error {
	clocks, err := d.chooseClocks()
	if err != nil {
		return err
	}
	for _, c := range clocks {
		if c.question != nil {
			return c.question
		}
		for _, part := range c.Parts {
			d.Columns[part.Column].Role = Time
		}
	}
	d.dropOtherDates()
	var names, units []string
	for i, c := range clocks {
		from, to := 0, len(d.Columns)
		if i > 0 {
			from = c.column()
		}
		if i+1 < len(clocks) {
			to = clocks[i+1].column()
		}
		c.Values = d.valueColumns(from, to)
		d.Axes, names, units = append(d.Axes, c.Axis), append(names, c.Name), append(units, c.unit)
	}
	d.chosen = clocks
	d.Decide(guess.TimeColumn, strings.Join(names, ", "))
	if units[0] != "" {
		d.Decide(guess.TimeUnit, strings.Join(slices.Compact(units), ", "))
	}
	if len(clocks[0].dates) > 0 {
		d.Decide(guess.DateOrder, string(clocks[0].order))
	}
	d.splitByGrid()
	return nil
}

func (d *detector) chooseClocks() ([]*clock, error) {
	step, rated := stamp.Rate(d.given[guess.Rate])
	if name := d.given[guess.TimeColumn]; name != "" && name != "none" {
		c, err := d.givenClock()
		if err == nil && rated {
			c = d.counting(c.column(), Axis{Step: step, Name: c.Name + ", which counts samples"})
		}
		return []*clock{c}, err
	}
	if rated {
		d.Decide(guess.Rate, d.given[guess.Rate])
		return []*clock{{Axis: Axis{Step: step, Name: "none"}}}, nil
	}
	if d.given[guess.TimeColumn] != "none" {
		d.rankClocks()
	}
	if pairs := d.pairedClocks(); pairs != nil {
		return pairs, nil
	} else if d.given[guess.Layout] == "paired" {
		return nil, guess.Ask("the table does not have two time columns with channels after each", guess.Layout, "wide", "long")
	}
	if len(d.clocks) > 0 && d.standing(d.clocks[0]) < doubtful {
		return []*clock{d.checkUnit(d.clocks[0])}, nil
	}
	c, err := d.lastResort()
	return []*clock{c}, err
}

func (d *detector) givenClock() (*clock, error) {
	columns, err := d.columnsNamed(guess.TimeColumn, "+")
	if err != nil {
		return nil, err
	}
	if len(columns) == 1 {
		columns = d.withParts(columns[0])
	}
	c := d.newClock(columns, d.given[guess.TimeUnit])
	if len(c.stamps) == 0 {
		reason := fmt.Sprintf("%s holds no times: line %d has %s", guess.Quote(c.Name), d.body[0].line, guess.Quote(d.body[0].cell(columns[0])))
		return nil, &guess.Question{Reason: reason, Cure: "choose another with --time-column", Setting: guess.TimeColumn, Choices: d.choices()}
	}
	return c, nil
}

// rankClocks lists the columns that by their name or their content may be the time.
func (d *detector) rankClocks() {
	var all []*clock
	taken := map[int]bool{}
	leftmost := slices.IndexFunc(d.profiles, func(p profile) bool { return p.filled > 0 && !p.aside })
	for i, column := range d.Columns {
		rank := naming.TimeRank(column.Name, column.Unit)
		timeUnit := naming.TimeUnit(column.Unit) != "" && column.Unit != "S" && column.Unit != "H"
		if rank == naming.NotTime && timeUnit && i == leftmost {
			rank = naming.Plain
		}
		numeric := d.profiles[i].isNumeric() && (rank != naming.NotTime || i == leftmost)
		if column.Given || d.profiles[i].aside || !numeric && !d.profiles[i].isTimes() || taken[i] {
			continue
		}
		c := d.newClock(d.withParts(i), d.given[guess.TimeUnit])
		for _, part := range c.Parts[1:] {
			taken[part.Column] = true
		}
		if c.rank = rank; len(c.stamps) > 0 && (rank != naming.NotTime || !numeric || c.Absolute && c.steady()) {
			all = append(all, c)
		}
	}
	d.clocks = slices.DeleteFunc(all, func(c *clock) bool { return taken[c.column()] })
	slices.SortStableFunc(d.clocks, func(a, b *clock) int {
		return cmp.Or(cmp.Compare(d.standing(a), d.standing(b)), compareEquals(a, b))
	})
}

// How well a clock suits, from best to worst.
const (
	named = iota
	steadyElapsed
	steadyAbsolute
	unsteadyElapsed
	unsteadyAbsolute
	doubtful
)

func (d *detector) standing(c *clock) int {
	steady := c.steady() && !slices.Contains(d.evidence.rejected, c.column())
	switch {
	case c.column() == 0 && d.Title(0) == "time [s]":
		return named
	case c.Absolute && steady:
		return steadyAbsolute
	case c.Absolute:
		return unsteadyAbsolute
	case c.rank < naming.Total && (c.Parts[0].form != written || c.rank == naming.Partial || d.Headed && !steady):
		return doubtful
	case steady:
		return steadyElapsed
	}
	return unsteadyElapsed
}

// compareEquals orders clocks of one standing. While "Time" and "Total time" agree, the
// first may yet restart, so the second is safer.
func compareEquals(a, b *clock) int {
	if slices.Equal(a.stamps, b.stamps) && min(a.rank, b.rank) >= naming.Total {
		return cmp.Compare(a.rank, b.rank)
	}
	if a.Absolute && b.Absolute {
		return cmp.Or(cmp.Compare(b.rises+b.falls, a.rises+a.falls), cmp.Compare(b.rank, a.rank))
	}
	return cmp.Compare(b.rank, a.rank)
}

// checkUnit holds an elapsed time, above all one without a unit, against the wall clock, where the log has that too.
func (d *detector) checkUnit(c *clock) *clock {
	const telling = 4 // seconds of a wall clock that may have no decimals
	i := slices.IndexFunc(d.clocks, func(other *clock) bool { return d.standing(other) == steadyAbsolute && other.question == nil })
	if c.Absolute || i < 0 || d.clocks[i].span() == 0 {
		return c
	}
	wall := d.clocks[i]
	if !c.assumed {
		const odd = 20 // pauses in a test make the two differ too
		if ratio := c.span() / wall.span(); wall.span() >= telling && (ratio > odd || ratio < 1.0/odd) {
			d.Warn("in the first rows %s moves by %.3g s, but %s by %.3g s: check --time-column and --time-unit", guess.Quote(c.Name), c.span(), guess.Quote(wall.Name), wall.span())
		}
		return c
	}
	for _, symbol := range []string{"s", "ms", "us", "ns", "min", "h", "d"} {
		other := d.newClock([]int{c.column()}, symbol)
		if ratio := other.span() / wall.span(); ratio > 0.5 && ratio < 2 || symbol == "s" && wall.span() < telling && other.span() < telling {
			other.rank = c.rank
			return other
		}
	}
	return wall
}

// dropOtherDates keeps dates that are not the time from becoming channels.
func (d *detector) dropOtherDates() {
	var titles []string
	for i := range d.Columns {
		if column := &d.Columns[i]; column.Role == Lapse {
			column.Kind, column.Unit = 0, "s"
			if s, _ := stamp.Parse(d.firstValue(i), ""); s.HasDate() {
				column.Role, titles = Ignored, append(titles, d.Title(i))
			}
		}
	}
	if titles != nil {
		d.Decide("unused-dates", strings.Join(titles, ", "))
	}
}
