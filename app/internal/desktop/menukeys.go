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
func (w *window) addMenuKeys(bar *fyne.MainMenu) {
	if runtime.GOOS == "darwin" { // its menu bar is the system's, and Alt types letters there
		return
	}
	keys := fyne.NewMenu("")
	for i, menu := range bar.Items {
		key := &desktop.CustomShortcut{KeyName: fyne.KeyName(menu.Label[:1]), Modifier: fyne.KeyModifierAlt}
		keys.Items = append(keys.Items, w.menus.item(command{label: menu.Label, key: key, act: func() { w.openMenu(i) }}))
	}
	items := bar.Items[0].Items
	items[slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.IsSeparator })].ChildMenu = keys
}

// openMenu opens a menu of the bar, by its position. The arrow keys then go through it.
func (w *window) openMenu(index int) {
	bar, ok := w.Canvas().(interface {
		DismissMenu() bool
		ToggleMenu()
	})
	if !ok {
		return
	}
	bar.DismissMenu()
	bar.ToggleMenu()
	for range index {
		w.Canvas().FocusNext()
	}
}
