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
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/io/report"
)

// maxListed bounds the events that a report lists for one rule and log.
const maxListed = 50

// Finding is what one pattern came to on one log. Whether that passes is for [Rule.Judge] to say.
type Finding struct {
	// Outcome's status is Pass or Error.
	report.Outcome
	// Margin is that of the strongest event, or else of the closest miss. It is −∞ if there is neither.
	Margin float64
	// Lasted is the seconds that the strongest event of a timing pattern spends in its deciding state.
	Lasted float64
	// Brief is the margin with its unit, or for a timing pattern the time in its deciding state.
	Brief string
	// Worst is the strongest event, or else the closest miss.
	Worst signal.Span
}

// Failure is the finding of a check that could not be made.
func Failure(err error) Finding {
	// The indented lines point into a one-line pattern, which makes no sense in a table.
	lines := slices.DeleteFunc(strings.Split(err.Error(), "\n"), func(line string) bool { return strings.HasPrefix(line, " ") })
	return Finding{Outcome: report.Outcome{Status: report.Error, Problem: strings.Join(lines, "\n")}, Margin: math.Inf(-1)}
}

// Judge gives a finding its verdict. With strict, a pattern that was never triggered is an error.
func (r Rule) Judge(f Finding, strict bool) report.Outcome {
	switch outcome := &f.Outcome; {
	case outcome.Status == report.Error:
	case strict && outcome.NeverTriggered:
		outcome.Status, outcome.Problem = report.Error, "never triggered: the pattern's first state never held, which a strict check counts as an error"
	case r.Require != (outcome.Events > 0):
		outcome.Status = report.Fail
	}
	return f.Outcome
}

// A check is one rule on one log. It keeps only the strongest of the events.
type check struct {
	report.Subject
	rule      Rule
	words     *explain.Explainer
	count     int
	strongest []survey.Event

	// For a report:
	gallery          *gallery       // nil if no figures are wanted
	all              []survey.Event // kept only for a gallery that compares them
	compares         bool
	logIndex         int
	unjudged, strict bool
	plotted          [][]report.Trace
	remarks          listing.Remarks
	until            *signal.Time
}

func newCheck(subject report.Subject, rule Rule) *check {
	return &check{Subject: subject, rule: rule, words: explain.New(subject.Pattern, subject.Program, subject.Log)}
}

// take ranks events by their margin, and those of a timing pattern, which may have none, by their length.
func (c *check) take(events []survey.Event) error {
	c.count += len(events)
	if c.compares {
		c.all = append(c.all, events...)
	}
	for _, event := range events {
		severity := c.severity(event.Best)
		place := len(c.strongest)
		for place > 0 && severity.compare(c.severity(c.strongest[place-1].Best)) > 0 {
			place--
		}
		if place < maxListed {
			c.strongest = slices.Insert(c.strongest[:min(len(c.strongest), maxListed-1)], place, event)
		}
	}
	return nil
}

// An ending is what else is known once the last event has been taken.
type ending struct {
	span      signal.Span // that was checked
	gaps      gaps
	triggered bool
	closest   func() (*match.Verdict, error)
}

func (c *check) finish(ctx context.Context, end ending) (f Finding, err error) {
	c.words = explain.New(c.Pattern, c.Program, c.Log) // a pipe's span is only known now
	f.Events, f.NeverTriggered, f.Margin = c.count, c.count == 0 && !end.triggered, math.Inf(-1)
	if f.Gaps, err = end.gaps.describe(c.Program, c.Log, end.span); err != nil {
		return f, err
	}
	if c.count > 0 {
		err = c.describeEvents(ctx, &f)
	} else {
		err = c.describeMiss(ctx, &f, end)
	}
	return f, err
}

func (c *check) status(f *Finding) report.Status {
	if c.unjudged {
		return report.Pass
	}
	return c.rule.Judge(*f, c.strict).Status
}

func (c *check) describeMiss(ctx context.Context, f *Finding, end ending) error {
	closest, err := end.closest()
	switch {
	case errors.Is(err, match.ErrTooComplex): // the verdict stands without it
		f.Best = "the best margin is too costly to find"
		return nil
	case closest == nil:
		f.Best = "nothing comes close"
		return err
	}
	f.Margin, f.Brief, f.Worst = closest.Score, c.words.Margin(closest), closest.Stretch
	f.Best, f.Why = "best margin "+f.Brief, c.why("The closest stretch", closest)
	return c.exhibit(ctx, c.status(f), 0, closest, nil, "the closest miss")
}

func (c *check) describeEvents(ctx context.Context, f *Finding) error {
	best := c.strongest[0].Best
	f.Margin, f.Worst, f.Why = best.Score, c.strongest[0].Span, c.why("The strongest match", best)
	f.Lasted = c.severity(best).lasted
	var phrases []string
	if !math.IsInf(best.Score, 1) {
		f.Brief = c.words.Margin(best)
		phrases = append(phrases, "best margin "+f.Brief)
	}
	if state, length, stayed := c.words.Deciding(best); stayed {
		f.Brief = cmp.Or(f.Brief, c.words.Lasted(length))
		phrases = append(phrases, state+" for "+c.words.Lasted(length))
	}
	f.Best = cmp.Or(strings.Join(phrases, ", "), "nothing limits the margin")
	for nth, event := range c.strongest[:min(c.count, exhibitsPerLog)] {
		caption := fmt.Sprintf("the %s of %d events", [exhibitsPerLog]string{"strongest", "second strongest", "third strongest"}[nth], c.count)
		if c.count == 1 {
			caption = "the only event"
		}
		if err := c.exhibit(ctx, c.status(f), nth, event.Best, &event, caption); err != nil {
			return err
		}
	}
	inOrder := slices.SortedStableFunc(slices.Values(c.strongest), func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) })
	columns := listing.Events{Pattern: c.Pattern, Program: c.Program, Log: c.Log, Remarks: c.remarks}.Readable()
	f.Listed = report.Table{Header: columns.Header(), Rows: columns.Rows(inOrder)}
	return nil
}

func (c *check) why(subject string, v *match.Verdict) string {
	why := c.words.Verdict(v)
	return subject + " is " + why.Stretch + ". " + why.Headline
}
