package surface

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// Fyne passes pointer and key events to the methods in this file.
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

// MouseIn implements desktop.Hoverable.
func (s *Surface) MouseIn(e *desktop.MouseEvent) { s.hover(e.Position) }

// MouseMoved implements desktop.Hoverable.
func (s *Surface) MouseMoved(e *desktop.MouseEvent) { s.hover(e.Position) }

// MouseOut implements desktop.Hoverable.
func (s *Surface) MouseOut() {
	if s.gesture == nil {
		s.hover(outside)
	}
}

func (s *Surface) hover(at fyne.Position) {
	s.pointer = at
	if s.OnHover != nil {
		s.OnHover(at)
	}
	s.Refresh()
}

// Cursor implements desktop.Cursorable.
func (s *Surface) Cursor() desktop.Cursor { return cursorAt(s.spots, s.pointer) }

// MouseDown implements desktop.Mouseable. Drag events have no modifier keys, so they are recorded here.
func (s *Surface) MouseDown(e *desktop.MouseEvent) {
	press := pointerAt(e.Position, e.Modifier)
	press.Middle = e.Button == desktop.MouseButtonTertiary
	s.press = &press
	if window := fyne.CurrentApp().Driver().CanvasForObject(s); window != nil {
		window.Focus(s)
	}
}

// MouseUp implements desktop.Mouseable.
func (s *Surface) MouseUp(*desktop.MouseEvent) { s.press = nil }

func pointerAt(at fyne.Position, held fyne.KeyModifier) Pointer {
	return Pointer{Position: at, Shift: held&fyne.KeyModifierShift != 0, Control: held&(fyne.KeyModifierControl|fyne.KeyModifierSuper) != 0}
}

// HeldModifiers returns the modifier keys that are down now. Fyne includes them only in button events.
func HeldModifiers() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
	}
	return 0
}

// Dragged implements fyne.Draggable.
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
			// Nothing here can be dragged, so a slight move during a press still counts as a click.
			s.gesture = UnlessClick(from.Position, func(at fyne.Position) { s.Tapped(&fyne.PointEvent{Position: at}) }, s.gesture)
		}
	}
	s.pointer = e.Position
	s.gesture(e.Position, false)
	s.Refresh()
}

// DragEnd implements fyne.Draggable.
func (s *Surface) DragEnd() {
	gesture := s.gesture
	s.gesture, s.press = nil, nil
	if gesture != nil {
		gesture(s.pointer, true)
	}
	s.hover(s.pointer)
}

// UnlessClick delays a drag until the pointer has moved away from where it was
// pressed. If the button is released before that, it calls click instead.
func UnlessClick(from fyne.Position, click func(at fyne.Position), drag Gesture) Gesture {
	moving := false
	return func(at fyne.Position, done bool) {
		moving = moving || !Near(from, at)
		if moving {
			drag(at, done)
		} else if done {
			click(from)
		}
	}
}

// Near reports whether a move from a to b is small enough to be part of a click.
func Near(a, b fyne.Position) bool { return Spanning(a, a).Grow(5).Contains(b) }

// Tapped implements fyne.Tappable. It detects double clicks itself, because Fyne delays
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

// TappedSecondary implements fyne.SecondaryTappable.
func (s *Surface) TappedSecondary(e *fyne.PointEvent) {
	if spot := topmost(s.spots, e.Position, func(s *Spot) bool { return s.Menu != nil }); spot.Menu != nil {
		s.showMenu(e.Position, spot.Menu(e.Position))
	}
}

func (s *Surface) showMenu(at fyne.Position, items []*fyne.MenuItem) {
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), fyne.CurrentApp().Driver().CanvasForObject(s), at, s)
}

// Scrolled implements fyne.Scrollable.
func (s *Surface) Scrolled(e *fyne.ScrollEvent) {
	const notch = 25 // what Fyne reports for one notch of a wheel
	spot := topmost(s.spots, e.Position, func(s *Spot) bool { return s.Wheel != nil })
	if spot.Wheel == nil {
		return
	}
	// Fyne multiplies a fast turn by five, which is too much for zooming.
	notches := func(d float32) float32 { return min(max(d/notch, -3), 3) }
	spot.Wheel(pointerAt(e.Position, HeldModifiers()), notches(e.Scrolled.DY), notches(e.Scrolled.DX))
	s.hover(e.Position)
}

// FocusGained implements fyne.Focusable.
func (s *Surface) FocusGained() {}

// FocusLost implements fyne.Focusable.
func (s *Surface) FocusLost() {}

// TypedRune implements fyne.Focusable.
func (s *Surface) TypedRune(rune) {}

// TypedKey implements fyne.Focusable.
func (s *Surface) TypedKey(e *fyne.KeyEvent) {
	if s.OnKey != nil && s.OnKey(e.Name, HeldModifiers()&fyne.KeyModifierShift != 0) {
		s.Refresh()
		return
	}
	PassOn(s, e)
}

// PassOn forwards to the window a key that the focused widget does not handle.
func PassOn(from fyne.CanvasObject, e *fyne.KeyEvent) {
	if window := fyne.CurrentApp().Driver().CanvasForObject(from); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(e)
	}
}
