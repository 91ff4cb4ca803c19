package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/listing"
	"zonescope/internal/requirement"
	"zonescope/internal/wording"
)

// Result is what one check came to on one log.
type Result struct {
	// Outcome is the verdict, and what a report says about it.
	campaign.Outcome
	// Err is why the check could not be made, if it could not.
	Err error
	// Brief is the margin in words, or for a timing pattern the time in its deciding state.
	Brief string
	// Worst is the worst case, the strongest event, or else the closest miss.
	Worst signal.Span
	// WorstCase is that of a requirement, or nil.
	WorstCase *requirement.Case
	// Score is that of a pattern's strongest event, or else of its closest miss. It is −∞ if there is neither.
	Score float64

	search
}

// search is what it takes, beside the events, to judge a pattern by any demand.
type search struct {
	excess        float64 // of the score over the threshold; NaN if it is not known
	score         string  // in words, if it is finite
	state, lasted string  // the deciding state of a timing pattern, and its time in words
	neverStarted  bool    // the first state never held
	waivedAbsence bool    // a waiver covers all that was checked
}

// Failure is the result of a check that could not be made.
func Failure(err error) Result {
	// The indented lines point into a one-line pattern, which makes no sense in a table.
	lines := slices.DeleteFunc(strings.Split(err.Error(), "\n"), func(line string) bool { return strings.HasPrefix(line, " ") })
	return Result{Outcome: campaign.Outcome{Status: campaign.Error, Problem: strings.Join(lines, "\n"), Margin: math.NaN()}, Err: err, Score: math.Inf(-1)}
}

// NotApplicable is the result of a check that is for other logs.
func NotApplicable() Result {
	return Result{Outcome: campaign.Outcome{Status: campaign.NotApplicable, Margin: math.NaN()}, Score: math.Inf(-1)}
}

// Judged is the result of a pattern with the verdict and the margin that a demand gives it,
// whatever it had. With strict, it is an error that its first state never held. Any other
// result stays as it is.
func (r Result) Judged(demand spec.Demand, strict bool) Result {
	if r.Err != nil || r.OfRequirement || r.Status == campaign.NotApplicable {
		return r
	}
	met := (demand == spec.Require) == (r.Events > 0)
	r.Status, r.Problem = campaign.Pass, ""
	switch {
	case demand == spec.Find:
	case strict && r.NeverTriggered:
		r.Status, r.Problem = campaign.Error, "never triggered: the pattern's first state never held, which a strict check counts as an error"
	case strict && r.neverStarted:
		r.Status, r.Problem = campaign.Error, "the pattern's first state never held, which a strict check counts as an error"
	case met:
	case demand == spec.Forbid && r.Cases.Waived == r.Events, demand == spec.Require && r.waivedAbsence:
		r.Status = campaign.Waived
	default:
		r.Status = campaign.Fail
	}
	r.Margin = marginUnder(demand, r.excess)
	r.Brief = wording.Margin(r.Margin, r.Unit)
	r.Best = r.Brief
	if demand == spec.Find && r.score != "" {
		r.Brief, r.Best = r.score, "strongest "+r.score
		if r.Events == 0 {
			r.Best = "closest miss " + r.score
		}
	}
	switch {
	case r.lasted != "":
		r.Brief, r.Best = cmp.Or(r.Brief, r.lasted), strings.TrimPrefix(r.Best+", "+r.state+" for "+r.lasted, ", ")
	case math.IsNaN(r.excess):
		r.Best = "the margin is too costly to find"
	case math.IsInf(r.excess, -1):
		r.Best = "nothing comes close"
	case math.IsInf(r.excess, 1):
		r.Best = "nothing limits the margin"
	}
	return r
}

// marginUnder turns the excess of a score over its threshold into a margin where positive passes.
func marginUnder(demand spec.Demand, excess float64) float64 {
	if demand == spec.Forbid && excess != 0 {
		return -excess
	}
	return excess
}

// Result sums up a check that has finished. A pattern's survey must score the events, and have
// been asked for the closest miss.
func (r *Running) Result(ctx context.Context) Result {
	if err := cmp.Or(r.Err, ctx.Err()); err != nil {
		return Failure(err)
	}
	log := *r.Log
	log.Span = r.recorded(log.Span)
	gaps, err := describeGaps(r.gaps, r.Channels(), &log, r.bounds.Clip(log.Span))
	if err == nil { // or else they only follow from the channel that has no value
		gaps = append(gaps, r.describeValueless()...)
	}
	gaps = append(gaps, r.DescribeHoles()...)
	if r.Monitor != nil {
		return r.requirementResult(gaps)
	}
	if err != nil {
		return Failure(err)
	}
	r.words = explain.New(r.Pattern, r.Program, r.Log) // its units of time depend on the log's length
	result := Result{Score: math.Inf(-1), search: search{excess: math.Inf(-1), neverStarted: r.count == 0 && !r.Survey.Triggered()}}
	result.Events, result.Cases.Waived, result.Gaps = r.count, r.waived, gaps
	result.NeverTriggered = result.neverStarted && r.Check.HasTrigger()
	if len(r.strongest) > 0 {
		r.describeEvents(&result)
	} else if err := r.describeMiss(&result); err != nil {
		return Failure(err)
	}
	if r.Check.Demand == spec.Require && r.count == 0 {
		checked := r.bounds.Clip(r.Log.Span)
		result.waivedAbsence = r.excuse(signal.Span{From: checked.From, To: min(checked.To, r.End)})
	}
	return result.Judged(r.Check.Demand, false)
}

