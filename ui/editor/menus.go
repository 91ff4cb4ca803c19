package editor

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

const zoomStep = 1.25

func item(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: action}
}

func ctrl(key fyne.KeyName) *desktop.CustomShortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

// plain is a shortcut without a modifier. A menu only displays it: Fyne sends such a key to the focused widget.
func plain(key fyne.KeyName) fyne.Shortcut { return &desktop.CustomShortcut{KeyName: key} }

func (b *board) clipboardItems() []*fyne.MenuItem {
	clipboard := fyne.CurrentApp().Clipboard()
	return []*fyne.MenuItem{
		item("Cut", &fyne.ShortcutCut{Clipboard: clipboard}, b.cut),
		item("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}, b.copy),
		item("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}, b.paste),
	}
}

func (b *board) duplicateItem() *fyne.MenuItem {
	return item("Duplicate", ctrl(fyne.KeyD), b.duplicate)
}
func (b *board) deleteItem() *fyne.MenuItem { return item("Delete", plain(fyne.KeyDelete), b.delete) }

func (b *board) selectAllItem() *fyne.MenuItem {
	return item("Select all", &fyne.ShortcutSelectAll{}, b.selectAll)
}

func (b *board) editItems() []*fyne.MenuItem {
	return append(b.clipboardItems(), b.duplicateItem(), b.deleteItem(), fyne.NewMenuItemSeparator(), b.selectAllItem())
}

// EditMenu is the commands of the clipboard and the selection. Fyne gives a
// shortcut to the menu first, so each hands it on to a text that is being typed.
func (b *board) EditMenu(inSight func() bool) []*fyne.MenuItem {
	items := b.editItems()
	for _, entry := range items {
		if onCanvas := entry.Action; onCanvas != nil {
			entry.Action = func() {
				if text := b.focusedText(); text != nil && entry.Label != "Delete" {
					text.TypedShortcut(entry.Shortcut)
				} else if inSight() {
					onCanvas()
				}
			}
		}
	}
	return items
}

func (b *board) focusedText() fyne.Shortcutable {
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		if text, ok := window.Canvas().Focused().(interface {
			fyne.Shortcutable
			SelectedText() string
		}); ok {
			return text
		}
	}
	return nil
}

func (b *board) markItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{
		item("Start state", ctrl(fyne.Key1), func() { b.toggle(edit.Start) }),
		item("Accepting state", ctrl(fyne.Key2), func() { b.toggle(edit.Accepting) }),
	}
}

func (b *board) layoutItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{item("Arrange", ctrl(fyne.KeyL), b.arrange), item("Fit drawing", ctrl(fyne.Key0), b.Fit)}
}

// PatternMenu is the commands that add, mark, arrange and zoom.
func (b *board) PatternMenu() []*fyne.MenuItem {
	add := ctrl(fyne.KeyN)
	add.Modifier |= fyne.KeyModifierShift
	return slices.Concat(
		[]*fyne.MenuItem{
			item("Add state", add, func() { b.add(pattern.State{}) }),
			item("Connect to…", ctrl(fyne.KeyK), b.askToConnect),
			item("Edit condition or guard", plain(fyne.KeyReturn), func() { b.writeSelected(false) }),
			item("Rename state", plain(fyne.KeyF2), func() { b.writeSelected(true) }),
		},
		b.markItems(), separator(), b.layoutItems(),
		[]*fyne.MenuItem{
			item("Zoom in on drawing", ctrl(fyne.KeyEqual), func() { b.zoom(zoomStep) }),
			item("Zoom out of drawing", ctrl(fyne.KeyMinus), func() { b.zoom(1 / zoomStep) }),
		},
	)
}

func separator() []*fyne.MenuItem { return []*fyne.MenuItem{fyne.NewMenuItemSeparator()} }

func (b *board) showMenu(at geom.Point) { b.popUp(b.contextItems(at), at) }

// popUp opens a menu at a point of the canvas. The arrow keys and Enter work it.
func (b *board) popUp(items []*fyne.MenuItem, at geom.Point) *widget.PopUpMenu {
	menu := widget.NewPopUpMenu(fyne.NewMenu("", items...), b.window())
	menu.ShowAtRelativePosition(position(at), b)
	return menu
}

func (b *board) contextItems(at geom.Point) []*fyne.MenuItem {
	switch selection := b.model.Selection(); {
	case len(selection.States) > 0:
		return b.stateItems(selection)
	case len(selection.Transitions) > 0:
		return b.transitionItems(selection)
	}
	add := func(like pattern.State) func() {
		return func() { b.gestures.Drop(like, at) }
	}
	return slices.Concat([]*fyne.MenuItem{
		item("Add state here", nil, add(pattern.State{})),
		item("Add accepting state here", nil, add(pattern.State{Accepting: true})),
		item("Paste here", nil, func() { b.pasteAt(at) }),
		b.selectAllItem(),
	}, separator(), b.layoutItems())
}

func (b *board) stateItems(selection edit.Selection) []*fyne.MenuItem {
	var single []*fyne.MenuItem
	if selection.Count() == 1 {
		state := selection.States[0]
		single = append(single,
			item("Edit condition", plain(fyne.KeyReturn), func() { b.writeSelected(false) }),
			item("Rename", plain(fyne.KeyF2), func() { b.writeSelected(true) }),
			item("Add loop", nil, func() { b.connect(state, state) }),
			&fyne.MenuItem{Label: "Connect to", ChildMenu: fyne.NewMenu("", b.connectItems(state)...)})
	}
	marks := b.markItems()
	marks[0].Checked = edit.Mark(edit.Start).On(b.model.Pattern(), selection.States...)
	marks[1].Checked = edit.Mark(edit.Accepting).On(b.model.Pattern(), selection.States...)
	return slices.Concat(single, marks, separator(), b.clipboardItems()[:2], []*fyne.MenuItem{b.duplicateItem(), b.deleteItem()})
}

func (b *board) transitionItems(selection edit.Selection) (items []*fyne.MenuItem) {
	if selection.Count() == 1 {
		items = append(items,
			item("Edit guard", plain(fyne.KeyReturn), func() { b.writeSelected(false) }),
			item("Edit resets", nil, func() { b.card.open(pattern.Reset, selection.Transitions[0]) }))
	}
	straighten := item("Straighten", nil, b.straighten)
	straighten.Disabled = !b.bent()
	return append(items, item("Reverse", nil, b.reverse), straighten, fyne.NewMenuItemSeparator(), b.deleteItem())
}
