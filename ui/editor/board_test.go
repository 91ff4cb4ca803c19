package editor

import (
	"math"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/style"
	"zonescope/ui/editor/internal/model"
)

// BenchmarkDrag times a whole frame of dragging a state in a pattern of 50, all
// in sight: the edit, the geometry, the forms that watch, and every pixel.
func BenchmarkDrag(b *testing.B) {
	const frame = 16 * time.Millisecond
	for _, c := range []struct {
		name  string
		size  fyne.Size
		scale float32
	}{{"pane", fyne.NewSize(430, 300), 1}, {"enlarged", fyne.NewSize(1280, 640), 1}, {"enlarged HiDPI", fyne.NewSize(1280, 640), 2}} {
		b.Run(c.name, func(b *testing.B) {
			test.NewTempApp(b).Settings().SetTheme(style.Light())
			m := model.New(func(*pattern.Pattern, bool) {})
			board := newBoard(m)
			newInspector(m)
			newParameters(m)
			newProblems(m, func(pattern.Place) {})
			m.Open(panetest.RandomPattern(1, 50))
			board.Resize(c.size)
			before, from := m.Pattern(), board.Landmarks()["state phase20"]
			board.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: from}, Button: desktop.MouseButtonPrimary})
			angle := 0.0
			for b.Loop() {
				angle += 0.2
				to := from.AddXY(c.size.Width/5*float32(math.Cos(angle)), c.size.Height/5*float32(math.Sin(angle)))
				board.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: to}})
				board.paint(int(board.raster.Size().Width*c.scale), int(board.raster.Size().Height*c.scale))
			}
			if m.Pattern().States[20].Pos == before.States[20].Pos {
				b.Fatal("the state has not moved")
			}
			each := b.Elapsed() / time.Duration(b.N)
			b.ReportMetric(each.Seconds()*1000, "ms/frame")
			b.ReportMetric(float64(each)/float64(frame), "of-16-ms")
		})
	}
}
