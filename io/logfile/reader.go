package logfile

import (
	"context"
	"errors"
	"io"

	"zonescope/engine/signal"
	"zonescope/internal/runner"
)

// Mode says when a [Reader] gives snapshots.
type Mode uint8

const (
	// Whole gives one snapshot, when the log has ended.
	Whole Mode = iota
	// Live is for results that cannot be taken back. A file gives one snapshot, since a
	// later row may change how the first are read. A pipe of text is judged by its first
	// rows, and gives a snapshot before each read that may block. Each continues the one
	// before, and a row that contradicts the first ones is an error.
	Live
	// Progressive is for a display. A long file gives drafts while it is read, and a pipe
	// gives up to ten snapshots a second. One that is not [File.Grown] replaces the one before.
	Progressive
	// Following is Progressive for a file that is still being written, and so never ends.
	Following
)

// Reader reads a log, and gives ever longer snapshots of it. It reads only during [Reader.Next].
// One goroutine at a time may use it, and any number the logs that it has given.
type Reader struct {
	driver *driver
	run    func()
	cancel context.CancelFunc

	// The driver has a goroutine, since it gives a snapshot from deep within a read.
	// It takes turns with the caller.
	wanted    chan struct{}
	snapshots chan snapshot
	ended     <-chan error // nil before the first call of Next
	done      bool
}

type snapshot struct {
	file *File
	err  error
}

// Open makes a reader of the log at path, which may also be a named pipe.
func Open(ctx context.Context, path string, o Options, mode Mode) *Reader {
	r := newReader(ctx, path, o, mode)
	r.run = func() { r.driver.readPath(path) }
	return r
}

// NewReader makes a reader of what is left of in. Name stands for it in errors, and is the
// path beside which the further files of a COMTRADE record lie. Pass an *os.File as it is, unbuffered. The reader does not close it.
func NewReader(ctx context.Context, name string, in io.Reader, o Options, mode Mode) *Reader {
	r := newReader(ctx, name, o, mode)
	r.run = func() { r.driver.readFrom(in) }
	return r
}

func newReader(ctx context.Context, name string, o Options, mode Mode) *Reader {
	r := &Reader{wanted: make(chan struct{}), snapshots: make(chan snapshot)}
	ctx, r.cancel = context.WithCancel(ctx)
	r.driver = newDriver(ctx, name, o, mode, func(file *File, err error) {
		if !r.done {
			r.snapshots <- snapshot{file, err}
			<-r.wanted
		}
	})
	return r
}

// Next waits for the next snapshot. After the one that is [File.Complete] it returns io.EOF.
//
// It also does so after an error, except that a followed log and a pipe in [Progressive]
// mode go on, as more rows may cure the error. They give each error once.
func (r *Reader) Next() (*File, error) {
	switch {
	case r.done:
		return nil, io.EOF
	case r.ended == nil:
		r.ended = runner.Start("reading a log", func() error {
			r.run()
			return io.EOF
		})
	default:
		r.wanted <- struct{}{}
	}
	select {
	case s := <-r.snapshots:
		if s.file != nil && s.file.Complete {
			r.Close()
		}
		return s.file, s.err
	case err := <-r.ended:
		r.done = true
		r.cancel()
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		return nil, explain(r.driver.name, err)
	}
}

// Drop says that nothing before t will be read from later snapshots. A pipe in [Live]
// mode then forgets those rows, so that it can go on for ever.
func (r *Reader) Drop(t signal.Time) {
	if im := r.driver.importer; !r.done && im != nil && im.live {
		im.stages.Builder.Drop(t)
	}
}

// Close ends the reading. The logs that were given stay valid.
func (r *Reader) Close() {
	r.cancel()
	waiting := r.ended != nil && !r.done
	r.done = true
	if waiting {
		close(r.wanted)
		<-r.ended //nolint:errcheck // nobody wants to know how it ends
	}
}
