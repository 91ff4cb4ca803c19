package logfile

import (
	"context"
	"errors"
	"os"
	"time"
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
