package layout

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
)

// pairedClocks gives the time columns, from left to right, of a table in which
// each is followed by its own channels. For any other table it gives nil.
func (d *detector) pairedClocks() []*clock {
	given := d.given[guess.Layout]
	if given != "" && given != "paired" {
		return nil
	}
	clocks := slices.DeleteFunc(slices.Clone(d.clocks), func(c *clock) bool { return c.rank == naming.Partial })
	slices.SortFunc(clocks, func(a, b *clock) int { return a.column() - b.column() })
	forced := given == "paired"
	if len(clocks) < 2 && (forced || !d.Headed && slices.ContainsFunc(d.profiles, func(p profile) bool { return p.aside })) {
		clocks = d.everyOtherColumn()
	}
	if len(clocks) < 2 || !forced && len(d.valueColumns(0, clocks[0].column())) > 0 {
		return nil
	}
	for i, c := range clocks {
		end := len(d.Columns)
		if i+1 < len(clocks) {
			end = clocks[i+1].column()
		}
		channels := d.valueColumns(c.Parts[len(c.Parts)-1].Column+1, end)
		if len(channels) == 0 || c.Absolute != clocks[0].Absolute || !forced && !d.pairsUp(c, clocks[0], channels[0]) {
			return nil
		}
	}
	return clocks
}

// pairsUp tells whether c is the same sort of time as the first, and not a quantity of its own.
func (d *detector) pairsUp(c, first *clock, channel int) bool {
	name := d.Columns[c.column()].Name
	own := naming.Fold(d.Columns[channel].Name)
	switch {
	case !c.steady() && len(c.stamps) > 1 && (first.steady() || c.rises == 0):
		return false
	case d.standing(first) == named && c.rank == naming.Plain:
		return d.Title(c.column()) == d.Title(0)
	case naming.Fold(name) == naming.Fold(d.Columns[first.column()].Name):
		return true
	case own != "" && slices.Contains(naming.Words(name), own), len(own) > 1 && strings.Contains(naming.Fold(name), own):
		return true
	}
	return c.rank == naming.Qualified && first.rank == naming.Qualified
}

func (d *detector) everyOtherColumn() []*clock {
	var clocks []*clock
	for i, column := range d.valueColumns(0, len(d.Columns)) {
		if i%2 == 0 {
			clocks = append(clocks, d.newClock([]int{column}, d.given[guess.TimeUnit]))
		}
	}
	return clocks
}
