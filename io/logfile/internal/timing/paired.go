package timing

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// pairedClocks gives the time columns, from left to right, of a table in which
// each is followed by its own channels. For any other table it gives nil.
func (p *Plan) pairedClocks() []*candidate {
	given := p.given[guess.Layout]
	if given != "" && given != "paired" {
		return nil
	}
	// Beside several plain times, the likes of "injection time" are channels.
	plain := len(slices.DeleteFunc(slices.Clone(p.candidates), func(c *candidate) bool { return c.rank != naming.Plain }))
	clocks := slices.DeleteFunc(slices.Clone(p.candidates), func(c *candidate) bool {
		return c.rank == naming.Partial || plain > 1 && c.prior < priorWall && !p.isNamedAfter(c.column(), c.column()+1) || c.unnamed || c.format != "" && len(c.Parts) > 1
	})
	slices.SortFunc(clocks, func(a, b *candidate) int { return a.column() - b.column() })
	forced := given == "paired"
	if len(clocks) < 2 && (forced || !p.Named && slices.ContainsFunc(p.Columns, func(c table.Column) bool { return c.Aside })) {
		clocks = p.everyOtherColumn()
	}
	if len(clocks) < 2 {
		return nil
	}
	// Columns before the first time go with it, if the times are plainly of one sort.
	if !forced && len(p.valueColumns(0, clocks[0].column())) > 0 && p.Title(clocks[0].column()) != p.Title(clocks[1].column()) {
		return nil
	}
	for i, c := range clocks {
		end := len(p.Columns)
		if i+1 < len(clocks) {
			end = clocks[i+1].column()
		}
		channels := p.valueColumns(c.Parts[len(c.Parts)-1].Column+1, end)
		if len(channels) == 0 || c.Absolute != clocks[0].Absolute || !forced && !p.pairsUp(c, clocks[0], channels[0]) {
			return nil
		}
	}
	return clocks
}

// pairsUp reports whether c is the same sort of time as the first, and not a quantity of its own.
func (p *Plan) pairsUp(c, first *candidate, channel int) bool {
	name := p.Columns[c.column()].Name
	switch {
	case !c.steady() && len(c.stamps) > 1 && (first.steady() || c.rises == 0):
		return false
	case c.Dated && min(len(c.stamps), len(first.stamps)) > 0 && isZoneOffset(c.stamps[0].Sub(first.stamps[0])) && slices.Equal(c.steps(), first.steps()):
		return false
	case first.prior == priorOwn && c.rank == naming.Plain:
		return p.Title(c.column()) == p.Title(0)
	case naming.Fold(name) == naming.Fold(p.Columns[first.column()].Name):
		return true
	case p.isNamedAfter(c.column(), channel):
		return true
	}
	return first.rank == naming.Qualified && (c.rank == naming.Qualified || p.isNamedAfter(first.column(), first.column()+1))
}

// isNamedAfter reports whether the name of one column has that of another in it.
func (p *Plan) isNamedAfter(column, other int) bool {
	if other >= len(p.Columns) {
		return false
	}
	name, own := p.Columns[column].Name, naming.Fold(p.Columns[other].Name)
	return own != "" && slices.Contains(naming.Words(name), own) || len(own) > 1 && strings.Contains(naming.Fold(name), own)
}

func (p *Plan) everyOtherColumn() []*candidate {
	var clocks []*candidate
	for i, column := range p.valueColumns(0, len(p.Columns)) {
		if i%2 == 0 {
			clocks = append(clocks, p.newCandidate([]int{column}, p.given[guess.TimeUnit]))
		}
	}
	return clocks
}

// isZoneOffset reports whether two clocks lie as far apart as one clock does from itself in another zone.
func isZoneOffset(offset stamp.Instant) bool {
	return offset.Atto == 0 && offset.Sec != 0 && offset.Sec%1800 == 0
}
