// Package logfile opens logs as instruments and people save them: delimited text in its
// many forms, JSON Lines and serial captures, also gzipped; .xlsx; and ASAM MDF, NI TDMS,
// Parquet, CAN logs, MATLAB and WAV. It goes by a file's content, never by its name.
// Every format then takes the same way, which package internal/pipeline describes.
//
// An ordinary file needs no [Options]. Each guess is reported as a [Decision], and
// what cannot be guessed safely as an [AmbiguousError].
package logfile

import (
	"context"
	"errors"
	"io"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
)

// Report says how a log was read.
type Report struct {
	// Rows counts every row read, also one that a later row with the same stamp overrides.
	Rows int
	// LastStamp is the latest stamp.
	LastStamp signal.Time
	Decisions []Decision
	Warnings  []string
	// Cures are the settings that answer some of the warnings.
	Cures []Cure
	// PassedOver has the warning about each [Setting], by its name, that [Options.Lenient] has left out.
	PassedOver map[string]string
}

// NewWarnings are the warnings of a log that shares its settings with others. That a
// setting is passed over is left out if told has it, and is added to told.
func (r Report) NewWarnings(told map[string]bool) []string {
	warnings := slices.Clone(r.Warnings)
	for setting, warning := range r.PassedOver {
		if told[setting] {
			warnings = slices.DeleteFunc(warnings, func(w string) bool { return w == warning })
		}
		told[setting] = true
	}
	return warnings
}

// Decision is one thing that the importer settled.
type Decision struct {
	Name  string // that of the [Setting] that overrules it, if there is one
	Value string
	Given bool // by [Options], not guessed
}

// File is a log that has been read.
type File struct {
	Log *signal.Log
	Report
	// Final is the time before which no row will change. That is the log's end,
	// unless the log is being followed and more rows may come.
	Final signal.Time
	// Grown says that a followed log is the one of the update before, with more rows:
	// it has the same header and start, and the same rows up to that update's Final.
	// Otherwise it was read anew, and whatever was found in it has to be found again.
	Grown bool
}

// Summary describes a log without holding its samples.
type Summary struct {
	signal.Header
	Span signal.Span
	Report
	// Ranges has an entry for each channel.
	Ranges []Range
}

// Range is the least and greatest value of a channel over every row read. Both
// are NaN for a text channel, and for one that never has a value.
type Range struct{ Min, Max float64 }

// Load reads the log at path, which may also be a named pipe.
func Load(ctx context.Context, path string, o Options) (*File, error) {
	file, err := new(reader).loadPath(ctx, path, o)
	return file, explain(path, err)
}

func (r *reader) loadPath(ctx context.Context, path string, o Options) (*File, error) {
	f, err := openShared(path)
	if err != nil {
		return nil, err
	}
	in := newInput(ctx, f)
	in.owned = append(in.owned, f)
	return r.loadInput(ctx, in, o)
}

// Read reads a log from r to its end. Name stands for it in errors.
func Read(ctx context.Context, name string, r io.Reader, o Options) (*File, error) {
	in := newInput(ctx, r)
	in.detach(r)
	file, err := new(reader).loadInput(ctx, in, o)
	return file, explain(name, err)
}

// loadInput closes in, unless the log still has channels to decode from it.
func (r *reader) loadInput(ctx context.Context, in *input, o Options) (file *File, err error) {
	if err = r.open(ctx, in, o); err == nil {
		file, err = r.load(ctx)
	}
	if r.binary == nil || err != nil {
		in.close()
	}
	return file, err
}

// Summarize reads a log from r to its end, and keeps only its description.
func Summarize(ctx context.Context, name string, r io.Reader, o Options) (*Summary, error) {
	in, log := newInput(ctx, r), &reader{}
	defer in.close()
	if err := log.open(ctx, in, o); err != nil {
		return nil, explain(name, err)
	}
	summary, err := log.summarize(ctx)
	return summary, explain(name, err)
}

// Escape spells a name or a word for a cell of a log, so that it reads back as it
// is and no spreadsheet runs it as a formula. Quoting is left to the caller.
func Escape(text string) string {
	if cell.NeedsGuard(text) {
		return "'" + text
	}
	return text
}

var errEmpty = errors.New("the file is empty")
