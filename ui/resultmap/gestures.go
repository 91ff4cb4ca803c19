package resultmap

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/timeline"
)

// aim is how far, in units, a click may fall from a small match or an event's mark.
const aim = 4

// target is the cell that the pointer means: that of an event's mark near it,
// or else its own, unless that is a miss or blank and something better is in reach.
func (m *Map) target(l layout, at fyne.Position) (cell image.Point, ok bool) {
	if m.shown() == nil || l.view.X.Length() <= 0 || !l.data.Grow(aim).Contains(at) {
		return cell, false
	}
	m.picture.render(m.shown(), l.view)
	cell = l.cellAt(at)
	nearest := float64(aim)
	m.eachEvent(l, func(event survey.Event, mark fyne.Position) {
		if distance := math.Hypot(float64(mark.X-at.X), float64(mark.Y-at.Y)); distance < nearest {
			// Rounding may put the mark beside its cell, so look at the neighbours too.
			if best, found := m.picture.best(l.around(mark, 1)); found {
				cell, ok, nearest = best, true, distance
			}
		}
	})
	own := m.picture.index(cell)
	if ok || m.picture.matches(own) {
		return cell, true
	}
	best, found := m.picture.best(l.around(at, aim))
	if found && (math.IsNaN(m.picture.scores[own]) || m.picture.matches(m.picture.index(best))) {
		return best, true
	}
	return cell, found
}

func (m *Map) dataSpot(l layout) surface.Spot {
	return surface.Spot{
		Rect: l.data.Grow(aim), Cursor: desktop.CrosshairCursor,
		Click: m.click,
		Wheel: func(at surface.Pointer, up, left float32) {
			if at.Control {
				m.zoomDurations(at, up, left)
			} else {
				l.across.Wheel(m.axis)(at, up, left)
			}
		},
		Drag: func(from surface.Pointer) surface.Gesture {
			if from.Control {
				return m.boxZoom(l, from.Position)
			}
			return m.pan(l, from.Position)
		},
	}
}

func (m *Map) durationSpot(l layout, margin surface.Rect) surface.Spot {
	return surface.Spot{
		Rect: margin, Name: "map durations", Hint: "Wheel zooms durations · drag pans · double-click fits", Cursor: desktop.VResizeCursor,
		Wheel:       m.zoomDurations,
		DoubleClick: func(fyne.Position) { m.durations = signal.Span{} },
		Drag: func(from surface.Pointer) surface.Gesture {
			m.axis.Remember()
			return func(at fyne.Position, _ bool) { m.durations = l.up.Dragged(at.Y - from.Y) }
		},
	}
}

func (m *Map) zoomDurations(at surface.Pointer, up, _ float32) {
	if l := m.layOut(); m.axes == survey.ByDuration {
		m.axis.Nudge()
		m.durations = timeline.Magnify(l.up.Span, l.up.Time(at.Y), ruler.Zoom(up))
	}
}

// click picks the best stretch of a cell. On a blank one it asks for the score
// of the stretch there, which tells why there is no run.
func (m *Map) click(at fyne.Position) {
	l := m.layOut()
	m.preview(signal.Span{}) // it would muddy the selection's colours
	if cell, ok := m.target(l, at); ok {
		if m.OnPick != nil {
			m.OnPick(m.shown(), l.view, cell.X, cell.Y)
		}
		return
	}
	stretch := signal.Span{From: l.across.Round(at.X), To: l.up.Round(at.Y)}
	if m.axes == survey.ByDuration {
		stretch.To += stretch.From
	}
	m.moveTo(stretch)
}

// pan moves the view once the pointer has left the place where it was pressed.
// Until then the drag is a click of an unsteady hand.
func (m *Map) pan(l layout, from fyne.Position) surface.Gesture {
	moving := false
	return func(at fyne.Position, done bool) {
		if !moving && surface.Near(from, at) {
			if done {
				m.click(from)
			}
			return
		}
		if !moving {
			moving = true
			m.axis.Remember()
		}
		if m.durations != (signal.Span{}) && m.axes == survey.ByDuration {
			m.durations = l.up.Dragged(at.Y - from.Y)
		}
		m.axis.SetView(l.across.Dragged(at.X - from.X))
	}
}

