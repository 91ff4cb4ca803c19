package diagram

import (
	"slices"

	"zonescope/internal/geom"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/edit"
)

// Overlay is the temporary feedback that is drawn during a hover or a drag.
type Overlay struct {
	Hover Hit
	// RubberBand is the rectangle that is being dragged to select.
	RubberBand *geom.Rect
	// LooseArrow is an arrow whose end is being dragged. It is drawn in place of the transitions in Replaced.
	LooseArrow geom.Path
	Replaced   []int
	// Target is where something would land: a state, or the outline of a new one.
	Target *geom.Box
	// Guides join states that have snapped into line.
	Guides []geom.Path
}

func (d *Drawing) overlay(c picture.Canvas) {
	accent := c.Accent
	for _, guide := range d.Guides {
		c.Draw(picture.Line{Path: guide, Color: picture.Fade(accent, 0.45), Width: d.Pixel})
	}
	if d.RubberBand != nil {
		c.Draw(picture.Box{Box: geom.Box{Rect: *d.RubberBand}, Fill: picture.Fade(accent, 0.1), Stroke: accent, Width: d.Pixel})
	}
	if d.Target != nil {
		c.Draw(picture.Box{Box: *d.Target, Fill: picture.Fade(accent, 0.14), Stroke: accent, Width: 1.5 * d.Pixel})
	}
	if d.LooseArrow != nil {
		drawArrow(c, d.LooseArrow, accent, 2)
		return
	}
	if d.Hover.State() && d.Hover.Index < len(d.Diagram.Nodes) {
		d.rim(c, d.Diagram.Nodes[d.Hover.Index].Box)
	}
	for i, link := range d.Diagram.Links {
		if d.Selection.Equal(edit.Transition(i)) {
			d.handle(c, link.Path[0])
			d.handle(c, link.Path.End())
		} else if d.Hover.Kind == Head && d.Hover.Index == i {
			d.handle(c, link.Path.End())
		}
	}
}

// rim shows where arrows can be pulled out of a state.
func (d *Drawing) rim(c picture.Canvas, box geom.Box) {
	if d.Hover.Kind == Rim {
		c.Draw(picture.Box{Box: box, Stroke: picture.Fade(c.Accent, 0.25), Width: 10 * d.Pixel})
	}
	for heading := 0.0; heading < 360; heading += 90 {
		at, _ := box.Rim(geom.Heading(heading))
		d.handle(c, at)
	}
}

func (d *Drawing) handle(c picture.Canvas, at geom.Point) {
	c.Draw(picture.Box{Box: geom.Disc(at, 3.5*d.Pixel), Fill: c.Paper, Stroke: c.Accent, Width: 1.5 * d.Pixel})
}

const badgeRadius = 7.5

// badges marks the states and transitions that have problems. Errors are drawn over warnings.
func (d *Drawing) badges(c picture.Canvas) {
	for _, warnings := range []bool{true, false} {
		fill := c.Error
		if warnings {
			fill = c.Warning
		}
		var marked edit.Selection
		for _, problem := range d.Problems {
			if owner := edit.Owner(problem.Place.Part, problem.Place.Index); problem.Warning == warnings && owner.In(d.Pattern) {
				marked.States = append(marked.States, owner.States...)
				marked.Transitions = append(marked.Transitions, owner.Transitions...)
			}
		}
		for _, at := range d.badgePlaces(marked) {
			c.Draw(picture.Box{Box: geom.Disc(at, badgeRadius), Fill: fill, Stroke: c.Paper, Width: 1.5},
				picture.Text{Text: "!", Centre: at, Style: badgeStyle, Color: c.Paper})
		}
	}
}

func (d *Drawing) badgePlaces(marked edit.Selection) (places []geom.Point) {
	for _, i := range marked.States {
		box := d.Diagram.Nodes[i].Box
		places = append(places, geom.Pt(box.Max.X, box.Min.Y).Add(geom.Pt(-0.3, 0.3).Mul(box.Radius)))
	}
	for _, i := range marked.Transitions {
		link := d.Diagram.Links[i]
		at, _ := link.Path.At(0.5)
		if len(link.Caption.Lines) > 0 && link.Caption.Grow(badgeRadius).Holds(at) {
			// Between the line and its guard there is no room, so the badge steps aside.
			at = at.Add(at.Sub(link.Caption.Nearest(at)).Unit().Mul(badgeRadius - 3))
		}
		places = append(places, at)
	}
	return slices.Compact(places)
}
