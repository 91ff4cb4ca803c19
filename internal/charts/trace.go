package charts

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/store/pyramid"
)

// Source gives the samples that a name stands for: a channel, a named value or an
// expression. Any goroutine may call it.
type Source = func(ctx context.Context, name string) (signal.Column, signal.Channel, error)

// SourceOf gives the channels of a log, and calculates any other name with a program's
// parameters and named values. Without a program it has only the channels.
func SourceOf(program *pattern.Program, log *signal.Log) Source {
	return func(ctx context.Context, name string) (signal.Column, signal.Channel, error) {
		if i := slices.IndexFunc(log.Channels, func(c signal.Channel) bool { return c.Name == name }); i >= 0 {
			column, err := log.Column(ctx, i)
			return column, log.Channels[i], err
		}
		if program == nil {
			return signal.Column{}, signal.Channel{}, errors.New("the log has no such channel")
		}
		evaluation, err := program.NewEvaluation(log.Header, name)
		if err != nil {
			return signal.Column{}, signal.Channel{}, err
		}
		column, err := evaluation.Column(ctx, log, log.Span.To)
		return column, evaluation.Channel(), err
	}
}

// Trace is a channel, a named value or an expression in a lane. It keeps what it
// last drew, so it belongs to one goroutine: see [Trace.Copy].
type Trace struct {
	signal.Channel
	// Shade chooses its [present.TraceColor].
	Shade int
	// Data is nil until the trace is read, and if that failed.
	Data *pyramid.Pyramid
	// States says that most of the values in Data have a name.
	States bool
	// Err says why the trace could not be read, or why a part of it could not be drawn.
	Err error
	// ShownIn, unless empty, is the unit for its scale and its readings. Data stays in its own.
	ShownIn string
	// Holes are in order, and do not overlap.
	Holes []signal.Span
	// Tube, unless nil, is drawn behind it.
	Tube *Tube
	// Shift draws it so much later, while the user drags its file.
	Shift signal.Time

	inView, tameInView, overview reduction
}

// NewTrace is the trace of a name, which is yet to be read.
func NewTrace(name string) *Trace { return &Trace{Channel: signal.Channel{Name: name}} }

// Read gets the samples of the trace's name, the last of which holds until end. It is
// slow on a long log, unless the log has only grown since the trace was last read.
func (t *Trace) Read(ctx context.Context, source Source, end signal.Time) error {
	column, channel, err := source(ctx, t.Name)
	if err != nil {
		t.Data, t.Err = nil, err
		return err
	}
	t.Unit, t.Kind, t.Names = channel.Unit, channel.Kind, channel.Names
	t.Data, t.Err = pyramid.Build(ctx, column, end, t.Data)
	if t.Err == nil {
		t.States, t.Err = hasStates(ctx, column, t.Names)
	}
	return t.Err
}

// hasStates reports whether a column takes few values, of which most have a name. That tells
// a gear from a measurement with a word for one end of its range.
func hasStates(ctx context.Context, column signal.Column, names signal.Names) (bool, error) {
	const few = 64
	if names == "" {
		return false, nil
	}
	seen, named, last := map[float64]bool{}, 0, math.NaN()
	for part, err := range column.Parts(ctx, signal.Always) {
		if err != nil || len(seen) > few {
			return false, err
		}
		for _, value := range part.Values {
			if value != last && !math.IsNaN(value) && !seen[value] {
				seen[value] = true
				if names.Of(value).Word != "" {
					named++
				}
			}
			last = value
		}
	}
	return len(seen) <= few && 2*named > len(seen), nil
}

// ReadLanes reads the traces that each lane names, and gives each a colour of its own.
func ReadLanes(ctx context.Context, source Source, names [][]string, end signal.Time) ([]Lane, error) {
	lanes, shade := make([]Lane, len(names)), 0
	for i := range names {
		for _, name := range names[i] {
			t := NewTrace(name)
			if err := t.Read(ctx, source, end); err != nil {
				return nil, err
			}
			t.Shade, shade = shade, shade+1
			lanes[i].Traces = append(lanes[i].Traces, t)
		}
	}
	return lanes, nil
}

