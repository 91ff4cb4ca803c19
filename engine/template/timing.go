package template

import (
	"math"
	"slices"
)

// passage is a way from one side of a band to the other.
type passage struct {
	left, arrived float64 // the times of the first samples past each edge
	up            bool
}

// passages lists the ways through the band between two shares, in order.
func (c *channel) passages(lowShare, highShare float64) (list []passage) {
	low, high := c.share(lowShare), c.share(highShare)
	last := -1 // the latest sample outside the band
	for i, v := range c.values {
		if v > low && v < high {
			continue
		}
		if up := v >= high; last >= 0 && up != (c.values[last] >= high) {
			list = append(list, passage{c.times[last+1], c.times[i], up})
		}
		last = i
	}
	return list
}

// riseTime is the usual time from 10 % to 90 %.
func (c *channel) riseTime() float64 {
	var up, down []float64
	for _, p := range c.passages(0.1, 0.9) {
		if p.up {
			up = append(up, p.arrived-p.left)
		} else {
			down = append(down, p.arrived-p.left)
		}
	}
	if len(up) == 0 {
		return median(down)
	}
	return median(up)
}

// pulseWidth is the usual time spent above the middle, or else below it.
func (c *channel) pulseWidth(above bool) float64 {
	var widths []float64
	edges := c.passages(0.3, 0.7)
	for i := 1; i < len(edges); i++ {
		if first, second := edges[i-1], edges[i]; first.up == above {
			widths = append(widths, (second.left+second.arrived-first.left-first.arrived)/2)
		}
	}
	if len(widths) == 0 {
		return 10 * c.row
	}
	return median(widths)
}

// cycle is the usual time from one pulse to the next.
func (c *channel) cycle() float64 { return max(c.pulseWidth(true)+c.pulseWidth(false), 2*c.row) }

// responseTime is the usual time from a rise of the trigger to the next of the response.
func responseTime(trigger, response *channel) float64 {
	var waits []float64
	answers := response.passages(0.3, 0.5)
	for _, fired := range trigger.passages(0.3, 0.5) {
		for len(answers) > 0 && (!answers[0].up || answers[0].arrived < fired.arrived) {
			answers = answers[1:]
		}
		if fired.up && len(answers) > 0 {
			waits = append(waits, answers[0].arrived-fired.arrived)
		}
	}
	return median(waits)
}

// turns lists the samples at which the channel turns round, to move by more than swing.
func (c *channel) turns(swing float64) (samples []int) {
	low, high, direction := 0, 0, 0 // the extremes since the last turn
	for i, v := range c.values {
		if v < c.values[low] {
			low = i
		}
		if v > c.values[high] {
			high = i
		}
		if direction <= 0 && v-c.values[low] > swing {
			samples, high, direction = append(samples, low), i, 1
		} else if direction >= 0 && c.values[high]-v > swing {
			samples, low, direction = append(samples, high), i, -1
		}
	}
	return samples
}

// period is the usual length of the quicker cycles. A ringing signal has slow
// ones too, from each burst to the next.
func (c *channel) period(swing float64) float64 {
	var cycles []float64
	turns := c.turns(swing)
	for i := 2; i < len(turns); i++ {
		cycles = append(cycles, c.times[turns[i]]-c.times[turns[i-2]])
	}
	slices.Sort(cycles)
	quick, _ := slices.BinarySearch(cycles, 2*quantile(cycles, 0.1))
	if period := quantile(cycles[:quick], 0.5); period > 0 {
		return max(period, 2*c.row)
	}
	return 20 * c.row
}

// spikeWidth is the usual width, at half of height from the tip, of the narrower turns.
func (c *channel) spikeWidth(height float64) float64 {
	const farthest = 100 // rows; anything wider is no spike
	var widths []float64
	for _, tip := range c.turns(height) {
		near := func(i int) bool {
			return i >= 0 && i < len(c.values) && math.Abs(c.values[i]-c.values[tip]) < height
		}
		first, last := tip, tip
		for tip-first < farthest && near(first-1) {
			first--
		}
		for last-tip < farthest && near(last+1) {
			last++
		}
		end := c.end
		if last+1 < len(c.times) {
			end = c.times[last+1]
		}
		if width := end - c.times[first]; last-first < farthest && width <= farthest*c.row {
			widths = append(widths, width)
		}
	}
	return median(widths)
}

// control describes how a signal follows its set point.
type control struct {
	step     float64 // the smallest of the set point's real steps
	plateau  float64 // the usual time between them
	band     float64 // an error that is neither noise nor small
	settling float64 // the usual time to stay within it
}

// allowance is a settling time that the usual step meets with ease.
func (c control) allowance() float64 { return min(max(1.5*c.settling, c.plateau/20), 0.7*c.plateau) }

func follow(s, setpoint *channel) control {
	var starts, lengths, settlings []float64
	c := control{step: math.Inf(1)}
	for i := 1; i < len(setpoint.values); i++ {
		if jump := math.Abs(setpoint.values[i] - setpoint.values[i-1]); jump > max(setpoint.span()/5, setpoint.clear()) {
			starts, c.step = append(starts, setpoint.times[i]), min(c.step, jump)
		}
	}
	errors := s.errorsFrom(setpoint)
	if len(starts) == 0 { // the log began with the step, or the set point ramps
		starts, c.step = []float64{0}, max(slices.Max(errors), s.clear())
	}
	c.band = max(0.05*c.step, 6*s.noise)
	i := 0
	for n, end := range append(starts[1:len(starts):len(starts)], s.end) {
		settled := starts[n]
		for ; i < len(errors) && s.times[i] < end; i++ {
			if errors[i] > c.band {
				settled = max(settled, s.times[i])
			}
		}
		lengths, settlings = append(lengths, end-starts[n]), append(settlings, settled-starts[n])
	}
	c.plateau, c.settling = median(lengths), median(settlings)
	return c
}

// errorsFrom is how far each sample is from the value that the set point then has.
func (c *channel) errorsFrom(setpoint *channel) []float64 {
	errors, held := make([]float64, len(c.values)), 0
	for i, v := range c.values {
		for held+1 < len(setpoint.times) && setpoint.times[held+1] <= c.times[i] {
			held++
		}
		errors[i] = math.Abs(v - setpoint.values[held])
	}
	return errors
}
