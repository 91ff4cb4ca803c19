package diagram

import (
	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/picture"
)

// Figure is a pattern whose states have positions, for a file. It has scale
// pixels to a point, or fewer if it would otherwise be too large to hold in memory.
func Figure(p *pattern.Pattern, scale float64) picture.Figure {
	const margin, longestSide = 16, 4096
	drawing := Drawing{Pattern: p, Diagram: New(p)}
	area := drawing.Diagram.Bounds.Grow(margin)
	size := area.Size()
	return picture.Figure{
		Width: float32(size.X), Height: float32(size.Y), Scale: float32(min(scale, longestSide/max(size.X, size.Y))),
		Draw: func(c picture.Canvas) { drawing.Draw(c.Through(geom.Pinned(1, area.Min, geom.Point{}))) },
	}
}
