package signalplot

import (
	"maps"
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/internal/charts"
	"zonescope/internal/lang/unit"
)

// Units has the unit of each trace that is shown in another than its own.
func (p *Plot) Units() map[string]string { return maps.Clone(p.units) }

// SetUnits replaces the [Plot.Units].
func (p *Plot) SetUnits(units map[string]string) {
	p.units = maps.Clone(units)
	p.surface.Refresh()
}

// ShowIn shows in a unit each trace of a name's lane that converts to it, and reports whether that name does.
func (p *Plot) ShowIn(name, shown string) (converts bool) {
	if p.units == nil {
		p.units = map[string]string{}
	}
	for _, l := range p.lanes {
		if !slices.Contains(l.names, name) {
			continue
		}
		for _, other := range l.names {
			own := p.traces.byName[other].Unit
			if _, ok := unit.Convert(own, shown); ok && own != "" {
				p.units[other], converts = shown, converts || other == name
			}
			if own == shown {
				delete(p.units, other)
			}
		}
	}
	p.surface.Refresh()
	return converts
}

// unitItem offers the units for a lane. It is nil if the lane's first line has none.
func (p *Plot) unitItem(l charts.LaneLayout) *fyne.MenuItem {
	if len(l.Lines) == 0 || l.Lines[0].Unit == "" {
		return nil
	}
	first, item := l.Lines[0], fyne.NewMenuItem("Show in", nil)
	item.ChildMenu = fyne.NewMenu("")
	for _, choice := range append([]string{first.Unit}, unit.Alternatives(first.Unit)...) {
		item.ChildMenu.Items = append(item.ChildMenu.Items,
			&fyne.MenuItem{Label: choice, Checked: choice == first.ShownUnit(), Action: func() { p.ShowIn(first.Name, choice) }})
	}
	if p.OnOtherUnit != nil {
		item.ChildMenu.Items = append(item.ChildMenu.Items, fyne.NewMenuItem("Another unit…", func() { p.OnOtherUnit(first.Channel) }))
	}
	return item
}

// Apart splits lanes whose traces differ too much in size to share a scale, as far as the plot has read them.
func (p *Plot) Apart(lanes [][]string) (apart [][]string) {
	together := make([]charts.Lane, len(lanes))
	for i, names := range lanes {
		for _, name := range names {
			t := charts.NewTrace(name)
			if read := p.traces.byName[name]; read != nil {
				t = &read.Trace
			}
			together[i].Traces = append(together[i].Traces, t)
		}
	}
	for i, l := range charts.Apart(together) {
		apart = append(apart, nil)
		for _, t := range l.Traces {
			apart[i] = append(apart[i], t.Name)
		}
	}
	return apart
}
