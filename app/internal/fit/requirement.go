package fit

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/requirement"
)

// judge is the requirement's result when the parameter has the value in text. With hasty, it
// stops as soon as the log is sure to fail, and only the verdict is then right.
func (q Parameter) judge(ctx context.Context, log *signal.Log, text string, hasty bool) (requirement.Result, error) {
	running, err := q.start(log, text, log.Span.From)
	if err != nil {
		return requirement.Result{}, err
	}
	hasty = hasty && !slices.ContainsFunc(running.Requirement.Sentences, (*requirement.Sentence).HasQuota)
	err = run(ctx, running, log, log.Span.From, func([]survey.Event) bool { return !hasty || running.Monitor.Result().Failed == 0 })
	return running.Monitor.Result(), err
}

// misses reports whether the log fails or is undecided with the value at a position.
func (s *search) misses(ctx context.Context, position int64) (bool, error) {
	result, err := s.judge(ctx, s.log, s.text(position), true)
	s.tested = s.tested || result.Verdict != requirement.Untested
	missed := result.Verdict == requirement.Fail || result.Verdict == requirement.Undecided
	if !missed {
		s.undecided[position] = result.Undecided
	}
	return missed, err
}

// furthest is the position nearest to an end of the scale that the requirement's text allows.
// The T of "from T to 5 s" must stay below 5 s, for example.
func (q Parameter) furthest(s scale, header signal.Header, end int64) int64 {
	allows := func(position int64) bool {
		_, err := q.at(s.text(position)).CompileRequirement(header)
		return err == nil
	}
	if allows(end) {
		return end
	}
	for good := s.position(q.current); ; {
		middle := between(good, end)
		switch {
		case middle == good || middle == end:
			return good
		case allows(middle):
			good = middle
		default:
			end = middle
		}
	}
}
