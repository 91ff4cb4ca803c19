package checker

import (
	"context"
	"time"

	"zonescope/internal/runner"
	"zonescope/io/logfile"
)

// pendingPause is the least time between two looks at the pending cases. It keeps a pipe that
// is only a quick way to pass a file on from having any.
const pendingPause = time.Second

// next waits for more rows of a pipe, and meanwhile tells of the pending cases if that is due.
func (in *Input) next(ctx context.Context, checks []*Running) (file *logfile.File, err error) {
	if in.options.Pending == nil {
		return in.reader.Next()
	}
	if in.pendingDue.IsZero() {
		in.pendingDue = time.Now().Add(pendingPause)
	}
	read := runner.Start("reading a pipe", func() (err error) {
		file, err = in.reader.Next()
		return err
	})
	select {
	case err = <-read:
		return file, err
	case <-time.After(time.Until(in.pendingDue)):
	}
	began := time.Now()
	in.each(checks, func(r *Running) error { return r.tellPending(ctx, in.options.Pending) })
	in.pendingDue = time.Now().Add(pendingPause + 10*time.Since(began)) // a look reads all rows of the cases
	err = <-read
	return file, err
}

func (r *Running) tellPending(ctx context.Context, tell func(*Running, []Case) error) error {
	if r.Monitor == nil {
		return nil
	}
	pending, err := r.Monitor.Pending(ctx)
	if err != nil {
		return err
	}
	cases := make([]Case, len(pending))
	for i, c := range pending {
		cases[i].Case = c
	}
	return tell(r, cases)
}
