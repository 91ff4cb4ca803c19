package store

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
)

// A writer also takes rows whose stamps go back. Its column then has the order of the
// rows, and has to pass through Reverse or Sort before it is read by time.

// Reverse is the samples of c from the last to the first. It copies a chunk only when that is read.
func Reverse(c signal.Column) signal.Column {
	reversed := signal.Column{Words: c.Words}
	for _, chunk := range slices.Backward(c.Chunks) {
		read := func() (signal.Series, error) {
			s, err := chunk.Read()
			return signal.Series{Stamps: backward(s.Stamps), Values: backward(s.Values), Residuals: backward(s.Residuals)}, err
		}
		reversed.Chunks = append(reversed.Chunks, signal.Chunk{First: chunk.Last, Last: chunk.First, Offset: reversed.Len(), Len: chunk.Len, Read: read})
	}
	return reversed
}

func backward[T number](numbers []T) []T {
	numbers = slices.Clone(numbers)
	slices.Reverse(numbers)
	return numbers
}

// Shift is c with by added to every stamp. It copies a chunk only when that is read.
func Shift(c signal.Column, by signal.Time) signal.Column {
	if by == 0 {
		return c
	}
	shifted := signal.Column{Words: c.Words, Chunks: make([]signal.Chunk, len(c.Chunks))}
	for k, chunk := range c.Chunks {
		read := func() (signal.Series, error) {
			s, err := chunk.Read()
			s.Stamps = slices.Clone(s.Stamps)
			for i := range s.Stamps {
				s.Stamps[i] += by
			}
			return s, err
		}
		shifted.Chunks[k] = signal.Chunk{First: chunk.First + by, Last: chunk.Last + by, Offset: chunk.Offset, Len: chunk.Len, Read: read, Outline: chunk.Outline}
	}
	return shifted
}

// sortedInMemory is the number of chunks that are sorted at once. They take 5 MB.
const sortedInMemory = 16

// Sort puts the samples of c in the order of their stamps, and keeps the order of those
// with the same stamp. It is a merge sort whose runs lie in the store.
func Sort(ctx context.Context, c signal.Column) (signal.Column, error) {
	w := NewWriter()
	w.Words = c.Words
	fill := mergeHalves
	if len(c.Chunks) <= sortedInMemory {
		fill = sortRun
	}
	if err := fill(ctx, w, c.Chunks); err != nil {
		return signal.Column{}, err
	}
	return w.Column()
}

func sortRun(ctx context.Context, w *Writer, chunks []signal.Chunk) error {
	type place struct {
		stamp     signal.Time
		part, row int32
	}
	parts, places := make([]signal.Series, len(chunks)), make([]place, 0, len(chunks)*ChunkRows)
	for k, chunk := range chunks {
		part, err := chunk.Read()
		if err != nil {
			return err
		}
		parts[k] = part
		for row, stamp := range part.Stamps {
			places = append(places, place{stamp, int32(k), int32(row)})
		}
	}
	slices.SortFunc(places, func(a, b place) int {
		if a.stamp != b.stamp {
			return cmp.Compare(a.stamp, b.stamp)
		}
		return cmp.Or(cmp.Compare(a.part, b.part), cmp.Compare(a.row, b.row))
	})
	for _, p := range places {
		if err := w.copy(&parts[p.part], int(p.row)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (w *Writer) copy(from *signal.Series, row int) error {
	w.SetResidual(from.Residual(row))
	return w.Add(from.Stamps[row], from.Values[row])
}

// run is a place in sorted chunks.
type run struct {
	part  signal.Series
	row   int
	later []signal.Chunk
}

func (r *run) ended() bool { return r.row == len(r.part.Stamps) }

// refill moves on to the next chunk if this one is used up.
func (r *run) refill(ctx context.Context) (err error) {
	if !r.ended() || len(r.later) == 0 {
		return nil
	}
	r.part, err = r.later[0].Read()
	r.row, r.later = 0, r.later[1:]
	return cmp.Or(err, ctx.Err())
}

func mergeHalves(ctx context.Context, w *Writer, chunks []signal.Chunk) error {
	var runs [2]run
	for i, half := range [...][]signal.Chunk{chunks[:len(chunks)/2], chunks[len(chunks)/2:]} {
		sorted, err := Sort(ctx, signal.Column{Chunks: half})
		if err != nil {
			return err
		}
		runs[i].later = sorted.Chunks
		if err := runs[i].refill(ctx); err != nil {
			return err
		}
	}
	for first, second := &runs[0], &runs[1]; !first.ended() || !second.ended(); {
		next := first
		if first.ended() || !second.ended() && second.part.Stamps[second.row] < first.part.Stamps[first.row] {
			next = second
		}
		if err := w.copy(&next.part, next.row); err != nil {
			return err
		}
		next.row++
		if err := next.refill(ctx); err != nil {
			return err
		}
	}
	return nil
}
