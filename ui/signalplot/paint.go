package signalplot

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// The heights of the plot's parts. Lanes with lines share what is left.
const (
	overviewHeight = 18
	ribbonHeight   = 17 // events and the names of states, above the lanes
	bandHeight     = 22
	lowestLine     = 36
	laneGap        = 4
)

// scene is one picture of the plot while it is painted.
type scene struct {
	surface.Frame
	time  ruler.Ruler
	ticks []present.TimeTick
	// data is where the lanes show, between the margins.
	data  surface.Rect
	lanes []laneView
}

func (s scene) within(r surface.Rect) scene {
	s.Frame = s.Within(r)
	return s
}

// ribbon is the strip above the lanes.
func (s scene) ribbon() surface.Rect {
	return surface.Rect{Left: s.data.Left, Top: s.data.Top - ribbonHeight, Right: s.data.Right, Bottom: s.data.Top}
}

func (p *Plot) paint(f surface.Frame) {
	if p.log == nil || p.axis.View().Length() <= 0 {
		f.Fill(f.Bounds, f.Paper)
		f.Centred(f.Bounds, "Open a log, or drop one on the window, to see its signals here.", f.Muted)
		return
	}
	s := scene{Frame: f, time: ruler.Across(p.axis.View(), f.Bounds.Width())}
	s.ticks = s.time.Ticks(p.axis)
	overview := surface.Rect{Left: s.time.Start, Top: surface.BarHeight + 2, Right: s.time.End, Bottom: surface.BarHeight + 2 + overviewHeight}
	s.data = surface.Rect{Left: overview.Left, Top: overview.Bottom + ribbonHeight, Right: overview.Right, Bottom: f.Bounds.Bottom - ruler.Height}
	overflow := p.layOut(&s)

	p.paintOverview(s, overview)
	s.time.Paint(f, surface.Rect{Left: s.data.Left, Top: s.data.Bottom, Right: s.data.Right, Bottom: f.Bounds.Bottom}, p.axis, s.ticks)
	p.paintLanes(s.within(s.data.Between(0, s.data.Right)))
	p.paintScrollBar(s, overflow)
	p.paintRibbon(s)
	p.paintPlayhead(s)
	p.paintCursors(s)
	p.paintHover(s)
	p.paintLanding(s)
	p.paintBar(f)
}

// layOut gives each lane its place, and returns how much of them does not fit.
func (p *Plot) layOut(s *scene) (overflow float32) {
	spare, lined := s.data.Height()+laneGap, 0
	for _, l := range p.lanes {
		view := p.viewOf(l)
		s.lanes = append(s.lanes, view)
		spare -= laneGap + bandHeight*float32(len(view.bands))
		if len(view.lines) > 0 {
			lined++
		}
	}
	lineHeight := max(spare/float32(max(lined, 1)), lowestLine)
	overflow = max(lineHeight*float32(lined)-spare, 0)
	if overflow < 1 {
		overflow = 0
	}
	p.scroll = min(max(p.scroll, 0), overflow)
	top := s.data.Top - p.scroll
	for i := range s.lanes {
		view := &s.lanes[i]
		view.plot = surface.Rect{Left: s.data.Left, Top: top, Right: s.data.Right, Bottom: top}
		if len(view.lines) > 0 {
			view.plot.Bottom += lineHeight
		}
		view.box = view.plot
		view.box.Bottom += bandHeight * float32(len(view.bands))
		top = view.box.Bottom + laneGap
		if view.visible = view.box.Bottom > s.data.Top && view.box.Top < s.data.Bottom; view.visible {
			view.values = p.valuesInView(*s, *view)
		}
	}
	return overflow
}

// paintLanes paints in layers, so that shading lies below the traces and labels above them.
func (p *Plot) paintLanes(s scene) {
	inside := s.within(s.data)
	if len(s.lanes) == 0 {
		s.Fill(s.data, s.Paper)
		s.Centred(s.data, "Drag a channel here from the list of channels.", s.Muted)
	}
	for _, l := range s.lanes {
		if l.visible {
			p.paintGrid(s, l)
		}
	}
	s.Spot(p.dataSpot(s))
	p.paintShading(inside)
	for i, l := range s.lanes {
		if !l.visible {
			continue
		}
		for _, t := range l.lines {
			paintLine(inside.within(l.plot), l, t)
		}
		for n, t := range l.bands {
			paintBand(inside, l.band(n), t)
		}
		if p.playhead != nil && *p.playhead < s.time.To {
			// The replay has not reached these rows.
			inside.Fill(l.box.Between(s.time.Position(*p.playhead), l.box.Right), look.Fade(s.Window, 0.65))
		}
		s.Outline(l.box, s.Border)
		s.Spot(surface.Spot{Rect: l.box, Name: "lane " + strconv.Itoa(i)})
		p.paintThresholds(inside.within(l.plot), l)
		p.paintLegend(inside.within(l.box), l)
	}
	p.paintLimit(inside)
	if p.zoomBox != (surface.Rect{}) {
		inside.Fill(p.zoomBox, look.Fade(s.Accent, 0.12))
		inside.Outline(p.zoomBox, s.Accent)
	}
}

