package machine

import (
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

// passedList holds the states of one location. They are ordered by the latest
// value of one stamp, the key, so that those which may subsume each other or merge
// lie together.
type passedList struct {
	states []*state
	key    int // the stamp
	// A state's keys span no more than widest, or else reach back for ever and end
	// by openUntil.
	widest, openUntil signal.Time
	// The first states rest: they can only end a run, at any time, so a piece
	// concerns them only if it costs less than their ceiling. This is what makes a
	// pattern without a deadline cost no more than its answer.
	resting int
}

// neighbours is the part of the list that holds every state whose keys meet or
// touch keys.
func (l *passedList) neighbours(keys zone.Range) (from, to int) {
	from = l.firstEndingFrom(zone.Below(keys.From()))
	to = from
	for reach := max(keys.To()+l.widest, l.openUntil); to < len(l.states) && l.states[to].keys.To() <= reach; {
		to++
	}
	return from, to
}

func (l *passedList) firstEndingFrom(end zone.Bound) int {
	lo, hi := 0, len(l.states)
	for lo < hi {
		if middle := int(uint(lo+hi) / 2); l.states[middle].keys.Hi < end {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

func (l *passedList) index(st *state) int {
	from := l.firstEndingFrom(st.keys.Hi)
	return from + slices.Index(l.states[from:], st)
}

func (l *passedList) insert(st *state) {
	at := len(l.states)
	if l.states = append(l.states, st); at > 0 && l.states[at-1].keys.Hi > st.keys.Hi {
		l.states = l.states[:at]
		at = l.firstEndingFrom(st.keys.Hi + 1)
		l.states = slices.Insert(l.states, at, st)
	}
	l.allowFor(st)
	l.resting = min(l.resting, at)
}

// allowFor makes [passedList.neighbours] look far enough to find st.
func (l *passedList) allowFor(st *state) {
	if st.keys.Lo == zone.Unbounded {
		l.openUntil = max(l.openUntil, st.keys.To())
	} else {
		l.widest = max(l.widest, st.keys.To()-st.keys.From())
	}
}

func (l *passedList) remove(at int) {
	l.states = append(l.states[:at], l.states[at+1:]...)
	l.resting = min(l.resting, at)
}

// keepResting takes all but the resting states off the list.
func (l *passedList) keepResting() {
	if l.states = l.states[:l.resting]; l.resting == 0 {
		l.widest, l.openUntil = 0, -never
	}
}
