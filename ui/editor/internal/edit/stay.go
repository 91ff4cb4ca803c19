package edit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Stay is how long a run may remain in a state. Each limit is a time, a parameter or empty.
//
// It is kept as ordinary guards and resets: every transition into the state
// resets a timer, and every transition out of it checks that timer. As the timer
// starts afresh in each such state, all of them share one, and the matcher has
// only one clock more.
type Stay struct{ Least, Most string }

// StayOf is the stay that all transitions out of a state agree on.
func StayOf(p *pattern.Pattern, state int) Stay { return stayTimer(p).stayOf(p, state) }

// SetStay limits how long a run remains in a state.
func SetStay(p *pattern.Pattern, state int, stay Stay) (*pattern.Pattern, error) {
	stay = Stay{strings.TrimSpace(stay.Least), strings.TrimSpace(stay.Most)}
	if stay != (Stay{}) && !slices.ContainsFunc(p.Transitions, func(t pattern.Transition) bool { return t.From == state }) {
		return nil, errors.New("a stay ends with a transition: first draw one out of this state")
	}
	for _, limit := range []string{stay.Least, stay.Most} {
		if limit == "" || hasParameter(p, limit) {
			continue
		}
		if length, err := signal.Nanosecond.Parse(limit); err != nil {
			return nil, err
		} else if length < 0 {
			return nil, fmt.Errorf("%s is negative: a stay has a length from 0 up", limit)
		}
	}
	timer, next := stayTimer(p), p.Clone()
	for i := range next.Transitions {
		if t := &next.Transitions[i]; t.From == state {
			timer.check(t, stay)
		}
	}
	timer.resetOnEntry(next)
	return next, nil
}

// timer is the clock that stays are measured with.
type timer struct {
	name    string
	pattern *pattern.Pattern // as it was before the edit
}

// stayTimer is "stay", unless the pattern uses that name for something else.
func stayTimer(p *pattern.Pattern) timer {
	t := timer{"stay", p}
	for n := 2; !t.measuresStays(p); n++ {
		t.name = "stay" + strconv.Itoa(n)
	}
	return t
}

// measuresStays reports whether the timer is reset on every way into the states that read it.
func (t timer) measuresStays(p *pattern.Pattern) bool {
	read := t.readers(p)
	return !hasParameter(p, t.name) && !slices.ContainsFunc(p.Transitions, func(in pattern.Transition) bool {
		return read[in.To] && !t.in(in.Reset)
	})
}

func (t timer) in(text string) bool {
	return strings.Contains(text, t.name) && slices.Contains(words(text), t.name)
}

// readers marks the states with a way out that reads the timer.
func (t timer) readers(p *pattern.Pattern) []bool {
	read := make([]bool, len(p.States))
	for _, out := range p.Transitions {
		read[out.From] = read[out.From] || t.in(out.Guard)
	}
	return read
}

func (t timer) stayOf(p *pattern.Pattern, state int) Stay {
	var stays []Stay
	for _, out := range p.Transitions {
		if out.From == state {
			stay, _ := t.parse(out.Guard)
			stays = append(stays, stay)
		}
	}
	stays = slices.Compact(stays)
	if len(stays) != 1 {
		return Stay{}
	}
	return stays[0]
}

// parse splits a guard into the timer's limits and its other bounds, which keep their spelling.
func (t timer) parse(guard string) (stay Stay, others []string) {
	for _, item := range items(guard) {
		bounds, ok := t.pattern.Bounds(item)
		if !ok || !t.in(item) {
			others = append(others, item)
			continue
		}
		for _, bound := range bounds {
			switch {
			case bound.Clock != t.name:
				others = append(others, bound.String())
			case bound.Op == "==":
				stay = Stay{bound.Limit, bound.Limit}
			case strings.HasPrefix(bound.Op, ">"):
				stay.Least = bound.Limit
			default:
				stay.Most = bound.Limit
			}
		}
	}
	return stay, others
}

// check rewrites a transition's guard so that it limits the timer to a stay.
func (t timer) check(out *pattern.Transition, stay Stay) {
	old, bounds := t.parse(out.Guard)
	switch {
	case stay == old:
		return
	case stay.Least != "" && stay.Most != "":
		bounds = append(bounds, fmt.Sprintf("%s <= %s <= %s", stay.Least, t.name, stay.Most))
	case stay.Least != "":
		bounds = append(bounds, fmt.Sprintf("%s >= %s", t.name, stay.Least))
	case stay.Most != "":
		bounds = append(bounds, fmt.Sprintf("%s <= %s", t.name, stay.Most))
	}
	out.Guard = strings.Join(bounds, ", ")
}

// join brings a new or reconnected transition in line with the stays that were set before.
func (t timer) join(p *pattern.Pattern, transition int, before *pattern.Pattern) {
	out := &p.Transitions[transition]
	if transition >= len(before.Transitions) || before.Transitions[transition].From != out.From {
		t.check(out, t.stayOf(before, out.From))
	}
	t.resetOnEntry(p)
}

// resetOnEntry resets the timer on the ways into the states that read it, and on no others.
func (t timer) resetOnEntry(p *pattern.Pattern) {
	read := t.readers(p)
	if !slices.Contains(read, true) && !slices.Contains(t.readers(t.pattern), true) {
		return // any reset is the user's own, of a timer that is yet to be read
	}
	for i := range p.Transitions {
		in := &p.Transitions[i]
		if read[in.To] == t.in(in.Reset) {
			continue
		}
		resets := slices.DeleteFunc(items(in.Reset), func(clock string) bool { return clock == t.name })
		if read[in.To] {
			resets = append(resets, t.name)
		}
		in.Reset = strings.Join(resets, ", ")
	}
}

// items is the parts of a list between its commas.
func items(list string) (all []string) {
	for item := range strings.SplitSeq(list, ",") {
		if trimmed := strings.TrimSpace(item); trimmed != "" {
			all = append(all, trimmed)
		}
	}
	return all
}

// words is the names and numbers in a text.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
}
