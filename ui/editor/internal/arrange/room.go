package arrange

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/geom"
)

// elbowRoom is the least gap between two states that leaves an arrow some length.
const elbowRoom = 44.0

// room is the rectangles that states take up.
type room []geom.Rect

func occupied(p *pattern.Pattern) (r room) {
	for _, state := range p.States {
		if state.Placed {
			r = append(r, diagram.NewNode(state).Box.Rect)
		}
	}
	return r
}

// FreeSpot is a position near a point at which a new state crowds no other.
func FreeSpot(p *pattern.Pattern, state pattern.State, near geom.Point) geom.Point {
	return FreeArea(p, diagram.NewNode(state).Box.Size(), near)
}

// FreeArea is the centre, near a point, of an area of some size that crowds no state.
func FreeArea(p *pattern.Pattern, size, near geom.Point) geom.Point {
	r := occupied(p)
	return r.claim(size, near)
}

// claim looks to the right, below, to the left and above, ever farther out.
func (r *room) claim(size, near geom.Point) geom.Point {
	for distance := 0.0; ; distance += 2*Grid + distance/4 {
		for _, heading := range []float64{0, 90, 180, 270, 45, 135, 225, 315} {
			at := near.Add(geom.Heading(heading).Mul(distance)).Snap(Grid)
			if rect := geom.Around(at, size); !slices.ContainsFunc(*r, rect.Grow(elbowRoom).Touches) {
				*r = append(*r, rect)
				return at
			}
		}
	}
}

// MakeRoom moves states out of the way of one that has grown since before. All
// that lies beyond a crowded neighbour moves with it, so the drawing keeps its shape.
func MakeRoom(p *pattern.Pattern, state int, before pattern.State) *pattern.Pattern {
	was, grown := diagram.NewNode(before).Box.Rect, diagram.NewNode(p.States[state]).Box.Rect
	next, r := p.Clone(), occupied(p)
	for _, heading := range []geom.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		ahead := func(other, of geom.Rect) float64 { return -reach(other, heading.Mul(-1)) - reach(of, heading) }
		push := 0.0
		for _, other := range r {
			if gap := ahead(other, was); gap > 0 && other.Touches(grown.Grow(elbowRoom)) && abreast(other, grown, heading) {
				push = max(push, min(gap, elbowRoom)-ahead(other, grown))
			}
		}
		for i, other := range r {
			if push > 0 && ahead(other, was) > 0 {
				shift := heading.Mul(push + Grid/2).Snap(Grid)
				next.States[i].Pos = pattern.Point(geom.Point(next.States[i].Pos).Add(shift))
			}
		}
	}
	return next
}

// reach is how far a rectangle extends along an axis.
func reach(r geom.Rect, heading geom.Point) float64 {
	return max(r.Min.Dot(heading), r.Max.Dot(heading))
}

// abreast reports whether two rectangles would meet if one moved along an axis.
func abreast(a, b geom.Rect, heading geom.Point) bool {
	left, right := heading.Left(), heading.Left().Mul(-1)
	return reach(a, left)+reach(b, right) > 0 && reach(b, left)+reach(a, right) > 0
}
