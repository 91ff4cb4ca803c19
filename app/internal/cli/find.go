package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/logset"
	"zonescope/internal/wording"
)

type findCommand struct {
	subjectArguments
	thresholdFlag
	spanFlags
	eventFlags
	Format string `enum:"text,jsonl,csv" default:"text" placeholder:"FORMAT" help:"One of text (the default), jsonl, csv."`
}

func (*findCommand) Help() string {
	return `An event is one occurrence of the pattern. It comes with the time that its matches cover, its best worst margin, and the condition that limits that margin. From a pipe, each event is printed as soon as no later row can change it.

Examples:

	zonescope-cli find overshoot.dot bench.csv
	zonescope-cli find 'speed > 88 for 2 s' bench.csv --measure 'peak=max(speed)'
	zonescope-cli find overshoot.dot bench.csv --threshold -2 --from 200 --format csv
	zonescope-cli find spike bench.csv --bind signal=pressure --set height=3
	logger | zonescope-cli find overshoot.dot - --format jsonl`
}

func (c *findCommand) run(ctx context.Context, s Streams) error {
	check, err := c.resolve(s, c.eventSettings(c.Threshold))
	if err != nil {
		return err
	}
	log, err := c.logAt(c.Log, logset.Set{})
	if err != nil {
		return err
	}
	bar := newProgress(s.Err, "Searching "+c.name())
	defer bar.clear()
	var printer *eventPrinter
	in, err := log.Open(ctx, []*spec.Resolved{check}, checker.Options{
		Import: c.options, Stdin: s.In, Between: checker.Between(c.spanFlags), Progress: bar.share,
		Waiting: func() error { return printer.printHeld() },
		Found: func(_ *checker.Running, events []survey.Event) error {
			if c.Format != "text" && isTerminal(s.Out) {
				bar.clear() // the events would tear it up
			}
			return printer.print(events)
		},
	})
	if err != nil {
		return err
	}
	defer in.Close()
	// A pipe may never end, so the warnings about its first rows are given at once.
	early := in.Report().Warnings
	bar.erase()
	c.warn(s, early)
	defer func() {
		c.warn(s, slices.DeleteFunc(slices.Clone(in.Report().Warnings), func(w string) bool { return slices.Contains(early, w) }))
	}()
	search, err := in.Start(check, survey.Options{Closest: c.Format == "text"})
	if err != nil {
		return c.withBindingHint(err, check, in.Log.Header)
	}
	search.EventsOnly()
	subject := search.Subject
	if !in.Ended() { // the first rows of a pipe say nothing about the units of time that will suit it
		subject.Log = &signal.Log{Header: in.Log.Header}
	}
	printer = newEventPrinter(s, c.Format, subject, func(event signal.Span) (*checker.Hole, error) { return search.HoleIn(ctx, event) })
	err = in.Run(ctx, search)
	bar.clear()
	if err = cmp.Or(err, search.Err); err != nil {
		if printer.count > 0 {
			_ = printer.flush() // the events before the fault stand
		}
		return err
	}
	return c.finish(s.Out, printer, search)
}

// finish prints the last events, and for people their number or else the closest miss.
func (c *findCommand) finish(w io.Writer, printer *eventPrinter, search *checker.Running) error {
	if err := printer.flush(); err != nil || c.Format != "text" {
		return err
	}
	if printer.count == 0 {
		return printClosestMiss(w, search)
	}
	_, err := fmt.Fprintln(w, wording.Count(printer.count, "event"))
	return err
}

func printClosestMiss(w io.Writer, ended *checker.Running) error {
	text := "No events.\n"
	closest, err := ended.Survey.Closest()
	if closest != nil {
		why := explainer(ended.Subject).Verdict(closest)
		text += fmt.Sprintf("The closest stretch is %s.\n%s\n", why.Stretch, why.Headline)
	} else if errors.Is(err, match.ErrTooComplex) {
		text, err = text+"The closest stretch is too costly to find.\n", nil
	}
	if !ended.Survey.Triggered() && ended.Check.HasTrigger() {
		text += "The pattern was never triggered: its first state never held, so what follows it was not tested.\n"
	}
	for _, sentence := range ended.DescribeHoles() {
		text += sentence + ".\n"
	}
	_, failed := io.WriteString(w, text)
	return cmp.Or(failed, err)
}
