package charts

import (
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// marker gives boxes in a strip to spans that come in the order of their starts.
type marker struct {
	along   Ruler
	strip   Rect
	pixel   float32
	covered float32
}

func newMarker(c picture.Canvas, along Ruler, strip Rect) *marker {
	return &marker{along, strip, c.Unit(1), float32(math.Inf(-1))}
}

// box is the box of a span, made wide enough to see. It reports false if the span is out
// of view, or if earlier boxes cover it.
func (m *marker) box(span signal.Span) (Rect, bool) {
	if span.To < m.along.From || span.From > m.along.To {
		return Rect{}, false
	}
	box := m.along.Covering(span, m.strip).Widen(3)
	if box.Right < m.covered+m.pixel {
		return box, false
	}
	m.covered = box.Right
	return box, true
}

// drawRibbon marks the findings in view, and names the phases of the selected one.
func (d *plotter) drawRibbon(c picture.Canvas, phases []phaseRun) {
	if findings := d.findings; len(findings) > 0 {
		c.WriteBefore(d.Ribbon.Left-5, d.Ribbon.Centre().Y+1, nounOf(findings)+"s", c.Muted)
	}
	c, strip := c.Within(d.Ribbon), d.Ribbon.Strip(d.Ribbon.Top+2, d.Ribbon.Bottom)
	for _, mark := range d.Findings {
		c.Rounded(mark.Rect, 2, mark.Outcome.Color(c.Palette))
	}
	d.drawPhases(c, strip, phases)
	d.drawWindows(c, strip)
	start := func(mark FindingMark) picture.Position {
		return picture.At(min(max(mark.Left+1, strip.Left+signSize/2), strip.Right-signSize/2), strip.Centre().Y)
	}
	for _, mark := range withRoom(d.Findings, start) {
		mark.Outcome.drawSign(c, start(mark))
	}
}

// EventLane is the events of another pattern, in the order of their starts.
type EventLane struct {
	Name   string
	Events []signal.Span
}

// OtherMark is where another pattern's lane, or one of its events, is drawn.
type OtherMark struct {
	Rect
	Lane *EventLane
	// Event is empty for the lane as a whole.
	Event signal.Span
}

// otherHeight is the height of a lane that has room for its name.
const otherHeight = 12

func (p *Plot) othersHeight() float32 { return otherHeight * float32(len(p.Others)) }

// drawOthers shares an area among the other patterns. Where there are many, the
// lanes get too thin for their names.
func (d *plotter) drawOthers(c picture.Canvas, area Rect) {
	height := area.Height() / float32(len(d.Plot.Others))
	for i := range d.Plot.Others {
		lane, row := &d.Plot.Others[i], area.Strip(area.Top+height*float32(i), area.Top+height*float32(i+1))
		if height >= otherHeight-2 {
			c.WriteBefore(row.Left-5, row.Centre().Y, c.Fit(lane.Name, row.Left-c.Bounds.Left-7), c.Muted)
		} else if i == 0 {
			c.WriteBefore(row.Left-5, area.Centre().Y, "others", c.Muted)
		}
		d.PlotLayout.Others = append(d.PlotLayout.Others, OtherMark{Rect: row.Between(c.Bounds.Left, row.Right), Lane: lane})
		c.Horizontal(row.Centre().Y, row, picture.Fade(c.Border, 0.6))
		thickness := min(max(height-1, 1), 5)
		marker := newMarker(c, d.along, row.Strip(row.Centre().Y-thickness/2, row.Centre().Y+thickness/2))
		for _, event := range lane.Events {
			if box, ok := marker.box(event); ok {
				c.Within(row).Fill(box, c.Muted)
				d.PlotLayout.Others = append(d.PlotLayout.Others, OtherMark{row.Between(max(box.Left-2, row.Left), box.Right+2), lane, event})
			}
		}
	}
}
