package diagram

import (
	"image/color"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/internal/geom"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/edit"
)

// Drawing is a pattern with all that is marked in it.
type Drawing struct {
	Pattern *pattern.Pattern
	Diagram *Diagram

	Selection edit.Selection
	Problems  []pattern.Problem
	Glow      []bool
	Run       []int // transitions
	Overlay
	// Pixel is the size of one screen unit in the drawing's coordinates. It keeps handles the same size at any zoom.
	Pixel float64
}

const (
	outlineWidth = 1.7
	lineWidth    = 1.5
	runWidth     = 2.8
)

// Draw paints the drawing in the canvas's colours.
func (d *Drawing) Draw(c picture.Canvas) {
	inRun := d.runStates()
	for i := range d.Diagram.Nodes {
		if i < len(d.Glow) && d.Glow[i] {
			d.glow(c, i)
		}
	}
	for i := range d.Diagram.Links {
		if !slices.Contains(d.Replaced, i) {
			d.link(c, i)
		}
	}
	for i := range d.Diagram.Nodes {
		d.node(c, i, inRun[i])
	}
	d.badges(c)
	d.overlay(c)
}

func (d *Drawing) runStates() map[int]bool {
	states := map[int]bool{}
	for _, i := range d.Run {
		if i >= 0 && i < len(d.Pattern.Transitions) {
			states[d.Pattern.Transitions[i].From], states[d.Pattern.Transitions[i].To] = true, true
		}
	}
	return states
}

func lineInk(c picture.Canvas) color.NRGBA { return present.Mix(c.Muted, c.Text, 0.25) }

func (d *Drawing) glow(c picture.Canvas, state int) {
	for reach := 14.0; reach > 0; reach -= 2 {
		c.Draw(picture.Box{Box: d.Diagram.Nodes[state].Box.Grow(reach), Fill: picture.Fade(present.StateColor(state), 0.24-reach/70)})
	}
}

func (d *Drawing) node(c picture.Canvas, i int, inRun bool) {
	node, hue := d.Diagram.Nodes[i], present.StateColor(i)
	tint, width := 0.13, outlineWidth
	if inRun {
		tint, width = 0.3, runWidth
	}
	if node.Entry != nil {
		drawArrow(c, node.Entry, lineInk(c), lineWidth)
	}
	if d.Selection.HasState(i) {
		c.Draw(picture.Box{Box: node.Box.Grow(4 * d.Pixel), Stroke: c.Accent, Width: 1.5 * d.Pixel})
	}
	c.Draw(picture.Box{Box: node.Box, Fill: present.Mix(c.Paper, hue, tint), Stroke: hue, Width: width})
	if d.Pattern.States[i].Accepting {
		c.Draw(picture.Box{Box: node.Box.Grow(-AcceptingRing), Stroke: hue, Width: outlineWidth})
	}
	d.caption(c, node.Caption, i, c.Text)
}

func (d *Drawing) link(c picture.Canvas, i int) {
	link := d.Diagram.Links[i]
	ink, text, width := lineInk(c), c.Text, lineWidth
	if slices.Contains(d.Run, i) {
		ink, width = present.StateColor(d.Pattern.Transitions[i].From), runWidth
	}
	if d.Selection.HasTransition(i) {
		ink, text, width = c.Accent, c.Accent, max(width, 2)
	}
	if d.Hover.Transition() && d.Hover.Index == i {
		c.Draw(picture.Line{Path: link.Path, Color: picture.Fade(c.Accent, 0.2), Width: 8 * d.Pixel})
	}
	if link.Leader != nil {
		c.Draw(picture.Line{Path: link.Leader, Color: picture.Fade(ink, 0.45), Width: 1})
	}
	drawArrow(c, link.Path, ink, width)
	d.caption(c, link.Caption, i, text)
}

func (d *Drawing) caption(c picture.Canvas, caption Caption, index int, ink color.NRGBA) {
	for _, line := range caption.Lines {
		text := picture.Text{Text: line.Text, Centre: caption.Centre(line), Style: line.Style, Color: ink}
		if slices.ContainsFunc(d.Problems, func(problem pattern.Problem) bool {
			return !problem.Warning && problem.Place.Part == line.Part && problem.Place.Index == index
		}) {
			text.Color = c.Error
		} else if line.Part == pattern.Reset {
			text.Color = present.Mix(ink, c.Paper, 0.3)
		}
		c.Draw(text)
	}
}

// drawArrow draws a path with a head at its end.
func drawArrow(c picture.Canvas, path geom.Path, ink color.NRGBA, width float64) {
	length := min(HeadLength+width-lineWidth, path.Length()*0.6)
	shaft, tip := path.Shorten(length*0.75), path.End()
	back := shaft.End().Sub(tip).Unit().Mul(length)
	base, wing := tip.Add(back), back.Left().Mul(0.44)
	c.Draw(picture.Line{Path: shaft, Color: ink, Width: width},
		picture.Polygon{Path: geom.Path{tip, base.Add(wing), tip.Add(back.Mul(0.8)), base.Sub(wing)}, Color: ink})
}
