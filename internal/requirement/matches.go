package requirement

import (
	"fmt"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// A window begins with leastWindow pieces, which do for most single cases, and doubles up to
// usualWindow as long as its stream is read on. Tests make them small.
var leastWindow, usualWindow = 32, 1 << 14

// forwardPasses is how often forward passes may read each piece.
const forwardPasses = 4

// maxWindow keeps a window within about 1 GB. Tests make it small.
var maxWindow = 1 << 24

// matchStream is, for each moment, the best worst margin of the matches that start there.
//
// A forward pass would have to keep the runs of all starts apart, and on a noisy signal each
// has a margin of its own. So it gathers a window of pieces, and matches that backward. A start is
// decided if no run from it that outlasts the window is better than its best match so far.
//
// Most cases ask for one start only, and then a forward pass has far less to do. So the first
// start that is asked for is matched forward, unless many such passes have read the same rows.
type matchStream struct {
	*record
	zip     // of the conditions
	source  *formula
	tape    *tape       // that it feeds, if it may leave out what the tape's readers do not want
	span    signal.Span // the starts that are still to be given
	found   []scored    // in order and apart
	decided signal.Time // every start before it has its grade

	// The window lies from decided on. It has a grade of each condition for each of its ends.
	ends   []signal.Time
	grades []float64
	size   int // that the window is to reach
	passed int // how many of its pieces the last pass has seen

	// alone says that the first start is being matched forward, and has best as its grade so far.
	alone  bool
	best   float64
	credit int // the pieces that forward passes may still take

	matchers map[*machine.Plan]*machine.Machine
}

func (t *turn) openMatches(f *formula, b bound, span signal.Span) stream {
	m := &matchStream{record: t.record, source: f, tape: t.feeds, span: span, matchers: map[*machine.Plan]*machine.Machine{}}
	m.beginAt(span.From)
	m.zip = newZip(span.From, t.openArguments(f, b, signal.Span{From: span.From, To: later(span.To, f.ahead)})...)
	return t.unknownFrom(&t.stretch.To, m, b, span.From)
}

// beginAt passes over the starts before a time.
func (m *matchStream) beginAt(start signal.Time) {
	m.found, m.decided, m.passed, m.size = nil, start, 0, leastWindow
	m.alone, m.best = m.credit >= 0, surelyFalse
	if m.alone {
		m.matcher(m.source.automaton.plan, machine.Config{
			Starts: []zone.Range{zone.At(start)}, Report: func(match *machine.Match) { m.best = max(m.best, match.Weight) },
		})
	}
}

// matcher starts anew with the memory of the last pass for a plan.
func (m *matchStream) matcher(plan *machine.Plan, config machine.Config) *machine.Machine {
	if m.matchers[plan] == nil {
		m.matchers[plan] = machine.New(plan, config)
	}
	m.matchers[plan].Reset(config)
	return m.matchers[plan]
}

func (m *matchStream) next(p *piece) bool {
	if m.tape != nil && m.tape.wanted > m.decided {
		m.beginAt(m.tape.skip())
	}
	for m.span.From >= m.decided {
		if !m.gather() {
			return false
		}
		if m.alone {
			m.decideFirst()
		} else {
			m.decide()
		}
	}
	*p = piece{m.decided, surelyFalse, witness{source: m.source, at: m.span.From}}
	if len(m.found) > 0 && m.found[0].From <= m.span.From {
		p.to, p.grade, m.found = min(m.found[0].To, m.decided), m.found[0].grade, m.found[1:]
	} else if len(m.found) > 0 {
		p.to = min(p.to, m.found[0].From)
	}
	m.span.From = p.to
	return true
}

// ended reports whether the window has all the matches that are wanted.
func (m *matchStream) ended() bool { return m.reached >= later(m.span.To, m.source.automaton.longest) }

// gather moves the window on, and reports whether it is worth a pass.
func (m *matchStream) gather() bool {
	over, _ := slices.BinarySearch(m.ends, m.decided+1)
	m.ends, m.grades, m.passed = slices.Delete(m.ends, 0, over), slices.Delete(m.grades, 0, over*len(m.heads)), max(m.passed-over, 0)
	m.size = max(m.size, 2*m.passed)
	if m.passed >= maxWindow {
		m.fail(fmt.Errorf("%w: a match of %s that began at %s s is still under way after its conditions have changed %d times; "+
			"give its waits and loops a longest length with \"for at most\"", machine.ErrTooComplex, bracketed(m.source.words), m.log.Tick.Format(m.decided), m.passed))
	}
	for len(m.ends) < m.size && !m.ended() && !m.stopped() {
		span, ok := m.zip.next()
		if !ok {
			break
		}
		if span.To == forever { // nothing changes in the unknown time after the stretch, so a part of it will do
			span.To = min(max(span.From, m.decided)+m.source.automaton.enough, signal.MaxTime)
		}
		m.credit += forwardPasses
		if span.To > m.decided {
			m.ends = append(m.ends, span.To)
			for i := range m.heads {
				m.grades = append(m.grades, m.heads[i].grade)
			}
		}
	}
	// While the rows trickle in, a long window waits until it has grown by a share, or the work would be quadratic.
	return m.err == nil && (m.ended() || len(m.ends) > m.passed+max(m.passed-usualWindow, 0)/8)
}

// piece fills in one of the window's, with the grade of each location's condition.
func (m *matchStream) piece(i int, conditionOf []int, p *pattern.Piece) {
	p.Span, p.Costs = signal.Span{From: m.decided, To: m.ends[i]}, p.Costs[:0]
	if i > 0 {
		p.From = m.ends[i-1]
	}
	for _, condition := range conditionOf {
		p.Costs = append(p.Costs, m.grades[i*len(m.heads)+condition])
	}
}

// decideFirst takes the forward pass on through the window, until no run is left that could do better.
func (m *matchStream) decideFirst() {
	a, piece := m.source.automaton, pattern.Piece{}
	matcher := m.matchers[a.plan]
	for until := min(max(2*m.passed, leastWindow), len(m.ends)); m.passed < until && m.err == nil; m.passed++ {
		m.piece(m.passed, a.conditionOf, &piece)
		m.fail(matcher.Feed(m.ctx, &piece))
		m.credit--
	}
	m.fail(matcher.Flush(m.ctx))
	matcher.Prune(math.Nextafter(m.best, surelyTrue))
	if m.err == nil && (matcher.Finished() || m.best == surelyTrue || m.ended() && m.passed == len(m.ends)) {
		m.found = []scored{{signal.Span{From: m.decided, To: m.decided + 1}, m.best}}
		m.decided, m.passed, m.alone = m.decided+1, 0, false
	}
}

// decide finds the grades of as many of the window's starts as it can.
func (m *matchStream) decide() {
	a, decided := m.source.automaton, forever
	m.found = m.matchBackward(a.closed, zone.Always)
	if !m.ended() {
		end := m.ends[len(m.ends)-1]
		decided = min(end, firstBetter(m.matchBackward(a.open, zone.At(-end)), m.found))
	}
	if m.err == nil {
		m.decided, m.passed, m.size = decided, len(m.ends), min(2*m.size, usualWindow)
	}
}

// matchBackward is the best grade of each start in the window, among the runs whose negated end lies in a range.
func (m *matchStream) matchBackward(r reversed, ends zone.Range) (found []scored) {
	matcher := m.matcher(r.plan, machine.Config{Starts: []zone.Range{ends}, EndsOnly: true, Report: func(match *machine.Match) {
		if ticks := match.End.Negated().Whole(); !ticks.Empty() {
			found = append(found, scored{signal.Span{From: ticks.From(), To: ticks.To() + 1}, match.Weight})
		}
	}})
	var piece pattern.Piece
	for i := len(m.ends) - 1; i >= 0 && m.err == nil && !matcher.Finished(); i-- {
		m.piece(i, r.conditionOf, &piece)
		piece.From, piece.To = -piece.To, -piece.From
		m.fail(matcher.Feed(m.ctx, &piece))
	}
	m.fail(matcher.Flush(m.ctx))
	slices.Reverse(found) // nearly in order, which makes sorting quick
	return envelope(found)
}