func (p *Plot) paintScrollBar(s scene, overflow float32) {
	if overflow == 0 {
		return
	}
	track := s.data.Between(s.data.Right+4, s.Bounds.Right-4)
	share := track.Height() / (track.Height() + overflow)
	thumb := track
	thumb.Top += p.scroll * share
	thumb.Bottom = thumb.Top + track.Height()*share
	s.Rounded(track, 3, s.Grid)
	s.Rounded(thumb, 3, look.Fade(s.Muted, 0.7))
	s.Spot(surface.Spot{
		Rect: track.Grow(4), Name: "lanes scroll bar", Hint: "Drag or turn the wheel for the other lanes",
		Wheel: func(_ surface.Pointer, up, _ float32) { p.scroll -= 30 * up },
		Click: func(at fyne.Position) { p.scroll += (at.Y - thumb.Centre().Y) / share },
		Drag: func(from surface.Pointer) surface.Gesture {
			start := p.scroll
			return func(at fyne.Position, _ bool) { p.scroll = start + (at.Y-from.Y)/share }
		},
	})
}

// paintLanding shows where the channel that is being dragged would go.
func (p *Plot) paintLanding(s scene) {
	if p.landing == nil || p.landing.lane > len(s.lanes) {
		return
	}
	box, text := s.data, "New lane"
	switch i := p.landing.lane; {
	case len(s.lanes) == 0:
	case i == len(s.lanes):
		box.Top = min(s.lanes[i-1].box.Bottom, s.data.Bottom)
		box.Bottom = box.Top + laneGap
	case p.landing.between:
		box.Bottom = max(s.lanes[i].box.Top, s.data.Top)
		box.Top = box.Bottom - laneGap
	default:
		box, text = s.lanes[i].box, "Overlay on this lane"
	}
	s.Fill(box, look.Fade(s.Accent, 0.15))
	s.Outline(box, s.Accent)
	s.Tag(box.Centre(), s.Bounds, text, s.Paper, s.Accent)
}

// paintBar comes last, so that it can show the hint of anything under the pointer.
func (p *Plot) paintBar(f surface.Frame) {
	bar := surface.Rect{Left: ruler.LeftMargin, Right: f.Bounds.Right - ruler.RightMargin, Bottom: surface.BarHeight}
	f.Write(8, bar.Centre().Y, "Signal", f.Text)
	var buttons []surface.Button
	for t, about := range tools {
		buttons = append(buttons, surface.Button{Label: about.label, Hint: about.hint, On: p.tool == tool(t), Click: func() { p.tool = tool(t) }})
	}
	bar = f.Buttons(bar, "plot ", buttons...)
	back := surface.Button{Label: "Back", Hint: "Back to the last view (Backspace)"}
	if p.axis.CanGoBack() {
		back.Click = p.axis.Back
	}
	closer := surface.Button{Label: "Selection", Hint: "Zoom to the selection (Z)"}
	if p.selection != nil {
		closer.Click = func() { p.axis.ZoomTo(p.selection.Stretch) }
	}
	bar = f.Buttons(bar, "plot ", back, surface.Button{Label: "Fit", Hint: "Show the whole log (F)", Click: p.axis.Fit}, closer)
	switches := []surface.Button{{Label: "Cursors", Hint: "Measure between two cursors (C)", On: p.cursors != nil, Click: p.ToggleCursors}}
	if p.axis.Clock().HasWall() {
		switches = append(switches, surface.Button{
			Label: "Clock", Hint: "Wall-clock time or elapsed time", On: p.axis.Wall(), Click: func() { p.axis.SetWall(!p.axis.Wall()) },
		})
	}
	bar = f.Buttons(bar, "plot ", switches...)
	hint := f.Hint()
	if hint == "" {
		hint = tools[p.tool].hint
	}
	hint = f.Fit(hint, bar.Width())
	f.Write(bar.Right-f.Width(hint), bar.Centre().Y, hint, f.Muted)
}

func (p *Plot) paintPlayhead(s scene) {
	if p.playhead == nil || s.time.Clamp(*p.playhead) != *p.playhead {
		return
	}
	x := s.time.Position(*p.playhead)
	s.Fill(s.data.Between(x-0.75, x+0.75), s.Error)
	s.Pointing(fyne.NewPos(x, s.data.Top+1), 8, s.Error)
	s.Spot(surface.Spot{
		Rect: surface.Rect{Left: x - 4, Top: s.data.Top - 8, Right: x + 4, Bottom: s.data.Bottom},
		Name: "playhead", Hint: "Drag the playhead to seek", Cursor: desktop.HResizeCursor,
		Drag: func(surface.Pointer) surface.Gesture {
			return func(at fyne.Position, _ bool) {
				if p.OnSeek != nil {
					p.OnSeek(s.time.Round(at.X))
				}
			}
		},
	})
}
