package timing

import (
	"errors"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// lastResort finds a time where no column is plainly that.
func (p *Plan) lastResort() (*candidate, error) {
	leftmost, values := p.leftmost(), p.valueColumns(0, len(p.Columns))
	if leftmost < 0 || len(values) == 0 {
		return nil, errors.New("no column has values")
	}
	first, name := p.newCandidate([]int{leftmost}, p.given[guess.TimeUnit]), p.Columns[leftmost].Name
	usable := len(values) > 1 && p.Columns[leftmost].Holds == table.Number && p.given[guess.TimeColumn] != "none"
	counter := usable && first.counts() && naming.IsCounter(name)
	if grid := p.Columns[values[len(values)-1]].Grid; grid != nil && (p.Named || counter || !usable || first.falls > 0 || first.rises == 0) {
		return p.onGrid(gridAxis(grid), leftmost, counter), nil
	}
	if p.given[guess.Time] == "duration" {
		if i := slices.IndexFunc(p.Columns, func(c table.Column) bool { return naming.IsDuration(c.Name) }); i >= 0 {
			return p.newCandidate([]int{i}, p.given[guess.TimeUnit]), nil
		}
	}
	if len(p.candidates) > 0 && len(values) > 1 && (p.candidates[0].steady() || p.candidates[0].column() == leftmost) {
		return p.withCaution(p.candidates[0]), nil
	}
	told := p.given[guess.TimeJumps] != "" || p.given[guess.Time] == "duration" || p.given[guess.Time] == "end" || p.given[guess.TimeUnit] != ""
	switch unit := p.Columns[leftmost].Unit; {
	case !usable:
	case !p.Named && (told || first.falls <= max(1, first.rises/10) || first.rises == 0):
		return first, nil
	case told || !counter && first.falls == 0 && first.rises == p.Sampled-1 && (unit == "" || !naming.IsUnit(unit)) && (!naming.IsCounter(name) || len(name) <= 1):
		return p.withCaution(first), nil
	}
	if len(values) == 1 {
		return nil, &guess.Question{Reason: "the log has no time column", Cure: "give the rows a second with --rate", Setting: guess.Rate}
	}
	return nil, askTime(table.Choices(p.Table))
}

func (p *Plan) withCaution(c *candidate) *candidate {
	name := p.Columns[c.column()].Name
	if customary := c.column() == 0 && (strings.EqualFold(name, "x") || c.rank == naming.Qualified && name != "T"); name != "" && !customary {
		p.Suggest("no column is plainly the time, so "+guess.Quote(c.Name)+" is taken for it: --time-column or --rate says otherwise", guess.TimeColumn)
	}
	return c
}

func gridAxis(grid *table.Grid) Axis {
	axis := Axis{Start: grid.Start, Step: grid.Step, Name: "every " + grid.Step.String()}
	if grid.Note != "" {
		axis.Name = "none: rows " + grid.Step.String() + " apart, by the header's " + grid.Note
	}
	return axis
}

// onGrid is a clock from the header's start and step. An empty time column is no channel.
func (p *Plan) onGrid(grid Axis, leftmost int, counter bool) *candidate {
	for i := range leftmost {
		p.taken[i] = true
	}
	if counter {
		return p.counting(leftmost, grid)
	}
	return &candidate{Axis: grid}
}

// counting is a clock whose column numbers the samples of a grid.
func (p *Plan) counting(column int, grid Axis) *candidate {
	grid.Parts = []Part{{Column: column, unit: stamp.Second}}
	return &candidate{Axis: grid}
}

// splitByGrid gives channels for which the header has different steps an axis each.
func (p *Plan) splitByGrid() {
	if len(p.Axes[0].Parts) > 0 || p.given[guess.Rate] != "" {
		return
	}
	common := p.Axes[0]
	p.Axes = nil
	for _, column := range common.Values {
		grid := Axis{Start: common.Start, Step: common.Step, Name: common.Name}
		if own := p.Columns[column].Grid; own != nil {
			grid = gridAxis(own)
		}
		if n := len(p.Axes); n == 0 || p.Columns[column].Holds != table.Empty && (p.Axes[n-1].Step != grid.Step || p.Axes[n-1].Start != grid.Start) {
			p.Axes = append(p.Axes, grid)
		}
		last := &p.Axes[len(p.Axes)-1]
		last.Values = append(last.Values, column)
	}
}
