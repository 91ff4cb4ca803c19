package machine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Config says what a [Machine] is asked.
type Config struct {
	Semiring pattern.Semiring
	// Starts is where runs may start, in order and apart. Nil is everywhere.
	Starts []zone.Range
	// Origins, if set, has for each of Starts the origin that its runs are to have,
	// in place of its index. Runs with the same origin are not kept apart.
	Origins []int
	// EndsOnly treats the start as any other clock. Far fewer states remain, and
	// of a match's region only End is true.
	EndsOnly bool
	// Ranked, on Boolean pieces, gives each run the index of its interval in Starts
	// as its weight. The best weight of an end is then the latest interval that
	// reaches it.
	Ranked bool
	// Trace keeps a witness of each match, for [Machine.Run]. Of runs with the same
	// stretch and weight, one with the fewest transitions is among those reported.
	Trace bool
	// Eager reports after every piece.
	Eager bool
	// Budget is the work after which the machine fails with [ErrBudget]; 0 is no limit.
	// It may be raised between two pieces.
	Budget int
	// Watch, if set, sees each piece that [Machine.Read] or [Track.Play] has fed. Its error ends the reading.
	Watch func(*pattern.Piece) error
	// Report takes each match. The match is reused after it returns.
	Report func(*Match)
	// Subsumed, if set, keeps runs with different origins apart, except that a
	// state may be dropped in favour of one that subsumes it. It is called each time.
	Subsumed func(Subsumption)
	// Visit, if set, is called in each step for every state that is in its location
	// during the piece. The last variable of the zone ranges over the moments inside
	// the piece by which a run with those stamps has entered. The zone is reused
	// after the call, which may change it.
	Visit func(piece signal.Span, location int, z zone.Matrix)
}

// Match is a set of stretches on which some run has a weight.
type Match struct {
	zone.Region
	Weight float64
	Origin int // the index in Starts, or its entry in Origins
	// Transitions is how many the run takes before its last. Only [Config.Trace] counts them.
	Transitions int

	witness *witness
	closing *edge
}

// Subsumption says that at the end of a piece, the runs with the origin Loser in a
// location and zone can do nothing that those with the origin Winner cannot.
type Subsumption struct {
	Loser, Winner int
	At            signal.Time
	location      int
	zone          zone.Matrix
}

// Machine is the online matcher. It keeps only the states that can still match.
type Machine struct {
	Config
	plan     *Plan
	sense    float64 // 1 if a greater weight is better, or else −1
	firstVar int     // the first stamp that may be extrapolated

	piece     pattern.Piece // being stepped, or held back in case the next one extends it
	lastCosts []float64     // of the piece before
	pending   bool
	begun     bool
	beginning signal.Time // where the first piece began
	nextStart int         // how many of Starts lie behind

	passed   []passedList
	waiting  []*state // states yet to fire in this step
	removed  []*state // states to recycle after this step, which may still be parents
	spare    []*state
	scratch  zone.Matrix
	boxes    zone.Boxes
	replayed []zone.Matrix // scratch for [Machine.Run]
	match    Match
	meter    meter

	witnesses witnessCount
}

// New makes a machine that has seen nothing.
func New(plan *Plan, config Config) *Machine {
	m := &Machine{plan: plan, passed: make([]passedList, len(plan.locations)), scratch: zone.New(plan.now + 1), boxes: zone.NewBoxes(plan.now + 1)}
	m.Reset(config)
	return m
}

// Reset starts over, and keeps the memory.
func (m *Machine) Reset(config Config) {
	m.Config, m.firstVar = config, startVar+1
	if config.EndsOnly {
		m.firstVar = startVar
	}
	m.sense = 1
	if config.Semiring.Better(0, 1) {
		m.sense = -1
	}
	if config.Starts == nil {
		m.Starts = []zone.Range{zone.Always}
	}
	for i := range m.passed {
		m.spare = append(m.spare, m.passed[i].states...)
		m.passed[i] = passedList{states: m.passed[i].states[:0], key: startVar, openUntil: -never}
		if config.EndsOnly {
			m.passed[i].key = m.plan.locations[i].key
		}
	}
	m.waiting, m.removed = m.waiting[:0], m.removed[:0]
	m.pending, m.begun, m.nextStart, m.meter, m.witnesses = false, false, 0, meter{}, witnessCount{}
}

