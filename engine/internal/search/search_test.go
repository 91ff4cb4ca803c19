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
	brief, buffered := briefTrace, maxBuffered
	t.Cleanup(func() { briefTrace, maxBuffered = brief, buffered })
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
		s.pace >>= c.Rand.IntN(10) // often so impatient that the starts of small problems are halved too
		briefTrace, maxBuffered = []int{1, 1 << 20}[c.Rand.IntN(2)], []int{1, 1 << 20}[c.Rand.IntN(2)]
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

// A long query is cut into windows, of which each begins with the runs that the last one left open.
func TestWindowsAndIntervalsAgreeWithOnePassOnNoise(t *testing.T) {
	log, buffered := signaltest.Cruise(4*worthNarrowing, 100, 1.5), maxBuffered
	t.Cleanup(func() { maxBuffered = buffered })
	for _, line := range []string{
		"[v > v_ref then v <= v_ref] repeated for 0.3 s",
		"[v > v_ref + 1 then anything for at most 0.1 s] repeated 3 or more",
		"v > v_ref then anything for 1 s then v < v_ref for 30 ms",
		"v < v_ref then v > v_ref - 3 for 0.3 s to 1 s",
		"v > v_ref + 3 then anything then v < v_ref - 3",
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
		for _, maxBuffered = range []int{1, 2 * worthNarrowing, buffered} {
			found, err := New(p, log, zone.Always).BestMargin(t.Context(), Query{Starts: []zone.Range{zone.During(log.Span)}, Ends: zone.Always}, AnyMargin)
			if err = errors.Join(err, plainErr); err != nil || found == nil || found.Weight != want || found.Limit == nil || found.Limit.Margin != want {
				t.Errorf("%s, with a buffer of %d: found %+v, %v; want the margin %v and its limit", line, maxBuffered, found, err, want)
			}
		}
	}
}
