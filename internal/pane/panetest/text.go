package panetest

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
)

// eachText visits the texts that show in an object, in the order in which they are drawn.
func eachText(object fyne.CanvasObject, visit func(*canvas.Text)) {
	if !object.Visible() {
		return
	}
	var children []fyne.CanvasObject
	switch o := object.(type) {
	case *canvas.Text:
		visit(o)
	case *fyne.Container:
		children = o.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	for _, child := range children {
		eachText(child, visit)
	}
}

// Text is all that a window's widgets say, with a space between texts.
func Text(window fyne.Window) string {
	var texts []string
	eachText(window.Content(), func(text *canvas.Text) { texts = append(texts, text.Text) })
	return strings.Join(texts, " ")
}

// ExpectText fails the test unless the window shows each of some texts.
func ExpectText(tb testing.TB, window fyne.Window, wanted ...string) {
	tb.Helper()
	for _, want := range wanted {
		if shown := Text(window); !strings.Contains(shown, want) {
			tb.Errorf("the window does not show %q, but: %s", want, shown)
		}
	}
}

// FindText is the middle of a text that the window must show.
func FindText(tb testing.TB, window fyne.Window, want string) (at fyne.Position) {
	tb.Helper()
	eachText(window.Content(), func(text *canvas.Text) {
		if text.Text == want {
			at = fyne.CurrentApp().Driver().AbsolutePositionForObject(text).AddXY(text.Size().Width/2, text.Size().Height/2)
		}
	})
	if at.IsZero() {
		tb.Fatalf("the window does not show %q, but: %s", want, Text(window))
	}
	return at
}

// TapText clicks on a text.
func TapText(tb testing.TB, window fyne.Window, text string) {
	tb.Helper()
	test.TapCanvas(window.Canvas(), FindText(tb, window, text))
}
