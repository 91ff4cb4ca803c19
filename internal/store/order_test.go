package store

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
)

func TestSortReverseAndShiftAgreeWithSlices(t *testing.T) {
	defer SetBudget(SetBudget(1 << 20))
	type sample struct {
		stamp           signal.Time
		value, residual float64
	}
	samplesOf := func(c signal.Column) (all []sample) {
		for _, chunk := range c.Chunks {
			s, err := chunk.Read()
			if err != nil || chunk.Offset != len(all) || chunk.First != s.Stamps[0] || chunk.Last != s.Stamps[chunk.Len-1] {
				t.Fatalf("the chunk at %d is %+v: %v", len(all), chunk, err)
			}
			for i, stamp := range s.Stamps {
				all = append(all, sample{stamp, s.Values[i], s.Residual(i)})
			}
		}
		return all
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 1, ChunkRows + 1, 2*sortedInMemory*ChunkRows + 77} {
		w, want := NewWriter(), make([]sample, size)
		for i := range want {
			want[i] = sample{signal.Time(random.IntN(size/3 + 1)), float64(i), float64(i % 20_000 / 19_999)}
			w.SetResidual(want[i].residual)
			if err := w.Add(want[i].stamp, want[i].value); err != nil {
				t.Fatal(err)
			}
		}
		column, err := w.Column()
		if err != nil {
			t.Fatal(err)
		}
		slices.Reverse(want)
		for i := range want {
			want[i].stamp -= 5
		}
		column = Shift(Reverse(column), -5)
		if !slices.Equal(samplesOf(column), want) {
			t.Errorf("%d samples are not reversed and shifted", size)
		}
		slices.SortStableFunc(want, func(a, b sample) int { return cmp.Compare(a.stamp, b.stamp) })
		if sorted, err := Sort(t.Context(), column); err != nil || !slices.Equal(samplesOf(sorted), want) {
			t.Errorf("%d samples are not sorted: %v", size, err)
		}
	}
}

func TestASpoolGivesBackAnyRange(t *testing.T) {
	defer SetBudget(SetBudget(100 << 10))
	random := rand.New(rand.NewPCG(3, 4))
	var spool Spool
	var want []byte
	for len(want) < 3<<20 {
		more := make([]byte, random.IntN(1<<random.IntN(18)+1))
		for i := range more {
			more[i] = byte(random.Uint32())
		}
		if _, err := spool.Write(more); err != nil {
			t.Fatal(err)
		}
		want = append(want, more...)
		got, from := make([]byte, random.IntN(200_000)), random.IntN(len(want)+1)
		n, err := spool.ReadAt(got, int64(from))
		if short := from+len(got) > len(want); short != errors.Is(err, io.EOF) || !bytes.Equal(got[:n], want[from:min(from+len(got), len(want))]) {
			t.Fatalf("%d bytes at %d of %d: got %d, %v", len(got), from, len(want), n, err)
		}
	}
}
