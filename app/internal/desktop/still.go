package desktop

import "fyne.io/fyne/v2"

// stopAnimations keeps the window still while nothing happens. Fyne repaints all
// of it for any change, and the fading caret of a text field is such a change many
// times a second, for as long as the field has the focus. Without animations the
// caret is steady. Fyne has a setting for that but no call to change it, so its
// widgets are shown an app whose setting is off.
func stopAnimations(app fyne.App) { fyne.SetCurrentApp(stillApp{app}) }

type stillApp struct{ fyne.App }

func (a stillApp) Settings() fyne.Settings { return stillSettings{a.App.Settings()} }

type stillSettings struct{ fyne.Settings }

func (stillSettings) ShowAnimations() bool { return false }
