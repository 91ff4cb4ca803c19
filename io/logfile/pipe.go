package logfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// recorder keeps what is read through it, until it is stopped.
type recorder struct {
	source  io.Reader
	kept    []byte
	stopped bool
}

func (r *recorder) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if !r.stopped {
		r.kept = append(r.kept, p[:n]...)
	}
	return n, err
}

// openPipe starts to read r as it arrives. If its first rows show that this cannot
// be done, it returns all of r again, to be read like a file.
func (s *Stream) openPipe(r io.Reader, o Options) (again io.Reader, err error) {
	given, err := o.given()
	if err != nil {
		return nil, err
	}
	taken := &recorder{source: &cancellable{ctx: s.ctx, source: r}}
	t := &text{given: given}
	reader, err := t.liveLines(taken)
	if err != nil {
		return nil, err
	}
	if reader != nil {
		if s.table, err = t.firstRows(reader); err != nil {
			return nil, err
		}
	}
	if s.table == nil {
		return io.MultiReader(bytes.NewReader(taken.kept), r), nil
	}
	taken.kept, taken.stopped = nil, true
	s.lines, s.header = reader, s.table.Header()
	return nil, nil
}

// liveLines reads lines as they arrive. It gives nil if r is not text.
func (t *text) liveLines(r io.Reader) (*lines.Reader, error) {
	buffered := bufio.NewReaderSize(r, headSize)
	head, err := arrivedHead(buffered)
	if err == nil && isGzip(head) {
		t.gzipped = true
		if r, err = t.bytes(buffered); err == nil {
			buffered = bufio.NewReaderSize(r, headSize)
			head, err = arrivedHead(buffered)
		}
	}
	if err != nil || len(head) == 0 || !isPlain(head) {
		return nil, err
	}
	if err := t.detectEncoding(head); err != nil {
		return nil, err
	}
	decoded, err := t.encoding.Decode(buffered)
	reader := lines.NewReader(decoded)
	reader.Live = true
	return reader, err
}

// arrivedHead waits for the first line, or for as many bytes as tell a format, and gives what has come.
func arrivedHead(r *bufio.Reader) ([]byte, error) {
	const magic = 16
	for wanted := 2; ; wanted = r.Buffered() + 1 {
		_, err := r.Peek(wanted)
		head, _ := r.Peek(r.Buffered()) // cannot fail
		if errors.Is(err, io.EOF) || err == nil && (len(head) >= magic || bytes.ContainsAny(head, "\r\n")) {
			return head, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// firstRows reads until the layout is sure, and gives a table with the rows so far.
// It gives nil if the text ends first, or has to be read whole.
func (t *text) firstRows(r *lines.Reader) (*table.Table, error) {
	// An error about so many lines will not go away, and a slow pipe should not have to fill the sample.
	const patience = 200
	arrived := lines.Block{Line: 1}
	for judged := 0; r.Lines() < t.wantedLines() && len(arrived.Text) < sampleBytes; {
		block, err := r.Next(nil)
		if block.Last || errors.Is(err, io.EOF) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		if arrived.Text = append(arrived.Text, block.Text...); r.Lines() > patience && 4*r.Lines() < 5*judged {
			continue
		}
		judged = r.Lines()
		switch err := t.detectIn(firstLines(arrived.Text, t.wantedLines())); {
		case err != nil && judged > patience && !errors.Is(err, layout.ErrNoTable):
			return nil, err
		case err != nil || !t.layout.Sure():
		case !t.layout.Online():
			return nil, nil
		default:
			rows, _, err := t.settle(true, func(rows *table.Table) error { return rows.Add(arrived) })
			if err != nil || !t.layout.Online() {
				return nil, err
			}
			return rows, rows.CheckOnline()
		}
	}
	return nil, nil
}
