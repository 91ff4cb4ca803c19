package machine_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

func TestAStaircaseGivesTheTotalsOfTheMachine(t *testing.T) {
	withResets := 0
	brute.ForAll(t, 4000, brute.Size{Rows: 14, Locations: 4, Limit: 5}, func(c brute.Case) error {
		// Few random patterns fit as they are, so the first clock loses its lower bounds, and the others their resets.
		a := c.Program.Automaton
		a.Edges = nil
		for _, e := range c.Program.Edges {
			kept := pattern.Edge{From: e.From, To: e.To}
			for _, bound := range e.Guard {
				if bound.Upper || bound.Clock > 0 {
					kept.Guard = append(kept.Guard, bound)
				}
			}
			if len(e.Reset) > 0 && len(a.Clocks) > 0 {
				kept.Reset = []int{0}
				withResets++
			}
			a.Edges = append(a.Edges, kept)
		}
		plan := machine.NewPlan(&a, zone.Always)
		if !plan.FitsStaircase() {
			return errors.New("the plan does not fit")
		}
		semiring := []pattern.Semiring{pattern.MaxPlus, pattern.Tropical}[c.Rand.IntN(2)]
		span := c.Span(c.Rand.IntN(c.Steps()), c.Steps())
		var got, want []machine.Match
		err := machine.New(plan, machine.Config{
			Semiring: semiring, Starts: []zone.Range{zone.At(span.From)},
			Report: func(m *machine.Match) { want = append(want, *m) },
		}).Read(t.Context(), c.Program, c.Log, span)
		stairs := machine.NewStaircase(plan, span.From, machine.Config{Semiring: semiring, Report: func(m *machine.Match) { got = append(got, *m) }})
		err = errors.Join(err, c.Program.Pieces(t.Context(), c.Log, span, semiring, func(piece *pattern.Piece) bool {
			return stairs.Feed(t.Context(), piece) == nil
		}))

		bestIn := func(matches []machine.Match, ends zone.Range) float64 {
			best := semiring.Zero()
			for _, m := range matches {
				if !m.End.Meet(ends).Empty() {
					best = semiring.Plus(best, m.Weight)
				}
			}
			return best
		}
		for step := range c.Steps() {
			between := c.Span(step, step+1)
			for _, ends := range []zone.Range{zone.At(between.To), zone.Inside(between), zone.At(between.From + signal.Time(1))} {
				if a, b := bestIn(got, ends), bestIn(want, ends); a != b && !(math.Abs(a-b) < 1e-9) {
					return fmt.Errorf("%v from %v to %v..%v: %v, want %v", semiring, span.From, ends.From(), ends.To(), a, b)
				}
			}
		}
		return err
	})
	if withResets == 0 {
		t.Error("no pattern had a reset")
	}
}
