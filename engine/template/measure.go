package template

import (
	"math"
	"slices"
	"sort"

	"zonescope/engine/signal"
)

// channel is a series with what most proposals need to know of it. Times are in
// seconds. The measures are medians, so that the faults which a template is
// meant to find do not move them.
type channel struct {
	times, values []float64 // of the samples that have a finite value
	end           float64
	sorted        []float64 // an even selection of the values

	lowest, highest float64
	base, top       float64 // the usual values of its lower and upper half
	noise           float64 // a standard deviation
	// digital says that it jumps between a few levels, and is never between them.
	digital bool
	// row is the usual time between samples, and resolution how well the time of a
	// change is known. They differ in a log that has a row only for each edge.
	row, resolution float64
}

// selection is how many values are enough for a quantile.
const selection = 20_000

// fewLevels is the most steps of a converter that are taken for states, not for noise.
const fewLevels = 10

// measure returns nil for a series without values.
func measure(series signal.Series, log *signal.Log) *channel {
	c := &channel{end: log.Tick.Seconds(log.Span.Length())}
	for i, v := range series.Values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			c.times, c.values = append(c.times, log.Tick.Seconds(series.Stamps[i]-log.Span.From)), append(c.values, v)
		}
	}
	if len(c.values) == 0 {
		return nil
	}
	c.lowest, c.highest = slices.Min(c.values), slices.Max(c.values)
	c.sorted = selected(len(c.values), func(i int) float64 { return c.values[i] })
	gaps := selected(len(c.times)-1, func(i int) float64 { return c.times[i+1] - c.times[i] })
	c.row = c.end
	if first, _ := slices.BinarySearch(gaps, math.SmallestNonzeroFloat64); first < len(gaps) {
		c.row = quantile(gaps[first:], 0.5)
	}
	c.resolution = c.row
	c.noise = noiseOf(c.values)
	c.measureEdges(quantile(gaps, 0.9) > 1.5*quantile(gaps, 0.1), log.Tick.Seconds(1))
	// A converter's steps count as noise too, unless they are so few that they are the signal.
	if quantum := c.quantum(); quantum < c.span()/fewLevels {
		c.noise = max(c.noise, quantum/2)
	}
	c.measureLevels()
	return c
}

// measureEdges mends the measures of a digital channel. Where the rows are its edges,
// the change from row to row is the signal and not noise, the time between rows says
// nothing of how finely time is resolved, and a row counts for as long as it lasts.
func (c *channel) measureEdges(unevenRows bool, tick float64) {
	var low, high []float64
	changes := 0
	for i, v := range c.values {
		if v < c.lowest+c.span()/4 {
			low = append(low, v)
		} else if v > c.highest-c.span()/4 {
			high = append(high, v)
		}
		if i > 0 && math.Abs(v-c.values[i-1]) >= c.span()/fewLevels {
			changes++
		}
	}
	onlyEdges := unevenRows || 10*changes >= 9*(len(c.values)-1)
	twoLevels := len(low)+len(high) == len(c.values)
	switch {
	case c.span() == 0:
		return
	case twoLevels:
		c.noise = min(c.noise, max(noiseOf(low), noiseOf(high)))
	case onlyEdges && c.quantum() >= c.span()/fewLevels:
		c.noise = 0
	default:
		return
	}
	if c.digital = c.noise < c.span()/20; !c.digital || !onlyEdges {
		return
	}
	c.sorted = c.overTime()
	if short := quantile(c.holds(c.span()/fewLevels), 0.25); short > 0 {
		c.row = max(min(c.row, short/10), tick)
		c.resolution = max(c.row/1000, tick)
	}
}

// overTime sorts the values at evenly spaced moments.
func (c *channel) overTime() []float64 {
	return selected(selection-1, func(i int) float64 {
		at := c.times[0] + (c.end-c.times[0])*(float64(i)+0.5)/(selection-1)
		return c.values[max(sort.SearchFloat64s(c.times, at)-1, 0)]
	})
}

// selected sorts f of an even selection of the numbers below n.
func selected(n int, f func(i int) float64) (sorted []float64) {
	for i := 0; i < n; i += 1 + n/selection {
		sorted = append(sorted, f(i))
	}
	slices.Sort(sorted)
	return sorted
}

// quantile is 0 for no values.
func quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	return sorted[int(q*float64(len(sorted)-1))]
}

func median(values []float64) float64 {
	slices.Sort(values)
	return quantile(values, 0.5)
}

// noiseOf uses second differences, which slopes do not disturb.
func noiseOf(values []float64) float64 {
	const toDeviation = 0.605 // of white noise, from the median size of its second differences
	bends := selected(len(values)-2, func(i int) float64 { return math.Abs(values[i] - 2*values[i+1] + values[i+2]) })
	return toDeviation * quantile(bends, 0.5)
}

// quantum is the smallest change from one sample to the next.
func (c *channel) quantum() float64 {
	quantum := math.Inf(1)
	for i := 1; i < len(c.values); i++ {
		if change := math.Abs(c.values[i] - c.values[i-1]); change > 0 {
			quantum = min(quantum, change)
		}
	}
	return quantum
}

func (c *channel) measureLevels() {
	low, high := quantile(c.sorted, 0.002), quantile(c.sorted, 0.998)
	if high-low < c.clear() { // all that happens is in the rare values
		low, high = c.lowest, c.highest
	}
	split, _ := slices.BinarySearch(c.sorted, low+(high-low)/2)
	c.base, c.top = low, high
	if split > 0 && split < len(c.sorted) {
		c.base, c.top = quantile(c.sorted[:split], 0.5), quantile(c.sorted[split:], 0.5)
	}
	c.top = max(c.top, c.base+c.clear())
}

func (c *channel) span() float64 { return c.highest - c.lowest }

// clear is a change that noise does not reach in millions of rows. It is never 0.
func (c *channel) clear() float64 {
	if c.span() == 0 {
		return max(math.Abs(c.highest)/10, 1)
	}
	return max(8*c.noise, c.span()/100)
}

// share is a level on the way from base, at 0, to top, at 1.
func (c *channel) share(s float64) float64 { return c.base + s*(c.top-c.base) }

// fallThrough is the usual change in the row that takes the channel below a
// level, or 0 if none does.
func (c *channel) fallThrough(level float64) float64 {
	var falls []float64
	for i := 1; i < len(c.values); i++ {
		if c.values[i-1] >= level && c.values[i] < level {
			falls = append(falls, c.values[i-1]-c.values[i])
		}
	}
	return median(falls)
}

// usualBand holds the bulk of the values with room to spare.
func (c *channel) usualBand() (low, high float64) {
	low, high = quantile(c.sorted, 0.1), quantile(c.sorted, 0.9)
	if quartiles := quantile(c.sorted, 0.75) - quantile(c.sorted, 0.25); high-low > 10*quartiles+c.clear() {
		low, high = quantile(c.sorted, 0.25), quantile(c.sorted, 0.75) // over a tenth is far out
	}
	room := max((high-low)/2, c.clear())
	return low - room, high + room
}

// holds is the sorted times between the changes that are of at least this size.
func (c *channel) holds(least float64) (lengths []float64) {
	since := c.times[0]
	for i := 1; i < len(c.values); i++ {
		if change := math.Abs(c.values[i] - c.values[i-1]); change > 0 && change >= least {
			lengths, since = append(lengths, c.times[i]-since), c.times[i]
		}
	}
	return selected(len(lengths), func(i int) float64 { return lengths[i] })
}
