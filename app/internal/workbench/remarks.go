package workbench

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// Remark is the user's mark and note on a stretch of the log.
type Remark struct {
	signal.Span
	Mark workspace.Mark
	Note string
}

// Remarks are in the order of their starts, and never change in place.
//
// They belong to times and not to events, as an edit of the pattern replaces
// every event with one that begins and ends a little differently.
type Remarks []Remark

// remarks is those of the open log, and those that need no saving.
type remarks struct {
	now, kept Remarks
	first     signal.Span // of those marked as right, the one that was marked first
}

// Remarks is all marks and notes on the log, also where there is no event just now.
func (w *Workbench) Remarks() Remarks { return w.remarks.now }

// RemarksUnsaved reports whether there are marks or notes that no workspace has.
func (w *Workbench) RemarksUnsaved() bool { return !slices.Equal(w.remarks.now, w.remarks.kept) }

// On gives the mark and note of each of the events. A remark goes to the one
// event that it fits best. An event that has swallowed several others has all
// their notes, and their mark if they agree.
func (rs Remarks) On(events []survey.Event) func(survey.Event) (mark, note string) {
	owned := map[signal.Span]Remarks{}
	for _, r := range rs {
		if owner, found := r.owner(events); found {
			owned[owner] = append(owned[owner], r)
		}
	}
	return func(e survey.Event) (mark, note string) {
		joined := owned[e.Span].joined(e.Span)
		return string(joined.Mark), joined.Note
	}
}

// owner is the event that shares the largest part of its time with the remark.
// It has to cover half of the remark, or the remark half of it.
func (r Remark) owner(events []survey.Event) (owner signal.Span, found bool) {
	best := 0.0
	for _, e := range events {
		if e.From >= r.To {
			break
		}
		shared := min(e.To, r.To) - max(e.From, r.From)
		if 2*shared < min(e.Length(), r.Length()) {
			continue
		}
		if fit := float64(shared) / float64(e.Length()+r.Length()-shared); fit > best {
			owner, best = e.Span, fit
		}
	}
	return owner, best > 0
}

func (rs Remarks) joined(span signal.Span) Remark {
	var notes []string
	var marks []workspace.Mark
	for _, r := range rs {
		if r.Note != "" {
			notes = append(notes, r.Note)
		}
		if r.Mark != "" && !slices.Contains(marks, r.Mark) {
			marks = append(marks, r.Mark)
		}
	}
	joined := Remark{Span: span, Note: strings.Join(notes, "; ")}
	if len(marks) == 1 {
		joined.Mark = marks[0]
	}
	return joined
}

// Marked lists the stretches that have a mark.
func (rs Remarks) Marked(mark workspace.Mark) (spans []signal.Span) {
	for _, r := range rs {
		if r.Mark == mark {
			spans = append(spans, r.Span)
		}
	}
	return spans
}

// about parts the remarks into those on a stretch, which may be an event, and the others.
func (w *Workbench) about(span signal.Span) (on, others Remarks) {
	events := w.Findings().Events
	for _, r := range w.remarks.now {
		if owner, owned := r.owner(events); r.Span == span || owned && owner == span {
			on = append(on, r)
		} else {
			others = append(others, r)
		}
	}
	return on, others
}

// Remark is what has been said about a stretch or an event.
func (w *Workbench) Remark(span signal.Span) Remark {
	on, _ := w.about(span)
	return on.joined(span)
}

// SetRemark replaces what has been said about a stretch or an event. A remark
// with neither mark nor note takes that away.
func (w *Workbench) SetRemark(r Remark) {
	_, others := w.about(r.Span)
	w.setRemarks(append(others, r))
}

// DeleteRemark takes away one of [Workbench.Remarks].
func (w *Workbench) DeleteRemark(r Remark) {
	w.setRemarks(slices.DeleteFunc(slices.Clone(w.remarks.now), func(other Remark) bool { return other == r }))
}

// ClearMarks takes away every mark. The notes stay.
func (w *Workbench) ClearMarks() {
	unmarked := slices.Clone(w.remarks.now)
	for i := range unmarked {
		unmarked[i].Mark = ""
	}
	w.setRemarks(unmarked)
}

func (w *Workbench) setRemarks(rs Remarks) {
	w.remarks.now = rs.tidied()
	if right := w.remarks.now.Marked(workspace.Right); len(right) == 1 {
		w.remarks.first = right[0]
	}
	w.keepUnsaved()
	w.changed(RemarksChanged)
}

func (rs Remarks) tidied() Remarks {
	rs = slices.DeleteFunc(rs, func(r Remark) bool { return r.Mark == "" && r.Note == "" || r.Length() <= 0 })
	slices.SortStableFunc(rs, func(a, b Remark) int { return cmp.Compare(a.From, b.From) })
	return rs
}

// stored is the remarks as a workspace holds them.
func (rs Remarks) stored(tick signal.Tick) (stored []workspace.Remark) {
	for _, r := range rs {
		stored = append(stored, workspace.Remark{Stretch: StretchOf(r.Span, tick), Mark: r.Mark, Note: r.Note})
	}
	return stored
}

func remarksOf(stored []workspace.Remark, tick signal.Tick) (rs Remarks) {
	for _, r := range stored {
		rs = append(rs, Remark{SpanOf(r.Stretch, tick), r.Mark, r.Note})
	}
	return rs.tidied()
}

// DropsRemarks reports whether a request closes the log that the remarks are
// about. Opening the same file again, as with other import settings, does not.
func (w *Workbench) DropsRemarks(r Request) bool {
	return w.log != nil && r.hasLog() && (r.Whole || r.Log.Path == "" || r.Log.Path != w.log.Source.Path)
}

// adoptRemarks is due before the request's log replaces the open one.
func (w *Workbench) adoptRemarks(r Request, log *Log) {
	if w.log != nil && !w.DropsRemarks(r) {
		w.remarks.retime(w.log.Tick, log.Tick)
		return
	}
	if w.remarks = (remarks{now: remarksOf(r.Remarks, log.Tick)}); r.recovered == "" {
		w.remarks.kept = w.remarks.now
	}
}

// retime keeps the remarks at their times where the log gets another tick.
func (r *remarks) retime(from, to signal.Tick) {
	r.now, r.kept = remarksOf(r.now.stored(from), to), remarksOf(r.kept.stored(from), to)
}
