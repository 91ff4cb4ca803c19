package panetest

import (
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
)

// BenchmarkFrames times a pane's picture after each step of a pan and of a zoom,
// at its size in a window of 1280 × 720 and in a large one with two pixels to a unit.
func BenchmarkFrames(b *testing.B, axis ruler.Axis, pane fyne.CanvasObject, painted *surface.Surface) {
	whole := axis.Bounds().Length()
	moves := []struct {
		name string
		view func(step signal.Time) signal.Span
	}{
		{"pan", func(step signal.Time) signal.Span {
			return signal.Span{From: step * (whole / 200), To: (step + 160) * (whole / 200)}
		}},
		{"zoom", func(step signal.Time) signal.Span {
			half := whole / 2 >> (step / 2) / (2 + step%2) * 2
			return signal.Span{From: whole/2 - half, To: whole/2 + half}
		}},
	}
	for _, screen := range []struct {
		name                 string
		width, height, scale float32
	}{{"720p", 830, 250, 1}, {"HiDPI", 1300, 400, 2}} {
		for _, move := range moves {
			b.Run(screen.name+"/"+move.name, func(b *testing.B) {
				pane.Resize(fyne.NewSize(screen.width, screen.height))
				for step := signal.Time(0); b.Loop(); step++ {
					axis.SetView(move.view(step % 32))
					painted.Picture(screen.scale)
				}
			})
		}
	}
}
