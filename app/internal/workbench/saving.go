package workbench

import (
	"maps"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/io/patternfile"
	"zonescope/io/workspace"
)

var watchingProject = job.Quiet("watching the project's file")

// savedProject is a project as it was last opened or saved.
type savedProject struct {
	plan  *spec.Plan
	text  string // see [Project.textToSave]
	draft Draft
}

// Path is that of the project's file. It is empty until there is one.
func (p *Project) Path() string { return p.plan.Path }

// Dirty reports whether closing the project would lose work. What is being looked at is saved
// too, but is not worth a question, and neither is a search that is soon typed again.
func (p *Project) Dirty() bool {
	if d := p.w.Editor.Draft(); d.document == p.saved.draft.document {
		return p.dirty || d.Text != p.saved.draft.Text && (p.plan.Path != "" || p.w.Editor.Edited())
	}
	return p.dirty || p.w.Editor.Edited()
}

// textToSave tells whether the plan needs saving. A mere choice of logs needs no file.
func (p *Project) textToSave() string {
	plan := p.Plan()
	if plan.Path == "" {
		plan.Logs, plan.Exclude = nil, nil
	}
	return plan.Text(".")
}

// Save writes all of the project. The command check runs the file to the same verdicts.
func (p *Project) Save(path string) error {
	if err := p.whole().Save(path); err != nil {
		return err
	}
	p.plan.Path = path
	p.markSaved()
	p.changed()
	return nil
}

func (p *Project) markSaved() {
	p.saved, p.outdated = savedProject{p.Plan(), p.textToSave(), p.w.Editor.Draft()}, false
	p.w.watchFile(watchingProject, p.plan.Path, logset.Set{}, versionOf(p.plan.Path), func() {
		p.outdated = true
		p.w.changed(StatusChanged)
	})
}

// Outdated reports whether the project's file has changed since it was read or saved.
func (p *Project) Outdated() bool { return p.outdated }

// IgnoreChange keeps the project as it is, until its file changes again.
func (p *Project) IgnoreChange() {
	p.outdated = false
	p.w.changed(StatusChanged)
}

// whole is the plan with what is open.
func (p *Project) whole() *spec.Plan {
	plan, d := p.Plan(), p.w.Editor.Draft()
	window := &spec.Window{Score: p.w.Matcher.Score(), Check: d.exact().Stored()}
	if check, edited := p.OpenCheck(); check != nil {
		if !edited && d.Text == d.saved {
			window.Check = spec.OpenCheck{}
		}
		window.Check.Number = slices.Index(p.checks, check) + 1
	}
	window.Panes, _ = p.keepView()
	if log := p.w.Reader.Log(); log != nil {
		window.Log = log.Source
	}
	for _, log := range slices.Sorted(maps.Keys(p.views)) {
		if view := p.views[log]; view != (spec.View{Log: log}) {
			window.Views = append(window.Views, view)
		}
	}
	plan.Window = window
	return plan
}

// keepView notes how the open log is being looked at, for a save or for when the user comes back to it.
func (p *Project) keepView() (spec.Panes, spec.View) {
	panes, view := p.w.host.Showing()
	if log := p.w.Reader.Log(); log != nil {
		view.Log, view.Selection = spec.LogKey(log.Source), StretchOf(p.w.Selector.wanted, log.Tick)
		p.views[view.Log] = view
	}
	return panes, view
}

// use takes up a plan in place of the project. One that says nothing of logs is for those that are there.
// A check that cannot be read shows as an error, and does not keep the user from the rest.
func (p *Project) use(plan *spec.Plan) {
	logs := p.plan.Logs
	p.plan, p.checks, p.logs, p.skipped, p.views = *plan, nil, nil, nil, map[string]spec.View{}
	p.plan.Checks, p.plan.Window = nil, nil
	if plan.Window != nil {
		for _, view := range plan.Window.Views {
			p.views[view.Log] = view
		}
	} else if len(plan.Logs) == 0 {
		p.plan.Logs = logs
	}
	for _, c := range plan.Checks {
		p.checks = append(p.checks, p.newCheck(c))
	}
}

func (p *Project) newCheck(c spec.Check) *Check {
	c.Derived = p.plan.Derived
	resolved, err := resolveWhole(c)
	if err != nil {
		resolved = &spec.Resolved{Check: c, File: patternfile.New()}
	}
	return &Check{Resolved: resolved, search: p.newSearch(), trouble: err}
}

// resolveWhole also refuses what the command check would.
func resolveWhole(c spec.Check) (*spec.Resolved, error) {
	resolved, err := c.Resolve()
	if err != nil {
		return nil, err
	}
	return resolved, resolved.VerifyBindings(c.Bind)
}

// StretchOf writes a span for a project's file.
func StretchOf(span signal.Span, tick signal.Tick) workspace.Stretch {
	if span.Length() <= 0 {
		return workspace.Stretch{}
	}
	return workspace.Stretch{From: tick.Format(span.From), To: tick.Format(span.To)}
}

// SpanOf reads such a stretch. It is empty where that is none, or does not suit the log.
func SpanOf(stretch workspace.Stretch, tick signal.Tick) signal.Span {
	from, badFrom := tick.Parse(stretch.From)
	to, badTo := tick.Parse(stretch.To)
	if badFrom != nil || badTo != nil || to <= from {
		return signal.Span{}
	}
	return signal.Span{From: from, To: to}
}
