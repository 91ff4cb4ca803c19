package template

import (
	"context"
	"math"
	"regexp"
	"slices"

	"zonescope/engine/signal"
)

// counterName ends in a word of bookkeeping: "Cycle Index", "Rec#", "DataPoint", "Step_Time".
var counterName = regexp.MustCompile(`(?i:#$|(^|[^a-z])(index|idx|id|no|nr|num|number|record|rec|row|line|sample|seq|sequence|counter|cnt|` +
	`cycle|step|data ?point|time|timestamp|date|millis|ticks?)$)|[a-z](Index|Number|Counter|Time)$`)

// signalName has the exceptions.
var signalName = regexp.MustCompile(`(?i)duty.?cycle$`)

// NamesCounter reports whether a name is one that people give to a counter or a clock.
func NamesCounter(name string) bool {
	return counterName.MatchString(name) && !signalName.MatchString(name)
}

// IsCounter reports whether a series counts rows or tells the time, whatever its name
// and also if it starts again now and then. Such a channel says nothing of the bench.
func IsCounter(series signal.Series, tick signal.Tick) bool {
	b, _ := behaviourOf(context.Background(), series.Column(), tick) // a series in memory can always be read
	return b == counting
}

// behaviour is what a channel's values say about its use as a signal.
type behaviour uint8

const (
	varying behaviour = iota
	constant
	empty
	counting
)

// clockRates are what clocks count in a second: from days to nanoseconds.
var clockRates = []float64{1.0 / 86400, 1.0 / 3600, 1.0 / 60, 1, 1e3, 1e6, 1e9}

// course is how a series changes. A coarse clock stands still between its rises.
type course struct {
	steps, rates   []float64 // of the rises
	rise, seconds  float64   // of all of them together
	falls, repeats int
}

func behaviourOf(ctx context.Context, column signal.Column, tick signal.Tick) (behaviour, error) {
	var c course
	last, changed := math.NaN(), signal.Time(0) // the latest value, and when it came
	for part, err := range column.Parts(ctx, signal.Always) {
		if err != nil {
			return varying, err
		}
		for i := 0; i < len(part.Values) && len(c.steps) < enough; i++ {
			switch v := part.Values[i]; {
			case math.IsNaN(v):
				continue
			case math.IsNaN(last):
			case v == last:
				c.repeats++
				continue
			case v < last:
				c.falls++
			default:
				step, seconds := v-last, tick.Seconds(part.Stamps[i]-changed)
				c.steps, c.rates, c.rise, c.seconds = append(c.steps, step), append(c.rates, step/seconds), c.rise+step, c.seconds+seconds
			}
			last, changed = part.Values[i], part.Stamps[i]
		}
		if len(c.steps) == enough {
			break
		}
	}
	switch {
	case math.IsNaN(last):
		return empty, nil
	case len(c.steps)+c.falls == 0:
		return constant, nil
	case len(c.steps) >= 3 && 2*c.falls <= len(c.steps)-2 && (c.countsRows() || c.tellsTime()):
		return counting, nil // even a counter of two bits rises thrice for each fall
	}
	return varying, nil
}

func (c *course) countsRows() bool {
	step, even := usual(c.steps, 1e-9)
	return even && c.repeats <= len(c.steps)/10 && (step == 1 || c.falls == 0)
}

func (c *course) tellsTime() bool {
	isClockRate := func(rate, within float64) bool {
		return slices.ContainsFunc(clockRates, func(r float64) bool { return math.Abs(rate/r-1) < within })
	}
	rate, even := usual(c.rates, 0.05)
	if c.falls > 0 {
		return even && isClockRate(rate, 0.002)
	}
	// A device's own clock may jitter against the stamps, and a sample number has any rate.
	return isClockRate(c.rise/c.seconds, 0.02) || even && c.repeats == 0
}

// usual is the median, and whether nine in ten of the values lie within a share of it.
func usual(values []float64, share float64) (middle float64, even bool) {
	middle = median(values)
	return middle, quantile(values, 0.05) >= middle*(1-share) && quantile(values, 0.95) <= middle*(1+share)
}
