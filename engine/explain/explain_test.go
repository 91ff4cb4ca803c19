package explain_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// chain is a pattern of two states in a row. The first must last under 5 s, and the second meet a guard.
func chain(first, second, guard string) *pattern.Pattern {
	return &pattern.Pattern{
		States: []pattern.State{{Name: "low", Label: first, Initial: true}, {Name: "high", Label: second}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{
			{From: 0, To: 1, Guard: "c < 5", Reset: "c"},
			{From: 1, To: 2, Guard: guard},
		},
	}
}

// judge scores a stretch, in seconds, of a log whose x is 10, 40, 60 and then missing, from 0, 7.5, 17.5 and 30 s on.
func judge(p *pattern.Pattern, semiring pattern.Semiring, from, to float64) (*explain.Explainer, *match.Verdict) {
	seconds := signal.Nanosecond.FromSeconds
	stamps := []signal.Time{0, seconds(7.5), seconds(17.5), seconds(30)}
	log := signal.NewLog(
		signal.Header{Channels: []signal.Channel{{Name: "x", Unit: "V"}, {Name: "gear", Kind: signal.Text}}},
		signal.Span{To: seconds(40)},
		[]signal.Series{{Stamps: stamps, Values: []float64{10, 40, 60, math.NaN()}}, {Stamps: stamps[:1], Values: []float64{0}, Words: []string{"N"}}})
	program, err := pattern.Compile(p, log.Header, pattern.Options{})
	if err != nil {
		panic(err)
	}
	verdict, err := match.Score(context.Background(), program, log, signal.Span{From: seconds(from), To: seconds(to)}, match.Options{Semiring: semiring})
	if err != nil {
		panic(err)
	}
	return explain.New(p, program, log), verdict
}

func Example() {
	explainer, verdict := judge(chain("x < 15", "x > 5", "c < 10"), pattern.SupInf, 10, 15)
	fmt.Println(explainer.Verdict(verdict).Headline)
	// Output: Misses by 25 V: the state low looks for x < 15, and x was 40 V at 10 s.
}

func TestHeadlines(t *testing.T) {
	paper := chain("x < 15", "x > 5", "c < 10")
	looping := chain("x < 15", "x > 50", "")
	looping.Transitions = append(looping.Transitions, pattern.Transition{From: 1, To: 1})
	for _, c := range []struct {
		pattern  *pattern.Pattern
		semiring pattern.Semiring
		from, to float64
		matches  bool
		want     string
	}{
		{paper, pattern.SupInf, 3, 15, true, "Matches with 5 V to spare: the state low looks for x < 15, and x was 10 V at 3 s."},
		{chain("x <= 10", "", ""), pattern.SupInf, 1, 3, true, "Matches with nothing to spare: the pattern looks for x <= 10, and x was 10 V at 1 s."},
		{chain("x > 3 * 4", "", ""), pattern.SupInf, 1, 3, false, "Misses by 2 V: the pattern looks for x > 3 * 4 (12 V), and x was 10 V at 1 s."},
		{chain("x < 10", "", ""), pattern.SupInf, 1, 3, false, "Just misses: the pattern looks for x < 10, and x was 10 V at 1 s."},
		{chain("x > 10.00001", "", ""), pattern.SupInf, 1, 3, false, "Misses by 10 µV: the pattern looks for x > 10.00001, and x was 10 V at 1 s."},
		{chain("when(x < 15)", "", ""), pattern.SupInf, 1, 3, true, "Matches: every condition holds, and every timer is kept."},
		{paper, pattern.SupInf, 0, 25, false, "No match: the stretch lasts 25 s, and the timers allow less than 15 s."},
		{chain("", "", "c >= 2"), pattern.SupInf, 0, 1, false, "No match: the stretch lasts 1 s, and the timers need more than 2 s."},
		{paper, pattern.SupInf, 31, 33, false, "No match: the state low looks for x < 15, and there was no value to read at 31 s."},
		{chain("gear == 'D'", "", ""), pattern.SupInf, 1, 3, false, `No match: the pattern looks for gear == 'D', and gear was "N" at 1 s.`},
		{chain("missing(x)", "", ""), pattern.SupInf, 1, 3, false, "No match: the pattern looks for missing(x), and there was a value at 1 s."},
		{paper, pattern.Boolean, 3, 15, true, "Matches: every condition holds, and every timer is kept."},
		{paper, pattern.Boolean, 10, 15, false, "No match: the state low looks for x < 15, and x was 40 V at 10 s."},
		{paper, pattern.Tropical, 3, 15, false, "The lowest total is 15: each state adds its margin once, and again whenever the signal changes."},
		{paper, pattern.MaxPlus, 3, 15, false, "The highest total is 45: each state adds its margin once, and again whenever the signal changes."},
		{paper, pattern.Tropical, 0, 25, false, "No total: the stretch lasts 25 s, and the timers allow less than 15 s."},
		{looping, pattern.Tropical, 1, 3, false, "The lowest total is minus infinity: the loop high → high lowers it each time round, and no timer limits how often. The run shown goes through that loop."},
	} {
		explainer, verdict := judge(c.pattern, c.semiring, c.from, c.to)
		if got := explainer.Verdict(verdict).Headline; got != c.want || explain.Matches(verdict) != c.matches {
			t.Errorf("got  %s (matches: %v)\nwant %s", got, explain.Matches(verdict), c.want)
		}
	}
}

func TestTotalsListEachStatesShare(t *testing.T) {
	explainer, verdict := judge(chain("x < 15", "x > 5", "c < 10"), pattern.Tropical, 3, 15)
	if got, want := explainer.Verdict(verdict).Notes, []string{"Each state's share: low -20, high 35."}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRunMarksTheLimitingStay(t *testing.T) {
	explainer, verdict := judge(chain("x < 15", "x > 38", "c < 10"), pattern.SupInf, 3, 15)
	want := []explain.Step{
		{Location: 0, State: "low", From: "3 s", To: "7.5 s", Lasts: "4.5 s", Weight: "+5"},
		{Location: 1, State: "high", From: "7.5 s", To: "15 s", Lasts: "7.5 s", Weight: "+2", Limiting: true},
	}
	if got := explainer.Verdict(verdict).Run; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := explainer.Margin(verdict) + " | " + explainer.Limit(verdict); got != "+2 V | high: x > 38" {
		t.Errorf("the table would show %q", got)
	}
}

func TestTimingPatternsTellHowLongTheDecidingStateLasted(t *testing.T) {
	p := chain("when(x < 15)", "when(x > 38)", "c > 1")
	p.Deciding = "high"
	explainer, verdict := judge(p, pattern.SupInf, 3, 15)
	if got := explainer.Margin(verdict) + " | " + explainer.Limit(verdict); got != "match | high for 7.5 s" {
		t.Errorf("the table would show %q", got)
	}
}

func TestALengthLeavesOutTheTicksOfItsNeighbours(t *testing.T) {
	explainer, _ := judge(chain("x < 15", "x > 5", "c < 10"), pattern.SupInf, 10, 15)
	for length, want := range map[signal.Time]string{12_829_999_998: "12.83 s", 12_829_999_990: "12.82999999 s", 9: "9 ns"} {
		if got := explainer.Lasted(length); got != want {
			t.Errorf("%d ticks read %q, want %q", length, got, want)
		}
	}
}
