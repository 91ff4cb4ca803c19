package resultmap

import (
	"image"
	"math"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/ui/timeline"
)

// clickReach is how far, in units, a click may fall from a small match or an event's mark.
const clickReach = 4

// target is the cell that the pointer means: that of an event's mark near it,
// or else its own, unless that is a miss or blank and something better is in reach.
func (m *Map) target(l charts.MapLayout, at fyne.Position) (cell image.Point, ok bool) {
	if m.Chart().Shown() == nil || l.View.X.Length() <= 0 || !l.Data.Grow(clickReach).Contains(at) {
		return cell, false
	}
	m.cells.Render(m.Chart().Shown(), l.View)
	cell = l.CellAt(at)
	nearest := float64(clickReach)
	m.Chart().EachEvent(l, func(_ survey.Event, mark picture.Position) {
		if distance := math.Hypot(float64(mark.X-at.X), float64(mark.Y-at.Y)); distance < nearest {
			// Rounding may put the mark beside its cell, so look at the neighbours too.
			if best, found := m.cells.Best(l.Around(mark, 1)); found {
				cell, ok, nearest = best, true, distance
			}
		}
	})
	if ok || m.cells.Matches(cell) {
		return cell, true
	}
	best, found := m.cells.Best(l.Around(at, clickReach))
	if found && (math.IsNaN(m.cells.Score(cell)) || m.cells.Matches(best)) {
		return best, true
	}
	return cell, found
}

func (m *Map) dataSpot(l charts.MapLayout) surface.Spot {
	return surface.Spot{
		Rect: l.Data.Grow(clickReach), Cursor: desktop.CrosshairCursor,
		Click: m.click,
		Wheel: func(at surface.Pointer, up, left float32) {
			if at.Control {
				m.zoomDurations(at, up, left)
			} else {
				ruler.Wheel(m.axis, l.Across)(at, up, left)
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

func (m *Map) durationSpot(l charts.MapLayout) surface.Spot {
	return surface.Spot{
		Rect: l.Data.Between(0, l.Data.Left), Name: "map durations", Hint: "Wheel zooms durations · drag pans · double-click fits", Cursor: desktop.VResizeCursor,
		Wheel:       m.zoomDurations,
		DoubleClick: func(fyne.Position) { m.durations = signal.Span{} },
		Drag: func(from surface.Pointer) surface.Gesture {
			m.axis.Remember()
			return func(at fyne.Position, _ bool) { m.durations = l.Up.Dragged(at.Y - from.Y) }
		},
	}
}

func (m *Map) zoomDurations(at surface.Pointer, up, _ float32) {
	if l := m.layOut(); m.chart.Axes == survey.ByDuration {
		m.axis.Nudge()
		m.durations = timeline.Magnify(l.Up.Span, l.Up.Time(at.Y), ruler.Zoom(up))
	}
}

// click picks the best stretch of a cell. On a blank one it asks for the score
// of the stretch there, which tells why there is no run.
func (m *Map) click(at fyne.Position) {
	l := m.layOut()
	m.preview(signal.Span{}) // the preview's shade would mix with the selection's colours
	if cell, ok := m.target(l, at); ok {
		if m.OnPick != nil {
			m.OnPick(m.Chart().Shown(), l.View, cell.X, cell.Y)
		}
		return
	}
	stretch := signal.Span{From: l.Across.Round(at.X), To: l.Up.Round(at.Y)}
	if m.chart.Axes == survey.ByDuration {
		stretch.To += stretch.From
	}
	m.moveTo(stretch)
}

func (m *Map) pan(l charts.MapLayout, from fyne.Position) surface.Gesture {
	remember := sync.OnceFunc(m.axis.Remember)
	return surface.UnlessClick(from, m.click, func(at fyne.Position, _ bool) {
		remember()
		if m.durations != (signal.Span{}) && m.chart.Axes == survey.ByDuration {
			m.durations = l.Up.Dragged(at.Y - from.Y)
		}
		m.axis.SetView(l.Across.Dragged(at.X - from.X))
	})
}

func (m *Map) boxZoom(l charts.MapLayout, from fyne.Position) surface.Gesture {
	return func(at fyne.Position, done bool) {
		m.zoomBox = surface.Spanning(from, at)
		if !done {
			return
		}
		m.zoomBox = (surface.Rect{})
		if surface.Near(from, at) {
			return
		}
		m.axis.Remember()
		if m.chart.Axes == survey.ByDuration && max(at.Y-from.Y, from.Y-at.Y) > 2*clickReach {
			m.durations = l.Up.Between(from.Y, at.Y)
		}
		m.axis.SetView(l.Across.Between(from.X, at.X))
	}
}

// under is the stretch that the pointer means, and the score that its cell shows.
func (m *Map) under(l charts.MapLayout, at fyne.Position) (signal.Span, float64) {
	if cell, ok := m.target(l, at); ok {
		if stretch, ok := m.Chart().Shown().Point(l.View, cell.X, cell.Y); ok {
			return stretch, m.cells.Score(cell)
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
		m.hovered = stretch
		if m.OnHover != nil {
			m.OnHover(stretch)
		}
	}
}

func (m *Map) paintHover(f surface.Frame, l charts.MapLayout) {
	stretch, score := m.under(l, f.Pointer)
	if math.IsNaN(score) || f.Dragging || m.hovered == (signal.Span{}) {
		return
	}
	source, clock := m.Chart().Shown(), m.axis.Clock()
	text := present.Score(source.Semiring, score, "")
	switch {
	case score == pattern.Barely:
		text = charts.Tie
	case !source.Exact && !math.IsInf(score, 0):
		text = "about " + present.Digits(score, 2)
	}
	f.Card(surface.Spanning(f.Pointer, f.Pointer).Grow(6), f.Bounds, []surface.CardLine{
		{Dot: m.Chart().Scale(f.Dark).Color(score), Cells: []string{present.SemiringName(source.Semiring), text}},
		{Cells: []string{"Start", m.axis.Moment(stretch.From)}},
		{Cells: []string{"End", m.axis.Moment(stretch.To)}},
		{Cells: []string{"Duration", clock.Duration(stretch.Length())}},
		{Cells: []string{"Click selects, arrow keys move"}},
	})
}

// key moves the selection's place on the map by a few units, or with Shift by ten times that.
func (m *Map) key(key fyne.KeyName, shift bool) bool {
	direction, isArrow := arrows[key]
	if !isArrow || m.chart.Selection == (signal.Span{}) {
		return ruler.Key(m.axis, m.chart.Selection, key)
	}
	m.preview(signal.Span{})
	l, distance := m.layOut(), float32(3)
	if shift {
		distance *= 10
	}
	step := func(along charts.Ruler, direction int) signal.Time {
		size := along.Distance(distance)
		size = max(size, -size, 1)
		return signal.Time(direction) * signal.Roundest(size-size/3, size+size/2)
	}
	across, stretch := step(l.Across, direction.X), m.chart.Selection
	stretch.From += across
	stretch.To += step(l.Up, direction.Y)
	if m.chart.Axes == survey.ByDuration {
		stretch.To += across
	}
	m.moveTo(stretch)
	if view := m.axis.View(); m.chart.Selection == stretch && l.Across.Clamp(stretch.From) != stretch.From {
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
	if m.chart.Playhead != nil {
		bounds.To = min(bounds.To, *m.chart.Playhead)
	}
	if stretch.Length() > 0 && bounds.From <= stretch.From && stretch.To <= bounds.To && m.OnMove != nil {
		m.chart.Selection = stretch
		m.OnMove(stretch)
	}
}
