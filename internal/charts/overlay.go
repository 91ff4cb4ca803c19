package charts

import (
	"context"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// Overlay is one trace during all events, or cases, on top of each other.
type Overlay struct {
	// Time gives the log's clock. Its view is not used.
	Time   TimeAxis
	Trace  *Trace
	Events []Finding
	// Origins has the moment of each event that lies at 0, or [NoOrigin]. Phase
	// names the state that is entered then, and is empty for the events' starts.
	Origins []signal.Time
	Phase   string
	// Color has the values by which the events are coloured.
	Color Quantity
	// Selected is the index of the event that stands out, or -1.
	Selected int
	// View is the times, counted from the origins, that run across: see [Overlay.Fit].
	View signal.Span
	// Playhead, if set, leaves out the rows after it.
	Playhead *signal.Time
	// Thresholds refer to Channels, which are the log's.
	Thresholds []pattern.Threshold
	Channels   []signal.Channel

	events []survey.Event // for their phases
	cases  *Cases
	limits []alignedCurve
}

// alignedCurve is a limit as it is in one case.
type alignedCurve struct {
	Curve
	event int
}

// NoOrigin leaves out an event that never enters the phase.
const NoOrigin signal.Time = math.MinInt64

// NewOverlay is the overlay of some events, aligned at their starts. It still needs a trace, colours and a view.
func NewOverlay(program *pattern.Program, log *signal.Log, events []survey.Event) *Overlay {
	o := newOverlay(log, FindingsOf(events))
	o.events, o.Thresholds = events, program.Thresholds()
	return o
}

// Overlay is [NewOverlay] for cases, whose starts are their triggers. It also needs [Overlay.ReadLimits].
func (cs *Cases) Overlay() *Overlay {
	o := newOverlay(cs.Log, cs.Findings)
	o.cases = cs
	return o
}

func newOverlay(log *signal.Log, findings []Finding) *Overlay {
	o := &Overlay{Time: WholeLog(log), Events: findings, Selected: -1, Channels: log.Channels}
	for _, f := range findings {
		o.Origins = append(o.Origins, f.From)
	}
	return o
}

// ReadLimits reads the limits on the trace of an overlay of cases. A limit may differ from case
// to case, so it is drawn as it is in each, or in a sample of them where they are many.
func (o *Overlay) ReadLimits(ctx context.Context) error {
	const sample = 16
	for i := 0; o.cases != nil && i < len(o.Events); i += len(o.Events)/(sample+1) + 1 {
		one := NewCases(o.cases.Requirement, o.cases.View, o.cases.Log, o.cases.List[i:i+1])
		curves, err := one.Limits(ctx, signal.Always)
		if err != nil {
			return err
		}
		for _, curve := range curvesOn(curves, []*Trace{o.Trace}) {
			o.limits = append(o.limits, alignedCurve{curve, i})
		}
	}
	return nil
}

func (o *Overlay) drawLimits(c picture.Canvas, l OverlayLayout) {
	area, ends := l.Values.Area, map[string]picture.Position{}
	for _, limit := range o.limits {
		columns := limit.reduce(&limit.inView, limit.Data, o.window(limit.event, o.View), max(c.Pixels(area).Dx(), 1)).pixels
		if end, shown := drawDashes(c, l.Values, columns, c.Text); shown && end.X > ends[limit.Name].X {
			ends[limit.Name] = end
		}
	}
	var tags []Rect
	for _, name := range slices.Sorted(maps.Keys(ends)) {
		tags = append(tags, drawCurveLabel(c, area, ends[name], name, tags))
	}
}

// DefaultOverlay chooses the trace to overlay among some names: the one that sets the
// margin of the first event, or else a channel that the program reads, or else the first name.
func DefaultOverlay(names []string, program *pattern.Program, log *signal.Log, events []survey.Event) string {
	plot := Plot{Channels: log.Channels, Thresholds: program.Thresholds()}
	for _, name := range names {
		if limit := events[0].Best.Limit; limit != nil && plot.shows([]*Trace{NewTrace(name)}, limit.Subject) {
			return name
		}
	}
	isRead := func(name string) bool {
		return slices.ContainsFunc(program.Channels(), func(channel int) bool { return log.Channels[channel].Name == name })
	}
	return names[max(slices.IndexFunc(names, isRead), 0)]
}

// PhaseNames lists the states in which a match can spend time.
func PhaseNames(program *pattern.Program) (names []string) {
	for i, location := range program.Locations {
		if slices.ContainsFunc(program.Edges, func(e pattern.Edge) bool { return e.From == i }) {
			names = append(names, location.Name)
		}
	}
	return names
}

// Align moves the origins of a new overlay to where each event first enters a
// state. For an empty name they stay. Known, if set, is an earlier overlay of the same
// program on the same log, whose origins are reused. Progress, if set, hears of each hundredth.
func (o *Overlay) Align(ctx context.Context, program *pattern.Program, log *signal.Log, state string, known *Overlay, progress func(float64)) error {
	location := slices.IndexFunc(program.Locations, func(l pattern.Location) bool { return l.Name == state })
	if state == "" || location < 0 {
		return nil
	}
	o.Phase = state
	origins := map[signal.Span]signal.Time{}
	if known != nil && known.Phase == state {
		for i, event := range known.Events {
			origins[event.Span] = known.Origins[i]
		}
	}
	for i, event := range o.events {
		if origin, ok := origins[event.Span]; ok {
			o.Origins[i] = origin
			continue
		}
		phases, err := survey.Phases(ctx, program, log, event)
		if err != nil {
			return err
		}
		o.Origins[i] = NoOrigin
		if len(phases[location]) > 0 {
			o.Origins[i] = phases[location][0].From
		}
		if progress != nil && i%(len(o.Events)/100+1) == 0 {
			progress(float64(i) / float64(len(o.Events)))
		}
	}
	return nil
}

// Fit is the view that shows the events with a little of what surrounds them.
// A few that are far longer than the rest are cut off.
func (o *Overlay) Fit() signal.Span {
	var before, after []signal.Time
	for i, origin := range o.Origins {
		extent := o.Events[i].Span
		if o.cases != nil { // a quick answer ends a case before its deadline
			extent = o.cases.Requirement.Extent(o.cases.List[i])
		}
		if origin != NoOrigin {
			before, after = append(before, origin-extent.From), append(after, extent.To-origin)
		}
	}
	reach := func(lengths []signal.Time) signal.Time {
		if len(lengths) == 0 {
			return 0
		}
		slices.Sort(lengths)
		return min(lengths[len(lengths)-1], 2*lengths[len(lengths)*9/10])
	}
	view := signal.Span{From: -reach(before), To: reach(after)}
	margin := max(view.Length()/8, 5)
	return signal.Span{From: view.From - margin, To: view.To + margin}
}

// window is the part of the log that a view shows of an event. It may reach beyond the log.
func (o *Overlay) window(event int, view signal.Span) signal.Span {
	return signal.Span{From: o.Origins[event] + view.From, To: o.Origins[event] + view.To}
}

// played cuts a span off at the playhead.
func (o *Overlay) played(span signal.Span) signal.Span {
	if o.Playhead != nil {
		span.To = min(span.To, *o.Playhead)
	}
	return span
}

// OverlayLayout is where an overlay was drawn.
type OverlayLayout struct {
	Time   Ruler
	Values ValueAxis
}

// OverlayRoom is where the traces go in an overlay that is drawn in an area.
func OverlayRoom(area Rect) Rect {
	return area.Strip(area.Top+picture.LineHeight+4, max(area.Bottom-AxisHeight, area.Top+picture.LineHeight+5))
}

// Draw draws the overlay in an area, and its labels in the margin to the left of
// that. The density may be of an earlier view or size, and is stretched to fit.
func (o *Overlay) Draw(c picture.Canvas, area Rect, d *Density) OverlayLayout {
	room := OverlayRoom(area)
	l := OverlayLayout{Ruler{Span: o.View, Start: room.Left, End: room.Right}, ValueAxis{d.values, room}}
	inside := c.Within(room)
	c.Fill(room, c.Paper)
	// A ruler cannot place times far outside its view, so a density of a much wider view is left out.
	if reach := o.View.Length(); o.View.From-reach <= d.view.From && d.view.To <= o.View.To+reach {
		inside.Cells(l.Time.Covering(d.view, room), d.colored(c.Palette), d.size.X)
		d.drawBeyond(inside, l.Values, l.Time.Covering(d.view, room))
	}
	ticks := o.Time.Clock.DurationTicks(o.View, int(room.Width()/tickSpacing))
	faint := picture.Fade(c.Muted, 0.1)
	for _, tick := range ticks {
		inside.Vertical(l.Time.Position(tick.At), room, faint)
	}
	l.Values.drawGrid(c, faint)
	inside.Vertical(l.Time.Position(0), room, c.Muted)
	drawTimeLabels(c, below(room), l.Time, ticks)
	if o.Selected >= 0 {
		o.DrawEvent(c, l, o.Selected, c.Text)
	}
	thresholds := o.thresholdLines()
	for i := range thresholds {
		thresholds[i].Axis = l.Values
	}
	drawThresholds(inside, thresholds)
	o.drawLimits(inside, l)
	c.Outline(room, c.Border)
	o.drawHeading(c, area.Strip(area.Top, room.Top-2), d)
	return l
}

func (o *Overlay) thresholdLines() []ThresholdLine {
	return (&Plot{Channels: o.Channels, Thresholds: o.Thresholds}).thresholdsOn([]*Trace{o.Trace})
}

// DrawEvent draws one event's trace so that it stands out.
func (o *Overlay) DrawEvent(c picture.Canvas, l OverlayLayout, event int, ink color.NRGBA) {
	if o.Origins[event] == NoOrigin {
		return
	}
	area, window := l.Values.Area, o.window(event, l.Time.Span)
	along := Ruler{Span: window, Start: area.Left, End: area.Right}
	c = c.Within(area).Within(along.Covering(o.played(window), area))
	columns := o.Trace.reduce(new(reduction), o.Trace.Data, window, max(c.Pixels(area).Dx(), 1)).pixels
	pen := max(c.Pixel(2), 2)
	drawColumns(c, l.Values, columns, pen+2, c.Paper)
	drawColumns(c, l.Values, columns, 1, ink)
	drawColumns(c.Within(along.Covering(o.Events[event].Span, area)), l.Values, columns, pen, ink)
}

// drawHeading says what is shown on the left, and gives the scale of colours on the right.
func (o *Overlay) drawHeading(c picture.Canvas, row Rect, d *Density) {
	y, colors := row.Centre().Y, d.colorRange
	l := legend{Canvas: c, y: y}
	texts := [...]string{c.Fit(o.Color.Caption(), 160), "", ""}
	if !colors.empty() {
		digits := digitsApart(colors.Lo, colors.Hi) - 1
		texts[1], texts[2] = present.Digits(colors.Lo, digits), present.Digits(colors.Hi, digits)
	}
	const rampWidth = 64
	start := row.Right - rampWidth - c.Width(texts[0]+texts[1]+texts[2]) - 16
	l.x = start
	if colors.Lo < colors.Hi {
		ramp := make([]color.NRGBA, rampWidth)
		for i := range ramp {
			ramp[i] = present.Sequential(float64(i)/(rampWidth-1), c.Dark)
		}
		l.word(texts[0], c.Muted)
		l.word(texts[1], c.Text)
		l.patch(ramp, rampWidth)
		l.word(texts[2], c.Text)
	}
	c.Write(row.Left, y, c.Fit(o.caption(d), start-row.Left-10), c.Text)
}

func (o *Overlay) caption(d *Density) string {
	count, origin := present.Number(float64(d.events)), "their start"
	if d.events < len(o.Events) {
		count += " of " + present.Number(float64(len(o.Events)))
	}
	if o.Phase != "" {
		origin = "the start of " + o.Phase
	}
	if o.cases != nil && !o.cases.List[0].Run {
		origin = "their trigger"
	}
	if len(o.Events) == 1 {
		return o.Trace.Caption() + " in the only " + nounOf(o.Events)
	}
	return o.Trace.Caption() + " in " + count + " " + nounOf(o.Events) + "s, by the time from " + origin
}

// Figure is the overlay under a title, for a file.
func (o Overlay) Figure(ctx context.Context, title string) (picture.Figure, error) {
	const height = 340
	room := OverlayRoom(Rect{Bottom: height})
	density, err := o.Density(ctx, image.Pt(DefaultWidth, int(room.Height()*figureScale)), figureScale)
	note := replayNote(o.Time, o.Playhead) + "A trace is grey before and after its " + nounOf(o.Events) + ". The more pass through a point, the stronger its colour."
	return stack(DefaultWidth, titlePart(title), part{height, func(c picture.Canvas, area Rect) { o.Draw(c, area, density) }}, textPart(note)), err
}
