package resultmap

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/survey"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
)

// paintBar paints the choice of axes, the legend, and how far the map can be trusted.
func (m *Map) paintBar(f surface.Frame, source *survey.Map) {
	bar := surface.Rect{Left: ruler.LeftMargin, Right: f.Bounds.Right - ruler.RightMargin, Bottom: surface.BarHeight}
	f.Write(8, bar.Centre().Y, "Map", f.Text)
	choice := func(label, hint string, axes survey.Axes) surface.Button {
		return surface.Button{Label: label, Hint: hint, On: m.axes == axes, Click: func() {
			if m.SetAxes(axes); m.OnAxes != nil {
				m.OnAxes(axes)
			}
		}}
	}
	bar = f.Buttons(bar, "map ",
		choice("Duration", "Each point is a stretch: its start across, its duration upwards", survey.ByDuration),
		choice("End", "Each point is a stretch: its start across, its end upwards", survey.ByEnd))
	if source == nil {
		return
	}
	key := legend{Frame: f, scale: m.colorScale(f.Dark), x: bar.Left + 4, y: bar.Centre().Y}
	key.paint()
	f.Spot(surface.Spot{Rect: bar.Between(bar.Left, key.x), Name: "map legend", Hint: meanings[source.Semiring]})
	bar.Left = key.x + 10
	accuracy := f.Fit(source.Accuracy(), bar.Width())
	f.Write(bar.Right-f.Width(accuracy), bar.Centre().Y, accuracy, f.Muted)
	if accuracy != source.Accuracy() {
		f.Spot(surface.Spot{Rect: bar, Hint: source.Accuracy()})
	}
	// The bar has no room for hints, so they show over the map's top.
	if hint := f.Hint(); hint != "" && !f.Dragging {
		f.Tag(fyne.NewPos(f.Pointer.X, bar.Bottom+12), f.Bounds.Between(ruler.LeftMargin+2, bar.Right), hint, f.Paper, f.Text)
	}
}

var meanings = map[pattern.Semiring]string{
	pattern.SupInf:   "Orange stretches match, with that much to spare. Blue ones miss by that much. Blank ones cannot fit the pattern.",
	pattern.Boolean:  "Orange stretches match. Blank ones do not.",
	pattern.Tropical: "The lowest total of margins of each stretch: orange up to 0, blue above. Blank ones cannot fit the pattern.",
	pattern.MaxPlus:  "The highest total of margins of each stretch: orange from 0, blue below. Blank ones cannot fit the pattern.",
}

// legend paints words and patches of a scale from left to right.
type legend struct {
	surface.Frame
	scale present.Scale
	x, y  float32
}

// paint paints the scale, worst score first.
func (l *legend) paint() {
	worst, best, blank := l.scale.Lowest, l.scale.Highest, "no run"
	switch l.scale.Semiring {
	case pattern.Boolean:
		l.swatch(l.scale.Color(math.Inf(1)), "match", l.Match)
		blank = "no match"
	case pattern.SupInf:
		l.margins(worst, best)
	case pattern.Tropical:
		l.totals(best, worst)
	case pattern.MaxPlus:
		l.totals(worst, best)
	}
	l.swatch(l.Paper, blank, l.Muted)
}

func (l *legend) margins(worst, best float64) {
	if worst < pattern.Barely {
		l.word("miss "+present.Digits(worst, 3), l.Miss)
		l.ramp(worst, min(best, 0))
		l.word(present.Digits(min(best, 0), 3), l.Text)
	} else if best > 0 {
		l.word(present.Digits(worst, 3), l.Text)
	}
	if best <= 0 {
		l.swatch(l.scale.Color(math.Inf(1)), "match", l.Match)
		return
	}
	l.ramp(max(worst, 0), best)
	l.word("+"+present.Digits(best, 3)+" match", l.Match)
}

func (l *legend) totals(worst, best float64) {
	l.word(present.Digits(worst, 3), l.Text)
	if worst*best < 0 {
		l.ramp(worst, 0)
		l.word("0", l.Text)
		worst = 0
	}
	l.ramp(worst, best)
	l.word(present.Digits(best, 3)+" best", l.Text)
}

func (l *legend) word(text string, ink color.NRGBA) { l.x = l.Write(l.x, l.y, text, ink) + 5 }

func (l *legend) ramp(from, to float64) {
	colors := make([]color.NRGBA, 48)
	for i := range colors {
		colors[i] = l.scale.Color(from + (to-from)*(float64(i)+0.5)/float64(len(colors)))
	}
	l.patch(colors, float32(len(colors)))
}

func (l *legend) swatch(fill color.NRGBA, meaning string, ink color.NRGBA) {
	l.x += 8
	l.patch([]color.NRGBA{fill}, 12)
	l.word(meaning, ink)
}

func (l *legend) patch(colors []color.NRGBA, width float32) {
	box := surface.Rect{Left: l.x, Top: l.y - 5, Right: l.x + width, Bottom: l.y + 5}
	l.Cells(box, colors, len(colors))
	l.Outline(box.Grow(1), l.Border)
	l.x += width + 5
}
