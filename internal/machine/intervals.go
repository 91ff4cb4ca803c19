package machine

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A pass may do workPerHold for each hold and stay, which only a loop of very short stays
// exceeds. It may keep maxIntervals, which take 250 to 500 MB.
const (
	workPerHold  = 16
	maxIntervals = 16_000_000
)

// maxSpare is enough intervals for the batches of a survey, and takes some 8 MB.
const maxSpare = 400_000

// maxTaken keeps the queues short enough to stay in the processor's cache.
const maxTaken = 128

// Intervals is a Boolean matcher on the plan's stay graph. It is some twenty times as fast as
// a [Machine], but see [Plan.IntervalsSuffice]. It fails with [ErrBudget] where a Machine,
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

	linking *linking // nil unless the pass tells origins apart
	used    [][]bool // unless nil: for each location, the holds in which some run has made a stay
}

type node struct {
	reached []zone.Range // as maximal intervals in order; a linking pass does not keep them
	latest  Owned        // the times that came last, if any have
}

// queue holds the times at which a stay can end, until its node takes them.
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
	return &Intervals{plan: p, nodes: make([]node, len(p.forward.leaving)), queues: make([]queue, len(p.forward.stays))}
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
	m.track, m.linking, m.used = nil, nil, nil
	if m.kept <= maxSpare {
		select {
		case m.plan.spareIntervals <- m:
		default:
		}
	}
}

// FirstEnd is some of the first times within ends at which a match from starts ends, if there are any.
func (m *Intervals) FirstEnd(ctx context.Context, track *Track, starts []zone.Range, ends zone.Range) (zone.Range, bool, error) {
	m.reset(&m.plan.forward, track)
	if err := m.sweep(ctx, starts, ends); err != nil {
		return zone.Range{}, false, err
	}
	first, found := firstMeeting(m.nodes[m.graph.last].reached, ends)
	return first, found, nil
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

// reset makes ready for a pass.
func (m *Intervals) reset(g *stayGraph, track *Track) {
	m.graph, m.track, m.active, m.kept, m.meter = g, track, m.active[:0], 0, meter{}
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
	budget, last := checkInterval+workPerHold*(m.track.Len()+len(starts))*len(m.graph.stays), &m.nodes[m.graph.last]
	for len(m.active) > 0 && last.latest.Meet(stop).Empty() {
		m.takeEarliest()
		if !m.meter.due() {
			continue
		}
		if m.meter.work > budget || m.kept > maxIntervals {
			return ErrBudget
		}
		if err := m.meter.check(ctx); err != nil {
			return err
		}
	}
	return nil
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
	q, to := &m.queues[m.active[at].stay], m.graph.stays[m.active[at].stay].to
	if q.next > maxTaken && 2*q.next > len(q.times) {
		q.times, q.next = slices.Delete(q.times, 0, q.next), 0
	}
	taken := q.times[q.next:min(q.next+maxTaken, len(q.times))]
	if len(m.graph.arriving[to]) > 1 {
		m.single[0] = taken[0] // a loop may refill the queue meanwhile
		taken = m.single[:]
	}
	q.next += len(taken)
	m.meter.work += len(taken)
	if q.next < len(q.times) {
		m.active[at].lo = q.times[q.next].Lo
	} else {
		q.times = q.times[:0]
		q.next, m.active[at] = 0, m.active[len(m.active)-1]
		m.active = m.active[:len(m.active)-1]
	}
	m.reach(to, taken)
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
		switch {
		case m.linking != nil:
			times.Origin = m.linking.First(times.Origin)
		case n.latest.Hi+times.Lo == zone.Zero:
			n.reached[len(n.reached)-1].Hi = times.Hi
		default:
			n.reached = append(n.reached, times.Range)
			m.kept++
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

// follow queues the times at which a stay can end, if it begins at some times.
func (m *Intervals) follow(index int, beginnings []Owned) {
	s, q, track := &m.graph.stays[index], &m.queues[index], m.track
	holds := track.holds[track.columns[s.location]]
	for _, begins := range beginnings {
		for q.hold = track.seek(holds, q.hold, begins.From()); q.hold < len(holds); q.hold++ {
			hold := track.hold(holds, q.hold)
			hold.To = min(hold.To, track.span.To)
			allowed := begins.Meet(zone.During(hold))
			if allowed.Empty() {
				break
			}
			m.enqueue(index, Owned{allowed.Plus(s.length).Meet(zone.Until(hold.To)), begins.Origin})
			if begins.Hi < zone.AtMost(hold.To) {
				break
			}
		}
	}
}

// enqueue adds times at which a stay in its present hold can end.
func (m *Intervals) enqueue(stay int, ends Owned) {
	if ends.Empty() {
		return
	}
	q := &m.queues[stay]
	if m.used != nil {
		m.used[m.graph.stays[stay].location][q.hold] = true
	}
	last := len(q.times) - 1
	if last < 0 {
		m.active = append(m.active, head{stay, ends.Lo})
	} else if q.times[last].Origin == ends.Origin && q.times[last].Hi+ends.Lo >= zone.Zero {
		q.times[last].Hi = ends.Hi
		return
	}
	q.times = append(q.times, ends)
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
