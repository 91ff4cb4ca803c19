package logfile

import (
	"context"
	"errors"
	"io"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// Stream hands out the rows of a log one at a time.
//
// A text whose time rises is read in constant memory. A file is read twice, so
// that its rows are just those of [Load]; a pipe is judged by its first rows, and
// each row is handed out as soon as its end is known. Any other log is read to its
// end first.
type Stream struct {
	ctx      context.Context
	name     string
	header   signal.Header
	channels []int
	onWait   func()
	in       *input
	err      error // that ended the stream

	// A log that is held in memory:
	log  *signal.Log
	rows *signal.Rows
	// One that is read as it goes:
	table  *table.Table
	cursor *table.Cursor
	lines  *lines.Reader
	block  lines.Block
	// warnings are all there will be, unless the log is a pipe.
	warnings []string
}

// NewStream starts to read a log from r. Pass an *os.File as it is, unbuffered.
func NewStream(ctx context.Context, name string, r io.Reader, o Options) (*Stream, error) {
	s := &Stream{ctx: ctx, name: name, in: &input{}}
	var err error
	if sectionOf(r) == nil {
		if r, err = s.openPipe(r, o); r == nil && err == nil {
			return s, nil
		}
	}
	if err == nil {
		s.in = newInput(ctx, r)
		err = s.openFile(o)
	}
	if err != nil {
		s.in.close()
		return nil, explain(name, err)
	}
	return s, nil
}

func (s *Stream) openFile(o Options) error {
	src, err := identify(s.ctx, s.in, o)
	if err != nil {
		return err
	}
	if t, isText := src.(*text); isText {
		if streamed, err := s.openText(t); streamed || err != nil {
			return err
		}
	}
	file, err := src.load(s.ctx)
	if err == nil {
		s.log, s.header, s.warnings = file.Log, file.Log.Header, file.Warnings
	}
	return err
}

// openText reads the text once to learn how, and tells whether it can be streamed.
func (s *Stream) openText(t *text) (bool, error) {
	if err := t.detect(); err != nil || t.whole != nil || !t.layout.IsPlain() {
		return false, err
	}
	rows, plan, err := t.scan(s.ctx, false)
	if err != nil || !rows.InOrder() || !t.layout.IsPlain() {
		return false, err
	}
	result, err := rows.Result()
	if err != nil {
		return false, err
	}
	s.header, s.warnings, s.table = result.Header, t.report(result).Warnings, table.New(plan, true)
	s.lines, err = t.lines(t.metered(t.in.fromStart()))
	return true, err
}

// Header describes the log.
func (s *Stream) Header() signal.Header { return s.header }

// Select says which channels the rows hold, in that order. Call it before Next.
func (s *Stream) Select(channels []int) { s.channels = slices.Clone(channels) }

// OnWait has f called before each read that may block on a pipe.
func (s *Stream) OnWait(f func()) { s.onWait = f }

func (s *Stream) isLive() bool { return s.lines != nil && s.lines.Live }

// Warnings are those about the rows read so far.
func (s *Stream) Warnings() []string {
	if !s.isLive() {
		return s.warnings
	}
	warnings := s.table.Warnings()
	if s.cursor != nil && s.cursor.Late > 0 {
		warnings = append(warnings, "rows with the end stamp of a row that was already matched are left out")
	}
	return warnings
}

// Close frees what the stream holds. It does not close the reader.
func (s *Stream) Close() error {
	s.in.close()
	return nil
}

// Next is the next row, valid until the next call. After the last it returns io.EOF.
func (s *Stream) Next() (*signal.Row, error) {
	if s.err != nil {
		return nil, s.err
	}
	row, err := s.next()
	if s.err = explain(s.name, err); errors.Is(err, io.EOF) {
		s.err = io.EOF
	}
	if row != nil {
		return row, nil
	}
	return nil, s.err
}

// next may give the last row and io.EOF at once.
func (s *Stream) next() (row *signal.Row, err error) {
	if s.log != nil {
		return s.nextInMemory()
	}
	if s.cursor == nil {
		s.cursor = s.table.Cursor(s.channels)
	}
	for {
		if row = s.cursor.Next(); row == nil && s.isLive() {
			row = s.cursor.Ahead()
		}
		if row != nil {
			return row, nil
		}
		if err := s.readBlock(); errors.Is(err, io.EOF) {
			if row, err = s.cursor.Last(); err != nil {
				return nil, err
			}
			return row, io.EOF
		} else if err != nil {
			return nil, err
		}
	}
}

func (s *Stream) readBlock() (err error) {
	if s.onWait != nil && s.isLive() {
		s.onWait()
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if s.block, err = s.lines.Next(s.block.Text); err != nil {
		return err
	}
	if err := s.table.Add(s.block); err != nil || !s.isLive() {
		return err
	}
	return s.table.CheckOnline()
}

func (s *Stream) nextInMemory() (row *signal.Row, err error) {
	if s.rows == nil {
		if s.rows, err = s.log.Rows(s.ctx, s.channels, s.log.Span); err != nil {
			return nil, err
		}
	}
	if row = s.rows.Next(); row == nil {
		return nil, io.EOF
	}
	return row, nil
}
