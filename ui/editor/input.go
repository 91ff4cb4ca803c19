package editor

import (
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/internal/geom"
	"zonescope/internal/pane/surface"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// Fyne passes pointer and key events to the methods in this file. The board detects clicks from
// presses and releases itself, because Fyne delays every tap on a widget that takes double taps.
var _ interface {
	desktop.Hoverable
	desktop.Mouseable
	desktop.Cursorable
	desktop.Keyable
	fyne.Draggable
	fyne.Scrollable
	fyne.Shortcutable
	fyne.Tabbable
} = (*board)(nil)

func (b *board) track(at fyne.Position, keys fyne.KeyModifier) model.Pointer {
	b.pointer = model.Pointer{At: point(at), Extend: keys&fyne.KeyModifierShift != 0, Free: keys&fyne.KeyModifierShortcutDefault != 0}
	return b.pointer
}

func (b *board) MouseDown(e *desktop.MouseEvent) {
	if b.card.holds(e.Position) {
		return
	}
	b.focus(b)
	button := map[desktop.MouseButton]model.Button{desktop.MouseButtonSecondary: model.Secondary, desktop.MouseButtonTertiary: model.Middle}[e.Button]
	b.gestures.Press(b.track(e.Position, e.Modifier), button, b.now())
	b.redraw()
}

func (b *board) MouseUp(e *desktop.MouseEvent) {
	b.track(e.Position, e.Modifier)
	b.DragEnd()
}

func (b *board) Dragged(e *fyne.DragEvent) { b.move(e.Position) }

func (b *board) DragEnd() {
	b.gestures.Release(b.pointer)
	b.redraw()
}

func (b *board) MouseIn(e *desktop.MouseEvent) { b.MouseMoved(e) }

func (b *board) MouseMoved(e *desktop.MouseEvent) {
	if e.Button == 0 {
		b.gestures.Abandon() // the button was let go over another widget
	}
	b.move(e.Position)
}

func (b *board) move(to fyne.Position) {
	before, entering := b.gestures.Overlay.Hover, !b.hovering
	b.hovering = true
	b.gestures.Move(b.track(to, surface.HeldModifiers()))
	if b.card.holds(to) {
		b.gestures.Overlay.Hover = diagram.Hit{}
	}
	if entering || b.gestures.Dragging() || b.gestures.Overlay.Hover != before {
		b.redraw()
	}
}

func (b *board) MouseOut() {
	b.hovering, b.gestures.Overlay.Hover = false, diagram.Hit{}
	b.redraw()
}

func (b *board) Cursor() desktop.Cursor {
	switch b.gestures.Overlay.Hover.Kind {
	case diagram.Nothing:
		return desktop.DefaultCursor
	case diagram.Rim, diagram.Head, diagram.Tail:
		return desktop.CrosshairCursor
	default:
		return desktop.PointerCursor
	}
}

func (b *board) Scrolled(e *fyne.ScrollEvent) {
	const notch, zoomStep = 25.0, 1.15 // Fyne reports 25 for a notch, and more for a fast one
	by := geom.Rect{}.Grow(3 * notch).Nearest(geom.Pt(float64(e.Scrolled.DX), float64(e.Scrolled.DY)))
	if surface.HeldModifiers()&fyne.KeyModifierShift != 0 || math.Abs(by.X) > math.Abs(by.Y) {
		b.gestures.Pan(by)
	} else {
		b.gestures.ZoomAt(point(e.Position), math.Pow(zoomStep, by.Y/notch))
	}
	b.viewChanged()
}

var arrows = map[fyne.KeyName]geom.Point{fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyUp: {Y: -1}, fyne.KeyDown: {Y: 1}}

func (b *board) TypedKey(e *fyne.KeyEvent) {
	direction, arrow := arrows[e.Name]
	shift := surface.HeldModifiers()&fyne.KeyModifierShift != 0
	switch {
	case b.gestures.Dragging():
		if e.Name == fyne.KeyEscape {
			b.gestures.Abandon()
			b.redraw()
		}
	case e.Name == fyne.KeyTab:
		b.selectNeighbour(shift)
	case e.Name == desktop.KeyMenu || e.Name == fyne.KeyF10 && shift:
		at := b.selectionOnScreen()
		b.popUp(b.contextItems(at), at).ActivateNext()
	case arrow:
		b.nudge(direction)
	case e.Name == fyne.KeyEscape:
		b.model.Select(edit.Selection{})
	case e.Name == fyne.KeyDelete || e.Name == fyne.KeyBackspace:
		b.delete()
	case e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter || e.Name == fyne.KeyF2:
		b.writeSelected(e.Name == fyne.KeyF2)
	case len(e.Name) == 1 && beginsText(rune(e.Name[0])) && b.model.Selection().Count() == 1: // TypedRune takes it
	default:
		surface.PassOn(b, e)
	}
}

// nudge moves the selected states, or with none the view. Holding the key is one gesture.
func (b *board) nudge(direction geom.Point) {
	states := b.model.Selection().States
	if len(states) == 0 {
		b.gestures.Pan(direction.Mul(-40))
		b.viewChanged()
		return
	}
	if surface.HeldModifiers()&fyne.KeyModifierShift == 0 {
		direction = direction.Mul(diagram.Grid)
	}
	b.model.Sketch(edit.Move(b.model.Pattern(), direction, states...))
}

func (b *board) KeyDown(*fyne.KeyEvent) {}

func (b *board) KeyUp(e *fyne.KeyEvent) {
	if _, arrow := arrows[e.Name]; arrow && !b.gestures.Dragging() {
		b.model.Commit()
	}
}

// TypedRune starts editing the selected state or transition, and replaces its text with what is typed.
func (b *board) TypedRune(r rune) {
	if beginsText(r) && !b.gestures.Dragging() && b.writeSelected(false) {
		b.card.field.TypedShortcut(&fyne.ShortcutSelectAll{})
		b.card.field.TypedRune(r)
	}
}

// beginsText reports whether a condition or guard can begin with a character. The others are left to the window's shortcuts.
func beginsText(r rune) bool { return !strings.ContainsRune(" .,[]=", r) }

func (b *board) TypedShortcut(shortcut fyne.Shortcut) {
	for _, item := range append(b.editItems(), b.PatternMenu()...) {
		if item.Shortcut != nil && item.Shortcut.ShortcutName() == shortcut.ShortcutName() {
			item.Action()
			return
		}
	}
	if window, ok := b.window().(fyne.Shortcutable); ok {
		window.TypedShortcut(shortcut)
	}
}

func (b *board) FocusGained() {
	b.focused = true
	b.hint.set(b.advice())
}

func (b *board) FocusLost() {
	b.focused = false
	b.hint.set(b.advice())
	b.gestures.Abandon()
	if !b.card.Visible() {
		b.model.Commit()
	}
}
