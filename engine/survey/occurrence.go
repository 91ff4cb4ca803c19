package survey

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/internal/search"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// occurrence is an event in the making: the matches from starts to ends.
type occurrence struct {
	signal.Span
	starts   []zone.Range
	ends     zone.Range
	linkable []zone.Range // the intervals of ends that a match from a later start may touch
	best     best
	// A long occurrence is scored a batch of starts at a time, as they are grouped.
	long bool
}

// best is the best match from the starts that have been scored.
type best struct {
	verdict *match.Verdict
	grade   float64
	scored  zone.Bound // bounds those starts from above
}

func (o *occurrence) clone() *occurrence {
	c := *o
	c.starts, c.linkable = slices.Clone(o.starts), slices.Clone(o.linkable)
	return &c
}

// merge takes in an occurrence that begins no earlier.
func (o *occurrence) merge(other *occurrence) {
	// The starts count as scored up to the first that is not, of either.
	first := o.unscored().Hull(other.unscored())
	o.starts, o.linkable = unite(o.starts, other.starts), unite(o.linkable, other.linkable)
	o.To, o.ends, o.long = max(o.To, other.To), o.ends.Hull(other.ends), o.long || other.long
	if other.best.verdict != nil && (o.best.verdict == nil || other.best.grade > o.best.grade) {
		o.best = other.best
	}
	o.best.scored = min(first.Before().Hi, o.starts[len(o.starts)-1].Hi)
}

// unscored is a range that begins with the first start that has not been scored.
// If there is none, it begins after every time.
func (o *occurrence) unscored() zone.Range {
	if starts := o.unscoredStarts(); len(starts) > 0 {
		return starts[0]
	}
	return zone.Since(signal.MaxTime)
}

func (o *occurrence) unscoredStarts() []zone.Range {
	if o.best.verdict == nil {
		return o.starts
	}
	later := zone.Range{Lo: zone.Unbounded, Hi: o.best.scored}.Beyond()
	return zone.Clip(slices.Clone(o.starts[indexIn(o.starts, later):]), later)
}

// forgetScored drops the starts that are scored, but for the first and the last,
// by which the occurrence is ordered and linked.
func (o *occurrence) forgetScored() {
	if keep := min(indexIn(o.starts, o.unscored()), len(o.starts)-1); keep > 1 {
		o.starts = slices.Delete(o.starts, 1, keep)
	}
}

// score looks for a better match among the starts that have not been scored.
func (o *occurrence) score(ctx context.Context, searcher *search.Searcher, floor float64) error {
	starts, first := o.unscoredStarts(), o.best.verdict == nil
	o.best.scored = o.starts[len(o.starts)-1].Hi
	if len(starts) == 0 || !first && math.IsInf(o.best.grade, 1) {
		return nil
	}
	if !first {
		floor = math.Nextafter(o.best.grade, math.Inf(1))
	}
	query := search.Query{Starts: starts, Ends: o.ends, Matches: first}
	if zone.Earlier(starts[0], o.starts[0]) == 0 {
		query.Prefer = o.Span
	}
	found, err := searcher.BestMargin(ctx, query, floor)
	if err == nil && found != nil {
		o.best.grade, o.best.verdict = found.Weight, match.VerdictOf(found, pattern.SupInf)
	}
	return err
}

// score brings the best matches of occurrences up to date.
func (f *finder) score(ctx context.Context, occurrences []*occurrence) error {
	if f.options.Unscored {
		return nil
	}
	return inParallel(ctx, len(occurrences), func() func(context.Context, int) error {
		searcher := search.New(f.program, f.log, zone.Always)
		return func(ctx context.Context, i int) error { return occurrences[i].score(ctx, searcher, f.grade) }
	})
}

// describe makes events of occurrences.
func (f *finder) describe(ctx context.Context, occurrences []*occurrence) ([]Event, error) {
	if err := f.score(ctx, occurrences); err != nil {
		return nil, err
	}
	events := make([]Event, len(occurrences))
	for i, o := range occurrences {
		events[i] = Event{Span: o.Span, Best: o.best.verdict, starts: o.starts, ends: o.ends, grade: f.grade, forgotten: o.long && f.forgetsStarts()}
	}
	if f.options.Unscored || len(f.program.Measures()) == 0 {
		return events, nil
	}
	return events, forEach(ctx, len(events), func(ctx context.Context, i int) error { return events[i].measure(ctx, f.subject) })
}

// measure fills in the event's measures.
func (e *Event) measure(ctx context.Context, s *subject) (err error) {
	var phases [][]signal.Span
	if s.program.MeasuresPhases() {
		phases, err = e.phases(ctx, s)
		if err != nil {
			return err
		}
	}
	e.Measures, err = s.program.Measure(ctx, s.log, e.Span, func(location int) []signal.Span { return phases[location] })
	return err
}
