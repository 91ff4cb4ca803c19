package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"zonescope/app/internal/batch"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/patternfile"
	"zonescope/io/report"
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
	c.extra = c.eventFlags
	file, err := c.openPattern(s)
	if err != nil {
		return err
	}
	in, err := c.open(ctx, s, file)
	if err != nil {
		return err
	}
	defer in.Close()
	// A pipe may never end, so what its first rows show is said at once.
	early := in.Report().Warnings
	c.warn(s, early)
	defer func() {
		c.warn(s, slices.DeleteFunc(slices.Clone(in.Report().Warnings), func(w string) bool { return slices.Contains(early, w) }))
	}()
	program, err := c.compile(file, in.Log.Header)
	if err != nil {
		return err
	}
	subject := report.Subject{Pattern: file.Pattern, Program: program, Log: in.Log}
	printer := newEventPrinter(s.Out, c.Format, subject)
	bar := newProgress(s.Err, "Finding events")
	search := &batch.Search{Program: program, Threshold: c.Threshold, Closest: c.Format == "text", Found: func(events []survey.Event) error {
		if c.Format != "text" && isTerminal(s.Out) {
			bar.clear() // the events would tear it up
		}
		return printer.print(events)
	}}
	err = in.Scan(ctx, []*batch.Search{search}, batch.ScanOptions{Between: c.between(), Waiting: printer.hurry, Progress: bar.share})
	bar.clear()
	if err = cmp.Or(err, search.Err); err != nil {
		if printer.count > 0 {
			_ = printer.flush() // the events before the fault stand
		}
		return err
	}
	if err := printer.flush(); err != nil || c.Format != "text" {
		return err
	}
	if printer.count == 0 {
		return printClosestMiss(s.Out, subject, search.Survey)
	}
	_, err = fmt.Fprintln(s.Out, report.Count(printer.count, "event"))
	return err
}

// open reads the log as far as is needed before its first row can be matched.
func (c *findCommand) open(ctx context.Context, s Streams, file *patternfile.File) (*batch.Input, error) {
	bar := newProgress(s.Err, "Reading "+c.name())
	defer bar.clear()
	options := c.options
	options.Progress = bar.count
	return batch.OpenInput(ctx, c.Log, s.In, options, func(header signal.Header) []*pattern.Program {
		if program, err := c.compile(file, header); err == nil {
			return []*pattern.Program{program}
		}
		return nil
	})
}

func printClosestMiss(w io.Writer, subject report.Subject, ended *survey.Survey) error {
	text := "No events.\n"
	closest, err := ended.Closest()
	if closest != nil {
		why := explainer(subject).Verdict(closest)
		text += fmt.Sprintf("The closest stretch is %s.\n%s\n", why.Stretch, why.Headline)
	} else if errors.Is(err, match.ErrTooComplex) {
		text, err = text+"The closest stretch is too costly to find.\n", nil
	}
	if !ended.Triggered() {
		text += "The pattern was never triggered: its first state never held.\n" +
			"If that state is the fault itself, this log does not show the fault. If it is a trigger, what follows it was not tested.\n"
	}
	_, failed := io.WriteString(w, text)
	return cmp.Or(failed, err)
}
