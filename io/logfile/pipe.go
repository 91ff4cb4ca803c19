package logfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/named"
)

// openPipe starts to read a pipe as it arrives. If its first rows show that this cannot
// be done, it returns all of the pipe again, to be read like a file.
func (s *Stream) openPipe(pipe io.Reader, o Options) (again io.Reader, err error) {
	r := &reader{}
	if err = r.configure(o); err != nil {
		return nil, err
	}
	taken, direct := &bytes.Buffer{}, &cancellable{ctx: s.ctx, source: pipe}
	source := &struct{ io.Reader }{io.TeeReader(direct, taken)} // in a struct, so that the copying can be stopped
	text, err := r.liveLines(source)
	if err == nil && text != nil {
		s.live, err = r.firstRows(s.ctx, text)
	}
	if err != nil || !s.live {
		return io.MultiReader(taken, pipe), err
	}
	source.Reader, s.reader = direct, r
	s.result, _ = r.stages.Result() // the rows so far need not make a log yet
	return nil, nil
}

// liveLines reads lines as they arrive. It gives nil if the pipe is not text.
func (r *reader) liveLines(pipe io.Reader) (*lines.Reader, error) {
	buffered := bufio.NewReaderSize(pipe, headSize)
	head, err := arrivedHead(buffered)
	if err == nil && isGzip(head) {
		r.gzipped = true
		if pipe, err = r.bytes(buffered); err == nil {
			buffered = bufio.NewReaderSize(pipe, headSize)
			head, err = arrivedHead(buffered)
		}
	}
	if err != nil || len(head) == 0 || !isPlain(head) {
		return nil, err
	}
	if err := r.detectEncoding(head); err != nil {
		return nil, err
	}
	decoded, err := r.encoding.Decode(buffered)
	text := lines.NewReader(decoded)
	text.Live = true
	return text, err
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

// firstRows reads until the plans are sure, and then starts the reading that goes on
// with the pipe. It reports false if the text ends first, or has to be read whole.
func (r *reader) firstRows(ctx context.Context, text *lines.Reader) (bool, error) {
	// An error about so many lines will not go away, and a slow pipe should not have to fill the sample.
	const patience = 200
	arrived := lines.Block{Line: 1}
	for judged := 0; text.Lines() < r.wantedLines() && len(arrived.Text) < sampleBytes; {
		block, err := text.Next(nil)
		if block.Last || errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		if arrived.Text = append(arrived.Text, block.Text...); text.Lines() > patience && 4*text.Lines() < 5*judged {
			continue
		}
		judged = text.Lines()
		if err = r.detectIn(firstLines(arrived.Text, r.wantedLines())); err == nil {
			err = r.plan(ctx)
		}
		switch {
		case err != nil && judged > patience && !errors.Is(err, delimited.ErrNoTable):
			return false, err
		case r.sample.Format == nil && judged <= patience && named.IsCaptured(r.sample.Text): // a board is still booting
		case err == nil && r.stages.IsSure() && (!r.text.GainsNames || judged > patience):
			return r.startLive(ctx, arrived, text)
		}
	}
	return false, nil
}

func (r *reader) startLive(ctx context.Context, arrived lines.Block, rest *lines.Reader) (bool, error) {
	p := r.stages
	r.text.Lines = func() (*lines.Reader, error) { return lines.NewReader(bytes.NewReader(arrived.Text)), nil }
	if err := p.ReadAll(ctx, nil); err != nil || r.text.Joined() || !p.IsOnline() {
		return false, err
	}
	rest.Unread(arrived)
	r.text.Fixed = true
	r.text.Lines, p.Keep = func() (*lines.Reader, error) { return rest, nil }, true
	if err := p.Start(ctx); err != nil {
		return false, err
	}
	if err := p.Next(); err != nil {
		return false, err
	}
	return true, p.CheckOnline(ctx)
}
