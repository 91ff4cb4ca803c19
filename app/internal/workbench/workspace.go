package workbench

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/io/workspace"
)

// Workspace is the file that keeps the open log, the open check, the remarks and the view.
type Workspace struct {
	w    *Workbench
	path string
}

// Path is the file that the workspace was last read from or saved to, if any.
func (s *Workspace) Path() string { return s.path }

// Save writes all that is open, with the panes' view. It leaves the pattern's file
// alone: changes to the pattern go into the workspace.
func (s *Workspace) Save(path string, view workspace.View) error {
	w, d := s.w, s.w.Editor.Draft()
	check := d.exact()
	if err := s.content(check, view).Save(path); err != nil {
		return err
	}
	s.path, d.inWorkspace, w.Remarks.saved = path, &check, w.Remarks.now
	w.Editor.markSaved()
	return nil
}

func (s *Workspace) content(check spec.Check, view workspace.View) workspace.Workspace {
	stored := workspace.Workspace{Score: s.w.Matcher.Score(), Threshold: check.Threshold, Pattern: check.Stored().Pattern, View: view}
	if log := s.w.Reader.Log(); log != nil {
		stored.Log, stored.View.Selection = log.Source, StretchOf(s.w.Selector.wanted, log.Tick)
		stored.Remarks = s.w.Remarks.now.stored(log.Tick)
	}
	return stored
}

// Overrides is where the open workspace overrules the pattern's file. What the
// user has edited since the workspace was opened or saved is not among them.
type Overrides struct {
	Parameters []Override
	// Drawing says that the workspace has a version of the pattern that differs
	// from the file in more than its parameters.
	Drawing bool
}

// Override is a parameter with its two values.
type Override struct{ Name, InWorkspace, InFile string }

// Any reports whether the workspace overrules anything.
func (o Overrides) Any() bool { return o.Drawing || len(o.Parameters) > 0 }

// Overrides is where the workspace overrules the pattern's file just now.
func (s *Workspace) Overrides() (o Overrides) {
	d := s.w.Editor.Draft()
	stored := d.inWorkspace
	if stored == nil || d.Path() == "" || d.Text == d.onDisk.Text || len(d.onDisk.Pattern.States) == 0 {
		return o // a file that is gone or unreadable has nothing to overrule
	}
	if redrawn(*stored) {
		return Overrides{Drawing: true}
	}
	now, inFile := parametersOf(d.Pattern), parametersOf(d.onDisk.Pattern)
	for _, name := range slices.Sorted(maps.Keys(stored.Set)) {
		if value := stored.Set[name]; value == now[name] && value != inFile[name] {
			o.Parameters = append(o.Parameters, Override{name, value, inFile[name]})
		}
	}
	return o
}

// redrawn reports whether a check differs from its file in more than parameters.
func redrawn(c spec.Check) bool { return c.Digraph != "" || c.Events != "" || len(c.Measures) > 0 }

// DropOverrides goes back to what the pattern's file says, as a step that can be
// undone, and takes the overrides out of the workspace's file.
func (s *Workspace) DropOverrides() error {
	o, d := s.Overrides(), s.w.Editor.Draft()
	if err := s.storeCheck(spec.Check{Source: spec.Source{Path: d.Path()}}); err != nil {
		return err
	}
	for _, p := range o.Parameters {
		d = d.withParameters(map[string]string{p.Name: p.InFile})
	}
	if o.Drawing {
		d = d.onDisk.in(d.document)
	}
	d.saved = d.onDisk.Text
	s.w.Editor.step(d)
	return nil
}

// KeepOverrides records in the workspace's file that its overrides are meant.
// Only a file that is [Setup.Ambiguous] needs that.
func (s *Workspace) KeepOverrides() error {
	if stored := s.w.Editor.Draft().inWorkspace; stored != nil {
		return s.storeCheck(*stored)
	}
	return nil
}

// storeCheck puts a check's source and settings into the workspace's file, if that holds
// the open pattern. The bindings and the rest of the file stay as they were saved.
func (s *Workspace) storeCheck(check spec.Check) error {
	doc := s.w.Editor.Draft().document
	if doc.inWorkspace == nil {
		return nil
	}
	file, err := workspace.LoadFile(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		doc.inWorkspace = nil
		return nil
	} else if err != nil {
		return err
	}
	was := spec.OpenCheck{Pattern: file.Pattern}.Check()
	if was.Source != check.Source || redrawn(was) || !maps.Equal(was.Set, check.Set) || file.ListsEveryParameter() {
		check.Bind = was.Bind
		file.Pattern = check.Stored().Pattern
		if err := file.Save(s.path); err != nil {
			return err
		}
	}
	doc.inWorkspace = &check
	return nil
}

// StretchOf writes a span for a workspace.
func StretchOf(span signal.Span, tick signal.Tick) workspace.Stretch {
	if span.Length() <= 0 {
		return workspace.Stretch{}
	}
	return workspace.Stretch{From: tick.Format(span.From), To: tick.Format(span.To)}
}

// SpanOf reads a workspace's stretch. It is empty where that is none, or does not suit the log.
func SpanOf(stretch workspace.Stretch, tick signal.Tick) signal.Span {
	from, badFrom := tick.Parse(stretch.From)
	to, badTo := tick.Parse(stretch.To)
	if badFrom != nil || badTo != nil || to <= from {
		return signal.Span{}
	}
	return signal.Span{From: from, To: to}
}
