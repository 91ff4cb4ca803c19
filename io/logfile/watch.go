package logfile

import (
	"context"
	"os"
	"time"
)

// pollEvery is how often a file is looked at. Polling, unlike the system's notices,
// also works on the network shares that benches write to.
const pollEvery = 100 * time.Millisecond

// Watch calls changed whenever the file at path has been written to or replaced,
// and then left alone for a moment. It returns when ctx ends.
func Watch(ctx context.Context, path string, changed func()) {
	seen, _ := os.Stat(path)
	WatchSince(ctx, path, seen, changed)
}

// WatchSince is [Watch] for a file that was last seen earlier, as before it was
// read. Nil stands for a file that was not there.
func WatchSince(ctx context.Context, path string, seen os.FileInfo, changed func()) {
	for {
		next, err := awaitChange(ctx, path, seen)
		if err != nil {
			return
		}
		// A bench that never stops writing must not keep the news back for ever.
		const mostPolls = 20
		for range mostPolls {
			seen = next
			if sleep(ctx) != nil {
				return
			}
			next, _ = os.Stat(path)
			if isUnchanged(seen, next) {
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
