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
// the bar. Each is a landmark, named by prefix and its label.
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

// PaintHint writes the hint of the spot under the pointer, or else a usual one,
// at the right of a bar. A hint that does not fit there shows below the bar.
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

// PaintStale fades a result that is of an earlier state of the pattern, and says so in a landmark.
func (f Frame) PaintStale(area Rect, landmark string) {
	room := area.Grow(-7)
	f.Fill(area, picture.Fade(f.Paper, 0.55))
	f.Spot(Spot{Rect: f.Tag(fyne.NewPos(room.Right, room.Top), room, "Stale: this is an earlier result", f.Paper, f.Warning), Name: landmark})
}

// Row is a line of a card. Its first cell is a caption, and the others are
// values. A caption alone runs across the card.
type Row struct {
	// Dot, unless transparent, is painted before the caption.
	Dot   color.NRGBA
	Cells []string
	// Heading makes the caption a title, and the values the names of their columns.
	Heading bool
}

// CardGap is the distance between a card and what it is beside, and between its columns.
const CardGap = 10

// The other measures of a card.
const (
	cardPadding = 7
	cardDot     = 11
	widestCell  = 220
)

// Card paints a small table beside a rectangle, on the side that has room for it,
// and returns where.
func (f Frame) Card(beside, inside Rect, rows []Row) Rect {
	rows = rows[:min(len(rows), max(int((inside.Height()-cardPadding)/LineHeight), 1))]
	columns := f.cardColumns(rows)
	width := columns[len(columns)-1] + 2*cardPadding
	box := Rect{Left: beside.Right + CardGap, Top: beside.Top, Right: beside.Right + CardGap + width, Bottom: beside.Top + float32(len(rows))*LineHeight + cardPadding}
	if box.Right > inside.Right && beside.Left-inside.Left > inside.Right-beside.Right {
		box = box.Between(beside.Left-CardGap-width, beside.Left-CardGap)
	}
	box = box.KeepInside(inside.Grow(-2))
	f.Rounded(box.Grow(1), 5, f.Border)
	f.Rounded(box, 4, f.Raised)
	for n, row := range rows {
		x, y := box.Left+cardPadding, box.Top+cardPadding/2.0+(float32(n)+0.5)*LineHeight
		caption, ink := f.Muted, f.Text
		if row.Heading {
			caption, ink = ink, caption
		}
		for i, cell := range row.Cells[1:] {
			cell = f.Fit(cell, widestCell)
			f.Write(x+columns[i+1]-f.Width(cell), y, cell, ink)
		}
		if row.Dot.A > 0 {
			f.Rounded(Rect{Left: x, Top: y - 3.5, Right: x + 7, Bottom: y + 3.5}, 4, row.Dot)
			x += cardDot
		}
		f.Write(x, y, f.Fit(row.Cells[0], widestCell), caption)
	}
	return box
}

// cardColumns is where each column of a card ends.
func (f Frame) cardColumns(rows []Row) []float32 {
	var ends []float32
	var across float32
	for _, row := range rows {
		if len(row.Cells) == 1 {
			across = max(across, f.Width(row.Cells[0]))
			continue
		}
		for i, cell := range row.Cells {
			if i == len(ends) {
				ends = append(ends, 0)
			}
			width := min(f.Width(cell), widestCell)
			if i == 0 && row.Dot.A > 0 {
				width += cardDot
			}
			ends[i] = max(ends[i], width)
		}
	}
	for i := 1; i < len(ends); i++ {
		ends[i] += ends[i-1] + CardGap
	}
	ends[len(ends)-1] = max(ends[len(ends)-1], across)
	return ends
}
