package desktop

import (
	"log"
	"path/filepath"

	"fyne.io/fyne/v2"

	"zonescope/internal/pane/style"
	"zonescope/io/workspace"
)

// preferences is how the user likes the window.
type preferences struct {
	*window
	workspace.Preferences
	// foreign says that their file could not be read, and so is left alone.
	foreign bool
}

func (pr *preferences) path() string { return filepath.Join(pr.options.Folder, "preferences.toml") }

func (pr *preferences) load() (err error) {
	pr.Preferences, err = workspace.LoadPreferences(pr.path())
	pr.foreign = err != nil
	pr.applyTheme()
	return err
}

func (pr *preferences) save() {
	if pr.foreign {
		return
	}
	size := pr.Canvas().Size()
	pr.Width, pr.Height = size.Width, size.Height
	pr.Dividers = pr.layout.dividers()
	if err := pr.Save(pr.path()); err != nil {
		log.Printf("the preferences were not saved: %v", err) // not worth an interruption
	}
}

func (pr *preferences) size() fyne.Size {
	const least, most = 400, 10_000
	if p := pr.Preferences; min(p.Width, p.Height) >= least && max(p.Width, p.Height) <= most {
		return fyne.NewSize(p.Width, p.Height)
	}
	return fyne.NewSize(1280, 720)
}

func (pr *preferences) setTheme(name string) {
	pr.Theme = name
	pr.applyTheme()
	pr.save()
	pr.menus.update()
}

func (pr *preferences) applyTheme() {
	theme := style.System()
	switch pr.Theme {
	case "light":
		theme = style.Light()
	case "dark":
		theme = style.Dark()
	}
	pr.app.Settings().SetTheme(theme)
}

// remember puts files at the top of the recent ones.
func (pr *preferences) remember(paths ...string) {
	for _, path := range paths {
		if path != "" {
			pr.Remember(path)
			pr.save()
			pr.menus.build()
		}
	}
}
