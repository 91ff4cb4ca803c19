package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/pipeline"
)

// Stream hands out the rows of a log one at a time.
//
// A text whose time rises is read in constant memory. A file is first read to its end,
// so that its rows, warnings and errors are just those of [Load]. Meanwhile the channels
// of [Options.Expect] go to a temporary file; others take a second reading. A pipe is judged
// by its first rows, and each row is handed out as soon as its end is known. Any other
// log is held in memory.
type Stream struct {
	ctx      context.Context
	name     string
	channels []int
	onWait   func()
	in       *input
	err      error // that ended the stream
	reader   *reader
	result   *pipeline.Result // of the whole log, unless it is live
	live     bool             // it is a pipe that is read as it arrives

	// A log that is held in memory:
	log  *signal.Log
	rows *signal.Rows
	// One that is read as it goes:
	cursor  *layout.Cursor
	saved   *savedPieces
	started bool
}

// NewStream starts to read a log from r. Pass an *os.File as it is, unbuffered.
func NewStream(ctx context.Context, name string, r io.Reader, o Options) (*Stream, error) {
	s := &Stream{ctx: ctx, name: name, in: &input{}}
	var err error
	if sectionOf(r) == nil {
		r, err = s.openPipe(r, o)
	}
	if err == nil && !s.live {
		s.in, s.reader = newInput(ctx, r), &reader{}
		err = s.openFile(o)
	}
	if err != nil {
		s.in.close()
		return nil, explain(name, err)
	}
	return s, nil
}

func (s *Stream) openFile(o Options) (err error) {
	if err := s.reader.open(s.ctx, s.in, o); err != nil {
		return err
	}
	p := s.reader.stages
	if p.Keep = true; p.IsOnline() {
		if err := s.reader.readAll(s.ctx, func() func() error { return s.save(o.Expect) }); err != nil {
			return err
		}
		p = s.reader.stages
		if s.result, err = p.Result(); err != nil || p.IsPlain() && p.Line.InOrder() {
			return err
		} else if !p.IsPlain() {
			s.log = p.Log(s.result)
			return nil
		}
	}
	file, err := s.reader.load(s.ctx)
	if err != nil {
		return err
	}
	if s.log = file.Log; o.Expect != nil { // once decoded, they are in the warnings
		if _, err := s.log.Rows(s.ctx, o.Expect(s.log.Header), signal.Span{}); err != nil {
			return err
		}
	}
	s.result, err = s.reader.stages.Result()
	return err
}

// save prepares a reading of the whole file, and gives what to do after each batch.
func (s *Stream) save(expect func(signal.Header) []int) func() error {
	p := s.reader.stages
	if s.saved = nil; !p.IsPlain() { // it has turned out to be long, so it is held in memory after all
		return func() error { return nil }
	}
	var channels []int
	if expect != nil {
		channels = expect(signal.Header{Tick: p.Line.Tick(), Channels: p.Builder.Channels()})
		s.saved = &savedPieces{channels: slices.Clone(channels)}
		s.in.owned = append(s.in.owned, &s.saved.spool)
	}
	s.cursor = p.Builder.Select(channels)
	return func() error {
		if s.cursor.Drain(); s.saved != nil && s.saved.write(s.cursor.Piece) != nil {
			s.saved = nil // without room for a temporary file, the log is read twice
		}
		return nil
	}
}

// Header describes the log.
func (s *Stream) Header() signal.Header { return s.result.Header }

// Span is that of the whole log. It is not known of a pipe that is read as it arrives.
func (s *Stream) Span() (span signal.Span, known bool) { return s.result.Span, !s.live }

// Log is the whole log if it is held in memory anyway, and else nil. It is valid until [Stream.Close].
func (s *Stream) Log() *signal.Log { return s.log }

// Rows counts the rows of the log; of a pipe, those that have arrived.
func (s *Stream) Rows() int {
	if s.live {
		return s.reader.stages.Builder.Rows
	}
	return s.result.Rows
}

// Select says which channels the rows hold, in that order. Call it before Next.
func (s *Stream) Select(channels []int) { s.channels = slices.Clone(channels) }

// OnWait has f called before each read that may block on a pipe.
func (s *Stream) OnWait(f func()) { s.onWait = f }

