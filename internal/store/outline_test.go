package store

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"zonescope/engine/signal"
)

func TestOutlinesTellWhatTheSamplesDo(t *testing.T) {
	type facts struct {
		Low, High float64
		Steps     int
		Stale     signal.Time
		Holes     []signal.Span
	}
	factsOf := func(column signal.Column, span signal.Span) (f facts) {
		var cadence Cadence
		for _, until := range []signal.Time{span.To / 3, span.To} {
			must(t, cadence.Extend(t.Context(), column, until))
		}
		f.Steps, f.Stale = cadence.Steps(), cadence.Stale()
		_, recorded := new(Masks).Apply(NewLog(signal.Header{Channels: make([]signal.Channel, 1)}, span, []signal.Column{column}), span.To, func(int) []signal.Span { return nil })
		masked, err := recorded.Column(t.Context(), 0)
		must(t, err)
		for hole, err := range MarkedHoles(t.Context(), masked, span) {
			must(t, err)
			f.Holes = append(f.Holes, hole)
		}
		for part, err := range masked.Outlines(t.Context(), signal.Always) {
			must(t, err)
			values := slices.DeleteFunc(slices.Clone(part.Values), math.IsNaN)
			f.Low, f.High = min(f.Low, slices.Min(values)), max(f.High, slices.Max(values))
		}
		return f
	}
	random, even := rand.New(rand.NewPCG(1, 2)), 0
	for range 12 {
		w, stamp := NewWriter(), signal.Time(0)
		for row := range 5*ChunkRows + 9 {
			value := random.NormFloat64()
			switch rare := random.IntN(10 * ChunkRows); {
			case rare == 0 || row == 2*ChunkRows:
				stamp += 500
			case rare == 1:
				value = math.NaN()
			case rare == 2:
				value = NoSample()
			}
			must(t, w.Add(stamp, value))
			stamp += 10
		}
		column, err := w.Column()
		must(t, err)
		plain := signal.Column{Chunks: slices.Clone(column.Chunks)}
		for i, chunk := range column.Chunks {
			plain.Chunks[i].Outline, even = signal.Outline{}, even+int(min(chunk.Outline.Step, 1))
		}
		span := signal.Span{From: signal.Time(random.IntN(1000)), To: stamp}
		if got, want := factsOf(column, span), factsOf(plain, span); !reflect.DeepEqual(got, want) || len(want.Holes) == 0 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
	if even < 20 {
		t.Errorf("only %d chunks were evenly spaced", even)
	}
}

func TestAChunkOfOneValueReadsBack(t *testing.T) {
	w, want := NewWriter(), signal.Series{Residuals: make([]float64, 3*ChunkRows)}
	for row := range 3 * ChunkRows {
		value := []float64{7, 0, math.NaN()}[row/ChunkRows]
		if row == 2*ChunkRows-1 {
			value = math.Copysign(0, -1)
		}
		want.Stamps, want.Values = append(want.Stamps, signal.Time(row)), append(want.Values, value)
		must(t, w.Add(signal.Time(row), value))
	}
	column, err := w.Column()
	must(t, err)
	wantSamples(t, column, want)
}
