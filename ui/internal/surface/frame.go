package surface

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"golang.org/x/image/vector"

	"zonescope/ui/look"
)

// Rect is a rectangle in Fyne's units, relative to the surface.
type Rect struct{ Left, Top, Right, Bottom float32 }

// Width is the rectangle's width.
func (r Rect) Width() float32 { return r.Right - r.Left }

// Height is the rectangle's height.
func (r Rect) Height() float32 { return r.Bottom - r.Top }

// Centre is the rectangle's middle.
func (r Rect) Centre() fyne.Position { return fyne.NewPos((r.Left+r.Right)/2, (r.Top+r.Bottom)/2) }

// Contains reports whether p lies within the rectangle.
func (r Rect) Contains(p fyne.Position) bool {
	return r.Left <= p.X && p.X < r.Right && r.Top <= p.Y && p.Y < r.Bottom
}

// Grow is the rectangle with a margin added on every side.
func (r Rect) Grow(by float32) Rect {
	return Rect{r.Left - by, r.Top - by, r.Right + by, r.Bottom + by}
}

// Between is the part of the rectangle's height from left to right.
func (r Rect) Between(left, right float32) Rect { return Rect{left, r.Top, right, r.Bottom} }

// Spanning is the rectangle with two opposite corners.
func Spanning(a, b fyne.Position) Rect {
	return Rect{min(a.X, b.X), min(a.Y, b.Y), max(a.X, b.X), max(a.Y, b.Y)}
}

// Frame is one picture being painted. It takes positions in Fyne's units and
// snaps them to the screen's pixels, so that lines are sharp at any scale.
type Frame struct {
	look.Palette
	// Bounds is the whole surface.
	Bounds Rect
	// Scale is the number of pixels in a unit.
	Scale float32
	// Pointer is where the pointer is. It lies outside Bounds when the pointer does.
	Pointer fyne.Position
	// Dragging is whether a drag is under way.
	Dragging bool

	image *image.RGBA
	clip  image.Rectangle
	spots *[]Spot
}

// Pixel is the pixel edge nearest to a coordinate.
func (f Frame) Pixel(v float32) int {
	const far = 1 << 24 // of no matter on a screen, and safe to add up
	return int(math.Round(float64(min(max(v*f.Scale, -far), far))))
}

// Pixels is r in pixels.
func (f Frame) Pixels(r Rect) image.Rectangle {
	return image.Rectangle{Min: image.Pt(f.Pixel(r.Left), f.Pixel(r.Top)), Max: image.Pt(f.Pixel(r.Right), f.Pixel(r.Bottom))}
}

// Hairline is the width of a thin line, in pixels.
func (f Frame) Hairline() int { return max(f.Pixel(0.9), 1) }

// Within is the frame that paints, and takes the pointer, only inside r.
func (f Frame) Within(r Rect) Frame {
	f.clip = f.clip.Intersect(f.Pixels(r))
	return f
}

// Fill paints a rectangle, at least one pixel wide and high.
func (f Frame) Fill(r Rect, c color.NRGBA) {
	box := f.Pixels(r)
	box.Max = image.Pt(max(box.Max.X, box.Min.X+1), max(box.Max.Y, box.Min.Y+1))
	f.FillPixels(box, c)
}

// FillPixels paints a rectangle of pixels.
func (f Frame) FillPixels(box image.Rectangle, c color.NRGBA) {
	if box = box.Intersect(f.clip); box.Empty() {
		return
	}
	var painted []byte
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := f.image.Pix[f.image.PixOffset(box.Min.X, y):][:4*box.Dx()]
		if painted != nil && c.A == 0xff {
			copy(row, painted)
			continue
		}
		for x := 0; x < len(row); x += 4 {
			blend(row[x:], c, uint32(c.A))
		}
		painted = row
	}
}

// blend lays c, with an opacity out of 255, over a pixel. Surfaces are opaque.
func blend(pixel []byte, c color.NRGBA, opacity uint32) {
	_ = pixel[3]
	rest := 255 - opacity
	pixel[0] = byte((uint32(c.R)*opacity + uint32(pixel[0])*rest) / 255)
	pixel[1] = byte((uint32(c.G)*opacity + uint32(pixel[1])*rest) / 255)
	pixel[2] = byte((uint32(c.B)*opacity + uint32(pixel[2])*rest) / 255)
	pixel[3] = 0xff
}