func (r *Running) requirementResult(gaps []string) Result {
	judged := r.Monitor.Result()
	result := Result{WorstCase: judged.Worst, Score: math.Inf(-1), Outcome: campaign.Outcome{
		Status: statusOf(judged.Verdict), OfRequirement: true, Margin: judged.Margin, Unit: judged.Unit, Why: judged.Why,
		Cases:    campaign.CaseCounts{Passed: judged.Passed, Failed: judged.Failed, Undecided: judged.Undecided, Waived: judged.Waived},
		Findings: r.findings, Gaps: gaps,
	}}
	if result.Status == campaign.Pass && slices.ContainsFunc(r.waivers, func(w *activeWaiver) bool { return w.excused > 0 }) {
		result.Status = campaign.Waived
		if c := r.worstWaived; c != nil {
			result.WorstCase, result.Margin, result.Unit, result.Why = c, c.Margin, c.Unit(), r.whyWaived
		}
	}
	if result.WorstCase != nil {
		result.Worst = result.WorstCase.Span
	}
	result.Best = wording.Margin(result.Margin, result.Unit)
	result.Brief = result.Best
	if open := requirement.Round(judged.LeftOpen); judged.Undecided > 0 && open > 0 && result.Status != campaign.Undecided {
		result.Gaps = append(result.Gaps, present.NewClock(r.Log.Header, r.Log.Span).Duration(open)+" left undecided at the ends")
	}
	return result
}

func (r *Running) describeMiss(result *Result) error {
	closest, err := r.Survey.Closest()
	switch {
	case errors.Is(err, match.ErrTooComplex): // the verdict stands without it
		result.excess = math.NaN()
		return nil
	case closest == nil:
		return err
	}
	r.describeScore(result, closest)
	result.Worst, result.Why = closest.Stretch, r.why("The closest stretch", closest.Stretch, closest)
	return nil
}

func (r *Running) describeEvents(result *Result) {
	best := r.strongest[0].Best
	r.describeScore(result, best)
	result.Worst, result.Why, result.Lasted = r.strongest[0].Span, r.why("The strongest event", r.strongest[0].Span, best), r.strength(best).lasted
	if state, length, stayed := r.words.Deciding(best); stayed {
		result.state, result.lasted = state, r.words.Lasted(length)
	}
	columns := listing.Events{Pattern: r.Pattern, Program: r.Program, Log: r.Log, Remarks: r.remarks}.Readable()
	result.Listed = campaign.Table{Header: columns.Header(), Rows: columns.Rows(inOrder(r.strongest))}
}

func (r *Running) describeScore(result *Result, v *match.Verdict) {
	result.Score, result.excess, result.Unit = v.Score, v.Score-r.Check.Asks().Threshold, unitOf(v)
	if !math.IsInf(v.Score, 0) {
		result.score = r.words.Margin(v)
	}
}

func unitOf(v *match.Verdict) string {
	if v.Limit == nil {
		return ""
	}
	return v.Limit.Unit
}

// inOrder is a copy of some events in the order of their starts.
func inOrder(events []survey.Event) []survey.Event {
	return slices.SortedStableFunc(slices.Values(events), func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) })
}

// why gives the times of an event or a miss, and explains its best match.
func (r *Running) why(subject string, span signal.Span, v *match.Verdict) string {
	clock := r.words.Clock()
	return fmt.Sprintf("%s is %s to %s (%s). %s", subject, clock.Moment(span.From), clock.Moment(span.To), clock.Duration(span.Length()), r.asForbidden(r.words.Verdict(v), v).Headline)
}

// asForbidden rewords how a forbidden match is explained, since "to spare" would sound like a pass.
func (r *Running) asForbidden(x explain.Explanation, v *match.Verdict) explain.Explanation {
	if asks := r.Check.Asks(); asks.Forbid && v.Score > asks.Threshold && asks.Margin(v) != "" {
		opening := "Occurs, " + asks.Margin(v)
		x.Headline = opening + strings.TrimPrefix(x.Headline, x.Phrases[0].Text)
		x.Phrases[0].Text = opening
	}
	return x
}
