// Package job runs the window's background work.
//
// A [Runner] belongs to one thread, the window's. Work runs on a goroutine of its own, on
// values that never change, and its result comes back to that thread. Once a job is
// cancelled, nothing that it sends is run, so a late result never replaces a newer one.
package job

import (
	"context"
	"log"
	"slices"
	"sync/atomic"
	"time"

	"zonescope/internal/runner"
)

// Task is a kind of work. It has one job at a time: starting another cancels it.
type Task struct {
	// Name says what is being done, as in "Finding events".
	Name string
	// Key tells apart tasks of one name that must not cancel each other, as by a file's path.
	Key string
	// Quiet work is not shown to the user, who cannot cancel it either.
	Quiet bool
}

// Quiet is a task that is not shown to the user.
func Quiet(name string) Task { return Task{Name: name, Quiet: true} }

// Job is a goroutine at work on a task. Its context ends when it is cancelled.
type Job struct {
	context.Context
	Task
	// Routine marks a job that is too brief and frequent to be shown, though it can be cancelled.
	Routine bool

	runner    *Runner
	cancel    context.CancelFunc
	returned  chan struct{}
	percent   atomic.Int32 // −1 while unknown
	reporting atomic.Bool  // a report of the progress is on its way
}

// Runner is all the jobs of one thread.
type Runner struct {
	post    func(func())
	changed func(Task)
	jobs    []*Job // those that have not returned, the oldest first
	waiters []waiter
}

// A waiter is a job that goes on until some other tasks are idle.
type waiter struct {
	job    *Job
	others []Task
	then   func()
}

// NewRunner makes a runner for the thread on which post runs functions. Any goroutine may
// call post, and it must not block. Changed hears when a job has made progress, and when
// one that is shown has started or ended.
func NewRunner(post func(func()), changed func(Task)) *Runner {
	return &Runner{post: post, changed: changed}
}

// Start runs work in the background, and then finish on the runner's thread, unless the
// job has been cancelled. A panic in work reaches finish as an error.
func Start[T any](r *Runner, t Task, work func(*Job) (T, error), finish func(T, error)) *Job {
	j := Launch(r, t, work, finish)
	r.report(j)
	return j
}

// Try is [Start] with one function for the result and another for an error.
func Try[T any](r *Runner, t Task, work func(*Job) (T, error), use func(T), failed func(error)) {
	Start(r, t, work, func(result T, err error) {
		if err != nil {
			failed(err)
		} else {
			use(result)
		}
	})
}

// Launch is [Start] for a caller that decides afterwards whether to report the job.
func Launch[T any](r *Runner, t Task, work func(*Job) (T, error), finish func(T, error)) *Job {
	earlier := slices.DeleteFunc(slices.Clone(r.jobs), func(j *Job) bool { return j.Task != t })
	j := r.add(t)
	var result T
	runner.Go(t.Name, func() (err error) {
		// Waiting keeps a dragged slider from piling up matchers, and keeps writes in order.
		for _, e := range earlier {
			<-e.returned
		}
		if err = j.Err(); err == nil {
			result, err = work(j)
		}
		return err
	}, func(err error) {
		close(j.returned)
		r.post(func() { r.end(j, func() { finish(result, err) }) })
	})
	return j
}

func (r *Runner) add(t Task) *Job {
	r.Stop(t)
	j := &Job{Task: t, runner: r, returned: make(chan struct{})}
	j.Context, j.cancel = context.WithCancel(context.Background())
	j.percent.Store(-1)
	r.jobs = append(r.jobs, j)
	return j
}

// end takes a job off the list. Unless it was cancelled, finish is called.
func (r *Runner) end(j *Job, finish func()) {
	r.jobs = slices.DeleteFunc(r.jobs, func(other *Job) bool { return other == j })
	if j.Err() == nil {
		j.cancel()
		finish()
		r.report(j)
	}
	r.wake()
}

func (r *Runner) report(j *Job) {
	if !j.Quiet && !j.Routine {
		r.changed(j.Task)
	}
}

