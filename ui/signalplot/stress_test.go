package signalplot

import (
	"math"
	"math/rand/v2"
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/internal/charts"
	"zonescope/internal/pane/panetest"
)

// Values at the ends of the floats, under random gestures at random sizes, must
// neither panic nor leave the view outside the log or a lane without a scale.
func TestRandomGesturesOnAwkwardValues(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, awkward := range [][]float64{
		{math.NaN()}, {0}, {1e308, -1e308}, {math.Inf(1), 1, math.Inf(-1)}, {5e-324, 0}, {1e15, 1e15 + 0.125}, {1e-300, 2e-300},
	} {
		log := panetest.Log(500, 0)
		for channel := range 3 {
			values := panetest.Must(log.Series(t.Context(), channel)).Values
			for i := range values {
				values[i] = awkward[i/40%len(awkward)]
			}
		}
		b := newBench(t, log)
		b.SetLanes([][]string{{"v", "brake"}, {"v_ref"}, {"gear"}})
		b.SetThresholds(b.program.Thresholds())
		b.ToggleCursors()
		b.settle()
		for range 40 {
			b.Resize(fyne.NewSize(420+200*random.Float32(), 150+100*random.Float32()))
			b.hand.Fumble(random)
			if view := b.axis.View(); view.Length() <= 0 || view.From < log.Span.From || view.To > log.Span.To {
				t.Fatalf("%v: the view is %v", awkward, view)
			}
			for _, l := range b.lanes {
				if l.zoom != (charts.Range{}) && !(l.zoom.Lo < l.zoom.Hi) {
					t.Fatalf("%v: a lane shows %v", awkward, l.zoom)
				}
			}
		}
	}
}
