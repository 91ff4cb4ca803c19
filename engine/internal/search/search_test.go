package search

import (
	"errors"
	"fmt"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

func TestBestMarginIsThePlainMatchersBest(t *testing.T) {
	brute.ForAll(t, 600, brute.Size{Rows: 30, Locations: 4, Limit: 6}, func(c brute.Case) error {
		from, least := c.Rand.IntN(c.Steps()/2), 1+c.Rand.IntN(8)
		cell := zone.Region{
			Start:    zone.During(c.Span(from, from+1+c.Rand.IntN(40))),
			End:      zone.After(c.Log.Span),
			Duration: zone.After(c.Span(least, least+1+c.Rand.IntN(3))),
		}
		if c.Rand.IntN(2) == 0 {
			cell.Duration = zone.Always // as for an event
		}
		want := pattern.SupInf.Zero()
		plainErr := machine.New(machine.NewPlan(&c.Program.Automaton, zone.Always), machine.Config{
			Report: func(m *machine.Match) {
				if _, ok := m.Meet(cell); ok {
					want = max(want, m.Weight)
				}
			},
		}).Read(t.Context(), c.Program, c.Log, c.Log.Span)

		s := New(c.Program, c.Log, cell.Duration)
		s.pace >>= c.Rand.IntN(10) // often so impatient that small problems are bisected too
		found, err := s.BestMargin(t.Context(), Query{Starts: []zone.Range{cell.Start}, Ends: cell.End}, AnyMargin)
		if err = errors.Join(err, plainErr); err != nil || found == nil && want == pattern.SupInf.Zero() {
			return err
		}
		if found == nil || Margin(found.Weight) != want {
			return fmt.Errorf("found %+v in %+v, want %v", found, cell, want)
		}
		if _, inside := zone.Stretch(found.Stretch()).Meet(cell); !inside {
			return fmt.Errorf("%+v lies outside %+v", found, cell)
		}
		return nil
	})
}

func TestBisectionAndOnePassAgreeOnADenseLog(t *testing.T) {
	log := signaltest.Cruise(10*worthNarrowing, 100, 1.5)
	p, err := pattern.Compile(&pattern.Pattern{
		States:      []pattern.State{{Name: "low", Label: "v < v_ref", Initial: true}, {Name: "high", Label: "v > v_ref - 3"}, {Name: "end", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Reset: "c"}, {From: 1, To: 2, Guard: "0.3 < c < 1, d < 60"}},
	}, log.Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var grades []float64
	for _, pace := range []int{0, 1 << 30} {
		s := New(p, log, zone.Always)
		s.pace = pace
		found, err := s.BestMargin(t.Context(), Query{Starts: []zone.Range{zone.During(log.Span)}, Ends: zone.Always}, AnyMargin)
		if err != nil || found == nil || found.Limit == nil || found.Limit.Margin != found.Weight {
			t.Fatalf("found %+v, %v; want a run that its limit explains", found, err)
		}
		grades = append(grades, found.Weight)
	}
	if grades[0] != grades[1] {
		t.Errorf("bisection finds %v, and one pass %v", grades[0], grades[1])
	}
}
