package report

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/picture"
)

func figureOf(t testing.TB, s Subject, o survey.MapOptions) Figure {
	return Figure{Subject: s, Axes: o.Axes, Map: must(survey.Draw(t.Context(), s.Program, s.Log, o))(t)}
}

func drawn(t *testing.T, f Figure) image.Image {
	t.Helper()
	return must(png.Decode(bytes.NewReader(written(t, func(w io.Writer) error { return f.WritePNG(t.Context(), w) }))))(t)
}

func svgContents(t *testing.T, f Figure) (elements map[string]int, text string) {
	t.Helper()
	return contents(t, xml.NewDecoder(bytes.NewReader(written(t, func(w io.Writer) error { return f.WriteSVG(t.Context(), w) }))))
}

func pixel(img image.Image, x, y int) color.NRGBA {
	return color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
}

// The figure's margin, and the top of the map in one with no title, lanes or selection, in pixels.
const leftMargin, mapTop = 120, 51

// painted is the box around the pixels of a colour, give or take rounding, within an area.
func painted(img image.Image, area image.Rectangle, paint color.NRGBA) (box image.Rectangle) {
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if c := pixel(img, x, y); near(c.R, paint.R) && near(c.G, paint.G) && near(c.B, paint.B) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func mapBox() image.Rectangle {
	return image.Rect(0, 0, DefaultWidth, DefaultHeight).Add(image.Pt(leftMargin, mapTop))
}

func TestEachCellHasTheColourOfItsScore(t *testing.T) {
	s := subjectOf(t, sequence("c < 4", "v < 5", "v > 5"), logOf(signal.Channel{Name: "v"}, 1, 9, 4, 2, 8, 7, 0, 6))
	for semiring := range pattern.MaxPlus + 1 {
		for _, axes := range []survey.Axes{survey.ByDuration, survey.ByEnd} {
			f := figureOf(t, s, survey.MapOptions{Semiring: semiring, Axes: axes})
			f.Lanes, f.Width, f.Height, f.Y = [][]Trace{}, 120, 36, f.Map.Overview(axes, 1, 1).Y
			img, scale := drawn(t, f), present.Scale{Semiring: semiring, Lowest: f.Map.Lowest, Highest: f.Map.Highest}
			for i, score := range f.Map.Render(f.Map.Overview(axes, f.Width, f.Height), nil) {
				got := pixel(img, mapBox().Min.X+10*(i%f.Width)+3, mapBox().Max.Y-10*(i/f.Width)-3)
				want := scale.Color(score)
				if math.IsNaN(score) {
					want = picture.Light.Paper
				}
				if math.Abs(float64(got.R)-float64(want.R))+math.Abs(float64(got.B)-float64(want.B)) > 3 {
					t.Fatalf("%v, axes %v: cell %d, of score %v, is %v", semiring, axes, i, score, got)
				}
			}
		}
	}
}

func strayRow(t testing.TB, rows, at int) Subject {
	values := make([]float64, rows)
	for i := range values {
		values[i] = math.Sin(float64(i))
	}
	values[at] = 10
	return subjectOf(t, sequence("c < 100", "v > 5"), logOf(signal.Channel{Name: "v"}, values...))
}

func TestOneStrayRowShowsInTheLaneAndOnTheMap(t *testing.T) {
	const rows, at = 240_000, 100_100 // in the middle of a column
	f := figureOf(t, strayRow(t, rows, at), survey.MapOptions{})
	img, x := drawn(t, f), leftMargin+at*DefaultWidth/rows
	if got := pixel(img, x, 60); got != present.TraceColor(0) {
		t.Errorf("near the top of the lane, the spike's pixel is %v", got)
	}
	f.Lanes = [][]Trace{}
	img = drawn(t, f)
	if got := pixel(img, x, mapBox().Max.Y-2); got.R < got.B+80 {
		t.Errorf("its cell is %v, which is not the orange of a match", got)
	}
	if mark := painted(img, image.Rect(0, mapTop-6, DefaultWidth, mapTop), picture.Light.Match); mark.Min.X != x-1 || mark.Max.X != x+2 {
		t.Errorf("matches are marked in %v, want three pixels around %d", mark, x)
	}
}

func TestTheSelectionIsShadedByStateAndClipped(t *testing.T) {
	s := subjectOf(t, sequence("", "v < 5", "v > 5"), logOf(signal.Channel{Name: "v"}, 1, 1, 1, 9, 9, 9))
	f := Figure{Subject: s, Span: signal.Span{From: 2 * second, To: 6 * second}}
	f.Selection = must(match.Score(t.Context(), s.Program, s.Log, signal.Span{To: 5 * second}, match.Options{}))(t)
	img := drawn(t, f)
	for state, want := range [][2]int{{0, DefaultWidth / 4}, {DefaultWidth / 4, DefaultWidth * 3 / 4}} {
		shade := present.Mix(picture.Light.Paper, present.StateColor(state), charts.ShadeOpacity)
		if box := painted(img, image.Rect(0, 140, img.Bounds().Dx(), 200), shade).Sub(image.Pt(leftMargin, 0)); box.Min.X < want[0] || box.Min.X > want[0]+2 || box.Max.X > want[1] || box.Max.X < want[1]-2 {
			t.Errorf("state %d is shaded in %v, want from %d to %d", state, box, want[0], want[1])
		}
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	p := sequence("", "x0 > 0")
	p.States[0].Name = awkward
	s := subjectOf(t, p, logOf(signal.Channel{Name: awkward, Unit: "<b>"}, 1, 2))
	f := figureOf(t, s, survey.MapOptions{})
	f.Title = awkward + "\x00\xff"
	f.Selection = must(match.Score(t.Context(), s.Program, s.Log, s.Log.Span, match.Options{}))(t)
	f.Lanes = append(must(s.PatternLanes(t.Context()))(t), []Trace{{
		signal.Channel{Name: "mode", Kind: signal.Text}, signal.Series{Stamps: []signal.Time{0}, Values: []float64{0}, Words: []string{awkward}},
	}})
	elements, text := svgContents(t, f)
	// The title, the state in the key and in the ribbon, the channel and the word.
	if count := strings.Count(text, awkward); elements["b"] > 0 || count != 5 {
		t.Errorf("the text is whole %d times among %v", count, elements)
	}
	if !strings.Contains(text, f.Map.Accuracy()) {
		t.Errorf("the legend does not give the accuracy:\n%s", text)
	}
}

func TestExtremeValuesStayWithinTheLane(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{
		{nan, nan}, {0, 0}, {inf, -inf}, {1, inf, nan, 2}, {math.MaxFloat64, -math.MaxFloat64}, {5e-324, 0}, {1e15, 1e15 + 0.125},
	} {
		s := subjectOf(t, sequence("", "v > 0"), logOf(signal.Channel{Name: "v"}, values...))
		f := figureOf(t, s, survey.MapOptions{})
		if _, text := svgContents(t, f); strings.Contains(text, "NaN") {
			t.Errorf("%v: NaN in\n%s", values, text)
		}
		lane := image.Rect(leftMargin, 31, leftMargin+DefaultWidth, 182)
		img := drawn(t, Figure{Subject: s})
		if box := painted(img, img.Bounds(), present.TraceColor(0)); !box.In(lane) {
			t.Errorf("%v: the trace covers %v", values, box)
		}
	}
}

func BenchmarkFigureOfAMillionRows(b *testing.B) {
	f := figureOf(b, strayRow(b, 1_000_000, 5), survey.MapOptions{})
	for b.Loop() {
		if err := f.WritePNG(b.Context(), io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
