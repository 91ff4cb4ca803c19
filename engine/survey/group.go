package survey

import (
	"context"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// group sorts the intervals of starts into events, which it leaves unscored.
//
// Listing which starts reach which ends would cost their product, and noise makes
// both many. Instead one pass labels each state with its interval of starts and
// forgets the start itself. Two intervals are linked where their ends touch, and
// where a state of one was dropped for a state of the other yet would have matched.
func group(ctx context.Context, plan *machine.Plan, track *machine.Track, starts []zone.Range) ([]Event, error) {
	if len(starts) == 0 {
		return nil, nil
	}
	var ends []zone.Range
	var origins []int
	var subsumptions []machine.Subsumption
	err := track.Play(ctx, machine.New(plan, machine.Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true,
		Report:   func(m *machine.Match) { ends, origins = append(ends, m.End), append(origins, m.Origin) },
		Subsumed: func(a machine.Subsumption) { subsumptions = append(subsumptions, a) },
	}))
	if err != nil {
		return nil, err
	}
	if subsumptions, err = plan.CoReachable(ctx, track, subsumptions); err != nil {
		return nil, err
	}

	// The members of the sets are the intervals of starts, and after them those of ends.
	endIntervals := zone.Union(append([]zone.Range(nil), ends...))
	linked := newDisjointSets(len(starts) + len(endIntervals))
	for _, a := range subsumptions {
		linked.join(a.Loser, a.Winner)
	}
	for i, end := range ends {
		linked.join(origins[i], len(starts)+indexIn(endIntervals, end))
	}

	var events []Event
	eventOf := make([]int, len(starts))
	for i, start := range starts {
		first := linked.first(i)
		if first == i {
			eventOf[i] = len(events)
			events = append(events, Event{Span: signal.Span{From: start.From()}})
		}
		event := &events[eventOf[first]]
		event.starts = append(event.starts, start)
	}
	for i, end := range endIntervals {
		events[eventOf[linked.first(len(starts)+i)]].To = end.To()
	}
	return events, nil
}

// disjointSets leads from each member to an earlier one of its set.
type disjointSets []int

func newDisjointSets(members int) disjointSets {
	sets := make(disjointSets, members)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

func (s disjointSets) first(member int) int {
	for s[member] != member {
		s[member] = s[s[member]]
		member = s[member]
	}
	return member
}

func (s disjointSets) join(a, b int) {
	a, b = s.first(a), s.first(b)
	s[max(a, b)] = min(a, b)
}
