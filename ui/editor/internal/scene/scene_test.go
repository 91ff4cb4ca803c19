package scene

import (
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"testing"

	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/typeface"
)

var black, white = color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}

// inked is the area that a shape covers, and the number of pixels that it covers in part.
func inked(shape Shape, zoom float64) (area float64, partial int) {
	var p Painter
	pixels := p.Begin(image.Pt(int(100*zoom), int(100*zoom)), geom.View{Zoom: zoom}, black).Pix
	p.Paint(Scene{shape})
	for i := 0; i < len(pixels); i += 4 {
		area += float64(pixels[i]) / 255
		if pixels[i] > 0 && pixels[i] < 255 {
			partial++
		}
	}
	return area / zoom / zoom, partial
}

func TestShapesCoverTheirAreaAtEveryZoom(t *testing.T) {
	middle := geom.Pt(50.3, 49.6)
	for name, c := range map[string]struct {
		shape Shape
		area  float64
	}{
		"disc":           {Box{Box: geom.Disc(middle, 30), Fill: white}, math.Pi * 900},
		"ring":           {Box{Box: geom.Disc(middle, 30), Stroke: white, Width: 2}, math.Pi * 120},
		"disc in corner": {Box{Box: geom.Disc(geom.Point{}, 30), Fill: white}, math.Pi * 225},
		"line":           {Line{geom.Path{{X: 10, Y: 10}, {X: 40, Y: 50}}, white, 2}, 100},
		"endless line":   {Line{geom.Path{{X: -1e9, Y: 50.3}, {X: 1e9, Y: 50.3}}, white, 2}, 200},
		"half-clear":     {Polygon{geom.Path{{X: 10, Y: 10}, {X: 90, Y: 10}, {X: 10, Y: 60}}, color.NRGBA{255, 255, 255, 128}}, 1000},
	} {
		for _, zoom := range []float64{0.5, 1, 2, 7} {
			if area, partial := inked(c.shape, zoom); math.Abs(area/c.area-1) > 0.03 || partial == 0 {
				t.Errorf("%s at zoom %g covers %.1f with %d soft pixels, want %.1f", name, zoom, area, partial, c.area)
			}
		}
	}
}

func TestTextIsDrawnAnewAtEachZoom(t *testing.T) {
	text := Text{Text: "v < 10", Centre: geom.Pt(50, 50), Style: typeface.Style{Size: 13}, Color: white}
	_, soft := inked(text, 3)
	_, softer := inked(text, 12)
	// Sharp edges grow with the zoom; those of a magnified picture with its square.
	if ratio := float64(softer) / float64(soft); ratio < 3 || ratio > 5 {
		t.Errorf("four times the zoom gives %.1f times the soft pixels", ratio)
	}
}

func TestTextStaysTextInSVG(t *testing.T) {
	const awkward = `</text><script>"a" & 'b' < ]]>`
	var document struct {
		Texts []string `xml:"text"`
	}
	svg := Scene{Text{Text: awkward, Style: typeface.Style{Size: 12}}}.SVG(geom.Rect{}.Grow(10), white)
	if err := xml.Unmarshal(svg, &document); err != nil || len(document.Texts) != 1 || document.Texts[0] != awkward {
		t.Errorf("read back %q, %v", document.Texts, err)
	}
}
