package editor

import (
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// apply makes a change to the selected part of the pattern.
func (b *board) apply(change func(p *pattern.Pattern, s edit.Selection) *pattern.Pattern) {
	b.Finish()
	b.model.Apply(func(p *pattern.Pattern) *pattern.Pattern { return change(p, b.model.Selection()) })
}

// add puts a state beside the selected one, or else near the middle of the view.
func (b *board) add(like pattern.State) {
	b.Finish()
	p, near := b.model.Pattern(), b.gestures.Viewport().Centre()
	if states := b.model.Selection().States; len(states) > 0 {
		near = geom.Point(p.States[states[0]].Pos)
	}
	b.gestures.AddState(like, diagram.FreeSpot(p, like, near))
	b.Reveal()
	b.focus(b)
}

func (b *board) delete() {
	b.apply(func(p *pattern.Pattern, s edit.Selection) *pattern.Pattern {
		b.model.Select(edit.Selection{})
		return edit.Delete(p, s)
	})
}

func (b *board) toggle(mark edit.Mark) {
	b.apply(func(p *pattern.Pattern, s edit.Selection) *pattern.Pattern { return mark.Toggle(p, s.States...) })
}

func (b *board) straighten() {
	b.apply(func(p *pattern.Pattern, s edit.Selection) *pattern.Pattern { return edit.Bend(p, 0, s.Transitions...) })
}

func (b *board) reverse() {
	b.apply(func(p *pattern.Pattern, s edit.Selection) *pattern.Pattern {
		for _, i := range s.Transitions {
			p = edit.Reconnect(p, i, p.Transitions[i].To, p.Transitions[i].From)
		}
		return p
	})
}

func (b *board) arrange() {
	b.apply(func(p *pattern.Pattern, _ edit.Selection) *pattern.Pattern { return diagram.Arrange(p) })
	b.Fit()
}

func (b *board) zoom(factor float64) {
	b.gestures.ZoomBy(factor)
	b.viewChanged()
}

func (b *board) selectAll() { b.model.Select(edit.All(b.model.Pattern())) }

func (b *board) copied() *pattern.Pattern {
	return edit.Copy(b.model.Pattern(), b.model.Selection().States)
}

func (b *board) copy() {
	if part := b.copied(); len(part.States) > 0 {
		fyne.CurrentApp().Clipboard().SetContent(edit.Encode(part))
	}
}

func (b *board) cut() {
	if len(b.model.Selection().States) > 0 {
		b.copy()
		b.delete()
	}
}

func (b *board) duplicate() {
	if part := b.copied(); len(part.States) > 0 {
		b.insert(part, diagram.New(part).Bounds.Centre())
	}
}

// pasteAt pastes near a point of the screen.
func (b *board) pasteAt(at geom.Point) {
	if part, ok := edit.Decode(fyne.CurrentApp().Clipboard().Content()); ok {
		b.insert(part, b.gestures.Drawing(at))
	}
}

func (b *board) paste() {
	if b.hovering {
		b.pasteAt(b.pointer.At)
	} else {
		b.pasteAt(b.gestures.Screen(b.gestures.Viewport().Centre()))
	}
}

// insert adds copied states where there is room near a point of the drawing, and selects them.
func (b *board) insert(part *pattern.Pattern, near geom.Point) {
	var added edit.Selection
	b.apply(func(p *pattern.Pattern, _ edit.Selection) (next *pattern.Pattern) {
		area := diagram.New(part).Bounds
		next, added = edit.Paste(p, part, diagram.FreeArea(p, area.Size(), near).Sub(area.Centre()).Snap(diagram.Grid))
		return next
	})
	b.model.Select(added)
	b.Reveal()
}

// bent reports whether the user has bent a selected transition.
func (b *board) bent() bool {
	return slices.ContainsFunc(b.model.Selection().Transitions, func(i int) bool { return b.model.Pattern().Transitions[i].Bend != 0 })
}
