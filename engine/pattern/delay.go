package pattern

import (
	"math"

	"zonescope/engine/signal"
)

const never = signal.Time(math.MaxInt64)

// delayLine copies each change of one register into another, lag later.
type delayLine struct {
	from, to int
	lag      signal.Time
	last     float64 // the value most recently taken in

	// pending is a ring, of a length that is a power of two. The changes in it
	// have the numbers from head up to tail.
	pending    []change
	head, tail int
}

type change struct {
	due   signal.Time
	value float64
}

func (d *delayLine) slot(n int) *change { return &d.pending[n&(len(d.pending)-1)] }

// release passes on the change that is due now, if there is one.
func (d *delayLine) release(now signal.Time, registers []float64) {
	if d.head < d.tail && d.slot(d.head).due <= now {
		registers[d.to] = d.slot(d.head).value
		d.head++
	}
}

// record takes in the value that holds from now, and says when the output next changes.
func (d *delayLine) record(now signal.Time, registers []float64) signal.Time {
	if v := registers[d.from]; differ(v, d.last) {
		if d.tail-d.head == len(d.pending) {
			d.grow()
		}
		*d.slot(d.tail) = change{now + d.lag, v}
		d.last = v
		d.tail++
	}
	if d.head == d.tail {
		return never
	}
	return d.slot(d.head).due
}

func (d *delayLine) grow() {
	old := *d
	d.pending = make([]change, max(16, 2*len(old.pending)))
	for n := d.head; n < d.tail; n++ {
		*d.slot(n) = *old.slot(n)
	}
}
