package picture

import (
	"slices"

	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/scene"
	"zonescope/ui/editor/internal/typeface"
	"zonescope/ui/look"
)

// Overlay is what shows only while the pointer is at work.
type Overlay struct {
	Hover diagram.Hit
	// Band is the rubber band.
	Band *geom.Rect
	// Wire is an arrow with a loose end, and Lifted the transitions that it stands for.
	Wire   geom.Path
	Lifted []int
	// Target is where something would land: a state, or the outline of a new one.
	Target *geom.Box
	// Guides join states that have snapped into line.
	Guides []geom.Path
}

func (p *Picture) overlay(s *scene.Scene) {
	accent := p.Colors.Accent
	for _, guide := range p.Guides {
		s.Add(scene.Line{Path: guide, Color: look.Fade(accent, 0.45), Width: p.Pixel})
	}
	if p.Band != nil {
		s.Add(scene.Box{Box: geom.Box{Rect: *p.Band}, Fill: look.Fade(accent, 0.1), Stroke: accent, Width: p.Pixel})
	}
	if p.Target != nil {
		s.Add(scene.Box{Box: *p.Target, Fill: look.Fade(accent, 0.14), Stroke: accent, Width: 1.5 * p.Pixel})
	}
	if p.Wire != nil {
		Arrow(s, p.Wire, accent, 2)
		return
	}
	if p.Hover.State() && p.Hover.Index < len(p.Diagram.Nodes) {
		p.rim(s, p.Diagram.Nodes[p.Hover.Index].Box)
	}
	for i, link := range p.Diagram.Links {
		if p.Selection.Equal(edit.Transition(i)) {
			p.handle(s, link.Path[0])
			p.handle(s, link.Path.End())
		} else if p.Hover.Kind == diagram.Head && p.Hover.Index == i {
			p.handle(s, link.Path.End())
		}
	}
}

// rim shows where arrows can be pulled out of a state.
func (p *Picture) rim(s *scene.Scene, box geom.Box) {
	if p.Hover.Kind == diagram.Rim {
		s.Add(scene.Box{Box: box, Stroke: look.Fade(p.Colors.Accent, 0.25), Width: 10 * p.Pixel})
	}
	for heading := 0.0; heading < 360; heading += 90 {
		at, _ := box.Rim(geom.Heading(heading))
		p.handle(s, at)
	}
}

func (p *Picture) handle(s *scene.Scene, at geom.Point) {
	s.Add(scene.Box{Box: geom.Disc(at, 3.5*p.Pixel), Fill: p.Colors.Paper, Stroke: p.Colors.Accent, Width: 1.5 * p.Pixel})
}

const badgeRadius = 7.5

// badges marks the culprits of problems, errors over warnings.
func (p *Picture) badges(s *scene.Scene) {
	for _, warnings := range []bool{true, false} {
		fill := p.Colors.Error
		if warnings {
			fill = p.Colors.Warning
		}
		var culprits edit.Selection
		for _, problem := range p.Problems {
			if owner := edit.Owner(problem.Place.Part, problem.Place.Index); problem.Warning == warnings && owner.In(p.Pattern) {
				culprits.States = append(culprits.States, owner.States...)
				culprits.Transitions = append(culprits.Transitions, owner.Transitions...)
			}
		}
		for _, at := range p.badgePlaces(culprits) {
			s.Add(scene.Box{Box: geom.Disc(at, badgeRadius), Fill: fill, Stroke: p.Colors.Paper, Width: 1.5},
				scene.Text{Text: "!", Centre: at, Style: typeface.Style{Size: 11, Bold: true}, Color: p.Colors.Paper})
		}
	}
}

func (p *Picture) badgePlaces(culprits edit.Selection) (places []geom.Point) {
	for _, i := range culprits.States {
		box := p.Diagram.Nodes[i].Box
		places = append(places, geom.Pt(box.Max.X, box.Min.Y).Add(geom.Pt(-0.3, 0.3).Mul(box.Radius)))
	}
	for _, i := range culprits.Transitions {
		link := p.Diagram.Links[i]
		at, _ := link.Path.At(0.5)
		if len(link.Caption.Lines) > 0 && link.Caption.Grow(badgeRadius).Holds(at) {
			// Between the line and its guard there is no room, so the badge steps aside.
			at = at.Add(at.Sub(link.Caption.Nearest(at)).Unit().Mul(badgeRadius - 3))
		}
		places = append(places, at)
	}
	return slices.Compact(places)
}
