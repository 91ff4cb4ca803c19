package desktop

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/templates"
	"zonescope/ui/gallery"
)

var (
	patternFiles   = FileQuestion{Kind: "Patterns", Extensions: []string{"dot", "gv"}}
	workspaceFiles = FileQuestion{Kind: "Workspaces", Extensions: []string{"toml"}}
)

func (q FileQuestion) titled(title string) FileQuestion {
	q.Title = title
	return q
}

func (w *window) chooseLog()       { w.chooseToOpen(FileQuestion{Title: "Open a log"}) }
func (w *window) choosePattern()   { w.chooseToOpen(patternFiles.titled("Open a pattern")) }
func (w *window) chooseWorkspace() { w.chooseToOpen(workspaceFiles.titled("Open a workspace")) }

func (w *window) chooseToOpen(q FileQuestion) {
	w.chooseFile(w.options.Chooser.Open, q, func(path string) { w.openFiles(path) })
}

func (w *window) dropped(_ fyne.Position, files []fyne.URI) {
	if w.covered() {
		return
	}
	var paths []string
	for _, file := range files {
		paths = append(paths, file.Path())
	}
	if !w.openAsChecks(paths, w.checks.view.Visible()) {
		w.openFiles(paths...)
	}
}

func (w *window) openFiles(paths ...string) {
	if w.openAsChecks(paths, false) {
		return
	}
	r, err := workbench.Files(paths...)
	if err != nil {
		w.showError("The file was not opened", err)
		return
	}
	w.open(r)
}

// open carries out a request, once any changes that it would discard are dealt with.
func (w *window) open(r workbench.Request) {
	w.editor.Finish()
	open := func() { w.bench.Open(r) }
	if r.ReplacesPattern() {
		open = func() { w.afterSaving(func() { w.bench.Open(r) }) }
	}
	if w.bench.DropsRemarks(r) {
		w.afterSavingRemarks(open)
	} else {
		open()
	}
}

// opened sets the panes up for a request that has been carried out.
func (w *window) opened(r workbench.Request) {
	demo := r.Log.Demo && r.File == "" && !w.bench.Dirty()
	w.notice.welcoming, w.notice.learning, w.pickBest = demo, false, demo
	if r.File != "" {
		w.remember(r.File)
	} else {
		w.remember(r.Pattern.Path, r.Log.Path)
	}
	if draft := w.bench.Draft(); draft.Unreadable != nil {
		w.layout.bringToFront(w.editor.Source())
	} else if r.ReplacesPattern() && len(draft.Pattern.States) == 0 {
		w.layout.bringToFront(w.editor.Inspector()) // where the states to come are edited
	}
	if w.bench.Log() != nil {
		w.restoreView(r)
		if last := w.options.Last; last > 0 { // it is meant for the first log only
			w.options.Last = 0
			w.showLast(last)
		}
	}
	if r.Log.Path != "" {
		w.notice.hiddenCures = nil
	}
	w.openedForChecks(r)
	w.askBindings()
	if w.notice.overridesSeen = false; r.Ambiguous {
		w.askAboutOverrides()
	}
	w.showNotice()
}

func (w *window) askBindings() {
	if len(w.bench.Unbound()) > 0 {
		w.editor.AskBindings(w.Window)
	}
}

// failed shows why background work failed, with a cure where there is one.
func (w *window) failed(err error) {
	if e, ok := errors.AsType[*workbench.LogError](err); ok {
		w.logFailed(e)
	} else if e, ok := errors.AsType[*workbench.PatternError](err); ok {
		w.patternFailed(e)
	} else if e, ok := errors.AsType[*workbench.LearnError](err); ok {
		w.ask("No pattern was learned", sentence(e), answer{"Close", func() {}}, answer{"Show the marks…", w.listRemarks})
	} else {
		w.showError("That did not work", err)
	}
}

func (w *window) logFailed(e *workbench.LogError) {
	const title = "The log was not opened"
	r := e.Request
	_, ambiguous := errors.AsType[*logfile.AmbiguousError](e)
	_, inaccessible := errors.AsType[*fs.PathError](e)
	switch {
	case ambiguous:
		w.showImporter(r)
	case errors.Is(e, fs.ErrNotExist):
		w.askWhere("log", r.Log.Path, func(path string) {
			if r.Log.Path = path; path != "" || r.ReplacesPattern() {
				w.bench.Open(r)
			}
		})
	case inaccessible:
		w.showError(title, e)
	default:
		w.ask(title, sentence(e), answer{"Close", func() {}}, answer{"Import settings…", func() { w.showImporter(r) }})
	}
}

func (w *window) patternFailed(e *workbench.PatternError) {
	const title = "The pattern was not opened"
	switch r := e.Request; {
	case e.Mendable:
		r.AsText = true
		w.ask(title, sentence(e), cancel, answer{"Open as text", func() { w.bench.Open(r) }})
	case errors.Is(e, fs.ErrNotExist):
		w.askWhere("pattern", r.Pattern.Path, func(path string) {
			r.Pattern.Path = path
			w.bench.Open(r)
		})
	default:
		w.showError(title, e)
	}
}

// askWhere asks for a file that has moved. To go on without it, found gets no path.
func (w *window) askWhere(kind, path string, found func(path string)) {
	name := filepath.Base(path)
	w.ask("The "+kind+" has moved", fmt.Sprintf("%s is no longer in %s.", name, filepath.Dir(path)),
		cancel,
		answer{"Go on without it", func() { found("") }},
		answer{"Find it…", func() { w.chooseFile(w.options.Chooser.Open, FileQuestion{Title: "Find " + name}, found) }})
}

func (w *window) showTemplates() {
	var log *signal.Log
	var shown []int
	if w.hasLog() {
		log = w.bench.Log().Log
		for _, name := range slices.Concat(w.plot.Lanes()...) {
			if channel, err := pattern.FindChannel(log.Header, name); err == nil {
				shown = append(shown, channel)
			}
		}
	}
	gallery.Show(w.Window, templates.List(), log, shown, func(c gallery.Choice) {
		w.editor.Finish()
		w.keepLanes()
		w.endWelcome()
		w.bench.UseTemplate(c.Template, c.Pattern, c.Bind)
		w.askBindings()
	})
}

func (w *window) reloadPattern() {
	w.editor.Finish()
	if err := w.bench.ReloadPattern(); err != nil {
		w.showError("The pattern was not reloaded", err)
	}
}

// offerUnsaved offers back the work that a crash left behind.
func (w *window) offerUnsaved() {
	unsaved, found := workbench.Abandoned(w.recoveryFolder())
	if !found {
		return
	}
	discard := func() {
		if err := unsaved.Discard(); err != nil {
			w.showError("The work was not discarded", err)
			return
		}
		w.offerUnsaved()
	}
	w.ask("Restore unsaved work?",
		fmt.Sprintf("Zonescope ended before your changes to %s, or your marks and notes, were saved. They are from %s.", unsaved.Name, unsaved.When.Format("Monday 2 January, 15:04")),
		answer{"Not now", func() {}}, answer{"Discard", discard}, answer{"Restore", func() { w.open(unsaved.Request) }})
}
