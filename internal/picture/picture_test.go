package picture

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"testing"

	"zonescope/internal/geom"
)

var black, white = color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}

// inked is the area that a shape covers, and the number of pixels that it covers in part.
func inked(shape Shape, zoom float64) (area float64, partial int) {
	var s Screen
	s.Begin(image.Pt(int(100*zoom), int(100*zoom)), 1, Dark, black).Through(geom.View{Zoom: zoom}).Draw(shape)
	pixels := s.Image().Pix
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
	text := Text{Text: "v < 10", Centre: geom.Pt(50, 50), Style: Style{Size: 13}, Color: white}
	_, soft := inked(text, 3)
	_, softer := inked(text, 12)
	// Sharp edges grow with the zoom; those of a magnified picture with its square.
	if ratio := float64(softer) / float64(soft); ratio < 3 || ratio > 5 {
		t.Errorf("four times the zoom gives %.1f times the soft pixels", ratio)
	}
}

// sampler draws one of everything, and tries to draw outside a clip.
func sampler(c Canvas) {
	c.Fill(Rect{5, 5, 60, 40}, c.Accent)
	c.Fill(Rect{30, 20, 90, 50}, Fade(c.Error, 0.4))
	c.Cells(Rect{5, 55, 45, 75}, []color.NRGBA{c.Match, c.Miss, c.Text, c.Grid}, 2)
	c.Tag(At(60, 88), c.Bounds, "Δt = 5 µs", c.Paper, c.Text)
	clipped := c.Within(Rect{100, 10, 140, 50})
	clipped.Fill(Rect{100, 0, 500, 20}, c.Success)
	clipped.Dot(At(140, 50), 20, c.Match, c.Text)
	clipped.Write(120, 30, "far too long", c.Text)
}

func TestThePNGIsWhatTheScreenShows(t *testing.T) {
	var file bytes.Buffer
	if err := (Figure{Width: 200, Height: 100, Scale: 1.5, Draw: sampler}).WritePNG(&file); err != nil {
		t.Fatal(err)
	}
	written, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	var s Screen
	sampler(s.Begin(image.Pt(300, 150), 1.5, Light, white))
	for y := range 150 {
		for x := range 300 {
			want, got := s.Image().RGBAAt(x, y), color.RGBAModel.Convert(written.At(x, y)).(color.RGBA)
			for _, off := range []int{int(got.R) - int(want.R), int(got.G) - int(want.G), int(got.B) - int(want.B)} {
				if max(off, -off) > 1 {
					t.Fatalf("(%d, %d) is %v in the file and %v on the screen", x, y, got, want)
				}
			}
			if x >= 150 && !image.Pt(x, y).In(image.Rect(150, 15, 210, 75)) && want != color.RGBA(white) {
				t.Fatalf("(%d, %d) lies outside the clip, and is %v", x, y, want)
			}
		}
	}
}

func TestTextStaysTextInSVG(t *testing.T) {
	const awkward = `</text><script>"a" & 'b' < ]]>`
	var svg bytes.Buffer
	err := Figure{Width: 200, Height: 100, Scale: 1, Draw: func(c Canvas) {
		sampler(c)
		c.Write(0, 10, awkward+"\x00\xff", c.Text)
	}}.WriteSVG(&svg)
	if err != nil {
		t.Fatal(err)
	}
	var document struct {
		Texts  []string   `xml:"text>tspan"`
		Images []struct{} `xml:"image"`
	}
	err = xml.Unmarshal(svg.Bytes(), &document)
	if want := []string{"Δt = 5 µs", "far too long", awkward + " \ufffd"}; err != nil || !slices.Equal(document.Texts, want) || len(document.Images) != 1 {
		t.Errorf("read back %q and %d images, %v", document.Texts, len(document.Images), err)
	}
}
