package diagram

import (
	"math"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
)

// The candidate places for a caption: these fractions of the way along its arrow, on either side, at these distances.
var (
	captionShares = []float64{0.5, 0.4, 0.6, 0.28, 0.72, 0.15, 0.85}
	captionGaps   = []float64{6, 18, 34, 56, 84, 120}
)

// captionMargin is the least distance from a caption to anything else.
const captionMargin = 3.0

// placeCaptions puts each guard beside its arrow, clear of all else.
func (d *Diagram) placeCaptions(p *pattern.Pattern) {
	near := obstacles{budget: &d.budget}
	for i, t := range p.Transitions {
		link := &d.Links[i]
		link.Caption = TransitionCaption(t)
		if len(link.Caption.Lines) == 0 {
			middle, _ := link.Path.At(0.5)
			link.Caption.Rect = geom.Enclose(middle)
			continue
		}
		near.gather(d, i, link.bounds.Grow(link.Caption.Size().Length()+captionGaps[len(captionGaps)-1]))
		link.placeCaption(&near, t.From == t.To)
	}
}

func (l *Link) placeCaption(near *obstacles, loop bool) {
	size, fewest := l.Caption.Size(), math.MaxInt
	for step, gap := range captionGaps {
		for _, share := range captionShares {
			at, direction := l.Path.At(share)
			side := direction.Left()
			if l.Bend < 0 && !loop {
				side = side.Mul(-1) // the outside of the curve comes first
			}
			for _, side := range [2]geom.Point{side, side.Mul(-1)} {
				rect := beside(at, side, size, gap)
				collisions := near.count(rect.Grow(captionMargin), fewest)
				if collisions >= fewest {
					continue
				}
				fewest, l.Caption.Rect, l.Leader = collisions, rect, nil
				if step > 0 {
					l.Leader = geom.Path{at, rect.Grow(2).Nearest(at)}
				}
				if collisions == 0 {
					return
				}
			}
		}
	}
}

// beside is the rectangle that lies a gap to one side of a line through a point.
func beside(at, side, size geom.Point, gap float64) geom.Rect {
	// On a slanting line a corner comes nearest, so the gap is measured from that corner.
	corner := geom.Pt(min(max(3*side.X, -1), 1)*size.X/2, min(max(3*side.Y, -1), 1)*size.Y/2)
	reach := math.Abs(side.X)*size.X/2 + math.Abs(side.Y)*size.Y/2
	return geom.Around(at.Add(corner).Add(side.Mul(gap+reach-corner.Dot(side))), size)
}

// obstacles are the nearby things that a caption should not overlap.
type obstacles struct {
	rects  []geom.Rect
	links  []*Link
	budget *budget
}

// gather collects the obstacles in an area. Only the links before index captioned have captions so far.
func (o *obstacles) gather(d *Diagram, captioned int, area geom.Rect) {
	o.rects, o.links = o.rects[:0], o.links[:0]
	if !o.budget.spend(len(d.Nodes) + 2*len(d.Links)) {
		return
	}
	add := func(r geom.Rect) {
		if area.Touches(r) {
			o.rects = append(o.rects, r)
		}
	}
	for i := range d.Nodes {
		add(d.Nodes[i].Box.Rect)
		if entry := d.Nodes[i].Entry; entry != nil {
			add(geom.Enclose(entry...).Grow(3))
		}
	}
	for i := range d.Links {
		link := &d.Links[i]
		if area.Touches(link.bounds) {
			o.links = append(o.links, link)
		}
		if i < captioned && len(link.Caption.Lines) > 0 {
			add(link.Caption.Rect)
		}
	}
}

// count adds up a penalty for each obstacle that r overlaps, and stops at limit. A state or a caption counts for three arrows.
func (o *obstacles) count(r geom.Rect, limit int) (weight int) {
	o.budget.spend(len(o.rects) + len(o.links))
	for _, other := range o.rects {
		if r.Touches(other) {
			weight += 3
			if weight >= limit {
				return weight
			}
		}
	}
	for _, link := range o.links {
		if r.Touches(link.bounds) && o.budget.spend(len(link.Path)) && link.Path.Crosses(r) {
			weight++
			if weight >= limit {
				return weight
			}
		}
	}
	return weight
}
