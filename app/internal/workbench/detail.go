package workbench

import (
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// LookAt says which starts are in view. Once the view rests, a finer map of it is drawn.
func (w *Workbench) LookAt(visible signal.Span) {
	w.visible = visible
	w.refine()
}

func (w *Workbench) refine() {
	b, visible := w.basis, w.visible
	if w.jobs.running(refining) {
		w.jobs.stop(refining)
		w.changed(StatusChanged)
	}
	if b == nil || w.maps.Basis != b || w.halt != nil || w.jobs.running(mapping) ||
		visible.Length() <= 0 || serves(w.maps.Whole, visible) || serves(w.maps.Detail, visible) {
		return
	}
	// A margin lets the view move a little without another wait.
	margin := visible.Length() / 8
	span := signal.Span{From: max(visible.From-margin, b.Log.Span.From), To: min(visible.To+margin, b.Log.Span.To)}
	o := survey.MapOptions{Semiring: w.score, Span: span, Width: mapWidth, Height: mapHeight}
	start(w, refining, func(j *job) (*survey.Map, error) {
		if err := pause(j.ctx, lull); err != nil {
			return nil, err
		}
		o.Progress = j.progress
		return survey.Draw(j.ctx, b.Program, b.Log, o)
	}, func(m *survey.Map, err error) {
		if err == nil { // or else the whole map goes on serving, and its legend says how well
			w.maps.Detail = m
			w.changed(MapChanged)
		}
	})
}

// serves reports whether a map of just the visible part would be little better than m.
func serves(m *survey.Map, visible signal.Span) bool {
	covers := m != nil && m.Span.From <= visible.From && visible.To <= m.Span.To
	return covers && (m.Exact || visible.Length() > m.Span.Length()/2)
}
