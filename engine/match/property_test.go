package match_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine/brute"
)

var (
	tiny   = brute.Size{Rows: 4, Locations: 4, Limit: 3}
	longer = brute.Size{Rows: 16, Locations: 5, Limit: 5}
)

// feedAll feeds m a whole log, and calls afterRow, unless nil, after each row.
func feedAll(m *match.Matcher, p *pattern.Program, log *signal.Log, afterRow func(*signal.Row) error) error {
	ctx := context.Background()
	rows, err := log.Rows(ctx, p.Channels(), log.Span)
	if err != nil {
		return err
	}
	for row := rows.Next(); row != nil && err == nil; row = rows.Next() {
		if err = m.Feed(ctx, row); err == nil && afterRow != nil {
			err = afterRow(row)
		}
	}
	return errors.Join(err, m.Flush(ctx))
}

func zonesOf(p *pattern.Program, log *signal.Log, s pattern.Semiring) (zones []match.Zone, err error) {
	err = feedAll(match.New(p, match.Options{Semiring: s}, func(z match.Zone) { zones = append(zones, z) }), p, log, nil)
	return zones, err
}

func scoreIn(zones []match.Zone, s pattern.Semiring, stretch signal.Span) float64 {
	score := s.Zero()
	for _, z := range zones {
		if z.Contains(stretch) {
			score = s.Plus(score, z.Score)
		}
	}
	return score
}

func TestZonesEqualTheDefinition(t *testing.T) {
	brute.ForAll(t, 150, tiny, func(c brute.Case) error {
		for _, s := range brute.Semirings {
			zones, err := zonesOf(c.Program, c.Log, s)
			if err != nil {
				return err
			}
			for from := range c.Steps() {
				for to, want := range c.Scores(s, from) {
					if got := scoreIn(zones, s, c.Span(from, to)); got != want {
						return fmt.Errorf("%v M(%d, %d) = %v, want %v", s, from, to, got, want)
					}
				}
			}
		}
		return nil
	})
}

func TestRowByRowEqualsAtOnce(t *testing.T) {
	brute.ForAll(t, 150, longer, func(c brute.Case) error {
		for _, s := range brute.Semirings {
			atOnce, err := zonesOf(c.Program, c.Log, s)
			if err != nil {
				return err
			}
			// After each row, all that it decides must be out.
			var zones []match.Zone
			m := match.New(c.Program, match.Options{Semiring: s}, func(z match.Zone) { zones = append(zones, z) })
			err = feedAll(m, c.Program, c.Log, func(row *signal.Row) error {
				err := m.Flush(t.Context())
				for to := int(row.From/c.Step) + 1; to <= int(row.To/c.Step); to++ {
					for from := range to {
						if got, want := scoreIn(zones, s, c.Span(from, to)), scoreIn(atOnce, s, c.Span(from, to)); got != want {
							return fmt.Errorf("%v M(%d, %d) = %v row by row, and %v at once", s, from, to, got, want)
						}
					}
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func TestZonesOfManyBatchesEqualTheScores(t *testing.T) {
	brute.ForAll(t, 12, brute.Size{Rows: 4000, Locations: 3, Limit: 3}, func(c brute.Case) error {
		if match.Durations(c.Program).Hi == signal.MaxTime {
			return nil // only a deadline lets the matcher share a batch out
		}
		s := brute.Semirings[c.Rand.IntN(4)]
		zones, err := zonesOf(c.Program, c.Log, s)
		for from := 0; from+6 < c.Steps() && err == nil; from += 1 + c.Rand.IntN(8) {
			stretch := c.Span(from, from+1+c.Rand.IntN(6))
			err = checkScore(c, s, stretch, scoreIn(zones, s, stretch))
		}
		return err
	})
}

func TestScoreEqualsTheZonesAndItsRunIsLegal(t *testing.T) {
	brute.ForAll(t, 300, longer, func(c brute.Case) error {
		for _, s := range brute.Semirings {
			zones, err := zonesOf(c.Program, c.Log, s)
			for range 20 {
				from := c.Rand.IntN(c.Steps())
				stretch := c.Span(from, from+1+c.Rand.IntN(min(c.Steps()-from, 2<<c.Rand.IntN(5))))
				if err = cmp.Or(err, checkScore(c, s, stretch, scoreIn(zones, s, stretch))); err != nil {
					return fmt.Errorf("%v on %v: %w", s, stretch, err)
				}
			}
		}
		return nil
	})
}

func checkScore(c brute.Case, s pattern.Semiring, stretch signal.Span, want float64) error {
	v, err := match.Score(context.Background(), c.Program, c.Log, stretch, match.Options{Semiring: s})
	switch {
	case err != nil:
		return err
	case v.Score != want:
		return fmt.Errorf("score %v, want %v", v.Score, want)
	case (want == s.Zero()) != (len(v.Run) == 0) || (len(v.Run) == 0) != (v.NoRun != match.HasRun):
		return fmt.Errorf("score %v has run %v and reason %v", want, v.Run, v.NoRun)
	case len(v.Run) == 0:
		return nil
	case !match.Durations(c.Program).Contains(stretch.Length()):
		return fmt.Errorf("a run lies outside the durations %v", match.Durations(c.Program))
	case s == pattern.SupInf && !math.IsInf(want, 0) && (v.Limit == nil || v.Limit.Margin != want):
		return fmt.Errorf("score %v has the limit %+v", want, v.Limit)
	}
	weight, err := weigh(c, v)
	if endless := s.Totals() && math.IsInf(want, 0); err == nil && (endless != (len(v.Loop) > 0) || !endless && weight != want) {
		return fmt.Errorf("run %v with loop %v weighs %v, want %v", v.Run, v.Loop, weight, want)
	}
	if err == nil && !isCycle(c, v.Loop) {
		return fmt.Errorf("the loop %v is no cycle", v.Loop)
	}
	return err
}

func isCycle(c brute.Case, edges []int) bool {
	for i, edge := range edges {
		if c.Edges[edge].To != c.Edges[edges[(i+1)%len(edges)]].From {
			return false
		}
	}
	return true
}

// weigh follows a verdict's run through the problem as it was generated.
func weigh(c brute.Case, v *match.Verdict) (float64, error) {
	edges, times, fits := []int{}, []signal.Time{v.Stretch.From}, true
	for i, stay := range v.Run {
		fits = fits && stay.From == times[i] && stay.Location == c.Edges[stay.Edge].From && stay.Weight == c.Pay(v.Semiring, stay.Location, stay.Span)
		edges, times = append(edges, stay.Edge), append(times, stay.To)
	}
	weight, legal := c.Weigh(v.Semiring, edges, times)
	if !legal || !fits || times[len(edges)] != v.Stretch.To {
		return 0, fmt.Errorf("illegal run %+v", v.Run)
	}
	return weight, nil
}
