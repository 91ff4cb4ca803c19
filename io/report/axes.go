package report

import (
	"image"

	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// tickSpacing is the least room for a label on the time axis, in pixels.
const tickSpacing = 110

// share is how far t lies into span, clamped so that any multiple of it fits an int.
func share(t signal.Time, span signal.Span) float64 {
	return min(max(float64(t-span.From)/float64(span.Length()), -1), 2)
}

// x is the column of pixels that shows t. It may lie outside the figure.
func (p *painter) x(t signal.Time) int {
	width := p.right - p.left
	return p.left - width + int((1+share(t, p.Span))*float64(width)) // rounds down on both sides of 0
}

// across is the part of box that span covers, at least a pixel wide unless it is out of view.
func (p *painter) across(box image.Rectangle, span signal.Span) image.Rectangle {
	from := p.x(span.From)
	return image.Rect(from, box.Min.Y, max(p.x(span.To), from+1), box.Max.Y).Intersect(box)
}

func (p *painter) timeTicks() []present.TimeTick {
	return p.clock.Ticks(p.Span, (p.right-p.left)/tickSpacing)
}

func (p *painter) timeGrid(box image.Rectangle) {
	var lines []image.Rectangle
	for _, tick := range p.timeTicks() {
		lines = append(lines, p.across(box, signal.Span{From: tick.At, To: tick.At}))
	}
	p.fill(gridInk, lines...)
}

// timeAxes is the log's own axis, and under it the wall clock where there is one.
func (p *painter) timeAxes(name string) []part {
	axes := []part{{axisHeight, func(box image.Rectangle) {
		for _, tick := range p.timeTicks() {
			x := p.x(tick.At)
			p.fill(frameInk, image.Rect(x, box.Min.Y, x+1, box.Min.Y+5))
			p.text(faintText, tick.Label, atMiddle, x, box.Min.Y+14)
		}
		p.text(faintText, name, atEnd, p.size.X-24, box.Min.Y+14)
	}}}
	if !p.clock.HasWall() {
		return axes
	}
	return append(axes, part{lineHeight, func(box image.Rectangle) {
		for _, tick := range p.clock.WallTicks(p.Span, box.Dx()/(tickSpacing+30)) {
			x := p.x(tick.At)
			p.fill(frameInk, image.Rect(x, box.Min.Y-3, x+1, box.Min.Y+2))
			p.text(faintText, tick.Label, atMiddle, x, box.Min.Y+10)
		}
		p.text(faintText, "clock", atEnd, p.size.X-24, box.Min.Y+10)
	}})
}

// heightTick labels the height y to the left of box.
func (p *painter) heightTick(box image.Rectangle, y int, label string) {
	p.fill(frameInk, image.Rect(box.Min.X-5, y, box.Min.X, y+1))
	p.text(faintText, p.shorten(faintText, label, leftMargin-10), atEnd, box.Min.X-8, y)
}
