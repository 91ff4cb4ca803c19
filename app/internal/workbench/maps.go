package workbench

import (
	"time"

	"zonescope/app/internal/job"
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

	of *feed // that draws Whole; a new one replaces both maps
}

// Any is one of the maps, or nil if there is none.
func (m Maps) Any() *survey.Map {
	if m.Whole != nil {
		return m.Whole
	}
	return m.Detail
}

// Maps is the latest map, which may be stale or of an earlier score.
func (m *Matcher) Maps() Maps { return m.maps }

// drawMap starts the maps anew.
func (m *Matcher) drawMap() {
	m.w.jobs.Stop(mapping, refining)
	m.whole, m.detail = nil, nil
	if m.basis == nil {
		return
	}
	if m.basis.Mapped() == nil {
		m.maps = Maps{}
		return
	}
	var starts signal.Span // nobody knows where a growing log will end
	if m.w.Reader.Log().Complete {
		starts = m.basis.Log.Span
	}
	m.whole = m.mapFeed(mapping, starts, &m.maps.Whole)
	m.refine(0)
}

func (m *Matcher) mapFeed(t job.Task, starts signal.Span, into **survey.Map) *feed {
	o := survey.Options{NoEvents: true, Map: &survey.MapOptions{Span: starts, Semiring: m.score, Width: mapWidth, Height: mapHeight}}
	if m.score.Totals() {
		o.Map.Width = totalsWidth
	}
	return &feed{task: t, options: o, show: func(o outcome) Change {
		if o.scores == nil { // no row has come yet
			return 0
		}
		if m.maps.of != m.whole {
			m.maps = Maps{of: m.whole}
		}
		m.maps.Basis, *into = o.Basis, o.scores
		return MapChanged
	}}
}

// LookAt says which starts are in view. Once the view rests, a finer map of it is drawn.
func (m *Matcher) LookAt(visible signal.Span) {
	// A view that moves along with the rows will never rest.
	delay, speed := job.Lull, m.w.Player.Replay().Speed
	if m.showsGrowingEnd(visible) || m.w.Player.playing {
		delay = 0
	}
	m.visible = visible
	m.refine(delay)
	m.pump()
	m.readCurves()
	if m.w.Player.Replay().Speed != speed {
		m.w.changed(ReplayChanged)
	}
}

func (m *Matcher) showsGrowingEnd(view signal.Span) bool {
	return m.w.Reader.growing() && m.w.Reader.Log() != nil && view.To == m.w.Reader.Log().Span.To
}

// refine starts a finer map of the view, unless one of the maps is about as good.
func (m *Matcher) refine(delay time.Duration) {
	whole, detail, visible := m.whole, m.detail, m.visible
	if whole == nil || visible.Length() <= 0 || !covers(m.basis.Log.Span, visible) || detail != nil && detail.serves(detail.starts(), visible) {
		return
	}
	if m.w.jobs.Running(refining) {
		m.w.jobs.Stop(refining)
		m.w.changed(StatusChanged)
	}
	m.detail = nil
	if !whole.serves(m.basis.Log.Span, visible) {
		m.mapDetail(visible, delay)
	}
}

func (m *Matcher) mapDetail(starts signal.Span, delay time.Duration) {
	// A margin lets the view move a little without another wait.
	margin := starts.Length() / 8
	span := signal.Span{From: starts.From - margin, To: starts.To + margin}.Clip(m.basis.Log.Span)
	if m.showsGrowingEnd(starts) {
		span.To += starts.Length() / 2 // for the rows to come
	}
	m.w.jobs.Stop(refining)
	m.detail = m.mapFeed(refining, span, &m.maps.Detail)
	m.detail.delay = delay
}

// serves reports whether the feed's map, which covers starts, is about as good as a map
// of just the visible part would be.
func (f *feed) serves(starts, visible signal.Span) bool {
	exact := f.last.scores != nil && f.last.scores.Exact && !f.stopped
	return covers(starts, visible) && (exact || visible.Length() > starts.Length()/2)
}

func covers(outer, inner signal.Span) bool { return outer.From <= inner.From && inner.To <= outer.To }

// Dense reports whether a stretch on the map may cover so many rows that a total,
// which pays once for each of them, says more about their number than their values.
func (m *Matcher) Dense() bool {
	const manyRows = 50
	if m.basis.Mapped() == nil {
		return false
	}
	share := 1.0
	if shown := m.maps.Any(); shown != nil {
		share = min(float64(shown.Longest)/float64(m.basis.Log.Span.Length()), 1)
	}
	return share*float64(m.w.Reader.Log().Report.Rows) >= manyRows
}
