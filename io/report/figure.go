package report

import (
	"cmp"
	"context"
	"image"
	"io"

	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// Figure is a picture of a result: lanes of the signal above the map, on one time axis.
type Figure struct {
	Subject
	Title string
	// Span is the time axis. The zero value is the whole log.
	Span signal.Span
	// Lanes holds the traces of each lane. Nil is [Subject.PatternLanes].
	Lanes [][]Trace
	// Events are marked above the lanes and on the map. They are in the order of their starts.
	Events []survey.Event
	// Selection, if any, is shaded by state, marked on the map and explained.
	Selection *match.Verdict
	// Occurrence, unless empty, is the whole event whose best match is Selection.
	// It is then shaded instead, by Phases, which has the spans of each state.
	Occurrence signal.Span
	Phases     [][]signal.Span
	// Map may be nil.
	Map  *survey.Map
	Axes survey.Axes
	// Y is the durations or ends that the map shows. The zero value fits them to the map.
	Y signal.Span
	// Until, if set, is the playhead of a replay. It leaves off the map the stretches that end later.
	Until *signal.Time
	// Width and Height count the map's cells, and 0 is the default. A cell is a
	// pixel, or more where there are fewer than by default.
	Width, Height int

	read []charts.Lane // by [Figure.ReadLanes]
}

// The size of a map unless another is asked for, in cells.
const (
	DefaultWidth  = charts.DefaultWidth
	DefaultHeight = charts.DefaultHeight
)

// Trace is one line of a figure: a channel of the log, or an expression made into one.
type Trace struct {
	signal.Channel
	signal.Series
}

// PatternLanes is the lanes that the window starts with: the channels that the
// pattern reads, with those of one unit together, and then some of the values that it
// scores. It holds all their samples in memory, which a [Figure] without lanes does not.
func (s Subject) PatternLanes(ctx context.Context) (lanes [][]Trace, err error) {
	for _, names := range charts.DefaultLanes(s.Log.Header, s.Program) {
		var lane []Trace
		for _, name := range names {
			column, channel, err := s.source()(ctx, name)
			if err != nil {
				return nil, err
			}
			series, err := column.Series(ctx, signal.Always)
			if err != nil {
				return nil, err
			}
			lane = append(lane, Trace{channel, series})
		}
		lanes = append(lanes, lane)
	}
	return lanes, nil
}

func (s Subject) source() charts.Source { return charts.SourceOf(s.Program, s.Log) }

// WritePNG draws the figure as a PNG image.
func (f Figure) WritePNG(ctx context.Context, w io.Writer) error {
	return f.write(ctx, w, picture.Figure.WritePNG)
}

// WriteSVG draws the figure as an SVG image.
func (f Figure) WriteSVG(ctx context.Context, w io.Writer) error {
	return f.write(ctx, w, picture.Figure.WriteSVG)
}

func (f Figure) write(ctx context.Context, w io.Writer, format func(picture.Figure, io.Writer) error) error {
	if err := cmp.Or(f.ReadLanes(ctx), ctx.Err()); err != nil {
		return err
	}
	sheet := f.sheet(charts.CopyLanes(f.read))
	if err := format(sheet.Figure(), w); err != nil {
		return err
	}
	return sheet.Plot.Err()
}

// ReadLanes reads the signal now instead of when the figure is written, so that another core can
// draw the map meanwhile. The subject and the lanes must not change afterwards.
func (f *Figure) ReadLanes(ctx context.Context) error {
	if f.read != nil {
		return nil
	}
	lanes, err := f.lanes(ctx)
	if err == nil {
		f.read = lanes
	}
	return err
}

func (f Figure) lanes(ctx context.Context) (lanes []charts.Lane, err error) {
	if f.Lanes == nil {
		lanes, err = charts.ReadLanes(ctx, f.source(), charts.DefaultLanes(f.Log.Header, f.Program), f.Log.Span.To)
		return charts.Apart(lanes), err
	}
	shade := 0
	for _, traces := range f.Lanes {
		var lane charts.Lane
		for _, t := range traces {
			data, err := pyramid.Build(ctx, t.Column(), f.Log.Span.To, nil)
			if err != nil {
				return nil, err
			}
			lane.Traces = append(lane.Traces, &charts.Trace{Channel: t.Channel, Shade: shade, Data: data})
			shade++
		}
		if lane.Traces != nil {
			lanes = append(lanes, lane)
		}
	}
	return lanes, nil
}

func (f Figure) sheet(lanes []charts.Lane) charts.Sheet {
	time := charts.WholeLog(f.Log)
	time.View = cmp.Or(f.Span, time.View)
	sheet := charts.Sheet{
		Title: f.Title, Cells: image.Pt(f.Width, f.Height),
		Plot: charts.Plot{
			Time: time, Lanes: lanes, Channels: f.Log.Channels, Thresholds: f.Program.Thresholds(), Events: f.Events, Playhead: f.Until,
			Selection: charts.Selection{Verdict: f.Selection, Program: f.Program, Occurrence: f.Occurrence, Phases: f.Phases},
		},
		Map: charts.Map{Time: time, Whole: f.Map, Axes: f.Axes, Up: f.Y, Events: f.Events, Playhead: f.Until},
	}
	if f.Selection != nil {
		sheet.Headline, sheet.Map.Selection = f.explainer().Verdict(f.Selection).Headline, f.Selection.Stretch
	}
	return sheet
}
