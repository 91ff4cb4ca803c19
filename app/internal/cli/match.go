package cli

import (
	"cmp"
	"context"
	"io"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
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
	log, err := c.logAt(c.Log, logset.Set{})
	if err != nil {
		return err
	}
	bar, options := newProgress(s.Err, "Reading "+c.name()), c.options
	options.Expect, options.Progress = checker.ChannelsOf(check), bar.count
	reader := log.Reader(ctx, s.In, options, logfile.Live)
	defer reader.Close()
	file, err := reader.Next()
	bar.clear()
	if err != nil {
		return err
	}
	rows := &rowFeed{reader: reader, file: file}
	err = c.printZones(ctx, s, check, rows)
	c.warn(s, rows.file.Warnings)
	return err
}

func (c *matchCommand) printZones(ctx context.Context, s Streams, check *spec.Resolved, rows *rowFeed) error {
	header := rows.file.Log.Header
	program, err := check.Compile(header)
	if err != nil {
		return c.withBindingHint(err, check, header)
	}
	c.warn(s, check.UnitWarnings(program))
	if rows.file.Complete && c.Format != "qtpm" {
		noteDenseTotal(s, c.Semiring, program, rows.file.Log.Span, rows.file.Rows)
	}
	if c.Format == "csv" {
		if _, err := io.WriteString(s.Out, zoneCSVHeader); err != nil {
			return err
		}
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	printer := newZonePrinter(s.Out, newZoneFormat(c.Format, header, c.Semiring), stop)
	emit := printer.print
	if c.quiet {
		emit = func(match.Zone) {}
	}
	matcher := match.New(program, match.Options{Semiring: c.Semiring, Finishes: true}, emit)
	err = rows.feed(ctx, matcher, program.Channels(), printer.flush)
	return cmp.Or(printer.close(), context.Cause(ctx), err)
}

// rowFeed hands a matcher the rows of a file, or those of a pipe as they arrive.
type rowFeed struct {
	reader *logset.Reader
	file   *logfile.File // the latest snapshot
}

// feed calls waiting before each read that may block.
func (f *rowFeed) feed(ctx context.Context, matcher *match.Matcher, channels []int, waiting func()) error {
	for next := f.file.Log.Span.From; ; {
		rows, err := f.file.Log.Rows(ctx, channels, signal.Span{From: next, To: signal.Always.To})
		if err != nil {
			return err
		}
		for row := rows.Next(); row != nil && row.To <= f.file.Final; row = rows.Next() {
			if err := cmp.Or(ctx.Err(), matcher.Feed(ctx, row)); err != nil {
				return err
			}
			next = row.To
		}
		if rows.Err() != nil || f.file.Complete {
			return cmp.Or(rows.Err(), matcher.Finish(ctx))
		}
		if err := matcher.Flush(ctx); err != nil {
			return err
		}
		waiting()
		f.reader.Drop(next)
		file, err := f.reader.Next()
		if err != nil {
			return cmp.Or(err, matcher.Finish(ctx)) // the zones of the good rows stand
		}
		f.file = file
	}
}
