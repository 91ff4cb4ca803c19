package diagram

import (
	"math"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
)

// A caption is tried at these shares of its path, on both sides, at each of these gaps.
var (
	captionShares = []float64{0.5, 0.4, 0.6, 0.28, 0.72, 0.15, 0.85}
	captionGaps   = []float64{6, 18, 34, 56, 84, 120}
)

// captionMargin is the least distance from a caption to anything else.
const captionMargin = 3.0

// placeCaptions puts each guard beside its arrow, clear of all else.
func (d *Diagram) placeCaptions(p *pattern.Pattern) {
	near := obstacles{effort: &d.effort}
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
	// On a slanting line a corner comes nearest, so the rectangle is held by that corner.
	corner := geom.Pt(min(max(3*side.X, -1), 1)*size.X/2, min(max(3*side.Y, -1), 1)*size.Y/2)
	reach := math.Abs(side.X)*size.X/2 + math.Abs(side.Y)*size.Y/2
	return geom.Around(at.Add(corner).Add(side.Mul(gap+reach-corner.Dot(side))), size)
}

// obstacles is what a caption must keep off, in its neighbourhood.
type obstacles struct {
	rects  []geom.Rect
	links  []*Link
	effort *effort
}

// gather collects what lies in an area once the first links have their captions.
func (o *obstacles) gather(d *Diagram, captioned int, area geom.Rect) {
	o.rects, o.links = o.rects[:0], o.links[:0]
	if !o.effort.spend(len(d.Nodes) + 2*len(d.Links)) {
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

// count weighs what r collides with, and stops at a limit. Text on text is the worst.
func (o *obstacles) count(r geom.Rect, limit int) (weight int) {
	o.effort.spend(len(o.rects) + len(o.links))
	for _, other := range o.rects {
		if r.Touches(other) {
			if weight += 3; weight >= limit {
				return weight
			}
		}
	}
	for _, link := range o.links {
		if r.Touches(link.bounds) && o.effort.spend(len(link.Path)) && link.Path.Crosses(r) {
			if weight++; weight >= limit {
				return weight
			}
		}
	}
	return weight
}
