// Package picture decides how a diagram looks.
package picture

import (
	"image/color"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/scene"
	"zonescope/ui/look"
)

// Picture is a pattern with all that is marked in it.
type Picture struct {
	Pattern *pattern.Pattern
	Diagram *diagram.Diagram
	Colors  look.Palette

	Selection edit.Selection
	Problems  []pattern.Problem
	Glow      []bool
	Run       []int // transitions
	Overlay
	// Pixel is the size of a point of the screen in the drawing. Handles are measured in it.
	Pixel float64
}

const (
	outlineWidth = 1.7
	lineWidth    = 1.5
	runWidth     = 2.8
)

// Scene is the picture as shapes.
func (p *Picture) Scene() scene.Scene {
	var s scene.Scene
	inRun := p.runStates()
	for i := range p.Diagram.Nodes {
		if i < len(p.Glow) && p.Glow[i] {
			p.glow(&s, i)
		}
	}
	for i := range p.Diagram.Links {
		if !slices.Contains(p.Lifted, i) {
			p.link(&s, i)
		}
	}
	for i := range p.Diagram.Nodes {
		p.node(&s, i, inRun[i])
	}
	p.badges(&s)
	p.overlay(&s)
	return s
}

func (p *Picture) runStates() map[int]bool {
	states := map[int]bool{}
	for _, i := range p.Run {
		if i >= 0 && i < len(p.Pattern.Transitions) {
			states[p.Pattern.Transitions[i].From], states[p.Pattern.Transitions[i].To] = true, true
		}
	}
	return states
}

func (p *Picture) ink() color.NRGBA { return present.Mix(p.Colors.Muted, p.Colors.Text, 0.25) }

func (p *Picture) glow(s *scene.Scene, state int) {
	for reach := 14.0; reach > 0; reach -= 2 {
		s.Add(scene.Box{Box: p.Diagram.Nodes[state].Box.Grow(reach), Fill: look.Fade(present.StateColor(state), 0.24-reach/70)})
	}
}

func (p *Picture) node(s *scene.Scene, i int, inRun bool) {
	node, hue := p.Diagram.Nodes[i], present.StateColor(i)
	tint, width := 0.13, outlineWidth
	if inRun {
		tint, width = 0.3, runWidth
	}
	if node.Entry != nil {
		Arrow(s, node.Entry, p.ink(), lineWidth)
	}
	if p.Selection.HasState(i) {
		s.Add(scene.Box{Box: node.Box.Grow(4 * p.Pixel), Stroke: p.Colors.Accent, Width: 1.5 * p.Pixel})
	}
	s.Add(scene.Box{Box: node.Box, Fill: present.Mix(p.Colors.Paper, hue, tint), Stroke: hue, Width: width})
	if p.Pattern.States[i].Accepting {
		s.Add(scene.Box{Box: node.Box.Grow(-diagram.AcceptingRing), Stroke: hue, Width: outlineWidth})
	}
	p.caption(s, node.Caption, i, p.Colors.Text)
}

func (p *Picture) link(s *scene.Scene, i int) {
	link := p.Diagram.Links[i]
	ink, text, width := p.ink(), p.Colors.Text, lineWidth
	if slices.Contains(p.Run, i) {
		ink, width = present.StateColor(p.Pattern.Transitions[i].From), runWidth
	}
	if p.Selection.HasTransition(i) {
		ink, text, width = p.Colors.Accent, p.Colors.Accent, max(width, 2)
	}
	if p.Hover.Transition() && p.Hover.Index == i {
		s.Add(scene.Line{Path: link.Path, Color: look.Fade(p.Colors.Accent, 0.2), Width: 8 * p.Pixel})
	}
	if link.Leader != nil {
		s.Add(scene.Line{Path: link.Leader, Color: look.Fade(ink, 0.45), Width: 1})
	}
	Arrow(s, link.Path, ink, width)
	p.caption(s, link.Caption, i, text)
}

func (p *Picture) caption(s *scene.Scene, caption diagram.Caption, index int, ink color.NRGBA) {
	for _, line := range caption.Lines {
		text := scene.Text{Text: line.Text, Centre: caption.Centre(line), Style: line.Style, Color: ink}
		if slices.ContainsFunc(p.Problems, func(problem pattern.Problem) bool {
			return !problem.Warning && problem.Place.Part == line.Part && problem.Place.Index == index
		}) {
			text.Color = p.Colors.Error
		} else if line.Part == pattern.Reset {
			text.Color = present.Mix(ink, p.Colors.Paper, 0.3)
		}
		s.Add(text)
	}
}

// Arrow draws a path with a head at its end.
func Arrow(s *scene.Scene, path geom.Path, ink color.NRGBA, width float64) {
	length := min(diagram.HeadLength+width-lineWidth, path.Length()*0.6)
	shaft, tip := path.Shorten(length*0.75), path.End()
	back := shaft.End().Sub(tip).Unit().Mul(length)
	base, wing := tip.Add(back), back.Left().Mul(0.44)
	s.Add(scene.Line{Path: shaft, Color: ink, Width: width},
		scene.Polygon{Path: geom.Path{tip, base.Add(wing), tip.Add(back.Mul(0.8)), base.Sub(wing)}, Color: ink})
}
