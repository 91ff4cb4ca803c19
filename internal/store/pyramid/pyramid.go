// Package pyramid summarises a column at several scales, so that drawing it, or
// measuring any stretch of it, costs by the pixel and not by the row.
//
// The samples are cut into buckets, and each bucket is summarised by its extremes, its
// mean and its spread. Each further level summarises the buckets of the level below. A stretch is
// then a few buckets of each level, and the samples of two buckets at its ends. Only
// those samples are read from the column. The summaries take about a tenth of a byte
// for each sample.
package pyramid

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"zonescope/engine/signal"
)

const (
	// bucketSamples weighs the memory of the lowest level against the samples that a
	// frame reads, which are at most about this many for each pixel.
	bucketSamples = 512
	// fanOut is how many buckets one bucket of the next level covers.
	fanOut = 16
)

// Summary describes a channel over a stretch of time.
type Summary struct {
	// Min and Max are +∞ and −∞ where the stretch has no value at all.
	Min, Max float64
	// Held is for how long the channel has a value.
	Held signal.Time
	area float64
	// spread is the integral of the squared distance from the mean. A sum of plain squares
	// would lose a small ripple on a large value.
	spread float64
}

var nothing = Summary{Min: math.Inf(1), Max: math.Inf(-1)}

// Mean is the time-weighted mean over the time that has a value, or else NaN.
func (s Summary) Mean() float64 { return s.area / float64(s.Held) }

// Deviation is the standard deviation that goes with [Summary.Mean].
func (s Summary) Deviation() float64 { return math.Sqrt(max(s.spread, 0) / float64(s.Held)) }

func (s *Summary) add(other Summary) {
	if other.Min < s.Min {
		s.Min = other.Min
	}
	if other.Max > s.Max {
		s.Max = other.Max
	}
	if s.Held > 0 && other.Held > 0 {
		apart := other.Mean() - s.Mean()
		s.spread += apart * apart * float64(s.Held) * float64(other.Held) / float64(s.Held+other.Held)
	}
	s.Held += other.Held
	s.area += other.area
	s.spread += other.spread
}

// bucket summarises consecutive samples.
type bucket struct {
	Summary
	last float64     // the value of the last sample
	end  signal.Time // until when that holds
}

// join adds the buckets that follow b.
func (b *bucket) join(later ...bucket) {
	for i := range later {
		b.add(later[i].Summary)
		b.last, b.end = later[i].last, later[i].end
	}
}

// Pyramid is a column with its summaries. It never changes, so goroutines may share
// it, each with a [Reader] of its own. The zero value has no samples.
type Pyramid struct {
	Column signal.Column
	// End is until when the last sample holds.
	End signal.Time

	// levels[0] has the full buckets of samples, and each later level the full buckets
	// of the one before. The samples after the last full bucket are in no level.
	levels [][]bucket
	whole  Summary
	// counted is the values that are summarised. The others are taken for no value.
	counted Fences
	// extended says that a longer pyramid appends to the levels, which only one may do.
	extended atomic.Bool

	fences   Fences
	fencedAt int      // the number of samples from which the fences were worked out
	tame     *Pyramid // counts only the values within the fences; nil if all are
}

// Build summarises a column whose last sample holds until end. Earlier may be nil. If
// column is that of earlier with samples appended, only those are summarised.
func Build(ctx context.Context, column signal.Column, end signal.Time, earlier *Pyramid) (*Pyramid, error) {
	if earlier == nil || !continues(column, earlier.Column) {
		earlier = &Pyramid{counted: Fences{math.Inf(-1), math.Inf(1)}}
	}
	p, err := earlier.extend(ctx, column, end)
	if err == nil {
		err = p.separateWild(ctx, earlier)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Tame is the pyramid without its wild values (see [FencesOf]), which is p itself if it has none.
func (p *Pyramid) Tame() *Pyramid { return cmp.Or(p.tame, p) }

// continues reports whether column is old with samples appended. Equal values in some
// chunks would not prove that, as a changed parameter may alter only a few rows. So
// the two must have old's last full chunk at the same address.
func continues(column, old signal.Column) bool {
	if old.Len() == 0 || column.Len() < old.Len() || len(column.Chunks) < len(old.Chunks) {
		return false
	}
	k := max(len(old.Chunks)-2, 0)
	if column.Chunks[k].First != old.Chunks[k].First || column.Chunks[k].Len < old.Chunks[k].Len {
		return false
	}
	a, errA := column.Chunks[k].Read()
	b, errB := old.Chunks[k].Read()
	return errA == nil && errB == nil && &a.Values[0] == &b.Values[0] && a.Stamps[len(b.Stamps)-1] == old.Chunks[k].Last
}

// extend is a pyramid of column that has p's buckets, and those that follow them.
func (p *Pyramid) extend(ctx context.Context, column signal.Column, end signal.Time) (*Pyramid, error) {
	next := &Pyramid{Column: column, End: end, levels: slices.Clone(p.levels), whole: nothing, counted: p.counted}
	if column.Len() == 0 {
		return next, nil
	}
	if p.extended.Swap(true) {
		for k, level := range next.levels {
			next.levels[k] = slices.Clip(level)
		}
	}
	if next.levels == nil {
		next.levels = [][]bucket{make([]bucket, 0, column.Len()/bucketSamples)}
	}
	// The last sample stays out, since it is not yet known for how long it holds.
	r, lastStamp := next.Reader(), column.Chunks[len(column.Chunks)-1].Last
	for ctx.Err() == nil {
		b, samples := r.scan(next.start(len(next.buckets())), lastStamp, bucketSamples)
		if samples < bucketSamples {
			break
		}
		next.push(0, b)
	}
	next.whole = r.Summarize(signal.Always)
	return next, cmp.Or(r.Err(), ctx.Err())
}

// push appends a bucket to a level, and fills the levels above it.
func (p *Pyramid) push(level int, b bucket) {
	if level == len(p.levels) {
		p.levels = append(p.levels, nil)
	}
	p.levels[level] = append(p.levels[level], b)
	if n := len(p.levels[level]); n%fanOut == 0 {
		parent := bucket{Summary: nothing}
		parent.join(p.levels[level][n-fanOut:]...)
		p.push(level+1, parent)
	}
}

// buckets is the lowest level.
func (p *Pyramid) buckets() []bucket {
	if p.levels == nil {
		return nil
	}
	return p.levels[0]
}

// start is where the bucket at an index of the lowest level starts. The index after
// the last stands for the samples that are in no bucket.
func (p *Pyramid) start(index int) signal.Time {
	if index == 0 {
		return p.Column.Chunks[0].First
	}
	return p.levels[0][index-1].end
}

// gather joins the buckets from lo up to hi of a level to b, and takes as many as it
// can from the levels above.
func (p *Pyramid) gather(b *bucket, level, lo, hi int) {
	up, down := (lo+fanOut-1)/fanOut, hi/fanOut
	if up >= down {
		b.join(p.levels[level][lo:hi]...)
		return
	}
	b.join(p.levels[level][lo : up*fanOut]...)
	p.gather(b, level+1, up, down)
	b.join(p.levels[level][down*fanOut : hi]...)
}
