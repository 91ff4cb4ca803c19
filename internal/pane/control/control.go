// Package control makes and updates Fyne's plain widgets. Panes are updated at every step of a
// drag, so a setter causes no repaint where nothing changes.
package control

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// FlatButton is a button without a background, as in a toolbar.
func FlatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
}

// FixedWidth gives an object a width, at the height that it needs.
func FixedWidth(width float32, object fyne.CanvasObject) *fyne.Container {
	return container.NewGridWrap(fyne.NewSize(width, object.MinSize().Height), object)
}

// SetText gives a label a text.
func SetText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

// SetEnabled enables or disables a widget.
func SetEnabled(w fyne.Disableable, enabled bool) {
	if enabled && w.Disabled() {
		w.Enable()
	} else if !enabled && !w.Disabled() {
		w.Disable()
	}
}

// SetVisible shows or hides an object.
func SetVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
		return
	case visible:
		object.Show()
		object.Refresh() // showing a container does not lay it out
	default:
		object.Hide()
	}
	// Fyne learns which window an object is in by painting it. So showing one for
	// the first time would not wake a window that is at rest.
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		window.Canvas().Refresh(object)
	}
}
