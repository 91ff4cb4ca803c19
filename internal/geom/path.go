package geom

import (
	"math"
	"slices"
)

// Path is a line through at least two points.
type Path []Point

// Bezier is the curve with two to four control points, as a path of some steps.
func Bezier(steps int, controls ...Point) Path {
	path := make(Path, steps+1)
	for i := range path {
		var points [4]Point
		for n := copy(points[:], controls); n > 1; n-- {
			for k := range n - 1 {
				points[k] = points[k].Toward(points[k+1], float64(i)/float64(steps))
			}
		}
		path[i] = points[0]
	}
	return path
}

// End is the last point.
func (p Path) End() Point { return p[len(p)-1] }

// Length is the distance along the path.
func (p Path) Length() (length float64) {
	for i := 1; i < len(p); i++ {
		length += p[i].Dist(p[i-1])
	}
	return length
}

// At is the point a share of the way along the path, and the direction there.
func (p Path) At(share float64) (at, direction Point) {
	i, at := p.walk(share * p.Length())
	return at, p[i].Sub(p[i-1]).Unit()
}

// Shorten takes a length off the end.
func (p Path) Shorten(by float64) Path {
	i, end := p.walk(max(p.Length()-by, 0))
	return append(slices.Clone(p[:i]), end)
}

// walk finds the point at a distance along the path, and the end of its segment.
func (p Path) walk(distance float64) (next int, at Point) {
	for i := 1; i < len(p); i++ {
		step := p[i].Dist(p[i-1])
		if distance < step {
			return i, p[i-1].Toward(p[i], distance/step)
		}
		distance -= step
	}
	return len(p) - 1, p.End()
}

// Distance is how far q is from the path.
func (p Path) Distance(q Point) float64 {
	least := math.Inf(1)
	for i := 1; i < len(p); i++ {
		along := p[i].Sub(p[i-1])
		share := min(max(q.Sub(p[i-1]).Dot(along)/max(along.Dot(along), 1e-12), 0), 1)
		least = min(least, q.Dist(p[i-1].Toward(p[i], share)))
	}
	return least
}

// Crosses reports whether the path passes through r.
func (p Path) Crosses(r Rect) bool {
	for i := 1; i < len(p); i++ {
		if r.Crosses(p[i-1], p[i]) {
			return true
		}
	}
	return false
}

// Between is the part of the path from where it first leaves one box to where it last
// enters another. If the boxes cover all of the path, it is the whole path.
func (p Path) Between(from, to Box) Path {
	first := slices.IndexFunc(p, func(q Point) bool { return from.Distance(q) >= 0 })
	last := len(p) - 1
	for last >= 0 && to.Distance(p[last]) < 0 {
		last--
	}
	if first < 1 || last == len(p)-1 || first > last+1 {
		return p
	}
	return slices.Concat(Path{from.crossing(p[first-1], p[first])}, p[first:last+1], Path{to.crossing(p[last+1], p[last])})
}

// Widen is the outline of a smooth path drawn with a pen of some width.
func (p Path) Widen(width float64) Path {
	outline := make(Path, 2*len(p))
	for i, at := range p {
		side := p[min(i+1, len(p)-1)].Sub(p[max(i-1, 0)]).Unit().Left().Mul(width / 2)
		outline[i], outline[len(outline)-1-i] = at.Add(side), at.Sub(side)
	}
	return outline
}

// Clip is the part of a closed path that lies within r. It may be empty.
func (p Path) Clip(r Rect) Path {
	sides := [4]struct{ on, inwards Point }{{r.Min, Pt(1, 0)}, {r.Min, Pt(0, 1)}, {r.Max, Pt(-1, 0)}, {r.Max, Pt(0, -1)}}
	for _, side := range sides {
		var kept Path
		for i, a := range p {
			b := p[(i+1)%len(p)]
			depthA, depthB := a.Sub(side.on).Dot(side.inwards), b.Sub(side.on).Dot(side.inwards)
			if depthA >= 0 {
				kept = append(kept, a)
			}
			if (depthA >= 0) != (depthB >= 0) {
				kept = append(kept, a.Toward(b, depthA/(depthA-depthB)))
			}
		}
		p = kept
	}
	return p
}

// View maps a drawing onto a screen.
type View struct {
	Zoom   float64
	Origin Point // where the drawing's origin is on the screen
}

// Screen is where a point of the drawing shows.
func (v View) Screen(p Point) Point { return p.Mul(v.Zoom).Add(v.Origin) }

// ScreenRect is where a rectangle of the drawing shows.
func (v View) ScreenRect(r Rect) Rect { return Rect{v.Screen(r.Min), v.Screen(r.Max)} }

// Drawing is the point of the drawing that shows at p.
func (v View) Drawing(p Point) Point { return p.Sub(v.Origin).Mul(1 / v.Zoom) }

// Scaled is the view for a screen with more pixels to the same area.
func (v View) Scaled(by float64) View { return View{v.Zoom * by, v.Origin.Mul(by)} }

// Pinned is the view with the given zoom in which the point drawing appears at the point screen.
func Pinned(zoom float64, drawing, screen Point) View {
	return View{zoom, screen.Sub(drawing.Mul(zoom))}
}
