package charts

import (
	"cmp"
	"image/color"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/internal/geom"
	"zonescope/internal/picture"
)

// Scale is that of the whole map, so that colours keep their meaning in a zoom. There must be a map.
func (m *Map) Scale(dark bool) present.Scale {
	shown := m.Shown()
	whole := cmp.Or(m.Whole, shown)
	return present.Scale{
		Semiring: shown.Semiring, Dark: dark,
		Lowest: min(whole.Lowest, shown.Lowest), Highest: max(whole.Highest, shown.Highest),
	}
}

// extremes are the worst and the best score, wild and infinite ones included. They are NaN on an
// empty map, and so is the best while a replay has yet to reach its first match.
func (m *Map) extremes() (worst, best float64) {
	shown := m.Shown()
	worst, best = shown.Worst, shown.Best
	include := func(score float64) {
		if math.IsNaN(best) || shown.Semiring.Better(score, best) {
			best = score
		}
		if math.IsNaN(worst) || shown.Semiring.Better(worst, score) {
			worst = score
		}
	}
	if m.Whole != nil && !math.IsNaN(m.Whole.Best) {
		include(m.Whole.Worst)
		include(m.Whole.Best)
	}
	if shown.Semiring == pattern.SupInf {
		if m.Playhead != nil && best >= 0 {
			best = math.NaN() // after seeking back, the map knows of matches that are yet to come
		}
		// The cells of an inexact map may fall short of the best event.
		for i := range m.Events {
			if v := m.Events[i].Best; v != nil && v.Score >= 0 {
				include(v.Score)
			}
		}
	}
	return worst, best
}

// DrawLegend draws the colour scale along a line, worst score first, and returns where it ends.
func (m *Map) DrawLegend(c picture.Canvas, at picture.Position) float32 {
	l := legend{Canvas: c, scale: m.Scale(c.Dark), x: at.X, y: at.Y}
	worst, best := m.extremes()
	blank := "no run"
	switch l.scale.Semiring {
	case pattern.Boolean:
		l.swatch(l.scale.Color(math.Inf(1)), "match", c.Match)
		blank = "no match"
	case pattern.SupInf:
		l.misses(worst)
		l.matches(best, cmp.Or(m.Whole, m.Detail).Tolerance, len(m.Events) > 0)
	case pattern.Tropical:
		l.totals(worst, l.scale.Highest, l.scale.Lowest, best)
	case pattern.MaxPlus:
		l.totals(worst, l.scale.Lowest, l.scale.Highest, best)
	}
	if shown := m.Shown(); shown.Sampling > 0 && !shown.Semiring.Totals() {
		blank += ", or not scored"
	}
	l.swatch(c.Paper, blank, c.Muted)
	return l.x
}

// Tie names the score of a strict comparison whose two sides are equal.
const Tie = "miss by 0 (a tie)"

// legend draws words and patches of a scale from left to right.
type legend struct {
	picture.Canvas
	scale present.Scale
	x, y  float32
}

// signed writes a margin with its sign.
func signed(score float64) string {
	if score > 0 {
		return "+" + present.Number(score)
	}
	return present.Number(score)
}

func (l *legend) misses(worst float64) {
	lowest, nearest := l.scale.Lowest, min(l.scale.Highest, pattern.Barely)
	switch {
	case !(worst < 0):
		return
	case worst == pattern.Barely:
		l.swatch(l.scale.Color(worst), Tie, l.Miss)
		l.x += 8
		return
	}
	l.word("miss", l.Miss)
	if worst < lowest {
		l.word(signed(worst), l.Miss)
		l.arrow(worst, -1)
	}
	if lowest < 0 {
		l.word(signed(lowest), l.Miss)
		l.ramp(lowest, nearest)
		if l.scale.Highest <= 0 {
			l.word(signed(nearest), l.Text)
		}
	}
}

