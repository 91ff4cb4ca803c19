// Package geom is plane geometry for drawings. Y grows downwards.
package geom

import "math"

// Point is a position or a displacement.
type Point struct{ X, Y float64 }

// Pt is the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// Heading is the unit vector at an angle, in degrees clockwise from the x axis.
func Heading(degrees float64) Point {
	y, x := math.Sincos(degrees * math.Pi / 180)
	return Point{x, y}
}

func (p Point) Add(q Point) Point      { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) Sub(q Point) Point      { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) Mul(k float64) Point    { return Point{p.X * k, p.Y * k} }
func (p Point) Dot(q Point) float64    { return p.X*q.X + p.Y*q.Y }
func (p Point) Length() float64        { return math.Sqrt(p.Dot(p)) }
func (p Point) Dist(q Point) float64   { return p.Sub(q).Length() }
func (p Point) Midpoint(q Point) Point { return p.Toward(q, 0.5) }

// Angle is the direction of p, in degrees clockwise from the x axis.
func (p Point) Angle() float64 { return math.Atan2(p.Y, p.X) * 180 / math.Pi }

// Left is p turned a quarter turn anticlockwise.
func (p Point) Left() Point { return Point{p.Y, -p.X} }

// Toward is the point a share of the way from p to q.
func (p Point) Toward(q Point, share float64) Point { return p.Add(q.Sub(p).Mul(share)) }

// Unit is p scaled to length 1. The origin has no direction and is given the x axis.
func (p Point) Unit() Point {
	if length := p.Length(); length > 0 {
		return p.Mul(1 / length)
	}
	return Point{X: 1}
}

// Snap is the nearest point of a square grid.
func (p Point) Snap(step float64) Point {
	// Adding 0 turns −0 into 0, which would otherwise be written to files.
	return Point{math.Round(p.X/step)*step + 0, math.Round(p.Y/step)*step + 0}
}

// Rect is an axis-aligned rectangle.
type Rect struct{ Min, Max Point }

// Around is the rectangle of a size with its centre at a point.
func Around(centre, size Point) Rect {
	half := size.Mul(0.5)
	return Rect{centre.Sub(half), centre.Add(half)}
}

// Enclose is the bounding box of one or more points.
func Enclose(points ...Point) Rect {
	r := Rect{points[0], points[0]}
	for _, p := range points[1:] {
		r = r.Union(Rect{p, p})
	}
	return r
}

func (r Rect) Size() Point   { return r.Max.Sub(r.Min) }
func (r Rect) Centre() Point { return r.Min.Midpoint(r.Max) }

// Grow moves every side outwards.
func (r Rect) Grow(by float64) Rect { return Rect{r.Min.Sub(Point{by, by}), r.Max.Add(Point{by, by})} }

// Union is the smallest rectangle that contains both.
func (r Rect) Union(s Rect) Rect {
	return Rect{Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)}, Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)}}
}

// Holds reports whether p is inside r or on its edge.
func (r Rect) Holds(p Point) bool { return r.Touches(Rect{p, p}) }

// Covers reports whether all of s is within r.
func (r Rect) Covers(s Rect) bool { return r.Holds(s.Min) && r.Holds(s.Max) }

// Touches reports whether the rectangles share a point.
func (r Rect) Touches(s Rect) bool {
	return r.Min.X <= s.Max.X && s.Min.X <= r.Max.X && r.Min.Y <= s.Max.Y && s.Min.Y <= r.Max.Y
}

// Nearest is the point of r that is closest to p.
func (r Rect) Nearest(p Point) Point {
	return Point{min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y)}
}

// Crosses reports whether the segment from a to b passes through r.
func (r Rect) Crosses(a, b Point) bool {
	if !r.Touches(Enclose(a, b)) {
		return false
	}
	normal, half := b.Sub(a).Left(), r.Size().Mul(0.5)
	return math.Abs(normal.Dot(r.Centre().Sub(a))) <= math.Abs(normal.X)*half.X+math.Abs(normal.Y)*half.Y
}

// Box is a rectangle with round corners.
type Box struct {
	Rect
	Radius float64
}

// Disc is a box that is a circle.
func Disc(centre Point, radius float64) Box { return Box{Rect{centre, centre}, 0}.Grow(radius) }

// Grow moves the outline outwards.
func (b Box) Grow(by float64) Box { return Box{b.Rect.Grow(by), max(b.Radius+by, 0)} }

// Distance is how far p lies outside the outline; inside, it is negative.
func (b Box) Distance(p Point) float64 {
	offset, half := p.Sub(b.Centre()), b.Size().Mul(0.5)
	x, y := math.Abs(offset.X)-half.X+b.Radius, math.Abs(offset.Y)-half.Y+b.Radius
	return Point{max(x, 0), max(y, 0)}.Length() + min(max(x, y), 0) - b.Radius
}

// Rim is where a ray from the centre meets the outline, and the outward normal at that point.
func (b Box) Rim(direction Point) (at, outwards Point) {
	at = b.crossing(b.Centre(), b.Centre().Add(direction.Unit().Mul(b.Size().Length())))
	return at, at.Sub(b.Rect.Grow(-b.Radius).Nearest(at)).Unit()
}

// crossing finds, by bisection, where the segment from a point inside to a point outside meets the outline.
func (b Box) crossing(inside, outside Point) Point {
	for range 16 {
		if middle := inside.Midpoint(outside); b.Distance(middle) < 0 {
			inside = middle
		} else {
			outside = middle
		}
	}
	return outside
}

// Outline is the box as a closed path, clockwise, with corners in steps of about the given length.
func (b Box) Outline(step float64) Path {
	steps := min(int(b.Radius*math.Pi/2/step)+2, 32)
	core := b.Rect.Grow(-b.Radius)
	corners := [4]Point{core.Max, {core.Min.X, core.Max.Y}, core.Min, {core.Max.X, core.Min.Y}}
	path := make(Path, 4*(steps+1))
	for i := range steps + 1 {
		spoke := Heading(90 * float64(i) / float64(steps)).Mul(b.Radius)
		for quarter, corner := range corners {
			path[quarter*(steps+1)+i] = corner.Add(spoke)
			spoke = spoke.Left().Mul(-1)
		}
	}
	return path
}
