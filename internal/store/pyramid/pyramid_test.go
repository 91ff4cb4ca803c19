package pyramid

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/internal/store/storetest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// randomSeries has gaps, repeated stamps and pauses. Its values are whole, so that sums are exact.
func randomSeries(random *rand.Rand, samples int) (series signal.Series, end signal.Time) {
	end = signal.Time(random.IntN(5))
	for range samples {
		value := float64(random.IntN(1_000_000))
		if random.IntN(300) == 0 {
			value = math.NaN()
		}
		series.Stamps, series.Values = append(series.Stamps, end), append(series.Values, value)
		end += signal.Time(random.IntN(3))
		if random.IntN(1000) == 0 {
			end += 500
		}
	}
	return series, end + 1
}

// ticks is the value that holds at each tick from 0 on.
type ticks []float64

func ticksOf(series signal.Series, end signal.Time) (values ticks) {
	for at := range end {
		values = append(values, series.At(at))
	}
	return values
}

func (values ticks) summary(from, to signal.Time) Summary {
	sum := nothing
	for at := max(from, 0); at < min(to, signal.Time(len(values))); at++ {
		if v := values[at]; !math.IsNaN(v) {
			sum = Summary{min(sum.Min, v), max(sum.Max, v), sum.Held + 1, sum.area + v, 0}
		}
	}
	for at := max(from, 0); at < min(to, signal.Time(len(values))); at++ {
		if apart := values[at] - sum.Mean(); !math.IsNaN(apart) {
			sum.spread += apart * apart
		}
	}
	return sum
}

// eachCase grows a pyramid in steps, over chunks of random sizes, and tries random spans on it.
func eachCase(t *testing.T, try func(r *Reader, values ticks, span signal.Span, width int)) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, samples := range slices.Repeat([]int{0, 1, 2, 512, 800, 4097, 13_000, 70_000, 220_000}, 2) {
		series, end := randomSeries(random, samples)
		values, size := ticksOf(series, end), 1+random.IntN(1<<random.IntN(14))
		var p *Pyramid
		for _, n := range []int{samples / 3, samples / 2, samples} {
			p = must(Build(t.Context(), storetest.Column(series.Slice(0, n), size), end, p))
		}
		reader := p.Reader()
		for range 20 {
			from := signal.Time(random.IntN(int(end)+2)-2) >> random.IntN(8)
			length := 1 + signal.Time(random.IntN(int(end)+5))>>random.IntN(1+random.IntN(12))
			try(reader, values, signal.Span{From: max(from, 0), To: max(from, 0) + length}, 1+random.IntN(200))
		}
	}
}

func TestASummaryEqualsATickByTickWalk(t *testing.T) {
	eachCase(t, func(r *Reader, values ticks, span signal.Span, _ int) {
		got, want := r.Summarize(span), values.summary(span.From, span.To)
		if math.Abs(got.spread-want.spread) <= 1e-9*want.spread {
			got.spread = want.spread
		}
		if got != want {
			t.Fatalf("%v of %d ticks: got %+v, want %+v", span, len(values), got, want)
		}
	})
}

func TestASmallRippleOnALargeValueKeepsItsDeviation(t *testing.T) {
	var series signal.Series
	for i := range 10_000 {
		series.Stamps, series.Values = append(series.Stamps, signal.Time(i)), append(series.Values, 1e9+0.25*float64(i%2))
	}
	p := must(Build(t.Context(), series.Column(), 10_000, nil))
	if got := p.Reader().Summarize(signal.Always).Deviation(); math.Abs(got-0.125) > 1e-6 {
		t.Errorf("the deviation is %v, want 0.125", got)
	}
}

func edgeOf(span signal.Span, x float64, width int) signal.Time {
	return span.From + signal.Time(math.Round(float64(span.Length())*x/float64(width)))
}

func TestExactPixelsEqualATickByTickWalk(t *testing.T) {
	eachCase(t, func(r *Reader, values ticks, span signal.Span, width int) {
		r.Exact = true
		pixels, end, before := r.Pixels(span, width, nil), signal.Time(len(values)), math.NaN()
		for x := range width {
			from := edgeOf(span, float64(x), width)
			to := max(edgeOf(span, float64(x+1), width), from+1)
			want, last := values.summary(from, to), math.NaN()
			if want.Held > 0 {
				last = values[min(to, end)-1]
				if !math.IsNaN(before) {
					want.Min, want.Max = min(want.Min, before), max(want.Max, before)
				}
			}
			got := pixels[x]
			if got.Min != want.Min || got.Max != want.Max || got.Gap != (want.Held < min(to, end)-from) || got.Last != last && !(math.IsNaN(got.Last) && math.IsNaN(last)) {
				t.Fatalf("pixel %d of %d in %v is %+v, want %+v and %v", x, width, span, got, want, last)
			}
			before = last
		}
	})
}

