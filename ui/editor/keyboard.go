package editor

import (
	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/pane/surface"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// This file has what the keyboard needs to do without a pointer: selecting,
// connecting, and opening the context menu.

// AcceptsTab implements fyne.Tabbable. Tab goes through the states, then through the
// transitions, and then on to the next pane, so the focus can leave the canvas.
func (b *board) AcceptsTab() bool {
	_, ok := b.neighbour(surface.HeldModifiers()&fyne.KeyModifierShift != 0)
	return ok
}

// neighbour is what comes after the selection in the order of the tab key, or before it.
func (b *board) neighbour(backwards bool) (edit.Selection, bool) {
	p, selection, place := b.model.Pattern(), b.model.Selection(), -1
	if len(selection.States) > 0 {
		place = selection.States[0]
	} else if len(selection.Transitions) > 0 {
		place = len(p.States) + selection.Transitions[0]
	}
	if backwards {
		place--
	} else {
		place++
	}
	switch {
	case place < 0 || place >= len(p.States)+len(p.Transitions):
		return edit.Selection{}, false
	case place < len(p.States):
		return edit.State(place), true
	}
	return edit.Transition(place - len(p.States)), true
}

func (b *board) selectNeighbour(backwards bool) {
	if next, ok := b.neighbour(backwards); ok {
		b.model.Commit()
		b.model.Select(next)
		b.Reveal()
	}
}

// selectionOnScreen is the middle of what is selected, or else of the canvas.
func (b *board) selectionOnScreen() geom.Point {
	b.Reveal()
	area, ok := b.model.Diagram().BoundsOf(b.model.Selection())
	if !ok {
		area = b.gestures.Viewport()
	}
	return b.gestures.Screen(area.Centre())
}

// askToConnect opens the menu of the states to which the selected one can lead.
func (b *board) askToConnect() {
	b.Finish()
	if states := b.model.Selection().States; len(states) == 1 {
		b.model.SetNotice("Choose the state that the arrow leads to")
		b.popUp(b.connectItems(states[0]), b.selectionOnScreen()).ActivateNext()
	} else {
		b.model.SetNotice("To connect, first select one state: click it, or press Tab")
		b.focus(b)
	}
}

func (b *board) connectItems(from int) []*fyne.MenuItem {
	items := []*fyne.MenuItem{item("A new state", nil, func() { b.connectToNew(from) }), fyne.NewMenuItemSeparator()}
	for to, state := range b.model.Pattern().States {
		label := state.Name
		if to == from {
			label += " (a loop)"
		}
		items = append(items, item(label, nil, func() { b.connect(from, to) }))
	}
	return items
}

// connect draws a transition and selects it, so that its guard can be typed.
func (b *board) connect(from, to int) {
	b.apply(func(p *pattern.Pattern, _ edit.Selection) *pattern.Pattern { return edit.Connect(p, from, to) })
	b.model.Select(edit.Transition(len(b.model.Pattern().Transitions) - 1))
	b.focus(b)
}

// connectToNew draws a transition to a new state, and selects the state, so that its condition can be typed.
func (b *board) connectToNew(from int) {
	added := len(b.model.Pattern().States)
	b.apply(func(p *pattern.Pattern, _ edit.Selection) *pattern.Pattern {
		at := diagram.FreeSpot(p, pattern.State{}, geom.Point(p.States[from].Pos))
		return edit.Connect(edit.AddState(p, pattern.State{}, at), from, added)
	})
	b.model.Select(edit.State(added))
	b.Reveal()
	b.focus(b)
}
