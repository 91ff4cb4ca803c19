package checker

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/io/report"
)

// Result is what one check came to on one log.
type Result struct {
	// Outcome is the verdict, and what a report says about it.
	report.Outcome
	// Err is why the check could not be made, if it could not.
	Err error
	// Margin is that of the strongest event, or else of the closest miss. It is −∞ if there is neither.
	Margin float64
	// Lasted is the seconds that the strongest event of a timing pattern spends in its deciding state.
	Lasted float64
	// Brief is the margin with its unit, or for a timing pattern the time in its deciding state.
	Brief string
	// Worst is the strongest event, or else the closest miss.
	Worst signal.Span
}

// Failure is the result of a check that could not be made.
func Failure(err error) Result {
	// The indented lines point into a one-line pattern, which makes no sense in a table.
	lines := slices.DeleteFunc(strings.Split(err.Error(), "\n"), func(line string) bool { return strings.HasPrefix(line, " ") })
	return Result{Outcome: report.Outcome{Status: report.Error, Problem: strings.Join(lines, "\n")}, Err: err, Margin: math.Inf(-1)}
}

// Judged is the result with the verdict that a demand gives it, whatever verdict it had.
// With strict, a pattern that was never triggered is an error.
func (r Result) Judged(demand spec.Demand, strict bool) Result {
	if r.Err != nil {
		return r
	}
	r.Status, r.Problem = report.Pass, ""
	switch {
	case demand == spec.Find:
	case strict && r.NeverTriggered:
		r.Status, r.Problem = report.Error, "never triggered: the pattern's first state never held, which a strict check counts as an error"
	case (demand == spec.Require) != (r.Events > 0):
		r.Status = report.Fail
	}
	return r
}

// Result sums up a check that has finished. Its survey must score the events, and have
// been asked for the closest miss.
func (r *Running) Result(ctx context.Context) Result {
	if err := cmp.Or(r.Err, ctx.Err()); err != nil {
		return Failure(err)
	}
	r.words = explain.New(r.Pattern, r.Program, r.Log) // its units of time depend on the log's length
	gaps, err := describeGaps(r.gaps, r.Program, r.Log, r.bounds.Clip(r.Log.Span))
	if err != nil {
		return Failure(err)
	}
	result := Result{Margin: math.Inf(-1)}
	result.Events, result.NeverTriggered, result.Gaps = r.count, r.count == 0 && !r.Survey.Triggered(), gaps
	if len(r.strongest) > 0 {
		r.describeEvents(&result)
	} else if err := r.describeMiss(&result); err != nil {
		return Failure(err)
	}
	return result.Judged(r.Check.Demand, false)
}

func (r *Running) describeMiss(result *Result) error {
	closest, err := r.Survey.Closest()
	switch {
	case errors.Is(err, match.ErrTooComplex): // the verdict stands without it
		result.Best = "the best margin is too costly to find"
		return nil
	case closest == nil:
		result.Best = "nothing comes close"
		return err
	}
	result.Margin, result.Brief, result.Worst = closest.Score, r.words.Margin(closest), closest.Stretch
	result.Best, result.Why = "best margin "+result.Brief, r.why("The closest stretch", closest)
	return nil
}

func (r *Running) describeEvents(result *Result) {
	best := r.strongest[0].Best
	result.Margin, result.Worst, result.Why = best.Score, r.strongest[0].Span, r.why("The strongest match", best)
	result.Lasted = r.strength(best).lasted
	var phrases []string
	if !math.IsInf(best.Score, 1) {
		result.Brief = r.words.Margin(best)
		phrases = append(phrases, "best margin "+result.Brief)
	}
	if state, length, stayed := r.words.Deciding(best); stayed {
		result.Brief = cmp.Or(result.Brief, r.words.Lasted(length))
		phrases = append(phrases, state+" for "+r.words.Lasted(length))
	}
	result.Best = cmp.Or(strings.Join(phrases, ", "), "nothing limits the margin")
	columns := listing.Events{Pattern: r.Pattern, Program: r.Program, Log: r.Log, Remarks: r.remarks}.Readable()
	result.Listed = report.Table{Header: columns.Header(), Rows: columns.Rows(inOrder(r.strongest))}
}

// inOrder is a copy of some events in the order of their starts.
func inOrder(events []survey.Event) []survey.Event {
	return slices.SortedStableFunc(slices.Values(events), func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) })
}

func (r *Running) why(subject string, v *match.Verdict) string {
	why := r.words.Verdict(v)
	return subject + " is " + why.Stretch + ". " + why.Headline
}
