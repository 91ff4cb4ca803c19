package workbench

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
)

const second = signal.Time(time.Second)

func TestMain(m *testing.M) {
	watchPlanEvery = 10 * time.Millisecond
	m.Run()
}

// rig is a host whose thread is the test's. Its folder has pulses.csv and pulse.dot.
type rig struct {
	*Workbench
	t      testing.TB
	folder string

	mutex  sync.Mutex
	queue  []func()
	posted chan struct{}

	changes  Change
	panes    spec.Panes // what it says that it shows
	view     spec.View
	opened   Opening // the last
	failures []error
}

func newRig(t testing.TB) *rig {
	r := &rig{t: t, folder: t.TempDir(), posted: make(chan struct{}, 1)}
	if err := os.CopyFS(r.folder, os.DirFS("../../../testdata/pulses")); err != nil {
		t.Fatal(err)
	}
	r.start()
	t.Cleanup(func() {
		r.Close()
		if len(r.failures) > 0 {
			t.Errorf("unexpected failures: %v", r.failures)
		}
	})
	return r
}

// start replaces the workbench, as the next start of the window does.
func (r *rig) start() {
	r.panes, r.view = spec.Panes{}, spec.View{}
	r.Workbench = New(Host{
		Post:    r.post,
		Changed: func(c Change) { r.changes |= c },
		Opened:  func(o Opening) { r.opened, r.view = o, o.View },
		Failed:  func(err error) { r.failures = append(r.failures, err) },
		Showing: func() (spec.Panes, spec.View) { return r.panes, r.view },
	}, r.path("own"))
}

// pulses is a rig on which the pulses have been matched.
func pulses(t testing.TB) *rig {
	r := newRig(t)
	r.open("pulse.dot", "pulses.csv")
	return r
}

func (r *rig) post(f func()) {
	r.mutex.Lock()
	r.queue = append(r.queue, f)
	r.mutex.Unlock()
	select {
	case r.posted <- struct{}{}:
	default:
	}
}

// next runs one posted function, if there is one.
func (r *rig) next() bool {
	r.mutex.Lock()
	if len(r.queue) == 0 {
		r.mutex.Unlock()
		return false
	}
	f := r.queue[0]
	r.queue = r.queue[1:]
	r.mutex.Unlock()
	f()
	return true
}

// await plays the window's thread until a condition is met.
func (r *rig) await(what string, met func() bool) {
	r.t.Helper()
	for deadline := time.After(2 * time.Minute); !met(); {
		if r.next() {
			continue
		}
		select {
		case <-r.posted:
		case <-deadline:
			work := r.Work()
			r.t.Fatalf("waited in vain for %s; the events are %s, and the work is %v", what, r.events(), work)
		}
	}
}

// settle waits for every job that ends by itself, also for those that were cancelled.
func (r *rig) settle() {
	r.t.Helper()
	r.await("the end of all jobs", func() bool {
		endless := []job.Task{gathering, awaiting, following, watchingLog, watchingPattern, watchingLogs, watchingChecks, watchingProject}
		return !slices.ContainsFunc(r.jobs.Jobs(), func(j *job.Job) bool { return !slices.Contains(endless, j.Task) })
	})
}

func (r *rig) path(name string) string { return filepath.Join(r.folder, name) }

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) read(name string) string {
	r.t.Helper()
	text, err := os.ReadFile(r.path(name))
	r.must(err)
	return string(text)
}

func (r *rig) write(name, text string) {
	r.t.Helper()
	r.must(os.MkdirAll(filepath.Dir(r.path(name)), 0o700))
	r.must(os.WriteFile(r.path(name), []byte(text), 0o600))
}

func (r *rig) request(names ...string) Opening {
	r.t.Helper()
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = r.path(name)
	}
	request, err := Files(paths...)
	r.must(err)
	return request
}

func (r *rig) open(names ...string) {
	r.t.Helper()
	r.carryOut(r.request(names...))
}

func (r *rig) carryOut(request Opening) {
	r.t.Helper()
	r.Open(request)
	r.settle()
}

// failure takes the one failure that is expected.
func (r *rig) failure() error {
	r.t.Helper()
	if len(r.failures) != 1 {
		r.t.Fatalf("want one failure, got %v", r.failures)
	}
	err := r.failures[0]
	r.failures = nil
	return err
}

func (r *rig) setLimit(text string, done bool) {
	r.Editor.Edit(r.Editor.Draft().Pattern.WithParameter("limit", text), done)
}

// events writes each as from-to:margin.
func (r *rig) events() string {
	var words []string
	found := r.Matcher.Findings()
	for _, e := range found.Events {
		words = append(words, fmt.Sprintf("%s-%s:%g", found.Log.Tick.Format(e.From), found.Log.Tick.Format(e.To), e.Best.Score))
	}
	return strings.Join(words, " ")
}

const pulseEvents = "8-13:3 68-74:7"

func (r *rig) wantEvents(want string) {
	r.t.Helper()
	r.settle()
	if got := r.events(); got != want {
		r.t.Fatalf("the events are %q, want %q", got, want)
	}
}