// matches draws the scale of the matches, up to the best score. Known says that the events
// give that score exactly. Otherwise an approximate map can only give an upper bound.
func (l *legend) matches(best, tolerance float64, known bool) {
	least, highest := max(l.scale.Lowest, 0), l.scale.Highest
	if best >= least {
		highest = min(highest, best)
	}
	wild := best > highest+2*tolerance
	if math.IsNaN(best) || highest <= 0 && (wild || !(best > 0)) {
		if best >= 0 && !math.IsInf(best, 1) {
			l.swatch(l.scale.Color(best), signed(best)+" match", l.Match)
		} else {
			l.swatch(l.scale.Color(math.Inf(1)), "match", l.Match)
		}
		return
	}
	if least < highest {
		l.word(signed(least), l.Text)
	}
	l.ramp(least, highest)
	if wild {
		l.word(signed(highest), l.Match)
		l.arrow(best, 1)
	}
	if known || tolerance == 0 {
		l.word(signed(best), l.Match)
	} else {
		l.word("at most "+signed(best+tolerance), l.Match)
	}
	l.word("match", l.Match)
}

// totals draws the scale from one score to another, and the extremes that lie beyond those.
func (l *legend) totals(worst, from, to, best float64) {
	better := l.scale.Semiring.Better
	endless := present.Number(best) + " (a loop adds without limit)"
	if math.IsInf(worst, 0) && worst == best {
		l.swatch(l.scale.Color(best), endless, l.Text)
		return
	}
	if better(from, worst) {
		l.word(present.Digits(worst, 3), l.Text)
		l.arrow(worst, -1)
	}
	if math.IsNaN(best) {
		return
	}
	if from != to {
		l.word(present.Digits(from, 3), l.Text)
	}
	if from*to < 0 {
		l.ramp(from, 0)
		l.word("0", l.Text)
		from = 0
	}
	l.ramp(from, to)
	l.word(present.Digits(to, 3), l.Text)
	if better(best, to) {
		l.arrow(best, 1)
		if math.IsInf(best, 0) {
			l.word(endless, l.Text)
			return
		}
		l.word(present.Digits(best, 3), l.Text)
	}
	l.word("best", l.Text)
}

func (l *legend) word(text string, ink color.NRGBA) { l.x = l.Write(l.x, l.y, text, ink) + 5 }

func (l *legend) ramp(from, to float64) {
	colors := make([]color.NRGBA, 48)
	if present.Digits(from, 3) == present.Digits(to, 3) {
		colors = colors[:12]
	}
	for i := range colors {
		share := (float64(i) + 0.5) / float64(len(colors))
		colors[i] = l.scale.Color(from + (to-from)*share)
	}
	l.patch(colors, float32(len(colors)))
}

// arrow stands for the scores that lie beyond an end of the scale, and take its colour. Its direction is 1 or -1.
func (l *legend) arrow(score float64, direction float64) {
	const half = 5
	centre := geom.Pt(float64(l.x)+half, float64(l.y))
	outline := func(size float64) geom.Path {
		return geom.Path{centre.Add(geom.Pt(direction*size, 0)), centre.Add(geom.Pt(-direction*size*0.8, size)), centre.Add(geom.Pt(-direction*size*0.8, -size))}
	}
	l.Draw(picture.Polygon{Path: outline(half + 1.5), Color: l.Muted}, picture.Polygon{Path: outline(half), Color: l.scale.Color(score)})
	l.x += 2*half + 5
}

func (l *legend) swatch(fill color.NRGBA, meaning string, ink color.NRGBA) {
	l.x += 8
	l.patch([]color.NRGBA{fill}, 12)
	l.word(meaning, ink)
}

func (l *legend) patch(colors []color.NRGBA, width float32) {
	box := Rect{Left: l.x, Top: l.y - 5, Right: l.x + width, Bottom: l.y + 5}
	l.Cells(box, colors, len(colors))
	l.Outline(box.Grow(1), l.Border)
	l.x += width + 5
}
