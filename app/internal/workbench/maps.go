package workbench

import (
	"time"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// The cells of a map: more than a pane has pixels, on most screens.
const mapWidth, mapHeight = 1600, 400

// Each column of a map of totals is matched by itself, so fewer are asked for.
const totalsWidth = 1000

// Maps is the result map.
type Maps struct {
	*Basis
	// Whole is the map of the whole log, as far as that has been fed. It is nil
	// until its first rows are in, which may be after Detail is done.
	Whole *survey.Map
	// Detail is a finer map of the part that was last in view, or nil.
	Detail *survey.Map

	of *feed // of the whole map that these belong with
}

// Any is one of the maps, or nil if there is none.
func (m Maps) Any() *survey.Map {
	if m.Whole != nil {
		return m.Whole
	}
	return m.Detail
}

// Maps is the latest map, which may be stale or of an earlier score.
func (w *Workbench) Maps() Maps { return w.maps }

// drawMap starts the maps anew.
func (w *Workbench) drawMap() {
	w.jobs.stop(mapping, refining)
	if w.feeds.whole, w.feeds.detail = nil, nil; w.basis == nil {
		return
	}
	var starts signal.Span // nobody knows where a growing log will end
	if !w.log.growing() {
		starts = w.log.Span
	}
	w.feeds.whole = w.mapFeed(mapping, starts, &w.maps.Whole)
	w.refine(0)
}

func (w *Workbench) mapFeed(t task, starts signal.Span, into **survey.Map) *feed {
	o := survey.Options{NoEvents: true, Map: &survey.MapOptions{Span: starts, Semiring: w.score, Width: mapWidth, Height: mapHeight}}
	if w.score.Totals() {
		o.Map.Width = totalsWidth
	}
	return &feed{task: t, options: o, show: func(o outcome) Change {
		if o.scores == nil { // no row has come yet
			return 0
		}
		if w.maps.of != w.feeds.whole {
			w.maps = Maps{of: w.feeds.whole}
		}
		w.maps.Basis, *into = o.Basis, o.scores
		return MapChanged
	}}
}

// LookAt says which starts are in view. Once the view rests, a finer map of it is drawn.
func (w *Workbench) LookAt(visible signal.Span) {
	// A view that moves along with the rows will never rest.
	delay, speed := lull, w.Replay().Speed
	if w.log != nil && w.log.growing() && visible.To == w.log.Span.To || w.replay.Playing {
		delay = 0
	}
	w.visible = visible
	w.refine(delay)
	if w.pump(); w.Replay().Speed != speed {
		w.changed(ReplayChanged)
	}
}

// refine starts a finer map of the view, unless one of the maps is about as good.
func (w *Workbench) refine(delay time.Duration) {
	whole, detail, visible := w.feeds.whole, w.feeds.detail, w.visible
	if whole == nil || visible.Length() <= 0 || !covers(w.log.Span, visible) || detail != nil && detail.serves(detail.starts(), visible) {
		return
	}
	if w.jobs.running(refining) {
		w.jobs.stop(refining)
		w.changed(StatusChanged)
	}
	if w.feeds.detail = nil; !whole.serves(w.log.Span, visible) {
		w.mapDetail(visible, delay)
	}
}

func (w *Workbench) mapDetail(starts signal.Span, delay time.Duration) {
	// A margin lets the view move a little without another wait.
	margin := starts.Length() / 8
	span := signal.Span{From: max(starts.From-margin, w.log.Span.From), To: min(starts.To+margin, w.log.Span.To)}
	if w.log.growing() && starts.To == w.log.Span.To {
		span.To += starts.Length() / 2 // for the rows to come
	}
	w.jobs.stop(refining)
	w.feeds.detail = w.mapFeed(refining, span, &w.maps.Detail)
	w.feeds.detail.delay = delay
}

// serves reports whether a map of just the visible part would be little better
// than this feed's, which is of some starts.
func (f *feed) serves(starts, visible signal.Span) bool {
	exact := f.last.scores != nil && f.last.scores.Exact && !f.stopped
	return covers(starts, visible) && (exact || visible.Length() > starts.Length()/2)
}

func covers(outer, inner signal.Span) bool { return outer.From <= inner.From && inner.To <= outer.To }

// Dense reports whether a stretch on the map may cover so many rows that a total,
// which pays once for each of them, says more about their number than their values.
func (w *Workbench) Dense() bool {
	const manyRows = 50
	if w.basis == nil {
		return false
	}
	share := 1.0
	if m := w.maps.Any(); m != nil {
		share = min(float64(m.Longest)/float64(w.log.Span.Length()), 1)
	}
	return share*float64(w.log.Report.Rows) >= manyRows
}
