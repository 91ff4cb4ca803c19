package batch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/report"
)

// maxListed bounds the events that a report lists for one rule and log.
const maxListed = 50

// A check is one rule on one log.
type check struct {
	report.Subject
	options   pattern.Options
	require   bool
	threshold *float64
	logIndex  int
	gallery   *gallery // nil if no figures are wanted
}

func (c *check) outcome(ctx context.Context) (outcome report.Outcome, err error) {
	if outcome.Gaps, err = c.gaps(ctx); err != nil {
		return outcome, err
	}
	events, err := survey.Events(ctx, c.Program, c.Log, survey.EventOptions{Threshold: c.threshold})
	if err != nil {
		return outcome, err
	}
	outcome.Events = len(events)
	if c.require != (len(events) > 0) {
		outcome.Status = report.Fail
	}
	slices.SortStableFunc(events, func(a, b survey.Event) int { return cmp.Compare(b.Best.Score, a.Best.Score) })
	events = events[:min(len(events), maxListed)]
	cases, err := c.cases(ctx, events, outcome.Events)
	if err != nil {
		return outcome, err
	}
	if len(cases) > 0 {
		outcome.Margin = explain.New(c.Pattern, c.Program, c.Log).Margin(cases[0].Verdict)
	}
	if len(events) > 0 {
		slices.SortStableFunc(events, func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) })
		outcome.Listed = c.EventTable(events)
	}
	return outcome, c.exhibit(ctx, cases, outcome.Status)
}

// A notable is a stretch that deserves a figure.
type notable struct {
	*match.Verdict
	extent  signal.Span // of its event
	caption string
}

// cases is the first few of the events, which come by falling margin, or else the closest miss.
func (c *check) cases(ctx context.Context, events []survey.Event, total int) (cases []notable, err error) {
	for i, event := range events[:min(len(events), exhibitsPerLog)] {
		caption := fmt.Sprintf("event %d of %d by margin", i+1, total)
		if total == 1 {
			caption = "the only event"
		}
		cases = append(cases, notable{event.Best, event.Span, caption})
	}
	if len(events) > 0 {
		return cases, nil
	}
	closest, err := survey.Closest(ctx, c.Program, c.Log)
	if closest != nil {
		cases = []notable{{closest, closest.Stretch, "the closest miss"}}
	}
	return cases, err
}

// gaps says for how long each of the pattern's channels has no value. Nothing
// can be said of a log in which one never has any, so that is an error.
func (c *check) gaps(ctx context.Context) (gaps []string, err error) {
	clock := present.NewClock(c.Log.Header, c.Log.Span)
	for _, channel := range c.Program.Channels() {
		series, err := c.Log.Series(ctx, channel)
		if err != nil {
			return nil, err
		}
		name, whole := c.Log.Channels[channel].Name, c.Log.Span.Length()
		total, first := valueless(series, c.Log.Span)
		if total == whole {
			return nil, fmt.Errorf("the channel %q never has a value, so the pattern cannot be checked", name)
		}
		if total > 0 {
			gaps = append(gaps, fmt.Sprintf("%s has no value for %s (%s%% of the log), first at %s",
				name, clock.Duration(total), present.Digits(100*float64(total)/float64(whole), 3), clock.Time(first, 0)))
		}
	}
	return gaps, nil
}

// valueless is for how long a series has no value within span, and when first.
func valueless(series signal.Series, span signal.Span) (total, first signal.Time) {
	from, value := span.From, math.NaN()
	until := func(to signal.Time) {
		if to = min(to, span.To); to > from {
			if math.IsNaN(value) {
				if total == 0 {
					first = from
				}
				total += to - from
			}
			from = to
		}
	}
	for i, stamp := range series.Stamps {
		until(stamp)
		value = series.Values[i]
	}
	until(span.To)
	return total, first
}
