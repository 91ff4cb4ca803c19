package machine

import (
	"context"
	"iter"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A pass may do workPerHold for each hold that a stay has read, which only a loop of very short
// stays exceeds, or very many timers that run at once. It may keep maxIntervals, in 250 to 500 MB.
const (
	workPerHold  = 16
	timerWork    = 6 // times as much is allowed with [Timers], where the zones are slower too
	maxIntervals = 16_000_000
)

// maxSpare is enough intervals for the batches of a survey, and takes some 8 MB.
const maxSpare = 400_000

// maxTaken keeps the queues short enough to stay in the processor's cache.
const maxTaken = 128

// Intervals is a Boolean matcher on the plan's stay graph. It is some twenty times as fast as
// a [Machine], but see [Plan.Suffices]. It fails with [ErrBudget] where a Machine,
// which merges the rounds of a loop and keeps no history, is the better choice.
//
// Like Dijkstra's algorithm, it always goes on from the earliest times that it has not
// dealt with. So each node is reached in the order of time, and each stay reads its holds once.
type Intervals struct {
	plan   *Plan
	graph  *stayGraph
	track  *Track
	nodes  []node
	queues []queue // for each stay
	active []head  // of the queues that are not empty
	single [1]Owned
	kept   int // intervals
	meter  meter
	run    Run
	path   []int // the stays of the run

	detail Detail
	// opposite, unless nil, has made the pass in the other direction: see timers.go.
	opposite *Intervals
	timed    []timedStay // for each stay
	steps    []step

	linking *linking // nil unless the pass tells origins apart
	used    [][]bool // unless nil: for each location, the holds in which some run has made a stay
}

type node struct {
	reached []zone.Range // as maximal intervals in order; a linking pass does not keep them
	latest  Owned        // the times that came last, if any have
}

// queue holds the times at which a stay can end, until its node takes them. That of
// an opener has its resets instead, and keeps them.
type queue struct {
	times []Owned
	next  int // the first of those that has not been taken
	hold  int // the first that is not over
}

type head struct {
	stay int
	lo   zone.Bound
}

// nowhere is a range that is empty, and lies before every time.
var nowhere = zone.Range{Lo: zone.Below(never / 2), Hi: zone.Below(-never / 2)}

// NewIntervals makes a matcher, whose passes reuse its memory.
func NewIntervals(p *Plan) *Intervals {
	return &Intervals{plan: p, nodes: make([]node, len(p.forward.leaving)), queues: make([]queue, len(p.forward.stays)), timed: make([]timedStay, len(p.forward.stays))}
}

// borrowIntervals is a matcher that may have the memory of earlier passes.
func (p *Plan) borrowIntervals() *Intervals {
	select {
	case m := <-p.spareIntervals:
		return m
	default:
		return NewIntervals(p)
	}
}

// giveBack keeps a matcher's memory for a later pass, unless it is large.
func (m *Intervals) giveBack() {
	m.track, m.opposite, m.linking, m.used = nil, nil, nil, nil
	if m.kept <= maxSpare {
		select {
		case m.plan.spareIntervals <- m:
		default:
		}
	}
}

// firstMeeting is the first times that r has in common with some intervals, which are in order.
func firstMeeting(intervals []zone.Range, r zone.Range) (zone.Range, bool) {
	lo, hi := 0, len(intervals)
	for lo < hi {
		if middle := int(uint(lo+hi) / 2); intervals[middle].Hi.Plus(r.Lo) < zone.Zero {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	if lo == len(intervals) {
		return zone.Range{}, false
	}
	met := intervals[lo].Meet(r)
	return met, !met.Empty()
}

// promising yields the parts of some times at a node from which a run may be accepted, in order.
func (m *Intervals) promising(node int, times zone.Range) iter.Seq[zone.Range] {
	return func(yield func(zone.Range) bool) {
		if m.opposite == nil {
			yield(times)
			return
		}
		reached, mirrored := m.opposite.nodes[node].reached, times.Negated()
		after := sort.Search(len(reached), func(i int) bool { return reached[i].Lo.Plus(mirrored.Hi) < zone.Zero })
		for _, r := range slices.Backward(reached[:after]) {
			if part := r.Meet(mirrored); part.Empty() || !yield(part.Negated()) {
				return
			}
		}
	}
}

// reset makes ready for a pass.
func (m *Intervals) reset(g *stayGraph, detail Detail, track *Track, opposite *Intervals) {
	m.graph, m.detail, m.track, m.opposite = g, detail, track, opposite
	m.active, m.steps, m.kept, m.meter = m.active[:0], m.steps[:0], 0, meter{}
	for i := 0; detail == Timers && i < len(m.timed); i++ {
		t := &m.timed[i]
		*t = timedStay{holds: m.holdsOf(i), begun: t.begun[:0], waiting: t.waiting[:0], sameSet: t.sameSet[:0]}
	}
	for i := range m.nodes {
		n := &m.nodes[i]
		n.reached = n.reached[:0]
		n.latest.Range = nowhere
	}
	for i := range m.queues {
		q := &m.queues[i]
		q.times = q.times[:0]
		q.next, q.hold = 0, 0
	}
}

// start adds the runs from starts.
func (m *Intervals) start(starts []zone.Range) {
	for i, start := range starts {
		if start.From() >= m.track.span.To {
			return
		}
		m.single[0] = Owned{Range: start.Meet(zone.During(m.track.span))}
		if m.linking != nil {
			m.single[0].Origin = i
		}
		if !m.single[0].Empty() {
			m.reach(m.graph.first, m.single[:])
		}
	}
}

// sweep finds the times at which the runs from starts reach each node. It stops once one has ended within stop.
func (m *Intervals) sweep(ctx context.Context, starts []zone.Range, stop zone.Range) error {
	m.start(starts)
	for last := &m.nodes[m.graph.last]; len(m.active)+len(m.steps) > 0 && last.latest.Meet(stop).Empty(); {
		m.takeEarliest()
		if !m.meter.due() {
			continue
		}
		if m.meter.work > m.budget(len(starts)) || m.kept > maxIntervals {
			return ErrBudget
		}
		if err := m.meter.check(ctx); err != nil {
			return err
		}
	}
	return nil
}

// budget is the work that the pass may have done by now.
func (m *Intervals) budget(starts int) int {
	holds := starts * len(m.queues)
	for i := range m.queues {
		holds += m.queues[i].hold
	}
	if m.detail == Stays {
		return checkInterval + workPerHold*holds
	}
	for i := range m.timed {
		holds += m.timed[i].dueIn
	}
	return timerWork * (checkInterval + workPerHold*holds)
}

// takeEarliest hands the earliest times in any queue to their node. If no other stay leads
// there, nothing can come between them and the rest of that queue, so it hands on some more.
func (m *Intervals) takeEarliest() {
	at := 0
	for i, h := range m.active {
		if h.lo > m.active[at].lo {
			at = i
		}
	}
	if len(m.steps) > 0 && (len(m.active) == 0 || m.steps[len(m.steps)-1].lo > m.active[at].lo) {
		m.takeStep()
		return
	}
	stay := m.active[at].stay
	q, s := &m.queues[stay], &m.graph.stays[stay]
	opens := m.opens(s)
	if q.next > maxTaken && 2*q.next > len(q.times) && !opens {
		q.times, q.next = slices.Delete(q.times, 0, q.next), 0
	}
	taken := q.times[q.next:min(q.next+maxTaken, len(q.times))]
	if len(m.graph.arriving[s.to]) > 1 || opens || m.detail == Timers && m.graph.timed[s.from] {
		taken = taken[:1]
	}
	q.next += len(taken)
	m.meter.work += len(taken)
	if q.next < len(q.times) {
		m.active[at].lo = q.times[q.next].Lo
	} else {
		m.active[at] = m.active[len(m.active)-1]
		m.active = m.active[:len(m.active)-1]
	}
	if opens {
		m.arrive(stay, &timedRuns{zone.Region{Start: taken[0].Range, End: taken[0].Range, Duration: zone.At(0)}, stay})
	} else {
		m.reach(s.to, taken)
	}
}

// opens reports whether a stay is an opener in this pass.
func (m *Intervals) opens(s *stay) bool {
	return m.detail == Timers && m.graph.timed[s.to] && !m.graph.timed[s.from]
}

func (m *Intervals) holdsOf(stay int) []signal.Span {
	return m.track.holds[m.track.columns[m.graph.stays[stay].location]]
}

// reach takes times at which runs reach a node, and follows those that are new. It changes arrivals.
func (m *Intervals) reach(index int, arrivals []Owned) {
	n, fresh := &m.nodes[index], arrivals[:0]
	for _, times := range arrivals {
		// Nothing that is known begins later, so all up to the latest known time is covered.
		if latest := n.latest; latest.Hi+times.Lo > zone.Zero {
			if m.linking != nil {
				m.linking.meet(index, zone.Range{Lo: times.Lo, Hi: min(times.Hi, latest.Hi)}, latest.Origin, times.Origin)
			}
			if times.Hi <= latest.Hi {
				continue
			}
			times.Lo = latest.Beyond().Lo
		}
		if m.linking != nil {
			times.Origin = m.linking.First(times.Origin)
		} else {
			m.note(n, times.Range)
		}
		n.latest, fresh = times, append(fresh, times)
	}
	if m.linking != nil && index == m.graph.last {
		m.linking.end(fresh)
	}
	for _, stay := range m.graph.leaving[index] {
		m.follow(stay, fresh)
	}
}

// note adds to the times at which a node is reached.
func (m *Intervals) note(n *node, times zone.Range) {
	if last := len(n.reached) - 1; last >= 0 && n.reached[last].Hi+times.Lo >= zone.Zero {
		n.reached[last].Hi = max(n.reached[last].Hi, times.Hi)
		return
	}
	push(&n.reached, times)
	m.kept++
}

// follow queues the times at which a stay can end, if it begins at some times.
func (m *Intervals) follow(index int, beginnings []Owned) {
	s, q, track := &m.graph.stays[index], &m.queues[index], m.track
	holds, opens := m.holdsOf(index), m.opens(s)
	for _, begins := range beginnings {
		for q.hold = track.seek(holds, q.hold, begins.From()); q.hold < len(holds); q.hold++ {
			hold := track.hold(holds, q.hold)
			hold.To = min(hold.To, track.span.To)
			allowed := begins.Meet(zone.During(hold))
			if allowed.Empty() {
				break
			}
			if opens {
				m.open(index, Owned{allowed.Meet(zone.Until(hold.To).Minus(s.length)), begins.Origin})
			} else {
				m.enqueue(index, Owned{allowed.Plus(s.length).Meet(zone.Until(hold.To)), begins.Origin})
			}
			if begins.Hi < zone.AtMost(hold.To) {
				break
			}
		}
	}
}

// enqueue adds times to a stay's queue.
func (m *Intervals) enqueue(stay int, times Owned) {
	if times.Empty() {
		return
	}
	q := &m.queues[stay]
	if m.used != nil {
		m.used[m.graph.stays[stay].location][q.hold] = true
	}
	switch last := len(q.times) - 1; {
	case last < q.next:
		m.active = append(m.active, head{stay, times.Lo})
	case times.Lo > q.times[last].Lo:
		m.insert(stay, times)
		return
	case q.times[last].Origin == times.Origin && q.times[last].Hi+times.Lo >= zone.Zero:
		q.times[last].Hi = max(q.times[last].Hi, times.Hi)
		return
	}
	push(&q.times, times)
}

// insert is [Intervals.enqueue] for times that come out of order, as a timer's guard can make them.
func (m *Intervals) insert(stay int, times Owned) {
	q := &m.queues[stay]
	at := len(q.times) - 1
	for at > q.next && times.Lo > q.times[at-1].Lo {
		at--
	}
	m.meter.work += len(q.times) - at
	q.times = slices.Insert(q.times, at, times)
	m.active[slices.IndexFunc(m.active, func(h head) bool { return h.stay == stay })].lo = q.times[q.next].Lo
}

// seek is the first of a column's holds, from first on, that is not over at a time. It is quickest if that is near.
func (t *Track) seek(holds []signal.Span, first int, at signal.Time) int {
	for step := 1; first < len(holds) && t.hold(holds, first).To <= at; {
		if first+step < len(holds) && t.hold(holds, first+step).To <= at {
			first, step = first+step, 2*step
		} else {
			first, step = first+1, 1
		}
	}
	return first
}
