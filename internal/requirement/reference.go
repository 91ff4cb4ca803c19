package requirement

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// A run that was cut short agrees with its reference for as long as it lasts. So that this
// is no pass, a sentence that holds the whole log against a reference is undecided then.

// shortfall is the time by which the references of a sentence outlast a log that has ended,
// if that is more than the tolerance of time and a step. Otherwise it is nil.
func (s *Sentence) shortfall(log *signal.Log, end, limit signal.Time) (gap *Gap) {
	if !s.runs || s.scope.keyword != "" || s.trigger.keyword != "" {
		return nil
	}
	s.claim.walk(func(f *formula) {
		if f.op != holds {
			return
		}
		for _, tube := range lang.Tubes(f.leaf.condition) {
			// Each reference is a whole run, so it is enough to last as long as the shortest.
			var shortest *signal.Reference
			for i, reference := range log.References {
				if slices.ContainsFunc(tube.References, reference.Has) && (shortest == nil || reference.LastStamp < shortest.LastStamp) {
					shortest = &log.References[i]
				}
			}
			if shortest != nil && min(shortest.LastStamp, limit)-tube.Time > log.Span.To { // the span includes the last step
				gap = &Gap{Span: signal.Span{From: end, To: min(shortest.LastStamp, limit)}, Channel: tube.Subject, Reference: shortest.Path}
			}
		}
	})
	return gap
}
