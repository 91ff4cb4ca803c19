package signalplot

import (
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// heldThreshold is a threshold while it is dragged. Its line follows the hand at
// once, whenever the edited pattern comes back.
type heldThreshold struct {
	index  int
	value  float64
	lane   *lane
	values values
}

// subject is the name of the trace on which a threshold lies.
func subject(threshold pattern.Threshold, header signal.Header) string {
	if threshold.Channel >= 0 && threshold.Channel < len(header.Channels) {
		return header.Channels[threshold.Channel].Name
	}
	return threshold.Subject
}

// shows reports whether a lane draws the subject of a comparison, which may name
// a channel in another way than the log does.
func (p *Plot) shows(l laneView, written string) bool {
	return slices.Contains(l.names, written) || slices.ContainsFunc(p.thresholds, func(t pattern.Threshold) bool {
		return t.Subject == written && slices.Contains(l.names, subject(t, p.log.Header))
	})
}

// thresholdLine is a threshold with its index among all of them.
type thresholdLine struct {
	pattern.Threshold
	index int
}

// thresholdsOf is the thresholds that lie on a lane's lines. Uses of one parameter share a line.
func (p *Plot) thresholdsOf(l laneView) []thresholdLine {
	var found []thresholdLine
	for i, threshold := range p.thresholds {
		name := subject(threshold, p.log.Header)
		shown := slices.ContainsFunc(l.lines, func(t *trace) bool { return t.name == name })
		twin := threshold.Parameter != "" && slices.ContainsFunc(found, func(t thresholdLine) bool {
			return t.Parameter == threshold.Parameter && t.Value == threshold.Value
		})
		if shown && !twin {
			found = append(found, thresholdLine{threshold, i})
		}
	}
	return found
}

func (p *Plot) paintThresholds(s scene, l laneView) {
	var tags []surface.Rect
	for _, line := range p.thresholdsOf(l) {
		if p.held != nil && p.held.index == line.index {
			line.Value = p.held.value
		}
		y, ink := l.y(line.Value), present.StateColor(line.State)
		text := line.Op + " " + present.Digits(line.Value, 6)
		if line.Parameter != "" {
			text = line.Parameter + " = " + present.Digits(line.Value, 6)
		}
		spot := surface.Spot{
			Rect: surface.Rect{Left: l.plot.Left, Top: y - 3, Right: l.plot.Right, Bottom: y + 4}, Cursor: desktop.VResizeCursor,
			Hint: "A threshold of " + line.Subject + ": drag it to edit the pattern",
			Drag: func(from surface.Pointer) surface.Gesture { return p.dragThreshold(l, line, from.Y) },
		}
		if spot.Contains(s.Pointer) {
			s.Horizontal(y, l.plot, ink)
		}
		s.Dashed(y, l.plot, ink)
		s.Spot(spot)

		// A threshold beyond the lane leaves its tag at the rim, from where it can be pulled in.
		switch {
		case y < l.plot.Top:
			text = "↑ " + text
		case y > l.plot.Bottom:
			text = "↓ " + text
		}
		room := l.plot.Grow(-2)
		y = min(max(y, room.Top+surface.LineHeight/2.0), room.Bottom-surface.LineHeight/2.0)
		for _, other := range tags {
			if other.Top-surface.LineHeight/2.0 < y && y < other.Bottom+surface.LineHeight/2.0 {
				room.Right = min(room.Right, other.Left-3)
			}
		}
		spot.Rect = s.Tag(fyne.NewPos(room.Right, y), room, text, s.Text, look.Fade(present.Mix(ink, s.Paper, 0.6), 0.92))
		spot.Name = "threshold " + line.Subject + " " + present.Number(line.Value)
		s.Spot(spot)
		tags = append(tags, spot.Rect)
	}
}

func (p *Plot) dragThreshold(l laneView, line thresholdLine, grabbed float32) surface.Gesture {
	start := min(max(l.y(line.Value), l.plot.Top), l.plot.Bottom)
	held := &heldThreshold{index: line.index, value: line.Value, lane: l.lane, values: l.values}
	p.held = held
	return func(at fyne.Position, done bool) {
		before := held.value
		held.value = roundTo(l.valueAt(start+at.Y-grabbed), (l.hi-l.lo)/float64(l.plot.Height()))
		if done {
			p.held = nil
		}
		if p.OnThreshold != nil && (done || held.value != before) {
			p.OnThreshold(line.Threshold, held.value, done)
		}
	}
}

// roundTo keeps the decimal digits of a value that a step of this size can tell apart.
func roundTo(value, step float64) float64 {
	power := int(math.Floor(math.Log10(step)))
	// Parsing the decimal gives the float that prints shortest, which multiplying would not.
	text := strconv.FormatFloat(math.Round(value/math.Pow10(power)), 'f', 0, 64) + "e" + strconv.Itoa(power)
	if rounded, err := strconv.ParseFloat(text, 64); err == nil {
		return rounded + 0
	}
	return value
}
