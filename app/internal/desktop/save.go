package desktop

import (
	"path/filepath"
	"strings"
)

// afterSaving does what would lose the pattern's changes, once the user has
// saved them or given them up.
func (w *window) afterSaving(then func()) {
	w.editor.Finish()
	if !w.bench.Dirty() {
		then()
		return
	}
	w.ask("Save the pattern?", "The changes to "+w.bench.PatternName()+" are not saved.",
		cancel, answer{"Don't save", then}, answer{"Save", func() { w.savePattern(then) }})
}

func (w *window) savePattern(then func()) {
	if path := w.bench.PatternPath(); path != "" {
		w.afterOverrides(func() { w.savePatternTo(path, then) })
	} else {
		w.savePatternAs(then)
	}
}

func (w *window) savePatternAs(then func()) {
	q := patternFiles.titled("Save the pattern").proposing(w.bench.PatternPath(), stem(w.bench.PatternName()))
	w.chooseNewFile(q, func(path string) { w.savePatternTo(path, then) })
}

func (w *window) savePatternTo(path string, then func()) {
	w.editor.Finish()
	if w.saved("The pattern was not saved", path, w.bench.SavePattern(path)) {
		then()
	}
}

func (w *window) saveWorkspace(then func()) {
	q := workspaceFiles.titled("Save the workspace").proposing(w.bench.WorkspacePath(), w.resultName())
	w.chooseNewFile(q, func(path string) {
		w.editor.Finish()
		w.notice.overridesSeen = true // they are what the user has just set
		if w.saved("The workspace was not saved", path, w.bench.SaveWorkspace(path, w.view())) {
			then()
		}
	})
}

// saved tells how a save went, and reports whether it went well.
func (w *window) saved(failure, path string, err error) bool {
	if err != nil {
		w.ask(failure, sentence(err)+" Any file of that name is as it was.", answer{"OK", func() {}})
		return false
	}
	w.announce("Saved", path)
	w.remember(path)
	return true
}

// proposing proposes the file at path, or without one a new file with that stem.
func (q FileQuestion) proposing(path, stem string) FileQuestion {
	if q.Name = stem + "." + q.Extensions[0]; path != "" {
		q.Folder, q.Name = filepath.Split(path)
	}
	return q
}

// resultName is a stem for files about the pattern on the log.
func (w *window) resultName() string {
	name := stem(w.bench.PatternName())
	if log := w.bench.Log(); log != nil {
		return stem(log.Name()) + "-" + name
	}
	return name
}

func stem(name string) string {
	return filepath.Base(strings.TrimSuffix(name, filepath.Ext(name)))
}
