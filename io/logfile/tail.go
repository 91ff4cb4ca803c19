package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// errRevised ends a reading whose new rows show that the earlier ones were misjudged.
var errRevised = errors.New("the plan was revised")

// follower keeps a log up to date with its file.
type follower struct {
	path    string
	options Options
	update  func(*File, error)
}

// read follows the file for as long as it only grows.
func (f *follower) read(ctx context.Context) error {
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	in := newInput(ctx, file)
	in.owned = append(in.owned, file)
	head := make([]byte, headSize)
	if n, _ := in.ReadAt(head, 0); !isPlain(head[:n]) { // a failure shows again below
		log, err := load(ctx, in, f.options)
		if err == nil {
			f.update(log, nil)
		}
		return err
	}
	defer in.close()
	src, err := identify(ctx, in, f.options)
	if err != nil {
		return err
	}
	t, isText := src.(*text)
	if !isText { // it was rewritten just now
		return errStale
	}
	t.growing = true
	if err := t.detect(); err != nil {
		return err
	}
	plan := table.Plan{Layout: t.layout, Given: t.given}
	for range maxPasses {
		if err = f.tail(ctx, t, file, &plan); !errors.Is(err, errRevised) {
			return err
		}
	}
	return errStale
}

// tail reads the text by a plan, and reports the log whenever it has caught up with the writer.
func (f *follower) tail(ctx context.Context, t *text, file *os.File, plan *table.Plan) error {
	rows := table.New(*plan, true)
	end := &tail{ctx: ctx, path: f.path, file: file}
	end.caughtUp = func() (canGrow bool, err error) {
		next, right, err := rows.Revise()
		if *plan = next; err != nil {
			return false, err
		} else if !right {
			return false, errRevised
		}
		t.progress = nil
		f.update(t.file(rows))
		// A layout that rests on few rows is found anew, which costs little.
		return rows.InOrder() && !t.sampledAll, nil
	}
	r, err := t.lines(&meter{source: end, total: t.in.size, report: func(done, total int64) {
		if t.progress != nil {
			t.progress(done, max(done, total))
		}
	}})
	r.Live = true
	for block := (lines.Block{}); err == nil; {
		if block, err = r.Next(block.Text); err == nil {
			err = errors.Join(ctx.Err(), rows.Add(block))
		}
	}
	return err
}

// tail reads a file, and at its end waits for more.
type tail struct {
	ctx      context.Context
	path     string
	file     *os.File
	caughtUp func() (canGrow bool, err error)

	offset int64
	// first and last are the ends of what has been read. If they change, the file
	// has been written anew, whatever its size.
	first, last []byte
}

func (t *tail) Read(p []byte) (int, error) {
	const remembered = 4096
	for {
		seen, err := t.file.Stat()
		if err != nil {
			return 0, err
		}
		n, err := t.file.ReadAt(p, t.offset)
		if n > 0 {
			t.first = append(t.first, p[:min(n, remembered-len(t.first))]...)
			t.offset, t.last = t.offset+int64(n), append(t.last[:0], p[max(0, n-remembered):n]...)
			return n, nil
		}
		if !errors.Is(err, io.EOF) {
			return 0, err
		}
		canGrow, err := t.caughtUp()
		if err != nil {
			return 0, err
		}
		now, err := awaitChange(t.ctx, t.path, seen)
		if err != nil {
			return 0, err
		}
		if !canGrow || !os.SameFile(seen, now) || now.Size() <= seen.Size() || !t.holds(t.first, 0) || !t.holds(t.last, t.offset-int64(len(t.last))) {
			return 0, errStale
		}
	}
}

func (t *tail) holds(want []byte, offset int64) bool {
	got := make([]byte, len(want))
	n, _ := t.file.ReadAt(got, offset) // what cannot be read differs
	return bytes.Equal(got[:n], want)
}
