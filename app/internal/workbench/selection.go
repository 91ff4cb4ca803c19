package workbench

import (
	"cmp"
	"context"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
)

var (
	selecting = job.Task{Name: "Scoring"}
	phasing   = job.Quiet("finding the phases")
)

// Selector keeps the selected stretch, and its score up to date.
type Selector struct {
	w         *Workbench
	selection Selection
	wanted    signal.Span // the stretch that is selected, or about to be
	// awaited is the event or case to select once all have been found, or nil.
	awaited *signal.Span
}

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
	// Case is the one that is open, if any is. Its explanation comes a moment later. There is then no Verdict.
	Case *charts.OpenCase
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
func (r *Selector) Selection() Selection { return r.selection }

// Deselect selects nothing.
func (r *Selector) Deselect() {
	r.clear()
	r.w.changed(SelectionChanged | StatusChanged)
}

func (r *Selector) clear() {
	r.w.jobs.Stop(selecting, phasing)
	*r = Selector{w: r.w}
}

// Select scores a stretch and selects it.
func (r *Selector) Select(stretch signal.Span) {
	b, o := r.w.Matcher.Basis(), match.Options{Semiring: r.w.Matcher.Score()}
	b = cmp.Or(b.Mapped(), r.w.Matcher.Maps().Basis) // the stale result on screen can still be asked
	log := r.w.Reader.Log()
	if log == nil || stretch.Clip(log.Span).Length() <= 0 {
		r.Deselect()
		return
	}
	stretch = stretch.Clip(log.Span)
	r.wanted = stretch
	if b == nil {
		r.selection = Selection{Stretch: stretch}
		r.w.changed(SelectionChanged)
		return
	}
	r.choose(b, false, func(ctx context.Context) (*match.Verdict, error) {
		return match.Score(ctx, b.Program, b.Log, stretch, o)
	})
}

// Pick selects an event, and its best stretch. It does so at once, so that a key
// that marks the event cannot hit the one before. The chosen score follows.
func (r *Selector) Pick(e survey.Event) {
	if b := r.w.Matcher.findings.Basis; b != nil {
		r.w.jobs.Stop(selecting)
		r.adopt(Selection{Stretch: e.Best.Stretch, Basis: b, Verdict: e.Best, Picked: true, ofEvent: true})
	}
}

// PickCell selects the best stretch in a cell of one of [Matcher.Maps]. A cell
// with no run selects nothing.
func (r *Selector) PickCell(m *survey.Map, view survey.View, column, row int) {
	b := r.w.Matcher.Maps().Basis
	r.choose(b, true, func(ctx context.Context) (*match.Verdict, error) { return m.Select(ctx, view, column, row) })
}

func (r *Selector) choose(b *Basis, picked bool, ask func(context.Context) (*match.Verdict, error)) {
	job.Start(r.w.jobs, selecting, func(j *job.Job) (*match.Verdict, error) { return ask(j) }, func(v *match.Verdict, err error) {
		switch {
		case err != nil:
			r.Deselect()
			r.w.host.Failed(err)
		case v == nil:
			r.Deselect()
		default:
			ofEvent := picked || r.selection.ofEvent && r.selection.Stretch == v.Stretch
			r.adopt(Selection{Stretch: v.Stretch, Basis: b, Verdict: v, Picked: picked, ofEvent: ofEvent})
		}
	})
}

// adopt shows a selection, and scores it again if that was for an earlier question.
func (r *Selector) adopt(s Selection) {
	r.selection, r.wanted = s, s.Stretch
	r.findEvent()
	r.w.changed(SelectionChanged)
	if r.w.Matcher.Stale(s.Basis) || s.Verdict.Semiring != r.w.Matcher.Score() {
		r.rescore()
	}
}

// findingsChanged selects the awaited event, or the closest miss if there are no events.
func (r *Selector) findingsChanged() Change {
	if r.w.Matcher.Findings().Cases != nil {
		return r.findCase()
	}
	if found := r.w.Matcher.Findings(); r.awaited != nil && found.Complete {
		switch i := slices.IndexFunc(found.Events, func(e survey.Event) bool { return e.Span == *r.awaited }); {
		case i >= 0:
			r.awaited = nil
			r.Pick(found.Events[i])
		case found.Closest != nil:
			r.awaited = nil
			r.Pick(survey.Event{Best: found.Closest})
		}
	}
	return r.findEvent()
}

// findEvent looks for the selection's event. That is due when either the
// selection or the findings are new.
func (r *Selector) findEvent() Change {
	s, found := &r.selection, r.w.Matcher.Findings()
	if !s.ofEvent || found.Basis == nil || found.revision != s.revision {
		return 0
	}
	e := r.eventAround(s.Stretch)
	if e == nil && s.Event == nil || e != nil && s.Event != nil && e.Span == s.Event.Span {
		return 0
	}
	r.w.jobs.Stop(phasing)
	s.Event, s.Phases = e, nil
	if e != nil {
		job.Start(r.w.jobs, phasing, func(j *job.Job) ([][]signal.Span, error) { return survey.Phases(j, found.Program, found.Log, *e) }, func(phases [][]signal.Span, err error) {
			if err == nil && s.Event == e { // without them, the best match still shows
				s.Phases = phases
				r.w.changed(OccurrenceChanged)
			}
		})
	}
	return OccurrenceChanged
}

// eventAround is the event whose best match a stretch is, or else one that covers it. Events may overlap.
func (r *Selector) eventAround(stretch signal.Span) *survey.Event {
	events := r.w.Matcher.Findings().Events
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
func (r *Selector) rescore() {
	b := r.w.Matcher.Basis()
	if b != nil && r.wanted.Length() > 0 && (b.Requirement == nil || r.selection.Verdict != nil) { // a case is looked for in the new findings
		r.Select(r.wanted)
	}
}
