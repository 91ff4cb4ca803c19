// Package desktop is the window: the panes of package ui, wired to a workbench.
//
// Input goes from a pane to the workbench (wiring.go), and every change comes
// back through one method, [window.refresh] (refresh.go). No pane talks to
// another, except for what is only about looking, such as hovering.
package desktop

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope"
	"zonescope/app/internal/compareview"
	"zonescope/app/internal/workbench"
	"zonescope/internal/runner"
	"zonescope/io/workspace"
	"zonescope/ui/channels"
	"zonescope/ui/editor"
	"zonescope/ui/events"
	"zonescope/ui/resultmap"
	"zonescope/ui/signalplot"
	"zonescope/ui/timeline"
)

// Options is what the window needs from the system.
type Options struct {
	// Files are a log, a pattern or a workspace to open. Without any, the demo opens.
	Files []string
	// Follow reads the log among them as it grows.
	Follow bool
	// Pipe, if set, gives the log as a bench writes it.
	Pipe io.Reader
	// Last, unless 0, keeps so many seconds at the end of the log in view.
	Last float64
	// Chooser shows the system's file dialogs.
	Chooser Chooser
	// Folder is where preferences and unsaved work are kept.
	Folder string
}

type window struct {
	fyne.Window
	app     fyne.App
	options Options
	bench   *workbench.Workbench

	axis      *timeline.Axis
	editor    *editor.Editor
	plot      *signalplot.Plot
	resultMap *resultmap.Map
	compare   *compareview.Tabs
	events    *events.Table
	why       *events.Why
	channels  *channels.List

	layout    layout
	toolbar   toolbar
	replayBar replayBar
	statusBar statusBar
	notice    noticeBar
	menus     menus
	lanes     lanes
	checks    checks
	tail      tail

	preferences workspace.Preferences
	// foreignPreferences says that their file could not be read, and so is left alone.
	foreignPreferences bool
	// pickBest selects the best event once there are events.
	pickBest bool
	// dialogKeys has the buttons that keys press, for each of the window's own dialogs.
	dialogKeys map[fyne.CanvasObject]map[fyne.KeyName]*widget.Button
	choosing   bool // a file dialog is open
}

// Run shows the window until it is closed.
func Run(app fyne.App, o Options) {
	stopAnimations(app)
	w := &window{Window: app.NewWindow(zonescope.Name()), app: app, options: o, axis: timeline.New()}
	w.dialogKeys = map[fyne.CanvasObject]map[fyne.KeyName]*widget.Button{}
	trouble := w.loadPreferences()
	w.bench = workbench.New(workbench.Host{Post: fyne.Do, Changed: w.refresh, Opened: w.opened, Failed: w.failed}, w.recoveryFolder())
	w.editor, w.channels = editor.New(), channels.New()
	w.plot, w.resultMap = signalplot.New(w.axis), resultmap.New(w.axis)
	w.events, w.why = events.NewTable(), events.NewWhy()
	w.makeCompare()
	w.wire()

	top := container.NewVBox(w.makeToolbar(), w.makeNoticeBar())
	w.SetContent(container.NewBorder(top, w.makeStatusBar(), nil, nil, w.makeChecks(w.makePanes())))
	w.makeMenus()
	w.SetPadded(false)
	w.SetMaster()
	w.SetCloseIntercept(w.quit)
	w.SetOnDropped(w.dropped)
	w.Resize(w.preferredSize())
	w.refresh(^workbench.Change(0))

	app.Lifecycle().SetOnStarted(func() {
		w.begin()
		if trouble != nil {
			w.showError("The preferences were not read", trouble)
		}
	})
	w.ShowAndRun()
}

func (w *window) recoveryFolder() string { return filepath.Join(w.options.Folder, "unsaved") }

// begin opens what was asked for, and offers back what a crash left behind.
func (w *window) begin() {
	w.offerUnsavedPlan() // first, or the copy of a plan that is opened now would be taken for one of a crash
	if o := w.options; o.Pipe == nil && !o.Follow && w.openAsChecks(o.Files, false) {
		w.endWelcome()
	} else if r, err := o.request(); err != nil {
		w.showError("The file was not opened", err)
	} else {
		w.open(r)
	}
}

func (o Options) request() (workbench.Request, error) {
	if len(o.Files) == 0 && o.Pipe == nil && !o.Follow {
		return workbench.Demo(), nil
	}
	r, err := workbench.Files(o.Files...)
	switch {
	case err != nil:
	case o.Pipe != nil && r.Log.Path != "" && r.File == "":
		err = fmt.Errorf("%s and standard input are each a log, and the window shows one at a time", filepath.Base(r.Log.Path))
	case o.Pipe != nil:
		r = r.Piped(o.Pipe)
	case o.Follow && r.Log.Path == "":
		err = errors.New("--follow needs a log, as in: zonescope --follow run.csv overshoot")
	default:
		r.Follow = o.Follow
	}
	return r, err
}

func (w *window) quit() {
	w.afterSavingRemarks(func() {
		w.afterSaving(func() {
			w.afterSavingPlan(func() {
				w.savePreferences()
				w.checks.Close()
				w.bench.Close()
				// All is saved by now. Fyne can lose a call that is queued while it
				// stops, and then waits for it for ever, with no window left to close.
				runner.After("quitting", 3*time.Second, func() { os.Exit(0) })
				w.Close()
			})
		})
	})
}
