// Package signalplot is the pane that draws a log's channels in stacked lanes on
// one time axis, with the events or cases, the selected one, and the thresholds or limits.
package signalplot

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/ui/timeline"
)

// Evaluator computes an expression over the log as a channel. It is called off the UI thread.
type Evaluator func(ctx context.Context, expression string) (signal.Series, signal.Channel, error)

// Plot is the pane. Its methods and callbacks belong to the UI thread.
type Plot struct {
	widget.BaseWidget

	// OnLanes hears of each change of the lanes, other than by SetLanes.
	OnLanes func(lanes [][]string)
	// OnSelect asks for the score of a stretch that was dragged over.
	OnSelect func(stretch signal.Span)
	// OnPick hears of a click on an event's mark.
	OnPick func(event survey.Event)
	// OnPickCase hears of a click on a case's mark, by its index.
	OnPickCase func(index int)
	// OnSeek hears of the playhead being dragged.
	OnSeek func(to signal.Time)
	// OnThreshold hears of a threshold's line being dragged; done ends the gesture.
	OnThreshold func(threshold pattern.Threshold, value float64, done bool)
	// OnLearn asks for a pattern that finds more like a stretch, from the traces of
	// these names. While it is nil, the plot does not offer that.
	OnLearn func(stretch signal.Span, names []string)
	// OnMissed hears of a stretch that the pattern should have found. While it is nil, the plot does not offer that.
	OnMissed func(stretch signal.Span)
	// OnOther hears of a click on an event of another pattern.
	OnOther func(name string, event signal.Span)
	// OnRead hears that the samples of a trace have arrived.
	OnRead func()
	// OnOtherUnit asks for a unit to give to [Plot.ShowIn]. While it is nil, only the usual ones are offered.
	OnOtherUnit func(trace signal.Channel)
	// OnMove hears how far the traces of [Plot.SetMoving] have been dragged; done ends the gesture.
	OnMove func(by signal.Time, done bool)

	axis    *timeline.Axis
	surface *surface.Surface
	log     *signal.Log
	traces  traces
	lanes   []*lane

	units  map[string]string
	holes  map[string][]signal.Span
	seams  []charts.Seam
	tubes  map[string]charts.TubeNames
	behind traces // what those name
	moving string

	events     []survey.Event
	findings   []charts.Finding // of the events
	cases      *charts.Cases
	open       *charts.OpenCase
	curves     []charts.Curve
	others     []charts.EventLane
	selection  charts.Selection
	swept      signal.Span // the stretch that was dragged over, which is shown as selected until its score arrives
	preview    signal.Span
	playhead   *signal.Time
	thresholds []pattern.Threshold

	tool    tool
	cursors *[2]signal.Time
	asking  bool    // the next stretch that is dragged over is an example to learn from
	scroll  float32 // of the lanes, when they do not all fit

	// What a drag under way shows.
	sweep   signal.Span
	zoomBox surface.Rect
	held    *heldThreshold
	landing *place
}

// New is an empty plot along an axis.
func New(axis *timeline.Axis) *Plot {
	p := &Plot{axis: axis}
	p.surface = surface.New(fyne.NewSize(420, 150), p.paint)
	p.surface.OnKey = p.key
	p.traces = traces{byName: map[string]*trace{}, arrived: p.arrived, do: fyne.Do}
	p.behind = traces{byName: map[string]*trace{}, arrived: p.surface.Refresh, do: fyne.Do}
	axis.Attach(timeline.Pane{Refresh: p.surface.Refresh, Fit: p.fitLanes, Save: p.saveLanes})
	p.ExtendBaseWidget(p)
	return p
}

func (p *Plot) arrived() {
	p.surface.Refresh()
	if p.OnRead != nil {
		p.OnRead()
	}
}

// CreateRenderer is for Fyne.
func (p *Plot) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(p.surface) }

// SetLog plots a log, or nothing for nil, in the same lanes. Channels are read
// in the background. The axis is told of the log separately.
func (p *Plot) SetLog(log *signal.Log) {
	p.setLog(log, log != nil && p.log != nil && log.Span.From == p.log.Span.From && log.Span.To > p.log.Span.To)
}

// Grow is [Plot.SetLog] for a newer state of the same log, also if it has no more rows.
// The cursors stay, and only the new rows are read.
func (p *Plot) Grow(log *signal.Log) { p.setLog(log, true) }

func (p *Plot) setLog(log *signal.Log, grown bool) {
	if !grown {
		p.cursors, p.swept, p.asking = nil, signal.Span{}, false
		p.behind.setLog(nil, false) // until [Plot.SetTubes] brings the new one
	}
	p.log = log
	p.traces.setLog(log, grown)
	p.surface.Refresh()
}

