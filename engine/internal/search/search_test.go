package search

import (
	"errors"
	"fmt"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

func TestBestMarginIsThePlainMatchersBest(t *testing.T) {
	brief := briefTrace
	t.Cleanup(func() { briefTrace = brief })
	brute.ForAll(t, 1500, brute.Size{Rows: 30, Locations: 4, Limit: 6}, func(c brute.Case) error {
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
		briefTrace = []int{2, 1 << 20}[c.Rand.IntN(2)]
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
		edges, times := []int{}, []signal.Time{found.Stays[0].From}
		for _, stay := range found.Stays {
			edges, times = append(edges, stay.Edge), append(times, stay.To)
		}
		if weight, legal := c.Weigh(pattern.SupInf, edges, times); !legal || weight != want {
			return fmt.Errorf("the run %+v weighs %v, and legal is %v; want %v", found, weight, legal, want)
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

// A long query is cut into windows, of which each begins where no run was under way.
func TestWindowsAndIntervalsAgreeWithOnePassOnNoise(t *testing.T) {
	log := signaltest.Cruise(4*worthNarrowing, 100, 1.5)
	for _, line := range []string{
		"[v > v_ref then v <= v_ref] repeated for 0.3 s",
		"[v > v_ref + 1 then anything for at most 0.1 s] repeated 3 or more",
		"v > v_ref then anything for 1 s then v < v_ref for 30 ms",
		"[v > v_ref then anything then v < v_ref for 20 ms] for 0.5 s",
		"[v > v_ref | v < v_ref - 2 then v < v_ref] repeated 4 for at most 0.2 s",
	} {
		parsed, err := pattern.ParseLine(line, "")
		if err != nil {
			t.Fatal(err)
		}
		p, err := pattern.Compile(parsed.Pattern, log.Header, pattern.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := pattern.SupInf.Zero()
		plainErr := machine.New(machine.NewPlan(&p.Automaton, zone.Always), machine.Config{
			EndsOnly: true, Report: func(m *machine.Match) { want = max(want, m.Weight) },
		}).Read(t.Context(), p, log, log.Span)
		s := New(p, log, zone.Always)
		s.pace = 0
		found, err := s.BestMargin(t.Context(), Query{Starts: []zone.Range{zone.During(log.Span)}, Ends: zone.Always}, AnyMargin)
		if err = errors.Join(err, plainErr); err != nil || found == nil || found.Weight != want || found.Limit == nil {
			t.Errorf("%s: found %+v, %v; want the margin %v and its limit", line, found, err, want)
		}
	}
}
