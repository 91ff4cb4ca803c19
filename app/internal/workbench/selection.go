package workbench

import (
	"context"
	"slices"

	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Selection is a stretch with its exact score. The zero value is none.
type Selection struct {
	Stretch signal.Span
	// Basis and Verdict are nil while there is no pattern to score the stretch.
	*Basis
	Verdict *match.Verdict
	// Event is the occurrence that a stretch picked from the map or the events
	// belongs to, if there is one.
	Event *survey.Event
	// Phases has for each state the times at which some match of Event is in it.
	// It comes a moment after the rest.
	Phases [][]signal.Span
	// Picked says that the user did not place the stretch, so it may be out of view.
	Picked bool

	ofEvent bool // the stretch stands for its event, also once the pattern has been edited
}

// Span is what the user means by the selection: all of its event, if it has one.
// On a noisy log, an event's best stretch may be a few rows that say nothing by themselves.
func (s Selection) Span() signal.Span {
	if s.Event != nil {
		return s.Event.Span
	}
	return s.Stretch
}

// Selection is the selected stretch, which may be stale.
func (w *Workbench) Selection() Selection { return w.selection }

// Deselect selects nothing.
func (w *Workbench) Deselect() {
	w.jobs.stop(selecting, phasing)
	w.selection, w.wanted = Selection{}, signal.Span{}
	w.changed(SelectionChanged | StatusChanged)
}

// Select scores a stretch and selects it.
func (w *Workbench) Select(stretch signal.Span) {
	b, o := w.basis, match.Options{Semiring: w.score}
	if b == nil {
		b = w.maps.Basis // the stale result on screen can still be asked
	}
	if w.log != nil {
		stretch = signal.Span{From: max(stretch.From, w.log.Span.From), To: min(stretch.To, w.log.Span.To)}
	}
	if w.log == nil || stretch.Length() <= 0 {
		w.Deselect()
		return
	}
	if w.wanted = stretch; b == nil {
		w.selection = Selection{Stretch: stretch}
		w.changed(SelectionChanged)
		return
	}
	w.choose(b, false, func(ctx context.Context) (*match.Verdict, error) {
		return match.Score(ctx, b.Program, b.Log, stretch, o)
	})
}

// Pick selects an event, and its best stretch. It does so at once, so that a key
// that marks the event cannot hit the one before. The chosen score follows.
func (w *Workbench) Pick(e survey.Event) {
	if b := w.findings.Basis; b != nil {
		w.jobs.stop(selecting)
		w.adoptSelection(Selection{Stretch: e.Best.Stretch, Basis: b, Verdict: e.Best, Picked: true, ofEvent: true})
	}
}

// PickCell selects the best stretch in a cell of one of [Workbench.Maps]. A cell
// with no run selects nothing.
func (w *Workbench) PickCell(m *survey.Map, view survey.View, column, row int) {
	b := w.maps.Basis
	w.choose(b, true, func(ctx context.Context) (*match.Verdict, error) { return m.Select(ctx, view, column, row) })
}

func (w *Workbench) choose(b *Basis, picked bool, ask func(context.Context) (*match.Verdict, error)) {
	start(w, selecting, func(j *job) (*match.Verdict, error) { return ask(j.ctx) }, func(v *match.Verdict, err error) {
		switch {
		case err != nil:
			w.Deselect()
			w.host.Failed(err)
		case v == nil:
			w.Deselect()
		default:
			ofEvent := picked || w.selection.ofEvent && w.selection.Stretch == v.Stretch
			w.adoptSelection(Selection{Stretch: v.Stretch, Basis: b, Verdict: v, Picked: picked, ofEvent: ofEvent})
		}
	})
}

// adoptSelection shows a selection, and scores it again if that was for an earlier question.
func (w *Workbench) adoptSelection(s Selection) {
	w.selection, w.wanted = s, s.Stretch
	w.reselectEvent()
	w.changed(SelectionChanged)
	if w.Stale(s.Basis) || s.Verdict.Semiring != w.score {
		w.rescore()
	}
}

// reselectEvent looks for the selection's event. That is due when either the
// selection or the findings are new.
func (w *Workbench) reselectEvent() Change {
	s, found := &w.selection, w.Findings()
	if !s.ofEvent || found.Basis == nil || found.revision != s.revision {
		return 0
	}
	e := w.eventAround(s.Stretch)
	if e == nil && s.Event == nil || e != nil && s.Event != nil && e.Span == s.Event.Span {
		return 0
	}
	w.jobs.stop(phasing)
	if s.Event, s.Phases = e, nil; e != nil {
		start(w, phasing, func(j *job) ([][]signal.Span, error) { return survey.Phases(j.ctx, found.Program, found.Log, *e) }, func(phases [][]signal.Span, err error) {
			if err == nil && s.Event == e { // without them, the best match still shows
				s.Phases = phases
				w.changed(OccurrenceChanged)
			}
		})
	}
	return OccurrenceChanged
}

// eventAround is the event whose best match a stretch is, or else one that covers it. Events may overlap.
func (w *Workbench) eventAround(stretch signal.Span) *survey.Event {
	events := w.Findings().Events
	i := slices.IndexFunc(events, func(e survey.Event) bool { return e.Best.Stretch == stretch })
	if i < 0 {
		i = slices.IndexFunc(events, func(e survey.Event) bool { return covers(e.Span, stretch) })
	}
	if i < 0 {
		return nil
	}
	return &events[i]
}

// rescore asks again for the selected stretch, after the question has changed.
func (w *Workbench) rescore() {
	if w.basis != nil && w.wanted.Length() > 0 {
		w.Select(w.wanted)
	}
}
