package resultmap

import (
	"image"
	"math"

	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/timeline"
)

// mostCells bounds the work of a frame. A larger pane gets cells of several pixels.
const mostCells = 600_000

// layout ties the view's cells to the screen.
type layout struct {
	view       survey.View
	data       surface.Rect
	across, up ruler.Ruler
}

func (m *Map) layOut() layout {
	size := m.Size()
	l := layout{across: ruler.Across(m.axis.View(), size.Width)}
	l.data = surface.Rect{Left: l.across.Start, Top: surface.BarHeight + 2, Right: l.across.End, Bottom: max(size.Height-ruler.Height, surface.BarHeight+3)}
	l.up = ruler.Ruler{Span: m.upwards(), Start: l.data.Bottom, End: l.data.Top}
	width, height := float64(l.data.Width()*m.scale), float64(l.data.Height()*m.scale)
	cell := math.Ceil(math.Sqrt(width * height / mostCells))
	l.view = survey.View{
		Axes: m.axes, X: l.across.Span, Y: l.up.Span, Until: m.playhead,
		Width: max(int(math.Round(width/cell)), 1), Height: max(int(math.Round(height/cell)), 1),
	}
	return l
}

// allDurations is the range within which the durations zoom, with some room above the longest.
func (m *Map) allDurations() signal.Span {
	longest := m.axis.Bounds().Length()
	if m.whole != nil && m.whole.Longest > 0 {
		longest = min(longest, m.whole.Longest+m.whole.Longest/25)
	}
	return signal.Span{To: max(longest, 1)}
}

// upwards is the durations, or the ends, in view.
func (m *Map) upwards() signal.Span {
	view, bounds, all := m.axis.View(), m.axis.Bounds(), m.allDurations()
	reach := all.To
	if reach > bounds.Length()/2 {
		// The timers hardly limit the stretches, so those of interest are the ones that fit the view.
		reach = min(reach, view.Length())
	}
	if view.From <= m.selection.From && m.selection.From <= view.To {
		reach = min(max(reach, m.selection.Length()+m.selection.Length()/8), all.To)
	}
	switch {
	case m.axes == survey.ByEnd:
		return signal.Span{From: view.From, To: min(view.To+reach, bounds.To)}
	case m.durations != signal.Span{}:
		return timeline.Confine(m.durations, all)
	}
	return signal.Span{To: max(reach, 1)}
}

func (l layout) place(stretch signal.Span) fyne.Position {
	height := stretch.Length()
	if l.view.Axes == survey.ByEnd {
		height = stretch.To
	}
	return fyne.NewPos(l.across.Position(stretch.From), l.up.Position(height))
}

// cellAt is the cell at a position, with X its column and Y its row.
func (l layout) cellAt(at fyne.Position) image.Point {
	column := int((at.X - l.data.Left) / l.data.Width() * float32(l.view.Width))
	row := int((l.data.Bottom - at.Y) / l.data.Height() * float32(l.view.Height))
	return image.Pt(min(max(column, 0), l.view.Width-1), min(max(row, 0), l.view.Height-1))
}

func (l layout) centreOf(cell image.Point) fyne.Position {
	return fyne.NewPos(
		l.data.Left+(float32(cell.X)+0.5)*l.data.Width()/float32(l.view.Width),
		l.data.Bottom-(float32(cell.Y)+0.5)*l.data.Height()/float32(l.view.Height))
}

// around is the cells within a distance of a position.
func (l layout) around(at fyne.Position, distance float32) image.Rectangle {
	return image.Rectangle{
		Min: l.cellAt(at.AddXY(-distance, distance)),
		Max: l.cellAt(at.AddXY(distance, -distance)).Add(image.Pt(1, 1)),
	}
}
