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

// A remarkList is in the order of the starts, and never changes in place.
type remarkList []Remark

// Remarks is the marks and notes on the open log. They belong to times and not to events,
// as an edit of the pattern replaces every event with one that begins and ends a little differently.
type Remarks struct {
	w          *Workbench
	now, saved remarkList
	first      signal.Span // of those marked as right, the one that was marked first
}

// All lists them, also where there is no event just now.
func (n *Remarks) All() []Remark { return n.now }

// Dirty reports whether there are marks or notes that no workspace has.
func (n *Remarks) Dirty() bool { return !slices.Equal(n.now, n.saved) }

// On gives the mark and note of each event or case that has been found. A remark goes to the one
// event that it fits best. An event that has swallowed several others has all
// their notes, and their mark if they agree.
func (n *Remarks) On(found Findings) func(survey.Event) (mark, note string) {
	owned := map[signal.Span]remarkList{}
	for _, r := range n.now {
		if owner, has := r.owner(found); has {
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
func (r Remark) owner(found Findings) (owner signal.Span, has bool) {
	best := 0.0
	for i := range found.Len() {
		e := found.SpanAt(i)
		if e.From >= r.To {
			break
		}
		shared := min(e.To, r.To) - max(e.From, r.From)
		if 2*shared < min(e.Length(), r.Length()) {
			continue
		}
		if fit := float64(shared) / float64(e.Length()+r.Length()-shared); fit > best {
			owner, best = e, fit
		}
	}
	return owner, best > 0
}

func (rs remarkList) joined(span signal.Span) Remark {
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
func (n *Remarks) Marked(mark workspace.Mark) (spans []signal.Span) {
	for _, r := range n.now {
		if r.Mark == mark {
			spans = append(spans, r.Span)
		}
	}
	return spans
}

// about divides the remarks into those on a stretch, which may be an event, and the others.
func (n *Remarks) about(span signal.Span) (on, others remarkList) {
	found := n.w.Matcher.Findings()
	for _, r := range n.now {
		if owner, owned := r.owner(found); r.Span == span || owned && owner == span {
			on = append(on, r)
		} else {
			others = append(others, r)
		}
	}
	return on, others
}

// At is what has been said about a stretch or an event.
func (n *Remarks) At(span signal.Span) Remark {
	on, _ := n.about(span)
	return on.joined(span)
}

// Set replaces what has been said about a stretch or an event. A remark
// with neither mark nor note takes that away.
func (n *Remarks) Set(r Remark) {
	_, others := n.about(r.Span)
	n.set(append(others, r))
}

// Delete takes away one of [Remarks.All].
func (n *Remarks) Delete(r Remark) {
	n.set(slices.DeleteFunc(slices.Clone(n.now), func(other Remark) bool { return other == r }))
}

// Mark gives a stretch or an event a mark, and keeps its note.
func (n *Remarks) Mark(span signal.Span, mark workspace.Mark) {
	r := n.At(span)
	r.Mark = mark
	n.Set(r)
}

// ClearMarks takes away every mark. The notes stay.
func (n *Remarks) ClearMarks() {
	unmarked := slices.Clone(n.now)
	for i := range unmarked {
		unmarked[i].Mark = ""
	}
	n.set(unmarked)
}

func (n *Remarks) set(rs remarkList) {
	n.now = rs.tidied()
	if right := n.Marked(workspace.Right); len(right) == 1 {
		n.first = right[0]
	}
	n.w.recovery.update()
	n.w.changed(RemarksChanged)
}

func (rs remarkList) tidied() remarkList {
	rs = slices.DeleteFunc(rs, func(r Remark) bool { return r.Mark == "" && r.Note == "" || r.Length() <= 0 })
	slices.SortStableFunc(rs, func(a, b Remark) int { return cmp.Compare(a.From, b.From) })
	return rs
}

// stored is the remarks as a workspace holds them.
func (rs remarkList) stored(tick signal.Tick) (stored []workspace.Remark) {
	for _, r := range rs {
		stored = append(stored, workspace.Remark{Stretch: StretchOf(r.Span, tick), Mark: r.Mark, Note: r.Note})
	}
	return stored
}

func remarksOf(stored []workspace.Remark, tick signal.Tick) (rs remarkList) {
	for _, r := range stored {
		rs = append(rs, Remark{SpanOf(r.Stretch, tick), r.Mark, r.Note})
	}
	return rs.tidied()
}

// load replaces the remarks with those on another log.
func (n *Remarks) load(setup *Setup, tick signal.Tick) {
	*n = Remarks{w: n.w}
	if setup != nil {
		n.now = remarksOf(setup.Remarks, tick)
	}
	if setup == nil || setup.recovered == nil {
		n.saved = n.now
	}
}

// retime keeps the remarks at their times where the log gets another tick.
func (n *Remarks) retime(from, to signal.Tick) {
	n.now, n.saved = remarksOf(n.now.stored(from), to), remarksOf(n.saved.stored(from), to)
}
