// Package desktop is the window: the panes of package ui, wired to a workbench.
//
// Input goes from a pane to the workbench (wiring.go), and every change comes
// back through one method, [panes.refresh] (refresh.go). No pane talks to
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
	"zonescope/ui/channels"
	"zonescope/ui/editor"
	"zonescope/ui/events"
	"zonescope/ui/resultmap"
	"zonescope/ui/signalplot"
	"zonescope/ui/timeline"
)

// Options is what the window needs from the system.
type Options struct {
	// Files are what to open: see [workbench.Files]. Without any, what was last open opens again.
	Files []string
	// Follow reads the log among them as it grows.
	Follow bool
	// Pipe, if set, gives the log as a bench writes it.
	Pipe io.Reader
	// Last, unless 0, keeps so many seconds at the end of the log in view.
	Last float64
	// Chooser shows the system's file dialogs.
	Chooser Chooser
	// Folder is where preferences and copies of the project are kept.
	Folder string
}

// window is the panes, and a part for each job. Each part embeds the window, to reach the others.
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
	panes     *panes
	lanes     *lanes
	tail      *tail
	toolbar   *toolbar
	replayBar *replayBar
	statusBar *statusBar
	notice    *noticeBar
	menus     *menuBar
	checks    *checks
	signals   *signals
	files     *files
	reference *reference

	dialogs     *dialogs
	opener      *opener
	saver       *saver
	exporter    *exporter
	plans       *plans
	marks       *marks
	waivers     *waivers
	help        *help
	preferences *preferences
}

func newWindow(app fyne.App, o Options) *window {
	w := &window{Window: app.NewWindow(zonescope.Name()), app: app, options: o, axis: timeline.New()}
	w.panes, w.lanes, w.tail, w.checks = &panes{window: w}, &lanes{window: w}, &tail{window: w}, &checks{window: w}
	w.signals, w.files, w.reference = &signals{window: w}, &files{window: w}, &reference{window: w}
	w.toolbar, w.replayBar, w.menus = &toolbar{window: w}, &replayBar{window: w}, &menuBar{window: w}
	w.statusBar, w.notice, w.preferences = &statusBar{window: w}, &noticeBar{window: w}, &preferences{window: w}
	w.dialogs = &dialogs{window: w, keys: map[fyne.CanvasObject]map[fyne.KeyName]*widget.Button{}}
	w.opener, w.saver, w.exporter, w.plans, w.marks, w.help = &opener{w}, &saver{w}, &exporter{w}, &plans{w}, &marks{w}, &help{w}
	w.waivers = &waivers{window: w}
	return w
}

// Run shows the window until it is closed.
func Run(app fyne.App, o Options) {
	stopAnimations(app)
	labelSettings()
	w := newWindow(app, o)
	trouble := w.preferences.load()
	w.bench = workbench.New(workbench.Host{Post: fyne.Do, Changed: w.panes.refresh, Opened: w.opener.opened, Failed: w.opener.failed, Showing: w.panes.showing}, o.Folder)
	w.editor, w.channels = editor.New(), channels.New()
	w.plot, w.resultMap = signalplot.New(w.axis), resultmap.New(w.axis)
	w.events, w.why = events.NewTable(), events.NewWhy()
	w.panes.makeCompare()
	w.panes.wire()

	top := container.NewVBox(w.toolbar.build(), w.notice.build())
	w.SetContent(container.NewBorder(top, w.statusBar.build(), nil, nil, w.checks.build(w.panes.build())))
	w.menus.build()
	w.SetPadded(false)
	w.SetMaster()
	w.SetCloseIntercept(w.quit)
	w.SetOnDropped(w.opener.dropped)
	w.Resize(w.preferences.size())
	w.panes.refresh(^workbench.Change(0))

	app.Lifecycle().SetOnStarted(func() {
		w.begin()
		w.dialogs.showError("The preferences were not read", trouble)
	})
	w.ShowAndRun()
}

// begin opens what was asked for or else what was last open, and offers back what a crash left behind.
func (w *window) begin() {
	abandoned := workbench.Abandoned(w.options.Folder)
	if o := w.options; len(o.Files) == 0 && o.Pipe == nil && !o.Follow {
		w.opener.offerUnsaved(abandoned, w.reopen)
	} else {
		w.opener.offerUnsaved(abandoned, nothing)
		w.opener.openOrSay(o.opening())
	}
}

// reopen shows the demo only if nothing else was open.
func (w *window) reopen() {
	r, err := workbench.Last(w.options.Folder)
	switch recent := w.preferences.Recent; {
	case errors.Is(err, workbench.ErrNoLast) && len(recent) > 0: // an earlier version kept only those
		r, err = workbench.Files(recent[0])
		if err != nil {
			r = workbench.Demo()
		}
	case errors.Is(err, workbench.ErrNoLast):
		r = workbench.Demo()
	case err != nil:
		w.dialogs.showError("The last project was not opened", err)
		return
	case r.Log.Demo && r.Project.Path == "" && len(r.Project.Checks)+len(r.Project.Logs) == 0:
		r = workbench.Demo()
	}
	w.opener.open(r)
}

func (o Options) opening() (workbench.Opening, error) {
	r, err := workbench.Files(o.Files...)
	switch {
	case err != nil:
	case o.Pipe != nil && r.Log.Path != "" && r.Project == nil:
		err = fmt.Errorf("%s and standard input are each a log, and the window shows one at a time", filepath.Base(r.Log.Path))
	case o.Pipe != nil:
		r = r.Piped(o.Pipe)
	case o.Follow && r.Log.Path == "":
		err = errors.New("--follow needs one log, as in: zonescope --follow run.csv overshoot")
	default:
		r.Follow = o.Follow
	}
	return r, err
}

func (w *window) hasLog() bool { return w.bench.Reader.Log() != nil }

// showsEvents also counts cases. The comparison with a reference hides their table.
func (w *window) showsEvents() bool {
	return w.bench.Matcher.Findings().Len() > 0 && w.layout.splits[besideEvents].Visible()
}

// hasEvents also counts cases.
func (w *window) hasEvents() bool { return w.bench.Matcher.Findings().Len() > 0 }

func (w *window) quit() {
	w.saver.afterSaving(func() {
		w.preferences.save()
		w.bench.Close()
		// All is saved by now. Fyne can lose a call that is queued while it
		// stops, and then waits for it for ever, with no window left to close.
		runner.After("quitting", 3*time.Second, func() { os.Exit(0) })
		w.Close()
	})
}
