package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"time"

	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// pollEvery is how often a file is looked at. Polling, unlike the system's notices,
// also works on the network shares that benches write to.
const pollEvery = 200 * time.Millisecond

// errStale ends a reading of a followed file that has to start again.
var errStale = errors.New("the file has to be read again")

// Watch calls changed whenever the file at path has been written to or replaced,
// and then left alone for a moment. It returns when ctx ends.
func Watch(ctx context.Context, path string, changed func()) {
	seen, _ := os.Stat(path) // nil stands for a file that is not there
	for {
		next, err := awaitChange(ctx, path, seen)
		if err != nil {
			return
		}
		// A bench that never stops writing must not keep the news back for ever.
		const mostPolls = 10
		for range mostPolls {
			if seen = next; sleep(ctx) != nil {
				return
			}
			if next, _ = os.Stat(path); isUnchanged(seen, next) {
				break
			}
		}
		seen = next
		changed()
	}
}

func sleep(ctx context.Context) error {
	select {
	case <-ctx.Done():
	case <-time.After(pollEvery):
	}
	return ctx.Err()
}

func isUnchanged(a, b os.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

// awaitChange waits until there is a file at path that differs from the one seen.
func awaitChange(ctx context.Context, path string, seen os.FileInfo) (os.FileInfo, error) {
	for {
		if err := sleep(ctx); err != nil {
			return nil, err
		}
		if now, err := os.Stat(path); err == nil && !isUnchanged(seen, now) {
			return now, nil
		}
	}
}

// Follow reads a file that is still being written, and calls update with the whole
// log each time it has changed. Logs given earlier stay as they are. Of a text only
// the new lines are read, and a last line only once it is complete; a file that is
// cut short or replaced is read anew. An error, such as that of a file with no rows
// yet, is reported once and does not end the following. Follow returns when ctx ends.
func Follow(ctx context.Context, path string, o Options, update func(*File, error)) {
	reported := ""
	f := &follower{path: path, options: o, update: func(file *File, err error) {
		message := ""
		if err = explain(path, err); err != nil {
			message = err.Error()
		}
		if ctx.Err() == nil && (err == nil || message != reported) {
			update(file, err)
		}
		reported = message
	}}
	for ctx.Err() == nil {
		seen, _ := os.Stat(path) // if it is not there, reading says so
		err := f.read(ctx)
		if errors.Is(err, errStale) {
			continue
		}
		if err != nil {
			f.update(nil, err)
		}
		if _, err := awaitChange(ctx, path, seen); err != nil {
			return
		}
	}
}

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

var errRevised = errors.New("the plan was revised")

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
