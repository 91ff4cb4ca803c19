package timing

import (
	"cmp"
	"slices"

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
		if rank == naming.NotTime && timeUnit && i == leftmost {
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
		if c.rank = rank; len(c.stamps) > 0 && (rank != naming.NotTime || !numeric || c.Absolute && c.steady()) {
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

// checkUnit holds an elapsed time, above all one without a unit, against the wall clock, where the log has that too.
func (p *Plan) checkUnit(c *candidate) *candidate {
	const telling = 4 // seconds of a wall clock that may have no decimals
	i := slices.IndexFunc(p.candidates, func(other *candidate) bool { return p.standing(other) == steadyAbsolute && other.question == nil })
	if c.Absolute || i < 0 || p.candidates[i].span() == 0 {
		return c
	}
	wall := p.candidates[i]
	if !c.assumed {
		const odd = 20 // pauses in a test make the two differ too
		if ratio := c.span() / wall.span(); wall.span() >= telling && (ratio > odd || ratio < 1.0/odd) {
			p.Warn("in the first rows %s moves by %.3g s, but %s by %.3g s: check --time-column and --time-unit", guess.Quote(c.Name), c.span(), guess.Quote(wall.Name), wall.span())
		}
		return c
	}
	for _, symbol := range []string{"s", "ms", "us", "ns", "min", "h", "d"} {
		other := p.newCandidate([]int{c.column()}, symbol)
		if ratio := other.span() / wall.span(); ratio > 0.5 && ratio < 2 || symbol == "s" && wall.span() < telling && other.span() < telling {
			other.rank = c.rank
			return other
		}
	}
	return wall
}
