package machine

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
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
	// unfilled counts the states that were compared since a gap was last filled.
	unfilled int
}

// shortList is the length up to which looking at every state is quicker than
// searching, whose branches a processor cannot predict.
const shortList = 32

// neighbours is a part of the list that holds every state whose keys meet or touch keys.
func (l *passedList) neighbours(keys zone.Range) (from, to int) {
	if len(l.states) <= shortList {
		return 0, len(l.states)
	}
	reach := min(max(keys.To()+l.widest, l.openUntil), never)
	return l.firstEndingFrom(zone.Below(keys.From())), l.firstEndingFrom(zone.AtMost(reach) + 1)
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
	from := 0
	if len(l.states) > shortList {
		from = l.firstEndingFrom(st.keys.Hi)
	}
	return from + slices.Index(l.states[from:], st)
}

// insert puts st after the states that end no later. Going forward in time that is
// usually near the end of the list, so it moves the others up one by one.
func (l *passedList) insert(st *state) {
	at := len(l.states)
	l.states = append(l.states, st)
	if at > shortList && l.states[at-shortList].keys.Hi > st.keys.Hi {
		l.states[at] = l.states[at-1]
		at = l.firstEndingFrom(st.keys.Hi + 1)
		copy(l.states[at+1:], l.states[at:])
	}
	for ; at > 0 && l.states[at-1].keys.Hi > st.keys.Hi; at-- {
		l.states[at] = l.states[at-1]
	}
	l.states[at] = st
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
	l.states = l.states[:l.resting]
	if l.resting == 0 {
		l.widest, l.openUntil = 0, -never
	}
}
