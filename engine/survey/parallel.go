package survey

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"zonescope/internal/runner"
)

// inParallel does jobs 0 to n−1 on all cores. Each core gets its own function
// from newWorker, so that it can keep memory between jobs.
func inParallel(ctx context.Context, n int, newWorker func() func(ctx context.Context, job int) error) error {
	if n == 1 {
		return cmp.Or(ctx.Err(), newWorker()(ctx, 0))
	}
	group, ctx := runner.WithContext(ctx)
	var next atomic.Int64
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go("matching", func() error {
			work := newWorker()
			for job := int(next.Add(1)) - 1; job < n; job = int(next.Add(1)) - 1 {
				if err := cmp.Or(ctx.Err(), work(ctx, job)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// forEach is [inParallel] for jobs that keep nothing between them.
func forEach(ctx context.Context, n int, work func(ctx context.Context, job int) error) error {
	return inParallel(ctx, n, func() func(context.Context, int) error { return work })
}
