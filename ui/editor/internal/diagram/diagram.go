// Package diagram works out where everything in the drawing of a pattern goes,
// from the positions of its states and the bends of its transitions.
package diagram

import (
	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

// Diagram is the geometry of a pattern. Nodes and links have the indices of its
// states and transitions.
type Diagram struct {
	Nodes []Node
	Links []Link
	// Bounds holds everything.
	Bounds geom.Rect

	budget budget
}

// budget is the number of comparisons left for avoiding overlaps. That work is quadratic in
// the size of a pattern, and must not freeze the window. Once the budget is spent,
// each arrow and caption takes its first candidate place.
type budget int

const maxComparisons budget = 3_000_000

// spend takes comparisons from the budget, and reports whether any were left before.
func (b *budget) spend(comparisons int) bool {
	left := *b > 0
	*b -= budget(comparisons)
	return left
}

// Node is a state.
type Node struct {
	Box geom.Box
	// Caption is the name, with the condition under it.
	Caption Caption
	// Entry is the arrow into a start state, and nil for others.
	Entry geom.Path

	exits []float64 // the headings in which lines leave or arrive
}

// Link is a transition.
type Link struct {
	// Path runs from rim to rim.
	Path geom.Path
	// Bend is the transition's, or the one chosen for it.
	Bend float64
	// Caption is the guard, with the resets under it.
	Caption Caption
	// Leader is a line from the arrow to its caption, if the caption had to be placed far away.
	Leader geom.Path

	bounds geom.Rect
}

// The sizes of parts, in points.
const (
	// AcceptingRing is how far inside the outline an accepting state has its second one.
	AcceptingRing = 4.0
	// HeadLength is the length of an arrowhead.
	HeadLength = 10.0

	leastSide    = 48.0
	cornerRadius = 16.0
	entryLength  = 28.0
	// farthest bounds the coordinates read from a file, so that floats can still resolve a pixel.
	farthest = 1e7
)

// New lays out a pattern whose states all have positions.
func New(p *pattern.Pattern) *Diagram {
	d := &Diagram{Nodes: make([]Node, len(p.States)), Links: make([]Link, len(p.Transitions)), budget: maxComparisons}
	for i, state := range p.States {
		d.Nodes[i] = NewNode(state)
	}
	d.route(p)
	d.placeCaptions(p)
	d.Bounds, _ = d.BoundsOf(edit.All(p))
	return d
}

// NewNode sizes a state to its text.
func NewNode(state pattern.State) Node {
	centre := geom.Rect{}.Grow(farthest).Nearest(geom.Point(state.Pos))
	caption := stateCaption(state)
	caption.Rect = geom.Around(centre, caption.Size())
	size := caption.Size().Add(geom.Pt(22, 14))
	if state.Accepting {
		size = size.Add(geom.Pt(2*AcceptingRing, AcceptingRing))
	}
	size = geom.Pt(max(size.X, leastSide), max(size.Y, leastSide))
	radius := cornerRadius
	if len(caption.Lines) == 1 {
		radius = size.Y / 2
	}
	return Node{Box: geom.Box{Rect: geom.Around(centre, size), Radius: radius}, Caption: caption}
}

// BoundsOf is the bounding box of a selection. It reports false if that is empty.
func (d *Diagram) BoundsOf(s edit.Selection) (geom.Rect, bool) {
	var corners []geom.Point
	for _, i := range s.States {
		corners = append(append(corners, d.Nodes[i].Box.Min, d.Nodes[i].Box.Max), d.Nodes[i].Entry...)
	}
	for _, i := range s.Transitions {
		link := &d.Links[i]
		corners = append(corners, link.bounds.Min, link.bounds.Max, link.Caption.Min, link.Caption.Max)
	}
	if len(corners) == 0 {
		return geom.Rect{}, false
	}
	return geom.Enclose(corners...), true
}

// Caption returns the caption that shows a part of a state or transition.
func (d *Diagram) Caption(part pattern.Part, index int) Caption {
	if len(edit.Owner(part, index).States) > 0 {
		return d.Nodes[index].Caption
	}
	return d.Links[index].Caption
}
