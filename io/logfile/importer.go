package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/comtrade"
	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/pipeline"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
	"zonescope/io/logfile/internal/xlsx"
)

// freeReadings is how often rows are read where that is no pass over a file: those of a
// sample in memory, and those of a growing log between two snapshots.
const freeReadings = 8

// importer is one attempt to read a feed: it finds the format, and takes the rows through the pipeline.
type importer struct {
	in      feed
	options Options
	reading layout.Reading
	// growing says that only what the feed has so far is looked at, and that a last line
	// without a line end is still being written. Live says that the feed is read only once.
	growing, live bool

	given guess.Given
	wrapping
	// passedOver is [Report.PassedOver]. It is nil unless the options are lenient.
	passedOver map[string]string
	guess.Account
	stages *pipeline.Import
	source table.Source

	// binary is the format of a file that is not read as a text, and recording what that has found in it.
	binary    source.Format
	recording *source.Recording

	// The fields below are for a text.
	format   string
	encoding lines.Encoding
	sheet    xlsx.Sheet
	sample   delimited.Sample
	// sampledAll says that the sample is the whole text so far, and sampleIsOpen that its last line had no line end.
	sampledAll, sampleIsOpen bool
	text                     *delimited.Source // even if its table is only partly known
	// keepsTail says that a preview wants the last lines. Latest is the reader that has got nearest to them.
	keepsTail bool
	latest    *lines.Reader

	// rivals are the settings that lead to the other readings of the sample, and trials how it reads with some settings.
	rivals []guess.Cure
	trials map[guess.Cure]*trial
	// isTrial says that this importer makes one of those, and has only the sample.
	isTrial bool
}

// open finds a file's format, and plans how to read it. Even on an error the importer tells what it has found.
func (im *importer) open(ctx context.Context) error {
	err := im.identify(ctx)
	if err == nil && im.binary != nil {
		err = im.openBinary(ctx)
	} else if err == nil {
		err = im.detect(ctx)
	}
	if err != nil {
		return err
	}
	return im.plan(ctx)
}

// fromStart reads the bytes in order.
func (im *importer) fromStart(ctx context.Context) io.Reader {
	in := im.in
	if im.growing {
		return &tail{feed: in, wait: func() error { return io.EOF }}
	}
	return &tail{feed: in, wait: func() error { return in.await(ctx) }}
}

// whole waits for all the bytes, for a format that is not read in order.
func (im *importer) whole(ctx context.Context) (*io.SectionReader, error) {
	for {
		if err := im.in.await(ctx); errors.Is(err, io.EOF) {
			return io.NewSectionReader(im.in, 0, im.in.Size()), nil
		} else if err != nil {
			return nil, err
		}
	}
}

func (im *importer) openBinary(ctx context.Context) error {
	data, err := im.whole(ctx)
	if err != nil {
		return err
	}
	im.format = im.binary.Name()
	unfit := []string{guess.Sheet, guess.Separator, guess.Decimal, guess.HeaderLine, guess.DataLine, guess.EndLine}
	if im.binary != (comtrade.Format{}) { // whose names may be in any code page
		unfit = append(unfit, guess.Encoding)
	}
	if err := im.refuse(unfit...); err != nil {
		return err
	}
	recording, err := im.binary.Open(ctx, data, source.Options{
		DBC: splitPaths(im.given[guess.DBC]), Encoding: im.given[guess.Encoding], Progress: im.options.Progress,
		Beside: func(extension string) (*io.SectionReader, error) { return im.beside(ctx, extension) },
	})
	if err == nil && !recording.UsesDBC {
		err = im.refuse(guess.DBC)
	}
	if err == nil {
		im.recording = recording
		im.source, err = recording.Source(im.options.Progress)
	}
	if err == nil && recording.Gapless {
		im.options.Stale = cmp.Or(im.options.Stale, "never")
	}
	return err
}

// refuse fails if the user has made one of some settings that mean nothing in the file's
// format. A lenient importer forgets the setting instead.
func (im *importer) refuse(settings ...string) error {
	for _, setting := range settings {
		if im.given[setting] == "" {
			continue
		}
		reason := fmt.Sprintf("--%s does not apply to this %s file", setting, im.format)
		if im.passedOver == nil {
			return &guess.Question{Reason: reason, Advice: "leave it out", Setting: setting}
		}
		delete(im.given, setting)
		im.passedOver[setting] = reason + ", so it is passed over, as in any log that cannot take it"
		im.Warn("%s", im.passedOver[setting])
	}
	return nil
}

