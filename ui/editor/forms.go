package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// page stacks rows, with an assist under them, and scrolls.
func page(assist *assist, rows ...fyne.CanvasObject) *container.Scroll {
	return container.NewVScroll(container.NewPadded(container.NewVBox(append(rows, assist.Container)...)))
}

// form lays out captions and their fields in two columns.
func form(captionsAndFields ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewFormLayout(), captionsAndFields...)
}

// note is a few sentences of small print.
func note(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord, Importance: widget.LowImportance, SizeName: theme.SizeNameCaptionText}
}

// sized gives an object a fixed width.
func sized(width float32, object fyne.CanvasObject) fyne.CanvasObject {
	return container.NewGridWrap(fyne.NewSize(width, object.MinSize().Height), object)
}

// reveal shows or hides an object.
func reveal(object fyne.CanvasObject, visible bool) {
	switch {
	case object.Visible() == visible:
	case visible:
		object.Show()
		object.Refresh() // a container does not ask to be drawn when it is shown
	default:
		object.Hide()
	}
}

// say sets a label's text. Views hear of every step of a drag, so they redraw only what differs.
func say(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}
