package machine

import (
	"slices"
	"sort"

	"zonescope/internal/zone"
)

// Timers that run through several stays.
//
// While such a timer runs, the [Intervals] also need the time of its reset. So at a timed node
// they hold regions of pairs: a reset, and a time at which a run with it reaches the node.
//
// The stay that starts a timer, its opener, lists the times of its resets. A region
// stands only for the resets on that list. So on a flickering signal one region does for all
// runs that are in step, with the gaps between their resets, however narrow the guard is.
// The list also has each reset's origin, which is looked up when the timer is read.
//
// A reset that leads nowhere would part the regions on either side of it. So a pass in the
// opposite direction comes first, and tells which may lead somewhere.

// lookBack is how many of a stay's latest regions a new one is compared with.
const lookBack = 6

// timedRuns is runs whose timer was reset in Start, and that reach a node in End.
type timedRuns struct {
	zone.Region
	opener int
}

// timedStay is the runs with a timer that are to make a stay. One region may last for many
// holds. It is taken a hold at a time, so that it can merge with those that come meanwhile.
type timedStay struct {
	hold    int         // the first that is not over
	begun   []timedRuns // in the hold begunIn
	begunIn int
	waiting []timedRuns // for the hold dueIn
	dueIn   int
	// sameSet leads from each reset of an opener to a later one, up to which all have one origin.
	sameSet []int
}

// step is work that is due at a time: some runs reach the node after a stay, or else the stay's next hold begins.
type step struct {
	lo      zone.Bound
	stay    int
	arrival bool
	timedRuns
}

// schedule keeps the steps in order, with the earliest last.
func (m *Intervals) schedule(s step) {
	at := len(m.steps)
	for m.steps = append(m.steps, s); at > 0 && m.steps[at-1].lo > s.lo; at-- {
		m.steps[at] = m.steps[at-1]
	}
	m.steps[at] = s
	m.meter.work += 1 + (len(m.steps)-at)/lookBack
}

func (m *Intervals) takeStep() {
	s := m.steps[len(m.steps)-1]
	m.steps = m.steps[:len(m.steps)-1]
	if !s.arrival {
		m.beginHold(s.stay)
		return
	}
	for _, stay := range m.graph.leaving[m.graph.stays[s.stay].to] {
		m.arrive(stay, s.timedRuns)
	}
}

// open lists the resets of an opener, as far as they may lead somewhere.
func (m *Intervals) open(stay int, resets Owned) {
	for part := range m.opposite.within(m.graph.stays[stay].from, resets.Range) {
		m.enqueue(stay, Owned{part, resets.Origin})
		m.kept++
	}
}

// arrive takes runs that can begin a stay from now on.
func (m *Intervals) arrive(stay int, runs timedRuns) {
	t, holds := &m.timed[stay], m.holdsOf(stay)
	t.hold = m.track.seek(holds, t.hold, runs.End.From())
	next := t.hold
	if next < len(holds) && m.track.hold(holds, next).From <= runs.End.From() && (len(t.waiting) == 0 || t.dueIn != next) {
		if t.begunIn != next {
			t.begun, t.begunIn = t.begun[:0], next
		} else if len(t.begun) > 2*lookBack {
			t.begun = slices.Delete(t.begun, 0, lookBack)
		}
		hold := m.track.hold(holds, next)
		if within, ok := runs.during(zone.During(hold)); ok && m.add(&t.begun, within, runs.End.Lo) {
			m.stay(stay, next, within)
		}
		next++
	}
	m.wait(stay, next, runs)
}

// wait keeps the runs that can begin a stay in one of its holds, or later.
func (m *Intervals) wait(stay, hold int, runs timedRuns) {
	t, holds := &m.timed[stay], m.holdsOf(stay)
	if hold == len(holds) {
		return
	}
	from := m.track.hold(holds, hold).From
	runs, ok := runs.during(zone.Since(from))
	if !ok {
		return
	}
	if len(t.waiting) == 0 {
		t.dueIn = hold
		m.schedule(step{lo: zone.Below(-from), stay: stay})
	}
	m.add(&t.waiting, runs, zone.AtMost(-m.track.hold(holds, t.dueIn).From))
}

// beginHold lets the waiting runs begin a stay.
func (m *Intervals) beginHold(stay int) {
	t, holds := &m.timed[stay], m.holdsOf(stay)
	hold, later := zone.During(m.track.hold(holds, t.dueIn)), nowhere
	t.begun, t.begunIn = t.begun[:0], t.dueIn
	t.dueIn++
	if t.dueIn < len(holds) {
		later = zone.Since(m.track.hold(holds, t.dueIn).From)
	}
	left := t.waiting[:0]
	for _, runs := range t.waiting {
		if within, ok := runs.during(hold); ok {
			m.add(&t.begun, within, hold.Lo)
		}
		if !runs.End.Meet(later).Empty() {
			left = append(left, runs)
		}
	}
	t.waiting = left
	if len(left) > 0 {
		m.schedule(step{lo: later.Lo.Strictly(), stay: stay})
	}
	for _, runs := range t.begun {
		m.stay(stay, t.begunIn, runs)
	}
}

