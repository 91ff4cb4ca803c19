package requirement

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
)

func TestCompletionsFitTheirClause(t *testing.T) {
	header := signal.Header{Channels: []signal.Channel{{Name: "speed"}, {Name: "wheel"}, {Name: "G Force"}}}
	drawing := &pattern.Pattern{States: []pattern.State{{Name: "a"}}}
	for _, c := range []struct {
		typed, first, never string
		stl                 bool
	}{
		{typed: "wh", first: "when "},
		{typed: "when wh", first: "when wheel", never: "while "},
		{typed: "while speed > 1, whe", first: "while speed > 1, when "},
		{typed: "when speed > 1, wh", first: "when speed > 1, wheel", never: "while "},
		{typed: "when max(speed, 2) > 1, wit", first: "when max(speed, 2) > 1, within "},
		{typed: "when max(speed, wh", first: "when max(speed, wheel", never: "within "},
		{typed: "when G Fo", first: "when `G Force`"},
		{typed: "always G Fo", first: "always `G Force`"},
		{typed: "when pat", first: "when pattern('drawing')"},
		{typed: "when speed > 1, wheel > 1 un", first: "when speed > 1, wheel > 1 until "},
		{typed: "when speed > 1 f", first: "when speed > 1 for "},
		{typed: "while speed > 1 ", first: "while speed > 1 and", never: "for "},
		{typed: "when speed > 1, wheel < elap", first: "when speed > 1, wheel < elapsed("},
		{typed: "speed > 1; ea", first: "speed > 1; each "},
		{typed: "within ", never: "speed"},
		{typed: "always(speed > 1 im", first: "always(speed > 1 implies ", stl: true},
	} {
		found := Complete(Source{c.typed, c.stl}, drawing, header, len(c.typed))
		first := ""
		if len(found.Items) > 0 {
			first = c.typed[:found.Start] + found.Items[0].Text
		}
		if first != c.first || slices.ContainsFunc(found.Items, func(item pattern.Completion) bool { return item.Text == c.never }) {
			t.Errorf("%q becomes %q, of %v", c.typed, first, found.Items)
		}
	}
}

func TestCompletionsStayWithinAnyText(t *testing.T) {
	const text = "while `a b` == 'x,y', when [p > 1 | q > 1)), for the last 2 s, always, é > 1 until r; at the end, 'open"
	for length := range len(text) + 1 {
		for offset := range length + 1 {
			if found := Complete(Source{Text: text[:length]}, &pattern.Pattern{}, signal.Header{}, offset); found.Start > offset || found.End < found.Start || found.End > length {
				t.Fatalf("at %d of %q it replaces %d to %d", offset, text[:length], found.Start, found.End)
			}
		}
	}
}

func TestFormulasAreToldFromSentences(t *testing.T) {
	const formulas = `always[0, 5](x > 1); G(x > 1); alw_[0,2] x[t] > 1; always(a > 1 -> b > 1); always(eventually(x > 1)); ` +
		`a > 1 until[0:2] b > 1; always(a > 1 implies; historically(x > 1); eventually[0 ms,`
	const others = `always(x > 1); always x > 1; a > 1 until b > 1; a > 1 -> b > 1; always [a > 1 | b > 1]; G > 1; F * (x + 1) > 2; ` +
		`once(x > 1; always(once(x > 1, 2 s)); when a > 1, always(eventually(b > 1)); always(x > 1, 2 s) then y > 1`
	for list, want := range map[string]bool{formulas: true, others: false} {
		for text := range strings.SplitSeq(list, "; ") {
			if syntax.LooksLikeFormula(text) != want {
				t.Errorf("%q is taken for a formula: %t", text, !want)
			}
		}
	}
}

// The window reads a text at every key, so each of its beginnings must be safe to compile.
func TestEveryBeginningOfARequirementGetsAnErrorWithinIt(t *testing.T) {
	for _, source := range []Source{
		{Text: "while a == 'x', when [p > 1 | q > 1] for 2 s, within 1 s to 2 s, é > 1 for at most 2 s until r > 1 in 95 % of cases; at the end, never b > 1"},
		{Text: "each pattern('x'), whenever a > 1, for the last 2 s, from 1 s to 2 s, b > 1 within 2 s; every 2 s, after 1 s, max(a) > 1"},
		{Text: "always(a[t] > 1 -> (eventually[0, 2 s](b > 1) until[0:1] not c > 1))", STL: true},
	} {
		for length := range source.Text {
			text := source.Text[:length]
			syntax.LooksLikeSentence(text)
			syntax.LooksLikeFormula(text)
			_, err := Compile(Source{text, source.STL}, nil, Options{})
			problems, _ := errors.AsType[pattern.Problems](err)
			for _, problem := range problems {
				if at := problem.Place; at.Offset < 0 || at.Length < 0 || at.Offset+at.Length > length {
					t.Errorf("%q: %q is at %v", text, problem.Message, at)
				}
			}
		}
	}
}
