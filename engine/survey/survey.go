// Package survey answers questions about a whole log: where the events are, and
// what the map of all scores looks like. It stays quick on millions of noisy rows.
package survey

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"zonescope/engine/signal"
)

// within is the part of span in the log. The zero span stands for all of it.
func within(log *signal.Log, span signal.Span) signal.Span {
	if span == (signal.Span{}) {
		return log.Span
	}
	return signal.Span{From: max(span.From, log.Span.From), To: min(span.To, log.Span.To)}
}

// progress takes the share of some work that is done. Nil ignores it.
type progress func(float64)

func (p progress) report(share float64) {
	if p != nil {
		p(share)
	}
}

// part is the progress of the step that takes the whole from one share to another.
func (p progress) part(from, to float64) progress {
	return func(share float64) { p.report(from + share*(to-from)) }
}

// inParallel does jobs 0 to n−1 on all cores. Each core gets its own function
// from newWorker, so that it can keep memory between jobs.
func inParallel(ctx context.Context, n int, done progress, newWorker func() func(ctx context.Context, job int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	var reporting sync.Mutex
	finished := 0
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() error {
			work := newWorker()
			for job := int(next.Add(1)) - 1; job < n; job = int(next.Add(1)) - 1 {
				if err := cmp.Or(ctx.Err(), work(ctx, job)); err != nil {
					return err
				}
				reporting.Lock()
				if finished++; finished%(n/100+1) == 0 {
					done.report(float64(finished) / float64(n))
				}
				reporting.Unlock()
			}
			return nil
		})
	}
	return group.Wait()
}
