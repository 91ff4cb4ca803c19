package surface

import (
	"cmp"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/internal/picture"
)

// BarHeight is the height of a row of buttons.
const BarHeight = 24

// Button is a small labelled button.
type Button struct {
	Label, Hint string
	// On shows the button pressed in.
	On bool
	// Click is nil while the button is disabled.
	Click func()
	// Menu, instead of Click, gives the choices that drop down from the button.
	Menu func() []*fyne.MenuItem
}

const buttonPadding, buttonArrow = 7, 11

func (f Frame) buttonWidth(b Button) float32 {
	if b.Menu != nil {
		return f.Width(b.Label) + 2*buttonPadding + buttonArrow
	}
	return f.Width(b.Label) + 2*buttonPadding
}

// Buttons paints a group of buttons at the left of bar, and returns the rest of
// the bar. Each button is a landmark, whose name is prefix followed by its label.
func (f Frame) Buttons(bar Rect, prefix string, buttons ...Button) Rect {
	const gap = 8
	group := Rect{Left: bar.Left, Top: bar.Top + 3, Right: bar.Left, Bottom: bar.Bottom - 3}
	for _, b := range buttons {
		group.Right += f.buttonWidth(b)
	}
	f.Rounded(group.Grow(1), 5, f.Border)
	f.Rounded(group, 4, f.Raised)
	box := group.Between(group.Left, group.Left)
	for _, b := range buttons {
		box.Left, box.Right = box.Right, box.Right+f.buttonWidth(b)
		if corner := fyne.NewPos(box.Left, box.Bottom+2); b.Menu != nil {
			b.Click = func() { f.surface.showMenu(corner, b.Menu()) }
		}
		ink, spot := f.buttonInk(b), Spot{Rect: box, Name: prefix + b.Label, Hint: b.Hint}
		switch {
		case b.On:
			f.Rounded(box, 4, picture.Fade(f.Accent, 0.18))
		case b.Click != nil && box.Contains(f.Pointer):
			f.Rounded(box, 4, picture.Fade(f.Muted, 0.18))
		}
		if b.Click != nil {
			spot.Cursor, spot.Click = desktop.PointerCursor, func(fyne.Position) { b.Click() }
		}
		f.Write(box.Left+buttonPadding, box.Centre().Y, b.Label, ink)
		if b.Menu != nil {
			f.Pointing(fyne.NewPos(box.Right-buttonPadding-3, box.Centre().Y+3), 5, f.Muted)
		}
		f.Spot(spot)
	}
	return bar.Between(group.Right+gap, bar.Right)
}

func (f Frame) buttonInk(b Button) color.NRGBA {
	switch {
	case b.On:
		return f.Accent
	case b.Click == nil:
		return picture.Fade(f.Muted, 0.55)
	}
	return f.Text
}

// Tabs are the names of the panes that take turns in one place.
type Tabs struct {
	Names []string
	Pick  func(name string)
}

// PaintTabs paints tabs at the top left, and returns the rest of a bar. Without
// tabs it paints only the current name. Each is a landmark: "tab " and its name.
func (f Frame) PaintTabs(bar Rect, tabs Tabs, current string) Rect {
	if tabs.Pick == nil {
		f.Write(8, bar.Centre().Y, current, f.Text)
		return bar
	}
	box := bar.Between(1, 1)
	for _, name := range tabs.Names {
		box = box.Between(box.Right, box.Right+f.Width(name)+2*buttonPadding)
		ink := f.Text
		if name == current {
			ink = f.Accent
			f.Fill(box.Strip(box.Bottom-3, box.Bottom-1), f.Accent)
		} else if box.Contains(f.Pointer) {
			f.Rounded(box.Grow(-2), 4, picture.Fade(f.Muted, 0.18))
		}
		f.Centred(box, name, ink)
		f.Spot(Spot{Rect: box, Name: "tab " + name, Cursor: desktop.PointerCursor, Click: func(fyne.Position) { tabs.Pick(name) }})
	}
	return bar.Between(max(bar.Left, box.Right+12), bar.Right)
}

// PaintHint writes the hint of the spot under the pointer, or usual if it has none, at
// the right of a bar. A spot's hint that does not fit there is shown below the bar.
func (f Frame) PaintHint(bar Rect, usual string) {
	switch hint := cmp.Or(f.Hint(), usual); {
	case f.Width(hint) <= bar.Width():
		f.WriteBefore(bar.Right, bar.Centre().Y, hint, f.Muted)
	case hint != usual && !f.Dragging:
		y := bar.Bottom + 12
		if f.Pointer.Y > bar.Bottom && f.Pointer.Y < y+LineHeight {
			y += 2 * LineHeight // clear of what the pointer is on
		}
		f.Tag(fyne.NewPos(f.Pointer.X, y), f.Bounds.Grow(-2), hint, f.Paper, f.Text)
	}
}

// PaintStale fades a result that belongs to an earlier version of the pattern, and
// labels it as stale. The label is a landmark with the given name.
func (f Frame) PaintStale(area Rect, landmark string) {
	room := area.Grow(-7)
	f.Fill(area, picture.Fade(f.Paper, 0.55))
	f.Spot(Spot{Rect: f.Tag(fyne.NewPos(room.Right, room.Top), room, "Stale: this is an earlier result", f.Paper, f.Warning), Name: landmark})
}
