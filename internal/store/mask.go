package store

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"
	"sync"

	"zonescope/engine/signal"
)

// A blank is a NaN that is put into a column to end a value. It is no sample of the
// recording. Those that begin a hole have bits of their own.
const blankBits, holeBits = 0x7ffe << 48, 0x7fff << 48

// Blank ends a value where there is no sample to end it, as at the end of a file.
func Blank() float64 { return math.Float64frombits(blankBits) }

// IsBlank reports whether a value is [Blank], or begins a hole.
func IsBlank(value float64) bool { return math.Float64bits(value)&^(1<<48) == blankBits }

// Masks takes the values out of the holes of a log that may grow. The zero value has seen
// no snapshot. Goroutines may share the logs that it gives.
type Masks struct {
	// Gapless, if set, says which channels can have no hole, unless the header says when values go stale.
	Gapless func(channel int) bool
	// Dropouts, if set, says in which channels the spans that are left out count as holes, since the logger itself has missed them.
	Dropouts func(channel int) bool

	held, recorded masker
}

// Apply takes the next snapshot, which must have all rows of the one before, and gives it
// in two forms. In recorded, a channel has no value in its holes, nor in the spans that
// leftOut gives for it, except for the tick of a sample. Held is the log itself, unless
// its header says when values go stale: then it has no value in the holes either.
//
// A channel is searched when it is first read, up to the log's last stamp. While the log
// grows, each hole is judged by the steps so far, and that is never taken back.
func (m *Masks) Apply(log *signal.Log, lastStamp signal.Time, leftOut func(channel int) []signal.Span) (held, recorded *signal.Log) {
	held = log
	if log.Stale != 0 && log.Stale != NeverStale {
		held = m.held.apply(log, log.Span.To, nil, func(int) []signal.Span { return nil })
	}
	m.recorded.dropouts = m.Dropouts
	return held, m.recorded.apply(log, lastStamp, m.Gapless, leftOut)
}

type masker struct {
	dropouts  func(channel int) bool
	snapshots int
	channels  sync.Map // of *mask
}

func (m *masker) apply(log *signal.Log, until signal.Time, gapless func(channel int) bool, leftOut func(channel int) []signal.Span) *signal.Log {
	m.snapshots++
	snapshot, dropouts := m.snapshots, m.dropouts
	return signal.NewChunkedLog(log.Header, log.Span, func(ctx context.Context, channel int) (signal.Column, error) {
		stored, known := m.channels.Load(channel)
		if !known {
			fresh := &mask{gap: Blank()}
			if dropouts != nil && dropouts(channel) {
				fresh.gap = math.Float64frombits(holeBits)
			}
			stored, _ = m.channels.LoadOrStore(channel, fresh)
		}
		k := stored.(*mask)
		k.Lock()
		defer k.Unlock()
		if k.snapshot >= snapshot { // a later snapshot serves as well
			return k.column, nil
		}
		stale := log.Stale
		if stale == 0 && gapless != nil && gapless(channel) {
			stale = NeverStale
		}
		column, err := log.Column(ctx, channel)
		if err == nil {
			column, err = k.extend(ctx, column, stale, until, leftOut(channel))
		}
		if err == nil {
			k.snapshot, k.column = snapshot, column
		}
		return column, err
	})
}

// mask is the state of one channel.
type mask struct {
	sync.Mutex
	gap      float64 // the blank of a span that is left out
	snapshot int
	column   signal.Column // of that snapshot

	cadence Cadence
	done    []signal.Chunk // masked, and no longer to change
	taken   int            // the samples that those were made from
	added   int            // the samples that they have more
	// holes has the start of each hole after those chunks, as far as judged.
	holes  []signal.Time
	judged signal.Time
}

func (k *mask) extend(ctx context.Context, column signal.Column, stale, until signal.Time, leftOut []signal.Span) (signal.Column, error) {
	if len(column.Chunks) == 0 {
		return column, nil
	}
	if k.snapshot == 0 {
		k.judged, k.holes = signal.Always.From, nil
	}
	longest := NeverStale
	if stale == 0 {
		if err := k.cadence.Extend(ctx, column, until+1); err != nil {
			return signal.Column{}, err
		}
		stale, longest = k.cadence.Stale(), k.cadence.longest
	}
	for len(k.done) > 0 && k.done[0].First < column.Chunks[0].First { // a pipe has dropped it
		k.done[0], k.done = signal.Chunk{}, k.done[1:]
	}
	var open []signal.Chunk
	holes, added := k.holes, k.added
	for i, chunk := range column.Chunks {
		if chunk.Offset < k.taken {
			continue
		}
		end := signal.Always.To
		if i+1 < len(column.Chunks) {
			end = column.Chunks[i+1].First
		}
		if end > until || max(longest, end-chunk.Last) > stale { // most chunks need not be read
			var err error
			holes, err = addHoles(ctx, holes, chunk, stale, signal.Span{From: k.judged, To: min(end, until)})
			if err != nil {
				return signal.Column{}, err
			}
		}
		masked, err := k.blankChunk(chunk, end, holes, leftOut, end <= until)
		if err != nil {
			return signal.Column{}, err
		}
		masked.Offset, added = chunk.Offset+added, added+masked.Len-chunk.Len
		if end > until {
			open = append(open, masked)
			continue
		}
		holes = slices.DeleteFunc(slices.Clone(holes), func(start signal.Time) bool { return start < end })
		k.done, k.taken, k.added, k.holes = append(k.done, masked), chunk.Offset+chunk.Len, added, holes
	}
	k.holes, k.judged = holes, max(k.judged, until)
	return signal.Column{Chunks: slices.Concat(k.done, open), Words: column.Words}, nil
}

