package signalplot

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
)

// This file has what the plot shows of a log's files: holes, seams, references, and a file that is being moved.

// SetHoles hatches the holes of the traces that have these names.
func (p *Plot) SetHoles(holes map[string][]signal.Span) {
	p.holes = holes
	p.surface.Refresh()
}

// SetSeams marks where the later parts of the log begin.
func (p *Plot) SetSeams(seams []charts.Seam) {
	p.seams = seams
	p.surface.Refresh()
}

// SetTubes draws a tube behind each trace that has one. Source calculates their names over
// a log, which may be another form of the plot's own.
func (p *Plot) SetTubes(tubes map[string]charts.TubeNames, log *signal.Log, source charts.Source) {
	p.tubes, p.behind.calculated = tubes, source
	if log != p.behind.log {
		p.behind.setLog(log, true)
	}
	p.tidy()
}

// tubeNames lists what has to be read for the tubes of the lanes.
func (p *Plot) tubeNames() (names []string) {
	for _, name := range slices.Concat(p.Lanes()...) {
		names = append(names, p.tubes[name].All()...)
	}
	return names
}

// shown is the trace of a name, with all that is drawn about it.
func (p *Plot) shown(name string) *charts.Trace {
	t := p.traces.byName[name]
	t.ShownIn, t.Holes = p.units[name], p.holes[name]
	if names, compared := p.tubes[name]; compared {
		t.Tube = names.Tube(func(name string) *charts.Trace { return &p.behind.byName[name].Trace }, t.Tube)
	} else {
		t.Tube = nil
	}
	return &t.Trace
}

// SetMoving lets a drag move the traces whose names have a prefix, in place of the view. An empty one ends that.
func (p *Plot) SetMoving(prefix string) {
	p.moving = prefix
	p.surface.Refresh()
}

// Moved says that the next log has the dragged file where it was dropped. Its traces stay there until they have been read again.
func (p *Plot) Moved() {
	p.eachTrace(func(t *trace) { t.absorbed = t.Shift })
}

// MoveBack puts the dragged traces back, as when the move was refused.
func (p *Plot) MoveBack() {
	p.eachTrace(func(t *trace) { t.Shift = t.absorbed })
	p.surface.Refresh()
}

func (p *Plot) eachTrace(visit func(*trace)) {
	for _, byName := range []map[string]*trace{p.traces.byName, p.behind.byName} {
		for _, t := range byName {
			visit(t)
		}
	}
}

// moveFile draws the file's traces under the pointer at once, without reading them again.
func (p *Plot) moveFile(s scene, from surface.Pointer) surface.Gesture {
	var moved signal.Time
	return func(at fyne.Position, done bool) {
		by := signal.Roundest(s.Time.Distance(at.X-from.X-0.5), s.Time.Distance(at.X-from.X+0.5))
		p.eachTrace(func(t *trace) {
			if strings.HasPrefix(t.Name, p.moving) {
				t.Shift += by - moved
			}
		})
		moved = by
		if p.OnMove != nil {
			p.OnMove(by, done)
		}
	}
}