// SetSource says how to calculate the lanes' names that are not channels, and
// calculates them again.
func (p *Plot) SetSource(source charts.Source) { p.traces.setSource(source) }

// SetEvaluator is [Plot.SetSource] for samples that are all in memory.
func (p *Plot) SetEvaluator(evaluate Evaluator) {
	if evaluate == nil {
		p.SetSource(nil)
		return
	}
	p.SetSource(func(ctx context.Context, name string) (signal.Column, signal.Channel, error) {
		series, channel, err := evaluate(ctx, name)
		return series.Column(), channel, err
	})
}

// SetEvents marks events, which are in the order of their starts.
func (p *Plot) SetEvents(events []survey.Event) {
	p.events, p.findings = events, charts.FindingsOf(events)
	p.surface.Refresh()
}

// SetCases shades the cases of a requirement, in the place of events. Nil shades none.
func (p *Plot) SetCases(cases *charts.Cases) {
	p.cases = cases
	p.surface.Refresh()
}

// SetOpenCase unfolds the parts of a case above the lanes. Nil folds them away.
func (p *Plot) SetOpenCase(open *charts.OpenCase) {
	if open != nil && (p.open == nil || p.open.From != open.From) {
		p.scroll = 0
	}
	p.open = open
	p.surface.Refresh()
}

// SetCurves draws each curve in the lane of the trace that it lies on.
func (p *Plot) SetCurves(curves []charts.Curve) {
	p.curves = curves
	p.surface.Refresh()
}

// SetSelection shades a verdict's stretch by the states of its run, which are
// those of program. Nil selects nothing.
func (p *Plot) SetSelection(verdict *match.Verdict, program *pattern.Program) {
	p.selection, p.swept = charts.Selection{Verdict: verdict, Program: program}, signal.Span{}
	p.surface.Refresh()
}

// SetOccurrence widens the selection to the event whose best match it is. Phases
// has the spans of each state, which are shaded. It holds until the next SetSelection.
func (p *Plot) SetOccurrence(event signal.Span, phases [][]signal.Span) {
	p.selection.Occurrence, p.selection.Phases = event, phases
	p.surface.Refresh()
}

// SetOthers shows the events of other patterns as thin lanes above the plot.
func (p *Plot) SetOthers(others []charts.EventLane) {
	p.others = others
	p.surface.Refresh()
}

// SetPreview shades a stretch lightly. The zero span shades none.
func (p *Plot) SetPreview(stretch signal.Span) {
	if stretch != p.preview {
		p.preview = stretch
		p.surface.Refresh()
	}
}

// SetPlayhead shows the playhead and dims what follows it. Nil hides it.
func (p *Plot) SetPlayhead(at *signal.Time) {
	p.playhead = at
	p.surface.Refresh()
}

// SetThresholds draws each threshold as a line in the lanes that show its subject.
func (p *Plot) SetThresholds(thresholds []pattern.Threshold) {
	p.thresholds = thresholds
	p.surface.Refresh()
}

// Snapshot keeps what the pane shows now, for a figure. Any goroutine may call
// the result, which brings the traces up to date. There must be a log.
func (p *Plot) Snapshot() func(context.Context) (charts.Plot, error) {
	chart := *p.chart()
	chart.Lanes, chart.Curves, chart.Highlights = charts.CopyLanes(chart.Lanes), charts.CopyCurves(chart.Curves), nil
	if p.cursors != nil {
		chart.Cursors = new(*p.cursors)
	}
	sources, end := map[*charts.Trace]charts.Source{}, p.log.Span.To
	for _, lane := range chart.Lanes {
		for _, t := range lane.Traces {
			sources[t] = p.traces.sourceOf(t.Name)
		}
	}
	return func(ctx context.Context) (charts.Plot, error) {
		for t, source := range sources {
			_ = t.Read(ctx, source, end) // its lane shows the error, as on the screen
		}
		return chart, ctx.Err()
	}
}

// PositionOf is where a time lies on the plot, halfway down.
func (p *Plot) PositionOf(t signal.Time) fyne.Position {
	return fyne.NewPos(p.axis.Chart().Across(ruler.Below(p.Size())).Position(t), p.Size().Height/2)
}

// Landmarks names places in the last picture, for tests that work the pointer:
// the buttons ("plot Fit"), "lane 0", "trace v", "threshold v 35", "cursor A",
// "playhead", "overview", "plot left" and "plot right".
func (p *Plot) Landmarks() map[string]fyne.Position {
	marks := p.surface.Landmarks()
	marks["plot left"], marks["plot right"] = p.PositionOf(p.axis.View().From), p.PositionOf(p.axis.View().To)
	return marks
}
