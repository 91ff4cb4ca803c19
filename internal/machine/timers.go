package machine

import (
	"slices"

	"zonescope/engine/signal"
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
// opposite direction comes first, and tells which may lead somewhere. That is not needed
// where the timer has one kind of bound and origins do not matter, as then only the best reset does.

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
	holds   []signal.Span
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

// schedule makes room for a step. They are kept in order, with the earliest last.
func (m *Intervals) schedule(lo zone.Bound, stay int, arrival bool) *step {
	at := len(m.steps)
	for m.steps = append(m.steps, step{}); at > 0 && m.steps[at-1].lo > lo; at-- {
		m.steps[at] = m.steps[at-1]
	}
	m.meter.work += 1 + (len(m.steps)-at)/lookBack
	s := &m.steps[at]
	s.lo, s.stay, s.arrival = lo, stay, arrival
	return s
}

func (m *Intervals) takeStep() {
	s := m.steps[len(m.steps)-1]
	m.steps = m.steps[:len(m.steps)-1]
	if !s.arrival {
		m.beginHold(s.stay)
		return
	}
	node := m.graph.stays[s.stay].to
	if n := &m.nodes[node]; m.linking == nil {
		if n.latest.Hi >= s.End.Hi { // runs that have met the guard are there too
			return
		}
		m.note(n, s.End)
	}
	for _, stay := range m.graph.leaving[node] {
		m.arrive(stay, &s.timedRuns)
	}
}

// arrive takes runs that can begin a stay from now on.
func (m *Intervals) arrive(stay int, arrivals *timedRuns) {
	t, now := &m.timed[stay], arrivals.End.From()
	t.hold = m.track.seek(t.holds, t.hold, now)
	next := t.hold
	if next < len(t.holds) && m.track.hold(t.holds, next).From <= now && (len(t.waiting) == 0 || t.dueIn != next) {
		if t.begunIn != next {
			t.begun, t.begunIn = t.begun[:0], next
		} else if len(t.begun) > 2*lookBack {
			t.begun = slices.Delete(t.begun, 0, lookBack)
		}
		runs := *arrivals
		if runs.keep(zone.During(m.track.hold(t.holds, next))) && m.add(&t.begun, &runs, runs.End.Lo) {
			m.stay(stay, &runs)
		}
		next++
	}
	if next == len(t.holds) || arrivals.End.Hi < zone.AtMost(m.track.hold(t.holds, next).From) {
		return
	}
	runs, from := *arrivals, m.track.hold(t.holds, next).From
	runs.keep(zone.Since(from))
	if len(t.waiting) == 0 {
		t.dueIn = next
		m.schedule(zone.Below(-from), stay, false)
	}
	m.add(&t.waiting, &runs, zone.AtMost(-m.track.hold(t.holds, t.dueIn).From))
}

// beginHold lets the waiting runs begin a stay.
func (m *Intervals) beginHold(stay int) {
	t := &m.timed[stay]
	hold, next := zone.During(m.track.hold(t.holds, t.dueIn)), never
	t.begun, t.begunIn = t.begun[:0], t.dueIn
	t.dueIn++
	if t.dueIn < len(t.holds) {
		next = m.track.hold(t.holds, t.dueIn).From
	}
	left := 0
	for i := range t.waiting {
		runs := t.waiting[i]
		if runs.End.Hi >= zone.AtMost(next) {
			t.waiting[left] = runs
			left++
		}
		if runs.keep(hold) {
			m.add(&t.begun, &runs, hold.Lo)
		}
	}
	t.waiting = t.waiting[:left]
	if left > 0 {
		m.schedule(zone.Below(-next), stay, false)
	}
	for i := range t.begun {
		m.stay(stay, &t.begun[i])
	}
}

// keep leaves the runs that reach their node at some times, and reports whether there are any.
// It and [timedRuns.guard] are [zone.Region.Meet] for one range, which would make a whole pass a fifth slower.
func (r *timedRuns) keep(times zone.Range) bool {
	if times.Includes(r.End) {
		return true
	}
	r.End = r.End.Meet(times)
	r.Start = r.Start.Meet(r.End.Minus(r.Duration))
	r.Duration = r.Duration.Meet(r.End.Minus(r.Start))
	return !r.End.Empty()
}

// add puts runs on a list, where only the times from a bound on still matter. They grow by
// those that they take in. It reports false if the list had them already.
func (m *Intervals) add(list *[]timedRuns, runs *timedRuns, from zone.Bound) (isNew bool) {
	for i := len(*list) - 1; i >= max(len(*list)-lookBack, 0); i-- {
		m.meter.work++
		switch known := &(*list)[i]; {
		case known.opener != runs.opener:
			continue
		case !known.keep(zone.Range{Lo: from, Hi: zone.Unbounded}):
		case known.includes(runs):
			return isNew
		case runs.includes(known):
		case known.End.Lo == runs.End.Lo && m.joins(known, runs):
			runs.Start, runs.End, runs.Duration, isNew = runs.Start.Hull(known.Start), runs.End.Hull(known.End), runs.Duration.Hull(known.Duration), true
		default:
			continue
		}
		*list = (*list)[:i+copy((*list)[i:], (*list)[i+1:])]
	}
	*list = append(*list, *runs)
	return true
}

func (r *timedRuns) includes(other *timedRuns) bool {
	return r.Start.Includes(other.Start) && r.End.Includes(other.End) && r.Duration.Includes(other.Duration)
}

// stay takes runs that have begun a stay to its end.
func (m *Intervals) stay(index int, begun *timedRuns) {
	s, t, opener := &m.graph.stays[index], &m.timed[index], &m.graph.stays[begun.opener]
	runs := timedRuns{opener: begun.opener}
	runs.Start, runs.End, runs.Duration = begun.Start, begun.End.Plus(s.length), begun.Duration.Plus(s.length)
	if !runs.keep(zone.After(m.track.hold(t.holds, t.begunIn).Clip(m.track.span))) {
		return
	}
	if !m.graph.timed[s.to] { // the guard is on the opener if the graph is reversed
		if runs.guard(s.timer.Meet(opener.timer)) {
			m.close(index, &runs)
		}
		return
	}
	opens := m.opens(s)
	if !opens && !runs.guard(s.timer) {
		return
	}
	if !opens && opener.ahead.Hi == zone.Unbounded && (m.linking == nil || len(t.begun) > 1) {
		// With no deadline, regions that cannot merge would pile up. So the runs that have met the guard go on without a timer.
		met := runs
		if met.guard(opener.ahead) {
			m.close(index, &met)
		}
		if opener.ahead == zone.Always || !runs.guard(opener.ahead.Before()) {
			return
		}
	}
	if m.extrapolates(opener) {
		runs.extrapolate(opener)
	}
	m.schedule(runs.End.Lo, index, true).timedRuns = runs
}

// extrapolates reports whether only the best of an opener's resets matters.
func (m *Intervals) extrapolates(opener *stay) bool {
	return m.linking == nil && opener.oneSided()
}

// extrapolate lets a reset stand for all that are worse, also those of openers with the same guard.
func (r *timedRuns) extrapolate(opener *stay) {
	r.opener = opener.firstAlike
	if opener.ahead.Lo == zone.Unbounded {
		r.Start.Lo, r.Duration.Hi = zone.Unbounded, zone.Unbounded
	}
	if opener.ahead.Hi == zone.Unbounded {
		r.Start.Hi, r.Duration.Lo = zone.Unbounded, zone.Unbounded
	}
}

// guard leaves the runs whose timer lies in a range, and reports whether there are any.
func (r *timedRuns) guard(allowed zone.Range) bool {
	if allowed.Includes(r.Duration) {
		return true
	}
	r.Duration = r.Duration.Meet(allowed)
	r.Start = r.Start.Meet(r.End.Minus(r.Duration))
	r.End = r.End.Meet(r.Start.Plus(r.Duration))
	return !r.Duration.Empty()
}
