// Package charts lays out and draws the pictures of a log and its results: the
// signal [Plot], the result [Map], and the [Overlay] and [Trend] of the events. A
// requirement has [Cases] for events, and [Margins] for a map.
//
// Each is a plain description with a Draw method that takes a [picture.Canvas],
// so the window's panes and the exported figures show the same picture. Draw
// returns where it put things. A pane uses that to take the pointer, and adds
// only what a file has no use for: buttons, hints and hovering. A [Sheet] stacks
// a plot and a map under a title to make a figure.
package charts

import (
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// Rect is a rectangle on a canvas.
type Rect = picture.Rect

// AxisHeight is the room for the labels below a chart.
const AxisHeight = 18

// axisName is how far to the left of a time axis its name starts.
const axisName = 60

// TimeAxis is the part of a log that charts show, and how they write its times.
type TimeAxis struct {
	Clock present.Clock
	// Wall chooses the time of day over elapsed time, where the log has it.
	Wall bool
	// Bounds is the whole log, and View the part that runs across the chart.
	Bounds, View signal.Span
}

// WholeLog is the axis that shows all of a log, in elapsed time.
func WholeLog(log *signal.Log) TimeAxis {
	return TimeAxis{Clock: present.NewClock(log.Header, log.Span), Bounds: log.Span, View: log.Span}
}

// Moment writes a time exactly, in the way of the axis's labels.
func (a TimeAxis) Moment(t signal.Time) string { return a.Clock.MomentOn(a.Wall, t) }

// Across lays the view over the width of an area.
func (a TimeAxis) Across(area Rect) Ruler {
	return Ruler{Span: a.View, Start: area.Left, End: max(area.Right, area.Left+1)}
}

func (a TimeAxis) ticks(span signal.Span, most int) []present.TimeTick {
	if a.Wall {
		return a.Clock.WallTicks(span, most)
	}
	return a.Clock.Ticks(span, most)
}

// tickSpacing is the least room for a label of a time axis.
const tickSpacing = 76

func (a TimeAxis) ticksAcross(area Rect) []present.TimeTick {
	return a.ticks(a.View, int(area.Width()/tickSpacing))
}

// below is the strip for the labels under an area.
func below(area Rect) Rect { return area.Strip(area.Bottom, area.Bottom+AxisHeight) }

// drawTimeLabels labels ticks in a strip, except where something else has taken the room.
func drawTimeLabels(c picture.Canvas, strip Rect, along Ruler, ticks []present.TimeTick, taken ...Rect) {
	for _, tick := range ticks {
		x, width := along.Position(tick.At), c.Width(tick.Label)
		left := min(x-width/2, c.Bounds.Right-width-2)
		if !slices.ContainsFunc(taken, func(r Rect) bool { return left < r.Right+3 && r.Left-3 < left+width }) {
			c.Vertical(x, strip.Strip(strip.Top, strip.Top+3), c.Border)
			c.Write(left, strip.Centre().Y+1, tick.Label, c.Muted)
		}
	}
}

// Ruler converts between times and positions along a line of a canvas.
type Ruler struct {
	signal.Span
	// Start and End are the positions of From and To.
	Start, End float32
}

// Position is where a time lies. Times far outside the span stay just outside it.
func (r Ruler) Position(t signal.Time) float32 {
	share := float64(t-r.From) / float64(max(r.Length(), 1))
	return r.Start + float32(min(max(share, -1), 2))*(r.End-r.Start)
}

// Distance is the time that a distance on the canvas stands for.
func (r Ruler) Distance(d float32) signal.Time {
	share := min(max(float64(d)/float64(r.End-r.Start), -3), 3)
	return signal.Time(math.Round(share * float64(r.Length())))
}

// Time is the time at a position.
func (r Ruler) Time(position float32) signal.Time { return r.From + r.Distance(position-r.Start) }

// Round is the roundest time within the span that a position may stand for.
func (r Ruler) Round(position float32) signal.Time {
	a, b := r.Clamp(r.Time(position-0.5)), r.Clamp(r.Time(position+0.5))
	return signal.Roundest(min(a, b), max(a, b))
}

// Clamp is the time within the span that is nearest to t.
func (r Ruler) Clamp(t signal.Time) signal.Time { return min(max(t, r.From), r.To) }

// Shows reports whether a time lies within the span, or at its end.
func (r Ruler) Shows(t signal.Time) bool { return r.Clamp(t) == t }

// Covering is the part of a rectangle's height that a span covers.
func (r Ruler) Covering(span signal.Span, height Rect) Rect {
	return height.Between(r.Position(span.From), r.Position(span.To))
}

// Dragged is the span after its content was dragged by a distance.
func (r Ruler) Dragged(d float32) signal.Span {
	return signal.Span{From: r.From - r.Distance(d), To: r.To - r.Distance(d)}
}

// Magnify is the view with factor times the detail, in which the time at stays in place.
func Magnify(view signal.Span, at signal.Time, factor float64) signal.Span {
	scaled := func(d signal.Time) signal.Time {
		return signal.Time(min(max(float64(d)/factor, -float64(signal.MaxTime)), float64(signal.MaxTime)))
	}
	zoomed := signal.Span{From: at - scaled(at-view.From), To: at + scaled(view.To-at)}
	if factor < 1 {
		zoomed.To++ // or else rounding could keep the shortest view as it is
	}
	return zoomed
}

// Between is the span between two positions, in either order.
func (r Ruler) Between(a, b float32) signal.Span {
	s, t := r.Round(a), r.Round(b)
	return signal.Span{From: min(s, t), To: max(s, t)}
}
