package logfile

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/layout"
)

// history tells whether a snapshot continues the one before it.
type history struct {
	last *File
	// builder has made last. It is nil for a binary log, which would have to be decoded to be compared.
	builder *layout.Builder
	// lag is how far the rows of one channel have been seen to come after later ones of another.
	lag signal.Time
}

func (h *history) remember(file *File, im *importer) {
	h.last, h.builder = file, nil
	if im.binary == nil {
		h.builder = im.stages.Builder
	}
}

// markGrowth sets Final and Grown of a snapshot to which more rows may come.
func (h *history) markGrowth(ctx context.Context, file *File, im *importer) {
	final := func() signal.Time { return max(file.LastStamp-h.lag, file.Log.Span.From) }
	file.Final = final()
	if h.builder == im.stages.Builder {
		file.Final = max(file.Final, min(h.last.Final, file.LastStamp))
	}
	file.Grown = h.isContinuedBy(ctx, file, im)
	if !file.Grown { // the lag may just have shown
		file.Final = final()
	}
}

// isContinuedBy compares a snapshot with the last one. If it comes from the same
// reading, it has all the samples of that, and only the new ones are looked at.
func (h *history) isContinuedBy(ctx context.Context, file *File, im *importer) bool {
	if h.builder == nil || im.binary != nil || !startsAlike(h.last.Log, file.Log) || file.Final < h.last.Final {
		return false
	}
	sameReading := h.builder == im.stages.Builder && im.stages.Line.InOrder()
	for i := range file.Log.Channels {
		before, errBefore := h.last.Log.Column(ctx, i)
		now, errNow := file.Log.Column(ctx, i)
		if errBefore != nil || errNow != nil {
			return false
		}
		lastBefore, errBefore := before.Index(h.last.Final - 1)
		lastNow, errNow := now.Index(h.last.Final - 1)
		if errBefore != nil || errNow != nil {
			return false
		}
		if sameReading && lastNow > lastBefore {
			if late, _, err := now.Sample(lastBefore + 1); err == nil {
				h.lag = max(h.lag, 2*(h.last.LastStamp-late))
			}
		}
		if lastNow != lastBefore || !sameReading && !startsWith(now, before, lastBefore+1) {
			return false
		}
	}
	return true
}

func startsAlike(a, b *signal.Log) bool {
	return a.Tick == b.Tick && a.Origin.Equal(b.Origin) && a.Span.From == b.Span.From && slices.Equal(a.Channels, b.Channels)
}

// startsWith reports whether a column has the words of an earlier one, and its first count samples.
func startsWith(now, before signal.Column, count int) bool {
	if !slices.Equal(before.Words, now.Words[:min(len(before.Words), len(now.Words))]) {
		return false
	}
	for done := 0; done < count; {
		a, errA := samplesFrom(before, done)
		b, errB := samplesFrom(now, done)
		if errA != nil || errB != nil {
			return false
		}
		n := min(len(a.Stamps), len(b.Stamps), count-done)
		for i := range n {
			// Unlike ==, Compare takes NaNs for the same.
			if a.Stamps[i] != b.Stamps[i] || cmp.Compare(a.Values[i], b.Values[i]) != 0 || a.Residual(i) != b.Residual(i) {
				return false
			}
		}
		done += n
	}
	return true
}

// samplesFrom is the samples of a column from a position to the end of its chunk.
func samplesFrom(c signal.Column, index int) (signal.Series, error) {
	chunk := c.Chunks[sort.Search(len(c.Chunks), func(i int) bool { return c.Chunks[i].Offset > index })-1]
	part, err := chunk.Read()
	if err != nil {
		return signal.Series{}, err
	}
	return part.Slice(index-chunk.Offset, chunk.Len), nil
}
