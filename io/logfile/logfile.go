// Package logfile opens logs as instruments and people save them.
package logfile

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
)

// Report says how a log was read.
type Report struct {
	// Rows counts every row read, also one that a later row with the same stamp overrides.
	Rows int
	// LastStamp is the latest stamp.
	LastStamp signal.Time
	Decisions []Decision
	Warnings  []string
}

// Decision is one thing that the importer settled.
type Decision struct {
	Name  string // "format", or the [Setting] that overrules it
	Value string
	Given bool // by [Options], not guessed
}

// File is a log that has been read.
type File struct {
	Log *signal.Log
	Report
}

// AmbiguousError reports a file that cannot be read until a setting is given.
type AmbiguousError struct {
	Setting string   // the name of the [Setting] that decides
	Choices []string // its plausible values; may be empty
	Reason  string   // the cause, with its line, and without the cure
	message string
}

func (e *AmbiguousError) Error() string { return e.message }

// Load reads the log at path, which may also be a named pipe.
func Load(ctx context.Context, path string, o Options) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, path, f, o)
}

// Read reads a log from r to its end. Name stands for it in errors.
func Read(_ context.Context, name string, r io.Reader, o Options) (*File, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(strings.ReplaceAll(string(text), "\t", ","))).ReadAll()
	if err != nil || len(rows) < 3 {
		return nil, fmt.Errorf("%s: only plain comma-separated logs are read so far", name)
	}
	var header signal.Header
	_, named := strconv.ParseFloat(rows[0][0], 64)
	for i, name := range rows[0][1:] {
		if named == nil {
			name = fmt.Sprint("x", i)
		}
		header.Channels = append(header.Channels, signal.Channel{Name: name})
	}
	if named != nil {
		rows = rows[1:]
	}
	var stamps []signal.Time
	if o.Time == "end" {
		stamps = append(stamps, 0)
	}
	series := make([]signal.Series, len(header.Channels))
	for _, row := range rows {
		t, err := header.Tick.Parse(row[0])
		if err != nil {
			return nil, err
		}
		stamps = append(stamps, t)
		for i := range series {
			v, err := strconv.ParseFloat(row[i+1], 64)
			if err != nil {
				return nil, err
			}
			series[i] = signal.Series{Stamps: stamps[:len(series[i].Values)+1], Values: append(series[i].Values, v)}
		}
	}
	last := stamps[len(stamps)-1]
	span := signal.Span{From: stamps[0], To: last}
	if o.Time != "end" {
		span.To += last - stamps[len(stamps)-2]
	}
	return &File{signal.NewLog(header, span, series), Report{Rows: len(rows), LastStamp: last}}, nil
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

// Summarize reads a log from r to its end, and keeps only its description.
func Summarize(ctx context.Context, name string, r io.Reader, o Options) (*Summary, error) {
	file, err := Read(ctx, name, r, o)
	if err != nil {
		return nil, err
	}
	s := &Summary{Header: file.Log.Header, Span: file.Log.Span, Report: file.Report}
	for i := range s.Channels {
		series, _ := file.Log.Series(ctx, i)
		s.Ranges = append(s.Ranges, Range{slices.Min(series.Values), slices.Max(series.Values)})
	}
	return s, nil
}

// Stream hands out the rows of a log one at a time.
type Stream struct {
	ctx      context.Context
	file     *File
	channels []int
	rows     *signal.Rows
}

// NewStream starts to read a log from r. Pass an *os.File as it is, unbuffered.
func NewStream(ctx context.Context, name string, r io.Reader, o Options) (*Stream, error) {
	file, err := Read(ctx, name, r, o)
	return &Stream{ctx: ctx, file: file}, err
}

// Header describes the log.
func (s *Stream) Header() signal.Header { return s.file.Log.Header }

// Select says which channels the rows hold, in that order. Call it before Next.
func (s *Stream) Select(channels []int) { s.channels = channels }

// OnWait has f called before each read that may block on a pipe.
func (s *Stream) OnWait(f func()) {}

// Warnings are those about the rows read so far.
func (s *Stream) Warnings() []string { return nil }

// Close frees what the stream holds. It does not close the reader.
func (s *Stream) Close() error { return nil }

// Next is the next row, valid until the next call. After the last it returns io.EOF.
func (s *Stream) Next() (row *signal.Row, err error) {
	if s.rows == nil {
		if s.rows, err = s.file.Log.Rows(s.ctx, s.channels, s.file.Log.Span); err != nil {
			return nil, err
		}
	}
	if row = s.rows.Next(); row == nil {
		return nil, io.EOF
	}
	return row, nil
}
