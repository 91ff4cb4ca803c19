package ahead

import (
	"context"
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// earlySteps is how many of a channel's first steps say what is usual in it.
const earlySteps = 8

// following gives, at each sample, the value of the next, so that a line can be drawn to it.
// It has no value before a missing one, before a hole, and at the last sample.
//
// What a hole is depends on all steps of a channel, and a pipe cannot wait for those. So a
// step that is no hole by the first steps is none. A longer one is judged once the log has
// ended. A file goes by the same rule, and so gives the same lines.
type following struct {
	output
	stale          signal.Time // 0 unless the user has set it
	early, overall store.Cadence
	earlyReader    sampleReader

	reader  sampleReader
	waiting bool        // for the sample after the last one
	last    signal.Time // that one's stamp
}

// NewFollowing makes the filter. Stale is how long a value holds, or 0 to go by the steps.
func NewFollowing(stale signal.Time) Filter {
	return &following{output: newOutput(), stale: stale, earlyReader: newSampleReader(), reader: newSampleReader()}
}

func (f *following) Advance(ctx context.Context, operands []Column, _ signal.Time) (Column, error) {
	x := operands[0]
	longest, final, err := f.longestStep(ctx, x)
	if err != nil {
		return Column{}, err
	}
	err = f.reader.read(ctx, x, x.Until, func(stamp signal.Time, value float64) (bool, error) {
		target := value
		if f.waiting && stamp-f.last > longest && !math.IsNaN(value) {
			if !final {
				return false, nil
			}
			target = math.NaN()
		}
		if err := f.settle(target); err != nil {
			return false, err
		}
		f.waiting, f.last = true, stamp
		if math.IsNaN(value) {
			return true, f.settle(value)
		}
		return true, nil
	})
	if err == nil && x.Until == Ended {
		err = f.settle(math.NaN())
	}
	switch {
	case err != nil:
		return Column{}, err
	case f.waiting:
		return f.column(f.last)
	}
	return f.column(x.Until)
}

// settle gives the last sample its target, if it still waits for one.
func (f *following) settle(target float64) error {
	if !f.waiting {
		return nil
	}
	f.waiting = false
	return f.writer.Add(f.last, target)
}

// longestStep is the longest that is known to be no hole. If it is final, any longer is one.
func (f *following) longestStep(ctx context.Context, x Column) (longest signal.Time, final bool, err error) {
	if f.stale > 0 {
		return f.stale, true, nil
	}
	err = f.earlyReader.read(ctx, x, x.Until, func(stamp signal.Time, value float64) (bool, error) {
		if f.early.Steps() < earlySteps && !store.IsBlank(value) {
			f.early.Add(stamp)
		}
		return f.early.Steps() < earlySteps, nil
	})
	if err != nil {
		return 0, false, err
	}
	if median, _ := f.early.Median(); f.early.Steps() == earlySteps {
		longest = store.StaleAfter(median)
	}
	if err := f.overall.Extend(ctx, x.Column, x.Until); err != nil || x.Until != Ended {
		return longest, false, err
	}
	return max(longest, f.overall.Stale()), true, nil
}