func TestPixelsLoseNoValueAndMoveNoneByMoreThanHalfAPixel(t *testing.T) {
	eachCase(t, func(r *Reader, values ticks, span signal.Span, width int) {
		shown := nothing
		for x, got := range r.Pixels(span, width, nil) {
			shown.add(Summary{Min: got.Min, Max: got.Max})
			near := values.summary(edgeOf(span, float64(x)-0.5, width)-2, edgeOf(span, float64(x)+1.5, width)+2)
			if got.Min < near.Min || got.Max > near.Max {
				t.Fatalf("pixel %d of %d in %v is %+v, and the values near it %+v", x, width, span, got, near)
			}
		}
		if all := values.summary(span.From, span.To); shown.Min > all.Min || shown.Max < all.Max {
			t.Fatalf("%d pixels of %v show %+v, want %+v", width, span, shown, all)
		}
	})
}

// counting is column with its reads counted.
func counting(column signal.Column, reads *int) signal.Column {
	column.Chunks = slices.Clone(column.Chunks)
	for i, chunk := range column.Chunks {
		column.Chunks[i].Read = func() (signal.Series, error) {
			*reads++
			return chunk.Read()
		}
	}
	return column
}

// grow appends a saw tooth with a wild value now and then, a sample a tick.
func grow(w *store.Writer, samples int) signal.Column {
	for range samples {
		value := float64(w.Rows() % 1000)
		if w.Rows()%20_000 == 77 {
			value = -1e9
		}
		must(0, w.Add(signal.Time(w.Rows()), value))
	}
	return must(w.Column())
}

func TestAFrameReadsFewChunksAtAnyZoom(t *testing.T) {
	const samples, width = 1_000_000, 100
	var reads int
	p := must(Build(t.Context(), counting(grow(store.NewWriter(), samples), &reads), samples, nil))
	for length := signal.Time(10); length < samples; length += length / 3 {
		reads = 0
		p.Reader().Pixels(signal.Span{From: 12_345, To: 12_345 + length}, width, nil)
		if most := width*bucketSamples/store.ChunkRows + 3; reads > most {
			t.Errorf("%d samples took %d reads, want at most %d", length, reads, most)
		}
	}
}

func TestAGrowingColumnIsNotReadAgain(t *testing.T) {
	var reads int
	w := store.NewWriter()
	p := must(Build(t.Context(), counting(grow(w, 500_000), &reads), 500_000, nil))
	reads = 0
	p = must(Build(t.Context(), counting(grow(w, 10_000), &reads), 510_000, p))
	if reads > 12 {
		t.Errorf("two more chunks took %d reads", reads)
	}
	if all, tame := p.Reader().Summarize(signal.Always), p.Tame().Reader().Summarize(signal.Always); all.Min != -1e9 || all.Held != 510_000 || tame.Min != 0 || tame.Held != 510_000-26 {
		t.Errorf("all values give %+v, and the tame ones %+v", all, tame)
	}
}

func TestAnotherColumnIsNotTakenForAGrownOne(t *testing.T) {
	series, end := randomSeries(rand.New(rand.NewPCG(3, 4)), 5000)
	earlier := must(Build(t.Context(), storetest.Column(series, 100), end, nil))
	series.Values = slices.Clone(series.Values)
	for i := range 20 {
		series.Values[2000+i] = -5
	}
	if got := must(Build(t.Context(), storetest.Column(series, 100), end, earlier)).Reader().Summarize(signal.Always); got.Min != -5 {
		t.Errorf("the summary is %+v", got)
	}
}

func TestALevelThatBecomesCommonIsNoLongerWild(t *testing.T) {
	w := store.NewWriter()
	p := must(Build(t.Context(), grow(w, 50_000), 50_000, nil))
	for range 1000 {
		must(0, w.Add(signal.Time(w.Rows()), -1e9))
	}
	if grown := must(Build(t.Context(), must(w.Column()), 51_000, p)); p.Tame() == p || grown.Tame() != grown {
		t.Errorf("the fences are %v, and later %v", p.fences, grown.fences)
	}
}

func TestErrorsAreReported(t *testing.T) {
	column, lost := grow(store.NewWriter(), 50_000), errors.New("the disk is gone")
	p := must(Build(t.Context(), column, 50_000, nil))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(cancelled, column, 50_000, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled build gives %v", err)
	}
	column.Chunks[2].Read = func() (signal.Series, error) { return signal.Series{}, lost }
	if _, err := Build(t.Context(), column, 50_000, nil); !errors.Is(err, lost) {
		t.Errorf("a build gives %v", err)
	}
	r := p.Reader()
	if pixels := r.Pixels(signal.Span{From: 20_000, To: 20_100}, 10, nil); !errors.Is(r.Err(), lost) || !pixels[5].Gap {
		t.Errorf("a reader gives %v and %v", pixels, r.Err())
	}
}
