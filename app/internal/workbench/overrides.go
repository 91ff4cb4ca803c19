package workbench

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"zonescope/io/workspace"
)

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
func (w *Workbench) Overrides() (o Overrides) {
	d := w.draft.Draft
	if d.inWorkspace == nil || d.path == "" || d.Text == d.filed.Text || len(d.filed.Pattern.States) == 0 {
		return o // a file that is gone or unreadable has nothing to overrule
	}
	stored := d.inWorkspace.stored()
	if stored.Source != "" {
		return Overrides{Drawing: true}
	}
	now, filed := parametersOf(d.Pattern), parametersOf(d.filed.Pattern)
	for _, name := range slices.Sorted(maps.Keys(stored.Parameters)) {
		if value := stored.Parameters[name]; now[name] == value {
			o.Parameters = append(o.Parameters, Override{name, value, filed[name]})
		}
	}
	return o
}

// DropOverrides goes back to what the pattern's file says, as a step that can be
// undone, and takes the overrides out of the workspace's file.
func (w *Workbench) DropOverrides() error {
	o, next, filed := w.Overrides(), w.draft.Draft, w.draft.filed.in(w.draft.document)
	for _, p := range o.Parameters {
		next = next.withParameters(map[string]string{p.Name: p.InFile})
	}
	if o.Drawing {
		next = filed
	}
	if err := w.storeInWorkspace(filed); err != nil {
		return err
	}
	w.draft.kept = filed.Text
	w.draft.settle()
	w.edit(next, true)
	return nil
}

// KeepOverrides records in the workspace's file that its overrides are meant.
// Only a file that is [Request.Ambiguous] needs that.
func (w *Workbench) KeepOverrides() error {
	if w.draft.inWorkspace == nil {
		return nil
	}
	return w.storeInWorkspace(*w.draft.inWorkspace)
}

// stored is how a workspace holds the draft: as little as differs from its file.
func (d Draft) stored() workspace.Pattern {
	p := workspace.Pattern{Path: d.path, Bindings: d.bindings}
	differing, filed := parametersOf(d.Pattern), parametersOf(d.filed.Pattern)
	maps.DeleteFunc(differing, func(name, value string) bool { return filed[name] == value })
	if d.path != "" && d.filed.withParameters(differing).Text == d.Text {
		p.Parameters = differing
	} else {
		p.Source = d.Text
	}
	return p
}

// storeInWorkspace makes d the pattern in the open workspace's file, and leaves
// the rest of that file as it was saved. Saving a pattern does so too, or else
// the workspace's older values would undo the edit when it is next opened.
func (w *Workbench) storeInWorkspace(d Draft) error {
	if d.inWorkspace == nil {
		return nil
	}
	file, err := workspace.LoadFile(w.file)
	if errors.Is(err, fs.ErrNotExist) {
		d.inWorkspace = nil
		return nil
	} else if err != nil {
		return err
	}
	was, now := file.Pattern, d.stored()
	unchanged := was.Path == now.Path && was.Source == now.Source && maps.Equal(was.Parameters, now.Parameters)
	if !unchanged || file.ListsEveryParameter() {
		now.Bindings = was.Bindings
		file.Pattern = now
		if err := file.Save(w.file); err != nil {
			return err
		}
	}
	d.inWorkspace = &d
	return nil
}
