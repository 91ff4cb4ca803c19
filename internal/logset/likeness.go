package logset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/store"
)

// Two channels are compared as their means over the cells of a grid. The likeness at a
// shift is Pearson's correlation over the cells that both then have, and six transforms
// give it for all shifts. A long log is searched on a coarse grid first, and then a lively
// stretch of it on finer ones, so memory does not follow its length.
const (
	maxCells = 1 << 17
	// leastLikeness is the correlation below which two channels are not taken for twins.
	leastLikeness = 0.5
	// A shift rivals the best if it misses a correlation of 1 by at most half as much again, plus rivalFloor.
	rivalFloor = 0.002
)

const otherAlignments = "choose a channel with more features, or align by a condition or by a time"

// trace is a channel of numbers on the tick of the joined log.
type trace struct {
	column signal.Column
	span   signal.Span
	step   signal.Time // between its samples, or 0 if it is not regular
}

func newTrace(ctx context.Context, log *signal.Log, name string, tick signal.Tick) (trace, error) {
	i, err := lang.FindChannel(log.Header, name)
	if err != nil {
		return trace{}, err
	}
	if log.Channels[i].Kind == signal.Text {
		return trace{}, fmt.Errorf("%s is text, and likeness needs numbers", name)
	}
	column, err := log.Column(ctx, i)
	if err != nil {
		return trace{}, err
	}
	t := trace{column: moved(column, log.Tick, tick, 0), span: rescaleSpan(log.Span, log.Tick, tick)}
	if !fits(t.span) {
		return trace{}, signal.ErrTimeRange
	}
	var cadence store.Cadence
	err = cadence.Extend(ctx, t.column, t.span.To)
	if median, regular := cadence.Median(); regular {
		t.step = median
	}
	return t, err
}

// cells is the mean in each of n cells from a time on. It is NaN where there is no value, as in a hole.
func (t trace) cells(ctx context.Context, from, width signal.Time, n int) ([]float64, error) {
	sums, lengths := make([]float64, n), make([]float64, n)
	span := signal.Span{From: from, To: from + width*signal.Time(n)}.Clip(t.span)
	stamp, value, stale := span.From, math.NaN(), store.NeverStale
	if t.step > 0 {
		stale = store.StaleAfter(t.step)
	}
	holdUntil := func(next signal.Time) {
		for held := (signal.Span{From: stamp, To: min(next, stamp+stale)}).Clip(span); held.From < held.To && value-value == 0; { // it is finite
			cell := (held.From - from) / width
			to := min(held.To, from+(cell+1)*width)
			sums[cell], lengths[cell] = sums[cell]+value*float64(to-held.From), lengths[cell]+float64(to-held.From)
			held.From = to
		}
	}
	for part, err := range t.column.Parts(ctx, span) {
		if err != nil {
			return nil, err
		}
		for i, next := range part.Stamps {
			holdUntil(next)
			stamp, value = next, part.Values[i]
		}
	}
	holdUntil(span.To)
	for i := range sums {
		sums[i] /= lengths[i]
	}
	return sums, nil
}

// bestShift is what to add to the times of b so that it correlates best with a.
func bestShift(ctx context.Context, a, b trace, tick signal.Tick) (signal.Time, error) {
	longest := max(a.span.Length(), b.span.Length())
	finest := min(a.step, b.step)
	if finest == 0 {
		finest = max(a.step, b.step)
	}
	if finest == 0 { // both have a row only at each change
		finest = signal.Roundest(longest/maxCells/100+1, longest/maxCells/10+1)
	}
	width := (longest/maxCells/finest + 1) * finest
	ours, errA := a.cells(ctx, a.span.From, width, int((a.span.Length()+width-1)/width))
	theirs, errB := b.cells(ctx, b.span.From, width, int((b.span.Length()+width-1)/width))
	if err := errors.Join(errA, errB); err != nil {
		return 0, err
	}
	likeness := correlate(ours, theirs)
	shiftAt := func(i int) signal.Time { return a.span.From - b.span.From + signal.Time(i-len(theirs)+1)*width }
	best, err := surePeak(likeness, min(len(ours), len(theirs)), func(i int) string { return tick.Format(shiftAt(i)) + " s" })
	if err != nil {
		return 0, err
	}
	shift, lively := shiftAt(best), a.span.From+signal.Time(liveliest(ours, theirs, best-len(theirs)+1))*width
	for width > finest {
		finer := max(width/finest/64, 1) * finest
		shift, err = refine(ctx, a, b, lively, shift, finer, int(2*width/finer))
		if err != nil {
			return 0, err
		}
		width = finer
	}
	// A held value lags by half its step, so the channel with the longer step seems the later.
	if a.step > 0 && b.step > 0 {
		shift += (b.step - a.step) / 2 / finest * finest
	}
	return shift, nil
}

