package cli

import (
	"cmp"
	"context"
	"errors"
	"io"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/io/logfile"
)

type matchCommand struct {
	subjectArguments
	semiringFlag
	Format string `enum:"text,jsonl,csv,qtpm" default:"text" placeholder:"FORMAT" help:"One of text (the default), jsonl, csv, qtpm."`

	quiet bool // match, and print nothing
}

func (*matchCommand) Help() string {
	return `A zone is the stretches whose start, end and duration lie within its bounds, with their score. A stretch has the best score of the zones that hold it. From a pipe, a zone is printed as soon as its rows have arrived. A densely sampled, noisy log has very many zones: use find or map there.

Examples:

	zonescope-cli match overshoot.dot bench.csv --format jsonl
	logger | zonescope-cli match overshoot.dot - --semiring boolean`
}

func (c *matchCommand) run(ctx context.Context, s Streams) error {
	check, err := c.resolve(s, spec.Settings{})
	if err != nil {
		return err
	}
	if isTerminal(s.Out) {
		c.hideProgress = true // the zones would tear the bar up
	}
	var warnings []string
	err = c.read(s, func(input io.Reader, options logfile.Options) error {
		options.Expect = checker.ChannelsOf(check)
		stream, err := logfile.NewStream(ctx, c.name(), input, options)
		if err != nil {
			return err
		}
		defer stream.Close()
		err = c.printZones(ctx, s, check, stream)
		warnings = stream.Warnings()
		return err
	})
	c.warn(s, warnings)
	return err
}

func (c *matchCommand) printZones(ctx context.Context, s Streams, check *spec.Resolved, stream *logfile.Stream) error {
	program, err := check.Compile(stream.Header())
	if err != nil {
		return c.withBindingHint(err, check, stream.Header())
	}
	c.warn(s, check.UnitWarnings(program))
	if span, known := stream.Span(); known && c.Format != "qtpm" {
		noteDenseTotal(s, c.Semiring, program, span, stream.Report().Rows)
	}
	if c.Format == "csv" {
		if _, err := io.WriteString(s.Out, zoneCSVHeader); err != nil {
			return err
		}
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	printer := newZonePrinter(s.Out, newZoneFormat(c.Format, stream.Header(), c.Semiring), stop)
	emit := printer.print
	if c.quiet {
		emit = func(match.Zone) {}
	}
	matcher := match.New(program, match.Options{Semiring: c.Semiring, Finishes: true}, emit)
	stream.OnWait(func() {
		if err := matcher.Flush(ctx); err != nil {
			stop(err)
		}
		printer.flush()
	})
	err = feed(ctx, matcher, program, stream)
	return cmp.Or(printer.close(), context.Cause(ctx), err)
}

func feed(ctx context.Context, matcher *match.Matcher, program *pattern.Program, stream *logfile.Stream) error {
	stream.Select(program.Channels())
	for ctx.Err() == nil {
		row, err := stream.Next()
		if errors.Is(err, io.EOF) {
			return matcher.Finish(ctx)
		}
		if err != nil {
			return cmp.Or(err, matcher.Finish(ctx)) // the zones of the good rows stand
		}
		if err := matcher.Feed(ctx, row); err != nil {
			return err
		}
	}
	return ctx.Err()
}