func (im *importer) plan(ctx context.Context) (err error) {
	if im.binary == nil {
		im.source = im.text
	}
	im.stages, err = pipeline.New(ctx, im.source, im.given)
	im.stages.Reading = im.reading
	if im.growing || im.live || im.readsSample() {
		im.stages.Readings = freeReadings
	}
	if made := len(im.given); im.refuse(im.misfits(err)...) == nil && len(im.given) < made { // they are passed over
		return im.plan(ctx)
	}
	return err
}

// misfits are the settings that err shows to be meant for another log, since a binary
// file states its own time, and the kinds and names of its columns.
func (im *importer) misfits(err error) []string {
	layout := []string{guess.Layout, guess.NameColumn, guess.ValueColumn}
	switch q, asks := errors.AsType[*guess.Question](err); {
	case errors.Is(err, timing.ErrRateUnused):
		return []string{guess.Rate}
	case !asks || im.binary == nil:
	case q.Setting == guess.TextColumns:
		return []string{guess.TextColumns}
	case slices.Contains(layout, q.Setting):
		return layout
	}
	return nil
}

// readAll reads all rows. If the first reading of a text finds more tables, the second
// reads them as one. Where they make no log together, the first table stands alone.
func (im *importer) readAll(ctx context.Context, each func() error) error {
	if err := im.stages.Read(ctx, each); err != nil {
		return err
	}
	text, stages := im.text, im.stages
	if text == nil || !text.HasLaterTables() {
		return stages.Settle(ctx, each)
	}
	im.text, stages.Readings = text.Joined(), stages.Readings-1
	err := im.plan(ctx)
	if err == nil {
		im.stages.Kinds, _ = stages.Builder.ReviseKinds()
		im.stages.Readings, im.stages.Expect = stages.Readings, nil
		err = im.stages.ReadAll(ctx, each)
	}
	if err == nil {
		_, err = im.stages.Result()
	}
	if err == nil || ctx.Err() != nil || errors.Is(err, store.ErrTemporary) {
		return err
	}
	im.text, im.source, im.stages = text, text, stages
	return stages.Settle(ctx, each)
}

// decode decodes those channels of a binary file that should not wait until they are
// read: the expected ones, or all if their ranges are wanted. Placeholders show only in
// the values, so those of a small file are looked through too.
func (im *importer) decode(ctx context.Context, ranges bool) error {
	const few = 4 << 20
	b := im.stages.Builder
	if b.Undecoded() == 0 {
		return nil
	}
	if _, err := im.stages.Result(); err != nil {
		return err
	}
	if ranges {
		return b.Scan(ctx)
	}
	if err := b.DecodeExpected(ctx); err != nil {
		return err
	}
	if b.Undecoded() <= few && !im.source.Tables()[0].Columns[0].MarksMissing {
		_ = b.Scan(ctx) // a damaged channel fails again when it is used
	}
	return nil
}

// readsOn reports whether the log may still have to read its feed.
func (im *importer) readsOn() bool {
	_, isFile := im.in.(fixedFeed)
	return isFile && (im.stages.Builder.Undecoded() > 0 || !im.stages.Builder.StoresAll())
}

// snapshot is the log of the rows that have been read.
func (im *importer) snapshot(ctx context.Context) (*File, error) {
	result, err := im.stages.Result()
	if err != nil {
		return nil, err
	}
	if im.recording != nil {
		result.Prefixes = im.recording.Prefixes()
	}
	log, err := im.stages.Log(result)
	if err != nil {
		return nil, err
	}
	file := &File{Log: log, Report: im.report(ctx, result), Final: result.Span.To}
	if err := im.options.adjust(&log.Header, &file.Report); err != nil {
		return nil, err
	}
	return file, nil
}

// report puts what is known of the file before what is known of its tables.
func (im *importer) report(ctx context.Context, result *pipeline.Result) Report {
	var all guess.Account
	if im.binary == nil {
		im.describeText(&all)
	}
	all.Add(im.Account)
	all.Add(result.Account)
	report := Report{Rows: result.Rows, LastStamp: result.LastStamp, Decisions: decisions(all.Decisions, im.given), PassedOver: maps.Clone(im.passedOver)}
	report.LeftOut = LeftOut{result.LeftOut, result.Gaps, im.recording != nil && im.recording.Dropouts}
	im.offerCures(ctx, all, &report)
	return report
}
