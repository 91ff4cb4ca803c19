package requirement

import (
	"cmp"
	"container/heap"
	"fmt"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// openArguments opens those of a formula over one span.
func (t *turn) openArguments(f *formula, b bound, span signal.Span) []stream {
	inputs := make([]stream, len(f.args))
	for i, arg := range f.args {
		inputs[i] = t.open(arg, b, span)
	}
	return inputs
}

// A window begins with leastWindow pieces, which do for most single cases, and doubles up to
// usualWindow as long as its stream is read on. Tests make them small.
var leastWindow, usualWindow = 32, 1 << 14

// maxWindow keeps a window within about 1 GB. Tests make it small.
var maxWindow = 1 << 24

// matchStream is, for each moment, the best worst margin of the matches that start there.
//
// A forward pass would have to keep the runs of all starts apart, and on a noisy signal each
// has a margin of its own. So it gathers a window of pieces, and matches that backward. A start is
// decided if no run from it that outlasts the window is better than its best match so far.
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

	closed, open *machine.Machine // for the two reversed automata
}

// scored is some starts from which a match has a grade.
type scored struct {
	signal.Span
	grade float64
}

func (t *turn) openMatches(f *formula, b bound, span signal.Span) stream {
	m := &matchStream{record: t.record, source: f, tape: t.feeds, span: span, decided: span.From, size: leastWindow}
	m.zip = newZip(span.From, t.openArguments(f, b, signal.Span{From: span.From, To: later(span.To, f.ahead)})...)
	m.closed, m.open = machine.New(f.automaton.closed.Plan, machine.Config{}), machine.New(f.automaton.open.Plan, machine.Config{})
	return t.unknownFrom(&t.stretch.To, m, b, span.From)
}

func (m *matchStream) next(p *piece) bool {
	if m.tape != nil && m.tape.wanted > m.decided {
		m.found, m.decided, m.size = nil, m.tape.skip(), leastWindow
	}
	for m.span.From >= m.decided {
		if !m.gather() {
			return false
		}
		m.decide()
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
	m.ends, m.grades, m.passed = slices.Delete(m.ends, 0, over), slices.Delete(m.grades, 0, over*len(m.heads)), m.passed-over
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

// decide finds the grades of as many of the window's starts as it can.
func (m *matchStream) decide() {
	a, decided := m.source.automaton, forever
	m.found = m.matchBackward(m.closed, a.closed, zone.Always)
	if !m.ended() {
		end := m.ends[len(m.ends)-1]
		decided = min(end, firstBetter(m.matchBackward(m.open, a.open, zone.At(-end)), m.found))
	}
	if m.err == nil {
		m.decided, m.passed, m.size = decided, len(m.ends), min(2*m.size, usualWindow)
	}
}

// matchBackward is the best grade of each start in the window, among the runs whose negated end lies in a range.
func (m *matchStream) matchBackward(matcher *machine.Machine, r machine.Reversed, ends zone.Range) (found []scored) {
	matcher.Reset(machine.Config{Starts: []zone.Range{ends}, EndsOnly: true, Report: func(match *machine.Match) {
		if ticks := match.End.Negated().Whole(); !ticks.Empty() {
			found = append(found, scored{signal.Span{From: ticks.From(), To: ticks.To() + 1}, match.Weight})
		}
	}})
	piece, conditionOf := pattern.Piece{Costs: make([]float64, len(r.Locations))}, m.source.automaton.conditionOf
	for i := len(m.ends) - 1; i >= 0 && m.err == nil && !matcher.Finished(); i-- {
		piece.Span = signal.Span{From: -m.ends[i], To: -m.decided}
		if i > 0 {
			piece.To = -m.ends[i-1]
		}
		for own, location := range r.Locations {
			piece.Costs[own] = m.grades[i*len(m.heads)+conditionOf[location]]
		}
		m.fail(matcher.Feed(m.ctx, &piece))
	}
	m.fail(matcher.Flush(m.ctx))
	slices.Reverse(found) // nearly in order, which makes sorting quick
	return envelope(found)
}

// firstBetter is the first start that has a better grade in a than in b, or forever.
func firstBetter(a, b []scored) signal.Time {
	for _, s := range a {
		for ; s.Length() > 0; s.From = b[0].To {
			for len(b) > 0 && b[0].To <= s.From {
				b = b[1:]
			}
			if len(b) == 0 || b[0].From > s.From || b[0].grade < s.grade {
				return s.From
			}
		}
	}
	return forever
}

// envelope is the best grade of each start, as spans in order and apart.
func envelope(found []scored) (best []scored) {
	slices.SortFunc(found, func(a, b scored) int { return cmp.Compare(a.From, b.From) })
	var open byGrade
	for now := -forever; len(found) > 0 || len(open) > 0; {
		if len(open) == 0 {
			now = found[0].From
		}
		for ; len(found) > 0 && found[0].From <= now; found = found[1:] {
			heap.Push(&open, found[0])
		}
		s := open[0]
		s.From = now
		if len(found) > 0 {
			s.To = min(s.To, found[0].From)
		}
		if n := len(best); n > 0 && best[n-1].To == s.From && best[n-1].grade == s.grade {
			best[n-1].To = s.To
		} else {
			best = append(best, s)
		}
		now = s.To
		for len(open) > 0 && open[0].To <= now {
			heap.Pop(&open)
		}
	}
	return best
}

// byGrade is a heap with the best grade on top.
type byGrade []scored

func (h byGrade) Len() int           { return len(h) }
func (h byGrade) Less(i, j int) bool { return h[i].grade > h[j].grade }
func (h byGrade) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byGrade) Push(s any)        { *h = append(*h, s.(scored)) }

func (h *byGrade) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
