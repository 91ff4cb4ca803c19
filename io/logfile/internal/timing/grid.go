package timing

import (
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

func gridAxis(grid *table.Grid) Axis {
	axis := Axis{Start: grid.Start, Step: grid.Step, Name: "every " + grid.Step.String()}
	if grid.Note != "" {
		axis.Name = "none: rows " + grid.Step.String() + " apart, by the header's " + grid.Note
	}
	return axis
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
