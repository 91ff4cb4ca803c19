package signalplot

import (
	"context"
	"errors"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// trace is a channel or an expression in a lane.
type trace struct {
	name    string
	channel signal.Channel
	shade   int // of present.TraceColor
	// data is nil until it is first read, and after an error. While it is read
	// again the old stays, so that a growing log does not flicker.
	data   *present.Trace
	err    error
	cancel context.CancelFunc

	inView, whole columnCache
}

// columnCache spares the reduction when only the pointer has moved.
type columnCache struct {
	data    *present.Trace
	span    signal.Span
	columns []present.Column
}

func (c *columnCache) get(data *present.Trace, span signal.Span, width int) []present.Column {
	if c.data != data || c.span != span || len(c.columns) != width {
		c.data, c.span, c.columns = data, span, data.Columns(span, width, c.columns)
	}
	return c.columns
}

// banded reports whether the trace is drawn as a labelled band instead of a line.
func (t *trace) banded() bool { return t.channel.Kind != signal.Number }

// word prints one of the trace's values, without the unit.
func (t *trace) word(value float64, digits int) string {
	switch {
	case math.IsNaN(value) || !t.banded():
		return present.Digits(value, digits)
	case value >= 0 && value < float64(len(t.data.Words)):
		return t.data.Words[int(value)]
	case value == 0:
		return "off"
	}
	return "on"
}

// traces reads what the lanes name, in the background.
type traces struct {
	byName   map[string]*trace
	log      *signal.Log
	evaluate Evaluator
	arrived  func()
	do       func(func()) // runs a function on the UI thread
}

func (ts *traces) setLog(log *signal.Log, grown bool) {
	ts.log = log
	for _, t := range ts.byName {
		if !grown {
			*t = trace{name: t.name, shade: t.shade, cancel: t.cancel}
		}
		ts.read(t)
	}
}

func (ts *traces) setEvaluator(evaluate Evaluator) {
	ts.evaluate = evaluate
	for _, t := range ts.byName {
		if ts.channel(t.name) < 0 {
			ts.read(t)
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
			taken[t.shade] = true
			continue
		}
		t.cancel()
		delete(ts.byName, name)
	}
	for _, name := range names {
		if ts.byName[name] != nil {
			continue
		}
		t := &trace{name: name, cancel: func() {}}
		for taken[t.shade] {
			t.shade++
		}
		taken[t.shade], ts.byName[name] = true, t
		ts.read(t)
	}
}

func (ts *traces) read(t *trace) {
	t.cancel()
	if ts.log == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	t.cancel = cancel
	source, name, end := ts.source(t.name), t.name, ts.log.Span.To
	go func() {
		var data *present.Trace
		series, channel, err := source(ctx, name)
		if err == nil && ctx.Err() == nil {
			data = present.NewTrace(series, end)
		}
		ts.do(func() {
			if ctx.Err() == nil {
				t.data, t.channel, t.err = data, channel, err
				ts.arrived()
			}
		})
	}()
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
