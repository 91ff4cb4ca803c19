package desktop

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/templates"
	"zonescope/ui/gallery"
)

// opener opens files, and asks what to do where that fails.
type opener struct{ *window }

func (op *opener) chooseLog()     { op.chooseToOpen(FileQuestion{Title: "Open a log"}) }
func (op *opener) choosePattern() { op.chooseToOpen(patternFiles.titled("Open a pattern")) }

func (op *opener) chooseProject() {
	op.chooseToOpen(FileQuestion{Title: "Open a project, or a table of requirements", Kind: "Projects and tables", Extensions: []string{"toml", "xlsx", "xlsm", "csv", "tsv"}})
}

func (op *opener) chooseToOpen(q FileQuestion) {
	op.dialogs.chooseToRead(q, func(path string) { op.openFiles(path) })
}

func (op *opener) dropped(_ fyne.Position, files []fyne.URI) {
	if op.dialogs.covered() {
		return
	}
	var paths []string
	for _, file := range files {
		paths = append(paths, file.Path())
	}
	if !op.checks.view.Visible() && op.files.ask(paths) {
		return
	}
	if op.checks.view.Visible() {
		op.openOrSay(workbench.FilesAsChecks(paths...))
	} else {
		op.openFiles(paths...)
	}
}

func (op *opener) openFiles(paths ...string) { op.openOrSay(workbench.Files(paths...)) }

func (op *opener) openOrSay(r workbench.Opening, err error) {
	if err != nil {
		op.dialogs.showError("The file was not opened", err)
	} else {
		op.open(r)
	}
}

// open carries out an opening, once any changes that it would discard are dealt with.
func (op *opener) open(r workbench.Opening) {
	op.editor.Finish()
	switch carryOut := func() { op.bench.Open(r) }; {
	case r.Project != nil:
		op.saver.afterSaving(carryOut)
	case r.Check != nil:
		op.saver.afterKeeping(carryOut)
	default:
		carryOut()
	}
}

// opened sets the panes up for an opening that has been carried out.
func (op *opener) opened(r workbench.Opening) {
	if r.Project != nil {
		op.preferences.remember(r.Project.Path)
	} else {
		op.preferences.remember(cmp.Or(r.Check, &spec.Check{}).Path, r.Log.Path)
	}
	op.notice.opened(r)
	if draft := op.bench.Editor.Draft(); draft.Unreadable != nil {
		op.layout.bringToFront(op.editor.Source())
	} else if r.Check != nil && len(draft.Pattern.States) == 0 && !draft.IsRequirement() {
		op.layout.bringToFront(op.editor.Inspector()) // where the states to come are edited
	}
	if r.Project != nil && r.Project.Window != nil {
		op.panes.restorePanes(r.Project.Window.Panes)
	} else {
		op.lanes.opened()
	}
	if r.HasLog() {
		op.panes.restoreView(r.View)
		if last := op.options.Last; last > 0 { // it is meant for the first log only
			op.options.Last = 0
			op.tail.showLast(last)
		}
	}
	op.checks.setShown(r.ShowsChecks())
	if !r.ShowsChecks() {
		op.askBindings()
	}
	if len(r.Warnings) > 0 {
		op.dialogs.ask("Not all of the table was taken", strings.Join(r.Warnings, "\n"), answer{"OK", nothing})
	}
}

// failed shows why background work failed, with a cure where there is one.
func (op *opener) failed(err error) {
	if e, ok := errors.AsType[*workbench.LogError](err); ok {
		op.logFailed(e)
	} else if e, ok := errors.AsType[*workbench.PatternError](err); ok {
		op.patternFailed(e)
	} else if e, ok := errors.AsType[*workbench.LearnError](err); ok {
		op.dialogs.ask("No pattern was learned", sentence(e), answer{"Close", nothing}, answer{"Show the marks…", op.marks.list})
	} else {
		op.dialogs.showError("That did not work", err)
	}
}

