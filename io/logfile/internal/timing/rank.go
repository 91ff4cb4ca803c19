package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// rankCandidates lists the columns that by their name or their content may be the time.
func (p *Plan) rankCandidates() {
	var all []*candidate
	taken := map[int]bool{}
	leftmost := p.leftmost()
	for i := range p.Columns {
		column := &p.Columns[i]
		rank := naming.TimeRank(column.Name, column.Unit)
		timeUnit := naming.TimeUnit(column.Unit) != "" && column.Unit != "S" && column.Unit != "H"
		if rank == naming.NotTime && timeUnit && (i == leftmost || column.Name == "") {
			rank = naming.Plain
		}
		numeric := column.Holds == table.Number && (rank != naming.NotTime || i == leftmost)
		if column.Given || len(column.Sample) == 0 || !numeric && column.Holds != table.Time || taken[i] {
			continue
		}
		c := p.newCandidate(p.withParts(i), p.given[guess.TimeUnit])
		for _, part := range c.Parts[1:] {
			taken[part.Column] = true
		}
		c.rank = rank
		if len(c.stamps) > 0 && (rank != naming.NotTime || !numeric || c.Absolute && c.steady()) {
			all = append(all, c)
		}
	}
	p.candidates = slices.DeleteFunc(all, func(c *candidate) bool { return taken[c.column()] })
	slices.SortStableFunc(p.candidates, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(p.standing(a), p.standing(b)), compareEquals(a, b))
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

func (p *Plan) standing(c *candidate) int {
	steady := c.steady() && !slices.Contains(p.evidence.rejected, c.column())
	switch {
	case c.column() == 0 && p.Title(0) == "time [s]":
		return named
	case c.Absolute && steady:
		return steadyAbsolute
	case c.Absolute:
		return unsteadyAbsolute
	case c.rank < naming.Total && (p.Columns[c.column()].Holds != table.Time || c.rank == naming.Partial || p.Named && !steady):
		return doubtful
	case steady:
		return steadyElapsed
	}
	return unsteadyElapsed
}

// compareEquals orders clocks of one standing. While "Time" and "Total time" agree, the
// first may yet restart, so the second is safer.
func compareEquals(a, b *candidate) int {
	if slices.Equal(a.stamps, b.stamps) && min(a.rank, b.rank) >= naming.Total {
		return cmp.Compare(a.rank, b.rank)
	}
	if a.Absolute && b.Absolute {
		return cmp.Or(cmp.Compare(b.rises+b.falls, a.rises+a.falls), cmp.Compare(b.rank, a.rank))
	}
	return cmp.Compare(b.rank, a.rank)
}

// checkUnit holds a time that is a number against the dates or clock times, where the log
// has those too. They settle a unit that is not stated, and are taken if none fits.
func (p *Plan) checkUnit(c *candidate) *candidate {
	i := slices.IndexFunc(p.candidates, func(other *candidate) bool {
		return p.standing(other) == steadyAbsolute && other.question == nil && (!c.Absolute || p.Columns[other.column()].Holds == table.Time)
	})
	if i < 0 || p.Columns[c.column()].Holds == table.Time && c.Absolute || p.given[guess.TimeUnit] != "" {
		return c
	}
	wall := p.candidates[i]
	resolution := p.resolution(wall)
	if !c.assumed && agree(c, wall, resolution) {
		return c
	}
	for _, symbol := range []string{"s", "ms", "us", "ns", "min", "h", "d"} {
		if !c.assumed {
			break
		}
		if other := p.newCandidate([]int{c.column()}, symbol); agree(other, wall, resolution) {
			const telling = 4
			other.rank, other.assumed = c.rank, symbol == "s" && wall.span() < telling*resolution && other.span() < telling
			return other
		}
	}
	taken, other := wall, c
	if !c.assumed && !c.Absolute { // it may be the time of a simulation
		taken, other = c, wall
	}
	taken.Suggest(fmt.Sprintf("in the first rows %s moves by %.3g s, but %s by %.3g s; the first is taken for the time: check --time-column and --time-unit",
		guess.Quote(taken.Name), taken.span(), guess.Quote(other.Name), other.span()), guess.TimeColumn, other.Name, taken.Name)
	return taken
}

// finerThan is c, unless that is a wall clock too coarse to tell its rows apart, and
// a column in a unit of time, whatever its name, keeps pace with it and does.
func (p *Plan) finerThan(c *candidate) *candidate {
	if !c.Absolute || 5*c.rises >= 4*(len(c.stamps)-1) || c.span() < 2*p.resolution(c) {
		return c
	}
	for _, i := range p.Where(func(_ int, column *table.Column) bool {
		return column.Holds == table.Number && naming.TimeUnit(column.Unit) != ""
	}) {
		other := p.newCandidate([]int{i}, "")
		if other.falls == 0 && other.rises > 2*c.rises && !slices.Contains(p.evidence.rejected, i) && agree(other, c, p.resolution(c)) {
			p.candidates = slices.Insert(p.candidates, 0, other) // if it turns out to restart, the wall clock is the spare
			return other
		}
	}
	return c
}

// resolution is the step, in seconds, that a wall clock may be off by.
func (p *Plan) resolution(wall *candidate) float64 {
	last := &p.Columns[wall.Parts[len(wall.Parts)-1].Column]
	if last.Holds != table.Time {
		return 1
	}
	return [...]float64{86400, 60, 1}[min(2, strings.Count(last.Example, ":"))]
}

// agree reports whether a time keeps pace with a wall clock: over the whole sample, or,
// since a test may pause, in most of the clock's steps.
func agree(c, wall *candidate, resolution float64) bool {
	const tolerance = 0.05
	steps, near := 0, 0
	for i, from := 1, 0; i < len(wall.stamps) && len(c.stamps) == len(wall.stamps); i++ {
		if step := wall.stamps[i].Sub(wall.stamps[from]).Seconds(); step != 0 {
			steps++
			if math.Abs(c.stamps[i].Sub(c.stamps[from]).Seconds()/step-1) <= tolerance {
				near++
			}
			from = i
		}
	}
	return 2*near > steps || math.Abs(c.span()-wall.span()) < tolerance*wall.span()+resolution
}
