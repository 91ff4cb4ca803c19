package pyramid

import (
	"iter"
	"math"
	"slices"
	"sort"

	"zonescope/engine/signal"
)

// Reader answers questions about a pyramid, for one goroutine. It keeps the chunk that
// it read last, so a question near the one before is quick.
//
// If a chunk cannot be read, the answers leave its samples out, and [Reader.Err] says why.
type Reader struct {
	// Exact keeps the edges of pixels where they are, which may cost a chunk for each.
	// Otherwise an edge may move by up to half a pixel, to the end of a bucket.
	Exact bool

	p      *Pyramid
	chunk  signal.Series
	covers signal.Span // the time in which the samples of chunk hold
	// The latest sample of chunk and the latest bucket, which are tried before a search.
	sample, bucket int
	err            error
}

// Reader is a new reader of p.
func (p *Pyramid) Reader() *Reader { return &Reader{p: p} }

// Err is the error of the first chunk that could not be read.
func (r *Reader) Err() error { return r.err }

// At is the value of the sample that holds at t, wild or not. It is NaN before the first.
func (r *Reader) At(t signal.Time) float64 {
	if !r.seek(t) {
		return math.NaN()
	}
	return r.chunk.Values[r.sample]
}

// Summarize describes the values that hold within span. It reads at most the samples of two buckets.
func (r *Reader) Summarize(span signal.Span) Summary { return r.summarize(span).Summary }

func (r *Reader) summarize(span signal.Span) bucket {
	p := r.p
	if len(p.Column.Chunks) == 0 || max(span.From, p.start(0)) >= min(span.To, p.End) {
		return bucket{nothing, math.NaN(), span.From}
	}
	span = span.Clip(signal.Span{From: p.start(0), To: p.End})
	lo, hi := r.bucketAt(span.From), r.bucketAt(span.To)
	if p.start(lo) < span.From {
		lo++
	}
	if lo >= hi {
		b, _ := r.scan(span.From, span.To, math.MaxInt)
		return b
	}
	b, _ := r.scan(span.From, p.start(lo), math.MaxInt)
	p.gather(&b, 0, lo, hi)
	if rest, samples := r.scan(p.start(hi), span.To, math.MaxInt); samples > 0 {
		b.join(rest)
	}
	return b
}

// bucketAt is the index of the first bucket that ends after t.
func (r *Reader) bucketAt(t signal.Time) int {
	buckets := r.p.buckets()
	if i := r.bucket; i > 0 && t < buckets[i-1].end || i < len(buckets) && t >= buckets[i].end {
		r.bucket = sort.Search(len(buckets), func(i int) bool { return buckets[i].end > t })
	}
	return r.bucket
}

// scan summarises the samples that hold from one time up to another, but no more than
// most. It does not count a sample that a later one with the same stamp replaces.
func (r *Reader) scan(from, to signal.Time, most int) (b bucket, samples int) {
	// This loop sees every sample of a log. It is faster with plain variables than with [Summary.add].
	lowest, highest, held, area := nothing.Min, nothing.Max, signal.Time(0), 0.0
	last, end, counted := math.NaN(), from, r.p.counted
	var first, offsets, squares float64 // the sums are of the distances from the first value
	for from < to && samples < most && r.seek(from) {
		stamps, values, i := r.chunk.Stamps, r.chunk.Values, r.sample
		for ; i < len(stamps) && from < to && samples < most; i++ {
			end = r.covers.To
			if i+1 < len(stamps) {
				end = stamps[i+1]
			}
			length := min(end, to) - from
			if length <= 0 {
				continue
			}
			last, from, samples = values[i], from+length, samples+1
			if !counted.Tame(last) {
				continue
			}
			if last < lowest {
				lowest = last
			}
			if last > highest {
				highest = last
			}
			if held == 0 {
				first = last
			}
			offset := (last - first) * float64(length)
			held, area, offsets, squares = held+length, area+last*float64(length), offsets+offset, squares+offset*(last-first)
		}
		r.sample = i - 1
	}
	return bucket{Summary{lowest, highest, held, area, squares - offsets*offsets/float64(max(held, 1))}, last, end}, samples
}

// seek moves to the sample that holds at t, and reports whether there is one.
func (r *Reader) seek(t signal.Time) bool {
	if (t < r.covers.From || t >= r.covers.To) && !r.load(r.p.Column.ChunkAt(t)) {
		return false
	}
	stamps := r.chunk.Stamps
	for i := r.sample; i < min(r.sample+2, len(stamps)-1); i++ {
		if stamps[i] <= t && t < stamps[i+1] {
			r.sample = i
			return true
		}
	}
	r.sample = r.chunk.Index(t)
	return true
}

