package signalplot

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// paintLegend names a lane's traces. Each name can be dragged to another lane, or removed.
func (p *Plot) paintLegend(s scene, l laneView) {
	x := l.plot.Left + 3
	for _, t := range l.lines {
		width := min(chipWidth(s, t), max(l.plot.Width()/float32(len(l.lines))-3, 50))
		p.paintChip(s, surface.Rect{Left: x, Top: l.plot.Top + 2, Right: x + width, Bottom: l.plot.Top + 2 + surface.LineHeight}, t)
		x += width + 2
	}
	for n, t := range l.bands {
		box := l.band(n).Grow(-4)
		p.paintChip(s, box.Between(box.Left, box.Left+chipWidth(s, t)), t)
	}
}

const chipDot, chipCross = 14, 15

func chipWidth(s scene, t *trace) float32 {
	return min(chipDot+s.Width(t.caption())+chipCross, s.data.Width()*0.8)
}

func (t *trace) caption() string {
	switch {
	case t.err != nil:
		reason, _, _ := strings.Cut(t.err.Error(), "\n")
		return t.name + ": " + reason
	case t.data == nil:
		return t.name + " (reading…)"
	case t.channel.Unit != "":
		return t.name + " [" + t.channel.Unit + "]"
	}
	return t.name
}

func (p *Plot) paintChip(s scene, box surface.Rect, t *trace) {
	y, ink := box.Centre().Y, s.Text
	if t.err != nil {
		ink = s.Error
	}
	s.Rounded(box, 3, look.Fade(s.Paper, 0.7)) // a spike must show through
	s.Rounded(surface.Rect{Left: box.Left + 4, Top: y - 3.5, Right: box.Left + 11, Bottom: y + 3.5}, 4, present.TraceColor(t.shade))
	s.Write(box.Left+chipDot, y, s.Fit(t.caption(), box.Width()-chipDot-chipCross+1), ink)
	s.Spot(surface.Spot{
		Rect: box, Name: "trace " + t.name, Hint: "Drag onto another lane, or between lanes", Cursor: desktop.PointerCursor,
		Drag: func(surface.Pointer) surface.Gesture {
			return func(at fyne.Position, done bool) {
				if p.landing = p.placeAt(at); done {
					p.drop(at, t.name)
				}
			}
		},
	})
	cross := box.Between(box.Right-chipCross, box.Right)
	if box.Contains(s.Pointer) {
		s.Centred(cross, "×", s.Text)
	}
	s.Spot(surface.Spot{Rect: cross, Name: "remove " + t.name, Hint: "Remove from the plot", Click: func(fyne.Position) { p.Toggle(t.name) }})
}
