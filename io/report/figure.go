package report

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"io"
	"slices"
	"strings"

	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Figure is a picture of a result: lanes of the signal above the map, on one time axis.
type Figure struct {
	Subject
	Title string
	// Span is the time axis. The zero value is the whole log.
	Span signal.Span
	// Lanes holds the traces of each lane. Nil is [Subject.PatternLanes].
	Lanes [][]Trace
	// Selection, if any, is shaded by state, marked on the map and explained.
	Selection *match.Verdict
	// Map may be nil.
	Map  *survey.Map
	Axes survey.Axes
	// Y is the durations or ends that the map shows. The zero value is all that have a run.
	Y signal.Span
	// Until, if set, leaves off the map the stretches that end later, as during a replay.
	Until *signal.Time
	// Width and Height count the map's cells, and 0 is the default. A cell is a
	// pixel, or more where there are fewer than by default.
	Width, Height int
}

// The size of a map unless another is asked for, in cells.
const (
	DefaultWidth  = 1200
	DefaultHeight = 360
)

// The layout, in pixels.
const (
	leftMargin    = 96
	rightMargin   = 140
	titleHeight   = 44
	lineHeight    = 20
	captionHeight = 28 // above each lane and the map
	axisHeight    = 26
	// maxLanes keeps a figure on a page.
	maxLanes = 12
)

// WritePNG draws the figure as a PNG image.
func (f Figure) WritePNG(ctx context.Context, w io.Writer) error { return f.write(ctx, w, false) }

// WriteSVG draws the figure as an SVG image.
func (f Figure) WriteSVG(ctx context.Context, w io.Writer) error { return f.write(ctx, w, true) }

// view is the part of the map that the figure shows.
func (f Figure) view() survey.View {
	view := f.Map.Overview(f.Axes, cmp.Or(f.Width, DefaultWidth), cmp.Or(f.Height, DefaultHeight))
	view.Until = f.Until
	view.X, view.Y = f.Span, cmp.Or(f.Y, view.Y, signal.Span{To: f.Span.Length()})
	return view
}

// A painter draws a figure from the top down.
type painter struct {
	Figure
	*canvas
	clock       present.Clock
	left, right int // of the lanes and the map
	top         int // of what comes next
	hasGaps     bool
}

func (f Figure) write(ctx context.Context, w io.Writer, svg bool) (err error) {
	if f.Lanes == nil {
		if f.Lanes, err = f.PatternLanes(ctx); err != nil {
			return err
		}
	}
	f.Span, f.Lanes = cmp.Or(f.Span, f.Log.Span), separateBands(f.Lanes)
	p := &painter{Figure: f, clock: present.NewClock(f.Log.Header, f.Log.Span)}
	p.left, p.right = leftMargin, leftMargin+max(f.Width, DefaultWidth)
	parts := p.parts()
	size := image.Pt(p.right+rightMargin, 12)
	for _, part := range parts {
		size.Y += part.height
	}
	if p.canvas, err = newCanvas(size, svg); err != nil {
		return err
	}
	for _, part := range parts {
		if err := ctx.Err(); err != nil {
			return err
		}
		part.draw(image.Rect(p.left, p.top, p.right, p.top+part.height))
		p.top += part.height
	}
	return p.save(w)
}

// A part is one horizontal strip of a figure.
type part struct {
	height int
	draw   func(box image.Rectangle)
}

// captioned leaves room above a part for its caption.
func captioned(height int, draw func(image.Rectangle)) part {
	return part{captionHeight + height, func(box image.Rectangle) {
		box.Min.Y += captionHeight
		draw(box)
	}}
}

func (p *painter) line(style textStyle, height int, text string) part {
	return part{height, func(box image.Rectangle) {
		p.text(style, p.shorten(style, text, box.Dx()+rightMargin-12), atStart, box.Min.X, box.Max.Y-int(style.size))
	}}
}

func (p *painter) parts() (parts []part) {
	if p.Title != "" {
		parts = append(parts, p.line(titleText, titleHeight, p.Title))
	}
	if p.Selection != nil {
		headline := p.explainer().Verdict(p.Selection).Headline
		parts = append(parts, p.line(plainText, lineHeight+4, headline), part{lineHeight, p.stateKey})
	}
	for _, lane := range p.Lanes[:min(len(p.Lanes), maxLanes)] {
		parts = append(parts, captioned(laneHeight(lane), func(box image.Rectangle) { p.lane(box, lane) }))
	}
	if len(p.Lanes) > 0 {
		parts = append(parts, p.timeAxes("time")...)
	}
	if p.Map != nil {
		parts = append(parts, captioned(stripHeight+max(p.Height, DefaultHeight), p.resultMap))
		parts = append(parts, p.timeAxes("start")...)
	}
	return append(parts, part{lineHeight + 4, p.footnote})
}

func (p *painter) footnote(box image.Rectangle) {
	var notes []string
	if p.Map != nil {
		notes = append(notes, "Accuracy of the map: "+p.Map.Accuracy()+".")
	}
	if p.hasGaps {
		notes = append(notes, "A grey bar at the foot of a lane marks time with no value.")
	}
	if len(p.Lanes) > maxLanes {
		notes = append(notes, "Further lanes are left out.")
	}
	p.line(faintText, 0, strings.Join(notes, " ")).draw(box)
}

// A keyEntry says what a colour stands for.
type keyEntry struct {
	color color.NRGBA
	name  string
}

// key writes the entries in a row, as many as fit.
func (p *painter) key(entries []keyEntry, x, y int) {
	const swatch, gap, shortest = 10, 20, 90
	room := max((p.right-x)/max(len(entries), 1)-swatch-gap, shortest)
	for _, entry := range entries {
		if x+shortest > p.size.X {
			return
		}
		p.fill(entry.color, image.Rect(x, y-swatch/2, x+swatch, y+swatch/2))
		name := p.shorten(plainText, entry.name, room)
		p.text(plainText, name, atStart, x+swatch+5, y)
		x += swatch + p.width(plainText, name) + gap
	}
}

func (p *painter) stateKey(box image.Rectangle) {
	var entries []keyEntry
	for _, stay := range p.Selection.Run {
		entry := keyEntry{present.StateColor(stay.Location), p.Program.Locations[stay.Location].Name}
		if !slices.Contains(entries, entry) {
			entries = append(entries, entry)
		}
	}
	if p.Selection.Limit != nil {
		entries = append(entries, keyEntry{ink, "limiting moment"})
	}
	p.key(entries, box.Min.X, box.Min.Y+box.Dy()/2)
}
