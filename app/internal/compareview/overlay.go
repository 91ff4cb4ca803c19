package compareview

import (
	"cmp"
	"context"
	"image"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/internal/runner"
)

// overlay is the pane with the events' traces on top of each other.
//
// Painting says which picture is wanted. One job at a time makes it in the
// background, and until it arrives the last one stays.
type overlay struct {
	*Tabs
	surface *surface.Surface
	do      func(func()) // runs a function on the UI thread

	// The user's choices. They are empty or zero until there are any.
	name, phase string
	zoom        signal.Span

	revision int // counts the subjects
	pending  *request
	cancel   context.CancelFunc
	progress float64
	resting  bool
	made     outcome
	layout   charts.OverlayLayout
}

// A request is all that a picture depends on.
type request struct {
	revision              int
	name, phase, quantity string
	zoom                  signal.Span
	size                  image.Point
	scale                 float32
}

// outcome is a finished picture, or why there is none.
type outcome struct {
	request
	subject Subject
	chart   *charts.Overlay
	density *charts.Density
	err     error
}

func newOverlay(tabs *Tabs) *overlay {
	o := &overlay{Tabs: tabs, do: fyne.Do}
	o.surface = surface.New(fyne.NewSize(420, 110), o.paint)
	o.surface.OnHover = func(at fyne.Position) {
		var span signal.Span
		if event, ok := o.nearest(at); ok {
			span = o.made.chart.Events[event].Span
		}
		o.hover(span)
	}
	return o
}

// names lists what can be overlaid: the plot's traces, and then the log's other channels, without texts.
func (o *overlay) names() []string {
	plotted := o.Plotted()
	names := slices.Clone(plotted)
	for _, channel := range o.subject.Log.Channels {
		if channel.Kind == signal.Text {
			names = slices.DeleteFunc(names, func(name string) bool { return name == channel.Name })
		} else if !slices.Contains(plotted, channel.Name) {
			names = append(names, channel.Name)
		}
	}
	return names
}

// usualName is the trace that sets the margins, if it is among some names.
func (o *overlay) usualName(names []string) string {
	s := o.subject
	if s.Cases == nil {
		return charts.DefaultOverlay(names, s.Program, s.Log, s.Events)
	}
	// A claim may compare no numbers, and then a channel that it reads is next best.
	read := slices.Concat(charts.RequirementLanes(s.Log.Header, s.Cases.Requirement)...)
	read = slices.DeleteFunc(read, func(name string) bool { return !slices.Contains(names, name) })
	return slices.Concat(charts.Subjects(s.Log.Header, s.Cases.Requirement), read, names)[0]
}

// wanted is the user's choices, with a default for each that was not made or no longer applies.
func (o *overlay) wanted() request {
	r := request{revision: o.revision, name: o.name, quantity: o.chosenQuantity().Name, zoom: o.zoom}
	if names := o.names(); !slices.Contains(names, r.name) && len(names) > 0 {
		r.name = o.usualName(names)
	}
	if slices.Contains(o.subject.phases(), o.phase) {
		r.phase = o.phase
	}
	return r
}

// describer gives a function that describes the overlay of a request. Any goroutine may call it.
func (o *overlay) describer(r request) func(ctx context.Context, progress func(float64)) (*charts.Overlay, error) {
	s, last := o.subject, o.made
	chart := s.overlay()
	chart.Time, chart.Color, chart.Selected, chart.Playhead = o.axis.Chart(), o.chosenQuantity(), o.selectedIn(o.findings), o.playhead
	var known *charts.Overlay
	chart.Trace = charts.NewTrace(r.name)
	if last.chart != nil && last.subject.continuedBy(s) {
		known = last.chart
		if last.name == r.name {
			chart.Trace = known.Trace.Copy()
		}
	}
	return func(ctx context.Context, progress func(float64)) (*charts.Overlay, error) {
		if chart.Trace.Data == nil || last.subject.Log != s.Log || s.Cases != nil {
			if err := chart.Trace.Read(ctx, s.source(), s.Log.Span.To); err != nil {
				return nil, err
			}
		}
		if r.phase != "" {
			if err := chart.Align(ctx, s.Program, s.Log, r.phase, known, progress); err != nil {
				return nil, err
			}
		}
		chart.View = cmp.Or(r.zoom, chart.Fit())
		return chart, chart.ReadLimits(ctx)
	}
}

// OverlayFigure is the overlay as its tab would show it now. There must be events.
func (t *Tabs) OverlayFigure() Figure {
	describe := t.overlay.describer(t.overlay.wanted())
	return func(ctx context.Context, title string) (picture.Figure, error) {
		chart, err := describe(ctx, nil)
		if err != nil {
			return picture.Figure{}, err
		}
		return chart.Figure(ctx, title)
	}
}

func (o *overlay) stop() {
	if o.pending != nil {
		o.cancel()
		o.pending = nil
	}
}

// restPerPicture keeps the overlay from taking a whole core while events keep
// coming. It rests that many times as long as a picture took.
const restPerPicture = 7

func (o *overlay) wake() {
	o.resting = false
	if o.made.revision != o.revision {
		o.repaint()
	}
}

