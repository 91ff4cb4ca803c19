package timeline

import (
	"testing"

	"zonescope/engine/signal"
)

func span(from, to signal.Time) signal.Span { return signal.Span{From: from, To: to} }

func over(bounds signal.Span) *Axis {
	a := New()
	a.SetLog(&signal.Log{Span: bounds})
	return a
}

func expect(t *testing.T, a *Axis, want signal.Span) {
	t.Helper()
	if a.View() != want {
		t.Errorf("the view is %v, want %v", a.View(), want)
	}
}

func TestViewStaysWithinTheLog(t *testing.T) {
	a := over(span(100, 1100))
	a.SetView(span(1000, 1300))
	expect(t, a, span(800, 1100))
	for range 200 {
		a.Zoom(1.25)
	}
	if a.View().Length() != 10 {
		t.Errorf("the deepest zoom is %v", a.View())
	}
	for range 200 {
		a.Zoom(0.95)
	}
	expect(t, a, span(100, 1100))
}

func TestBackUndoesOneGestureWithThePanesOwnZoom(t *testing.T) {
	a, zoom := over(span(0, 1000)), 3
	a.Attach(Pane{Refresh: func() {}, Fit: func() { zoom = 0 }, Save: func() func() {
		saved := zoom
		return func() { zoom = saved }
	}})
	a.Zoom(2)
	a.Zoom(2)
	a.Fit()
	a.Back()
	expect(t, a, span(375, 625))
	if zoom != 3 {
		t.Errorf("the pane's zoom is %d", zoom)
	}
	a.Back()
	expect(t, a, span(0, 1000))
	if a.CanGoBack() {
		t.Error("a burst of zooms counted as several gestures")
	}
}

func TestReveal(t *testing.T) {
	a := over(span(0, 100_000))
	a.Reveal(span(5000, 5100))
	expect(t, a, span(4850, 5250)) // zooms in on what was too small
	a.Reveal(span(4900, 4950))
	expect(t, a, span(4850, 5250)) // stays
	a.Reveal(span(9000, 9200))
	expect(t, a, span(8900, 9300)) // only moves
}

func TestGrowFollowsTheEndOnlyFromThere(t *testing.T) {
	a := over(span(0, 1000))
	a.Grow(&signal.Log{Span: span(0, 2000)})
	expect(t, a, span(0, 2000))
	a.SetView(span(1900, 2000))
	a.Grow(&signal.Log{Span: span(0, 3000)})
	expect(t, a, span(2900, 3000))
	a.SetView(span(100, 200))
	a.Grow(&signal.Log{Span: span(0, 4000)})
	expect(t, a, span(100, 200))
}
