package machine

import (
	"errors"
	"fmt"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

// readBackward is the matches of a reversed automaton on the rows before a time.
func readBackward(t *testing.T, c brute.Case, open bool, until signal.Time) (matches []Match, err error) {
	r, err := Reverse(&c.Program.Automaton, open)
	if err != nil {
		return nil, err
	}
	var pieces []pattern.Piece
	err = c.Program.Pieces(t.Context(), c.Log, signal.Span{From: c.Log.Span.From, To: until}, pattern.SupInf, func(p *pattern.Piece) bool {
		mirrored := pattern.Piece{Span: negated(p.Span)}
		for _, location := range r.Locations {
			mirrored.Costs = append(mirrored.Costs, p.Costs[location])
		}
		pieces = append(pieces, mirrored)
		return true
	})
	config := Config{EndsOnly: true, Report: func(m *Match) {
		matches = append(matches, Match{Region: zone.Region{Start: m.End.Negated()}, Weight: m.Weight})
	}}
	if open {
		config.Starts = []zone.Range{zone.At(-until)}
	}
	m := New(r.Plan, config)
	for i := len(pieces) - 1; i >= 0; i-- {
		err = errors.Join(err, m.Feed(t.Context(), &pieces[i]))
	}
	err = errors.Join(err, m.Flush(t.Context()))
	return matches, err
}

func bestFrom(matches []Match, start signal.Time) float64 {
	best := pattern.SupInf.Zero()
	for _, m := range matches {
		if !m.Start.Meet(zone.At(start)).Empty() {
			best = max(best, m.Weight)
		}
	}
	return best
}

func TestAReversedAutomatonGivesTheBestMatchFromEachStart(t *testing.T) {
	brute.ForAll(t, 600, brute.Size{Rows: 14, Locations: 4, Limit: 6}, func(c brute.Case) error {
		var plain []Match
		forward := New(NewPlan(&c.Program.Automaton, zone.Always), Config{Report: func(m *Match) { plain = append(plain, *m) }})
		plainErr := forward.Read(t.Context(), c.Program, c.Log, c.Log.Span)
		cut := c.Span(0, 1+c.Rand.IntN(c.Steps())).To
		whole, wholeErr := readBackward(t, c, false, c.Log.Span.To)
		closed, closedErr := readBackward(t, c, false, cut)
		open, openErr := readBackward(t, c, true, cut)
		for start := c.Log.Span.From; start < c.Log.Span.To; start += c.Step / 2 {
			want := bestFrom(plain, start)
			if got := bestFrom(whole, start); got != want {
				return fmt.Errorf("from %d the best is %v, want %v", start, got, want)
			}
			if least, most := bestFrom(closed, start), bestFrom(open, start); start < cut && (want < least || want > max(least, most)) {
				return fmt.Errorf("by %d, the runs from %d have %v if closed and %v if open, but their best will be %v", cut, start, least, most, want)
			}
		}
		return errors.Join(plainErr, wholeErr, closedErr, openErr)
	})
}
