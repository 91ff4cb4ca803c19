package workbench

import (
	"slices"

	"zonescope/app/internal/spec"
)

const maxUndo = 1000

// History is the steps that can be undone, in the order in which they were made: the edits of
// the open check and all changes of the project. Looking at something else is no step.
type History struct {
	w            *Workbench
	past, future []step
}

type step struct {
	what       string // as in "the waivers"
	undo, redo func()
}

func (h *History) record(s step) {
	h.past, h.future = append(h.past[max(len(h.past)-maxUndo+1, 0):], s), nil
}

// CanUndo reports whether there is a step to take back.
func (h *History) CanUndo() bool { return len(h.past) > 0 || h.w.Editor.moved() }

// CanRedo reports whether there is a step to make again.
func (h *History) CanRedo() bool { return len(h.future) > 0 }

// Undo takes back the last step, and says what that had changed.
func (h *History) Undo() (what string) {
	s := h.move(&h.past, &h.future)
	s.undo()
	return s.what
}

// Redo makes again the step that was last taken back, and says what that changes.
func (h *History) Redo() (what string) {
	s := h.move(&h.future, &h.past)
	s.redo()
	return s.what
}

// move gives a step that does nothing if there is none.
func (h *History) move(from, to *[]step) step {
	h.w.Editor.settle()
	last := len(*from) - 1
	if last < 0 {
		return step{undo: func() {}, redo: func() {}}
	}
	s := (*from)[last]
	*from, *to = (*from)[:last], append(*to, s)
	return s
}

// A projectState is a project at one moment.
type projectState struct {
	plan   *spec.Plan
	text   string // of the plan; two states with the same text are the same
	checks []*Check
	values []Check // what those pointed to
}

func (p *Project) state() projectState {
	s := projectState{plan: p.Plan(), checks: slices.Clone(p.checks)}
	s.text = s.plan.Text(".")
	for _, check := range p.checks {
		s.values = append(s.values, *check)
	}
	return s
}

// recordStep makes a step of whatever has changed since the last one.
func (p *Project) recordStep() {
	before, now := p.settled, p.state()
	p.settled = now
	if now.text != before.text {
		p.w.History.record(step{describeChange(before.plan, now.plan), func() { p.restore(before) }, func() { p.restore(now) }})
	}
}

// restore keeps the results that the other state shares with this one.
func (p *Project) restore(s projectState) {
	for _, check := range p.checks {
		if !slices.Contains(s.checks, check) {
			p.runAgain(check)
		}
	}
	before := p.plan
	for i, check := range s.checks {
		p.replace(check, s.values[i].Resolved)
		check.trouble = s.values[i].trouble
	}
	p.plan, p.checks, p.settled = *s.plan, slices.Clone(s.checks), s
	p.plan.Path, p.plan.Checks, p.plan.Waivers = before.Path, nil, before.Waivers
	p.setWaivers(s.plan.Waivers)
	if p.plan.Derived != before.Derived {
		p.w.Matcher.Rematch()
	}
	if log := p.w.Reader.Log(); log != nil && p.plan.Covers(log.Source.Path) && !sameSource(before.SourceOf(log.Source.Path), p.plan.SourceOf(log.Source.Path)) {
		p.w.Reader.Adjust(p.plan.SourceOf(log.Source.Path), p.w.host.Failed)
	}
	p.w.Remarks.load()
	p.w.changed(RemarksChanged)
}

func describeChange(before, after *spec.Plan) string {
	differ := func(part func(*spec.Plan) *spec.Plan) bool { return part(before).Text(".") != part(after).Text(".") }
	switch {
	case differ(func(p *spec.Plan) *spec.Plan { return &spec.Plan{Checks: p.Checks} }):
		return "the checks"
	case !slices.Equal(before.Waivers, after.Waivers):
		return "the waivers"
	case !slices.Equal(before.About, after.About):
		return "the title and details"
	case before.Derived != after.Derived:
		return "the derived channels"
	case differ(func(p *spec.Plan) *spec.Plan { return &spec.Plan{Logs: p.Logs, Exclude: p.Exclude} }):
		return "the list of logs"
	}
	for _, r := range slices.Concat(before.Remarks, after.Remarks) {
		same := func(other spec.Remark) bool { return other.Log == r.Log && other.Remark == r.Remark }
		if !slices.ContainsFunc(before.Remarks, same) || !slices.ContainsFunc(after.Remarks, same) {
			return "the marks on " + nameOfKey(r.Log)
		}
	}
	return "how the logs are read and checked"
}
