package machine

import (
	"iter"
	"slices"
	"sort"

	"zonescope/internal/zone"
)

// These keep the lists of resets that timers.go describes, and read them.

// opens reports whether a stay is an opener in this pass.
func (m *Intervals) opens(s *stay) bool {
	return m.detail == Timers && m.graph.timed[s.to] && !m.graph.timed[s.from]
}

// open lists the resets of an opener, as far as they may lead somewhere.
func (m *Intervals) open(stay int, resets Owned) {
	for part := range m.promising(m.graph.stays[stay].from, resets.Range) {
		m.enqueue(stay, Owned{part, resets.Origin})
	}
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

// joins reports whether the hull of two regions with the same opener stands for no other runs than theirs.
func (m *Intervals) joins(a, b *timedRuns) bool {
	if a.Start.Lo < b.Start.Lo {
		a, b = b, a
	}
	if a.Start.Hi >= b.Start.Hi {
		return false
	}
	ends, durations, later := a.End.Hull(b.End), a.Duration.Hull(b.Duration), b.Start.Meet(a.Start.Beyond())
	covers := func(r *timedRuns, resets zone.Range) bool {
		return r.Duration.Includes(durations.Meet(ends.Minus(resets))) && (r.End == ends || r.End.Includes(ends.Meet(resets.Plus(durations))))
	}
	if !covers(a, a.Start) || !covers(b, later) {
		return false
	}
	gap, resets := zone.Range{Lo: a.Start.Beyond().Lo, Hi: later.Before().Hi}, m.queues[a.opener].times
	if gap.Empty() || m.extrapolates(&m.graph.stays[a.opener]) {
		return true
	}
	next := firstReaching(resets, gap)
	return resets[next].Meet(gap).Empty()
}

// firstReaching is the first of some times, which are in order, that does not end before r begins.
// It is quickest if that is near their end.
func firstReaching(times []Owned, r zone.Range) int {
	reaches := func(i int) bool { return times[i].Hi.Plus(r.Lo) >= zone.Zero }
	from := 0
	for back := 16; back < len(times) && from == 0; back *= 16 {
		if !reaches(len(times) - back) {
			from = len(times) - back
		}
	}
	return from + sort.Search(len(times)-from, func(i int) bool { return reaches(from + i) })
}

// close queues the times at which runs that have met their timer's guard end a stay, as far as they may lead somewhere.
func (m *Intervals) close(stay int, runs *timedRuns) {
	if m.extrapolates(&m.graph.stays[runs.opener]) {
		m.enqueue(stay, Owned{Range: runs.End})
		return
	}
	for ends := range m.promising(m.graph.stays[stay].to, runs.End) {
		part := *runs
		part.keep(ends)
		m.closeResets(stay, &part)
	}
}

// closeResets passes over the resets that add nothing to those on either side.
func (m *Intervals) closeResets(stay int, runs *timedRuns) {
	resets, before := m.queues[runs.opener].times, Owned{Range: nowhere}
	end := len(resets)
	if runs.Start.Hi != zone.Unbounded {
		end = firstReaching(resets, runs.Start.Beyond())
	}
	if end < len(resets) && !resets[end].Meet(runs.Start).Empty() {
		end++
	}
	for i := firstReaching(resets[:end], runs.Start); i < end; i++ {
		m.meter.work++
		ends := Owned{resets[i].Meet(runs.Start).Plus(runs.Duration).Meet(runs.End), resets[i].Origin}
		covered := end - 1 // up to this reset, all have ends that begin within these or just after
		if ends.Hi < runs.End.Hi {
			covered = i + sort.Search(covered-i, func(n int) bool { return ends.Precedes(resets[i+1+n].Plus(runs.Duration)) })
		}
		if m.linking != nil {
			if !before.Meet(ends.Range).Empty() {
				m.linking.Join(before.Origin, ends.Origin)
			}
			ends.Origin, covered = m.linking.First(ends.Origin), min(covered, m.lastInSet(runs.opener, i))
		}
		m.enqueue(stay, ends)
		if m.linking == nil && ends.Hi == runs.End.Hi {
			return
		}
		i, before = max(i, covered-1), ends
	}
}

// lastInSet is the last of an opener's resets up to which all, from one on, have the same origin.
func (m *Intervals) lastInSet(opener, reset int) int {
	resets, t := m.queues[opener].times, &m.timed[opener]
	for len(t.sameSet) < len(resets) {
		t.sameSet = append(t.sameSet, len(t.sameSet))
	}
	last := t.sameSet[reset]
	for last+1 < len(resets) && m.linking.First(resets[last+1].Origin) == m.linking.First(resets[reset].Origin) {
		last = t.sameSet[last+1]
	}
	for reset <= last && t.sameSet[reset] != last {
		t.sameSet[reset], reset = last, t.sameSet[reset]+1
	}
	return last
}