// during is the runs that reach their node at some times, if there are any.
func (r timedRuns) during(times zone.Range) (_ timedRuns, ok bool) {
	if times = times.Meet(r.End); times == r.End || times.Empty() {
		return r, times == r.End
	}
	r.Region = zone.Region{Start: r.Start.Meet(times.Minus(r.Duration)), End: times, Duration: r.Duration.Meet(times.Minus(r.Start))}
	return r, true
}

// add puts runs on a list, where only the times from a bound on still matter. It reports
// false if the list had them already.
func (m *Intervals) add(list *[]timedRuns, runs timedRuns, from zone.Bound) (isNew bool) {
	for i := len(*list) - 1; i >= max(len(*list)-lookBack, 0); i-- {
		m.meter.work++
		known, matters := (*list)[i].during(zone.Range{Lo: from, Hi: zone.Unbounded})
		switch {
		case !matters:
		case known.opener != runs.opener:
			continue
		case known.Includes(runs.Region):
			return isNew
		case runs.Includes(known.Region):
		case m.joins(known, runs):
			runs.Region, isNew = runs.Hull(known.Region), true
		default:
			continue
		}
		*list = slices.Delete(*list, i, i+1)
	}
	*list = append(*list, runs)
	return true
}

// joins reports whether the hull of two regions of one opener stands for no other runs than theirs.
func (m *Intervals) joins(a, b timedRuns) bool {
	if a.Start.Lo < b.Start.Lo {
		a, b = b, a
	}
	if a.End != b.End || a.Start.Hi >= b.Start.Hi {
		return false
	}
	durations, later := a.Duration.Hull(b.Duration), b.Start.Meet(a.Start.Beyond())
	if !a.Duration.Includes(durations.Meet(a.End.Minus(a.Start))) || !b.Duration.Includes(durations.Meet(b.End.Minus(later))) {
		return false
	}
	gap := zone.Range{Lo: a.Start.Beyond().Lo, Hi: later.Before().Hi}
	from, to := meeting(m.queues[a.opener].times, gap)
	return gap.Empty() || from == to
}

// meeting says which of some times, which are in order, meet r.
func meeting(times []Owned, r zone.Range) (from, to int) {
	from = sort.Search(len(times), func(i int) bool { return times[i].Hi.Plus(r.Lo) >= zone.Zero })
	return from, from + sort.Search(len(times)-from, func(i int) bool { return times[from+i].Lo.Plus(r.Hi) < zone.Zero })
}

// stay takes runs that begin a stay within a hold to its end.
func (m *Intervals) stay(index, hold int, runs timedRuns) {
	s, opener := &m.graph.stays[index], &m.graph.stays[runs.opener]
	allowed := zone.Region{Start: zone.Always, End: zone.Until(min(m.track.hold(m.holdsOf(index), hold).To, m.track.span.To)), Duration: zone.Always}
	if s != opener {
		allowed.Duration = s.timer
	}
	if !m.graph.timed[s.to] {
		allowed.Duration = s.timer.Meet(opener.timer) // the guard is on the opener if the graph is reversed
	}
	region, ok := allowed.Meet(zone.Region{Start: runs.Start, End: runs.End.Plus(s.length), Duration: runs.Duration.Plus(s.length)})
	if !ok {
		return
	}
	if runs.Region = region; !m.graph.timed[s.to] {
		for ends := range m.opposite.within(s.to, runs.End) {
			part, _ := runs.during(ends)
			m.close(index, part)
		}
		return
	}
	// Where origins do not matter, a reset stands for all that are worse, as in extrapolate.go.
	if m.linking == nil && !opener.lowerAhead {
		runs.Start.Lo, runs.Duration.Hi = zone.Unbounded, zone.Unbounded
	}
	if m.linking == nil && !opener.upperAhead {
		runs.Start.Hi, runs.Duration.Lo = zone.Unbounded, zone.Unbounded
	}
	m.schedule(step{runs.End.Lo, index, true, runs})
}

// close queues the times at which runs that have met their timer's guard end a stay.
// It passes over the resets that add nothing to those on either side.
func (m *Intervals) close(stay int, runs timedRuns) {
	resets, before := m.queues[runs.opener].times, Owned{Range: nowhere}
	for i, end := meeting(resets, runs.Start); i < end; i++ {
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
