package desktop

import (
	"log"
	"path/filepath"

	"fyne.io/fyne/v2"

	"zonescope/internal/pane/style"
	"zonescope/io/workspace"
)

func (w *window) preferencesPath() string { return filepath.Join(w.options.Folder, "preferences.toml") }

func (w *window) loadPreferences() (err error) {
	w.preferences, err = workspace.LoadPreferences(w.preferencesPath())
	w.foreignPreferences = err != nil
	w.applyTheme()
	return err
}

func (w *window) savePreferences() {
	if w.foreignPreferences {
		return
	}
	size := w.Canvas().Size()
	w.preferences.Width, w.preferences.Height = size.Width, size.Height
	w.preferences.Dividers = w.layout.dividers()
	if err := w.preferences.Save(w.preferencesPath()); err != nil {
		log.Printf("the preferences were not saved: %v", err) // not worth an interruption
	}
}

func (w *window) preferredSize() fyne.Size {
	const least, most = 400, 10_000
	if p := w.preferences; min(p.Width, p.Height) >= least && max(p.Width, p.Height) <= most {
		return fyne.NewSize(p.Width, p.Height)
	}
	return fyne.NewSize(1280, 720)
}

func (w *window) setTheme(name string) {
	w.preferences.Theme = name
	w.applyTheme()
	w.savePreferences()
	w.menus.update()
}

func (w *window) applyTheme() {
	theme := style.System()
	switch w.preferences.Theme {
	case "light":
		theme = style.Light()
	case "dark":
		theme = style.Dark()
	}
	w.app.Settings().SetTheme(theme)
}

// remember puts files at the top of the recent ones.
func (w *window) remember(paths ...string) {
	for _, path := range paths {
		if path != "" {
			w.preferences.Remember(path)
			w.savePreferences()
			w.makeMenus()
		}
	}
}
