package signalplot

import (
	"context"
	"slices"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/runner"
)

// trace is a channel or an expression in a lane. While it is read again its old
// data stays, so that a growing log does not flicker.
type trace struct {
	charts.Trace
	cancel context.CancelFunc
	// busy is true during a read, and during the rest after it.
	// outdated says that the log has grown meanwhile.
	busy, outdated bool
	// absorbed is the part of its Shift that the samples of the next read will have in them.
	absorbed signal.Time
}

// traces reads what the lanes name, in the background.
type traces struct {
	byName     map[string]*trace
	log        *signal.Log
	grew       time.Time     // when the log last grew
	calculated charts.Source // of the names that are not channels
	arrived    func()
	do         func(func()) // runs a function on the UI thread
}

// While a log keeps growing, a trace rests after each read for a multiple of the time
// that the read took. Otherwise a slow expression would keep a core busy.
const (
	stillGrowing = 2 * time.Second
	restPerRead  = 7
	longestRest  = 2 * time.Second
)

func (ts *traces) setLog(log *signal.Log, grown bool) {
	ts.log, ts.grew = log, time.Time{}
	if grown {
		ts.grew = time.Now()
	}
	for name, t := range ts.byName {
		if !grown {
			t.Trace, t.absorbed = charts.Trace{Channel: signal.Channel{Name: name}, Shade: t.Shade}, 0
		}
		ts.refresh(t)
	}
}

func (ts *traces) setSource(calculated charts.Source) {
	ts.calculated = calculated
	for name, t := range ts.byName {
		if !ts.isChannel(name) {
			ts.refresh(t)
		}
	}
}

func (ts *traces) isChannel(name string) bool {
	return ts.log != nil && slices.ContainsFunc(ts.log.Channels, func(c signal.Channel) bool { return c.Name == name })
}

// keep holds the traces of these names and no others. A trace keeps its colour,
// and a new one takes the first that is free.
func (ts *traces) keep(names []string) {
	taken := map[int]bool{}
	for name, t := range ts.byName {
		if slices.Contains(names, name) {
			taken[t.Shade] = true
			continue
		}
		t.cancel()
		delete(ts.byName, name)
	}
	for _, name := range names {
		if ts.byName[name] != nil {
			continue
		}
		t := &trace{cancel: func() {}}
		t.Name = name
		for taken[t.Shade] {
			t.Shade++
		}
		taken[t.Shade], ts.byName[name] = true, t
		ts.read(t)
	}
}

func (ts *traces) refresh(t *trace) {
	if t.busy && time.Since(ts.grew) < stillGrowing {
		t.outdated = true
		return
	}
	ts.read(t)
}

func (ts *traces) read(t *trace) {
	t.cancel()
	t.busy, t.outdated = ts.log != nil, false
	if ts.log == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	t.cancel = cancel
	unlessCancelled := func(f func()) {
		ts.do(func() {
			if ctx.Err() == nil {
				f()
			}
		})
	}
	read, source, end, started := t.Copy(), ts.sourceOf(t.Name), ts.log.Span.To, time.Now()
	absorbed := t.absorbed
	runner.Go("reading "+t.Name, func() error { return read.Read(ctx, source, end) }, func(err error) {
		if err != nil { // a panic is not in the trace yet
			read.Data, read.Err = nil, err
		}
		rest := min(restPerRead*time.Since(started), longestRest)
		unlessCancelled(func() {
			t.Channel, t.Data, t.States, t.Err = read.Channel, read.Data, read.States, read.Err
			t.Shift, t.absorbed = t.Shift-absorbed, t.absorbed-absorbed
			ts.arrived()
			runner.After("reading "+t.Name, rest, func() { unlessCancelled(func() { ts.rested(t) }) })
		})
	})
}

func (ts *traces) rested(t *trace) {
	t.busy = false
	if t.outdated {
		ts.read(t)
	}
}

// sourceOf is where the samples of a name come from. There must be a log.
func (ts *traces) sourceOf(name string) charts.Source {
	if ts.calculated != nil && !ts.isChannel(name) {
		return ts.calculated
	}
	return charts.SourceOf(nil, ts.log)
}
