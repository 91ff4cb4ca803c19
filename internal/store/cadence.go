package store

import (
	"context"
	"iter"
	"maps"
	"math/bits"
	"slices"

	"zonescope/engine/signal"
)

// NeverStale is how long a value holds in a channel that can have no hole.
const NeverStale = 2 * signal.MaxTime

// holeSteps is how many usual steps may pass without a sample before a hole begins.
const holeSteps = 10

// stepBits is how many leading bits of a step tell it from others. That bounds the memory
// of a [Cadence], and puts the median of jittery steps off by less than one part in 4,000.
const stepBits = 13

// Cadence counts the steps between the samples of one channel, to tell whether it is regular
// and where it has holes. The zero value has seen no sample. What it says does not depend
// on how the samples were cut into calls.
type Cadence struct {
	bins    map[signal.Time]*stepBin // by the leading bits of their steps
	recent  *stepBin                 // spares most steps a look-up
	steps   int
	last    signal.Time
	longest signal.Time // of the steps
	started bool
}

type stepBin struct {
	first signal.Time // stands for all its steps
	count int
}

// Add takes the stamp of the next sample. One that is no later than the last is passed over.
func (c *Cadence) Add(stamp signal.Time) {
	step := stamp - c.last
	if !c.started {
		c.last, c.started, c.bins = stamp, true, map[signal.Time]*stepBin{}
		return
	}
	if step <= 0 {
		return
	}
	if c.recent == nil || c.recent.first != step {
		dropped := max(bits.Len64(uint64(step))-stepBits, 0)
		key := step >> dropped << dropped
		if c.bins[key] == nil {
			c.bins[key] = &stepBin{first: step}
		}
		c.recent = c.bins[key]
	}
	c.last, c.steps, c.longest = stamp, c.steps+1, max(c.longest, step)
	c.recent.count++
}

// Extend takes the samples before a time that it has not yet seen. The column may be a
// longer one at each call, and may lack the chunks that have been seen.
func (c *Cadence) Extend(ctx context.Context, column signal.Column, until signal.Time) error {
	unseen := signal.Span{From: signal.Always.From, To: until}
	if c.started {
		unseen.From = c.last
	}
	if unseen.From >= unseen.To {
		return nil
	}
	for _, chunk := range column.Chunks[max(column.ChunkAt(unseen.From), 0) : column.ChunkAt(until-1)+1] {
		if step := chunk.Outline.Step; chunk.Outline.Valued && step > 0 && chunk.First >= unseen.From && chunk.Last < until {
			c.Add(chunk.First)
			c.Add(chunk.First + step)
			c.last, c.steps, c.recent.count = chunk.Last, c.steps+chunk.Len-2, c.recent.count+chunk.Len-2
		} else if err := c.addSamples(ctx, chunk, unseen); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cadence) addSamples(ctx context.Context, chunk signal.Chunk, span signal.Span) error {
	for part, err := range (signal.Column{Chunks: []signal.Chunk{chunk}}).Parts(ctx, span) {
		if err != nil {
			return err
		}
		for i, stamp := range part.Stamps {
			if !IsBlank(part.Values[i]) {
				c.Add(stamp)
			}
		}
	}
	return nil
}

// Steps is how many steps have been counted.
func (c *Cadence) Steps() int { return c.steps }

// Median is the median step, or 0 before there is one. The channel is regular if nine in
// ten of its steps are within a factor of two of that.
func (c *Cadence) Median() (median signal.Time, regular bool) {
	var lower, upper signal.Time // the two in the middle
	below := 0
	for _, key := range slices.Sorted(maps.Keys(c.bins)) {
		if below <= (c.steps-1)/2 {
			lower = c.bins[key].first
		}
		if below <= c.steps/2 {
			upper = c.bins[key].first
		}
		below += c.bins[key].count
	}
	median, near := lower+(upper-lower)/2, 0
	for _, bin := range c.bins {
		if 2*bin.first >= median && bin.first <= 2*median {
			near += bin.count
		}
	}
	return median, c.steps > 0 && 10*near >= 9*c.steps
}

// Stale is how long a value holds before a hole begins: ten median steps in a regular
// channel, and [NeverStale] in any other.
func (c *Cadence) Stale() signal.Time {
	median, regular := c.Median()
	if !regular {
		return NeverStale
	}
	return StaleAfter(median)
}

// StaleAfter is [Cadence.Stale] for a regular channel with this median step.
func StaleAfter(median signal.Time) signal.Time { return holeSteps * min(median, NeverStale/holeSteps) }

// Holes yields, in order, the parts of a span in which the last sample of a column is older
// than stale. A hole lasts until the next sample, or else to the end of the span.
func Holes(ctx context.Context, column signal.Column, stale signal.Time, span signal.Span) iter.Seq2[signal.Span, error] {
	return func(yield func(signal.Span, error) bool) {
		fresh := span.To // where the latest sample stops holding
		holeUntil := func(next signal.Time) bool {
			return next <= max(fresh, span.From) || yield(signal.Span{From: max(fresh, span.From), To: next}, nil)
		}
		for part, err := range column.Parts(ctx, span) {
			if err != nil {
				yield(signal.Span{}, err)
				return
			}
			for i, stamp := range part.Stamps {
				if IsBlank(part.Values[i]) {
					continue
				}
				if stamp > fresh && !holeUntil(stamp) {
					return
				}
				fresh = stamp + stale
			}
		}
		holeUntil(span.To)
	}
}
