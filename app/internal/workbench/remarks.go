package workbench

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// Remark is the user's mark and note on a stretch of the log.
type Remark struct {
	signal.Span
	Mark workspace.Mark
	Note string

	under subject // whose event it was made on; empty for a stretch that was no event
}

// A subject is what some events are about: see [spec.Remark].
type subject struct {
	check    string
	channels []string
}

// related goes by the checks if both are the project's, and else by the channels, which outlast edits.
func (s subject) related(other subject) bool {
	if s.check != "" && other.check != "" {
		return s.check == other.check
	}
	return len(s.channels) == 0 || slices.ContainsFunc(s.channels, func(name string) bool { return slices.Contains(other.channels, name) })
}

// A remarkList is in the order of the starts, and never changes in place.
type remarkList []Remark

// Remarks is the project's marks and notes on the open log. They belong to times and not to events,
// as an edit of the pattern replaces every event with one that begins and ends a little differently.
type Remarks struct {
	w     *Workbench
	now   remarkList
	first signal.Span // of those marked as right, the one that was marked first
}

// All lists them, also where there is no event just now.
func (n *Remarks) All() []Remark { return n.now }

func (n *Remarks) subjectOf(found Findings) (s subject) {
	if found.Basis == nil {
		return s
	}
	if check, _ := n.w.Project.OpenCheck(); check != nil {
		s.check = check.Title()
	}
	for _, channel := range found.Channels() {
		s.channels = append(s.channels, found.Log.Channels[channel].Name)
	}
	return s
}

// On gives the mark and note of each event or case that has been found. A remark goes to the one
// that it fits best. One that gets several has all their notes, and their mark if they agree.
func (n *Remarks) On(found Findings) func(survey.Event) (mark, note string) {
	owned, subject := map[signal.Span]remarkList{}, n.subjectOf(found)
	for _, r := range n.now {
		if owner, has := r.owner(found, subject); has {
			owned[owner] = append(owned[owner], r)
		}
	}
	return func(e survey.Event) (mark, note string) {
		joined := owned[e.Span].joined(e.Span)
		return string(joined.Mark), joined.Note
	}
}

// owner is the event that shares the largest part of its time with the remark. It has to be
// about the same thing, and each of the two has to cover half of the other.
func (r Remark) owner(found Findings, about subject) (owner signal.Span, has bool) {
	if !r.under.related(about) {
		return owner, false
	}
	best := 0.0
	for i := range found.Len() {
		e := found.SpanAt(i)
		if e.From >= r.To {
			break
		}
		shared := min(e.To, r.To) - max(e.From, r.From)
		if 2*shared < max(e.Length(), r.Length()) {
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

// about divides the remarks into those on a stretch and the others. Under is empty unless the stretch is an event.
func (n *Remarks) about(span signal.Span) (on, others remarkList, under subject) {
	found, isEvent := n.w.Matcher.Findings(), false
	for i := 0; i < found.Len() && !isEvent; i++ {
		isEvent = found.SpanAt(i) == span
	}
	if isEvent {
		under = n.subjectOf(found)
	}
	for _, r := range n.now {
		place := r.Span
		if isEvent {
			place, _ = r.owner(found, under)
		}
		if place == span {
			on = append(on, r)
		} else {
			others = append(others, r)
		}
	}
	return on, others, under
}

// At is what has been said about a stretch or an event.
func (n *Remarks) At(span signal.Span) Remark {
	on, _, _ := n.about(span)
	return on.joined(span)
}

// Set replaces what has been said about a stretch or an event. A remark
// with neither mark nor note takes that away.
func (n *Remarks) Set(r Remark) {
	_, others, under := n.about(r.Span)
	r.under = under
	n.set(append(others, r))
}

// Delete takes away one of [Remarks.All].
func (n *Remarks) Delete(index int) { n.set(slices.Delete(slices.Clone(n.now), index, index+1)) }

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

// set puts the remarks into the project, in place of those that it has on the open log.
func (n *Remarks) set(rs remarkList) {
	p, log := n.w.Project, n.w.Reader.Log()
	key := spec.LogKey(log.Source)
	all := slices.DeleteFunc(slices.Clone(p.plan.Remarks), func(r spec.Remark) bool { return r.Log == key })
	for _, r := range rs.tidied() {
		remark := workspace.Remark{Stretch: StretchOf(r.Span, log.Tick), Mark: r.Mark, Note: r.Note}
		all = append(all, spec.Remark{Log: key, Remark: remark, Check: r.under.check, Channels: r.under.channels})
	}
	slices.SortStableFunc(all, func(a, b spec.Remark) int { return cmp.Compare(a.Log, b.Log) })
	p.plan.Remarks = all
	n.load()
	p.changed()
	n.w.changed(RemarksChanged)
}

// load takes the remarks from the project. That is due when either those or the log are new.
func (n *Remarks) load() {
	var rs remarkList
	for _, r := range n.w.Project.plan.Remarks {
		if log := n.w.Reader.Log(); log != nil && r.Log == spec.LogKey(log.Source) {
			rs = append(rs, Remark{SpanOf(r.Stretch, log.Tick), r.Mark, r.Note, subject{r.Check, r.Channels}})
		}
	}
	n.now = rs.tidied()
	if right := n.Marked(workspace.Right); len(right) == 1 {
		n.first = right[0]
	}
}

func (rs remarkList) tidied() remarkList {
	rs = slices.DeleteFunc(rs, func(r Remark) bool { return r.Mark == "" && r.Note == "" || r.Length() <= 0 })
	slices.SortStableFunc(rs, func(a, b Remark) int { return cmp.Compare(a.From, b.From) })
	return rs
}

// follow keeps the remarks that were made under a check with it when that gets another title.
func (n *Remarks) follow(title, next string) {
	all := slices.Clone(n.w.Project.plan.Remarks)
	for i := range all {
		if all[i].Check == title {
			all[i].Check = next
		}
	}
	n.w.Project.plan.Remarks = all
	n.load()
}
