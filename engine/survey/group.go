package survey

import (
	"context"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// group sorts the matches on a track that start within allowed into linked
// occurrences, in the order of their first starts.
//
// Listing which starts reach which ends would cost their product, and noise makes
// both many. Instead a backward pass finds the intervals of starts, and a forward
// pass labels each state with its interval and forgets the start itself. Two
// intervals are linked where their ends touch, and where a state of one was
// dropped for a state of the other yet would have matched.
func group(ctx context.Context, plan *machine.Plan, track *machine.Track, allowed zone.Range) ([]*occurrence, error) {
	starts, err := plan.Starts(ctx, track, zone.Always)
	if starts = clip(starts, allowed); err != nil || len(starts) == 0 {
		return nil, err
	}
	var ends []ownedRange
	var subsumptions []machine.Subsumption
	span := signal.Span{From: starts[0].From(), To: starts[0].From()}
	err = track.From(span.From).Play(ctx, machine.New(plan, machine.Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true,
		Report: func(m *machine.Match) {
			ends, span.To = append(ends, ownedRange{m.End, m.Origin}), max(span.To, m.End.To())
		},
		Subsumed: func(s machine.Subsumption) { subsumptions = append(subsumptions, s) },
	}))
	if err != nil {
		return nil, err
	}
	if subsumptions, err = plan.CoReachable(ctx, track.Slice(span), subsumptions); err != nil {
		return nil, err
	}

	sets := newDisjointSets(len(starts))
	for _, s := range subsumptions {
		sets.join(s.Loser, s.Winner)
	}
	ends = sets.joinTouching(ends)

	var occurrences []*occurrence
	of := make([]*occurrence, len(starts))
	for i, start := range starts {
		first := sets.first(i)
		if first == i {
			of[i] = &occurrence{Span: signal.Span{From: start.From()}}
			occurrences = append(occurrences, of[i])
		}
		of[first].starts = append(of[first].starts, start)
	}
	for _, end := range ends {
		o := of[sets.first(end.owner)]
		o.To, o.ends, o.linkable = end.To(), zone.Until(end.To()), append(o.linkable, end.Range)
	}
	return occurrences, nil
}

// openStarts is the starts from which a run is under way at the end of a track.
func (s *subject) openStarts(ctx context.Context, track *machine.Track) ([]zone.Range, error) {
	// A run that has outlasted the deadline can only be one that leads nowhere.
	return s.plan.OpenStarts(ctx, track.From(track.Span().To-s.longest))
}

// endsFrom is where the matches on a track end that start in a range, as maximal intervals in order.
func endsFrom(ctx context.Context, plan *machine.Plan, track *machine.Track, starts zone.Range) ([]zone.Range, error) {
	var ends []zone.Range
	err := track.Play(ctx, machine.New(plan, machine.Config{
		Semiring: pattern.Boolean, Starts: []zone.Range{starts}, EndsOnly: true,
		Report: func(m *machine.Match) { ends = append(ends, m.End) },
	}))
	return zone.Union(ends), err
}

// clip cuts ranges down to the parts within allowed. It reuses ranges.
func clip(ranges []zone.Range, allowed zone.Range) []zone.Range {
	for i := range ranges {
		ranges[i] = ranges[i].Meet(allowed)
	}
	return slices.DeleteFunc(ranges, zone.Range.Empty)
}
