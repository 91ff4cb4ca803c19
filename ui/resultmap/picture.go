package resultmap

import (
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// picture is a view of a map as scores and as colours. It is kept between
// frames, so that hovering costs no rendering.
type picture struct {
	source *survey.Map
	view   survey.View // without its Until, which is compared by value
	until  signal.Time
	scores []float64

	scale  present.Scale
	colors []color.NRGBA
}

// render brings the scores up to date.
func (p *picture) render(source *survey.Map, view survey.View) {
	key, until := view, signal.MaxTime
	if key.Until = nil; view.Until != nil {
		until = *view.Until
	}
	if source != p.source || key != p.view || until != p.until {
		p.source, p.view, p.until = source, key, until
		p.scores, p.colors = source.Render(view, p.scores), p.colors[:0]
	}
}

// colored is the colour of each cell. Specks of matches are grown by some cells, to be seen.
func (p *picture) colored(scale present.Scale, paper color.NRGBA, growth int) []color.NRGBA {
	if len(p.colors) > 0 && scale == p.scale {
		return p.colors
	}
	p.scale, p.colors = scale, slices.Grow(p.colors[:0], len(p.scores))[:len(p.scores)]
	var specks []int
	last, ink := math.NaN(), paper
	for i, score := range p.scores {
		if math.IsNaN(score) {
			p.colors[i] = paper
			continue
		}
		if score != last {
			last, ink = score, scale.Color(score)
		}
		if p.colors[i] = ink; p.matches(i) && p.isSpeck(i) {
			specks = append(specks, i)
		}
	}
	for _, i := range specks {
		cell := image.Pt(i%p.view.Width, i/p.view.Width)
		box := image.Rectangle{Min: cell, Max: cell.Add(image.Pt(1, 1))}.Inset(-growth).Intersect(p.all())
		for row := box.Min.Y; row < box.Max.Y; row++ {
			for j := row*p.view.Width + box.Min.X; j < row*p.view.Width+box.Max.X; j++ {
				if !p.matches(j) {
					p.colors[j] = p.colors[i]
				}
			}
		}
	}
	return p.colors
}

func (p *picture) all() image.Rectangle { return image.Rect(0, 0, p.view.Width, p.view.Height) }

func (p *picture) index(cell image.Point) int { return cell.Y*p.view.Width + cell.X }

func (p *picture) matches(i int) bool {
	return i >= 0 && i < len(p.scores) && p.scores[i] >= 0 && !p.source.Semiring.Totals()
}

// isSpeck reports whether a match is only one cell wide or high.
func (p *picture) isSpeck(i int) bool {
	return !p.matches(i-1) && !p.matches(i+1) || !p.matches(i-p.view.Width) && !p.matches(i+p.view.Width)
}

// best is the cell with the best score in a box, if any has one. Of equals it is
// the nearest to the box's middle.
func (p *picture) best(box image.Rectangle) (best image.Point, ok bool) {
	distance := func(cell image.Point) int {
		d := cell.Mul(2).Add(image.Pt(1, 1)).Sub(box.Min.Add(box.Max))
		return d.X*d.X + d.Y*d.Y
	}
	for row := box.Min.Y; row < box.Max.Y; row++ {
		for column := box.Min.X; column < box.Max.X; column++ {
			cell := image.Pt(column, row)
			score, record := p.scores[p.index(cell)], p.scores[p.index(best)]
			if !math.IsNaN(score) && (!ok || p.source.Semiring.Better(score, record) || score == record && distance(cell) < distance(best)) {
				best, ok = cell, true
			}
		}
	}
	return best, ok
}
