// Package timeline is the time axis that the signal plot and the result map
// share: what part of the log is in view, and the way back to earlier views.
package timeline

import (
	"time"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
)

// Pane is something drawn along an [Axis]. A pane may have a zoom of its own
// across the axis, which Fit resets and Save records; otherwise those are nil.
type Pane struct {
	Refresh, Fit func()
	Save         func() (restore func())
}

// Axis is a view of a log's time. It belongs to the UI thread.
type Axis struct {
	// OnChange hears of every change of the view.
	OnChange func(view signal.Span)

	bounds, view signal.Span
	clock        present.Clock
	wall         bool
	panes        []Pane
	history      []func()
	lastNudge    time.Time
}

// New is an axis without a log.
func New() *Axis { return &Axis{wall: true} }

// Attach makes a pane follow the axis.
func (a *Axis) Attach(pane Pane) { a.panes = append(a.panes, pane) }

// SetLog shows all of a new log, or nothing for nil.
func (a *Axis) SetLog(log *signal.Log) {
	a.bounds, a.clock, a.history = signal.Span{}, present.Clock{}, nil
	if log != nil {
		a.bounds, a.clock = log.Span, present.NewClock(log.Header, log.Span)
	}
	a.fit()
}

// Grow takes a newer state of the same log. A view of the whole log stays one,
// a view of its end moves with the end, and any other stays where it is.
func (a *Axis) Grow(log *signal.Log) {
	view, gain := a.view, log.Span.To-a.bounds.To
	switch {
	case view == a.bounds:
		view = log.Span
	case view.To == a.bounds.To:
		view = signal.Span{From: view.From + gain, To: view.To + gain}
	}
	a.bounds, a.clock = log.Span, present.NewClock(log.Header, log.Span)
	a.SetView(view)
}

// Bounds is the span of the whole log.
func (a *Axis) Bounds() signal.Span { return a.bounds }

// Clock words the log's times.
func (a *Axis) Clock() present.Clock { return a.clock }

// Wall reports whether the axis shows wall-clock time where the log has it.
func (a *Axis) Wall() bool { return a.wall }

// Moment prints a time exactly, on the wall clock if the axis shows that.
func (a *Axis) Moment(t signal.Time) string { return a.Chart().Moment(t) }

// Chart describes the axis as it is now, for drawing.
func (a *Axis) Chart() charts.TimeAxis {
	return charts.TimeAxis{Clock: a.clock, Wall: a.wall, Bounds: a.bounds, View: a.view}
}

// SetWall chooses between wall-clock and elapsed time.
func (a *Axis) SetWall(wall bool) {
	a.wall = wall
	a.refresh()
}

// View is the part of the log in view.
func (a *Axis) View() signal.Span { return a.view }

// SetView shows a span, moved and cut so that it lies within the log. It adds
// nothing to the history.
func (a *Axis) SetView(view signal.Span) {
	before := a.view
	a.view = Confine(view, a.bounds)
	a.refresh()
	if a.view != before && a.OnChange != nil {
		a.OnChange(a.view)
	}
}

func (a *Axis) refresh() {
	for _, pane := range a.panes {
		pane.Refresh()
	}
}

// Confine moves and cuts a view so that it lies within bounds, and is long
// enough to carry a few ticks.
func Confine(view, bounds signal.Span) signal.Span {
	const shortest = 10
	length := min(max(view.Length(), shortest), bounds.Length())
	from := min(max(view.From, bounds.From), bounds.To-length)
	return signal.Span{From: from, To: from + length}
}

// Magnify is the view with factor times the detail, in which the time at stays in place.
func Magnify(view signal.Span, at signal.Time, factor float64) signal.Span {
	return charts.Magnify(view, at, factor)
}

// Remember records the view for [Axis.Back]. A gesture calls it once, as it starts.
func (a *Axis) Remember() {
	const depth = 100
	view := a.view
	var restores []func()
	for _, pane := range a.panes {
		if pane.Save != nil {
			restores = append(restores, pane.Save())
		}
	}
	a.lastNudge = time.Time{}
	a.history = append(a.history[max(len(a.history)-depth, 0):], func() {
		for _, restore := range restores {
			restore()
		}
		a.SetView(view)
	})
}

// Nudge is [Axis.Remember] for a notch of the wheel or a repeating key, a burst
// of which counts as one gesture.
func (a *Axis) Nudge() {
	if time.Since(a.lastNudge) > 700*time.Millisecond {
		a.Remember()
	}
	a.lastNudge = time.Now()
}

// CanGoBack reports whether there is an earlier view.
func (a *Axis) CanGoBack() bool { return len(a.history) > 0 }

// Back returns to the view before the last gesture.
func (a *Axis) Back() {
	if last := len(a.history) - 1; last >= 0 {
		restore := a.history[last]
		a.history, a.lastNudge = a.history[:last], time.Time{}
		restore()
	}
}

// Fit shows the whole log.
func (a *Axis) Fit() {
	a.Remember()
	a.fit()
}

func (a *Axis) fit() {
	for _, pane := range a.panes {
		if pane.Fit != nil {
			pane.Fit()
		}
	}
	a.SetView(a.bounds)
}

// Zoom magnifies the view about its middle. A factor below 1 zooms out.
func (a *Axis) Zoom(factor float64) {
	a.Nudge()
	a.SetView(Magnify(a.view, a.view.From+a.view.Length()/2, factor))
}

// ZoomTo fills the view with a stretch and a little of what surrounds it.
func (a *Axis) ZoomTo(stretch signal.Span) {
	if margin := stretch.Length() / 4; stretch.Length() > 0 {
		a.Remember()
		a.SetView(signal.Span{From: stretch.From - margin, To: stretch.To + margin})
	}
}

// Reveal brings a stretch into view, large enough to be read. A view that shows
// it well already stays, and one that is of a good length only moves.
func (a *Axis) Reveal(stretch signal.Span) {
	const smallest, context = 25, 4 // the view's length, in lengths of the stretch
	length := a.view.Length()
	fits := stretch.Length() <= length && length/smallest <= stretch.Length()
	if fits && a.view.From <= stretch.From && stretch.To <= a.view.To {
		return
	}
	if !fits {
		length = context * stretch.Length()
	}
	a.Remember()
	from := stretch.From - (length-stretch.Length())/2
	a.SetView(signal.Span{From: from, To: from + length})
}