func (m *Map) boxZoom(l layout, from fyne.Position) surface.Gesture {
	return func(at fyne.Position, done bool) {
		if m.zoomBox = surface.Spanning(from, at); !done {
			return
		}
		if m.zoomBox = (surface.Rect{}); surface.Near(from, at) {
			return
		}
		m.axis.Remember()
		if m.axes == survey.ByDuration && max(at.Y-from.Y, from.Y-at.Y) > 2*aim {
			m.durations = l.up.Between(from.Y, at.Y)
		}
		m.axis.SetView(l.across.Between(from.X, at.X))
	}
}

// under is the stretch that the pointer means, and the score that its cell shows.
func (m *Map) under(l layout, at fyne.Position) (stretch signal.Span, score float64) {
	if cell, ok := m.target(l, at); ok {
		if stretch, ok = m.shown().Point(l.view, cell.X, cell.Y); ok {
			return stretch, m.picture.scores[m.picture.index(cell)]
		}
	}
	return signal.Span{}, math.NaN()
}

func (m *Map) hover(at fyne.Position) {
	stretch, _ := m.under(m.layOut(), at)
	m.preview(stretch)
}

func (m *Map) preview(stretch signal.Span) {
	if stretch != m.hovered {
		if m.hovered = stretch; m.OnHover != nil {
			m.OnHover(stretch)
		}
	}
}

func (m *Map) paintHover(f surface.Frame, l layout) {
	stretch, score := m.under(l, f.Pointer)
	if math.IsNaN(score) || f.Dragging || m.hovered == (signal.Span{}) {
		return
	}
	source, clock := m.shown(), m.axis.Clock()
	text := present.Score(source.Semiring, score, "")
	if !source.Exact && !math.IsInf(score, 0) {
		text = "about " + present.Digits(score, 2)
	}
	detail := min(stretch.Length(), l.view.X.Length())
	f.Card(surface.Spanning(f.Pointer, f.Pointer).Grow(6), f.Bounds, []surface.Row{
		{Dot: m.colorScale(f.Dark).Color(score), Cells: []string{present.SemiringName(source.Semiring), text}},
		{Cells: []string{"Start", clock.Time(stretch.From, detail)}},
		{Cells: []string{"End", clock.Time(stretch.To, detail)}},
		{Cells: []string{"Duration", clock.Duration(stretch.Length())}},
		{Cells: []string{"Click selects, arrow keys move"}},
	})
}

// key moves the selection's place on the map by a few units, or with Shift by ten times that.
func (m *Map) key(key fyne.KeyName, shift bool) bool {
	direction, isArrow := arrows[key]
	if !isArrow || m.selection == (signal.Span{}) {
		return ruler.Key(m.axis, m.selection, key)
	}
	m.preview(signal.Span{})
	l, distance := m.layOut(), float32(3)
	if shift {
		distance *= 10
	}
	step := func(along ruler.Ruler, direction int) signal.Time {
		size := along.Distance(distance)
		size = max(size, -size, 1)
		return signal.Time(direction) * signal.Roundest(size-size/3, size+size/2)
	}
	across, stretch := step(l.across, direction.X), m.selection
	stretch.From += across
	stretch.To += step(l.up, direction.Y)
	if m.axes == survey.ByDuration {
		stretch.To += across
	}
	m.moveTo(stretch)
	if view := m.axis.View(); m.selection == stretch && l.across.Clamp(stretch.From) != stretch.From {
		m.axis.Nudge()
		m.axis.SetView(signal.Span{From: view.From + across, To: view.To + across})
	}
	return true
}

var arrows = map[fyne.KeyName]image.Point{fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyDown: {Y: -1}, fyne.KeyUp: {Y: 1}}

// moveTo selects a stretch, if it lies within the rows so far. The mark moves at
// once, so that keys add up while a score is on its way.
func (m *Map) moveTo(stretch signal.Span) {
	bounds := m.axis.Bounds()
	if m.playhead != nil {
		bounds.To = min(bounds.To, *m.playhead)
	}
	if stretch.Length() > 0 && bounds.From <= stretch.From && stretch.To <= bounds.To && m.OnMove != nil {
		m.selection = stretch
		m.OnMove(stretch)
	}
}