// Cells stretches a grid of opaque colours over r, with its first row at the bottom.
func (f Frame) Cells(r Rect, colors []color.NRGBA, columns int) {
	whole := f.Pixels(r)
	box, rows := whole.Intersect(f.clip), len(colors)/columns
	var painted []byte
	for y, last := box.Min.Y, -1; y < box.Max.Y; y++ {
		line := f.image.Pix[f.image.PixOffset(box.Min.X, y):][:4*box.Dx()]
		row := (whole.Max.Y - 1 - y) * rows / whole.Dy()
		if row == last {
			copy(line, painted)
			continue
		}
		for x := range box.Dx() {
			c := colors[row*columns+(box.Min.X-whole.Min.X+x)*columns/whole.Dx()]
			line[4*x], line[4*x+1], line[4*x+2], line[4*x+3] = c.R, c.G, c.B, 0xff
		}
		painted, last = line, row
	}
}

// Vertical paints a thin line at x, over the height of r.
func (f Frame) Vertical(x float32, r Rect, c color.NRGBA) {
	left := f.Pixel(x)
	f.FillPixels(image.Rect(left, f.Pixel(r.Top), left+f.Hairline(), f.Pixel(r.Bottom)), c)
}

// Horizontal paints a thin line at y, over the width of r.
func (f Frame) Horizontal(y float32, r Rect, c color.NRGBA) {
	top := f.Pixel(y)
	f.FillPixels(image.Rect(f.Pixel(r.Left), top, f.Pixel(r.Right), top+f.Hairline()), c)
}

// Dashed is [Frame.Horizontal] in dashes.
func (f Frame) Dashed(y float32, r Rect, c color.NRGBA) {
	for x := r.Left; x < r.Right; x += 9 {
		f.Horizontal(y, r.Between(x, min(x+5, r.Right)), c)
	}
}

// Outline paints a thin line just inside the edge of r.
func (f Frame) Outline(r Rect, c color.NRGBA) {
	width := float32(f.Hairline()) / f.Scale
	f.Horizontal(r.Top, r, c)
	f.Horizontal(r.Bottom-width, r, c)
	f.Vertical(r.Left, r, c)
	f.Vertical(r.Right-width, r, c)
}

// Rounded paints a rectangle with round corners. A square can become a disc.
func (f Frame) Rounded(r Rect, radius float32, c color.NRGBA) {
	box := f.Pixels(r)
	corner := min(f.Pixel(radius), box.Dx()/2, box.Dy()/2)
	f.FillPixels(image.Rect(box.Min.X, box.Min.Y+corner, box.Max.X, box.Max.Y-corner), c)
	for row := range corner {
		for _, y := range [...]int{box.Min.Y + row, box.Max.Y - 1 - row} {
			f.FillPixels(image.Rect(box.Min.X+corner, y, box.Max.X-corner, y+1), c)
			for column := range corner {
				distance := math.Hypot(float64(corner-column)-0.5, float64(corner-row)-0.5)
				edge := look.Fade(c, min(max(float64(corner)+0.5-distance, 0), 1))
				for _, x := range [...]int{box.Min.X + column, box.Max.X - 1 - column} {
					f.FillPixels(image.Rect(x, y, x+1, y+1), edge)
				}
			}
		}
	}
}

// Dot paints a disc with a rim that sets it off from whatever lies behind.
func (f Frame) Dot(at fyne.Position, radius float32, fill, rim color.NRGBA) {
	point := Spanning(at, at)
	f.Rounded(point.Grow(radius+1.5), radius+1.5, rim)
	f.Rounded(point.Grow(radius), radius, fill)
}

// Pointing paints a small triangle with its tip at a position. A positive height
// puts its base above the tip.
func (f Frame) Pointing(tip fyne.Position, height float32, c color.NRGBA) {
	size := f.Pixel(max(height, -height))
	shape := vector.NewRasterizer(2*size, size)
	base, point := float32(0), float32(size)
	corner := image.Pt(f.Pixel(tip.X)-size, f.Pixel(tip.Y)-size)
	if height < 0 {
		base, point, corner.Y = point, base, corner.Y+size
	}
	shape.MoveTo(0.25*float32(size), base)
	shape.LineTo(1.75*float32(size), base)
	shape.LineTo(float32(size), point)
	shape.ClosePath()
	mask := image.NewAlpha(shape.Bounds())
	shape.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	f.stencil(corner, mask, c)
}

// stencil paints c through a mask whose origin is put at a pixel.
func (f Frame) stencil(at image.Point, mask *image.Alpha, c color.NRGBA) {
	box := mask.Rect.Add(at).Intersect(f.clip)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := f.image.Pix[f.image.PixOffset(box.Min.X, y):]
		for x, cover := range mask.Pix[mask.PixOffset(box.Min.X-at.X, y-at.Y):][:box.Dx()] {
			if cover > 0 {
				blend(row[4*x:], c, uint32(cover)*uint32(c.A)/255)
			}
		}
	}
}
