package report

import (
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// stripHeight is the room above the map for the marks of matches.
const stripHeight = 14

func (p *painter) resultMap(box image.Rectangle) {
	view := p.view()
	scale := present.Scale{Semiring: p.Map.Semiring, Lowest: p.Map.Lowest, Highest: p.Map.Highest}
	scores := p.Map.Render(view, nil)
	caption := "Score of each stretch, by its start and its duration"
	if p.Axes == survey.ByEnd {
		caption = "Score of each stretch, by its start and its end"
	}
	p.text(plainText, caption, atStart, box.Min.X, box.Min.Y-captionHeight/2)

	strip := box
	strip.Max.Y, box.Min.Y = box.Min.Y+stripHeight-4, box.Min.Y+stripHeight
	p.timeGrid(box)
	p.picture(cells(box, view, scores, scale))
	p.markMatches(strip, view, scores, scale)
	for _, tick := range p.clock.Ticks(view.Y, box.Dy()/45) {
		p.heightTick(box, heightOf(box, view, tick.At), tick.Label)
	}
	p.outline(frameInk, box, 1)
	p.markSelection(box, view)
	p.legend(image.Rect(box.Max.X+16, box.Min.Y, box.Max.X+32, box.Max.Y), scale, scores)
}

func heightOf(box image.Rectangle, view survey.View, t signal.Time) int {
	return box.Max.Y - int(math.Round(share(t, view.Y)*float64(box.Dy())))
}

// cells stretches the cells over box, which has at least a pixel for each.
func cells(box image.Rectangle, view survey.View, scores []float64, scale present.Scale) *image.NRGBA {
	pixels := image.NewNRGBA(box)
	score, paint := math.NaN(), color.NRGBA{}
	for up := range box.Dy() {
		row := scores[up*view.Height/box.Dy()*view.Width:]
		for across := range box.Dx() {
			if next := row[across*view.Width/box.Dx()]; next != score {
				score, paint = next, scale.Color(next)
			}
			pixels.SetNRGBA(box.Min.X+across, box.Max.Y-1-up, paint)
		}
	}
	return pixels
}

// markMatches marks the columns in which a match starts, since a single cell is easily overlooked.
func (p *painter) markMatches(strip image.Rectangle, view survey.View, scores []float64, scale present.Scale) {
	if scale.Semiring.Totals() {
		return
	}
	var marks []image.Rectangle
	for column := range view.Width {
		for cell := column; cell < len(scores); cell += view.Width {
			if scores[cell] >= 0 {
				from, to := column*strip.Dx()/view.Width, (column+1)*strip.Dx()/view.Width
				marks = appendJoined(marks, image.Rect(strip.Min.X+from-1, strip.Min.Y, strip.Min.X+to+1, strip.Max.Y))
				break
			}
		}
	}
	p.fill(scale.Color(math.Inf(1)), marks...)
	label := "matches"
	if marks == nil {
		label = "no match"
	}
	p.text(faintText, label, atEnd, strip.Min.X-8, strip.Min.Y+2)
}

func (p *painter) markSelection(box image.Rectangle, view survey.View) {
	if p.Selection == nil {
		return
	}
	height := p.Selection.Stretch.Length()
	if view.Axes == survey.ByEnd {
		height = p.Selection.Stretch.To
	}
	if at := image.Pt(p.x(p.Selection.Stretch.From), heightOf(box, view, height)); at.In(box.Inset(-1)) {
		mark := image.Rectangle{at, at}.Inset(-5)
		p.outline(paper, mark.Inset(1), 4)
		p.outline(ink, mark, 2)
	}
}

// legend draws the colour scale in bar, and its words to the right.
func (p *painter) legend(bar image.Rectangle, scale present.Scale, scores []float64) {
	p.text(plainText, present.SemiringName(scale.Semiring), atStart, bar.Min.X, bar.Min.Y-stripHeight-captionHeight/2)
	swatch := func(y int, score float64, label string) {
		box := image.Rect(bar.Min.X, y, bar.Max.X, y+bar.Dx())
		if paint := scale.Color(score); paint.A > 0 {
			p.fill(paint, box)
		}
		p.outline(frameInk, box, 1)
		p.text(faintText, label, atStart, bar.Max.X+8, y+bar.Dx()/2)
	}
	const pitch = 26
	swatch(bar.Max.Y-bar.Dx(), math.NaN(), "no run")
	bar.Max.Y -= pitch + 6
	if scale.Lowest < scale.Highest && scale.Semiring != pattern.Boolean {
		p.colourBar(bar, scale)
		return
	}
	for _, score := range []float64{math.Inf(1), scale.Highest, pattern.Barely, math.Inf(-1)} {
		if slices.Contains(scores, score) {
			swatch(bar.Min.Y, score, present.Score(scale.Semiring, score, ""))
			bar.Min.Y += pitch
		}
	}
}

func (p *painter) colourBar(bar image.Rectangle, scale present.Scale) {
	axis := valueAxis{bar, scale.Lowest, scale.Highest}
	for y := bar.Min.Y; y < bar.Max.Y; y++ {
		up := float64(bar.Max.Y-1-y) / float64(bar.Dy()-1)
		p.fill(scale.Color(axis.lo*(1-up)+axis.hi*up), image.Rect(bar.Min.X, y, bar.Max.X, y+1))
	}
	p.outline(frameInk, bar, 1)
	label := func(y int, text string) {
		p.fill(frameInk, image.Rect(bar.Max.X, y, bar.Max.X+5, y+1))
		p.text(faintText, text, atStart, bar.Max.X+8, y)
	}
	label(bar.Min.Y, present.Number(axis.hi))
	label(bar.Max.Y-1, present.Number(axis.lo))
	for _, tick := range present.ValueTicks(axis.lo, axis.hi, bar.Dy()/40) {
		if y := axis.y(tick.At); y > bar.Min.Y+14 && y < bar.Max.Y-15 {
			label(y, tick.Label)
		}
	}
}
