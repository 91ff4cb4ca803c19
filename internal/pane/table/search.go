package table

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Search is the field above a list. The up and down keys go to the list.
type Search struct {
	widget.Entry
	// OnStep is called with 1 for the down key, and with -1 for the up key.
	OnStep func(by int)
	// OnEscape, unless nil, is called for the escape key.
	OnEscape func()
}

// NewSearch is an empty field.
func NewSearch() *Search {
	s := &Search{OnStep: func(int) {}}
	s.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // as widget.NewEntry: a long text scrolls
	s.ExtendBaseWidget(s)
	return s
}

// TypedKey implements fyne.Focusable.
func (s *Search) TypedKey(e *fyne.KeyEvent) {
	switch {
	case e.Name == fyne.KeyDown:
		s.OnStep(1)
	case e.Name == fyne.KeyUp:
		s.OnStep(-1)
	case e.Name == fyne.KeyEscape && s.OnEscape != nil:
		s.OnEscape()
	default:
		s.Entry.TypedKey(e)
	}
}