// After calls then after a delay, or as much later as any of the other tasks is at work.
// The wait is a job of the task t.
func (r *Runner) After(t Task, delay time.Duration, then func(), others ...Task) {
	j := r.add(t)
	close(j.returned) // it has no work that a later job would have to wait for
	due := func() {
		r.post(func() {
			r.waiters = append(r.waiters, waiter{j, others, then})
			r.wake()
		})
	}
	timer := runner.After(t.Name, delay, due)
	runner.AfterContext(j, t.Name, func() {
		if timer.Stop() {
			due()
		} else {
			r.post(r.wake)
		}
	})
	r.report(j)
}

// wake ends the first wait that is over or cancelled, which in turn wakes the next.
func (r *Runner) wake() {
	i := slices.IndexFunc(r.waiters, func(w waiter) bool { return w.job.Err() != nil || !r.Running(w.others...) })
	if i >= 0 {
		w := r.waiters[i]
		r.waiters = slices.Delete(r.waiters, i, i+1)
		r.end(w.job, w.then)
	}
}

// Stop cancels the jobs of some tasks.
func (r *Runner) Stop(tasks ...Task) {
	r.StopFunc(func(t Task) bool { return slices.Contains(tasks, t) })
}

// StopFunc cancels the jobs of the tasks that unwanted reports.
func (r *Runner) StopFunc(unwanted func(Task) bool) {
	for _, j := range r.jobs {
		if unwanted(j.Task) {
			j.cancel()
		}
	}
}

// Running reports whether any of the tasks has a job that is not cancelled.
func (r *Runner) Running(tasks ...Task) bool {
	return slices.ContainsFunc(r.jobs, func(j *Job) bool { return j.Err() == nil && slices.Contains(tasks, j.Task) })
}

// Jobs lists those that have not ended, also the cancelled ones. Callers must not change it.
func (r *Runner) Jobs() []*Job { return r.jobs }

// Shown is the job that the user has been waiting for longest, or nil.
func (r *Runner) Shown() *Job {
	for _, j := range r.jobs {
		if j.Err() == nil && !j.Quiet && !j.Routine {
			return j
		}
	}
	return nil
}

// Close cancels all jobs and waits for them, so that a file that is being written is whole
// or gone. It gives up on one that does not stop, which must not keep the window open.
func (r *Runner) Close() {
	const longestWait = 5 * time.Second
	r.StopFunc(func(Task) bool { return true })
	ctx, cancel := context.WithTimeout(context.Background(), longestWait)
	defer cancel()
	for _, j := range r.jobs {
		select {
		case <-j.returned:
		case <-ctx.Done():
			log.Printf("zonescope: %q did not stop when it was cancelled", j.Name)
		}
	}
}

// Become hands the job over to another task, whose job it cancels. It is for the runner's thread.
func (j *Job) Become(t Task) {
	if j.Task != t {
		j.runner.Stop(t)
		j.Task = t
	}
}

// Post runs f on the runner's thread, unless the job is over by then.
func (j *Job) Post(f func()) {
	j.runner.post(func() {
		if j.Err() == nil {
			f()
		}
	})
}

// Lull is how long work waits that is not worth redoing for each frame of a gesture.
const Lull = 150 * time.Millisecond

// Progress is the share of the work that is done. It is negative where that is not known.
func (j *Job) Progress() float64 { return float64(j.percent.Load()) / 100 }

// SetProgress may be called from any goroutine. It is reported a few times a second at
// most, or else a slow display would keep the result waiting behind the reports.
func (j *Job) SetProgress(share float64) {
	j.percent.Store(int32(100 * share))
	if j.reporting.CompareAndSwap(false, true) {
		runner.After("reporting progress", Lull, func() {
			j.Post(func() {
				j.reporting.Store(false)
				j.runner.changed(j.Task)
			})
		})
	}
}

// Sleep waits, and returns an error if the job is cancelled first.
func (j *Job) Sleep(d time.Duration) error {
	select {
	case <-j.Done():
	case <-time.After(d):
	}
	return j.Err()
}
