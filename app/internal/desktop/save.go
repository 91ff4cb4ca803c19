package desktop

import (
	"path/filepath"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/internal/logpath"
)

// saver saves the project, and asks before work is lost.
type saver struct{ *window }

// afterSaving does what closes the project, once the user has saved its changes or given them up.
func (s *saver) afterSaving(then func()) {
	s.editor.Finish()
	if !s.bench.Project.Dirty() {
		then()
		return
	}
	why := "A project keeps the checks, the open pattern, derived channels, waivers, marks and notes in one file."
	if path := s.bench.Project.Path(); path != "" {
		why = "The changes to " + filepath.Base(path) + " are not saved."
	}
	s.dialogs.ask("Save the project?", why, cancel, answer{"Don't save", then}, answer{"Save", func() { s.save(then) }})
}

// afterKeeping does what replaces the open check, once the user has put its edits among the checks or given them up.
func (s *saver) afterKeeping(then func()) {
	s.editor.Finish()
	if !s.bench.Editor.Edited() {
		then()
		return
	}
	project, answers := s.bench.Project, []answer{cancel, {"Drop them", then}}
	label, keep := "Add to checks", func() error { return project.AddOpen(spec.Forbid) }
	if check, _ := project.OpenCheck(); check != nil {
		label, keep = "Update the check", project.UpdateOpen
	}
	if s.plans.openRuns() {
		answers = append(answers, answer{label, func() {
			if err := keep(); err != nil {
				s.dialogs.showError("The changes were not kept", err)
			} else {
				then()
			}
		}})
	}
	s.dialogs.ask("Keep the changes?", "You are leaving "+s.exporter.patternTitle()+", and no check has your changes to it.", answers...)
}

func (s *saver) save(then func()) {
	if path := s.bench.Project.Path(); path != "" {
		s.saveTo(path, then)
	} else {
		s.saveAs(then)
	}
}

func (s *saver) saveAs(then func()) {
	q := projectFiles.titled("Save the project").proposing(s.bench.Project.Path(), "project")
	s.dialogs.chooseNewFile(q, func(path string) { s.saveTo(path, then) })
}

func (s *saver) saveTo(path string, then func()) {
	s.editor.Finish()
	if s.written("The project was not saved", "Saved", path, s.bench.Project.Save(path)) {
		then()
	}
}

func (s *saver) exportPattern() {
	d := s.bench.Editor.Draft()
	s.dialogs.chooseNewFile(patternFiles.titled("Export the pattern").proposing(d.Path(), logpath.Stem(d.Name())), func(path string) {
		s.editor.Finish()
		s.written("The pattern was not exported", "Exported", path, s.bench.Editor.Export(path))
	})
}

// written tells the user how the writing of a file went, and reports whether it went well.
func (s *saver) written(failed, done, path string, err error) bool {
	if err != nil {
		s.dialogs.ask(failed, sentence(err)+" Any file of that name is as it was.", answer{"OK", nothing})
		return false
	}
	s.statusBar.announce(done, path)
	s.preferences.remember(path)
	return true
}

// resultName is a stem for files about the pattern on the log.
func resultName(bench *workbench.Workbench) string {
	name := logpath.Stem(bench.Editor.Draft().Name())
	if bench.Editor.Draft().IsRequirement() {
		name = "requirement"
	}
	if log := bench.Reader.Log(); log != nil {
		return logpath.Stem(log.Name()) + "-" + name
	}
	return name
}
