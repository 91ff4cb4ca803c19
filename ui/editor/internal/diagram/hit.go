package diagram

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

// Kind is a kind of thing to point at.
type Kind uint8

// The kinds. Body and Rim are parts of a state, the rest of a transition.
const (
	Nothing Kind = iota
	Body
	Rim
	Shaft
	Text
	Head
	Tail
)

// Hit is what lies under the pointer.
type Hit struct {
	Kind  Kind
	Index int
	// Part is the text that a double click there edits.
	Part pattern.Part
}

// State reports whether the hit is on a state.
func (h Hit) State() bool { return h.Kind == Body || h.Kind == Rim }

// Transition reports whether the hit is on a transition.
func (h Hit) Transition() bool { return h.Kind >= Shaft }

// Owner selects the state or transition that was hit, if any.
func (h Hit) Owner() edit.Selection { return edit.Owner(h.Part, h.Index) }

// At finds what is at p, or within reach of it. The tail of an arrow lies on a
// rim, so only those of the selected transitions can be picked up.
func (d *Diagram) At(p geom.Point, reach float64, selected []int) Hit {
	for _, i := range selected {
		if path := d.Links[i].Path; p.Dist(path.End()) <= reach {
			return Hit{Head, i, pattern.Guard}
		} else if p.Dist(path[0]) <= reach {
			return Hit{Tail, i, pattern.Guard}
		}
	}
	state := d.stateAt(p, reach)
	if state.Kind == Body {
		return state
	}
	for i := range d.Links {
		if p.Dist(d.Links[i].Grip()) <= min(reach, HeadLength) {
			return Hit{Head, i, pattern.Guard}
		}
	}
	if state.Kind == Rim {
		return state
	}
	return d.linkAt(p, reach)
}

// Grip is the middle of the arrowhead.
func (l *Link) Grip() geom.Point {
	tip := l.Path.End()
	return tip.Add(l.Path[len(l.Path)-2].Sub(tip).Unit().Mul(HeadLength / 2))
}

// StateAt is the frontmost state within reach of p.
func (d *Diagram) StateAt(p geom.Point, reach float64) (index int, ok bool) {
	hit := d.stateAt(p, reach)
	return hit.Index, hit.State()
}

func (d *Diagram) stateAt(p geom.Point, reach float64) (hit Hit) {
	for i, node := range slices.Backward(d.Nodes) {
		switch distance := node.Box.Distance(p); {
		case distance < -min(reach*0.7, leastSide/6):
			if len(node.Caption.Lines) == 1 {
				return Hit{Body, i, pattern.StateLabel} // a state with no condition yet offers to edit that, not its name
			}
			return Hit{Body, i, node.Caption.partAt(p)}
		case distance <= reach && hit.Kind == Nothing:
			hit = Hit{Rim, i, pattern.StateLabel}
		}
	}
	return hit
}

func (d *Diagram) linkAt(p geom.Point, reach float64) (hit Hit) {
	for i := range d.Links {
		link := &d.Links[i]
		if len(link.Caption.Lines) > 0 && link.Caption.Holds(p) {
			return Hit{Text, i, link.Caption.partAt(p)}
		}
		if link.bounds.Grow(reach).Holds(p) {
			if distance := link.Path.Distance(p); distance <= reach {
				hit, reach = Hit{Shaft, i, pattern.Guard}, distance
			}
		}
	}
	return hit
}

// Within selects the states and transitions that an area touches. Transitions count
// by their middle, so that a rubber band around one state does not take all its arrows.
func (d *Diagram) Within(area geom.Rect) (s edit.Selection) {
	for i, node := range d.Nodes {
		if area.Touches(node.Box.Rect) {
			s.States = append(s.States, i)
		}
	}
	for i, link := range d.Links {
		if middle, _ := link.Path.At(0.5); area.Holds(middle) {
			s.Transitions = append(s.Transitions, i)
		}
	}
	return s
}
