package report

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// Trace is one line of a figure: a channel of the log, or an expression made into one.
type Trace struct {
	signal.Channel
	signal.Series
}

// PatternLanes puts the channels that the pattern reads into lanes. Those with
// the same unit share one.
func (s Subject) PatternLanes(ctx context.Context) (lanes [][]Trace, err error) {
	for _, index := range s.Program.Channels() {
		trace := Trace{Channel: s.Log.Channels[index]}
		if trace.Series, err = s.Log.Series(ctx, index); err != nil {
			return nil, err
		}
		shared := slices.IndexFunc(lanes, func(lane []Trace) bool {
			return trace.Unit != "" && lane[0].Unit == trace.Unit && len(lane) < maxTracesInLane
		})
		if shared >= 0 {
			lanes[shared] = append(lanes[shared], trace)
		} else {
			lanes = append(lanes, []Trace{trace})
		}
	}
	return lanes, nil
}

const maxTracesInLane = 4

// separateBands gives each flag and text channel a lane to itself.
func separateBands(lanes [][]Trace) (separate [][]Trace) {
	for _, lane := range lanes {
		var lines []Trace
		for _, trace := range lane {
			if trace.Kind == signal.Text {
				separate = append(separate, []Trace{trace})
			} else {
				lines = append(lines, trace)
			}
		}
		if lines != nil {
			separate = append(separate, lines)
		}
	}
	return separate
}

func laneHeight(lane []Trace) int {
	return [...]int{signal.Number: 150, signal.Flag: 44, signal.Text: 28}[lane[0].Kind]
}

func (p *painter) lane(box image.Rectangle, lane []Trace) {
	var key []keyEntry
	columns := make([][]present.Column, len(lane))
	for i, trace := range lane {
		key = append(key, keyEntry{present.TraceColor(i), withUnit(trace.Channel)})
		columns[i] = present.NewTrace(trace.Series, p.Log.Span.To).Columns(p.Span, box.Dx(), nil)
	}
	p.key(key, box.Min.X, box.Min.Y-captionHeight/2)
	p.timeGrid(box)
	p.shadeRun(box)
	p.shadeGaps(box, columns)
	if lane[0].Kind == signal.Text {
		p.bands(box, lane[0].Words, columns[0])
	} else {
		p.lines(box, lane, columns)
	}
	p.markLimit(box)
	p.outline(frameInk, box, 1)
}

func withUnit(c signal.Channel) string {
	if c.Unit == "" {
		return c.Name
	}
	return fmt.Sprintf("%s [%s]", c.Name, c.Unit)
}

// A valueAxis maps values to heights within a box.
type valueAxis struct {
	box    image.Rectangle
	lo, hi float64
}

