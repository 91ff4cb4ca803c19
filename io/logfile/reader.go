package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/pipeline"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// reader is a file whose format is known, on its way through the pipeline.
type reader struct {
	in       *input
	given    guess.Given
	progress func(done, total int64)
	gzipped  bool
	// passedOver is [Report.PassedOver]. It is nil unless the options are lenient.
	passedOver map[string]string
	guess.Account
	stages *pipeline.Import
	source table.Source

	// binary is the format of a file that is not read as a text. The fields below are for the others.
	binary   source.Format
	format   string
	encoding lines.Encoding
	sheets   []string
	// growing says that a last line without a line end is still being written.
	growing bool
	sample  delimited.Sample
	// sampledAll says that the sample is the whole text.
	sampledAll bool
	text       *delimited.Source // even if its table is only partly known
}

// configure takes the options, before anything is read.
func (r *reader) configure(o Options) (err error) {
	if r.progress, r.format = o.Progress, "text"; o.Lenient {
		r.passedOver = map[string]string{}
	}
	r.given, err = o.given()
	return err
}

// open finds a file's format, and plans how to read it. Even on an error the reader tells what it has found.
func (r *reader) open(ctx context.Context, in *input, o Options) (err error) {
	r.in = in
	if err = r.configure(o); err != nil {
		return err
	}
	if err = r.identify(ctx); err == nil && r.binary != nil {
		err = r.openBinary(ctx)
	} else if err == nil {
		err = r.detect()
	}
	if err != nil {
		return err
	}
	return r.plan(ctx)
}

func (r *reader) openBinary(ctx context.Context) error {
	data, err := r.in.whole()
	if err != nil {
		return err
	}
	r.format = r.binary.Name()
	if err := r.refuse(guess.Sheet, guess.Encoding, guess.Separator, guess.Decimal, guess.HeaderLine, guess.DataLine); err != nil {
		return err
	}
	recording, err := r.binary.Open(ctx, data, source.Options{DBC: splitPaths(r.given[guess.DBC]), Progress: r.progress})
	if err == nil && !recording.UsesDBC {
		err = r.refuse(guess.DBC)
	}
	if err == nil {
		r.source, err = recording.Source(r.progress)
	}
	return err
}

// refuse fails if the user has made one of some settings that mean nothing in the file's
// format. A lenient reader forgets the setting instead.
func (r *reader) refuse(settings ...string) error {
	for _, setting := range settings {
		if r.given[setting] == "" {
			continue
		}
		reason := fmt.Sprintf("--%s does not apply to this %s file", setting, r.format)
		if r.passedOver == nil {
			return &guess.Question{Reason: reason, Cure: "leave it out", Setting: setting}
		}
		delete(r.given, setting)
		r.passedOver[setting] = reason + ", so it is passed over, as in any log that cannot take it"
		r.Warn("%s", r.passedOver[setting])
	}
	return nil
}

func (r *reader) plan(ctx context.Context) (err error) {
	if r.binary == nil {
		r.source = r.text
	}
	r.stages, err = pipeline.New(ctx, r.source, r.given)
	if made := len(r.given); r.refuse(r.misfits(err)...) == nil && len(r.given) < made { // they are passed over
		return r.plan(ctx)
	}
	return err
}

// misfits are the settings that err shows to be meant for another log, since a binary
// file states its own time, and the kinds and names of its columns.
func (r *reader) misfits(err error) []string {
	layout := []string{guess.Layout, guess.NameColumn, guess.ValueColumn}
	switch q, asks := errors.AsType[*guess.Question](err); {
	case errors.Is(err, timing.ErrRateUnused):
		return []string{guess.Rate}
	case !asks || r.binary == nil:
	case q.Setting == guess.TextColumns:
		return []string{guess.TextColumns}
	case slices.Contains(layout, q.Setting):
		return layout
	}
	return nil
}

// readAll reads all rows. Where the tables of a text make no log together, it reads the first alone.
func (r *reader) readAll(ctx context.Context, watch func() func() error) error {
	err := r.stages.ReadAll(ctx, watch)
	if r.text == nil || !r.text.Joined() || ctx.Err() != nil {
		return err
	}
	if err == nil {
		if _, err = r.stages.Result(); err == nil {
			return nil
		}
	}
	reading := r.stages.Reading
	if err := cmp.Or(r.detect(), r.plan(ctx)); err != nil {
		return err
	}
	r.text.Fixed, r.stages.Keep, r.stages.Room = true, reading.Keep, reading.Room
	return r.stages.ReadAll(ctx, watch)
}

// load reads all rows. The channels of a binary file are decoded when they are first needed.
func (r *reader) load(ctx context.Context) (file *File, err error) {
	if r.stages.Keep = true; r.binary == nil && !r.sampledAll && !r.stages.IsLong() {
		r.stages.Room, err = r.countLines(ctx)
	}
	if err == nil {
		err = r.readAll(ctx, nil)
	}
	if err != nil {
		return nil, err
	}
	// Placeholders show only in the values, so those of a small file are looked through at once.
	const few = 4 << 20
	if r.stages.Builder.Undecoded() <= few {
		_ = r.stages.Builder.Scan(ctx) // a damaged channel fails again when it is used
	}
	return r.file()
}

// file is the log of the rows that have been read.
func (r *reader) file() (*File, error) {
	result, err := r.stages.Result()
	if err != nil {
		return nil, err
	}
	return &File{Log: r.stages.Log(result), Report: r.report(result), Final: result.Span.To}, nil
}

func (r *reader) summarize(ctx context.Context) (*Summary, error) {
	err := r.readAll(ctx, nil)
	if err == nil {
		err = r.stages.Builder.Scan(ctx)
	}
	if err != nil {
		return nil, err
	}
	result, err := r.stages.Result()
	if err != nil {
		return nil, err
	}
	summary := &Summary{Header: result.Header, Span: result.Span, Report: r.report(result)}
	for _, extent := range r.stages.Builder.Ranges() {
		summary.Ranges = append(summary.Ranges, Range(extent))
	}
	return summary, nil
}

// report puts what is known of the file before what is known of its tables.
func (r *reader) report(result *pipeline.Result) Report {
	var all guess.Account
	if r.binary == nil {
		r.describeText(&all)
	}
	all.Add(r.Account)
	all.Add(result.Account)
	report := Report{Rows: result.Rows, LastStamp: result.LastStamp, Decisions: decisions(all.Decisions, r.given), Warnings: all.Warnings, PassedOver: r.passedOver}
	for _, cure := range all.Cures {
		report.Cures = append(report.Cures, newCure(cure))
	}
	return report
}
