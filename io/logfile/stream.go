package logfile

import (
	"context"
	"io"
	"slices"

	"zonescope/engine/signal"
)

// Stream hands out the rows of a log one at a time. It walks through the snapshots of a
// [Reader] in [Live] mode.
//
// A file is first read to its end, so that its rows, warnings and errors are just those of
// [Load]. A pipe is judged by its first rows, and each row is handed out as soon as its
// end is known.
type Stream struct {
	ctx      context.Context
	name     string
	reader   *Reader
	channels []int
	onWait   func()

	file  File        // the latest snapshot
	whole *signal.Log // what Log gives
	live  bool        // it is a pipe that is read as it arrives
	rows  *signal.Rows
	next  signal.Time // where the next row starts
	given int         // rows
	err   error       // that ended the stream
}

// NewStream starts to read a log from r. Pass an *os.File as it is, unbuffered.
func NewStream(ctx context.Context, name string, r io.Reader, o Options) (*Stream, error) {
	if _, isPipe := newFeed(r).(*pipeFeed); isPipe {
		o.Expect = nil // Select may name other channels, and a pipe cannot be read again
	}
	s := &Stream{ctx: ctx, name: name, reader: NewReader(ctx, name, r, o, Live)}
	file, err := s.reader.Next()
	if err != nil {
		s.reader.Close()
		return nil, err
	}
	im := s.reader.driver.importer
	s.file, s.live, s.next = *file, im.live, file.Log.Span.From
	if !im.stages.IsPlain() || !im.stages.Line.InOrder() {
		s.whole = file.Log
	}
	return s, nil
}

// Header describes the log.
func (s *Stream) Header() signal.Header { return s.file.Log.Header }

// Span is that of the whole log. It is not known of a pipe that is read as it arrives.
func (s *Stream) Span() (span signal.Span, known bool) { return s.file.Log.Span, !s.live }

// Log is the whole log, unless that is a text with one rising time column. Then it is nil.
func (s *Stream) Log() *signal.Log { return s.whole }

// Rows counts the rows of the log; of a pipe, those that have arrived.
func (s *Stream) Rows() int { return s.file.Rows }

// Select says which channels the rows hold, in that order. Call it before Next.
func (s *Stream) Select(channels []int) { s.channels = slices.Clone(channels) }

// OnWait has f called before each read that may block on a pipe.
func (s *Stream) OnWait(f func()) { s.onWait = f }

// Report tells how the rows so far have been read. Of a file, that is all of them from the start.
func (s *Stream) Report() Report { return s.file.Report }

// Warnings are those about the rows read so far.
func (s *Stream) Warnings() []string { return s.file.Warnings }

// Close frees what the stream holds. It does not close the reader.
func (s *Stream) Close() error {
	if s.reader != nil {
		s.reader.Close()
	}
	return nil
}

// Next is the next row, valid until the next call. After the last it returns io.EOF.
func (s *Stream) Next() (*signal.Row, error) {
	for s.err == nil {
		if s.rows == nil {
			s.rows, s.err = s.file.Log.Rows(s.ctx, s.channels, signal.Span{From: s.next, To: signal.Always.To})
			s.err = explain(s.name, s.err)
		} else if row := s.rows.Next(); row != nil && row.To <= s.file.Final {
			s.advance(row.To)
			return row, nil
		} else {
			s.err = s.nextSnapshot()
		}
	}
	return nil, s.err
}

// advance moves on past a row. After the last it lets go of the samples.
func (s *Stream) advance(to signal.Time) {
	const checkEvery = 1 << 12
	s.next, s.given = to, s.given+1
	if s.given%checkEvery == 0 {
		s.err = explain(s.name, s.ctx.Err())
	}
	if log := s.file.Log; s.file.Complete && to == log.Span.To {
		s.file.Recorded = nil
		s.file.Log, s.rows, s.reader, s.err = &signal.Log{Header: log.Header, Span: log.Span}, nil, nil, io.EOF
	}
}

func (s *Stream) nextSnapshot() error {
	if err := s.rows.Err(); err != nil {
		return explain(s.name, err)
	}
	if s.onWait != nil && !s.file.Complete {
		s.onWait()
	}
	s.reader.Drop(s.next)
	file, err := s.reader.Next()
	if err == nil {
		s.file, s.rows = *file, nil
	}
	return err
}
