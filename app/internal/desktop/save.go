package desktop

import (
	"path/filepath"
	"strings"

	"zonescope/app/internal/workbench"
)

// saver saves the pattern, the workspace and the plan, and asks before their changes are lost.
type saver struct{ *window }

const patternNoun, workspaceNoun, planNoun = "pattern", "workspace", "plan"

// A savable is something that has a file of its own, as it is just now.
type savable struct {
	noun       string
	files      FileQuestion
	path, stem string // the stem is proposed where there is no path
	write      func(path string) error
	// question and why are asked if there are unsaved changes. Otherwise why is empty.
	question, why string
}

func (s *saver) pattern() savable {
	s.editor.Finish()
	d := s.bench.Editor.Draft()
	f := savable{patternNoun, patternFiles, d.Path(), stem(d.Name()), s.bench.Editor.Save, "Save the pattern?", ""}
	if s.bench.Editor.Dirty() {
		f.why = "The changes to " + d.Name() + " are not saved."
	}
	return f
}

func (s *saver) workspace() savable {
	write := func(path string) error {
		s.notice.overridesSeen = true // they are what the user has just set
		return s.bench.Workspace.Save(path, s.panes.view())
	}
	f := savable{workspaceNoun, workspaceFiles, s.bench.Workspace.Path(), resultName(s.bench), write, "Save the marks and notes?", ""}
	if s.bench.Remarks.Dirty() {
		f.why = "The changes to the marks and notes on " + s.bench.Reader.Log().Name() + " are not saved. A workspace keeps them."
	}
	return f
}

func (s *saver) plan() savable {
	f := savable{planNoun, planFiles, s.bench.Project.Plan().Path, "plan", s.bench.Project.Save, "Save the plan?", ""}
	if s.bench.Project.Dirty() {
		f.why = "The changes to the checks are not saved."
	}
	return f
}

// afterSaving does what would lose the changes to some files, once the user has saved
// them or given them up. Each is looked at in its turn, as one save may serve two.
func (s *saver) afterSaving(then func(), files ...func() savable) {
	if len(files) == 0 {
		then()
		return
	}
	f, next := files[0](), func() { s.afterSaving(then, files[1:]...) }
	if f.why == "" {
		next()
		return
	}
	save := answer{"Save", func() { s.save(f, next) }}
	if f.noun == workspaceNoun { // the question is about the notes, so the button says where they go
		save = answer{"Save the workspace…", func() { s.saveAs(f, next) }}
	}
	s.dialogs.ask(f.question, f.why, cancel, answer{"Don't save", next}, save)
}

func (s *saver) save(f savable, then func()) {
	switch {
	case f.path == "":
		s.saveAs(f, then)
	case f.noun == patternNoun:
		s.afterOverrides(func() { s.saveTo(f, f.path, then) })
	default:
		s.saveTo(f, f.path, then)
	}
}

func (s *saver) saveAs(f savable, then func()) {
	s.dialogs.chooseNewFile(f.files.titled("Save the "+f.noun).proposing(f.path, f.stem), func(path string) { s.saveTo(f, path, then) })
}

func (s *saver) saveTo(f savable, path string, then func()) {
	s.editor.Finish()
	if err := f.write(path); err != nil {
		s.dialogs.ask("The "+f.noun+" was not saved", sentence(err)+" Any file of that name is as it was.", answer{"OK", nothing})
		return
	}
	s.statusBar.announce("Saved", path)
	s.preferences.remember(path)
	then()
}

// saveWhatShows is for Ctrl+S, which means the plan while the checks show.
func (s *saver) saveWhatShows() {
	if s.checks.view.Visible() && len(s.bench.Project.Checks()) > 0 {
		s.save(s.plan(), nothing)
	} else {
		s.save(s.pattern(), nothing)
	}
}

// resultName is a stem for files about the pattern on the log.
func resultName(bench *workbench.Workbench) string {
	name := stem(bench.Editor.Draft().Name())
	if bench.Editor.Draft().IsRequirement() {
		name = "requirement"
	}
	if log := bench.Reader.Log(); log != nil {
		return stem(log.Name()) + "-" + name
	}
	return name
}

func stem(name string) string {
	return filepath.Base(strings.TrimSuffix(name, filepath.Ext(name)))
}
