package requirementform

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"zonescope/internal/requirement"
	"zonescope/io/logfile"
)

// forms lists every way to fill the form, with the diagram's own times.
func forms() []parts {
	all := []parts{{then: "x == 1"}}
	for p, texts := range [partCount][]string{
		while: {"c0 == 1"}, when: {"c1 == 1"}, until: {"c5 == 1"},
		within:  {fmt.Sprint(deadline-origin, " s"), fmt.Sprint(earliest-origin, " s to ", deadline-origin, " s")},
		lasting: {fmt.Sprint(shortest, " s"), fmt.Sprint("at most ", longest, " s"), fmt.Sprint(shortest, " s to ", longest, " s")},
	} {
		for _, ps := range all {
			for _, text := range texts {
				ps[p] = text
				all = append(all, ps)
			}
		}
	}
	return all
}

// verdictOf judges the lanes of a diagram as a log. With no scope or trigger, that starts at the origin.
func verdictOf(t *testing.T, sentence string, given []lane, response []period) requirement.Verdict {
	level := func(high []period, time int) int {
		if slices.ContainsFunc(high, func(p period) bool { return p.from <= time && time < p.to }) {
			return 1
		}
		return 0
	}
	lanes, start := map[string][]period{}, origin
	for _, l := range given {
		lanes[l.title] = l.high
		if l.title != "until" {
			start = 0
		}
	}
	text := "time [s],c0,c1,c5,x\n"
	for time := start; time < diagramEnd; time++ {
		text += fmt.Sprintf("%d,%d,%d,%d,%d\n", time, level(lanes["while"], time), level(lanes["when"], time), level(lanes["until"], time), level(response, time))
	}
	file, err := logfile.Read(t.Context(), "diagram.csv", strings.NewReader(text), logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := requirement.Compile(requirement.Source{Text: sentence}, &file.Log.Header, requirement.Options{})
	if err != nil {
		t.Fatal(sentence, err)
	}
	_, result, err := r.Check(t.Context(), file.Log, file.Log.Span.To)
	if err != nil {
		t.Fatal(sentence, err)
	}
	return result.Verdict
}

func TestTheDiagramAgreesWithTheVerdicts(t *testing.T) {
	for _, ps := range forms() {
		sentence, _ := ps.sentence()
		diagram, ok := timingOf(ps)
		if !ok {
			if ps[until] == "" || ps[lasting] == "" {
				t.Errorf("%s has no diagram", sentence)
			}
			continue
		}
		if v := verdictOf(t, sentence, diagram.given, diagram.passes); v != requirement.Pass {
			t.Errorf("%s: what is drawn as passing is %s", sentence, v)
		}
		for _, l := range diagram.fails {
			if v := verdictOf(t, sentence, diagram.given, l.high); v != requirement.Fail {
				t.Errorf("%s: what is drawn as %s is %s", sentence, l.title, v)
			}
		}
	}
}

func TestASentenceFillsTheFormThatBuiltIt(t *testing.T) {
	for _, ps := range forms() {
		sentence, starts := ps.sentence()
		if got, fits := partsOf(sentence); got != ps || !fits {
			t.Errorf("%s gives %q", sentence, got)
		}
		if !strings.HasPrefix(sentence[starts[then]:], ps[then]) {
			t.Errorf("the claim of %s is not at %d", sentence, starts[then])
		}
	}
}

func TestOtherSpellingsFillTheFormOrAreLeftAlone(t *testing.T) {
	for text, want := range map[string]parts{
		"When a > 1 for 2 s, (b > 1 or c > 1) within (d + 1 s)": {when: "a > 1 for 2 s", within: "(d + 1 s)", then: "(b > 1 or c > 1)"},
		"always 200 < u < 255":                 {then: "200 < u < 255"},
		"when a > 1, [b > 1] for 2 s":          {when: "a > 1", then: "[b > 1]", lasting: "2 s"},
		"when a > 1, b > 1 then c > 1 for 2 s": {when: "a > 1", then: "b > 1 then c > 1 for 2 s"},
		"when pattern('drawing'), b > 1":       {when: "pattern('drawing')", then: "b > 1"},
		"while on == 1, when a > 1":            {while: "on == 1", when: "a > 1"},
		"when a > 1, within 2 s, b <":          {when: "a > 1", within: "2 s"},
	} {
		if got, fits := partsOf(text); got != want || !fits {
			t.Errorf("%s gives %q", text, got)
		}
	}
	for _, text := range []string{
		"when a > 1, always b > 1", "always b > 1 for 2 s", "never a > 1", "a > 1; b > 1", "whenever a > 1, b > 1", "every 2 s, mean(a) > 1",
		"when a > 1, b > 1 in 95 % of cases", "when a > 1, within 1 s, within 2 s, b > 1", "when a > 1, for 2 s, within 1 s, b > 1",
	} {
		if got, fits := partsOf(text); fits {
			t.Errorf("%s is taken for %q", text, got)
		}
	}
}

func TestADroppedChannelNarrowsTheWholeCondition(t *testing.T) {
	for text, want := range map[string]string{
		"": "z > 1", "a > 1": "a > 1 and z > 1", "a > 1 or b > 1": "(a > 1 or b > 1) and z > 1", "pattern('drawing')": "z > 1",
	} {
		if got := joined(text, "z > 1"); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}
