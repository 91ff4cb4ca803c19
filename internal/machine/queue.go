package machine

import (
	"slices"

	"zonescope/internal/zone"
)

// maxTaken keeps the queues short enough to stay in the processor's cache.
const maxTaken = 128

// queue holds the times at which a stay can end, until its node takes them. That of
// an opener has its resets instead, and keeps them.
type queue struct {
	times []Owned
	next  int // the first of those that has not been taken
	hold  int // the first that is not over
}

// head is where the first times in a queue begin.
type head struct {
	stay int
	lo   zone.Bound
}

// heads is a binary heap with the earliest first. That of the standard library would allocate for each.
type heads []head

// up moves a head that has become earlier to its place.
func (h heads) up(i int) {
	for ; i > 0 && h[i].lo > h[(i-1)/2].lo; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

// down moves the first head, which has become later, to its place.
func (h heads) down() {
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].lo > h[child].lo {
			child++
		}
		if h[i].lo >= h[child].lo {
			return
		}
		h[i], h[child] = h[child], h[i]
	}
}

// takeEarliest hands the earliest times in any queue to their node. If no other stay leads
// there, nothing can come between them and the rest of that queue, so it hands on some more.
func (m *Intervals) takeEarliest() {
	if len(m.steps) > 0 && (len(m.active) == 0 || m.steps[len(m.steps)-1].lo > m.active[0].lo) {
		m.takeStep()
		return
	}
	stay := m.active[0].stay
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
		m.active[0].lo = q.times[q.next].Lo
	} else {
		m.active[0] = m.active[len(m.active)-1]
		m.active = m.active[:len(m.active)-1]
	}
	m.active.down()
	if opens {
		m.arrive(stay, &timedRuns{zone.Region{Start: taken[0].Range, End: taken[0].Range, Duration: zone.At(0)}, stay})
	} else {
		m.reach(s.to, taken)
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
		m.active.up(len(m.active) - 1)
	case times.Lo > q.times[last].Lo:
		m.insert(stay, times)
		return
	case q.times[last].Origin == times.Origin && q.times[last].Hi+times.Lo >= zone.Zero:
		q.times[last].Hi = max(q.times[last].Hi, times.Hi)
		return
	}
	if len(q.times) == cap(q.times) {
		m.kept += len(q.times)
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
	i := slices.IndexFunc(m.active, func(h head) bool { return h.stay == stay })
	m.active[i].lo = q.times[q.next].Lo
	m.active.up(i)
}
