package charts

import (
	"cmp"
	"image"
	"math"

	"zonescope/engine/explain"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// Map is the score of every stretch: its start across, and its duration or its end upwards.
type Map struct {
	Time TimeAxis
	// Detail is a finer map of a part, which is shown while it covers the view. Either may be nil.
	Whole, Detail *survey.Map
	Axes          survey.Axes
	// Up is the durations or ends in view. While it is zero they are fitted to the map.
	Up signal.Span
	// Events are in the order of their starts. The best stretch of each is marked.
	Events []survey.Event
	// Selection is a stretch whose place is marked, or the zero span.
	Selection signal.Span
	// Playhead, if set, leaves out the stretches that end later.
	Playhead *signal.Time
	// Holes are those of the pattern's channels, as in [Trace.Holes].
	Holes []signal.Span
}

// Shown is the finest map that covers the view, or nil.
func (m *Map) Shown() *survey.Map {
	view := m.Time.View
	if d := m.Detail; d != nil && (m.Whole == nil || d.Semiring == m.Whole.Semiring) && d.Span.From <= view.From && view.To <= d.Span.To {
		return d
	}
	return m.Whole
}

// AllDurations is every duration on the map, with some room above the longest.
func (m *Map) AllDurations() signal.Span {
	longest := m.Time.Bounds.Length()
	if whole := cmp.Or(m.Whole, m.Detail); whole != nil && whole.Longest > 0 {
		longest = min(longest, whole.Longest+whole.Longest/25)
	}
	return signal.Span{To: max(longest, 1)}
}

// Fitted is the duration up to which the map is shown at first, if that leaves out longer stretches, and otherwise 0.
func (m *Map) Fitted() signal.Time {
	if whole := cmp.Or(m.Whole, m.Detail); whole != nil && whole.Fitted < whole.Longest {
		return whole.Fitted
	}
	return 0
}

// upwards is the durations, or the ends, in view.
func (m *Map) upwards() signal.Span {
	if m.Up.Length() > 0 {
		return m.Up
	}
	view, bounds, all := m.Time.View, m.Time.Bounds, m.AllDurations()
	reach := all.To
	if reach > bounds.Length()/2 {
		// The timers hardly limit the stretches, so those of interest are the ones that fit the view.
		reach = min(reach, view.Length())
	}
	if fitted := m.Fitted(); fitted > 0 && m.Axes == survey.ByDuration {
		reach = min(reach, fitted)
	}
	if view.From <= m.Selection.From && m.Selection.From <= view.To {
		reach = min(max(reach, m.Selection.Length()+m.Selection.Length()/8), all.To)
	}
	if m.Axes == survey.ByEnd {
		return signal.Span{From: view.From, To: min(view.To+reach, bounds.To)}
	}
	return signal.Span{To: max(reach, 1)}
}

// MapLayout ties the cells of a view to a canvas.
type MapLayout struct {
	View survey.View
	// Data is where the cells show, and Axis the labels below them.
	Data, Axis Rect
	Across, Up Ruler
}

// stripHeight is the room above the cells for the marks of the columns that have a match.
const stripHeight = 5

// MapMargins is the height that a map needs beside its cells.
const MapMargins = stripHeight + AxisHeight

// LayOut places the map in an area. Cut says into how many cells to cut the room that they get.
func (m *Map) LayOut(area Rect, cut func(room Rect) image.Point) MapLayout {
	l := MapLayout{Across: m.Time.Across(area)}
	top := area.Top + stripHeight
	l.Data = Rect{Left: l.Across.Start, Top: top, Right: l.Across.End, Bottom: max(area.Bottom-AxisHeight, top+1)}
	l.Axis, l.Up = below(l.Data), Ruler{Span: m.upwards(), Start: l.Data.Bottom, End: l.Data.Top}
	cells := cut(l.Data)
	l.View = survey.View{Axes: m.Axes, X: l.Across.Span, Y: l.Up.Span, Until: m.Playhead, Width: max(cells.X, 1), Height: max(cells.Y, 1)}
	return l
}

// Place is the position of a stretch.
func (l MapLayout) Place(stretch signal.Span) picture.Position {
	height := stretch.Length()
	if l.View.Axes == survey.ByEnd {
		height = stretch.To
	}
	return picture.At(l.Across.Position(stretch.From), l.Up.Position(height))
}

// CellAt is the cell at a position, with X its column and Y its row.
func (l MapLayout) CellAt(at picture.Position) image.Point {
	column := int((at.X - l.Data.Left) / l.Data.Width() * float32(l.View.Width))
	row := int((l.Data.Bottom - at.Y) / l.Data.Height() * float32(l.View.Height))
	return image.Pt(min(max(column, 0), l.View.Width-1), min(max(row, 0), l.View.Height-1))
}

// CentreOf is the position of a cell.
func (l MapLayout) CentreOf(cell image.Point) picture.Position {
	return picture.At(
		l.Data.Left+(float32(cell.X)+0.5)*l.Data.Width()/float32(l.View.Width),
		l.Data.Bottom-(float32(cell.Y)+0.5)*l.Data.Height()/float32(l.View.Height))
}

// Around is the cells within a distance of a position.
func (l MapLayout) Around(at picture.Position, distance float32) image.Rectangle {
	return image.Rectangle{
		Min: l.CellAt(picture.At(at.X-distance, at.Y+distance)),
		Max: l.CellAt(picture.At(at.X+distance, at.Y-distance)).Add(image.Pt(1, 1)),
	}
}

// EventLabel is a label that points out an event's mark.
type EventLabel struct {
	Rect
	Mark picture.Position
}

// Draw draws the map, with its labels in the margin on the left. It renders
// into cells, unless they hold that view already.
func (m *Map) Draw(c picture.Canvas, l MapLayout, cells *Cells) []EventLabel {
	c.Fill(l.Data, c.Paper)
	ticks := m.Time.ticksAcross(l.Data)
	if l.View.X.Length() > 0 {
		drawTimeLabels(c, l.Axis, l.Across, ticks)
	}
	if m.Shown() == nil || l.View.X.Length() <= 0 {
		c.Outline(l.Data, c.Border)
		return nil
	}
	cells.Render(m.Shown(), l.View)
	// Tiny matches are grown by about a unit. That rounds to no cells where a cell has two units or more.
	growth := int(math.Round(float64(float32(l.View.Width)/l.Data.Width()) - 0.01))
	c.Cells(l.Data, cells.colored(m.Scale(c.Dark), c.Paper, growth), l.View.Width)
	for _, tick := range ticks {
		c.Within(l.Data).Vertical(l.Across.Position(tick.At), l.Data, picture.Fade(c.Muted, 0.1))
	}
	drawHoles(c, l.Across, m.Holes, l.Data)
	m.drawUpwards(c, l)
	c.Outline(l.Data, c.Border)
	drawMatchStrip(c, l, cells.matching)
	labels := m.drawEvents(c, l)
	m.drawMarks(c.Within(l.Data.Grow(markReach)), l)
	return labels
}

// drawMatchStrip marks the columns in which a match starts, since a single cell is easily overlooked.
func drawMatchStrip(c picture.Canvas, l MapLayout, matching []bool) {
	strip := l.Data.Strip(l.Data.Top-stripHeight+1, l.Data.Top-1)
	x := func(column int) float32 { return strip.Left + strip.Width()*float32(column)/float32(len(matching)) }
	for from, to := 0, 0; from < len(matching); from = to {
		for to++; to < len(matching) && matching[to] == matching[from]; {
			to++
		}
		if matching[from] {
			c.Fill(strip.Between(x(from), x(to)).Widen(3), c.Match)
		}
	}
}

// drawUpwards labels the durations or the ends.
func (m *Map) drawUpwards(c picture.Canvas, l MapLayout) {
	most := max(int(min(l.Data.Height()/22, 8+l.Data.Height()/100)), 1)
	ticks, title := m.Time.Clock.DurationTicks(l.Up.Span, most), "duration"
	if m.Axes == survey.ByEnd {
		ticks, title = m.Time.ticks(l.Up.Span, most), "end"
	}
	for _, tick := range ticks {
		y := l.Up.Position(tick.At)
		c.Within(l.Data).Horizontal(y, l.Data, picture.Fade(c.Muted, 0.1))
		if y > l.Data.Top+picture.LineHeight {
			c.WriteBefore(l.Data.Left-5, min(y, l.Data.Bottom-5), tick.Label, c.Muted)
		}
	}
	c.WriteBefore(l.Data.Left-5, l.Data.Top+3, title, c.Text)
	c.Write(l.Axis.Left-axisName, l.Axis.Centre().Y+1, "start", c.Text)
}

// markReach is how far a mark at the rim of the map reaches beyond it.
const markReach = 7

// drawEvents puts a dot on each event's best stretch. A few events that are
// too small to be noticed get a label as well.
func (m *Map) drawEvents(c picture.Canvas, l MapLayout) (labels []EventLabel) {
	const few, many, labelWidth = 3, 60, 70
	var misses, matches []picture.Position
	count, taken := 0, map[image.Point]bool{} // whether a match has a dot at a place
	m.EachEvent(l, func(event survey.Event, at picture.Position) {
		count++
		place, match := image.Pt(int(at.X/4), int(at.Y/4)), explain.Matches(event.Best)
		switch hasMatch, hasDot := taken[place]; {
		case match && !hasMatch:
			taken[place], matches = true, append(matches, at)
		case !hasDot:
			taken[place], misses = false, append(misses, at)
		}
	})
	for i, at := range append(misses, matches...) {
		if count <= many {
			c.Dot(at, 3, c.Verdict(i >= len(misses)), c.Paper)
		} else { // full dots would hide the map
			c.Fill(picture.Spanning(at, at).Grow(1), picture.Fade(c.Text, 0.7))
		}
	}
	if count > few {
		return nil
	}
	free := float32(0)
	m.EachEvent(l, func(event survey.Event, at picture.Position) {
		if at.X >= free && l.Across.Covering(event.Span, l.Data).Width() < 12 {
			text := "event: " + present.Score(event.Best.Semiring, event.Best.Score, "")
			tag := c.Tag(picture.At(at.X+labelWidth/2, at.Y-13), l.Data.Grow(-3), text, c.Paper, c.Verdict(explain.Matches(event.Best)))
			labels, free = append(labels, EventLabel{tag, at}), tag.Right
		}
	})
	return labels
}

// EachEvent visits the events whose best stretch is in view, with its place.
func (m *Map) EachEvent(l MapLayout, visit func(survey.Event, picture.Position)) {
	for _, event := range m.Events {
		if event.From > l.View.X.To {
			return
		}
		if event.To < l.View.X.From || event.Best == nil || m.Playhead != nil && event.Best.Stretch.To > *m.Playhead {
			continue
		}
		if at := l.Place(event.Best.Stretch); l.Data.Grow(0.01).Contains(at) {
			visit(event, at)
		}
	}
}

// drawMarks draws the playhead and the selection over the cells.
func (m *Map) drawMarks(c picture.Canvas, l MapLayout) {
	inside := c.Within(l.Data)
	if m.Playhead != nil {
		inside.Vertical(l.Across.Position(*m.Playhead), l.Data, c.Error)
	}
	if m.Selection == (signal.Span{}) || !l.Across.Shows(m.Selection.From) {
		return
	}
	at := l.Place(m.Selection)
	inside.Vertical(at.X, l.Data, picture.Fade(c.Text, 0.45))
	inside.Horizontal(at.Y, l.Data, picture.Fade(c.Text, 0.45))
	if at.Y < l.Data.Top { // it lies above the map
		c.Pointing(picture.At(at.X, l.Data.Top+1), -9, c.Text)
	}
	c.Dot(at, 5, c.Paper, c.Text)
	c.Dot(at, 1, c.Text, c.Text)
}
