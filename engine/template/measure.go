package template

import (
	"math"
	"slices"

	"zonescope/engine/signal"
)

// channel is a column with what most proposals need to know of it. Times are in
// seconds. The measures are medians, so that the faults which a template is
// meant to find do not move them.
type channel struct {
	reader *reader
	column signal.Column
	count  int // of the samples that have a finite value
	first  sample
	end    float64
	sorted []float64 // an even selection of the values

	lowest, highest float64
	base, top       float64 // the usual values of its lower and upper half
	quantum         float64 // the smallest change from one sample to the next
	noise           float64 // a standard deviation
	// digital says that it jumps between a few levels, and is never between them.
	digital bool
	// row is the usual time between samples, and resolution how well the time of a
	// change is known. They differ in a log that has a row only for each edge.
	row, resolution float64
}

// fewLevels is the most steps of a converter that are taken for states, not for noise.
const fewLevels = 10

// measure returns nil for a column without values.
func (r *reader) measure(column signal.Column) *channel {
	c := &channel{reader: r, column: column, end: r.log.Tick.Seconds(r.log.Span.Length()), quantum: math.Inf(1)}
	for s := range c.samples() {
		if c.count == 0 {
			c.first, c.lowest, c.highest = s, s.value, s.value
		}
		c.count, c.lowest, c.highest = c.count+1, min(c.lowest, s.value), max(c.highest, s.value)
	}
	if c.count == 0 {
		return nil
	}
	values, steps, noise := selectionOf(c.count), selectionOf(c.count-1), noiseMeter{bends: selectionOf(c.count - 2)}
	values.add(c.first.value)
	noise.add(c.first.value)
	for last, s := range c.steps() {
		values.add(s.value)
		noise.add(s.value)
		steps.add(s.time - last.time)
		if change := math.Abs(s.value - last.value); change > 0 {
			c.quantum = min(c.quantum, change)
		}
	}
	c.sorted, c.noise, c.row = values.sorted(), noise.deviation(), c.end
	gaps := steps.sorted()
	if first, _ := slices.BinarySearch(gaps, math.SmallestNonzeroFloat64); first < len(gaps) {
		c.row = quantile(gaps[first:], 0.5)
	}
	c.resolution = c.row
	c.measureEdges(quantile(gaps, 0.9) > 1.5*quantile(gaps, 0.1), r.log.Tick.Seconds(1))
	// A converter's steps count as noise too, unless they are so few that they are the signal.
	if c.quantum < c.span()/fewLevels {
		c.noise = max(c.noise, c.quantum/2)
	}
	c.measureLevels()
	return c
}

// measureEdges corrects the measures of a digital channel. Where the rows are its edges,
// the change from row to row is the signal and not noise, the time between rows says
// nothing of how finely time is resolved, and a row counts for as long as it lasts.
func (c *channel) measureEdges(unevenRows bool, tick float64) {
	var low, high noiseMeter
	changes, last := 0, c.first
	for s := range c.samples() {
		if s.value < c.lowest+c.span()/4 {
			low.add(s.value)
		} else if s.value > c.highest-c.span()/4 {
			high.add(s.value)
		}
		if math.Abs(s.value-last.value) >= c.span()/fewLevels {
			changes++
		}
		last = s
	}
	onlyEdges := unevenRows || 10*changes >= 9*(c.count-1)
	twoLevels := low.count+high.count == c.count
	switch {
	case c.span() == 0:
		return
	case twoLevels:
		c.noise = min(c.noise, max(low.deviation(), high.deviation()))
	case onlyEdges && c.quantum >= c.span()/fewLevels:
		c.noise = 0
	default:
		return
	}
	c.digital = c.noise < c.span()/20
	if !c.digital || !onlyEdges {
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
	values := make([]float64, enough-1)
	at, held := c.reader.cursorAt(c.column, 0), c.first
	next, more := at.next()
	for i := range values {
		moment := c.first.time + (c.end-c.first.time)*(float64(i)+0.5)/(enough-1)
		for ; more && next.time < moment; next, more = at.next() {
			held = next
		}
		values[i] = held.value
	}
	slices.Sort(values)
	return values
}

// noiseMeter estimates noise from second differences, which slopes do not disturb.
type noiseMeter struct {
	bends        selection
	count        int
	before, last float64 // the two latest values
}

func (m *noiseMeter) add(value float64) {
	if m.count >= 2 {
		m.bends.add(math.Abs(m.before - 2*m.last + value))
	}
	m.count, m.before, m.last = m.count+1, m.last, value
}

func (m *noiseMeter) deviation() float64 {
	const toDeviation = 0.605 // of white noise, from the median size of its second differences
	return toDeviation * m.bends.median()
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
	var falls selection
	for last, s := range c.steps() {
		if last.value >= level && s.value < level {
			falls.add(last.value - s.value)
		}
	}
	return falls.median()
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
func (c *channel) holds(least float64) []float64 {
	var lengths selection
	since := c.first.time
	for last, s := range c.steps() {
		if change := math.Abs(s.value - last.value); change > 0 && change >= least {
			lengths.add(s.time - since)
			since = s.time
		}
	}
	return lengths.sorted()
}
