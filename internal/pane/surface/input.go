package surface

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// The methods in this file are how Fyne hands over the pointer and the keys.
var _ interface {
	desktop.Hoverable
	desktop.Mouseable
	desktop.Cursorable
	fyne.Draggable
	fyne.Tappable
	fyne.SecondaryTappable
	fyne.Scrollable
	fyne.Focusable
} = (*Surface)(nil)

// MouseIn is for Fyne.
func (s *Surface) MouseIn(e *desktop.MouseEvent) { s.hover(e.Position) }

// MouseMoved is for Fyne.
func (s *Surface) MouseMoved(e *desktop.MouseEvent) { s.hover(e.Position) }

// MouseOut is for Fyne.
func (s *Surface) MouseOut() {
	if s.gesture == nil {
		s.hover(away)
	}
}

func (s *Surface) hover(at fyne.Position) {
	s.pointer = at
	if s.OnHover != nil {
		s.OnHover(at)
	}
	s.Refresh()
}

// Cursor is for Fyne.
func (s *Surface) Cursor() desktop.Cursor { return cursorAt(s.spots, s.pointer) }

// MouseDown is for Fyne. Drags carry no modifiers, so they are noted here.
func (s *Surface) MouseDown(e *desktop.MouseEvent) {
	press := pointerAt(e.Position, e.Modifier)
	press.Middle = e.Button == desktop.MouseButtonTertiary
	s.press = &press
	if window := fyne.CurrentApp().Driver().CanvasForObject(s); window != nil {
		window.Focus(s)
	}
}

// MouseUp is for Fyne.
func (s *Surface) MouseUp(*desktop.MouseEvent) { s.press = nil }

func pointerAt(at fyne.Position, held fyne.KeyModifier) Pointer {
	return Pointer{Position: at, Shift: held&fyne.KeyModifierShift != 0, Control: held&(fyne.KeyModifierControl|fyne.KeyModifierSuper) != 0}
}

func heldModifiers() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
	}
	return 0
}

// Dragged is for Fyne.
func (s *Surface) Dragged(e *fyne.DragEvent) {
	if s.gesture == nil {
		from := Pointer{Position: e.Position.Subtract(e.Dragged)}
		if s.press != nil {
			from = *s.press
		}
		s.gesture = func(fyne.Position, bool) {}
		if spot := topmost(s.spots, from.Position, func(s *Spot) bool { return s.Drag != nil }); spot.Drag != nil {
			s.gesture = spot.Drag(from)
		} else {
			// A hand that slips while it clicks a button still means the click.
			s.gesture = UnlessClick(from.Position, func(at fyne.Position) { s.Tapped(&fyne.PointEvent{Position: at}) }, s.gesture)
		}
	}
	s.pointer = e.Position
	s.gesture(e.Position, false)
	s.Refresh()
}

// DragEnd is for Fyne.
func (s *Surface) DragEnd() {
	gesture := s.gesture
	s.gesture, s.press = nil, nil
	if gesture != nil {
		gesture(s.pointer, true)
	}
	s.hover(s.pointer)
}

// UnlessClick starts a drag once the pointer has left the place where it was
// pressed. One that ends before that is the click of an unsteady hand.
func UnlessClick(from fyne.Position, click func(at fyne.Position), drag Gesture) Gesture {
	moving := false
	return func(at fyne.Position, done bool) {
		if moving = moving || !Near(from, at); moving {
			drag(at, done)
		} else if done {
			click(from)
		}
	}
}

// Near reports whether a pointer that moved from a to b has as good as stood still.
func Near(a, b fyne.Position) bool { return Spanning(a, a).Grow(5).Contains(b) }

// Tapped is for Fyne. It tells double clicks by itself, because Fyne delays
// every click on a widget that asks for them.
func (s *Surface) Tapped(e *fyne.PointEvent) {
	double := time.Since(s.click.when) < 400*time.Millisecond && Near(s.click.at, e.Position)
	s.click.at, s.click.when = e.Position, time.Now()
	spot := topmost(s.spots, e.Position, func(s *Spot) bool { return s.Click != nil || s.DoubleClick != nil })
	switch {
	case double && spot.DoubleClick != nil:
		spot.DoubleClick(e.Position)
	case spot.Click != nil:
		spot.Click(e.Position)
	}
	s.Refresh()
}

// TappedSecondary is for Fyne.
func (s *Surface) TappedSecondary(e *fyne.PointEvent) {
	if spot := topmost(s.spots, e.Position, func(s *Spot) bool { return s.Menu != nil }); spot.Menu != nil {
		s.showMenu(e.Position, spot.Menu(e.Position))
	}
}

func (s *Surface) showMenu(at fyne.Position, items []*fyne.MenuItem) {
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), fyne.CurrentApp().Driver().CanvasForObject(s), at, s)
}

// Scrolled is for Fyne.
func (s *Surface) Scrolled(e *fyne.ScrollEvent) {
	const notch = 25 // what Fyne reports for one notch of a wheel
	spot := topmost(s.spots, e.Position, func(s *Spot) bool { return s.Wheel != nil })
	if spot.Wheel == nil {
		return
	}
	// Fyne speeds a fast wheel up fivefold, which suits lists and not zooming.
	notches := func(d float32) float32 { return min(max(d/notch, -3), 3) }
	spot.Wheel(pointerAt(e.Position, heldModifiers()), notches(e.Scrolled.DY), notches(e.Scrolled.DX))
	s.hover(e.Position)
}

// FocusGained is for Fyne.
func (s *Surface) FocusGained() {}

// FocusLost is for Fyne.
func (s *Surface) FocusLost() {}

// TypedRune is for Fyne.
func (s *Surface) TypedRune(rune) {}

// TypedKey is for Fyne.
func (s *Surface) TypedKey(e *fyne.KeyEvent) {
	if s.OnKey != nil && s.OnKey(e.Name, heldModifiers()&fyne.KeyModifierShift != 0) {
		s.Refresh()
		return
	}
	PassOn(s, e)
}

// PassOn gives the window a key that its focused widget has no use for.
func PassOn(from fyne.CanvasObject, e *fyne.KeyEvent) {
	if window := fyne.CurrentApp().Driver().CanvasForObject(from); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(e)
	}
}
