package desktop

import (
	"iter"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// A command is a line of a menu. Its zero value is a separator.
type command struct {
	label    string
	key      fyne.Shortcut
	act      func()
	children []command
	// Without these, it is always enabled and never checked.
	enabled, checked func() bool
}

var separator command

func plain(key fyne.KeyName) fyne.Shortcut { return &desktop.CustomShortcut{KeyName: key} }

func ctrl(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func ctrlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

// menuItems turns commands into menu items, and keeps those up to date.
type menuItems struct {
	covered func() bool
	updates []func()
	// bar is nil for a pop-up menu. checked says which of its menus had a check mark when they were last laid out.
	bar     *fyne.MainMenu
	checked []bool
}

func (m *menuItems) items(commands ...command) (items []*fyne.MenuItem) {
	for _, c := range commands {
		items = append(items, m.item(c))
	}
	return items
}

func (m *menuItems) item(c command) *fyne.MenuItem {
	item := &fyne.MenuItem{Label: c.label, Shortcut: c.key, IsSeparator: c.label == ""}
	if c.children != nil {
		item.ChildMenu = fyne.NewMenu("", m.items(c.children...)...)
	}
	if c.act != nil {
		item.Action = func() {
			// Fyne obeys a shortcut even if its item is disabled, or behind a dialog.
			if !item.Disabled && !m.covered() {
				c.act()
				m.update()
			}
		}
	}
	m.updates = append(m.updates, func() {
		item.Disabled, item.Checked = c.enabled != nil && !c.enabled(), c.checked != nil && c.checked()
	})
	return item
}

// update changes the items in place. A menu reads them as it opens, while
// refreshing the menu bar would close one that is open.
func (m *menuItems) update() {
	for _, update := range m.updates {
		update()
	}
	if m.bar == nil {
		return
	}
	// But a menu makes room for check marks only when it is laid out.
	var checked []bool
	for _, menu := range m.bar.Items {
		checked = appendChecked(checked, menu)
	}
	if !slices.Equal(checked, m.checked) {
		m.checked = checked
		fyne.Do(m.bar.Refresh) // later, as one of its items may be at work
	}
}

// appendChecked appends whether a menu has a check mark, and the same for its submenus.
func appendChecked(checked []bool, menu *fyne.Menu) []bool {
	checked = append(checked, slices.ContainsFunc(menu.Items, func(item *fyne.MenuItem) bool { return item.Checked }))
	for _, item := range menu.Items {
		if item.ChildMenu != nil {
			checked = appendChecked(checked, item.ChildMenu)
		}
	}
	return checked
}

// shortcuts yields the items of a menu and its submenus that have a key.
func shortcuts(menu *fyne.Menu) iter.Seq2[*fyne.MenuItem, fyne.KeyboardShortcut] {
	return func(yield func(*fyne.MenuItem, fyne.KeyboardShortcut) bool) {
		for _, item := range menu.Items {
			if key, ok := item.Shortcut.(fyne.KeyboardShortcut); ok && !yield(item, key) {
				return
			}
			if item.ChildMenu == nil || item.IsSeparator {
				continue
			}
			for child, key := range shortcuts(item.ChildMenu) {
				if !yield(child, key) {
					return
				}
			}
		}
	}
}
