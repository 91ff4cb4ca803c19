package signalplot

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/signal"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
)

// tool is what a plain drag over the lanes does.
type tool uint8

const (
	panTool tool = iota
	selectTool
	zoomTool
)

var tools = [...]struct{ label, hint string }{
	panTool:    {"Pan", "Drag pans · wheel zooms · Shift-drag scores"},
	selectTool: {"Score a stretch", "Drag over a stretch to score it (or Shift-drag)"},
	zoomTool:   {"Box zoom", "Drag a box to zoom in (or Ctrl-drag)"},
}

// dataSpot takes whatever happens over the lanes and is not meant for a thing in them.
func (p *Plot) dataSpot(s scene) surface.Spot {
	spot := surface.Spot{
		Rect: s.data, Hint: tools[p.tool].hint, Cursor: desktop.DefaultCursor,
		Wheel:       s.time.Wheel(p.axis),
		DoubleClick: func(fyne.Position) { p.axis.Fit() },
		Menu:        func(at fyne.Position) []*fyne.MenuItem { return p.menu(s, at) },
		Drag: func(from surface.Pointer) surface.Gesture {
			switch {
			case from.Middle:
			case from.Shift, p.tool == selectTool && !from.Control:
				return p.sweepFrom(s, s.time.Round(from.X))
			case from.Control, p.tool == zoomTool:
				return p.boxZoom(s, from.Position)
			}
			return s.time.Pan(p.axis)(from)
		},
	}
	if p.tool != panTool {
		spot.Cursor = desktop.CrosshairCursor
	}
	return spot
}

// sweepFrom selects the stretch between a fixed time and the pointer.
func (p *Plot) sweepFrom(s scene, anchor signal.Time) surface.Gesture {
	return func(at fyne.Position, done bool) {
		t := s.time.Round(at.X)
		stretch := signal.Span{From: min(anchor, t), To: max(anchor, t)}
		if p.sweep = stretch; !done {
			return
		}
		p.sweep = signal.Span{}
		if stretch.Length() > 0 && p.OnSelect != nil {
			p.OnSelect(stretch)
		}
	}
}

// boxZoom zooms in time, and in values too if the box is tall and within one lane.
func (p *Plot) boxZoom(s scene, from fyne.Position) surface.Gesture {
	const narrowest, flattest = 4, 14
	return func(at fyne.Position, done bool) {
		box := surface.Spanning(from, at)
		var zoomed *laneView
		for i, l := range s.lanes {
			if l.plot.Top <= box.Top && box.Bottom <= l.plot.Bottom && box.Height() >= flattest {
				zoomed = &s.lanes[i]
			}
		}
		if zoomed == nil {
			box = s.data.Between(box.Left, box.Right)
		}
		if p.zoomBox = box; !done {
			return
		}
		if p.zoomBox = (surface.Rect{}); box.Width() < narrowest {
			return
		}
		p.axis.Remember()
		if zoomed != nil {
			zoomed.setZoom(zoomed.valueAt(box.Bottom), zoomed.valueAt(box.Top))
		}
		p.axis.SetView(s.time.Between(box.Left, box.Right))
	}
}

func (p *Plot) menu(s scene, at fyne.Position) []*fyne.MenuItem {
	back := fyne.NewMenuItem("Back to the last view", p.axis.Back)
	back.Disabled = !p.axis.CanGoBack()
	t := s.time.Round(at.X)
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Fit the whole log", p.axis.Fit), back, fyne.NewMenuItemSeparator(),
		fyne.NewMenuItem("Put cursor A here", func() { p.putCursor(0, t) }),
		fyne.NewMenuItem("Put cursor B here", func() { p.putCursor(1, t) }),
	}
	if stretch := p.betweenCursors(); stretch.Length() > 0 && p.OnSelect != nil {
		items = append(items, fyne.NewMenuItem("Score the stretch between the cursors", func() { p.OnSelect(stretch) }))
	}
	for _, l := range s.lanes {
		if !l.box.Contains(at) {
			continue
		}
		items = append(items, fyne.NewMenuItemSeparator())
		for _, name := range l.names {
			items = append(items, fyne.NewMenuItem("Remove "+s.Fit(name, 240), func() { p.Toggle(name) }))
		}
	}
	return items
}

func (p *Plot) key(key fyne.KeyName, _ bool) bool {
	if key == fyne.KeyC {
		p.ToggleCursors()
		return true
	}
	var selection signal.Span
	if p.selection != nil {
		selection = p.selection.Stretch
	}
	return ruler.Key(p.axis, selection, key)
}