func (op *opener) askBindings() {
	if len(op.bench.Channels.Unbound()) > 0 {
		op.editor.AskBindings(op.Window)
	}
}

func (op *opener) logFailed(e *workbench.LogError) {
	const title = "The log was not opened"
	r := e.Opening
	_, ambiguous := errors.AsType[*logfile.AmbiguousError](e)
	_, inaccessible := errors.AsType[*fs.PathError](e)
	switch {
	case ambiguous:
		op.showImporter(r)
	case e.MissingFile() != "":
		op.files.askWhere(r, e.MissingFile())
	case errors.Is(e, fs.ErrNotExist):
		op.askWhere("log", r.Log.Path, func(path string) {
			if path != "" || r.Check != nil {
				op.bench.Open(r.Moved(path))
			}
		})
	case inaccessible:
		op.dialogs.showError(title, e)
	default:
		op.dialogs.ask(title, sentence(e), answer{"Close", nothing}, answer{"Import settings…", func() { op.showImporter(r) }})
	}
}

func (op *opener) patternFailed(e *workbench.PatternError) {
	const title = "The pattern was not opened"
	switch r := e.Opening; {
	case e.Mendable:
		r.AsText = true
		op.dialogs.ask(title, sentence(e), cancel, answer{"Open as text", func() { op.bench.Open(r) }})
	case errors.Is(e, fs.ErrNotExist):
		op.askWhere("pattern", r.Check.Path, func(path string) {
			moved := *r.Check
			moved.Path, r.Check = path, &moved
			op.bench.Open(r)
		})
	default:
		op.dialogs.showError(title, e)
	}
}

// askWhere asks for a file that has moved. To go on without it, found gets no path.
func (op *opener) askWhere(kind, path string, found func(path string)) {
	name := filepath.Base(path)
	op.dialogs.ask("The "+kind+" has moved", fmt.Sprintf("%s is no longer in %s.", name, filepath.Dir(path)),
		cancel,
		answer{"Go on without it", func() { found("") }},
		answer{"Find it…", func() { op.dialogs.chooseToRead(FileQuestion{Title: "Find " + name}, found) }})
}

func (op *opener) showTemplates() {
	var log *signal.Log
	var shown []int
	if op.hasLog() {
		log = op.bench.Reader.Log().Log
		for _, name := range slices.Concat(op.plot.Lanes()...) {
			if channel, err := pattern.FindChannel(log.Header, name); err == nil {
				shown = append(shown, channel)
			}
		}
	}
	gallery.Show(op.Window, templates.List(), log, shown, func(c gallery.Choice) {
		op.editor.Finish()
		op.lanes.keep()
		op.notice.endWelcome()
		op.bench.Editor.UseTemplate(c.Template, c.Pattern, c.Bind)
		op.askBindings()
	})
}

func (op *opener) reloadPattern() {
	op.editor.Finish()
	op.dialogs.showError("The pattern was not reloaded", op.bench.Editor.Reload())
}

// offerUnsaved offers back the latest work that a crash left behind. If that is discarded, the
// one before it is offered. Otherwise is called unless some is restored.
func (op *opener) offerUnsaved(all []workbench.Unsaved, otherwise func()) {
	if len(all) == 0 {
		otherwise()
		return
	}
	u, name := all[0], "a new project"
	if path := u.Opening.Project.Path; path != "" {
		name = filepath.Base(path)
	}
	discard := func() {
		op.offerUnsaved(all[1:], otherwise)
		op.dialogs.showError("The work was not discarded", u.Discard())
	}
	op.dialogs.ask("Restore unsaved work?", fmt.Sprintf("Zonescope ended before your changes to %s were saved. They are from %s.", name, u.When.Format("Monday 2 January, 15:04")),
		answer{"Not now", otherwise}, answer{"Discard", discard}, answer{"Restore", func() { op.open(u.Opening) }})
}