// load reads the chunk at an index, which is -1 before the first, and reports whether it could.
func (r *Reader) load(index int) bool {
	if index < 0 || r.err != nil {
		return false
	}
	chunks := r.p.Column.Chunks
	chunk, err := chunks[index].Read()
	if err != nil {
		r.err = err
		return false
	}
	r.chunk, r.sample, r.covers = chunk, 0, signal.Span{From: chunks[index].First, To: signal.Always.To}
	if index+1 < len(chunks) {
		r.covers.To = chunks[index+1].First
	}
	return true
}

// Pixel is what one pixel's width of a step plot shows.
type Pixel struct {
	// Min and Max bound the values in the pixel and the one that holds just
	// before it, so that neighbours join up. Min > Max where it has no value.
	Min, Max float64
	// Last is the value at the pixel's end, or NaN.
	Last float64
	// Gap is whether any time within the pixel and the log has no value.
	Gap bool
}

// Run is the pixels from From up to To, which all show the same.
type Run struct {
	From, To int
	Pixel
}

// Pixels cuts span into width pixels of equal length, and reuses buffer for them.
func (r *Reader) Pixels(span signal.Span, width int, buffer []Pixel) []Pixel {
	pixels := slices.Grow(buffer[:0], width)
	for run := range r.Runs(span, width) {
		for range run.To - run.From {
			pixels = append(pixels, run.Pixel)
		}
	}
	return pixels
}

// Runs is [Reader.Pixels] from left to right, where the pixels that one sample covers
// come as one run. So it costs by the samples or by the pixels, whichever are fewer.
func (r *Reader) Runs(span signal.Span, width int) iter.Seq[Run] {
	pixelLength := float64(span.Length()) / float64(width)
	edge := func(x int) signal.Time {
		return span.From + signal.Time(math.Round(float64(span.Length())*float64(x)/float64(width)))
	}
	return func(yield func(Run) bool) {
		from, before := span.From, math.NaN()
		for x := 0; x < width; {
			to := edge(x + 1)
			if !r.Exact && x+1 < width {
				to = r.snap(to, signal.Time(pixelLength))
			}
			// A pixel may be shorter than a tick, and then shows the tick in which it lies.
			within := signal.Span{From: from, To: max(to, from+1)}
			b := r.summarize(within)
			pixel := r.pixel(b, before, min(within.To, r.p.End)-from)
			if !yield(Run{x, x + 1, pixel}) {
				return
			}
			x, from, before = x+1, to, pixel.Last

			until := min(b.end, r.p.End)
			level := int(min(max(float64(until-span.From)/pixelLength, 0), float64(width)))
			for level > x && edge(level) >= until {
				level--
			}
			if level > x {
				pixel = r.levelPixel(b.last)
				if !yield(Run{x, level, pixel}) {
					return
				}
				x, from, before = level, edge(level), pixel.Last
			}
		}
	}
}

// snap moves the edge of a pixel to the nearer end of its bucket, so that no samples
// have to be read. It leaves an edge whose bucket is longer than a pixel.
func (r *Reader) snap(edge, pixelLength signal.Time) signal.Time {
	i := r.bucketAt(edge)
	if i == len(r.p.buckets()) {
		return edge
	}
	start, end := r.p.start(i), r.p.start(i+1)
	switch {
	case edge < start || end-start > pixelLength:
		return edge
	case edge-start < end-edge:
		return start
	}
	return end
}

// pixel shows the samples of b, which follow the value before and should last for length.
func (r *Reader) pixel(b bucket, before float64, length signal.Time) Pixel {
	pixel := Pixel{Min: b.Min, Max: b.Max, Last: math.NaN(), Gap: b.Held < length}
	if b.Held > 0 {
		pixel.Last = b.last
		if r.p.counted.Tame(before) {
			pixel.Min, pixel.Max = min(b.Min, before), max(b.Max, before)
		}
	}
	return pixel
}

// levelPixel is a pixel throughout which one value holds, as it did before.
func (r *Reader) levelPixel(value float64) Pixel {
	if !r.p.counted.Tame(value) {
		return Pixel{Min: nothing.Min, Max: nothing.Max, Last: math.NaN(), Gap: true}
	}
	return Pixel{Min: value, Max: value, Last: value}
}
