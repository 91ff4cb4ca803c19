package signalplot

import (
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
)

// lane is a row of the plot, whose traces share an axis of values.
type lane struct {
	names []string
	// zoom is the values in view. While it is zero they follow the data.
	zoom charts.Range
	box  surface.Rect // in the last picture
}

// setZoom ignores a range that floats cannot resolve.
func (l *lane) setZoom(lo, hi float64) {
	if zoom := (charts.Range{Lo: lo, Hi: hi}); zoom.Resolvable() {
		l.zoom = zoom
	}
}

// DefaultLanes is the lanes to start with: the channels that program reads, with
// those of one unit together, and then some of the expressions whose margins
// it scores. Without a program they are the log's first channels.
func DefaultLanes(header signal.Header, program *pattern.Program) [][]string {
	return charts.DefaultLanes(header, program)
}

// Lanes is the names of the channels and expressions in each lane, from the top.
func (p *Plot) Lanes() [][]string {
	lanes := make([][]string, len(p.lanes))
	for i, l := range p.lanes {
		lanes[i] = slices.Clone(l.names)
	}
	return lanes
}

// SetLanes replaces the lanes. A name is shown once, where it comes last.
func (p *Plot) SetLanes(lanes [][]string) {
	if slices.EqualFunc(lanes, p.Lanes(), slices.Equal) {
		return
	}
	p.lanes = nil
	for _, names := range lanes {
		added := &lane{}
		p.lanes = append(p.lanes, added)
		for _, name := range names {
			p.take(name)
			added.names = append(added.names, name)
		}
	}
	p.tidy()
}

// Add shows a channel or an expression in a new lane at the bottom, unless it is shown already.
func (p *Plot) Add(name string) {
	if p.traces.byName[name] == nil {
		p.scroll = 1e9 // to the new lane; painting confines it
		p.put(name, place{lane: len(p.lanes), between: true})
	}
}

// Reveal is [Plot.Add], and also scrolls to a name that is shown already.
func (p *Plot) Reveal(name string) {
	if i := slices.IndexFunc(p.lanes, func(l *lane) bool { return slices.Contains(l.names, name) }); i >= 0 {
		p.scroll = p.lanes[i].box.Top - p.lanes[0].box.Top
		p.surface.Refresh()
	}
	p.Add(name)
}

// Toggle adds a channel or an expression, or removes it if it is shown.
func (p *Plot) Toggle(name string) {
	if p.traces.byName[name] == nil {
		p.Add(name)
		return
	}
	p.take(name)
	p.changed()
}

// place is where a trace can go: into a lane, or into a new one above it.
type place struct {
	lane    int
	between bool
}

func (p *Plot) put(name string, to place) {
	p.take(name)
	if to.between {
		p.lanes = slices.Insert(p.lanes, to.lane, &lane{})
	}
	l := p.lanes[to.lane]
	l.names, l.zoom = append(l.names, name), charts.Range{}
	p.changed()
}

// take removes a name and leaves its lane, even if empty, so that indices hold.
func (p *Plot) take(name string) {
	for _, l := range p.lanes {
		l.names = slices.DeleteFunc(l.names, func(n string) bool { return n == name })
	}
}

func (p *Plot) tidy() {
	p.lanes = slices.DeleteFunc(p.lanes, func(l *lane) bool { return len(l.names) == 0 })
	p.traces.keep(slices.Concat(p.Lanes()...))
	p.behind.keep(p.tubeNames())
	p.surface.Refresh()
}

func (p *Plot) changed() {
	p.tidy()
	if p.OnLanes != nil {
		p.OnLanes(p.Lanes())
	}
}

func (p *Plot) fitLanes() {
	for _, l := range p.lanes {
		l.zoom = charts.Range{}
	}
}

func (p *Plot) saveLanes() (restore func()) {
	zooms := map[*lane]charts.Range{}
	for _, l := range p.lanes {
		zooms[l] = l.zoom
	}
	return func() {
		for l, zoom := range zooms {
			l.zoom = zoom
		}
	}
}

// DragOver shows where a channel would land if it were dropped at a position of the window.
func (p *Plot) DragOver(absolute fyne.Position) {
	if landing := p.placeAt(p.surface.Local(absolute)); landing != nil || p.landing != nil {
		p.landing = landing
		p.surface.Refresh()
	}
}

// Drop ends a drag of a channel or an expression, and reports whether it landed
// on the plot: on a lane to overlay it, or between lanes for a new one.
func (p *Plot) Drop(absolute fyne.Position, name string) bool {
	return p.drop(p.surface.Local(absolute), name)
}

func (p *Plot) drop(at fyne.Position, name string) bool {
	to := p.placeAt(at)
	p.landing = nil
	p.surface.Refresh()
	if to != nil {
		p.put(name, *to)
	}
	return to != nil
}

// placeAt is the place that a position stands for, or nil outside the plot.
func (p *Plot) placeAt(at fyne.Position) *place {
	if size := p.Size(); p.log == nil || !(surface.Rect{Right: size.Width, Bottom: size.Height}).Contains(at) {
		return nil
	}
	for i, l := range p.lanes {
		rim := min(l.box.Height()/4, 14)
		if at.Y < l.box.Bottom-rim {
			return &place{lane: i, between: at.Y < l.box.Top+rim}
		}
	}
	return &place{lane: len(p.lanes), between: true}
}
