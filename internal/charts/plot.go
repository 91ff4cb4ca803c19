package charts

import (
	"image"
	"image/color"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// Plot is a log's signals in stacked lanes on one time axis.
type Plot struct {
	Time TimeAxis
	// Channels are the log's, to which thresholds refer.
	Channels   []signal.Channel
	Lanes      []Lane
	Thresholds []pattern.Threshold
	// Events are in the order of their starts.
	Events []survey.Event
	// EventFindings may have [FindingsOf] the events, which spares each drawing that work.
	EventFindings []Finding
	// Cases, unless nil, stand in the place of the events, and Open, unless nil, is one of them.
	Cases *Cases
	Open  *OpenCase
	// Curves lie in the lanes of the traces that they belong to.
	Curves []Curve
	// Seams are in order.
	Seams []Seam
	// Others are the events of other patterns.
	Others    []EventLane
	Selection Selection
	// Highlights are stretches that are shaded lightly. An empty one is skipped.
	Highlights []signal.Span
	// Playhead, if set, is how far a replay has come. What follows it is dimmed.
	Playhead *signal.Time
	// Cursors, if set, are two times at and between which each trace is measured.
	Cursors *[2]signal.Time
	// Scroll is how far the lanes are moved up, where they do not all fit.
	Scroll float32
}

// Lane is a row of a plot, whose traces of one unit share an axis of values.
type Lane struct {
	Traces []*Trace
	// Zoom is the values in view. While it is zero they follow the data.
	Zoom Range
}

// The heights of a plot's parts. The lanes that have lines share what is left.
const (
	ribbonHeight = 17 // events and the names of states, above the lanes
	bandHeight   = 22
	lowestLines  = 36
	// LaneGap is the room between two lanes.
	LaneGap = 4
)

// PlotLayout is where a plot was drawn.
type PlotLayout struct {
	Time Ruler
	// Data is where the lanes show. Ribbon lies above it, and Axis below.
	Data, Ribbon, Axis Rect
	Lanes              []LaneLayout
	// Overflow is how much of the lanes does not fit, and Scroll how much of that lies above.
	Overflow, Scroll float32

	Findings []FindingMark
	Parts    []PartMark
	Others   []OtherMark
	Phases   []PhaseMark
	// Limit is the tag of the moment that sets the score, and Cursors those of the cursors. They may be zero.
	Limit   Rect
	Cursors [2]Rect
}

// LaneLayout is where a lane was drawn. From the top it has the cursors'
// readings, the lines along the value axis, their differences from their references,
// and the bands; each may be empty.
type LaneLayout struct {
	// ValueAxis is that of the first line, in its own unit.
	ValueAxis
	Differences  ValueAxis
	Box          Rect
	Visible      bool
	Lines, Bands []*Trace
	Chips        []Chip
	Thresholds   []ThresholdLine
	Curves       []Curve

	axes map[string]ValueAxis // of each line
}

func (l *LaneLayout) band(n int) Rect {
	top := l.Differences.Area.Bottom + bandHeight*float32(n)
	return l.Area.Strip(top, top+bandHeight)
}

// A plotter is one drawing of a plot.
type plotter struct {
	*Plot
	PlotLayout
	along    Ruler
	ticks    []present.TimeTick
	findings []Finding
	width    int // of the lanes, in pixels
}

// Draw draws the plot in an area, and its labels in the margin to the left of that.
func (p *Plot) Draw(c picture.Canvas, area Rect) PlotLayout {
	d := &plotter{Plot: p, along: p.Time.Across(area), ticks: p.Time.ticksAcross(area), width: max(c.Pixels(area).Dx(), 1)}
	others := area.Strip(area.Top, area.Top+min(p.othersHeight(), area.Height()/4))
	d.Ribbon = area.Strip(others.Bottom, others.Bottom+ribbonHeight)
	d.Data = area.Strip(d.Ribbon.Bottom, area.Bottom-AxisHeight)
	d.PlotLayout.Time, d.Axis = d.along, below(d.Data)
	d.findings = p.findings()
	d.Findings = findingMarks(c, d.findings, d.along, d.Ribbon.Strip(d.Ribbon.Bottom-9, d.Ribbon.Bottom-4))
	d.layOutLanes()

	phases := p.Selection.phaseRuns(c, d.along, d.Data)
	d.drawOthers(c, others)
	d.drawLanes(c.Within(d.Data.Between(c.Bounds.Left, d.Data.Right)), phases)
	d.drawRibbon(c, phases)
	d.drawPlayheadTip(c)
	d.drawCursorTags(c)
	drawTimeLabels(c, d.Axis, d.along, d.ticks, d.PlotLayout.Cursors[:]...)
	return d.PlotLayout
}

// findings is the events or the cases.
func (p *Plot) findings() []Finding {
	if p.Cases != nil {
		return p.Cases.Findings
	}
	if p.EventFindings != nil {
		return p.EventFindings
	}
	return FindingsOf(p.Events)
}

// Err is the error of the first trace that could not be read or drawn.
func (p *Plot) Err() error {
	for _, lane := range p.Lanes {
		for _, t := range lane.Traces {
			if t.Err != nil {
				return t.Err
			}
		}
	}
	return nil
}

// Height is the height that the plot needs, if the lines of each lane are to get a certain height.
func (p *Plot) Height(lines float32) float32 {
	fixed, lined := p.measureLanes()
	return p.othersHeight() + ribbonHeight + fixed + lines*lined + AxisHeight
}

// measureLanes gives the height that the lanes need beside their lines, and how many heights of lines.
func (p *Plot) measureLanes() (fixed, lined float32) {
	for _, lane := range p.Lanes {
		lines, bands := lane.split()
		fixed += p.readingsHeight(lane) + bandHeight*float32(len(bands)) + LaneGap
		lined += float32(min(len(lines), 1)) + differenceShare*float32(min(len(compared(lines)), 1))
	}
	return max(fixed-LaneGap, 0) + p.partsHeight(), lined
}

func (l Lane) split() (lines, bands []*Trace) {
	for _, t := range l.Traces {
		if t.banded() {
			bands = append(bands, t)
			if t.Tube != nil {
				bands = append(bands, withData(t.Tube.References...)...)
			}
		} else {
			lines = append(lines, t)
		}
	}
	return lines, bands
}

func (d *plotter) layOutLanes() {
	fixed, lined := d.measureLanes()
	spare := d.Data.Height() - fixed
	height := max(spare/max(lined, 1), lowestLines)
	if overflow := height*lined - spare; overflow >= 1 {
		d.Overflow = overflow
	}
	d.PlotLayout.Scroll = min(max(d.Plot.Scroll, 0), d.Overflow)
	top := d.Data.Top - d.PlotLayout.Scroll + d.partsHeight()
	for _, lane := range d.Plot.Lanes {
		var l LaneLayout
		l.Lines, l.Bands = lane.split()
		lines := top + d.readingsHeight(lane)
		l.Area = d.Data.Strip(lines, lines+height*float32(min(len(l.Lines), 1)))
		l.Differences.Area = d.Data.Strip(l.Area.Bottom, l.Area.Bottom+height*differenceShare*float32(min(len(compared(l.Lines)), 1)))
		l.Box = d.Data.Strip(top, l.Differences.Area.Bottom+bandHeight*float32(len(l.Bands)))
		top = l.Box.Bottom + LaneGap
		l.Visible = l.Box.Bottom > d.Data.Top && l.Box.Top < d.Data.Bottom
		if l.Visible {
			l.Thresholds, l.Curves = d.thresholdsOn(l.Lines), curvesOn(d.Curves, l.Lines)
			d.scaleLane(&l, lane.Zoom)
			l.Differences.Range = d.fitDifferences(&l)
		}
		d.PlotLayout.Lanes = append(d.PlotLayout.Lanes, l)
	}
}

// eachLane visits the lanes in view.
func (l *PlotLayout) eachLane(visit func(*LaneLayout)) {
	for i := range l.Lanes {
		if l.Lanes[i].Visible {
			visit(&l.Lanes[i])
		}
	}
}

// drawLanes draws in layers, so that shading lies below the traces and labels above them.
func (d *plotter) drawLanes(c picture.Canvas, phases []phaseRun) {
	inside := c.Within(d.Data)
	d.eachLane(func(l *LaneLayout) {
		c.Fill(l.Box, c.Paper)
		for _, tick := range d.ticks {
			inside.Vertical(d.along.Position(tick.At), l.Box, c.Grid)
		}
		if len(l.Lines) > 0 {
			l.numbered().drawGrid(c, c.Grid)
		}
		if l.Differences.Area.Height() > 0 {
			l.Differences.drawGrid(c, c.Grid)
		}
	})
	d.drawShading(inside, phases)
	d.drawCases(inside)
	d.drawParts(inside)
	d.eachLane(func(l *LaneLayout) {
		d.drawTubes(inside, l)
		d.drawDifferences(inside, l)
		for i, t := range l.Lines {
			if i == 0 || !slices.Equal(t.Holes, l.Lines[i-1].Holes) { // channels of one table share theirs
				drawHoles(inside, d.along, t.Holes, l.Box.Strip(l.Area.Top, l.Differences.Area.Bottom))
			}
		}
		for _, t := range l.Lines {
			d.drawLine(inside.Within(l.Area), l.axisOf(t.Name), t)
		}
		for n, t := range l.Bands {
			d.drawBand(inside, l, n)
			drawHoles(inside, d.along, t.Holes, l.band(n))
		}
		if d.Playhead != nil && *d.Playhead < d.along.To {
			// The replay has not reached these rows.
			inside.Fill(l.Box.Between(d.along.Position(*d.Playhead), l.Box.Right), picture.Fade(c.Window, 0.65))
		}
		drawThresholds(inside.Within(l.Area), l.Thresholds)
		d.drawCurves(inside.Within(l.Area), l)
	})
	d.drawSeams(inside)
	d.drawBestMatch(inside)
	d.drawCursors(inside)
	if d.Playhead != nil && d.along.Shows(*d.Playhead) {
		x := d.along.Position(*d.Playhead)
		inside.Fill(d.Data.Between(x-0.75, x+0.75), c.Error)
	}
	d.eachLane(func(l *LaneLayout) {
		d.drawLegend(inside.Within(l.Box), l)
		d.drawBeyond(inside.Within(l.Area), l)
		c.Outline(l.Box, c.Border)
	})
	d.drawLimit(inside)
	d.drawClosest(inside)
}

func (d *plotter) drawPlayheadTip(c picture.Canvas) {
	if d.Playhead != nil && d.along.Shows(*d.Playhead) {
		c.Pointing(picture.At(d.along.Position(*d.Playhead), d.Data.Top+1), 8, c.Error)
	}
}

// DrawOverview sketches the whole log in a strip, with its events and the playhead.
func (p *Plot) DrawOverview(c picture.Canvas, strip Rect) Ruler {
	whole := Ruler{Span: p.Time.Bounds, Start: strip.Left, End: strip.Right}
	c.Fill(strip, c.Paper)
	inside := c.Within(strip)
	p.sketch(inside, strip.Strip(strip.Top+2, strip.Bottom-2), picture.Fade(c.Muted, 0.5))
	for _, mark := range findingMarks(c, p.findings(), whole, strip.Strip(strip.Bottom-6, strip.Bottom)) {
		if mark.Outcome == Failed { // it stands out by its height too
			mark.Top -= 5
		}
		inside.Fill(mark.Rect, mark.Outcome.Color(c.Palette))
	}
	c.Outline(strip, c.Border)
	if p.Playhead != nil {
		inside.Vertical(whole.Position(*p.Playhead), strip, c.Error)
	}
	return whole
}

// sketch draws the whole of the first trace that is not flat.
func (p *Plot) sketch(c picture.Canvas, strip Rect, ink color.NRGBA) {
	box := c.Pixels(strip)
	for _, lane := range p.Lanes {
		for _, t := range lane.Traces {
			if t.Data == nil {
				continue
			}
			axis, all := ValueAxis{noValues, strip}, t.reduce(&t.overview, t.Data.Tame(), p.Time.Bounds, max(box.Dx(), 0))
			axis.include(all.Min, all.Max)
			if axis.Lo >= axis.Hi {
				continue
			}
			for i, column := range all.pixels {
				if x := box.Min.X + i; column.Min <= column.Max {
					c.FillPixels(image.Rect(x, c.Pixel(axis.Y(column.Max)), x+1, c.Pixel(axis.Y(column.Min))+c.Hairline()), ink)
				}
			}
			return
		}
	}
}
