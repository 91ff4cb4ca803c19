package ahead

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Butterworth is a low-pass that runs forward and then backward, so that it delays nothing.
// It gives what SciPy's sosfiltfilt does with its default padding. The backward pass starts
// at the last sample, so there is no result before the log has ended.
//
// A missing value or a hole parts the samples into runs, each of which is filtered on its own.
// One that is too short for the padding has no value.
type Butterworth struct {
	// Call is the term as it is written, for errors.
	Call  string
	Hertz float64
	Order int
	Tick  signal.Tick
	// Stale is how long a value holds, or 0 to go by the steps.
	Stale signal.Time
}

// Drop implements [Filter].
func (Butterworth) Drop(signal.Time) {}

// Advance implements [Filter].
func (b Butterworth) Advance(ctx context.Context, operands []Column, _ signal.Time) (Column, error) {
	x := operands[0]
	if x.Until != Ended {
		return Column{Until: -signal.MaxTime}, nil
	}
	var cadence store.Cadence
	if err := cadence.Extend(ctx, x.Column, Ended); err != nil || x.Len() == 0 {
		return Column{Until: Ended}, err
	}
	step, regular := cadence.Median()
	rate, padding := 1/b.Tick.Seconds(step), 3*(b.Order+1)
	switch {
	case cadence.Steps() < padding:
		return Column{}, fmt.Errorf("%s needs more than %d samples, and the log has %d: use a lower order", b.Call, padding, cadence.Steps()+1)
	case !regular:
		return Column{}, fmt.Errorf("%s needs regular samples, of which nine steps in ten are within a factor of two of their median: "+
			"for these, use lowpass(x, time) or mean(x, time)", b.Call)
	case b.Hertz >= rate/2:
		return Column{}, fmt.Errorf("%s needs a frequency under %.6g Hz, which is half the sampling rate", b.Call, rate/2)
	}

	f := forwardPass{output: newOutput(), filter: lowPass(b.Hertz/rate, b.Order), padding: padding, stale: cmp.Or(b.Stale, cadence.Stale())}
	reader := newSampleReader()
	if err := reader.read(ctx, x, Ended, f.take); err != nil {
		return Column{}, err
	}
	if err := f.endRun(); err != nil {
		return Column{}, err
	}
	forward, err := f.writer.Column()
	if err != nil {
		return Column{}, err
	}
	backward, err := backwardPass(ctx, forward, f.filter, f.runs)
	return Column{store.Reverse(backward), Ended}, err
}

// section is a filter of second order in the transposed direct form II. It passes a constant unchanged.
type section struct {
	b0, b1, b2, a1, a2 float64
	state              [2]float64
}

// cascade is sections, one after the other.
type cascade []section

// lowPass designs the filter by the bilinear transform. The cutoff is a share of the sampling rate.
func lowPass(cutoff float64, order int) (c cascade) {
	k := math.Tan(math.Pi * cutoff)
	if order%2 == 1 {
		c = append(c, section{b0: k / (1 + k), b1: k / (1 + k), a1: (k - 1) / (k + 1)})
	}
	for pair := order/2 - 1; pair >= 0; pair-- { // the most damped comes first
		damping := 2 * math.Sin(math.Pi*float64(2*pair+1)/float64(2*order))
		scale := 1 + damping*k + k*k
		gain := k * k / scale
		c = append(c, section{b0: gain, b1: 2 * gain, b2: gain, a1: 2 * (k*k - 1) / scale, a2: (1 - damping*k + k*k) / scale})
	}
	return c
}

// settle puts the filter into the state that an input of x for ever would.
func (c cascade) settle(x float64) {
	for i := range c {
		c[i].state = [2]float64{(1 - c[i].b0) * x, (c[i].b2 - c[i].a2) * x}
	}
}

