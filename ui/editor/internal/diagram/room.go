package diagram

import (
	"cmp"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

const (
	// minStateGap is the least gap between two states that leaves an arrow some length.
	minStateGap = 44.0
	// guardMargin is how much wider than a guard the gap is that holds it.
	guardMargin = 22.0
)

// occupancy is the rectangles that states take up.
type occupancy []geom.Rect

func occupied(p *pattern.Pattern) (r occupancy) {
	for _, state := range p.States {
		if state.Placed {
			r = append(r, NewNode(state).Box.Rect)
		}
	}
	return r
}

// FreeSpot is a position near a point at which a new state crowds no other.
func FreeSpot(p *pattern.Pattern, state pattern.State, near geom.Point) geom.Point {
	return FreeArea(p, NewNode(state).Box.Size(), near)
}

// FreeArea is the centre, near a point, of an area of some size that crowds no state.
func FreeArea(p *pattern.Pattern, size, near geom.Point) geom.Point {
	r := occupied(p)
	return r.claim(size, near)
}

// claim finds the nearest free place for a rectangle, adds it to r, and returns its centre.
func (r *occupancy) claim(size, near geom.Point) geom.Point {
	for distance := 0.0; ; distance += 2*Grid + distance/4 {
		for _, heading := range []float64{0, 90, 180, 270, 45, 135, 225, 315} {
			at := near.Add(geom.Heading(heading).Mul(distance)).Snap(Grid)
			if rect := geom.Around(at, size); !slices.ContainsFunc(*r, rect.Grow(minStateGap).Touches) {
				*r = append(*r, rect)
				return at
			}
		}
	}
}

// MakeRoom moves states apart where a text has grown too large for its place since before, an earlier
// version of the same drawing. The states further out move too, so the drawing keeps its shape.
func MakeRoom(p, before *pattern.Pattern) *pattern.Pattern {
	for i, was := range before.States {
		if now := p.States[i]; now.Name != was.Name || now.Label != was.Label {
			p = roomForState(p, NewNode(now).Box.Rect, NewNode(was).Box.Rect)
		}
	}
	if slices.Equal(p.Transitions, before.Transitions) {
		return p
	}
	for i, link := range New(p).Links {
		if now := p.Transitions[i]; now != before.Transitions[i] && now.From != now.To && link.Leader != nil {
			p = roomForGuard(p, now)
		}
	}
	return p
}

var headings = []geom.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}}

func roomForState(p *pattern.Pattern, grown, was geom.Rect) *pattern.Pattern {
	for _, heading := range headings {
		lacking := 0.0
		for _, other := range occupied(p) {
			if had := gap(was, other, heading); had > 0 && abreast(other, grown, heading) {
				lacking = max(lacking, min(had, minStateGap)-gap(grown, other, heading))
			}
		}
		p = push(p, was, heading, lacking)
	}
	return p
}

func roomForGuard(p *pattern.Pattern, t pattern.Transition) *pattern.Pattern {
	from, to := NewNode(p.States[t.From]).Box.Rect, NewNode(p.States[t.To]).Box.Rect
	heading := slices.MaxFunc(headings, func(a, b geom.Point) int { return cmp.Compare(gap(from, to, a), gap(from, to, b)) })
	needed := math.Abs(TransitionCaption(t).Size().Dot(heading)) + guardMargin
	return push(p, from, heading, needed-gap(from, to, heading))
}

// push moves the states that lie beyond a rectangle, in the direction heading. The distance is rounded up to the grid.
func push(p *pattern.Pattern, past geom.Rect, heading geom.Point, by float64) *pattern.Pattern {
	if by <= 0 {
		return p
	}
	var beyond []int
	for i, state := range p.States {
		if geom.Point(state.Pos).Dot(heading) > reach(past, heading) {
			beyond = append(beyond, i)
		}
	}
	return edit.Move(p, heading.Mul(math.Ceil(by/Grid)*Grid), beyond...)
}

// gap is the room from one rectangle to another along an axis; negative if it is not ahead.
func gap(from, to geom.Rect, heading geom.Point) float64 {
	return -reach(to, heading.Mul(-1)) - reach(from, heading)
}

// reach is how far a rectangle extends along an axis.
func reach(r geom.Rect, heading geom.Point) float64 {
	return max(r.Min.Dot(heading), r.Max.Dot(heading))
}

// abreast reports whether two rectangles would meet if one moved along an axis.
func abreast(a, b geom.Rect, heading geom.Point) bool {
	return gap(a, b, heading.Left()) < 0 && gap(b, a, heading.Left()) < 0
}
