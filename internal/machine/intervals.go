package machine

import (
	"context"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A pass may do workPerHold for each hold that a stay has read. Only a loop of very short
// stays exceeds that, or very many timers that run at once.
const (
	workPerHold = 16
	timerWork   = 6 // times as much is allowed with [Timers], where the zones are slower too
)

// maxIntervals is how many a pass may keep. They take 0.5 to 1.5 GB. Tests make it small.
var maxIntervals = 32_000_000

// maxSpare is enough intervals for the batches of a survey, and takes up to 20 MB.
const maxSpare = 800_000

// Intervals is a Boolean matcher on the plan's stay graph. It is some twenty times as fast as
// a [Machine], but see [Plan.Suffices]. It fails with [ErrBudget] where a Machine,
// which merges the rounds of a loop and keeps no history, is the better choice.
//
// Like Dijkstra's algorithm, it always goes on from the earliest times that it has not
// dealt with. So each node is reached in the order of time, and each stay reads its holds once.
// A hold is a longest time in which a location's condition holds.
type Intervals struct {
	plan   *Plan
	graph  *stayGraph
	track  *Track
	nodes  []node
	queues []queue  // for each stay
	active heads    // of the queues that are not empty
	single [1]Owned // a start, on its way to the first node
	kept   int      // intervals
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
	first := sort.Search(len(intervals), func(i int) bool { return intervals[i].Hi.Plus(r.Lo) >= zone.Zero })
	if first == len(intervals) {
		return zone.Range{}, false
	}
	met := intervals[first].Meet(r)
	return met, !met.Empty()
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
	for last := &m.nodes[m.graph.last]; len(m.active)+len(m.steps) > 0 && m.kept <= maxIntervals && last.latest.Meet(stop).Empty(); {
		m.takeEarliest()
		if !m.meter.due() {
			continue
		}
		if m.meter.work > m.budget(len(starts)) {
			return ErrBudget
		}
		if err := m.meter.check(ctx); err != nil {
			return err
		}
	}
	if m.kept > maxIntervals {
		return ErrBudget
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
		for q.hold = track.seek(holds, q.hold, begins.From()); q.hold < len(holds) && m.kept <= maxIntervals; q.hold++ {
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
