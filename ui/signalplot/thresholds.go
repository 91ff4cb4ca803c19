package signalplot

import (
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
)

// heldThreshold is a threshold while it is dragged. Its line follows the pointer at
// once, without waiting for the edited pattern.
type heldThreshold struct {
	index  int
	value  float64
	lane   *lane
	values charts.Range
}

// shownThresholds is the thresholds, with the one that is being dragged at the pointer.
func (p *Plot) shownThresholds() []pattern.Threshold {
	if p.held == nil || p.held.index >= len(p.thresholds) {
		return p.thresholds
	}
	shown := slices.Clone(p.thresholds)
	shown[p.held.index].Value = p.held.value
	return shown
}

// thresholdSpots lets each threshold be dragged by its line or its tag.
func (p *Plot) thresholdSpots(f surface.Frame, l *lane, drawn charts.LaneLayout) {
	handle := func(line charts.ThresholdLine, box surface.Rect, name string) {
		f.Spot(surface.Spot{
			Rect: box, Name: name, Cursor: desktop.VResizeCursor,
			Hint: "Drag to edit the threshold of " + line.Text,
			Drag: func(from surface.Pointer) surface.Gesture { return p.dragThreshold(l, drawn.Range, line, from.Y) },
		})
	}
	for _, line := range drawn.Thresholds {
		y := line.Axis.Y(line.Value)
		box := drawn.Area.Strip(y-3, y+4)
		if box.Contains(f.Pointer) {
			f.Horizontal(y, box.Between(box.Left, line.Tag.Left), present.StateColor(line.State))
		}
		handle(line, box, "")
	}
	for _, line := range drawn.Thresholds {
		handle(line, line.Tag, "threshold "+line.Subject+" "+present.Number(line.Value))
	}
}

func (p *Plot) dragThreshold(l *lane, values charts.Range, line charts.ThresholdLine, grabbed float32) surface.Gesture {
	axis := line.Axis
	start := min(max(axis.Y(line.Value), axis.Area.Top), axis.Area.Bottom)
	held := &heldThreshold{index: line.Index, value: line.Value, lane: l, values: values}
	p.held = held
	return func(at fyne.Position, done bool) {
		before := held.value
		held.value = roundTo(axis.ValueAt(start+at.Y-grabbed), (axis.Hi-axis.Lo)/float64(axis.Area.Height()))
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