// refine looks up to reach cells to either side of a shift, in the stretch of a round a time.
func refine(ctx context.Context, a, b trace, round, shift, width signal.Time, reach int) (signal.Time, error) {
	from := a.span.From + max((round-a.span.From)/width-maxCells/2, 0)*width
	ours, errA := a.cells(ctx, from, width, maxCells)
	theirs, errB := b.cells(ctx, from-shift, width, maxCells)
	if err := errors.Join(errA, errB); err != nil {
		return 0, err
	}
	near := correlate(ours, theirs)[maxCells-1-reach : maxCells+reach]
	if best := slices.Max(near); best > near[reach] {
		shift += signal.Time(slices.Index(near, best)-reach) * width
	}
	return shift, nil
}

// liveliest is the cell of a at which it and b, which lies some cells later, change most together.
func liveliest(a, b []float64, lag int) (cell int) {
	most := math.Inf(-1)
	for i := max(lag, 0) + 1; i < min(len(a), len(b)+lag); i++ {
		if change := (a[i] - a[i-1]) * (b[i-lag] - b[i-lag-1]); change > most {
			cell, most = i, change
		}
	}
	return cell
}

// noLikeness stands for a shift at which the channels overlap too little, or one is level.
const noLikeness = -2

// correlate has at i the correlation of a with b when b lies i − len(b) + 1 cells later.
// They must then share half the values of the one that has fewer.
func correlate(a, b []float64) []float64 {
	size := 1 << bits.Len(uint(len(a)+len(b)-2)|1)
	fft := fourier.NewFFT(size)
	ours, countA := spectra(fft, a)
	theirs, countB := spectra(fft, b)
	product := make([]complex128, size/2+1)
	sum := func(powerA, powerB int) []float64 { // of the products of those powers, at each shift
		for k := range product {
			product[k] = ours[powerA][k] * cmplx.Conj(theirs[powerB][k]) / complex(float64(size), 0)
		}
		return fft.Sequence(nil, product)
	}
	count, sumA, sumB, squaresA, squaresB, products := sum(0, 0), sum(1, 0), sum(0, 1), sum(2, 0), sum(0, 2), sum(1, 1)
	likeness := make([]float64, len(a)+len(b)-1)
	for i := range likeness {
		k := (i - len(b) + 1 + size) % size
		n := math.Round(count[k])
		spreadA, spreadB := squaresA[k]-sumA[k]*sumA[k]/n, squaresB[k]-sumB[k]*sumB[k]/n
		likeness[i] = noLikeness
		const level = 1e-9 // of a spread, where the whole channel has 1: the rest is rounding
		if n >= max(min(countA, countB)/2, 3) && min(spreadA, spreadB) > level*n {
			likeness[i] = (products[k] - sumA[k]*sumB[k]/n) / math.Sqrt(spreadA*spreadB)
		}
	}
	return likeness
}

// spectra transforms the 0th, 1st and 2nd power of the standardised values. A cell without one counts as 0.
func spectra(fft *fourier.FFT, cells []float64) (powers [3][]complex128, count float64) {
	var mean, squares float64
	for _, v := range cells {
		if !math.IsNaN(v) {
			count++
			step := v - mean
			mean += step / count
			squares += step * (v - mean)
		}
	}
	deviation, terms := math.Sqrt(squares/count), make([]float64, fft.Len())
	if !(deviation > 1e-13*math.Abs(mean)) { // level but for rounding
		deviation = math.Inf(1)
	}
	for power := range powers {
		for i, v := range cells {
			if z := (v - mean) / deviation; !math.IsNaN(v) {
				terms[i] = [...]float64{1, z, z * z}[power]
			}
		}
		powers[power] = fft.Coefficients(nil, terms)
	}
	return powers, count
}

// surePeak is the place of the best likeness, if that is good and has no rival apart from its near neighbours.
func surePeak(likeness []float64, shorter int, shiftAt func(int) string) (int, error) {
	top := slices.Max(likeness)
	best := slices.Index(likeness, top)
	switch {
	case top == noLikeness:
		return 0, errors.New("the channel never changes in one of the files: " + otherAlignments)
	case top < leastLikeness:
		return 0, fmt.Errorf("the best match is doubtful, since the channels correlate by only %.2f, at a shift of %s: %s", top, shiftAt(best), otherAlignments)
	}
	leeway := (1-top)/2 + rivalFloor
	for _, direction := range []int{-1, 1} {
		parted := false // by a dip from the best
		for i := best; i >= 0 && i < len(likeness); i += direction {
			parted = parted || likeness[i] < top-2*leeway
			if likeness[i] >= top-leeway && (parted || (i-best)*direction > max(shorter/10, 2)) {
				return 0, fmt.Errorf("the best match is doubtful, since shifts of %s and %s fit about as well: %s", shiftAt(best), shiftAt(i), otherAlignments)
			}
		}
	}
	return best, nil
}
