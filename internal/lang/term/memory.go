package term

import (
	"math"

	"zonescope/engine/signal"
)

// memory is the state of a term that remembers.
type memory interface {
	// step takes the operands that hold from now on. It gives the term's value, and
	// the moment at which it must be called again even if they stay as they are.
	// Stamp says that a sliding term is to be read. Calls at other moments, with
	// the same operands, have no effect on any later value.
	step(now signal.Time, a, b float64, stamp bool) (value float64, due signal.Time)
}

// newMemory is the state of a step at the start of a log, where its operands are first and firstB.
func (m *Machine) newMemory(s *step, start signal.Time, first, firstB float64) memory {
	t, none, second := m.code.graph.terms[s.result], math.NaN(), float64(m.code.tick.PerSecond())
	switch t.Op {
	case Delay:
		return &delay{lag: t.Time, in: first, out: first}
	case Highest:
		return &extreme{window: t.Time, sign: 1, present: none}
	case Lowest:
		return &extreme{window: t.Time, sign: -1, present: none}
	case Previous:
		return &previous{present: first, companion: firstB, before: none}
	case Latest:
		return &latest{none}
	case Count, CountSince:
		return &count{held: first}
	case CountWithin:
		return &countWithin{window: t.Time, held: first}
	case Rises, Falls, Changes:
		return &edge{op: t.Op, present: first, companion: firstB, at: start - 1}
	case Sampled:
		return &sampled{at: start - 1}
	case Filled:
		return during{start + t.Until, Never}
	case During:
		return during{t.Time, t.Until}
	case Mean, RMS, Std:
		return &average{op: t.Op, window: t.Time, present: first, from: start}
	case Median:
		return &median{window: t.Time, present: first, counted: start}
	case Lowpass:
		return &lowpass{constant: float64(t.Time), in: first, out: first, from: start}
	case Integral:
		return &integral{second: second, present: first, from: start}
	case Since:
		return &since{second: second, value: none}
	case Linear:
		return &linear{machine: m, place: m.code.places[t.A]}
	case Crossing:
		c := &crossing{machine: m, outlook: s.outlook, strict: t.Yes == 1, truths: -1}
		if t.B != None {
			c.truths = m.code.places[t.B]
		}
		return c
	case Closing:
		return &closing{machine: m, outlook: s.outlook}
	case Slope, ReadAt:
		return &trend{machine: m, outlook: s.outlook, op: t.Op}
	case Extend:
		return &extension{readAt: &m.Registers[t.C]}
	case Elapsed:
		return &clock{second: second, origin: m.Origin}
	}
	return &clock{second: second}
}

// pending is a value that something happens to at a later moment.
type pending struct {
	due   signal.Time
	value float64
}

// delay passes on each change of its operand, lag later.
type delay struct {
	lag     signal.Time
	in, out float64
	changes Queue[pending]
}

func (d *delay) step(now signal.Time, a, _ float64, _ bool) (float64, signal.Time) {
	if !d.changes.Empty() && d.changes.Front().due <= now {
		d.out = d.changes.Front().value
		d.changes.PopFront()
	}
	if Differ(a, d.in) {
		d.in = a
		d.changes.Push(pending{now + d.lag, a})
	}
	if d.changes.Empty() {
		return d.out, Never
	}
	return d.out, d.changes.Front().due
}

// extreme is the highest value in a window, or with a negative sign the lowest.
// It keeps a monotonic queue: only the past values that no later one has reached,
// each with the moment at which it leaves the window.
type extreme struct {
	window  signal.Time
	sign    float64
	present float64
	past    Queue[pending]
}

func (e *extreme) step(now signal.Time, a, _ float64, _ bool) (float64, signal.Time) {
	a *= e.sign
	if Differ(a, e.present) {
		if !math.IsNaN(e.present) {
			e.past.Push(pending{now + e.window, e.present})
		}
		e.present = a
		for !e.past.Empty() && e.past.Back().value <= a {
			e.past.PopBack()
		}
	}
	if !e.past.Empty() && e.past.Front().due <= now {
		e.past.PopFront()
	}
	if e.past.Empty() {
		return e.sign * e.present, Never
	}
	return e.sign * e.past.Front().value, e.past.Front().due
}

type previous struct{ present, companion, before float64 }

func (p *previous) step(_ signal.Time, a, b float64, _ bool) (float64, signal.Time) {
	if Differ(a, p.present) || Differ(b, p.companion) {
		p.present, p.companion, p.before = a, b, p.present
	}
	return p.before, Never
}

type latest struct{ value float64 }

func (l *latest) step(_ signal.Time, a, holds float64, _ bool) (float64, signal.Time) {
	if holds == 1 {
		l.value = a
	}
	return l.value, Never
}

// count starts anew wherever its second operand is true.
type count struct{ held, rises float64 }

func (c *count) step(_ signal.Time, holds, reset float64, _ bool) (float64, signal.Time) {
	if reset == 1 {
		c.rises = 0
	} else if holds > c.held {
		c.rises++
	}
	c.held = holds
	return c.rises, Never
}

type countWithin struct {
	window  signal.Time
	held    float64
	leaving Queue[signal.Time] // when each rise leaves the window
}

func (c *countWithin) step(now signal.Time, holds, _ float64, _ bool) (float64, signal.Time) {
	if holds > c.held {
		c.leaving.Push(now + c.window)
	}
	c.held = holds
	if !c.leaving.Empty() && *c.leaving.Front() <= now {
		c.leaving.PopFront()
	}
	if c.leaving.Empty() {
		return 0, Never
	}
	return float64(c.leaving.tail - c.leaving.head), *c.leaving.Front()
}

// edge is true for the one tick at which its operand rises, falls or changes.
type edge struct {
	op                 Op
	present, companion float64
	at                 signal.Time
}

func (e *edge) step(now signal.Time, a, b float64, _ bool) (float64, signal.Time) {
	if (Differ(a, e.present) || Differ(b, e.companion)) && (e.op == Changes || (a == 1) == (e.op == Rises)) {
		e.at = now
	}
	e.present, e.companion = a, b
	if e.at == now {
		return 1, now + 1
	}
	return 0, Never
}

// sampled is true for the tick of each sample that has a value.
type sampled struct{ at signal.Time }

func (s *sampled) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	if stamp && !math.IsNaN(a) {
		s.at = now
	}
	if s.at == now {
		return 1, now + 1
	}
	return 0, Never
}

type during signal.Span

func (d during) step(now signal.Time, _, _ float64, _ bool) (float64, signal.Time) {
	switch {
	case now < d.From:
		return 0, d.From
	case now < d.To:
		return 1, d.To
	}
	return 0, Never
}
