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
	legend := bar
	bar.Left = paintLegend(f, bar.Left+4, bar.Centre().Y, m.colorScale(f.Dark)) + 14
	f.Spot(surface.Spot{Rect: legend.Between(legend.Left, bar.Left), Name: "map legend", Hint: meanings[source.Semiring]})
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

// paintLegend paints the scale from x, worst score first, and returns where it ends.
func paintLegend(f surface.Frame, x, y float32, scale present.Scale) float32 {
	const swatch, half = 12, 48
	word := func(text string, ink color.NRGBA) { x = f.Write(x, y, text, ink) + 5 }
	ramp := func(from, to float64, width float32) {
		box := surface.Rect{Left: x, Top: y - 5, Right: x + width, Bottom: y + 5}
		colors := make([]color.NRGBA, 32)
		for i := range colors {
			score := from
			if from != to {
				score += (to - from) * (float64(i) + 0.5) / float64(len(colors))
			}
			if colors[i] = scale.Color(score); math.IsNaN(score) {
				colors[i] = f.Paper
			}
		}
		f.Cells(box, colors, len(colors))
		f.Outline(box.Grow(1), f.Border)
		x += width + 5
	}
	worst, best, blank := scale.Lowest, scale.Highest, "no run"
	if scale.Semiring == pattern.Tropical {
		worst, best = best, worst
	}
	switch {
	case scale.Semiring == pattern.Boolean:
		ramp(math.Inf(1), math.Inf(1), swatch)
		word("match", f.Match)
		blank = "no match"
	case scale.Semiring == pattern.SupInf:
		if worst < pattern.Barely {
			word("miss "+present.Digits(worst, 3), f.Miss)
			ramp(worst, min(best, 0), half)
			word(present.Digits(min(best, 0), 3), f.Text)
		}
		if best > 0 {
			if worst >= pattern.Barely {
				word(present.Digits(worst, 3), f.Text)
			}
			ramp(max(worst, 0), best, half)
			word("+"+present.Digits(best, 3)+" match", f.Match)
		} else {
			ramp(math.Inf(1), math.Inf(1), swatch)
			word("match", f.Match)
		}
	case worst*best < 0:
		word(present.Digits(worst, 3), f.Text)
		ramp(worst, 0, half)
		word("0", f.Text)
		ramp(0, best, half)
		word(present.Digits(best, 3)+" best", f.Text)
	default:
		word(present.Digits(worst, 3), f.Text)
		ramp(worst, best, 2*half)
		word(present.Digits(best, 3)+" best", f.Text)
	}
	x += 6
	ramp(math.NaN(), math.NaN(), swatch)
	return f.Write(x, y, blank, f.Muted)
}
