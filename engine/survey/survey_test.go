package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

// cuts is random times in order, within rows too, of which the last is the log's end.
func cuts(c brute.Case) []signal.Time {
	times := []signal.Time{c.Log.Span.To}
	for range c.Rand.IntN(c.Steps()) {
		times = append(times, c.Span(0, 1+c.Rand.IntN(c.Steps())).To)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// useBatches makes batches, blocks and pages as small as the random logs, until the test ends.
func useBatches(t *testing.T, rows int) {
	batch, block, page := batchSize, blockPieces, pageRegions
	t.Cleanup(func() { batchSize, blockPieces, pageRegions = batch, block, page })
	batchSize, blockPieces, pageRegions = rows, rows, rows+2
}

// without is a log whose chunks cannot be read if they no longer hold at a time.
func without(log *signal.Log, before signal.Time) *signal.Log {
	return signal.NewChunkedLog(log.Header, log.Span, func(ctx context.Context, channel int) (signal.Column, error) {
		column, err := log.Column(ctx, channel)
		column.Chunks = slices.Clone(column.Chunks)
		for i := range max(column.ChunkAt(before), 0) {
			column.Chunks[i].Read = func() (signal.Series, error) { return signal.Series{}, errors.New("a dropped chunk was read") }
		}
		return column, err
	})
}

// give hands a survey the rows of a log up to a time: one by one, or as a log that has
// only what the survey says it needs.
func give(ctx context.Context, s *Survey, log *signal.Log, until signal.Time, stream bool) error {
	if !stream {
		return s.Advance(ctx, without(log, s.Needed()), until)
	}
	rows, err := log.Rows(ctx, s.source.Channels(), signal.Span{From: s.Reached(), To: until})
	for err == nil {
		row := rows.Next()
		if row == nil {
			break
		}
		err = s.Feed(ctx, row)
	}
	return errors.Join(err, rows.Err())
}

// rowsNeeded counts the rows that a survey has taken and may read again.
func rowsNeeded(t *testing.T, s *Survey) int {
	rows, err := s.rowsIn(signal.Span{From: s.Needed(), To: s.Reached()})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func randomThreshold(c brute.Case) *float64 {
	return []*float64{nil, nil, new(0.0), new(float64(c.Rand.IntN(7) - 3))}[c.Rand.IntN(4)]
}

func TestAnyCutsGiveTheDefinedEvents(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 600, brute.Size{Rows: 30, Locations: 5, Limit: 4}, func(c brute.Case) error {
		ctx, threshold, stream := t.Context(), randomThreshold(c), c.Rand.IntN(2) == 0
		batchSize, c.Program.Shortest = 1+c.Rand.IntN(40), c.Rand.IntN(3) == 0
		s, err := New(c.Program, c.Log.Header, Options{Threshold: threshold, Closest: true, Stream: c.Rand.IntN(2) == 0})
		if err != nil {
			return err
		}
		var events []Event
		for _, until := range cuts(c) {
			err := give(ctx, s, c.Log, until, stream)
			if c.Rand.IntN(3) > 0 {
				decided, decidedErr := s.Decided(ctx)
				events, err = append(events, decided...), errors.Join(err, decidedErr)
			}
			if c.Rand.IntN(3) == 0 {
				err = errors.Join(err, checkSoFar(ctx, c, s, events, threshold))
			}
			if err != nil {
				return err
			}
		}
		rest, err := s.Finish(ctx)
		events = append(events, rest...)
		want, wantErr := definedEvents(c, threshold, c.Log.Span)
		if err = errors.Join(err, wantErr); err != nil {
			return err
		}
		if !slices.Equal(summarize(events), want) {
			return fmt.Errorf("shortest %v at grade %v: events %v, want %v", c.Program.Shortest, leastGrade(threshold), summarize(events), want)
		}
		got, err := s.Closest()
		closest, closestErr := Closest(ctx, c.Program, c.Log)
		if len(events) == 0 && ((got == nil) != (closest == nil) || got != nil && got.Score != closest.Score) {
			return fmt.Errorf("closest %+v, want %+v", got, closest)
		}
		return errors.Join(err, closestErr)
	})
}

// checkSoFar holds a survey against a log that ends where it has got to.
func checkSoFar(ctx context.Context, c brute.Case, s *Survey, decided []Event, threshold *float64) error {
	underWay, err := s.UnderWay(ctx)
	want, wantErr := definedEvents(c, threshold, signal.Span{From: c.Log.Span.From, To: s.Reached()})
	if err = errors.Join(err, wantErr); err != nil {
		return err
	}
	if got := summarize(slices.Concat(decided, underWay)); !slices.Equal(got, want) {
		return fmt.Errorf("shortest %v until %v: events %v, want %v", c.Program.Shortest, s.Reached(), got, want)
	}
	alive, err := s.Alive(ctx)
	all, allErr := Events(ctx, c.Program, c.Log, EventOptions{Threshold: threshold})
	for _, event := range all {
		for _, stay := range event.Best.Run {
			if stay.From < s.Reached() && s.Reached() < stay.To && !alive[stay.Location] {
				return fmt.Errorf("alive at %v: %v, but a match has the stay %+v", s.Reached(), alive, stay)
			}
		}
	}
	for location := range alive {
		if threshold == nil && alive[location] && c.Pay(pattern.Boolean, location, signal.Span{From: s.Reached() - 1, To: s.Reached()}) < 0 {
			return fmt.Errorf("alive at %v: %v, but the condition of %d is false", s.Reached(), alive, location)
		}
	}
	return errors.Join(err, allErr)
}

// A row later, an event must have been given if no run from before its end is under way.
func TestEventsAreDecidedAsSoonAsTheyCanBe(t *testing.T) {
	brute.ForAll(t, 200, brute.Size{Rows: 30, Locations: 4, Limit: 3}, func(c brute.Case) error {
		ctx := t.Context()
		s, err := New(c.Program, c.Log.Header, Options{})
		for step := 1; err == nil && step <= c.Steps(); step++ {
			now := c.Span(0, step).To
			err = s.Advance(ctx, c.Log, now)
			_, decidedErr := s.Decided(ctx)
			waiting, waitingErr := s.UnderWay(ctx)
			alive, aliveErr := Alive(ctx, c.Program, c.Log, now)
			if err = errors.Join(err, decidedErr, waitingErr, aliveErr); len(waiting) == 0 {
				continue
			}
			if first := waiting[0]; first.To < now && (!slices.Contains(alive, true) || first.To+s.longest < now) {
				return fmt.Errorf("at %v, %v is still held", now, first.Span)
			}
		}
		return err
	})
}

func TestPhasesAreWhereSomeMatchStays(t *testing.T) {
	brute.ForAll(t, 300, brute.Size{Rows: 12, Locations: 4, Limit: 4}, func(c brute.Case) error {
		c.Program.Shortest = c.Rand.IntN(2) == 0
		events, err := Events(t.Context(), c.Program, c.Log, EventOptions{})
		for _, event := range events {
			phases, err := Phases(t.Context(), c.Program, c.Log, event)
			if err != nil {
				return err
			}
			var covered []zone.Range
			for location, spans := range phases {
				for _, span := range spans {
					covered = append(covered, zone.During(span))
					if math.IsInf(c.Pay(pattern.Boolean, location, span), -1) {
						return fmt.Errorf("the condition of location %d does not hold over %v", location, span)
					}
				}
			}
			covered = zone.Union(covered)
			if covered[0].From() != event.From || covered[len(covered)-1].To() != event.To {
				return fmt.Errorf("the phases %v do not cover %v", phases, event.Span)
			}
			for _, stay := range event.Best.Run {
				if !slices.ContainsFunc(phases[stay.Location], func(s signal.Span) bool { return s.From <= stay.From && stay.To <= s.To }) {
					return fmt.Errorf("%+v is not within the phases %v", stay, phases)
				}
			}
		}
		return err
	})
}

func TestPhasesDoNotDependOnTheBatches(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 200, brute.Size{Rows: 60, Locations: 4, Limit: 2, Windows: true}, func(c brute.Case) error {
		batchSize = 1000
		events, err := Events(t.Context(), c.Program, c.Log, EventOptions{})
		batchSize = 2
		s, newErr := New(c.Program, c.Log.Header, Options{Stream: true})
		streamed, runErr := s.run(t.Context(), c.Log, c.Log.Span, nil)
		if err = errors.Join(err, newErr, runErr); err != nil {
			return err
		}
		for i, event := range events {
			batchSize = 1000
			want, wantErr := Phases(t.Context(), c.Program, c.Log, event)
			batchSize = 1 + c.Rand.IntN(5)
			got, gotErr := Phases(t.Context(), c.Program, c.Log, streamed[i])
			if err := errors.Join(wantErr, gotErr); err != nil || !cmp.Equal(got, want) {
				return errors.Join(err, fmt.Errorf("the phases of %v are %v, want %v", event.Span, got, want))
			}
		}
		return err
	})
}

func compile(t *testing.T, log *signal.Log, p *pattern.Pattern) *pattern.Program {
	t.Helper()
	program, err := pattern.Compile(p, log.Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestAStreamWithTermsAndMeasuresEqualsTheWholeLog(t *testing.T) {
	log := signaltest.Cruise(30_000, 10, 1)
	p := compile(t, log, &pattern.Pattern{
		Measure:     "peak = max(v), high = duration(in(high))",
		States:      []pattern.State{{Name: "low", Initial: true, Label: "mean(v, 3 s) < 50"}, {Name: "high", Label: "mean(v, 3 s) >= 50"}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c < 5"}, {From: 1, To: 2, Guard: "c < 12"}},
	})
	want, err := Events(t.Context(), p, log, EventOptions{})
	if err != nil || len(want) < 3 || !(want[0].Measures[0] > 50 && want[0].Measures[1] > 0) {
		t.Fatal(want, err)
	}
	useBatches(t, 500)
	for _, o := range []Options{{}, {Stream: true}, {Final: true}, {Final: true, Stream: true}} {
		s, err := New(p, log.Header, o)
		var got []Event
		held, stream := 0, o.Stream
		for until := signal.Time(0); err == nil && until < log.Span.To; held = max(held, rowsNeeded(t, s)) {
			until += 7_700_000_000
			err = give(t.Context(), s, log, until, stream && !o.Final)
			decided, decidedErr := s.Decided(t.Context())
			got, err = append(got, decided...), errors.Join(err, decidedErr)
		}
		rest, finishErr := s.Finish(t.Context())
		got, err = append(got, rest...), errors.Join(err, finishErr)
		if err != nil || len(got) != len(want) {
			t.Fatalf("stream %v: %d events, want %d: %v", stream, len(got), len(want), err)
		}
		if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(Event{}), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("stream %v: %s", stream, diff)
		}
		if stream && held > 2*batchSize {
			t.Errorf("a stream held %d rows", held)
		}
	}
}

func TestAStreamDropsTheRowsOfAnEventThatNeverEnds(t *testing.T) {
	log := signaltest.Cruise(20_000, 10, 1)
	p := compile(t, log, &pattern.Pattern{
		States:      []pattern.State{{Name: "moving", Initial: true, Label: "v > -50"}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "1 < c < 5"}},
	})
	want, err := Events(t.Context(), p, log, EventOptions{})
	useBatches(t, 500)
	s, newErr := New(p, log.Header, Options{})
	err = errors.Join(err, newErr, give(t.Context(), s, log, log.Span.To, true))
	held := rowsNeeded(t, s)
	got, finishErr := s.Finish(t.Context())
	if err = errors.Join(err, finishErr); err != nil || len(got) != 1 || !slices.Equal(summarize(got), summarize(want)) || held > 2*batchSize {
		t.Errorf("events %v, want %v, holding %d rows: %v", summarize(got), summarize(want), held, err)
	}
}