func (c cascade) step(x float64) float64 {
	for i := range c {
		s := &c[i]
		y := s.b0*x + s.state[0]
		s.state = [2]float64{s.b1*x - s.a1*y + s.state[1], s.b2*x - s.a2*y}
		x = y
	}
	// A response that dies away would else reach the subnormal floats, which are very slow.
	if math.Abs(x) < 1e-200 && x != 0 {
		for i := range c {
			if math.Abs(c[i].state[0])+math.Abs(c[i].state[1]) < 1e-200 {
				c[i].state = [2]float64{}
			}
		}
	}
	return x
}

// run is what the backward pass needs to know of consecutive samples that were filtered together.
type run struct {
	samples int
	// level is the first value. It is taken off before filtering, so that a constant stays exact.
	level float64
	// states are those of the sections after going backward through the padding at the end.
	states [][2]float64
}

// forwardPass filters each run, padded at both ends with its own samples turned about the end.
type forwardPass struct {
	output
	filter  cascade
	padding int
	stale   signal.Time
	runs    []run

	present run
	last    signal.Time
	held    []signal.Time // the stamps of the run's first samples, until there are enough to pad it
	recent  []float64     // its latest values, and at least one more than the padding once there are so many
}

func (f *forwardPass) take(stamp signal.Time, value float64) (bool, error) {
	missing := math.IsNaN(value) || math.IsInf(value, 0)
	if missing || stamp-f.last > f.stale {
		if err := f.endRun(); err != nil {
			return false, err
		}
	}
	f.last = stamp
	if missing {
		return true, f.writer.Add(stamp, math.NaN())
	}
	if f.present.samples == 0 {
		f.present.level = value
	}
	if len(f.recent) == 64*f.padding {
		f.recent = append(f.recent[:0], f.recent[63*f.padding:]...)
	}
	f.present.samples, f.recent = f.present.samples+1, append(f.recent, value-f.present.level)
	if f.present.samples > f.padding+1 {
		return true, f.writer.Add(stamp, f.filter.step(value-f.present.level))
	}
	f.held = append(f.held, stamp)
	if f.present.samples <= f.padding {
		return true, nil
	}
	f.filter.settle(-f.recent[f.padding])
	for _, x := range slices.Backward(f.recent[1:]) {
		f.filter.step(-x)
	}
	return true, f.release(func(i int) float64 { return f.filter.step(f.recent[i]) })
}

// release writes the samples that were held back.
func (f *forwardPass) release(value func(i int) float64) error {
	for i, stamp := range f.held {
		if err := f.writer.Add(stamp, value(i)); err != nil {
			return err
		}
	}
	f.held = f.held[:0]
	return nil
}

func (f *forwardPass) endRun() error {
	if f.present.samples > f.padding {
		end, tail := len(f.recent)-1, make([]float64, f.padding)
		for i := range tail {
			tail[i] = f.filter.step(2*f.recent[end] - f.recent[end-1-i])
		}
		f.filter.settle(tail[f.padding-1])
		for _, y := range slices.Backward(tail) {
			f.filter.step(y)
		}
		for _, s := range f.filter {
			f.present.states = append(f.present.states, s.state)
		}
		f.runs = append(f.runs, f.present)
	}
	f.present, f.recent = run{}, f.recent[:0]
	return f.release(func(int) float64 { return math.NaN() })
}

// backwardPass gives the result from its last sample to its first.
func backwardPass(ctx context.Context, forward signal.Column, filter cascade, runs []run) (signal.Column, error) {
	writer, present := store.NewWriter(), run{}
	for _, chunk := range slices.Backward(forward.Chunks) {
		part, err := chunk.Read()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return signal.Column{}, err
		}
		for i, y := range slices.Backward(part.Values) {
			if present.samples == 0 && !math.IsNaN(y) && len(runs) > 0 {
				present, runs = runs[len(runs)-1], runs[:len(runs)-1]
				for k, state := range present.states {
					filter[k].state = state
				}
			}
			if present.samples > 0 {
				y, present.samples = present.level+filter.step(y), present.samples-1
			}
			if err := writer.Add(part.Stamps[i], y); err != nil {
				return signal.Column{}, err
			}
		}
	}
	return writer.Column()
}
