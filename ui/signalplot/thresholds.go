package signalplot

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/ui/internal/surface"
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
	return slices.Contains(l.names, strings.Trim(written, "`")) || slices.Contains(l.names, written) || slices.ContainsFunc(p.thresholds, func(t pattern.Threshold) bool {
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
			return t.Parameter == threshold.Parameter && p.thresholds[t.index].Value == threshold.Value
		})
		if p.held != nil && p.held.index == i {
			threshold.Value = p.held.value
		}
		if shown && !twin {
			found = append(found, thresholdLine{threshold, i})
		}
	}
	return found
}

// paintThresholds draws each as a dashed line with a tag at its right end. Either can be dragged.
func (p *Plot) paintThresholds(s scene, l laneView) {
	lines := p.thresholdsOf(l)
	handle := func(line thresholdLine, box surface.Rect, name string) {
		s.Spot(surface.Spot{
			Rect: box, Name: name, Cursor: desktop.VResizeCursor,
			Hint: "Drag to edit the threshold of " + line.Text,
			Drag: func(from surface.Pointer) surface.Gesture { return p.dragThreshold(l, line, from.Y) },
		})
	}
	for _, line := range lines {
		y, ink := l.y(line.Value), present.StateColor(line.State)
		box := surface.Rect{Left: l.plot.Left, Top: y - 3, Right: l.plot.Right, Bottom: y + 4}
		if s.Dashed(y, l.plot, ink); box.Contains(s.Pointer) {
			s.Horizontal(y, l.plot, ink)
		}
		handle(line, box, "")
	}
	var tags []surface.Rect
	for _, line := range lines {
		tags = append(tags, paintThresholdTag(s, l, line, tags))
		handle(line, tags[len(tags)-1], "threshold "+line.Subject+" "+present.Number(line.Value))
	}
}

// paintThresholdTag keeps clear of the other tags. A threshold beyond the lane
// leaves its tag at the rim, from where it can be pulled in.
func paintThresholdTag(s scene, l laneView, line thresholdLine, others []surface.Rect) surface.Rect {
	const half = surface.LineHeight / 2.0
	y, text := l.y(line.Value), line.Op
	if line.Parameter != "" {
		text = line.Parameter + " ="
	}
	text += " " + present.Digits(line.Value, 6)
	switch {
	case y < l.plot.Top:
		text = "↑ " + text
	case y > l.plot.Bottom:
		text = "↓ " + text
	}
	room := l.plot.Grow(-2)
	y = min(max(y, room.Top+half), room.Bottom-half)
	for _, other := range others {
		if other.Top-half < y && y < other.Bottom+half {
			room.Right = min(room.Right, other.Left-3)
		}
	}
	return s.Tag(fyne.NewPos(room.Right, y), room, text, s.Text, present.Mix(present.StateColor(line.State), s.Paper, 0.6))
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
		return rounded + 0 // never -0
	}
	return value
}
