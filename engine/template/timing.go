package template

import (
	"iter"
	"math"
	"slices"
)

// passage is a way from one side of a band to the other.
type passage struct {
	left, arrived float64 // the times of the first samples past each edge
	up            bool
}

// passages yields the ways through the band between two shares, in order.
func (c *channel) passages(lowShare, highShare float64) iter.Seq[passage] {
	low, high := c.share(lowShare), c.share(highShare)
	outside := func(s sample) bool { return s.value <= low || s.value >= high }
	return func(yield func(passage) bool) {
		left, wasAbove, wasOutside := 0.0, false, false // of the latest sample outside the band
		for last, s := range c.steps() {
			if outside(last) {
				left, wasAbove, wasOutside = s.time, last.value >= high, true
			}
			if up := s.value >= high; outside(s) && wasOutside && up != wasAbove && !yield(passage{left, s.time, up}) {
				return
			}
		}
	}
}

// passesOften reports whether the channel goes through its middle so many times.
func (c *channel) passesOften(times int) bool {
	for range c.passages(0.3, 0.7) {
		times--
		if times == 0 {
			return true
		}
	}
	return false
}

// riseTime is the usual time from 10 % to 90 %.
func (c *channel) riseTime() float64 {
	var up, down selection
	for p := range c.passages(0.1, 0.9) {
		if p.up {
			up.add(p.arrived - p.left)
		} else {
			down.add(p.arrived - p.left)
		}
	}
	if len(up.values) == 0 {
		return down.median()
	}
	return up.median()
}

// pulseWidth is the usual time spent above the middle, or else below it.
func (c *channel) pulseWidth(above bool) float64 {
	var widths selection
	first := passage{up: !above}
	for second := range c.passages(0.3, 0.7) {
		if first.up == above {
			widths.add((second.left + second.arrived - first.left - first.arrived) / 2)
		}
		first = second
	}
	if len(widths.values) == 0 {
		return 10 * c.row
	}
	return widths.median()
}

// cycle is the usual time from one pulse to the next.
func (c *channel) cycle() float64 { return max(c.pulseWidth(true)+c.pulseWidth(false), 2*c.row) }

// responseTime is the usual time from a rise of the trigger to the next of the response.
func responseTime(trigger, response *channel) float64 {
	var waits selection
	next, stop := iter.Pull(response.passages(0.3, 0.5))
	defer stop()
	answer, more := next()
	for fired := range trigger.passages(0.3, 0.5) {
		for more && (!answer.up || answer.arrived < fired.arrived) {
			answer, more = next()
		}
		if fired.up && more {
			waits.add(answer.arrived - fired.arrived)
		}
	}
	return waits.median()
}

// turns yields the samples at which the channel turns round, to move by more than swing.
func (c *channel) turns(swing float64) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		low, high, direction := c.first, c.first, 0 // the extremes since the last turn
		for s := range c.samples() {
			if s.value < low.value {
				low = s
			}
			if s.value > high.value {
				high = s
			}
			var turn sample
			switch {
			case direction <= 0 && s.value-low.value > swing:
				turn, high, direction = low, s, 1
			case direction >= 0 && high.value-s.value > swing:
				turn, low, direction = high, s, -1
			default:
				continue
			}
			if !yield(turn) {
				return
			}
		}
	}
}

// period is the usual length of the quicker cycles. A ringing signal has slow
// ones too, from each burst to the next.
func (c *channel) period(swing float64) float64 {
	var lengths selection
	before, last := math.NaN(), math.NaN() // the times of the two latest turns
	for turn := range c.turns(swing) {
		if !math.IsNaN(before) {
			lengths.add(turn.time - before)
		}
		before, last = last, turn.time
	}
	cycles := lengths.sorted()
	quick, _ := slices.BinarySearch(cycles, 2*quantile(cycles, 0.1))
	if period := quantile(cycles[:quick], 0.5); period > 0 {
		return max(period, 2*c.row)
	}
	return 20 * c.row
}

// spikeWidth is the usual width, at half of height from the tip, of the narrower turns.
func (c *channel) spikeWidth(height float64) float64 {
	const farthest = 100 // rows; anything wider is no spike
	var tips, widths selection
	for tip := range c.turns(height) {
		tips.add(float64(tip.index))
	}
	var around []sample
	for _, index := range tips.values {
		around = around[:0]
		tip := -1
		for s := range c.samplesFrom(int(index) - farthest) {
			if s.index == int(index) {
				tip = len(around)
			}
			around = append(around, s)
			if s.index > int(index)+farthest {
				break
			}
		}
		if tip < 0 { // the reading has failed
			break
		}
		near := func(i int) bool {
			return i >= 0 && i < len(around) && math.Abs(around[i].value-around[tip].value) < height
		}
		first, last := tip, tip
		for near(first - 1) {
			first--
		}
		for near(last + 1) {
			last++
		}
		end := c.end
		if last+1 < len(around) {
			end = around[last+1].time
		}
		if width := end - around[first].time; last-first < farthest && width <= farthest*c.row {
			widths.add(width)
		}
	}
	return widths.median()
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
	c := control{step: math.Inf(1)}
	for _, size := range setpoint.jumps() {
		c.step = min(c.step, size)
	}
	next, stop := iter.Pull2(setpoint.jumps())
	defer stop()
	start, _, jumps := next()
	if !jumps { // the log began with the step, or the set point ramps
		c.step = s.clear()
		for _, e := range s.errorsFrom(setpoint) {
			c.step = max(c.step, e)
		}
	}
	c.band = max(0.05*c.step, 6*s.noise)

	var lengths, settlings selection
	settled := start
	end, _, more := next()
	endPlateausBy := func(time float64) {
		for ; more && end <= time; end, _, more = next() {
			lengths.add(end - start)
			settlings.add(settled - start)
			start, settled = end, end
		}
	}
	for time, e := range s.errorsFrom(setpoint) {
		endPlateausBy(time)
		if e > c.band && time < s.end {
			settled = max(settled, time)
		}
	}
	endPlateausBy(math.Inf(1))
	lengths.add(s.end - start)
	settlings.add(settled - start)
	c.plateau, c.settling = lengths.median(), settlings.median()
	return c
}

// jumps yields the time and the size of each real step of a set point.
func (c *channel) jumps() iter.Seq2[float64, float64] {
	least := max(c.span()/5, c.clear())
	return func(yield func(time, size float64) bool) {
		for last, s := range c.steps() {
			if size := math.Abs(s.value - last.value); size > least && !yield(s.time, size) {
				return
			}
		}
	}
}

// errorsFrom yields the time of each sample, and how far it is from the value that the set point then has.
func (c *channel) errorsFrom(setpoint *channel) iter.Seq2[float64, float64] {
	return func(yield func(time, distance float64) bool) {
		at, held := setpoint.reader.cursorAt(setpoint.column, 0), setpoint.first
		next, more := at.next()
		for s := range c.samples() {
			for ; more && next.time <= s.time; next, more = at.next() {
				held = next
			}
			if !yield(s.time, math.Abs(s.value-held.value)) {
				return
			}
		}
	}
}
