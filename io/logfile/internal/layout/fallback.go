package layout

import (
	"fmt"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// lastResort finds a time where no column is plainly that.
func (d *detector) lastResort() (*clock, error) {
	leftmost := slices.IndexFunc(d.profiles, func(p profile) bool { return p.filled > 0 && !p.aside })
	values := d.valueColumns(0, len(d.Columns))
	if leftmost < 0 || len(values) == 0 {
		return nil, ErrNoTable
	}
	first, name := d.newClock([]int{leftmost}, d.given[guess.TimeUnit]), d.Columns[leftmost].Name
	usable := len(values) > 1 && d.profiles[leftmost].isNumeric() && d.given[guess.TimeColumn] != "none"
	counter := usable && first.counts() && naming.IsCounter(name)
	if grid, ok := d.notedGrid(values[len(values)-1]); ok && (d.Headed || counter || !usable || first.falls > 0 || first.rises == 0) {
		return d.onGrid(grid, leftmost, counter), nil
	}
	if d.given[guess.Time] == "duration" {
		if i := slices.IndexFunc(d.Columns, func(c Column) bool { return naming.IsDuration(c.Name) }); i >= 0 {
			return d.newClock([]int{i}, d.given[guess.TimeUnit]), nil
		}
	}
	if len(d.clocks) > 0 && len(values) > 1 && (d.clocks[0].steady() || d.clocks[0].column() == leftmost) {
		return d.withCaution(d.clocks[0]), nil
	}
	_, told := d.given[guess.TimeJumps]
	told = told || d.given[guess.Time] == "duration" || d.given[guess.Time] == "end" || d.given[guess.TimeUnit] != ""
	switch unit := d.Columns[leftmost].Unit; {
	case !usable:
	case !d.Headed && (told || first.falls <= max(1, first.rises/10) || first.rises == 0):
		return first, nil
	case told || !counter && first.falls == 0 && first.rises == len(d.body)-1 && (unit == "" || !naming.IsUnit(unit)) && (!naming.IsCounter(name) || len(name) <= 1):
		return d.withCaution(first), nil
	}
	if len(values) == 1 {
		return nil, &guess.Question{Reason: "the log has no time column", Cure: "give the rows a second with --rate", Setting: guess.Rate}
	}
	return nil, &guess.Question{
		Reason:  "no column looks like time",
		Cure:    fmt.Sprintf("name it with --time-column (%s), or give the rows a second with --rate", listed(d.choices())),
		Setting: guess.TimeColumn, Choices: d.choices(),
	}
}

func (d *detector) withCaution(c *clock) *clock {
	name := d.Columns[c.column()].Name
	if customary := c.column() == 0 && (strings.EqualFold(name, "x") || c.rank == naming.Qualified && name != "T"); name != "" && !customary {
		d.Warn("no column is plainly the time, so %s is taken for it: --time-column or --rate says otherwise", guess.Quote(c.Name))
	}
	return c
}

// onGrid is a clock from the header's start and step. An empty time column is no channel.
func (d *detector) onGrid(grid Axis, leftmost int, counter bool) *clock {
	for i := range leftmost {
		d.Columns[i].Role = Ignored
	}
	if counter {
		return d.counting(leftmost, grid)
	}
	return &clock{Axis: grid}
}

// counting is a clock whose column numbers the samples of a grid.
func (d *detector) counting(column int, grid Axis) *clock {
	grid.Parts = []Part{{Column: column, unit: stamp.Second}}
	return &clock{Axis: grid}
}

// splitByGrid gives channels for which the header has different steps an axis each.
func (d *detector) splitByGrid() {
	if len(d.Axes[0].Parts) > 0 || d.given[guess.Rate] != "" {
		return
	}
	common := d.Axes[0]
	d.Axes = nil
	for _, column := range common.Values {
		grid, ok := d.notedGrid(column)
		if !ok {
			grid = Axis{Start: common.Start, Step: common.Step, Name: common.Name}
		}
		if n := len(d.Axes); n == 0 || d.profiles[column].filled > 0 && (d.Axes[n-1].Step != grid.Step || d.Axes[n-1].Start != grid.Start) {
			d.Axes = append(d.Axes, grid)
		}
		last := &d.Axes[len(d.Axes)-1]
		last.Values = append(last.Values, column)
	}
}
