package term

import (
	"math"
	"slices"

	"zonescope/engine/signal"
)

// This file is about what sliding terms do between their readings.
//
// All that a sliding term is calculated from is held until its next reading. So it can tell,
// without being read, what it will be at any time until then. The terms here ask for that at
// their horizon, which is the next moment at which anything that they depend on may change.

// slider is the memory of a sliding term.
type slider interface {
	// at is the value that the term tends to at a time from its last reading up to its next.
	// It changes no later value.
	at(t signal.Time) float64
}

// outlook is what a step needs to calculate its first operand for a later time.
type outlook struct {
	places   []int // of the inputs that may bring the next reading
	upstream []int // the steps that may
	sliders  []int // the steps that code reads, and that slide
	held     []ID  // the other terms that it reads
	code     []instruction
	operand  ID
}

// newOutlook is for a term whose operands have been compiled.
func (c *Code) newOutlook(id ID, sampled []int, places map[ID]int) *outlook {
	g := c.graph
	o := &outlook{places: slices.Clone(sampled), operand: g.terms[id].A}
	stepOf, below := map[ID]int{}, g.needs([]ID{o.operand}, places)
	for i, s := range c.steps {
		stepOf[s.result] = i
		if below[s.result] {
			o.upstream = append(o.upstream, i)
		}
	}
	for input, place := range places {
		if below[input] && !slices.Contains(o.places, place) {
			o.places = append(o.places, place)
		}
	}
	instants, leaves := g.Formula(o.operand)
	for _, id := range instants {
		o.code = append(o.code, g.instruction(id))
	}
	for _, leaf := range leaves {
		if i, calculated := stepOf[leaf]; calculated && (g.terms[leaf].Op.Slides() || g.terms[leaf].Op == Extend) {
			o.sliders = append(o.sliders, i)
		} else {
			o.held = append(o.held, leaf)
		}
	}
	return o
}

// horizon is when the operand is next read.
func (m *Machine) horizon(o *outlook) signal.Time {
	horizon := m.rowEnd
	if m.Around != nil {
		horizon = m.End
		for _, place := range o.places {
			horizon = min(horizon, m.Around(place).To)
		}
	}
	for _, i := range o.upstream {
		horizon = min(horizon, m.dues[i])
	}
	return horizon
}

// foresee is what the operand tends to at a time up to its horizon.
func (m *Machine) foresee(o *outlook, t signal.Time) float64 {
	if m.scratch == nil {
		m.scratch = make([]float64, len(m.Registers))
	}
	for _, id := range o.held {
		m.scratch[id] = m.Registers[id]
	}
	for _, i := range o.sliders {
		m.scratch[m.code.steps[i].result] = m.memories[i].(slider).at(t)
	}
	run(o.code, m.scratch)
	return m.scratch[o.operand]
}

// crossing is the difference of the two sides of a comparison. Where that has one truth at a
// reading and the other just before the next, it changes at the tick nearest to where the
// straight line between the two crosses 0, and has the later value from then on.
type crossing struct {
	machine *Machine
	*outlook
	strict bool
	// truths is the place of the input that changes wherever the truth at the readings does.
	// If there is one, a crossing counts only if the next reading takes it back.
	truths int

	operandWas    float64
	until, at     signal.Time
	before, after float64
}

func (c *crossing) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	if stamp || now >= c.until || Differ(a, c.operandWas) {
		c.plan(now, a)
	}
	if now >= c.at {
		return c.after, Never
	}
	return c.before, c.at
}

func (c *crossing) plan(now signal.Time, a float64) {
	m := c.machine
	c.operandWas, c.until, c.at, c.before = a, m.horizon(c.outlook), Never, a
	if c.truths < 0 {
		c.before = m.foresee(c.outlook, now) // one side may have changed since the other was read
	} else if m.Around == nil || c.until == m.End || m.Around(c.truths).To <= c.until {
		return
	}
	if c.until-now <= 1 { // no tick lies between the readings
		return
	}
	c.after = m.foresee(c.outlook, c.until)
	share := c.before / (c.before - c.after)
	if c.holds(c.before) == c.holds(c.after) || math.IsNaN(share) {
		return
	}
	at := now + signal.Time(math.Round(share*float64(c.until-now)))
	if c.truths >= 0 { // a pattern keeps its readings
		at = max(at, now+1)
	}
	if at < c.until {
		c.at = at
	}
}

func (c *crossing) holds(difference float64) bool {
	return difference > 0 || difference == 0 && !c.strict
}

// closing is a sliding term, but in the last tick before its next reading has the value that
// it tends to there.
type closing struct {
	machine *Machine
	*outlook
	until, at signal.Time
}

func (c *closing) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	if until := c.machine.horizon(c.outlook); stamp || until != c.until {
		c.until, c.at = until, until-1
		if c.at <= now { // that tick is the reading's own
			c.at = Never
		}
	}
	if now == c.at {
		return c.machine.foresee(c.outlook, c.until), Never
	}
	return a, c.at
}

// trend gives the [Slope] or the [ReadAt] of a sliding term. Those let a machine that is
// given the term, and has not its memory, follow it with an [extension].
type trend struct {
	machine *Machine
	*outlook
	op            Op
	until, readAt signal.Time
	slope         float64
}

func (r *trend) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	if m := r.machine; stamp || now >= r.until {
		if stamp || !Differ(m.foresee(r.outlook, now), a) {
			r.readAt = now
		}
		r.until = m.horizon(r.outlook)
		r.slope = (m.foresee(r.outlook, r.until) - a) / float64(r.until-r.readAt)
	}
	if r.op == ReadAt {
		return float64(r.readAt), Never
	}
	return r.slope, Never
}

// extension is a sliding term that is given, with its slope and the time of its reading.
type extension struct {
	readAt       *float64 // a register
	value, slope float64
}

func (e *extension) step(_ signal.Time, a, slope float64, _ bool) (float64, signal.Time) {
	e.value, e.slope = a, slope
	return a, Never
}

func (e *extension) at(t signal.Time) float64 {
	if math.IsNaN(e.slope) {
		return e.value
	}
	return e.value + e.slope*(float64(t)-*e.readAt)
}

// linear is on the straight line from a sample to the next. Its second operand is the next
// one's value, and has none where no line is drawn.
type linear struct {
	machine       *Machine
	place         int // of the samples
	from, to      float64
	span          signal.Span
	latestReading float64
}

func (l *linear) step(now signal.Time, a, b float64, stamp bool) (float64, signal.Time) {
	if stamp {
		l.from, l.to = a, b
		if !math.IsNaN(b) {
			l.span = l.machine.Around(l.place)
		}
		l.latestReading = l.at(now)
	}
	return l.latestReading, Never
}

func (l *linear) at(t signal.Time) float64 {
	if math.IsNaN(l.to) {
		return l.from
	}
	return Between(l.from, l.to, float64(t-l.span.From), float64(l.span.Length()))
}
