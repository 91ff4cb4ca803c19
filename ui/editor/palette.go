package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

const paletteHeight = 28

// tile is a kind of state on the palette.
type tile struct {
	label, hint string
	like        pattern.State
}

var tiles = []tile{
	{"State", "Drag onto the canvas: a phase in which a condition holds", pattern.State{}},
	{"Start", "Drag onto the canvas or a state: a match begins there", pattern.State{Initial: true}},
	{"Accepting", "Drag onto the canvas or a state: a match ends on reaching it", pattern.State{Accepting: true}},
}

// Palette makes the bar that goes above the board. Its last button calls enlarge.
func (b *board) Palette(enlarge func()) fyne.CanvasObject {
	buttons := []surface.Button{
		{Label: "Arrange", Hint: "Lay all states out anew", Click: b.arrange},
		{Label: "Fit", Hint: "Show the whole pattern", Click: b.Fit},
		{Label: "Enlarge", Hint: "Give the canvas more of the window, or give it back", Click: enlarge},
	}
	var bar *surface.Surface
	bar = surface.New(fyne.NewSize(0, paletteHeight), func(f surface.Frame) {
		rest := f.Bounds.Between(4, f.Bounds.Right)
		for _, t := range tiles {
			rest.Left = b.paintTile(f, rest, t, bar) + 4
		}
		width := float32(5)
		for _, button := range buttons {
			width += f.Width(button.Label) + 14
		}
		f.Buttons(surface.Rect{Left: max(rest.Right-width, rest.Left), Top: 2, Right: rest.Right, Bottom: paletteHeight - 2}, "palette ", buttons...)
		b.hint.fromPalette = f.Hint()
		b.hint.set(b.advice())
	})
	return bar
}

// paintTile draws a tile at the left of a bar, and returns where it ends.
func (b *board) paintTile(f surface.Frame, bar surface.Rect, t tile, palette *surface.Surface) float32 {
	const radius = 6
	centre := fyne.NewPos(bar.Left+5+radius, bar.Centre().Y)
	if t.like.Initial {
		centre.X += 6
	}
	box := surface.Rect{Left: bar.Left, Top: bar.Top + 3, Right: centre.X + radius + 11 + f.Width(t.label), Bottom: bar.Bottom - 3}
	if box.Contains(f.Pointer) {
		f.Rounded(box, 5, picture.Fade(f.Muted, 0.18))
	}
	f.Dot(centre, radius, f.Paper, f.Accent)
	switch {
	case t.like.Accepting:
		f.Dot(centre, radius-2.8, f.Paper, f.Accent)
	case t.like.Initial:
		tip, pixel := centre.SubtractXY(radius+1.5, 0), 1/f.Scale
		for back := pixel; back <= 9; back += pixel {
			half := back * 0.75
			if back > 4.5 {
				half = 0.75 // past the head, the shaft
			}
			f.Fill(surface.Rect{Left: tip.X - back, Top: tip.Y - half, Right: tip.X - back + pixel, Bottom: tip.Y + half}, f.Accent)
		}
	}
	f.Write(centre.X+radius+5, centre.Y, t.label, f.Text)
	f.Spot(surface.Spot{
		Rect: box, Name: "palette " + t.label, Hint: t.hint, Cursor: desktop.PointerCursor,
		Click: func(fyne.Position) { b.add(t.like) },
		Drag: func(surface.Pointer) surface.Gesture {
			origin := fyne.CurrentApp().Driver().AbsolutePositionForObject(palette)
			return func(at fyne.Position, done bool) {
				switch {
				case !done:
					b.DragOver(origin.Add(at))
				case !b.Drop(t.like, origin.Add(at)) && box.Contains(at):
					b.add(t.like) // released on the tile itself, which counts as a click
				}
			}
		},
	})
	return box.Right
}