// ask starts on a picture. A job that is under way may finish first, so that a
// drag or a growing log still gets pictures, unless the user has chosen anew.
func (o *overlay) ask(r request) {
	if o.pending != nil && (o.pending.name != r.name || o.pending.phase != r.phase) {
		o.stop()
	}
	onlyGrown := o.made.request
	onlyGrown.revision = r.revision
	if o.pending != nil || r == o.made.request || r == onlyGrown && o.resting && o.made.subject.continuedBy(o.subject) {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	o.pending, o.cancel, o.progress = &r, cancel, 0
	tell := func(news func()) {
		o.do(func() {
			if ctx.Err() == nil {
				news()
				o.repaint()
			}
		})
	}
	describe, result := o.describer(r), outcome{request: r, subject: o.subject}
	started := time.Now()
	runner.Go("overlaying the events", func() (err error) {
		result.chart, err = describe(ctx, func(share float64) { tell(func() { o.progress = share }) })
		if err == nil {
			result.density, err = result.chart.Density(ctx, r.size, r.scale)
		}
		return err
	}, func(err error) {
		if err != nil {
			result = outcome{request: r, err: err}
		}
		tell(func() {
			o.stop()
			o.made, o.resting = result, true
			runner.After("overlaying the events", restPerPicture*time.Since(started), func() { o.do(o.wake) })
		})
	})
}

func (o *overlay) paint(f surface.Frame) {
	if o.paintEmpty(f, OverlayTab, "their traces show here on top of each other.") {
		o.stop()
		o.made = outcome{}
		return
	}
	area, r := ruler.Below(o.Size()), o.wanted()
	room := charts.OverlayRoom(area)
	r.size, r.scale = f.Pixels(room).Size(), f.Scale
	o.ask(r)
	if o.made.chart != nil {
		o.paintChart(f, area)
	} else {
		f.Fill(room, f.Paper)
		f.Outline(room, f.Border)
	}
	switch {
	case o.pending != nil:
		f.Spot(surface.Spot{Rect: room, Name: "busy"})
		if o.progress > 0 || o.made.chart == nil {
			f.Tag(room.Centre(), room, "Lining up the "+o.findings[0].Outcome.Noun()+"s… "+present.Digits(100*o.progress, 2)+"%", f.Paper, f.Muted)
		}
	case o.made.err != nil:
		f.Centred(room, advice.Reword(o.made.err.Error()), f.Error)
	case o.subject.Stale:
		f.PaintStale(room, "overlay stale")
	}
	o.paintBar(f, r)
	o.paintHover(f)
}

func (o *overlay) paintChart(f surface.Frame, area surface.Rect) {
	chart := *o.made.chart
	chart.Selected, chart.View = o.selectedIn(chart.Events), cmp.Or(o.zoom, chart.View)
	o.layout = chart.Draw(f.Canvas, area, o.made.density)
	longest := o.axis.Bounds().Length()
	spot := zoomSpot(area.Strip(o.layout.Values.Area.Top, area.Bottom), o.layout.Time, signal.Span{From: -longest, To: longest}, &o.zoom, func(at fyne.Position) {
		if event, ok := o.nearest(at); ok {
			o.pick(o.made.chart.Events[event])
		}
	})
	spot.Name = "overlay"
	f.Spot(spot)
}

func (o *overlay) nearest(at fyne.Position) (event int, ok bool) {
	if o.made.chart == nil || !o.layout.Values.Area.Contains(at) {
		return 0, false
	}
	return o.made.density.Nearest(o.layout, at)
}

func (o *overlay) paintHover(f surface.Frame) {
	if o.hovered.Length() <= 0 || f.Dragging {
		return
	}
	if event, ok := o.nearest(f.Pointer); ok {
		chart := o.made.chart
		chart.DrawEvent(f.Canvas, o.layout, event, f.Accent)
		o.paintCard(f, chart.Events[event], chart.Color, chart.Color.Values[event])
	}
}

func (o *overlay) paintBar(f surface.Frame, r request) {
	const start = "start of the event"
	channel := surface.Button{Label: "Show: " + f.Fit(r.name, widestChoice), Hint: "The channel to overlay", Menu: func() []*fyne.MenuItem {
		return o.choices(o.names(), r.name, func(name string) { o.name = name })
	}}
	phases := o.subject.phases()
	align := surface.Button{Label: "Align at: " + f.Fit(cmp.Or(r.phase, "start"), widestChoice), Hint: "The moment of each event that lies at 0", Menu: func() []*fyne.MenuItem {
		return slices.Concat(
			o.choices([]string{start}, cmp.Or(r.phase, start), func(string) { o.phase, o.zoom = "", signal.Span{} }),
			o.choices(phases, r.phase, func(name string) { o.phase, o.zoom = name, signal.Span{} }))
	}}
	bar := f.PaintTabs(ruler.Bar(o.Size()), o.tabs, OverlayTab)
	for _, button := range []surface.Button{channel, align, o.quantityButton(f, "Colour by: ", "What the colours stand for"), fitButton(&o.zoom)} {
		if button.Label != align.Label || len(phases) > 0 {
			bar = f.Buttons(bar, "overlay ", button)
		}
	}
	f.PaintHint(bar, usualHint)
}
