// Package runner starts every background goroutine of Zonescope.
//
// A panic on a goroutine that nobody guards ends the program, and takes the
// user's unsaved drawing with it. Here it becomes an ordinary error, a [Fault],
// which travels the same way as the work's other errors and is shown as a
// message. Its stack goes to the [Recorder] that the program has set.
//
// Every layer uses this package, so it imports nothing of ours and opens no file.
package runner

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"
)

// Do runs work on the calling goroutine, and returns its error or a [*Fault].
func Do(task string, work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = newFault(task, value)
		}
	}()
	return work()
}

// Go runs work on a new goroutine. On that goroutine it then calls done with the
// work's error or a [*Fault], so done runs even if the work panics.
func Go(task string, work func() error, done func(error)) {
	go func() {
		err := Do(task, work)
		guard(task, func() { done(err) })
	}()
}

// Start is [Go] for a caller that waits on a channel. The channel gets one
// value, and need not be read.
func Start(task string, work func() error) <-chan error {
	result := make(chan error, 1)
	Go(task, work, func(err error) { result <- err })
	return result
}

// After is [time.AfterFunc]. As nobody waits for f, a panic in it is only logged.
func After(task string, d time.Duration, f func()) *time.Timer {
	return time.AfterFunc(d, func() { guard(task, f) })
}

// AfterContext is [context.AfterFunc]. As nobody waits for f, a panic in it is only logged.
func AfterContext(ctx context.Context, task string, f func()) (stop func() bool) {
	return context.AfterFunc(ctx, func() { guard(task, f) })
}

func guard(task string, f func()) {
	_ = Do(task, func() error { f(); return nil }) // Do has recorded the panic
}

// Group is an [errgroup.Group] whose goroutines are guarded. The zero value is
// ready for use, has no limit and cancels nothing.
type Group struct{ group *errgroup.Group }

// WithContext is a group, and a context that ends with the group's first error
// or with [Group.Wait].
func WithContext(ctx context.Context) (*Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	return &Group{group}, ctx
}

// inner makes the errgroup on first use, so that the zero value works. That first
// use must come before the group is shared between goroutines.
func (g *Group) inner() *errgroup.Group {
	if g.group == nil {
		g.group = new(errgroup.Group)
	}
	return g.group
}

// SetLimit makes [Group.Go] wait while n goroutines are at work.
func (g *Group) SetLimit(n int) { g.inner().SetLimit(n) }

// Go runs work on a new goroutine.
func (g *Group) Go(task string, work func() error) {
	g.inner().Go(func() error { return Do(task, work) })
}

// Wait waits for all the work, and returns the first error or [*Fault].
func (g *Group) Wait() error { return g.inner().Wait() }
