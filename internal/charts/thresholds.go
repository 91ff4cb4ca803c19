package charts

import (
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// ThresholdLine is a threshold in a lane.
type ThresholdLine struct {
	pattern.Threshold
	// Index is its place among the plot's thresholds.
	Index int
	Tag   Rect
	// Axis is the one in the threshold's unit.
	Axis ValueAxis

	unit string // for its label, where the lane's numbers are in another
}

// traceOf is the name of the trace on which a threshold lies.
func traceOf(threshold pattern.Threshold, channels []signal.Channel) string {
	if threshold.Channel >= 0 && threshold.Channel < len(channels) {
		return channels[threshold.Channel].Name
	}
	return threshold.Subject
}

// shows reports whether one of some lines is the subject of a comparison, which
// may name a channel in another way than the log does.
func (p *Plot) shows(lines []*Trace, subject string) bool {
	names := []string{subject, strings.Trim(subject, "`")}
	if i := slices.IndexFunc(p.Thresholds, func(t pattern.Threshold) bool { return t.Subject == subject }); i >= 0 {
		names = append(names, traceOf(p.Thresholds[i], p.Channels))
	}
	return slices.ContainsFunc(lines, func(t *Trace) bool { return slices.Contains(names, t.Name) })
}

// thresholdsOn is the thresholds that lie on some lines. Equal uses of one parameter share
// a line, and so do equal comparisons, of which a repeated step has many.
func (p *Plot) thresholdsOn(lines []*Trace) (found []ThresholdLine) {
	for i, threshold := range p.Thresholds {
		twin := slices.ContainsFunc(found, func(t ThresholdLine) bool {
			if threshold.Parameter == "" {
				return t.Text == threshold.Text && t.Value == threshold.Value
			}
			return t.Parameter == threshold.Parameter && constantSide(t.Threshold) == constantSide(threshold)
		})
		if !twin && p.shows(lines, threshold.Subject) {
			found = append(found, ThresholdLine{Threshold: threshold, Index: i})
		}
	}
	return found
}

// constantSide is the constant side of a threshold's comparison, as it is written.
func constantSide(t pattern.Threshold) string {
	const operator = "<>= "
	if rest, ok := strings.CutPrefix(t.Text, t.Subject); ok && strings.IndexAny(strings.TrimSpace(rest), "<>") == 0 {
		return strings.TrimLeft(rest, operator)
	}
	return strings.TrimRight(strings.TrimSuffix(t.Text, t.Subject), operator)
}

// Label is what a threshold's tag says: "> 60", "limit = 88" or "height / 2 = 150".
func (t ThresholdLine) Label() string {
	value := strings.TrimSpace(present.Digits(t.Value, 6) + " " + t.unit)
	if t.Parameter == "" {
		return t.Op + " " + value
	}
	return constantSide(t.Threshold) + " = " + value
}

// withThresholds widens the range of the tame values to the thresholds that would not squash them.
func withThresholds(tame, all Range, lines []ThresholdLine) Range {
	fitted := tame
	for _, line := range lines {
		if tame.Lo == tame.Hi || tame.grown(2).holds(line.Value) || all.holds(line.Value) {
			fitted.include(line.Value)
		}
	}
	// A threshold out among the wild values shows that they are what the user is after.
	for _, extreme := range [...]float64{all.Lo, all.Hi} {
		if fitted != tame && fitted.grown(pyramid.WildGap).holds(extreme) {
			fitted.include(extreme)
		}
	}
	return fitted
}

// drawThresholds draws each as a dashed line with a tag at its right end, and notes where that is.
func drawThresholds(c picture.Canvas, lines []ThresholdLine) {
	for _, line := range lines {
		c.Dashed(line.Axis.Y(line.Value), line.Axis.Area, present.StateColor(line.State))
	}
	for i, line := range lines {
		lines[i].Tag = drawThresholdTag(c, line.Axis, line, lines[:i])
	}
}

// drawThresholdTag keeps clear of the other tags. A threshold beyond the lane
// leaves its tag at the rim, with an arrowhead that points to it.
func drawThresholdTag(c picture.Canvas, axis ValueAxis, line ThresholdLine, others []ThresholdLine) Rect {
	const half, arrowRoom = picture.LineHeight / 2.0, "    "
	room, text := axis.Area.Grow(-2), line.Label()
	y := min(max(axis.Y(line.Value), room.Top+half), room.Bottom-half)
	for _, other := range others {
		if other.Tag.Top-half < y && y < other.Tag.Bottom+half {
			room.Right = min(room.Right, other.Tag.Left-3)
		}
	}
	if !axis.holds(line.Value) {
		text = arrowRoom + text
	}
	tag := c.Tag(picture.At(room.Right, y), room, text, c.Text, present.Mix(present.StateColor(line.State), c.Paper, 0.6))
	switch {
	case line.Value > axis.Hi:
		c.Pointing(picture.At(tag.Left+8, y-3), -6, c.Text)
	case line.Value < axis.Lo:
		c.Pointing(picture.At(tag.Left+8, y+3), 6, c.Text)
	}
	return tag
}
