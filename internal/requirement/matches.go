package requirement

import (
	"cmp"
	"container/heap"
	"math"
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

// matchStream is, for each moment, the best worst margin of the matches that start there.
type matchStream struct {
	*record
	zip     // of the conditions
	source  *formula
	matcher *machine.Machine
	piece   pattern.Piece
	span    signal.Span // the starts that are still to be given
	found   []scored    // in order and apart, but for those reported since the last settling
	decided signal.Time // every start before it has its grade
}

// scored is some starts from which a match has a grade.
type scored struct {
	signal.Span
	grade float64
}

func (t *turn) openMatches(f *formula, b bound, span signal.Span) stream {
	m := &matchStream{record: t.record, source: f, span: span, decided: span.From}
	m.zip = newZip(span.From, t.openArguments(f, b, signal.Span{From: span.From, To: later(span.To, f.ahead)})...)
	m.piece.Costs = make([]float64, len(f.automaton.conditionOf))
	starts := zone.Range{Lo: zone.At(span.From).Lo, Hi: zone.At(min(span.To-1, signal.MaxTime)).Hi}
	m.matcher = machine.New(f.automaton.plan, machine.Config{Starts: []zone.Range{starts}, Report: func(match *machine.Match) {
		if ticks := match.Start.Whole(); !ticks.Empty() {
			m.found = append(m.found, scored{signal.Span{From: ticks.From(), To: ticks.To() + 1}, match.Weight})
		}
	}})
	return t.unknownFrom(&t.stretch.To, m, b, span.From)
}

func (m *matchStream) next(p *piece) bool {
	for m.span.From >= m.decided {
		if !m.feed() {
			return false
		}
	}
	*p = piece{m.decided, surelyFalse, witness{source: m.source, at: m.span.From}}
	if len(m.found) > 0 && m.found[0].From <= m.span.From {
		p.to, p.grade = min(m.found[0].To, m.decided), m.found[0].grade
		m.found[0].From = p.to
		if m.found[0].Length() == 0 {
			m.found = m.found[1:]
		}
	} else if len(m.found) > 0 {
		p.to = min(p.to, m.found[0].From)
	}
	m.span.From = p.to
	return true
}

// feed gives the matcher some more pieces, and reports whether there were any.
func (m *matchStream) feed() bool {
	a, before := m.source.automaton, m.reached
	last := later(m.span.To, a.longest)
	for range max(64, len(m.found)) { // settling costs as much as the list is long
		if m.reached >= last || m.stopped() {
			break
		}
		span, ok := m.zip.next()
		if !ok {
			break
		}
		// Nothing changes in the unknown time after the stretch, so a part of it will do.
		m.piece.Span = span
		if span.To == forever {
			m.piece.To = min(span.From+a.enough, signal.MaxTime)
		}
		for location, condition := range a.conditionOf {
			m.piece.Costs[location] = m.heads[condition].grade
		}
		m.fail(m.matcher.Feed(m.ctx, &m.piece))
	}
	if m.reached == before || m.err != nil {
		return false
	}
	m.fail(m.matcher.Flush(m.ctx))
	m.settle(m.reached >= last)
	return m.err == nil
}

// settle finds out how many starts have their grade.
func (m *matchStream) settle(ended bool) {
	m.found = envelope(m.found)
	covered, least := m.span.From, surelyTrue
	for _, s := range m.found {
		if s.From > covered {
			break
		}
		covered, least = s.To, min(least, s.grade)
		if least == surelyTrue { // no later match can be better
			m.decided = max(m.decided, covered)
		}
	}
	if covered >= m.span.To { // a run that is no better than any match so far cannot matter
		m.matcher.Prune(math.Nextafter(least, surelyTrue))
	}
	if longest := m.source.automaton.longest; ended || m.matcher.Finished() {
		m.decided = forever
	} else if longest != forever {
		m.decided = max(m.decided, m.reached-longest+1)
	}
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