// addHoles adds the starts of the holes that a chunk has within a span. A hole that began
// earlier and was not known then starts with the span.
func addHoles(ctx context.Context, starts []signal.Time, chunk signal.Chunk, stale signal.Time, span signal.Span) ([]signal.Time, error) {
	for hole, err := range Holes(ctx, signal.Column{Chunks: []signal.Chunk{chunk}}, stale, span) {
		if err != nil {
			return nil, err
		}
		// The hole after the last sample is found again at each snapshot, for as long as it lasts.
		if len(starts) == 0 || starts[len(starts)-1] < min(hole.From, chunk.Last) {
			starts = append(starts, hole.From)
		}
	}
	return starts, nil
}

// blankChunk masks a chunk that holds up to end. If it changes, keep moves it to the store.
func (k *mask) blankChunk(chunk signal.Chunk, end signal.Time, holes []signal.Time, leftOut []signal.Span, keep bool) (signal.Chunk, error) {
	first, _ := slices.BinarySearch(holes, chunk.First)
	holes = holes[first:]
	leftOut = leftOut[sort.Search(len(leftOut), func(i int) bool { return leftOut[i].To > chunk.First }):]
	if (len(holes) == 0 || holes[0] >= end) && (len(leftOut) == 0 || leftOut[0].From >= end) {
		return chunk, nil
	}
	part, err := chunk.Read()
	if err != nil {
		return chunk, err
	}
	part = k.blank(part, end, holes, leftOut)
	if keep {
		return keepChunk(part)
	}
	return part.Column().Chunks[0], nil
}

func (k *mask) blank(part signal.Series, end signal.Time, holes []signal.Time, leftOut []signal.Span) (masked signal.Series) {
	add := func(stamp signal.Time, value, residual float64) {
		masked.Stamps, masked.Values = append(masked.Stamps, stamp), append(masked.Values, value)
		if part.Residuals != nil {
			masked.Residuals = append(masked.Residuals, residual)
		}
	}
	for i, stamp := range part.Stamps {
		next, value := end, part.Values[i]
		if i+1 < len(part.Stamps) {
			next = part.Stamps[i+1]
		}
		for len(holes) > 0 && holes[0] <= stamp {
			holes = holes[1:]
		}
		for len(leftOut) > 0 && leftOut[0].To <= stamp {
			leftOut = leftOut[1:]
		}
		add(stamp, value, part.Residual(i))
		if IsBlank(value) {
			continue
		}
		held := signal.Span{From: stamp + 1, To: next}
		if len(holes) > 0 {
			held.To = min(next, holes[0])
		}
		for j := 0; j < len(leftOut) && leftOut[j].From < held.To; j++ {
			gap := leftOut[j].Clip(held)
			if gap.Length() > 0 {
				add(gap.From, k.gap, 0)
			}
			if gap.Length() > 0 && gap.To < held.To {
				add(gap.To, value, part.Residual(i))
			}
		}
		if held.To < next {
			add(held.To, math.Float64frombits(holeBits), 0)
		}
	}
	return masked
}

// keepChunk moves some samples into the store.
func keepChunk(part signal.Series) (signal.Chunk, error) {
	stamps, errStamps := newBlock(part.Stamps)
	values, errValues := newBlock(part.Values)
	residuals, errResiduals := newBlock(part.Residuals)
	chunk := signal.Chunk{First: part.Stamps[0], Last: part.Stamps[len(part.Stamps)-1], Len: len(part.Stamps), Read: readBlocks(stamps.read, values, residuals)}
	return chunk, cmp.Or(errStamps, errValues, errResiduals)
}

// Seal is a column that will get no more samples, with its last chunk in the store too.
// So many short columns take no more memory than one long one.
func Seal(c signal.Column) (signal.Column, error) {
	if len(c.Chunks) == 0 {
		return c, nil
	}
	c.Chunks = slices.Clone(c.Chunks)
	last, offset := &c.Chunks[len(c.Chunks)-1], c.Chunks[len(c.Chunks)-1].Offset
	part, err := last.Read()
	if err != nil {
		return c, err
	}
	*last, err = keepChunk(signal.Series{Stamps: slices.Clone(part.Stamps), Values: slices.Clone(part.Values), Residuals: slices.Clone(part.Residuals)})
	last.Offset = offset
	return c, err
}

// MarkedHoles yields, in order, the parts of a span that are holes in a column from [Masks.Apply].
func MarkedHoles(ctx context.Context, column signal.Column, span signal.Span) iter.Seq2[signal.Span, error] {
	return func(yield func(signal.Span, error) bool) {
		from, open := span.From, false
		for part, err := range column.Outlines(ctx, span) {
			if err != nil {
				yield(signal.Span{}, err)
				return
			}
			for i, value := range part.Values {
				if open && !yield(signal.Span{From: from, To: part.Stamps[i]}.Clip(span), nil) {
					return
				}
				from, open = part.Stamps[i], math.Float64bits(value) == holeBits
			}
		}
		if open {
			yield(signal.Span{From: from, To: span.To}.Clip(span), nil)
		}
	}
}
