// Package logfile opens logs as instruments and people save them: delimited text in its
// many forms, JSON Lines and serial captures; .xlsx; and ASAM MDF, NI TDMS, Parquet, CAN logs,
// MATLAB, HDF5, WAV, SPICE raw, VCD, COMTRADE, ULog and MCAP. Each may be compressed, or in a
// zip file. It goes by a file's content, and by names only to pair the files of COMTRADE.
// Every format then takes the same way, which package internal/pipeline describes.
//
// A [Reader] gives ever longer snapshots of a file, a pipe or a log that is still being
// written. [Load], [Stream] and [Follow] are its common uses. The samples lie in a store
// that moves them to a temporary file, so that memory does not follow a log's length.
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
	LeftOut    LeftOut
	// Sources has an entry for each file of a log that was joined from several: first its
	// parts in their order, then the added files. It is nil for a log of one file.
	Sources []Source
}

// Source is one file of a log that was joined from several.
type Source struct {
	Path string
	// Name and a point stand before the names of an added file's channels. It is empty for a part.
	Name        string
	IsReference bool
	// FirstChannel is the index of the first of an added file's channels. They reach up to those of the next file.
	FirstChannel int
	// Span is where the file lies on the log's axis. That of a later part starts at a seam.
	Span signal.Span
	// Shift has been added to the file's own times. Aligned is the part of it that is due to an alignment.
	Shift, Aligned signal.Time
	// Cures are those of an added file's own report.
	Cures []Cure
}

// LeftOut tells of the rows of data that could not be read, and are not in the log.
type LeftOut struct {
	Rows int
	// Spans is the time round them, from the row before to the row after, or to the log's
	// end. They are sorted and do not overlap. Beyond 1,000 the nearest ones are merged.
	Spans []signal.Span
	// Dropouts says that the logger itself has missed those spans, so that they are holes.
	Dropouts bool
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

// File is a snapshot of a log: the rows that have been read so far. It never changes.
type File struct {
	Log *signal.Log
	// Recorded is the log as a requirement sees it. A channel has no value in its holes,
	// nor round a row that was left out. Log has the same holes only with [Options.Stale].
	Recorded *signal.Log
	Report
	// Final is the time before which no row will change. That is the log's end,
	// unless more rows may come.
	Final signal.Time
	// Grown says that the log is that of the snapshot before, with more rows: it has
	// the same header and start, and the same rows up to that snapshot's Final.
	// Otherwise it was read anew, and whatever was found in it has to be found again.
	Grown bool
	// Complete says that the log has ended, and that this is its last snapshot.
	Complete bool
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
	r := Open(ctx, path, o, Whole)
	defer r.Close()
	return r.Next()
}

// Read reads a log from r to its end. Name stands for it in errors.
func Read(ctx context.Context, name string, r io.Reader, o Options) (*File, error) {
	reader := NewReader(ctx, name, r, o, Whole)
	defer reader.Close()
	return reader.Next()
}

// Summarize reads a log from r to its end, and keeps only its description.
func Summarize(ctx context.Context, name string, r io.Reader, o Options) (*Summary, error) {
	reader := NewReader(ctx, name, r, o, Whole)
	defer reader.Close()
	reader.driver.discards = true
	file, err := reader.Next()
	if err != nil {
		return nil, err
	}
	summary := &Summary{Header: file.Log.Header, Span: file.Log.Span, Report: file.Report}
	for _, extent := range reader.driver.importer.stages.Builder.Ranges() {
		summary.Ranges = append(summary.Ranges, Range(extent))
	}
	return summary, nil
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
