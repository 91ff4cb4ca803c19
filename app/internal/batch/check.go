package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/io/report"
)

// maxListed bounds the events that a report lists for one rule and log.
const maxListed = 50

// A check is one rule on one log.
type check struct {
	report.Subject
	options  pattern.Options
	require  bool
	unjudged bool
	plotted  [][]report.Trace
	remarks  listing.Remarks
	logIndex int
	gallery  *gallery // nil if no figures are wanted
	words    *explain.Explainer
}

func (c *check) outcome(ctx context.Context, events []survey.Event) (outcome report.Outcome, err error) {
	c.words = explain.New(c.Pattern, c.Program, c.Log)
	if outcome.Gaps, err = c.gaps(ctx); err != nil {
		return outcome, err
	}
	outcome.Events = len(events)
	if !c.unjudged && c.require != (len(events) > 0) {
		outcome.Status = report.Fail
	}
	if len(events) == 0 {
		err = c.closestMiss(ctx, &outcome)
	} else {
		err = c.worstEvents(ctx, &outcome, slices.Clone(events))
	}
	return outcome, err
}

func (c *check) closestMiss(ctx context.Context, outcome *report.Outcome) error {
	closest, err := survey.Closest(ctx, c.Program, c.Log)
	switch {
	case errors.Is(err, match.ErrTooComplex): // the verdict stands without it
		outcome.Best = "the best margin is too costly to find"
		return nil
	case closest == nil:
		outcome.Best = "nothing comes close"
		return err
	}
	outcome.Best, outcome.Why = "best margin "+c.words.Margin(closest), c.why("The closest stretch", closest)
	return c.exhibit(ctx, outcome.Status, 0, closest, closest.Stretch, "the closest miss")
}

// worstEvents ranks events by their margin, and those of a timing pattern, which may have none, by their length.
func (c *check) worstEvents(ctx context.Context, outcome *report.Outcome, events []survey.Event) error {
	slices.SortStableFunc(events, func(a, b survey.Event) int { return c.severity(b.Best).compare(c.severity(a.Best)) })
	outcome.Best, outcome.Why = describeBest(c.words, events[0].Best), c.why("The strongest match", events[0].Best)
	for nth, event := range events[:min(len(events), exhibitsPerLog)] {
		caption := fmt.Sprintf("the %s of %d events", [exhibitsPerLog]string{"strongest", "second strongest", "third strongest"}[nth], len(events))
		if len(events) == 1 {
			caption = "the only event"
		}
		if err := c.exhibit(ctx, outcome.Status, nth, event.Best, event.Span, caption); err != nil {
			return err
		}
	}
	events = events[:min(len(events), maxListed)]
	slices.SortStableFunc(events, func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) })
	columns := listing.Events{Pattern: c.Pattern, Program: c.Program, Log: c.Log, Remarks: c.remarks}.Readable()
	outcome.Listed = report.Table{Header: columns.Header(), Rows: columns.Rows(events)}
	return nil
}

func (c *check) why(subject string, v *match.Verdict) string {
	why := c.words.Verdict(v)
	return subject + " is " + why.Stretch + ". " + why.Headline
}

func describeBest(words *explain.Explainer, v *match.Verdict) string {
	var phrases []string
	if !math.IsInf(v.Score, 1) {
		phrases = append(phrases, "best margin "+words.Margin(v))
	}
	if state, length, stayed := words.Deciding(v); stayed {
		phrases = append(phrases, state+" for "+words.Clock().Duration(length))
	}
	return cmp.Or(strings.Join(phrases, ", "), "nothing limits the margin")
}

// gaps says for how long each of the pattern's channels has no value. Nothing
// can be said of a log in which one never has any, so that is an error.
func (c *check) gaps(ctx context.Context) (gaps []string, err error) {
	clock := c.words.Clock()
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

// RequireValues fails if a channel that the program reads never has a value.
func RequireValues(ctx context.Context, p *pattern.Program, log *signal.Log) error {
	c := check{Subject: report.Subject{Program: p, Log: log}, words: explain.New(&pattern.Pattern{}, p, log)}
	_, err := c.gaps(ctx)
	return err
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
