package surface

import "image/color"

// CardLine is a line of a card. Its first cell is a caption, and the others are
// values. A caption alone runs across the card.
type CardLine struct {
	// Dot, unless transparent, is painted before the caption.
	Dot   color.NRGBA
	Cells []string
	// Heading makes the caption a title, and the values the names of their columns.
	Heading bool
}

// CardGap is the distance from a card to the thing that it describes, and between its columns.
const CardGap = 10

// The other measures of a card.
const (
	cardPadding = 7
	cardDot     = 11
	widestCell  = 220
)

// Card paints a tooltip in the form of a small table. It goes to whichever side of
// beside has room, and stays within inside. Card returns the area that it covers.
func (f Frame) Card(beside, inside Rect, lines []CardLine) Rect {
	lines = lines[:min(len(lines), max(int((inside.Height()-cardPadding)/LineHeight), 1))]
	columns := f.cardColumns(lines)
	width := columns[len(columns)-1] + 2*cardPadding
	box := Rect{Left: beside.Right + CardGap, Top: beside.Top, Right: beside.Right + CardGap + width, Bottom: beside.Top + float32(len(lines))*LineHeight + cardPadding}
	if box.Right > inside.Right && beside.Left-inside.Left > inside.Right-beside.Right {
		box = box.Between(beside.Left-CardGap-width, beside.Left-CardGap)
	}
	box = box.KeepInside(inside.Grow(-2))
	f.Rounded(box.Grow(1), 5, f.Border)
	f.Rounded(box, 4, f.Raised)
	for n, line := range lines {
		x, y := box.Left+cardPadding, box.Top+cardPadding/2.0+(float32(n)+0.5)*LineHeight
		caption, ink := f.Muted, f.Text
		if line.Heading {
			caption, ink = ink, caption
		}
		for i, cell := range line.Cells[1:] {
			cell = f.Fit(cell, widestCell)
			f.Write(x+columns[i+1]-f.Width(cell), y, cell, ink)
		}
		if line.Dot.A > 0 {
			f.Rounded(Rect{Left: x, Top: y - 3.5, Right: x + 7, Bottom: y + 3.5}, 4, line.Dot)
			x += cardDot
		}
		f.Write(x, y, f.Fit(line.Cells[0], widestCell), caption)
	}
	return box
}

// cardColumns is where each column of a card ends.
func (f Frame) cardColumns(lines []CardLine) []float32 {
	var ends []float32
	var across float32
	for _, line := range lines {
		if len(line.Cells) == 1 {
			across = max(across, f.Width(line.Cells[0]))
			continue
		}
		for i, cell := range line.Cells {
			if i == len(ends) {
				ends = append(ends, 0)
			}
			width := min(f.Width(cell), widestCell)
			if i == 0 && line.Dot.A > 0 {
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
