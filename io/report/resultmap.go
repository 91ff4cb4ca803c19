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
	p.text(plainText, caption, box.Min.X, box.Min.Y-captionHeight/2)

	strip := box
	strip.Max.Y, box.Min.Y = box.Min.Y+stripHeight-4, box.Min.Y+stripHeight
	p.timeGrid(box)
	p.cells(box, view, scores, scale)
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

// cells paints each upright run of one colour as a box, which also takes in the
// same run in the columns that follow.
func (p *painter) cells(box image.Rectangle, view survey.View, scores []float64, scale present.Scale) {
	type run struct {
		paint    color.NRGBA
		from, to int
	}
	var order []color.NRGBA // so that equal maps give equal files
	boxes := map[color.NRGBA][]image.Rectangle{}
	before, here := map[run]int{}, map[run]int{} // the index of each run's box
	x := func(column int) int { return box.Min.X + column*box.Dx()/view.Width }
	y := func(row int) int { return box.Max.Y - row*box.Dy()/view.Height }
	for column := range view.Width {
		paint := func(row int) color.NRGBA { return scale.Color(scores[row*view.Width+column]) }
		for r := (run{}); r.to < view.Height; {
			r = run{paint(r.to), r.to, r.to + 1}
			for r.to < view.Height && paint(r.to) == r.paint {
				r.to++
			}
			if r.paint.A == 0 {
				continue
			}
			if boxes[r.paint] == nil {
				order = append(order, r.paint)
			}
			i, carriesOn := before[r]
			if !carriesOn {
				i = len(boxes[r.paint])
				boxes[r.paint] = append(boxes[r.paint], image.Rect(x(column), y(r.to), x(column), y(r.from)))
			}
			boxes[r.paint][i].Max.X, here[r] = x(column+1), i
		}
		before, here = here, before
		clear(here)
	}
	for _, paint := range order {
		p.fill(paint, boxes[paint]...)
	}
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
	p.textEndingAt(faintText, label, strip.Min.X-8, strip.Min.Y+2)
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
	p.text(plainText, present.SemiringName(scale.Semiring), bar.Min.X, bar.Min.Y-stripHeight-captionHeight/2)
	swatch := func(y int, score float64, label string) {
		box := image.Rect(bar.Min.X, y, bar.Max.X, y+bar.Dx())
		if paint := scale.Color(score); paint.A > 0 {
			p.fill(paint, box)
		}
		p.outline(frameInk, box, 1)
		p.text(faintText, label, bar.Max.X+8, y+bar.Dx()/2)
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
		p.text(faintText, text, bar.Max.X+8, y)
	}
	label(bar.Min.Y, present.Number(axis.hi))
	label(bar.Max.Y-1, present.Number(axis.lo))
	for _, tick := range present.ValueTicks(axis.lo, axis.hi, bar.Dy()/40) {
		if y := axis.y(tick.At); y > bar.Min.Y+14 && y < bar.Max.Y-15 {
			label(y, tick.Label)
		}
	}
}
