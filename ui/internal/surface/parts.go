package surface

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/ui/look"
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
}

// Buttons paints a group of buttons at the left of bar, and returns the rest of
// the bar. Each is a landmark, named by prefix and its label.
func (f Frame) Buttons(bar Rect, prefix string, buttons ...Button) Rect {
	const padding, gap = 7, 8
	group := Rect{bar.Left, bar.Top + 3, bar.Left, bar.Bottom - 3}
	for _, b := range buttons {
		group.Right += f.Width(b.Label) + 2*padding
	}
	f.Rounded(group.Grow(1), 5, f.Border)
	f.Rounded(group, 4, f.Raised)
	box := group.Between(group.Left, group.Left)
	for _, b := range buttons {
		box.Left, box.Right = box.Right, box.Right+f.Width(b.Label)+2*padding
		ink, spot := f.buttonInk(b), Spot{Rect: box, Name: prefix + b.Label, Hint: b.Hint}
		switch {
		case b.On:
			f.Rounded(box, 4, look.Fade(f.Accent, 0.18))
		case b.Click != nil && box.Contains(f.Pointer):
			f.Rounded(box, 4, look.Fade(f.Muted, 0.18))
		}
		if b.Click != nil {
			spot.Cursor, spot.Click = desktop.PointerCursor, func(fyne.Position) { b.Click() }
		}
		f.Write(box.Left+padding, box.Centre().Y, b.Label, ink)
		f.Spot(spot)
	}
	return bar.Between(group.Right+gap, bar.Right)
}

func (f Frame) buttonInk(b Button) color.NRGBA {
	switch {
	case b.On:
		return f.Accent
	case b.Click == nil:
		return look.Fade(f.Muted, 0.55)
	}
	return f.Text
}

// Tag paints a text on a patch of colour, centred on a position but kept inside
// a rectangle, and returns the patch.
func (f Frame) Tag(at fyne.Position, inside Rect, text string, ink, patch color.NRGBA) Rect {
	text = f.Fit(text, inside.Width()-8)
	width := f.Width(text) + 8
	box := keepInside(Rect{at.X - width/2, at.Y - LineHeight/2.0, at.X + width/2, at.Y + LineHeight/2.0}, inside)
	f.Rounded(box, 3, patch)
	f.Write(box.Left+4, box.Centre().Y, text, ink)
	return box
}

func keepInside(box, inside Rect) Rect {
	dx := max(min(0, inside.Right-box.Right), inside.Left-box.Left)
	dy := max(min(0, inside.Bottom-box.Bottom), inside.Top-box.Top)
	return Rect{box.Left + dx, box.Top + dy, box.Right + dx, box.Bottom + dy}
}

// Row is a line of a card. Its first cell is a caption, and the others are values.
type Row struct {
	// Dot, unless transparent, is painted before the caption.
	Dot   color.NRGBA
	Cells []string
	// Heading paints the values as captions too.
	Heading bool
}

// Card paints a small table beside the positions from left to right, on the side
// that has room for it, and returns where.
func (f Frame) Card(beside, inside Rect, rows []Row) Rect {
	const padding, gap, dot, widest = 7, 10, 11, 220
	rows = rows[:min(len(rows), max(int((inside.Height()-padding)/LineHeight), 1))]
	var widths []float32
	for _, row := range rows {
		for i, cell := range row.Cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			width := min(f.Width(cell), widest)
			if i == 0 && row.Dot.A > 0 {
				width += dot
			}
			widths[i] = max(widths[i], width)
		}
	}
	size := fyne.NewSize(2*padding-gap, float32(len(rows))*LineHeight+padding)
	for _, width := range widths {
		size.Width += width + gap
	}
	box := Rect{beside.Right + gap, beside.Top, beside.Right + gap + size.Width, beside.Top + size.Height}
	if box.Right > inside.Right && beside.Left-inside.Left > inside.Right-beside.Right {
		box = box.Between(beside.Left-gap-size.Width, beside.Left-gap)
	}
	box = keepInside(box, inside.Grow(-2))
	f.Rounded(box.Grow(1), 5, f.Border)
	f.Rounded(box, 4, look.Fade(f.Raised, 0.96))
	for n, row := range rows {
		x, y := box.Left+padding, box.Top+padding/2.0+(float32(n)+0.5)*LineHeight
		for i, cell := range row.Cells {
			cell, ink := f.Fit(cell, widest), f.Text
			left := x + widths[i] - f.Width(cell)
			if i == 0 || row.Heading {
				ink = f.Muted
			}
			if i == 0 {
				left = x
			}
			if i == 0 && row.Dot.A > 0 {
				f.Rounded(Rect{x, y - 3.5, x + 7, y + 3.5}, 4, row.Dot)
				left += dot
			}
			f.Write(left, y, cell, ink)
			x += widths[i] + gap
		}
	}
	return box
}
