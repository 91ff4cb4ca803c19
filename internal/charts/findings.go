package charts

import (
	"image/color"

	"zonescope/engine/explain"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
)

// Finding is an event of a pattern or a case of a requirement, as far as the two are alike.
type Finding struct {
	// Span is at least one tick long.
	signal.Span
	Outcome Outcome
}

// Outcome is how a finding came out. Where findings fall on one spot, the greater is drawn on top.
type Outcome uint8

// The outcomes. An event has one of the first two, and a case one of the others.
const (
	Missed Outcome = iota
	Matched
	Passed
	Waived
	Pending
	Undecided
	Failed
)

// String is the outcome in lower case.
func (o Outcome) String() string {
	return [...]string{"miss", "match", "pass", "waived", "pending", "undecided", "fail"}[o]
}

// Noun is "event" or "case".
func (o Outcome) Noun() string {
	if o <= Matched {
		return "event"
	}
	return "case"
}

// Color is the outcome's colour. It is dark enough for text.
func (o Outcome) Color(p picture.Palette) color.NRGBA {
	return [...]color.NRGBA{p.Miss, p.Match, p.Success, p.Accent, p.Muted, p.Warning, p.Error}[o]
}

// signSize is the width and the height of a sign.
const signSize = 13

// drawSign tells the outcomes of cases apart by more than their colours.
func (o Outcome) drawSign(c picture.Canvas, at picture.Position) {
	c.Dot(at, signSize/2.0-1, o.Color(c.Palette), c.Paper)
	switch o {
	case Passed:
		c.Tick(at, 3, c.Paper)
	case Failed:
		c.Cross(at, 2.5, c.Paper)
	default:
		text := map[Outcome]string{Waived: "w", Pending: "…", Undecided: "?"}[o]
		c.Write(at.X-c.Width(text)/2, at.Y-map[Outcome]float32{Waived: 1, Pending: 3}[o], text, c.Paper)
	}
}

func isMatch(event survey.Event) bool { return event.Best == nil || explain.Matches(event.Best) }

// FindingsOf has a finding for each event.
func FindingsOf(events []survey.Event) []Finding {
	findings := make([]Finding, len(events))
	for i := range events {
		findings[i].Span = events[i].Span
		if isMatch(events[i]) {
			findings[i].Outcome = Matched
		}
	}
	return findings
}

// FindingOf is the span and the outcome with which a case is drawn.
func FindingOf(c requirement.Case) Finding {
	f := Finding{signal.Span{From: c.From, To: max(c.To, c.From+1)}, Undecided}
	switch {
	case c.Waived:
		f.Outcome = Waived
	case c.Verdict == requirement.Fail: // also a pending one, as no later row can mend it
		f.Outcome = Failed
	case c.Pending:
		f.Outcome = Pending
	case c.Verdict == requirement.Pass:
		f.Outcome = Passed
	}
	return f
}

// nounOf is what to call some findings.
func nounOf(findings []Finding) string {
	if len(findings) == 0 {
		return Matched.Noun()
	}
	return findings[0].Outcome.Noun()
}

// FindingMark is where a finding is marked.
type FindingMark struct {
	Rect
	Outcome Outcome
	// Index is its place among the events or the cases.
	Index int
}

// findingMarks places the findings in view, which are in the order of their starts. It
// leaves out those that others of the same outcome cover, and puts the greater outcomes last.
func findingMarks(c picture.Canvas, findings []Finding, along Ruler, strip Rect) (all []FindingMark) {
	var marks [Failed + 1][]FindingMark
	var markers [Failed + 1]*marker
	for o := range markers {
		markers[o] = newMarker(c, along, strip)
	}
	for i, f := range findings {
		if f.From > along.To {
			break
		}
		if box, ok := markers[f.Outcome].box(f.Span); ok {
			marks[f.Outcome] = append(marks[f.Outcome], FindingMark{box, f.Outcome, i})
		}
	}
	for _, some := range marks {
		all = append(all, some...)
	}
	return all
}

// withRoom keeps the marks that have room for a sign at the position that place gives. The
// greater outcomes come first, so a pass never hides a failure.
func withRoom(marks []FindingMark, place func(FindingMark) picture.Position) (kept []FindingMark) {
	var taken []Rect
next:
	for i := len(marks) - 1; i >= 0 && marks[i].Outcome > Matched; i-- {
		at := place(marks[i])
		for _, box := range taken {
			if box.Contains(at) {
				continue next
			}
		}
		kept, taken = append(kept, marks[i]), append(taken, picture.Spanning(at, at).Grow(signSize))
	}
	return kept
}
