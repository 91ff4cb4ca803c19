package picture

import (
	"bytes"
	"image"
	"image/png"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/scene"
	"zonescope/ui/look"
)

// page is the colours of figures, which go into reports whatever the window's theme.
var page = look.Palette{Paper: present.RGB(0xffffff), Text: present.RGB(0x1d2430), Muted: present.RGB(0x626d7e)}

const (
	figureMargin = 16
	// A PNG has this many pixels to a point, unless a side would then exceed longestSide.
	pixelsPerPoint, longestSide = 3, 4096
)

func figure(p *pattern.Pattern) (scene.Scene, geom.Rect) {
	plain := Picture{Pattern: p, Diagram: diagram.New(p), Colors: page}
	return plain.Scene(), plain.Diagram.Bounds.Grow(figureMargin)
}

// SVG is a figure of a pattern whose states have positions.
func SVG(p *pattern.Pattern) []byte {
	shapes, area := figure(p)
	return shapes.SVG(area, page.Paper)
}

// PNG is the figure of [SVG] in pixels.
func PNG(p *pattern.Pattern) ([]byte, error) {
	shapes, area := figure(p)
	zoom := min(pixelsPerPoint, longestSide/max(area.Size().X, area.Size().Y))
	size := area.Size().Mul(zoom)
	var painter scene.Painter
	pixels := painter.Begin(image.Pt(int(math.Ceil(size.X)), int(math.Ceil(size.Y))), geom.Pinned(zoom, area.Min, geom.Point{}), page.Paper)
	painter.Paint(shapes)
	var file bytes.Buffer
	err := png.Encode(&file, pixels)
	return file.Bytes(), err
}