// Allow lets runs start in a range that comes after those of Starts, and forgets the
// starts that lie behind. It is for a machine whose origins do not matter.
func (m *Machine) Allow(starts zone.Range) {
	m.Starts, m.nextStart = zone.Union(append(slices.Delete(m.Starts, 0, m.nextStart), starts)), 0
}

// Feed takes the next piece, which must begin where the last one ended.
func (m *Machine) Feed(ctx context.Context, piece *pattern.Piece) error {
	if m.pending && (piece.Continues || !m.Semiring.Totals() && slices.Equal(piece.Costs, m.piece.Costs)) {
		m.piece.To = piece.To
		return nil
	}
	if err := m.step(ctx); err != nil {
		return err
	}
	if !m.begun {
		m.begun, m.beginning = true, piece.From
	}
	m.lastCosts, m.piece.Costs = m.piece.Costs, append(m.lastCosts[:0], piece.Costs...)
	m.piece.Span, m.piece.Continues, m.pending = piece.Span, piece.Continues, true
	return nil
}

// Flush reports every match that ends by the end of the last piece.
func (m *Machine) Flush(ctx context.Context) error {
	if err := m.step(ctx); err != nil {
		return err
	}
	m.reportAll()
	return nil
}

// Finished reports whether no piece can bring another match.
func (m *Machine) Finished() bool {
	return m.nextStart == len(m.Starts) && !slices.ContainsFunc(m.passed, func(l passedList) bool { return len(l.states) > 0 })
}

// Occupied reports whether some run was in a location when the last step ended.
func (m *Machine) Occupied(location int) bool { return len(m.passed[location].states) > 0 }

// Prune drops, unreported, the states whose worst margin is already below floor.
func (m *Machine) Prune(floor float64) {
	for i := range m.passed {
		list := &m.passed[i]
		all := list.states
		list.resting = 0
		list.keepResting()
		for _, st := range all {
			if st.weight < floor {
				m.spare = append(m.spare, st)
			} else {
				list.insert(st)
			}
		}
	}
}

// Plan is what the machine runs.
func (m *Machine) Plan() *Plan { return m.plan }

// Work is the effort so far, in units of about one comparison of two states.
func (m *Machine) Work() int { return m.meter.work }

// Abandon spends the rest of the budget, so that the machine soon fails with [ErrBudget].
func (m *Machine) Abandon() { m.meter.work += m.Budget + checkInterval }

// step takes the piece that was held back, if there is one. The package comment works through a step.
func (m *Machine) step(ctx context.Context) error {
	if !m.pending {
		return nil
	}
	m.pending = false
	m.pay()
	m.start()
	if err := m.fireAll(ctx); err != nil {
		return err
	}
	if m.Visit != nil {
		m.visitAll()
	}
	m.settle()
	if m.Eager {
		m.reportAll()
	}
	return m.check(ctx)
}

// check stops work that is cancelled or has outgrown a limit.
func (m *Machine) check(ctx context.Context) error {
	if !m.meter.due() {
		return nil
	}
	total, fullest := len(m.removed), 0
	for i, list := range m.passed {
		total += len(list.states)
		if len(list.states) > len(m.passed[fullest].states) {
			fullest = i
		}
	}
	if m.plan.outgrown(total) {
		return m.plan.tooComplex(fullest)
	}
	if m.Budget > 0 && m.meter.work > m.Budget {
		return fmt.Errorf("%w in state %q", ErrBudget, m.plan.locations[fullest].name)
	}
	return cmp.Or(m.checkWitnesses(fullest), m.meter.check(ctx))
}

// outgrown reports whether so many states are more than memory is allowed to hold.
func (p *Plan) outgrown(states int) bool {
	return states > maxStates || states*(p.now+1)*(p.now+1) > maxBounds
}

// TooComplexAt is the error for a pass that has more subsumptions like s than it can hold.
func (p *Plan) TooComplexAt(s Subsumption) error { return p.tooComplex(s.location) }

func (p *Plan) tooComplex(location int) error {
	return fmt.Errorf("%w: too many matches are in progress at once in state %q; "+
		"put an upper bound on its timers, give it a condition, or loosen a loop that repeats very quickly",
		ErrTooComplex, p.locations[location].name)
}