// Copy is the same trace for another goroutine.
func (t *Trace) Copy() *Trace {
	if t == nil {
		return nil
	}
	return &Trace{Channel: t.Channel, Shade: t.Shade, Data: t.Data, Err: t.Err, ShownIn: t.ShownIn, Holes: t.Holes, Tube: t.Tube.Copy(), States: t.States}
}

// before is where the samples that are drawn in a span lie without the trace's Shift.
func (t *Trace) before(span signal.Span) signal.Span {
	return signal.Span{From: span.From - t.Shift, To: span.To - t.Shift}
}

// CopyLanes is the same lanes for another goroutine.
func CopyLanes(lanes []Lane) []Lane {
	copies := make([]Lane, len(lanes))
	for i, lane := range lanes {
		copies[i].Zoom = lane.Zoom
		for _, t := range lane.Traces {
			copies[i].Traces = append(copies[i].Traces, t.Copy())
		}
	}
	return copies
}

// read asks questions of the trace's data, or of its tame part. It keeps an error in
// t.Err, where the trace's caption shows it.
func (t *Trace) read(data *pyramid.Pyramid, ask func(*pyramid.Reader)) {
	reader := data.Reader()
	ask(reader)
	t.Err = cmp.Or(t.Err, reader.Err())
}

// reduction is a span of a trace as pixels. It is kept between frames, so that a move
// of the pointer reads no samples.
type reduction struct {
	pyramid.Summary
	pixels []pyramid.Pixel

	data *pyramid.Pyramid
	span signal.Span
}

// reduce brings one of the trace's reductions up to date.
func (t *Trace) reduce(r *reduction, data *pyramid.Pyramid, span signal.Span, width int) *reduction {
	if r.data != data || r.span != span || len(r.pixels) != width {
		r.data, r.span = data, span
		t.read(data, func(reader *pyramid.Reader) {
			r.Summary, r.pixels = reader.Summarize(span), reader.Pixels(span, width, r.pixels)
		})
	}
	return r
}

// banded reports whether the trace is drawn as a labelled band instead of a line.
func (t *Trace) banded() bool { return t.Kind != signal.Number || t.States }

// Word writes one of the trace's values in its [Trace.ShownUnit], without that.
func (t *Trace) Word(value float64, digits int) string {
	switch {
	case math.IsNaN(value) || t.Kind == signal.Number:
		return present.Digits(t.conversion().apply(value), digits)
	case value >= 0 && value < float64(len(t.Data.Column.Words)):
		return t.Data.Column.Words[int(value)]
	case value == 0:
		return "off"
	}
	return "on"
}

// Named adds the name of a value, if it has one, to the way that it is written: "3 (D)".
func (t *Trace) Named(value float64, written string) string {
	if word := t.Names.Of(value).Word; word != "" {
		return written + " (" + word + ")"
	}
	return written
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
	return WithUnit(t.Name, t.ShownUnit())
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
	const comfortable = 3
	if program == nil || len(program.Channels()) == 0 {
		for _, channel := range header.Channels[:min(len(header.Channels), comfortable)] {
			lanes = append(lanes, []string{channel.Name})
		}
		return lanes
	}
	lanes = channelLanes(header, program.Channels())
	for _, threshold := range program.Thresholds() {
		name := traceOf(threshold, header.Channels)
		if len(lanes) < comfortable && !threshold.Gate && !slices.Contains(slices.Concat(lanes...), name) {
			lanes = append(lanes, []string{name})
		}
	}
	return lanes
}

// channelLanes puts the channels of one unit together.
func channelLanes(header signal.Header, channels []int) (lanes [][]string) {
	const mostInLane = 4
	laneOf := map[string]int{}
	for _, index := range slices.Sorted(slices.Values(channels)) {
		channel := header.Channels[index]
		if i, ok := laneOf[channel.Unit]; ok && channel.Unit != "" && len(lanes[i]) < mostInLane {
			lanes[i] = append(lanes[i], channel.Name)
			continue
		}
		laneOf[channel.Unit] = len(lanes)
		lanes = append(lanes, []string{channel.Name})
	}
	return lanes
}
