package machine

import (
	"context"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A pass may do workPerRow for each row and stay, which only a loop of very short stays
// exceeds. It may hold maxIntervals, which take 400 to 800 MB.
const (
	workPerRow   = 16
	maxIntervals = 16_000_000
)

// maxTaken keeps the queues short enough to stay in the processor's cache.
const maxTaken = 128

// Rows is a Boolean signal that is read on demand.
type Rows struct {
	Span signal.Span
	// Ends has the end of each row. The first row holds at the span's beginning, and the last up to its end.
	Ends  []signal.Time
	Holds func(row, location int) bool
}

// Intervals is a Boolean matcher on the plan's stay graph. It is some ten times as fast as
// a [Machine], but see [Plan.IntervalsSuffice]. It fails with [ErrBudget] where a Machine,
// which merges the rounds of a loop and keeps no history, is the better choice.
//
// Like Dijkstra's algorithm, it always goes on from the earliest times that it has not
// dealt with. So each node is reached in the order of time, and each stay reads the rows once.
type Intervals struct {
	plan    *Plan
	graph   *stayGraph
	rows    Rows
	reached [][]Owned // for each node, in order and disjoint
	queues  []queue   // for each stay
	active  []int     // the stays whose queues are not empty
	held    int       // intervals
	meter   meter
	run     Run
	linking *linking // nil unless the pass tells origins apart
}

// queue holds the times at which a stay can end, until its node takes them.
type queue struct {
	times []Owned
	head  int
	holds signal.Span // the latest time found in which the stay's condition holds
	row   int         // the first that has not been read
}

// NewIntervals makes a matcher, whose passes reuse its memory.
func NewIntervals(p *Plan) *Intervals {
	return &Intervals{plan: p, reached: make([][]Owned, len(p.forward.leaving)), queues: make([]queue, len(p.forward.stays))}
}

// FirstEnd is the first interval within ends in which a match from starts ends, if there is one.
func (m *Intervals) FirstEnd(ctx context.Context, rows Rows, starts []zone.Range, ends zone.Range) (zone.Range, bool, error) {
	if err := m.pass(ctx, &m.plan.forward, rows, starts); err != nil {
		return zone.Range{}, false, err
	}
	first, found := firstMeeting(m.reached[m.graph.last], ends)
	return first, found, nil
}

// firstMeeting is the first times that r has in common with some intervals, which are in order.
func firstMeeting(intervals []Owned, r zone.Range) (zone.Range, bool) {
	i := sort.Search(len(intervals), func(i int) bool { return intervals[i].Hi.Plus(r.Lo) >= zone.Zero })
	if i == len(intervals) {
		return zone.Range{}, false
	}
	met := intervals[i].Meet(r)
	return met, !met.Empty()
}

// pass finds the times at which the runs from starts reach each node.
func (m *Intervals) pass(ctx context.Context, g *stayGraph, rows Rows, starts []zone.Range) error {
	m.graph, m.rows, m.active, m.held, m.meter = g, rows, m.active[:0], 0, meter{}
	for i := range m.reached {
		m.reached[i] = m.reached[i][:0]
	}
	for i := range m.queues {
		m.queues[i] = queue{times: m.queues[i].times[:0], holds: signal.Span{To: -never}}
	}
	for i, start := range starts {
		times := Owned{Range: start.Meet(zone.During(rows.Span))}
		if m.linking != nil {
			times.Origin = i
		}
		if !times.Empty() {
			m.reach(g.first, times)
		}
	}
	budget := checkInterval + workPerRow*(len(rows.Ends)+len(starts))*len(g.stays)
	for len(m.active) > 0 {
		m.takeEarliest()
		if !m.meter.due() {
			continue
		}
		if m.meter.work > budget || m.held > maxIntervals {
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
	at, earliest := 0, -zone.Unbounded
	for i, stay := range m.active {
		if q := &m.queues[stay]; q.times[q.head].Lo > earliest {
			at, earliest = i, q.times[q.head].Lo
		}
	}
	q, node := &m.queues[m.active[at]], m.graph.stays[m.active[at]].to
	taken := q.times[q.head:min(q.head+maxTaken, len(q.times))]
	if len(m.graph.arriving[node]) > 1 {
		taken = taken[:1]
	}
	q.head += len(taken)
	m.meter.work += len(m.active) + len(taken)
	if q.head == len(q.times) {
		q.times, q.head = q.times[:0], 0
		m.active[at] = m.active[len(m.active)-1]
		m.active = m.active[:len(m.active)-1]
	}
	for _, times := range taken {
		m.reach(node, times)
	}
}

// reach takes times at which runs reach a node, and follows those that are new.
func (m *Intervals) reach(node int, times Owned) {
	if known := m.reached[node]; len(known) > 0 {
		// Nothing that is known begins later, so all up to the last known time is covered.
		last := known[len(known)-1]
		if shared := times.Meet(zone.Range{Lo: zone.Unbounded, Hi: last.Hi}); !shared.Empty() {
			if m.linking != nil {
				m.linking.meet(node, shared, last.Origin, times.Origin)
			}
			if times.Hi <= last.Hi {
				return
			}
			times.Lo = last.Beyond().Lo
		}
	}
	if m.linking != nil && node != m.graph.last { // nobody will trace a run
		times.Origin, m.reached[node] = m.linking.First(times.Origin), m.reached[node][:0]
	} else {
		m.held++
	}
	m.reached[node] = appendDoubling(m.reached[node], times)
	for _, stay := range m.graph.leaving[node] {
		m.follow(stay, times)
	}
}

// follow queues the times at which a stay can end, if it begins at some times.
func (m *Intervals) follow(index int, begins Owned) {
	s, q := &m.graph.stays[index], &m.queues[index]
	for !begins.Empty() && (q.holds.To > begins.From() || m.seek(q, s.location, begins.Range)) {
		allowed := begins.Meet(zone.During(q.holds))
		if allowed.Empty() {
			return
		}
		begins.Range = begins.Meet(zone.Since(q.holds.To))
		ends := allowed.Plus(s.length).Meet(zone.Until(q.holds.To))
		switch last := len(q.times) - 1; {
		case ends.Empty():
		case last >= 0 && q.times[last].Origin == begins.Origin && !q.times[last].Precedes(ends):
			q.times[last].Hi = ends.Hi
		default:
			if last < 0 {
				m.active = append(m.active, index)
			}
			q.times = appendDoubling(q.times, Owned{ends, begins.Origin})
		}
	}
}

// appendDoubling is append, which would grow a large list by a quarter and so copy it many times over.
func appendDoubling(list []Owned, times Owned) []Owned {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, times)
}

// seek finds the next time in which a location's condition holds, if that begins by the last of some times.
func (m *Intervals) seek(q *queue, location int, times zone.Range) bool {
	rows := &m.rows
	if times.From() >= rows.Span.To {
		return false
	}
	for q.row = rows.at(times.From(), q.row); q.row < len(rows.Ends) && rows.beginning(q.row) <= times.To(); q.row++ {
		if !rows.Holds(q.row, location) {
			continue
		}
		from := rows.beginning(q.row)
		for q.row++; q.row < len(rows.Ends) && rows.Holds(q.row, location); q.row++ {
		}
		q.holds = signal.Span{From: from, To: min(rows.Ends[q.row-1], rows.Span.To)}
		return true
	}
	return false
}

// at is the row that holds at a time, or first if that is later. It is quickest if the two are near.
func (r *Rows) at(t signal.Time, first int) int {
	step := 1
	for ; first+step <= len(r.Ends) && r.Ends[first+step-1] <= t; step *= 2 {
		first += step
	}
	skipped, _ := slices.BinarySearch(r.Ends[first:min(first+step-1, len(r.Ends))], t+1)
	return first + skipped
}

func (r *Rows) beginning(row int) signal.Time {
	if row == 0 {
		return r.Span.From
	}
	return r.Ends[row-1]
}

// Run finds a run of the last [Intervals.FirstEnd] that ends within the times that it gave.
// It reports false where that takes a [Machine]: if another run might have fewer
// transitions, or if this one would have to move between two ticks. The next call may
// overwrite the run.
func (m *Intervals) Run(ends zone.Range) (Run, bool) {
	g := m.graph
	ends = ends.Whole()
	if ends.Empty() || !m.plan.equalPaths {
		return Run{}, false
	}
	run, row := &m.run, len(m.rows.Ends)-1
	run.Edges, run.Times = run.Edges[:0], append(run.Times[:0], ends.Roundest())
	for node := g.last; node != g.first; {
		var begins zone.Range
		end := run.Times[len(run.Times)-1]
		for row > 0 && m.rows.Ends[row-1] >= end {
			row--
		}
		found := slices.IndexFunc(g.arriving[node], func(stay int) bool {
			begins = m.latestBeginnings(&g.stays[stay], end, row)
			return !begins.Empty()
		})
		if found < 0 {
			return Run{}, false
		}
		s := &g.stays[g.arriving[node][found]]
		node, run.Edges, run.Times = s.from, append(run.Edges, s.edge), append(run.Times, begins.Roundest())
	}
	slices.Reverse(run.Edges)
	slices.Reverse(run.Times)
	return *run, true
}

// latestBeginnings is the last interval of whole ticks at which a run can begin a stay that
// is to end at a time. That is the end of a row, or lies within it.
func (m *Intervals) latestBeginnings(s *stay, end signal.Time, row int) zone.Range {
	begins, reached := zone.At(end).Minus(s.length).Whole(), m.reached[s.from]
	after := sort.Search(len(reached), func(i int) bool { return reached[i].Lo.Whole().Plus(begins.Hi) < zone.Zero })
	if after == 0 {
		return zone.Inside(signal.Span{})
	}
	begins = begins.Meet(reached[after-1].Whole())
	for ; row >= 0 && m.rows.Ends[row] > begins.From(); row-- {
		if !m.rows.Holds(row, s.location) {
			return begins.Meet(zone.Since(m.rows.Ends[row]))
		}
	}
	return begins
}
