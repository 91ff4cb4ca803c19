package charts

import (
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Cells is a view of a map as scores and as colours. A pane keeps it between
// frames, so that hovering costs no rendering. The zero value is ready.
type Cells struct {
	source *survey.Map
	view   survey.View // without its Until, which is compared by value
	until  signal.Time
	scores []float64

	scale    present.Scale
	colors   []color.NRGBA
	matching []bool // whether each column has a match
}

// Render brings the scores up to date.
func (p *Cells) Render(source *survey.Map, view survey.View) {
	key, until := view, signal.MaxTime
	key.Until = nil
	if view.Until != nil {
		until = *view.Until
	}
	if source != p.source || key != p.view || until != p.until {
		p.source, p.view, p.until = source, key, until
		p.scores, p.colors = source.Render(view, p.scores), p.colors[:0]
	}
}

// colored is the colour of each cell. A match that is only one cell wide or high would be
// overlooked, so it is grown by some cells on each side.
func (p *Cells) colored(scale present.Scale, paper color.NRGBA, growth int) []color.NRGBA {
	if len(p.colors) > 0 && scale == p.scale {
		return p.colors
	}
	p.scale, p.colors = scale, slices.Grow(p.colors[:0], len(p.scores))[:len(p.scores)]
	p.matching = make([]bool, p.view.Width)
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
		p.colors[i] = ink
		if !p.matches(i) {
			continue
		}
		// The cell below, if it matches, has marked the column already.
		if !p.matches(i - p.view.Width) {
			p.matching[i%p.view.Width] = true
		}
		if p.isSpeck(i) {
			specks = append(specks, i)
		}
	}
	for _, i := range specks {
		cell := image.Pt(i%p.view.Width, i/p.view.Width)
		box := image.Rectangle{Min: cell, Max: cell.Add(image.Pt(1, 1))}.Inset(-growth).Intersect(p.All())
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

// All is the box of all cells.
func (p *Cells) All() image.Rectangle { return image.Rect(0, 0, p.view.Width, p.view.Height) }

func (p *Cells) index(cell image.Point) int { return cell.Y*p.view.Width + cell.X }

// Score is what a cell shows, or NaN.
func (p *Cells) Score(cell image.Point) float64 { return p.scores[p.index(cell)] }

// Matches reports whether a cell shows a match.
func (p *Cells) Matches(cell image.Point) bool { return p.matches(p.index(cell)) }

func (p *Cells) matches(i int) bool {
	return i >= 0 && i < len(p.scores) && p.scores[i] >= 0 && !p.source.Semiring.Totals()
}

// isSpeck reports whether a match is only one cell wide or high.
func (p *Cells) isSpeck(i int) bool {
	return !p.matches(i-1) && !p.matches(i+1) || !p.matches(i-p.view.Width) && !p.matches(i+p.view.Width)
}

// Best is the cell with the best score in a box, if any has one. Of equals it is
// the nearest to the box's middle.
func (p *Cells) Best(box image.Rectangle) (best image.Point, ok bool) {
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
