package search

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

func restoreSizes(t *testing.T) {
	brief, buffered, rows, blocks := briefTrace, maxBuffered, blockRows, windowBlocks
	t.Cleanup(func() { briefTrace, maxBuffered, blockRows, windowBlocks = brief, buffered, rows, blocks })
}

func TestBestMarginIsThePlainMatchersBest(t *testing.T) {
	restoreSizes(t)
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
		briefTrace, maxBuffered = []int{1, 1 << 20}[c.Rand.IntN(2)], []int{1, 20, 1 << 20}[c.Rand.IntN(3)]
		blockRows, windowBlocks = 1+c.Rand.IntN(6), 1+c.Rand.IntN(8)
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
		for i, stay := range found.Stays {
			if weight := leastGrade(t, c, stay); stay.Weight != weight {
				return fmt.Errorf("stay %d of %+v weighs %v", i, found, weight)
			}
		}
		return nil
	})
}

func leastGrade(t *testing.T, c brute.Case, stay Stay) float64 {
	least := math.Inf(1)
	if err := c.Program.Grades(t.Context(), c.Log, stay.Span, func(piece *pattern.Piece) bool {
		least = min(least, piece.Costs[stay.Location])
		return true
	}); err != nil {
		t.Fatal(err)
	}
	return least
}

// A long query is cut into windows, of which each begins with the runs that the last one left open.
func TestWindowsAndIntervalsAgreeWithOnePassOnNoise(t *testing.T) {
	restoreSizes(t)
	log := signaltest.Cruise(16_000, 100, 1.5)
	blockRows = 50
	for _, line := range []string{
		"[v > v_ref then v <= v_ref] repeated for 0.3 s",
		"[v > v_ref + 1 then anything for at most 0.1 s] repeated 3 or more",
		"v > v_ref then anything for 1 s then v < v_ref for 30 ms",
		"v > v_ref then v > v_ref - 9 for 3 s to 3.001 s then v > v_ref",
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
		var sparse []zone.Range // some windows have none of these
		for from, part := log.Span.From, log.Span.Length()/7; from < log.Span.To; from += part {
			sparse = append(sparse, zone.During(signal.Span{From: from, To: from + part/5}))
		}
		for _, starts := range [][]zone.Range{{zone.During(log.Span)}, sparse} {
			want := pattern.SupInf.Zero()
			plainErr := machine.New(machine.NewPlan(&p.Automaton, zone.Always), machine.Config{
				Starts: starts, EndsOnly: true, Report: func(m *machine.Match) { want = max(want, m.Weight) },
			}).Read(t.Context(), p, log, log.Span)
			for _, size := range [][2]int{{1, 1}, {20, 3000}, {1000, 1 << 20}} {
				windowBlocks, maxBuffered = size[0], size[1]
				found, err := New(p, log, zone.Always).BestMargin(t.Context(), Query{Starts: starts, Ends: zone.Always}, AnyMargin)
				if err = errors.Join(err, plainErr); err != nil || found == nil || found.Weight != want || found.Limit == nil || found.Limit.Margin != want {
					t.Errorf("%s, with the sizes %d: found %+v, %v; want the margin %v and its limit", line, size, found, err, want)
				}
			}
		}
	}
}
