package requirementform

import (
	"image/color"
	"strings"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// The timing diagram is not to scale. These are its times, of 100.
const (
	scopeStart, scopeEnd = 5, 95
	origin               = 15 // at which the claim is judged
	earliest, deadline   = 25, 42
	response             = 33
	release              = 68 // by the condition of until
	shortest, longest    = 18, 30
	diagramEnd           = 100
)

// A period is a time in which a lane is high.
type period struct{ from, to int }

// A lane is one condition over time.
type lane struct {
	title string
	high  []period
}

// A measure is a time of the sentence, drawn as a bracket.
type measure struct {
	title string
	period
}

// timing is the diagram of a sentence: its scope, trigger and release, a response that
// passes, and one for each way to fail.
type timing struct {
	given          []lane
	passes         []period
	fails          []lane
	deadline, hold measure
}

// timingOf reports false for a claim that is more than one condition with its times.
func timingOf(ps parts) (t timing, ok bool) {
	has := func(p part) bool { return strings.TrimSpace(ps[p]) != "" }
	line, claimErr := syntax.ParseSentences(ps[then])
	length, lengthErr := syntax.ParseLine("true for " + ps[lasting])
	if has(then) && (claimErr != nil || !isCondition(line[0].Claim.Line)) || has(lasting) && (lengthErr != nil || length.Kind != syntax.Length) {
		return t, false
	}
	hasLeast, hasMost := has(lasting) && length.Least != nil, has(lasting) && length.Most != nil
	if hasMost && has(until) {
		return t, false
	}

	scope := period{scopeStart, scopeEnd}
	if !has(when) {
		scope.from = origin
	}
	for p, high := range [partCount]period{while: scope, when: {origin, earliest}, until: {release, release + 10}} {
		if high.to > 0 && has(part(p)) {
			t.given = append(t.given, lane{captions[p], []period{high}})
		}
	}
	fail := func(why string, high ...period) { t.fails = append(t.fails, lane{why, high}) }
	if !has(when) && !has(within) && !has(lasting) && !has(until) {
		t.passes = []period{{0, diagramEnd}}
		fail("breaks off", period{0, 50}, period{56, diagramEnd})
		return t, true
	}

	rise := origin
	if has(within) {
		rise, t.deadline = response, measure{"within " + ps[within], period{origin, deadline}}
	}
	held := rise // the earliest end that passes
	if has(until) {
		held = release
	}
	if hasLeast {
		t.hold = measure{"for " + ps[lasting], period{held, held + shortest}}
		held += shortest
	}
	if hasMost {
		t.hold = measure{"for " + ps[lasting], period{rise, rise + longest}}
	}
	fall := max(held, rise+shortest) + 4
	t.passes = []period{{rise, fall}}
	if isRange(ps[within]) {
		t.deadline.from = earliest
		fail("too early", period{origin + 3, fall - (rise - origin - 3)})
	}
	late := max(t.deadline.to, origin) + 7
	fail("too late", period{late, max(fall, late+shortest+4)})
	if held > rise {
		fail("too short", period{rise, held - 9})
	}
	if hasMost {
		fail("too long", period{rise, deadline + longest + 8})
	}
	return t, true
}

// isRange reports whether a deadline has an earliest time too, and one after the start.
func isRange(times string) bool {
	s, err := syntax.ParseSentences("within " + times + ", true")
	return err == nil && s[0].Claim.From != nil && s[0].Claim.From.Text != "0"
}

func (t timing) lanes() float32 { return float32(len(t.given) + 1 + len(t.fails)) }

// leastHeight is that at which the lanes' titles just do not touch.
func (t timing) leastHeight() float32 {
	const lowestLane = 12
	return surface.LineHeight + 4 + lowestLane*t.lanes()
}

func (t timing) paint(f surface.Frame) {
	const titleWidth, tallest = 98, 22
	area := f.Bounds.Between(f.Bounds.Left+titleWidth, f.Bounds.Right-8)
	x := func(time int) float32 { return area.Left + area.Width()*float32(time)/diagramEnd }
	head := area.Strip(area.Top+2, area.Top+2+surface.LineHeight)
	count := t.lanes()
	height := min((area.Bottom-head.Bottom-2)/count, tallest)
	lanes := area.Strip(head.Bottom, head.Bottom+height*count)

	f.Write(8, head.Centre().Y, "Not to scale", f.Muted)
	if m := t.deadline; m.to > 0 {
		f.Fill(lanes.Between(x(m.from), x(m.to)), picture.Fade(f.Accent, 0.12))
		f.Dotted(x(m.to), lanes, f.Accent)
		text := f.Fit(m.title, x(m.to)-area.Left)
		f.Write(min((x(m.from)+x(m.to)-f.Width(text))/2, x(m.to)-f.Width(text)), head.Centre().Y, text, f.Accent)
	}
	if m := t.hold; m.to > 0 {
		f.Dotted(x(m.from), lanes, f.Success)
		f.Dotted(x(m.to), lanes, f.Success)
		left := x(max(m.from, t.deadline.to)) + 5
		f.Write(left, head.Centre().Y, f.Fit(m.title, area.Right-left), f.Success)
	}
	f.Dotted(x(origin), lanes, f.Muted)

	row := lanes.Strip(lanes.Top, lanes.Top+height)
	draw := func(title string, high []period, ink color.NRGBA) {
		f.Write(8, row.Centre().Y, title, ink)
		wave, low := row.Strip(row.Top+height/5, row.Bottom-height/5), 0
		for _, p := range high {
			f.Horizontal(wave.Bottom, wave.Between(x(low), x(p.from)), ink)
			pulse := wave.Between(x(p.from), x(p.to))
			f.Fill(pulse, picture.Fade(ink, 0.2))
			f.Horizontal(wave.Top, pulse, ink)
			f.Vertical(pulse.Left, wave, ink)
			f.Vertical(pulse.Right, wave, ink)
			low = p.to
		}
		f.Horizontal(wave.Bottom, wave.Between(x(low), area.Right), ink)
		f.Spot(surface.Spot{Rect: row, Name: "timing " + title})
		row = row.Strip(row.Bottom, row.Bottom+height)
	}
	for _, l := range t.given {
		draw(l.title, l.high, f.Muted)
	}
	draw("passes", t.passes, f.Success)
	for _, l := range t.fails {
		draw("fails: "+l.title, l.high, f.Error)
	}
}
