package signalplot

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
)

// tool is what a plain drag over the lanes does.
type tool uint8

const (
	panTool tool = iota
	selectTool
	zoomTool
)

var tools = [...]struct{ label, hint string }{
	panTool:    {"Pan", "Drag pans · wheel zooms · Shift-drag selects"},
	selectTool: {"Select", "Drag over a stretch to select it (or Shift-drag)"},
	zoomTool:   {"Box zoom", "Drag a box to zoom in (or Ctrl-drag)"},
}

// dataSpot takes whatever happens over the lanes and is not meant for a thing in them.
func (p *Plot) dataSpot(s scene) surface.Spot {
	spot := surface.Spot{
		Rect: s.Data, Hint: p.dragHint(), Cursor: desktop.DefaultCursor,
		Wheel:       ruler.Wheel(p.axis, s.Time),
		DoubleClick: func(fyne.Position) { p.axis.Fit() },
		Menu:        func(at fyne.Position) []*fyne.MenuItem { return p.menu(s, at) },
		Drag: func(from surface.Pointer) surface.Gesture {
			switch {
			case from.Middle:
			case p.moving != "" && !from.Shift && !from.Control:
				return p.moveFile(s, from)
			case from.Shift, p.asking, p.tool == selectTool && !from.Control:
				return p.sweepFrom(s, s.Time.Round(from.X))
			case from.Control, p.tool == zoomTool:
				return p.boxZoom(s, from.Position)
			}
			return ruler.Pan(p.axis, s.Time)(from)
		},
	}
	if p.tool != panTool || p.asking {
		spot.Cursor = desktop.CrosshairCursor
	}
	if p.moving != "" {
		spot.Cursor = desktop.HResizeCursor
	}
	return spot
}

func (p *Plot) dragHint() string {
	if p.moving != "" {
		return "Drag moves the file · wheel zooms"
	}
	return tools[p.tool].hint
}

// sweepFrom selects the stretch between a fixed time and the pointer.
func (p *Plot) sweepFrom(s scene, anchor signal.Time) surface.Gesture {
	return func(at fyne.Position, done bool) {
		t := s.Time.Round(at.X)
		stretch := signal.Span{From: min(anchor, t), To: max(anchor, t)}
		p.sweep = stretch
		if !done {
			return
		}
		p.sweep = signal.Span{}
		if stretch.Length() > 0 {
			p.selectStretch(stretch)
		}
	}
}

// boxZoom zooms in time, and in values too if the box is tall and within one lane.
func (p *Plot) boxZoom(s scene, from fyne.Position) surface.Gesture {
	const narrowest, flattest = 4, 14
	return func(at fyne.Position, done bool) {
		box := surface.Spanning(from, at)
		zoomed := slices.IndexFunc(s.Lanes, func(l charts.LaneLayout) bool {
			return l.Visible && l.Area.Top <= box.Top && box.Bottom <= l.Area.Bottom && box.Height() >= flattest
		})
		if zoomed < 0 {
			box = s.Data.Between(box.Left, box.Right)
		}
		p.zoomBox = box
		if !done {
			return
		}
		p.zoomBox = (surface.Rect{})
		if box.Width() < narrowest {
			return
		}
		p.axis.Remember()
		if zoomed >= 0 && zoomed < len(p.lanes) {
			p.lanes[zoomed].setZoom(s.Lanes[zoomed].ValueAt(box.Bottom), s.Lanes[zoomed].ValueAt(box.Top))
		}
		p.axis.SetView(s.Time.Between(box.Left, box.Right))
	}
}

func (p *Plot) menu(s scene, at fyne.Position) []*fyne.MenuItem {
	back := fyne.NewMenuItem("Back to the last view", p.axis.Back)
	back.Disabled = !p.axis.CanGoBack()
	t := s.Time.Round(at.X)
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Fit the whole log", p.axis.Fit), back, fyne.NewMenuItemSeparator(),
		fyne.NewMenuItem("Put cursor A here", func() { p.putCursor(0, t) }),
		fyne.NewMenuItem("Put cursor B here", func() { p.putCursor(1, t) }),
	}
	if stretch := s.chart.BetweenCursors(); stretch.Length() > 0 {
		items = append(items, fyne.NewMenuItem("Select the stretch between the cursors", func() { p.selectStretch(stretch) }))
	}
	if p.OnLearn != nil {
		items = append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem(learnLabel, p.Learn))
	}
	if stretch := p.Stretch(); stretch.Length() > 0 && p.OnMissed != nil {
		items = append(items, fyne.NewMenuItem("The pattern should find this too", func() { p.OnMissed(stretch) }))
	}
	for i, l := range p.lanes {
		if !l.box.Contains(at) || i >= len(s.Lanes) {
			continue
		}
		items = append(items, fyne.NewMenuItemSeparator())
		if units := p.unitItem(s.Lanes[i]); units != nil {
			items = append(items, units)
		}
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
	if key == fyne.KeyEscape {
		p.asking, p.swept = false, signal.Span{}
		p.surface.Refresh() // and the window drops the selection
	}
	return ruler.Key(p.axis, p.Stretch(), key)
}
