package desktop

import (
	"runtime"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// addMenuKeys lets Alt and a menu's first letter open that menu. Only the
// shortcuts of menu items reach the window while a text field has the focus, so
// these are menu items too, out of sight as the submenu of a separator.
func (m *menuBar) addMenuKeys(bar *fyne.MainMenu) {
	if runtime.GOOS == "darwin" { // its menu bar is the system's, and Alt types letters there
		return
	}
	keys := fyne.NewMenu("")
	for i, menu := range bar.Items {
		key := &desktop.CustomShortcut{KeyName: fyne.KeyName(menu.Label[:1]), Modifier: fyne.KeyModifierAlt}
		keys.Items = append(keys.Items, m.item(command{label: menu.Label, key: key, act: func() { m.openMenu(i) }}))
	}
	items := bar.Items[0].Items
	items[slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.IsSeparator })].ChildMenu = keys
}

// openMenu opens a menu of the bar, by its position. The arrow keys then go through it.
func (m *menuBar) openMenu(index int) {
	bar, ok := m.Canvas().(interface {
		DismissMenu() bool
		ToggleMenu()
	})
	if !ok {
		return
	}
	bar.DismissMenu()
	bar.ToggleMenu()
	for range index {
		m.Canvas().FocusNext()
	}
}

// paneItems are the items of commands on the panes. They are disabled while the Checks view hides those.
func (m *menuBar) paneItems(commands ...command) []*fyne.MenuItem {
	for i, c := range commands {
		commands[i].enabled = func() bool { return !m.checks.view.Visible() && (c.enabled == nil || c.enabled()) }
	}
	return m.items(commands...)
}

// unlessCovered keeps the drawing's shortcuts from acting behind a dialog, another tab or the Checks view.
// They go to the text field there instead, which may want to paste.
func (m *menuBar) unlessCovered(items []*fyne.MenuItem) []*fyne.MenuItem {
	for _, item := range items {
		if act := item.Action; act != nil {
			item.Action = func() {
				if !m.dialogs.covered() && !m.checks.view.Visible() && m.editor.Canvas().Visible() {
					act()
				} else if field, ok := m.Canvas().Focused().(fyne.Shortcutable); ok && item.Shortcut != nil {
					field.TypedShortcut(item.Shortcut)
				}
			}
		}
	}
	return items
}

// dropHiddenFocus takes the keyboard from a widget that has gone out of sight, as Fyne leaves it there.
func dropHiddenFocus(canvas fyne.Canvas) {
	focused, ok := canvas.Focused().(fyne.CanvasObject)
	// Fyne finds no position for what is hidden, and nothing that takes the focus lies in the window's corner.
	// It finds none either for a field that is new and not yet painted, but that has no canvas so far.
	driver := fyne.CurrentApp().Driver()
	if ok && canvas.Overlays().Top() == nil && driver.CanvasForObject(focused) != nil && driver.AbsolutePositionForObject(focused).IsZero() {
		canvas.Unfocus()
	}
}

// typedKey takes the keys that no pane has used. Fyne shows a shortcut without
// a modifier in a menu, but leaves obeying it to us.
func (m *menuBar) typedKey(e *fyne.KeyEvent) {
	if m.dialogs.covered() {
		m.dialogs.pressKey(e.Name)
		return
	}
	if e.Name == fyne.KeyF10 {
		m.openMenu(0)
		return
	}
	for _, menu := range m.MainMenu().Items {
		for item, key := range shortcuts(menu) {
			if key.Mod() == 0 && key.Key() == e.Name {
				item.Action()
				return
			}
		}
	}
}
