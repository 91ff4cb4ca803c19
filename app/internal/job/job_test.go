package job

import (
	"slices"
	"testing"
	"time"
)

// thread plays the window's thread.
type thread chan func()

func newThread(t *testing.T) (thread, *Runner) {
	posted := make(thread, 100)
	r := NewRunner(func(f func()) { posted <- f }, func(Task) {})
	t.Cleanup(r.Close)
	return posted, r
}

func (posted thread) runUntil(t *testing.T, met func() bool) {
	t.Helper()
	for deadline := time.After(time.Minute); !met(); {
		select {
		case f := <-posted:
			f()
		case <-deadline:
			t.Fatal("waited in vain")
		}
	}
}

func TestOnlyTheLatestJobOfATaskFinishes(t *testing.T) {
	posted, r := newThread(t)
	var finished []int
	for i, key := range []string{"a", "b", "a"} {
		Start(r, Task{Name: "Writing", Key: key}, func(*Job) (int, error) { return i, nil }, func(i int, _ error) { finished = append(finished, i) })
	}
	posted.runUntil(t, func() bool { return len(r.Jobs()) == 0 })
	slices.Sort(finished)
	if !slices.Equal(finished, []int{1, 2}) {
		t.Errorf("the jobs %v have finished", finished)
	}
}

func TestAWaitEndsWithTheJobThatItWaitsFor(t *testing.T) {
	posted, r := newThread(t)
	slow, release := Quiet("slow"), make(chan struct{})
	var order []string
	Start(r, slow, func(*Job) (string, error) {
		<-release
		return "job", nil
	}, func(name string, _ error) { order = append(order, name) })
	r.After(Quiet("waiting"), 0, func() { order = append(order, "wait") }, slow)
	r.After(Quiet("cancelled"), 0, func() { order = append(order, "cancelled") }, slow)
	r.After(Quiet("never due"), time.Hour, func() { order = append(order, "never due") })
	posted.runUntil(t, func() bool { return len(r.waiters) == 2 })
	r.Stop(Quiet("cancelled"), Quiet("never due"))
	close(release)
	posted.runUntil(t, func() bool { return len(r.Jobs()) == 0 })
	if !slices.Equal(order, []string{"job", "wait"}) {
		t.Errorf("the order is %q", order)
	}
}
