package workbench

import (
	"context"
	"log"
	"slices"
	"sync/atomic"
	"time"

	"zonescope/internal/runner"
)

// A task is a kind of background work. Each has one job at a time: starting
// another cancels it.
type task struct {
	name string
	// quiet work is not shown to the user, who cannot cancel it either.
	quiet bool
}

var (
	opening        = task{name: "Reading"}
	finding        = task{name: "Finding events"}
	mapping        = task{name: "Drawing the map"}
	refining       = task{name: "Refining the map"}
	seekingClosest = task{name: "Finding the closest miss"}
	catchingUp     = task{name: "Waiting for the matching"}
	selecting      = task{name: "Scoring"}
	browsing       = task{name: "Reading the channels"}

	previewing      = task{"previewing", true}
	playing         = task{"playing", true}
	phasing         = task{"finding the phases", true}
	reviewing       = task{"going back to the playhead", true}
	gathering       = task{"waiting to repaint", true}
	watchingLog     = task{"watching the log", true}
	watchingPattern = task{"watching the pattern", true}
	backingUp       = task{"keeping unsaved work", true}
)

// A job is a goroutine at work on a task. Once it is cancelled, nothing that it
// posts is run, so a late result can never replace a newer one.
type job struct {
	task
	ctx      context.Context
	cancel   context.CancelFunc
	returned chan struct{}
	percent  atomic.Int32 // −1 while unknown
	telling  atomic.Bool  // news of the progress is on its way
	routine  bool         // too brief and frequent to be shown as work
	bench    *Workbench
}

// jobs lists those that are not yet over, the oldest first.
type jobs []*job

// start runs work in the background, and then finish on the workbench's thread.
func start[T any](w *Workbench, t task, work func(*job) (T, error), finish func(T, error)) {
	if launch(w, t, work, finish); !t.quiet {
		w.changedByRows(StatusChanged)
	}
}

// launch is [start] for a caller that tells the host of the job itself.
func launch[T any](w *Workbench, t task, work func(*job) (T, error), finish func(T, error)) *job {
	j := &job{task: t, returned: make(chan struct{}), bench: w}
	j.ctx, j.cancel = context.WithCancel(context.Background())
	j.percent.Store(-1)
	earlier := w.jobs.stop(t)
	w.jobs = append(w.jobs, j)
	var result T
	runner.Go(t.name, func() (err error) {
		// Waiting keeps a dragged slider from piling up matchers, and writes in order.
		for _, e := range earlier {
			<-e.returned
		}
		if err = j.ctx.Err(); err == nil {
			result, err = work(j)
		}
		return err
	}, func(err error) {
		close(j.returned)
		w.host.Post(func() {
			w.jobs = slices.DeleteFunc(w.jobs, func(other *job) bool { return other == j })
			if j.live() {
				j.cancel()
				finish(result, err)
				if !t.quiet && !j.routine {
					w.changedByRows(StatusChanged)
				}
			}
		})
	})
	return j
}

func (j *job) live() bool { return j.ctx.Err() == nil }

// post runs f on the workbench's thread, unless the job is over by then.
func (j *job) post(f func()) {
	j.bench.host.Post(func() {
		if j.live() {
			f()
		}
	})
}

// progress tells which share of the work is done. The news goes out a few times
// a second at most, or else a slow display would keep the result waiting behind it.
func (j *job) progress(share float64) {
	j.percent.Store(int32(100 * share))
	if j.telling.CompareAndSwap(false, true) {
		runner.After(j.name, lull, func() {
			j.post(func() {
				j.telling.Store(false)
				j.bench.changedByRows(StatusChanged)
			})
		})
	}
}

// lull is how long work waits that is not worth redoing for each frame of a gesture.
const lull = 150 * time.Millisecond

// pause waits, unless ctx ends first.
func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}

// await calls then after a delay, or as much later as other tasks are still at work.
func (w *Workbench) await(t task, delay time.Duration, others []task, then func()) {
	const lookEvery = 10 * time.Millisecond
	start(w, t, func(j *job) (struct{}, error) { return struct{}{}, pause(j.ctx, delay) }, func(struct{}, error) {
		if w.jobs.running(others...) {
			w.await(t, lookEvery, others, then)
		} else {
			then()
		}
	})
}

// stop cancels the jobs of some tasks, and returns them.
func (js jobs) stop(tasks ...task) (stopped jobs) {
	for _, j := range js {
		if slices.Contains(tasks, j.task) {
			j.cancel()
			stopped = append(stopped, j)
		}
	}
	return stopped
}

func (js jobs) running(tasks ...task) bool {
	return slices.ContainsFunc(js, func(j *job) bool { return j.live() && slices.Contains(tasks, j.task) })
}

// close waits for the jobs, so that a file that is being written is whole or gone.
// It gives up on one that does not stop, which must not keep the window open.
func (js jobs) close() {
	const longestWait = 5 * time.Second
	for _, j := range js {
		j.cancel()
	}
	ctx, cancel := context.WithTimeout(context.Background(), longestWait)
	defer cancel()
	for _, j := range js {
		select {
		case <-j.returned:
		case <-ctx.Done():
			log.Printf("zonescope: %q did not stop when it was cancelled", j.name)
		}
	}
}

// Work is something going on in the background.
type Work struct {
	Name string
	// Progress runs from 0 to 1. It is negative where it is not known.
	Progress float64
}

// Work is what the user has been waiting for longest, if anything.
func (w *Workbench) Work() (Work, bool) {
	for _, j := range w.jobs {
		if j.live() && !j.quiet && !j.routine {
			return Work{j.name, float64(j.percent.Load()) / 100}, true
		}
	}
	return Work{}, false
}

// Cancel stops all [Workbench.Work]. What has been found so far stays.
func (w *Workbench) Cancel() {
	if w.stopFeeding() {
		w.stopShort(ErrCancelled)
	}
	for _, j := range w.jobs {
		if !j.quiet {
			j.cancel()
		}
	}
	w.changed(StatusChanged)
}
