package signalplot

import (
	"context"
	"errors"
	"slices"
	"time"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/runner"
)

// trace is a channel or an expression in a lane. While it is read again its old
// data stays, so that a growing log does not flicker.
type trace struct {
	charts.Trace
	cancel context.CancelFunc
	// busy lasts from the start of a read until the rest after it is over.
	// outdated says that the log has grown meanwhile.
	busy, outdated bool
}

// traces reads what the lanes name, in the background.
type traces struct {
	byName   map[string]*trace
	log      *signal.Log
	grew     time.Time // when the log last did
	evaluate Evaluator
	arrived  func()
	do       func(func()) // runs a function on the UI thread
}

// A read may have to start from the log's first row again. While a log keeps
// growing, a trace therefore rests after each read, for a multiple of the time
// that the read took.
const (
	stillGrowing = 2 * time.Second
	restPerRead  = 7
)

func (ts *traces) setLog(log *signal.Log, grown bool) {
	if ts.log, ts.grew = log, (time.Time{}); grown {
		ts.grew = time.Now()
	}
	for name, t := range ts.byName {
		if !grown {
			t.Trace = charts.Trace{Channel: signal.Channel{Name: name}, Shade: t.Shade}
		}
		ts.refresh(t)
	}
}

func (ts *traces) setEvaluator(evaluate Evaluator) {
	ts.evaluate = evaluate
	for name, t := range ts.byName {
		if ts.channel(name) < 0 {
			ts.refresh(t)
		}
	}
}

// channel is the index of the log's channel of a name, or -1.
func (ts *traces) channel(name string) int {
	if ts.log == nil {
		return -1
	}
	return slices.IndexFunc(ts.log.Channels, func(c signal.Channel) bool { return c.Name == name })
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
		for t.Name = name; taken[t.Shade]; {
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
	if t.busy, t.outdated = ts.log != nil, false; ts.log == nil {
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
	fill, read, started := ts.filler(t.Name), t.Copy(), time.Now()
	runner.Go("reading "+t.Name, func() error { return fill(ctx, read) }, func(err error) {
		if read.Err = err; err != nil {
			read.Data = nil
		}
		rest := restPerRead * time.Since(started)
		unlessCancelled(func() {
			t.Channel, t.Data, t.Err = read.Channel, read.Data, read.Err
			ts.arrived()
			runner.After("reading "+t.Name, rest, func() { unlessCancelled(func() { ts.rested(t) }) })
		})
	})
}

func (ts *traces) rested(t *trace) {
	if t.busy = false; t.outdated {
		ts.read(t)
	}
}

// filler gives a function that reads a name into a trace. Any goroutine may call it.
func (ts *traces) filler(name string) func(context.Context, *charts.Trace) error {
	source, end := ts.source(name), ts.log.Span.To
	return func(ctx context.Context, t *charts.Trace) error {
		series, channel, err := source(ctx, name)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		t.Unit, t.Kind = channel.Unit, channel.Kind
		if t.Data == nil {
			t.Data = present.NewTrace(series, end)
		} else {
			t.Data = t.Data.Grown(series, end)
		}
		return nil
	}
}

func (ts *traces) source(name string) Evaluator {
	log, index := ts.log, ts.channel(name)
	if index < 0 && ts.evaluate != nil {
		return ts.evaluate
	}
	return func(ctx context.Context, _ string) (signal.Series, signal.Channel, error) {
		if index < 0 {
			return signal.Series{}, signal.Channel{}, errors.New("the log has no such channel")
		}
		series, err := log.Series(ctx, index)
		return series, log.Channels[index], err
	}
}
