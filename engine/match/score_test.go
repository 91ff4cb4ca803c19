package match_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// chain is a state for each label, then an accepting one. Each guard leads on from its state.
func chain(labels, guards []string, more ...pattern.Transition) *pattern.Pattern {
	p := &pattern.Pattern{}
	for i, label := range labels {
		p.States = append(p.States, pattern.State{Name: string(rune('a' + i)), Label: label, Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1, Guard: guards[i]})
	}
	p.States, p.Transitions = append(p.States, pattern.State{Name: "done", Accepting: true}), append(p.Transitions, more...)
	return p
}

// scoreAll scores the whole of a log that has one row every ten seconds.
func scoreAll(ctx context.Context, p *pattern.Pattern, s pattern.Semiring, values ...float64) (*match.Verdict, error) {
	x := signal.Series{Values: values}
	for i := range values {
		x.Stamps = append(x.Stamps, signal.Time(i)*10*second)
	}
	log := signal.NewLog(header, signal.Span{To: signal.Time(len(values)) * 10 * second}, []signal.Series{x})
	program, err := pattern.Compile(p, header, pattern.Options{})
	if err != nil {
		return nil, err
	}
	return match.Score(ctx, program, log, log.Span, match.Options{Semiring: s})
}

func TestWhyThereIsNoRun(t *testing.T) {
	for _, c := range []struct {
		name     string
		pattern  *pattern.Pattern
		semiring pattern.Semiring
		want     match.Reason
		blame    string
		at       signal.Time
	}{
		{"too long", chain([]string{""}, []string{"c < 30"}), pattern.SupInf, match.TooLong, "", 0},
		{"too short", chain([]string{""}, []string{"c > 30"}), pattern.Tropical, match.TooShort, "", 0},
		{"in a gap", chain([]string{""}, []string{"c < 5"}, pattern.Transition{To: 1, Guard: "c > 50"}), pattern.SupInf, match.Mistimed, "", 0},
		{"never", chain([]string{""}, []string{"c > 5, c < 4"}), pattern.SupInf, match.Mistimed, "", 0},
		{"stopped", chain([]string{"x != 3"}, []string{""}), pattern.SupInf, match.Blocked, "x != 3", 20},
		{"not started", chain([]string{"x == 2"}, []string{""}), pattern.MaxPlus, match.Blocked, "x == 2", 0},
		{"missed", chain([]string{"x < 3"}, []string{""}), pattern.Boolean, match.Missed, "x < 3", 20},
	} {
		v, err := scoreAll(t.Context(), c.pattern, c.semiring, 1, 2, 3)
		if err != nil {
			t.Fatal(c.name, err)
		}
		var limit match.Limit
		if v.Limit != nil {
			limit = *v.Limit
		}
		if v.NoRun != c.want || limit.Text != c.blame || limit.At != c.at*second {
			t.Errorf("%s: reason %v with %+v; want %v, %q at %d s", c.name, v.NoRun, limit, c.want, c.blame, c.at)
		}
	}
}

func TestALoopThatOnlyGainsByRoundingIsFinite(t *testing.T) {
	p := chain([]string{"x > -0.1", "x > -0.2", "x > 0.3"}, []string{"", "", ""}, pattern.Transition{From: 2, To: 0})
	for _, s := range []pattern.Semiring{pattern.Tropical, pattern.MaxPlus} {
		if v, err := scoreAll(t.Context(), p, s, 0); err != nil || math.Abs(v.Score) > 1e-12 {
			t.Errorf("%v: %+v, %v; want about 0", s, v, err)
		}
	}
}

func TestALoopWithALeastDurationIsFinite(t *testing.T) {
	p := chain([]string{"x > 0"}, []string{""}, pattern.Transition{Guard: "c >= 1", Reset: "c"})
	if v, err := scoreAll(t.Context(), p, pattern.MaxPlus, 2); err != nil || v.Score != 20 || len(v.Run) != 10 {
		t.Errorf("%+v, %v; want ten stays that pay 2", v, err)
	}
}

// tightLoop must go round ten billion times in a row.
var tightLoop = chain([]string{"x > 0"}, []string{"c < 1 ns"}, pattern.Transition{Guard: "c < 1 ns", Reset: "c"})

func TestAPatternThatOutgrowsTheLimitIsRefused(t *testing.T) {
	_, err := scoreAll(t.Context(), tightLoop, pattern.SupInf, 1)
	if !errors.Is(err, match.ErrTooComplex) || !strings.Contains(err.Error(), `state "a"`) {
		t.Errorf("got %v", err)
	}
}

func TestScoringCanBeCancelledWithinARow(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := scoreAll(ctx, tightLoop, pattern.MaxPlus, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOfEquallyGoodRunsTheShortestIsShown(t *testing.T) {
	// The loop costs nothing, and going round it resets the timer to no purpose.
	p := chain([]string{"x > 0", ""}, []string{"", "c < 25"}, pattern.Transition{From: 1, To: 0, Reset: "c"})
	for _, s := range []pattern.Semiring{pattern.SupInf, pattern.Boolean, pattern.Tropical} {
		for stays, values := range map[int][]float64{2: {0.5, 0.5}, 4: {0.5, 0.5, 0.5, 0.5}} {
			if v, err := scoreAll(t.Context(), p, s, values...); err != nil || len(v.Run) != stays {
				t.Errorf("%v over %d rows: %+v, %v; want %d stays", s, len(values), v, err, stays)
			}
		}
	}
}
