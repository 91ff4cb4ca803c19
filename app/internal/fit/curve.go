package fit

import (
	"context"
	"math"
	"runtime"

	"zonescope/engine/signal"
	"zonescope/internal/runner"
)

// Curve is the trade-off between two parameters on one log: the limit of q at each
// of some values of the parameter called across. Done is called after each value.
func (q Parameter) Curve(ctx context.Context, log *signal.Log, across string, values []float64, done func()) ([]Limit, error) {
	limits := make([]Limit, len(values))
	group, ctx := runner.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, value := range values {
		group.Go("fitting a parameter", func() (err error) {
			defer done()
			limits[i], err = q.Given(across, Text(value)).Limit(ctx, log, nil)
			return err
		})
	}
	return limits, group.Wait()
}

// Across is the range of q in which its trade-off with another parameter is worth drawing.
// Beyond one end, no value of the other gives an event. Beyond the other end, the other's
// limit no longer changes.
func (q Parameter) Across(ctx context.Context, log *signal.Log, other Parameter) (Range, error) {
	reach, err := q.Reach(ctx, log)
	if err != nil || !q.OneWay() || !other.OneWay() {
		return reach, err
	}
	tight, err := q.Given(other.Name, other.lenient(log)).Limit(ctx, log, nil)
	if err != nil || !tight.Exists() {
		return reach, err
	}
	furthest, err := other.Given(q.Name, q.lenient(log)).Limit(ctx, log, nil)
	loose := Limit{Never: true}
	if err == nil && furthest.Exists() {
		loose, err = q.Given(other.Name, furthest.inside).Limit(ctx, log, nil)
	}
	if !loose.Exists() || loose.Value == tight.Value {
		loose.Value = min(reach.From, tight.Value)
		if q.Loosens {
			loose.Value = max(reach.To, tight.Value+math.Abs(tight.Value))
		}
	}
	return Range{min(tight.Value, loose.Value), max(tight.Value, loose.Value)}, err
}

// lenient is the value that gives the most matches, for a parameter that acts one way.
func (q Parameter) lenient(log *signal.Log) string {
	s := q.scale(log)
	if q.Loosens {
		return s.text(s.last)
	}
	return s.text(s.first)
}

// Sweep counts the events at each of some values, as for a small plot. It gives
// yield the index of each value and its count, in an order that goes from coarse to
// fine, so that a plot has its shape early. It leaves out the values with which the
// pattern cannot run, such as a window of no length.
func (q Parameter) Sweep(ctx context.Context, log *signal.Log, values []float64, yield func(index, count int)) error {
	counted := make([]bool, len(values))
	for stride := len(values); stride > 0; stride /= 2 {
		for i := 0; i < len(values); i += stride {
			if counted[i] {
				continue
			}
			count, err := q.Count(ctx, log, values[i])
			if ctx.Err() != nil {
				return ctx.Err()
			}
			counted[i] = true
			if err == nil {
				yield(i, count)
			}
		}
	}
	return nil
}
