package signal_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"zonescope/engine/signal"
	"zonescope/internal/store/storetest"
)

func drawSeries(t *rapid.T) (s signal.Series) {
	now := signal.Time(0)
	for i, step := range rapid.SliceOfN(rapid.IntRange(0, 3), 0, 12).Draw(t, "steps") {
		now += signal.Time(step)
		s.Stamps, s.Values, s.Residuals = append(s.Stamps, now), append(s.Values, float64(i)), append(s.Residuals, float64(-i))
	}
	return s
}

func TestChunksReadAsTheWholeSeriesDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx, series := context.Background(), []signal.Series{drawSeries(t), drawSeries(t)}
		log := storetest.Log(signal.NewLog(signal.Header{Channels: make([]signal.Channel, len(series))}, signal.Span{To: 40}, series), rapid.IntRange(1, 5).Draw(t, "size"))
		from := signal.Time(rapid.IntRange(0, 30).Draw(t, "from"))
		span := signal.Span{From: from, To: from + signal.Time(rapid.IntRange(1, 10).Draw(t, "length"))}

		s := series[0]
		column, _ := log.Column(ctx, 0)
		got, _ := column.Series(ctx, span)
		if diff := cmp.Diff(s.Slice(max(s.Index(span.From), 0), s.Index(span.To-1)+1), got, cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
		index, _ := column.Index(from)
		value, _ := column.At(from)
		if index != s.Index(from) || !cmp.Equal(value, s.At(from), cmpopts.EquateNaNs()) {
			t.Fatalf("at %d: sample %d with %v", from, index, value)
		}
		if index >= 0 {
			if stamp, value, _ := column.Sample(index); stamp != s.Stamps[index] || value != s.Values[index] {
				t.Fatalf("sample %d is %v at %d", index, value, stamp)
			}
		}

		rows, _ := log.Rows(ctx, []int{0, 1}, span)
		if rapid.Bool().Draw(t, "reused") {
			rows.Reset(signal.Span{From: signal.Time(rapid.IntRange(0, 30).Draw(t, "earlier from")), To: 40})
			for range rapid.IntRange(0, 12).Draw(t, "earlier rows") {
				rows.Next()
			}
			rows.Reset(span)
		}
		reached := span.From
		for row := rows.Next(); row != nil; row = rows.Next() {
			for k, s := range series {
				i := s.Index(row.From)
				if row.From != reached || i != s.Index(row.To-1) || row.Held[k] != (i < 0 || s.Stamps[i] != row.From) ||
					i < 0 && !math.IsNaN(row.Values[k]) || i >= 0 && (row.Values[k] != s.Values[i] || row.Residuals[k] != s.Residuals[i]) {
					t.Fatalf("channel %d in row %+v", k, row)
				}
			}
			reached = row.To
		}
		if reached != span.To {
			t.Fatalf("the rows end at %d", reached)
		}
	})
}

func TestRowsTellOfAChunkThatCannotBeRead(t *testing.T) {
	lost := errors.New("lost")
	column := storetest.Column(signal.Series{Stamps: []signal.Time{0, 1, 2, 3}, Values: make([]float64, 4)}, 2)
	column.Chunks[1].Read = func() (signal.Series, error) { return signal.Series{}, lost }
	log := signal.NewChunkedLog(signal.Header{}, signal.Span{To: 4}, func(context.Context, int) (signal.Column, error) { return column, nil })
	rows, _ := log.Rows(t.Context(), []int{0}, log.Span)
	for rows.Next() != nil {
		continue
	}
	if !errors.Is(rows.Err(), lost) {
		t.Errorf("got %v", rows.Err())
	}
}

func TestACopyOfALogMayHaveItsOwnSeries(t *testing.T) {
	constant := func(value float64) *signal.Log {
		return storetest.Log(signal.NewLog(signal.Header{Channels: make([]signal.Channel, 1)}, signal.Span{To: 1}, []signal.Series{{Stamps: []signal.Time{0}, Values: []float64{value}}}), 1)
	}
	changed := *constant(1)
	changed.Series = constant(2).Series
	column, _ := changed.Column(t.Context(), 0)
	if got, _ := column.At(0); got != 2 {
		t.Errorf("got %v, want 2", got)
	}
}
