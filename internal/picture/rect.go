package picture

// Position is a place on a canvas. Its type has no name of its own, so that it
// can be assigned to and from a fyne.Position without this package importing Fyne.
type Position = struct{ X, Y float32 }

// At is the position (x, y).
func At(x, y float32) Position { return Position{x, y} }

// Rect is a rectangle on a canvas, in units.
type Rect struct{ Left, Top, Right, Bottom float32 }

// Spanning is the rectangle with two opposite corners.
func Spanning(a, b Position) Rect {
	return Rect{min(a.X, b.X), min(a.Y, b.Y), max(a.X, b.X), max(a.Y, b.Y)}
}

// Width is the rectangle's width.
func (r Rect) Width() float32 { return r.Right - r.Left }

// Height is the rectangle's height.
func (r Rect) Height() float32 { return r.Bottom - r.Top }

// Centre is the rectangle's middle.
func (r Rect) Centre() Position { return At((r.Left+r.Right)/2, (r.Top+r.Bottom)/2) }

// Contains reports whether p lies within the rectangle.
func (r Rect) Contains(p Position) bool {
	return r.Left <= p.X && p.X < r.Right && r.Top <= p.Y && p.Y < r.Bottom
}

// Grow is the rectangle with a margin added on every side.
func (r Rect) Grow(by float32) Rect {
	return Rect{r.Left - by, r.Top - by, r.Right + by, r.Bottom + by}
}

// Between is the rectangle with new left and right sides.
func (r Rect) Between(left, right float32) Rect { return Rect{left, r.Top, right, r.Bottom} }

// Strip is the rectangle with a new top and bottom.
func (r Rect) Strip(top, bottom float32) Rect { return Rect{r.Left, top, r.Right, bottom} }

// Widen grows the rectangle to a minimum width, keeping its centre.
func (r Rect) Widen(width float32) Rect {
	missing := max(width-r.Width(), 0) / 2
	return r.Between(r.Left-missing, r.Right+missing)
}

// KeepInside moves the rectangle as little as it must to lie inside another.
func (r Rect) KeepInside(inside Rect) Rect {
	dx := max(min(0, inside.Right-r.Right), inside.Left-r.Left)
	dy := max(min(0, inside.Bottom-r.Bottom), inside.Top-r.Top)
	return Rect{r.Left + dx, r.Top + dy, r.Right + dx, r.Bottom + dy}
}