// newValueAxis fits the finite values, with a little room around them.
func newValueAxis(box image.Rectangle, traces [][]present.Column) valueAxis {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, column := range slices.Concat(traces...) {
		for _, v := range []float64{column.Min, column.Max} {
			if math.Abs(v) < 1e300 { // so that differences stay finite
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	if lo > hi {
		return valueAxis{box, 0, 1}
	}
	room := (hi - lo) * 0.08
	if lo == hi {
		room = max(math.Abs(hi)*0.1, 1e-300)
		if hi == 0 {
			room = 1
		}
	}
	return valueAxis{box, lo - room, hi + room}
}

// y is the row of pixels that shows v, or the nearest one within the box.
func (a valueAxis) y(v float64) int {
	share := min(max((v-a.lo)/(a.hi-a.lo), 0), 1)
	return a.box.Max.Y - 1 - int(math.Round(share*float64(a.box.Dy()-1)))
}

func (p *painter) lines(box image.Rectangle, lane []Trace, columns [][]present.Column) {
	axis := newValueAxis(box, columns)
	ticks := present.ValueTicks(axis.lo, axis.hi, box.Dy()/28)
	if lane[0].Kind == signal.Flag && len(lane) == 1 {
		axis.lo, axis.hi = -0.3, 1.3
		ticks = []present.ValueTick{{At: 0, Label: "off"}, {At: 1, Label: "on"}}
	}
	for _, tick := range ticks {
		p.heightTick(box, axis.y(tick.At), tick.Label)
	}
	for i := range lane {
		p.fill(present.TraceColor(i), steps(axis, columns[i])...)
	}
	p.thresholds(axis, lane)
}

// steps covers the values of each column and the one before it, which makes a line two pixels thick.
func steps(axis valueAxis, columns []present.Column) (boxes []image.Rectangle) {
	for i, column := range columns {
		before := columns[max(i-1, 0)]
		if lo, hi := min(column.Min, before.Min), max(column.Max, before.Max); lo <= hi {
			x := axis.box.Min.X + i
			boxes = appendJoined(boxes, image.Rect(x, axis.y(hi)-1, x+1, axis.y(lo)+1).Intersect(axis.box))
		}
	}
	return boxes
}

// appendJoined widens the last box instead, if box just carries it on to the right.
func appendJoined(boxes []image.Rectangle, box image.Rectangle) []image.Rectangle {
	if len(boxes) > 0 {
		last := &boxes[len(boxes)-1]
		if last.Min.Y == box.Min.Y && last.Max.Y == box.Max.Y && box.Min.X <= last.Max.X {
			last.Max.X = box.Max.X
			return boxes
		}
	}
	return append(boxes, box)
}

// thresholds draws the lane's thresholds as dashed lines, in the shade of their traces, and names them
// in the margin as far as there is room.
func (p *painter) thresholds(axis valueAxis, lane []Trace) {
	var named []int
	for _, threshold := range p.Program.Thresholds() {
		name := threshold.Subject
		if threshold.Channel >= 0 {
			name = p.Log.Channels[threshold.Channel].Name
		}
		trace := slices.IndexFunc(lane, func(t Trace) bool { return t.Name == name })
		if trace < 0 || !(axis.lo <= threshold.Value && threshold.Value <= axis.hi) {
			continue
		}
		y := axis.y(threshold.Value)
		var dashes []image.Rectangle
		for x := axis.box.Min.X; x < axis.box.Max.X; x += 10 {
			dashes = append(dashes, image.Rect(x, y, x+5, y+1))
		}
		style := textStyle{faintText.size, present.Mix(present.TraceColor(trace), ink, 0.35)}
		p.fill(style.color, dashes...)
		if !slices.ContainsFunc(named, func(other int) bool { return max(other-y, y-other) < 14 }) {
			named = append(named, y)
			label := "threshold " + present.Number(threshold.Value)
			p.text(style, p.shorten(style, label, rightMargin-12), atStart, axis.box.Max.X+8, y)
		}
	}
}

// bands shows a text channel as a band for each word, dark where words crowd into one pixel.
func (p *painter) bands(box image.Rectangle, words []string, columns []present.Column) {
	var changes []image.Rectangle
	for from := 0; from < len(columns); {
		column, to := columns[from], from+1
		if column.Min < column.Max {
			changes = appendJoined(changes, image.Rect(box.Min.X+from, box.Min.Y, box.Min.X+to, box.Max.Y))
		} else if column.Min == column.Max {
			for to < len(columns) && columns[to].Min == column.Min && columns[to].Max == column.Max {
				to++
			}
			if room := to - from - 8; room > 16 {
				p.text(faintText, p.shorten(faintText, words[int(column.Min)], room), atStart, box.Min.X+from+4, box.Min.Y+box.Dy()/2)
			}
		}
		from = to
	}
	p.fill(present.TraceColor(0), changes...)
}

func (p *painter) shadeGaps(box image.Rectangle, traces [][]present.Column) {
	for _, columns := range traces {
		var gaps []image.Rectangle
		for i, column := range columns {
			if column.Gap {
				gaps = appendJoined(gaps, image.Rect(box.Min.X+i, box.Max.Y-4, box.Min.X+i+1, box.Max.Y))
			}
		}
		p.fill(noValueInk, gaps...)
		p.hasGaps = p.hasGaps || gaps != nil
	}
}

func stateShade(location int) color.NRGBA {
	return present.Mix(paper, present.StateColor(location), 0.28)
}

// shadeRun shades the selection by state, with at least a pixel for each stay.
func (p *painter) shadeRun(box image.Rectangle) {
	if p.Selection == nil {
		return
	}
	if len(p.Selection.Run) == 0 {
		p.fill(gridInk, p.across(box, p.Selection.Stretch))
	}
	for _, stay := range p.Selection.Run {
		shaded := p.across(box, stay.Span)
		p.fill(stateShade(stay.Location), shaded)
		shaded.Max.Y = min(shaded.Max.Y, shaded.Min.Y+4)
		p.fill(present.StateColor(stay.Location), shaded)
	}
}

func (p *painter) markLimit(box image.Rectangle) {
	if p.Selection != nil && p.Selection.Limit != nil {
		at := p.Selection.Limit.At
		p.fill(ink, p.across(box, signal.Span{From: at, To: at + 1}))
	}
}