// Report tells how the rows so far have been read. Of a file, that is all of them from the start.
func (s *Stream) Report() Report {
	if !s.live {
		return s.reader.report(s.result)
	}
	result, _ := s.reader.stages.Result() // Next reports the errors
	if s.cursor != nil && s.cursor.Late > 0 {
		result.Warn("rows with the end stamp of a row that was already matched are left out")
	}
	return s.reader.report(result)
}

// Warnings are those about the rows read so far.
func (s *Stream) Warnings() []string { return s.Report().Warnings }

// Close frees what the stream holds. It does not close the reader.
func (s *Stream) Close() error {
	s.reader.stages.Stop()
	s.in.close()
	return nil
}

// Next is the next row, valid until the next call. After the last it returns io.EOF.
func (s *Stream) Next() (row *signal.Row, err error) {
	if !s.started {
		s.started, s.err = true, explain(s.name, s.start())
	}
	for s.err == nil && row == nil {
		if row, err = s.next(); errors.Is(err, io.EOF) {
			s.err = io.EOF
		} else if err != nil {
			s.err = explain(s.name, err)
		}
	}
	if row != nil {
		return row, nil
	}
	return nil, s.err
}

func (s *Stream) start() (err error) {
	switch p := s.reader.stages; {
	case s.log != nil:
		s.rows, err = s.log.Rows(s.ctx, s.channels, s.log.Span)
	case s.saved != nil && slices.Equal(s.saved.channels, s.channels):
		s.cursor.Piece = layout.Piece{Values: make([][]float64, len(s.channels))}
	default:
		if s.saved = nil; !s.live {
			err = p.Start(s.ctx)
		}
		if err == nil {
			s.cursor = p.Builder.Select(s.channels)
			s.cursor.Drain()
		}
	}
	return err
}

// next may give neither a row nor an error, or the last row and io.EOF at once.
func (s *Stream) next() (row *signal.Row, err error) {
	if s.rows != nil {
		if row = s.rows.Next(); row == nil {
			return nil, io.EOF
		}
		return row, nil
	}
	if row = s.cursor.Next(); row == nil && s.live {
		row = s.cursor.Ahead()
	}
	if row != nil {
		return row, nil
	}
	if err = s.nextPiece(); !errors.Is(err, io.EOF) {
		return nil, err
	}
	result, err := s.reader.stages.Result()
	if err != nil {
		return nil, err
	}
	return s.cursor.Release(result.Span.To), io.EOF
}

func (s *Stream) nextPiece() error {
	if s.onWait != nil && s.live {
		s.onWait()
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if s.saved != nil {
		return s.saved.read(&s.cursor.Piece)
	}
	p := s.reader.stages
	if err := p.Next(); err != nil {
		return err
	}
	if s.cursor.Drain(); s.live {
		return p.CheckOnline(s.ctx)
	}
	return nil
}

// savedPieces keeps the samples of some channels as they lie in memory, which takes far less time than parsing them again.
type savedPieces struct {
	channels []int
	spool    spool
	lengths  []int // of the pieces not yet read
	offset   int64
}

func bytesOf[T signal.Time | float64](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

func (s *savedPieces) write(piece layout.Piece) error {
	s.lengths = append(s.lengths, len(piece.Stamps))
	_, err := s.spool.Write(bytesOf(piece.Stamps))
	for i := 0; i < len(piece.Values) && err == nil; i++ {
		_, err = s.spool.Write(bytesOf(piece.Values[i]))
	}
	return err
}

func (s *savedPieces) read(piece *layout.Piece) (err error) {
	if len(s.lengths) == 0 {
		return io.EOF
	}
	length := s.lengths[0]
	fill := func(b []byte) {
		if n, readErr := s.spool.ReadAt(b, s.offset); n < len(b) {
			err = fmt.Errorf("the temporary file cannot be read: %s", readErr.Error())
		}
		s.offset += int64(len(b))
	}
	s.lengths, piece.Stamps = s.lengths[1:], slices.Grow(piece.Stamps[:0], length)[:length]
	fill(bytesOf(piece.Stamps))
	for i := range piece.Values {
		piece.Values[i] = slices.Grow(piece.Values[i][:0], length)[:length]
		fill(bytesOf(piece.Values[i]))
	}
	return err
}
