package charts

import (
	"cmp"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang/unit"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// The lines of a lane that are shown in one unit share a scale, and the lane's numbers are
// those of its first line. Samples, thresholds and limits always stay in their own units.
// So each line gets an axis in its own unit, on which equal quantities lie equally high.

// A conversion leads from a trace's own unit to the one in which it is shown.
type conversion struct{ times, plus float64 }

func (c conversion) apply(value float64) float64 { return value*c.times + c.plus }

func (c conversion) forward(r Range) Range { return Range{c.apply(r.Lo), c.apply(r.Hi)} }

func (c conversion) back(r Range) Range {
	return Range{(r.Lo - c.plus) / c.times, (r.Hi - c.plus) / c.times}
}

// shown gives the unit in which the trace is shown, which is its own unless it converts to ShownIn.
func (t *Trace) shown() (string, conversion) {
	if t.ShownIn != "" && t.Unit != "" && !t.banded() {
		if c, ok := unit.Convert(t.Unit, t.ShownIn); ok {
			times, plus, over := c.Floats()
			return t.ShownIn, conversion{times / over, plus / over}
		}
	}
	return t.Unit, conversion{times: 1}
}

// ShownUnit is the unit of the trace's caption and readings.
func (t *Trace) ShownUnit() string {
	shown, _ := t.shown()
	return shown
}

func (t *Trace) conversion() conversion {
	_, c := t.shown()
	return c
}

// scaleOf names the scale that a line of the lane lies on. One without a unit joins the first that has one.
func (l *LaneLayout) scaleOf(t *Trace) string {
	scale := t.ShownUnit()
	for _, other := range l.Lines {
		scale = cmp.Or(scale, other.ShownUnit())
	}
	return scale
}

// hasOwnScale reports whether the lane's numbers are not those of a line.
func (l *LaneLayout) hasOwnScale(t *Trace) bool {
	return !t.banded() && len(l.Lines) > 1 && l.scaleOf(t) != l.scaleOf(l.Lines[0])
}

// axisOf is the axis of the line with a name, in that line's own unit.
func (l *LaneLayout) axisOf(name string) ValueAxis {
	if axis, found := l.axes[name]; found {
		return axis
	}
	return l.ValueAxis
}

// numbered is the axis whose numbers stand beside the lane. The lane must have a line.
func (l *LaneLayout) numbered() ValueAxis {
	return ValueAxis{l.Lines[0].conversion().forward(l.Range), l.Area}
}

// scaleLane gives each line and threshold of a lane its axis. A zoom is one of the first line.
func (d *plotter) scaleLane(l *LaneLayout, zoom Range) {
	if len(l.Lines) == 0 {
		return
	}
	scales := map[string]Range{}
	if zoom != (Range{}) {
		scales[l.scaleOf(l.Lines[0])] = l.Lines[0].conversion().forward(zoom)
	}
	l.axes = map[string]ValueAxis{}
	for _, t := range l.Lines {
		scale := l.scaleOf(t)
		if _, fitted := scales[scale]; !fitted {
			scales[scale] = d.fitValues(l, slices.DeleteFunc(slices.Clone(l.Lines), func(t *Trace) bool { return l.scaleOf(t) != scale }))
		}
		l.axes[t.Name] = ValueAxis{t.conversion().back(scales[scale]), l.Area}
		for i, line := range l.Thresholds {
			if d.shows([]*Trace{t}, line.Subject) {
				l.Thresholds[i].Axis = l.axes[t.Name]
				if t.ShownUnit() != t.Unit || l.hasOwnScale(t) {
					l.Thresholds[i].unit = t.Unit
				}
			}
		}
	}
	l.ValueAxis = l.axes[l.Lines[0].Name]
}

// rareInView is the share of the view that wild values may take up. Beyond it
// the user has zoomed in on them, and wants to see them.
const rareInView = 0.05

// fitValues fits a scale to its lines without the wild values, to what is drawn with
// them, and to the thresholds that would not squash them. It is in the unit that is shown.
func (d *plotter) fitValues(l *LaneLayout, lines []*Trace) Range {
	tame, all, limits := noValues, noValues, noValues
	var thresholds []ThresholdLine
	for _, t := range lines {
		shown := t.conversion()
		for _, part := range t.withTube() {
			some, every := d.tameInView(part), d.inView(part)
			if float64(some.Held) < (1-rareInView)*float64(every.Held) {
				some = every
			}
			tame.include(shown.apply(some.Min), shown.apply(some.Max))
			all.include(shown.apply(every.Min), shown.apply(every.Max))
		}
		for _, line := range d.thresholdsOn([]*Trace{t}) {
			line.Value = shown.apply(line.Value)
			thresholds = append(thresholds, line)
		}
		for _, curve := range curvesOn(l.Curves, []*Trace{t}) {
			limits.include(shown.apply(d.inView(curve.Trace).Min), shown.apply(d.inView(curve.Trace).Max))
		}
	}
	above := min(picture.LineHeight+4, l.Area.Height()/4) // for the legend
	if d.Plot.Cursors != nil {
		above = 5
	}
	values := withThresholds(tame, all, thresholds)
	values.include(limits.Lo, limits.Hi)
	return fitAxis(values, l.Area, above, 5).Range
}

// Apart splits lanes so that no trace is squashed by the others in its lane, as a supply of
// 12 V would be by a bus of 400 V. A trace that has not been read stays where it is.
func Apart(lanes []Lane) (apart []Lane) {
	for _, lane := range lanes {
		first := len(apart)
		for _, t := range lane.Traces {
			i := slices.IndexFunc(apart[first:], func(l Lane) bool { return fitTogether(append(slices.Clip(l.Traces), t)) })
			if i < 0 {
				i, apart = len(apart)-first, append(apart, Lane{})
			}
			apart[first+i].Traces = append(apart[first+i].Traces, t)
		}
	}
	return apart
}

// fitTogether reports whether each trace that varies would get a fair share of a common
// scale. One that hardly varies, such as a setpoint, fits where it lies near the others.
func fitTogether(traces []*Trace) bool {
	const leastShare = 0.1
	var ranges []Range
	all, widest := noValues, 0.0
	for _, t := range traces {
		if t.Data == nil || t.banded() {
			continue
		}
		var whole pyramid.Summary
		t.read(t.Data.Tame(), func(r *pyramid.Reader) { whole = r.Summarize(signal.Always) })
		if own := (Range{whole.Min, whole.Max}); !own.empty() {
			all.include(own.Lo, own.Hi)
			ranges, widest = append(ranges, own), math.Max(widest, own.Hi-own.Lo)
		}
	}
	least := leastShare * (all.Hi - all.Lo)
	return widest == 0 || widest >= 3*least && !slices.ContainsFunc(ranges, func(r Range) bool { return r.Lo < r.Hi && r.Hi-r.Lo < least })
}
