package charts

import (
	"context"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// Trace is a channel, a named value or an expression in a lane. It keeps what it
// last drew, so it belongs to one goroutine: see [Trace.Copy].
type Trace struct {
	signal.Channel
	// Shade chooses its [present.TraceColor].
	Shade int
	// Data is nil while it is being read, and after an error.
	Data *present.Trace
	Err  error

	inView, tameInView, whole columnCache
}

// ReadTrace is [ReadSeries] for drawing. The trace that it replaces, if any, spares work where the log has only grown.
func ReadTrace(ctx context.Context, program *pattern.Program, log *signal.Log, name string, old *Trace) (*Trace, error) {
	series, channel, err := ReadSeries(ctx, program, log, name)
	if old != nil {
		return &Trace{Channel: channel, Data: old.Data.Grown(series, log.Span.To)}, err
	}
	return &Trace{Channel: channel, Data: present.NewTrace(series, log.Span.To)}, err
}

// ReadSeries reads a channel of a log by its name, or else calculates a named value or an expression.
func ReadSeries(ctx context.Context, program *pattern.Program, log *signal.Log, name string) (signal.Series, signal.Channel, error) {
	i := slices.IndexFunc(log.Channels, func(c signal.Channel) bool { return c.Name == name })
	if i < 0 {
		return program.Evaluate(ctx, log, name)
	}
	series, err := log.Series(ctx, i)
	return series, log.Channels[i], err
}

// Copy is the same trace for another goroutine.
func (t *Trace) Copy() *Trace {
	return &Trace{Channel: t.Channel, Shade: t.Shade, Data: t.Data, Err: t.Err}
}

// columnCache spares the reduction when only the pointer has moved.
type columnCache struct {
	data    *present.Trace
	span    signal.Span
	columns []present.Column
}

func (c *columnCache) get(data *present.Trace, span signal.Span, width int) []present.Column {
	if data == nil {
		return nil
	}
	if c.data != data || c.span != span || len(c.columns) != width {
		c.data, c.span, c.columns = data, span, data.Columns(span, width, c.columns)
	}
	return c.columns
}

// banded reports whether the trace is drawn as a labelled band instead of a line.
func (t *Trace) banded() bool { return t.Kind != signal.Number }

// Word writes one of the trace's values, without the unit.
func (t *Trace) Word(value float64, digits int) string {
	switch {
	case math.IsNaN(value) || !t.banded():
		return present.Digits(value, digits)
	case value >= 0 && value < float64(len(t.Data.Words)):
		return t.Data.Words[int(value)]
	case value == 0:
		return "off"
	}
	return "on"
}

// Caption names the trace with its unit, or says why it does not show.
func (t *Trace) Caption() string {
	switch {
	case t.Err != nil:
		reason, _, _ := strings.Cut(t.Err.Error(), "\n")
		return t.Name + ": " + reason
	case t.Data == nil:
		return t.Name + " (reading…)"
	}
	return WithUnit(t.Name, t.Unit)
}

// WithUnit is a name with its unit in brackets, if it has one.
func WithUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " [" + unit + "]"
}

// DefaultLanes names the traces of each lane to start with: the channels that
// program reads, with those of one unit together, and then some of the values
// whose margins it scores. Without a program they are the log's first channels.
func DefaultLanes(header signal.Header, program *pattern.Program) (lanes [][]string) {
	const comfortable, mostInLane = 3, 4
	if program == nil || len(program.Channels()) == 0 {
		for _, channel := range header.Channels[:min(len(header.Channels), comfortable)] {
			lanes = append(lanes, []string{channel.Name})
		}
		return lanes
	}
	laneOf := map[string]int{}
	for _, index := range slices.Sorted(slices.Values(program.Channels())) {
		channel := header.Channels[index]
		if i, ok := laneOf[channel.Unit]; ok && channel.Unit != "" && len(lanes[i]) < mostInLane {
			lanes[i] = append(lanes[i], channel.Name)
			continue
		}
		laneOf[channel.Unit] = len(lanes)
		lanes = append(lanes, []string{channel.Name})
	}
	for _, threshold := range program.Thresholds() {
		name := traceOf(threshold, header.Channels)
		if len(lanes) < comfortable && !threshold.Gate && !slices.Contains(slices.Concat(lanes...), name) {
			lanes = append(lanes, []string{name})
		}
	}
	return lanes
}
