package desktop

import (
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/internal/picture"
)

func (w *window) makeMenus() {
	w.menus = menus{covered: w.covered}
	bar := fyne.NewMainMenu(w.fileMenu(), w.editMenu(), w.patternMenu(), w.viewMenu(), w.marksMenu(), w.replayMenu(), w.checksMenu(), w.helpMenu())
	w.addMenuKeys(bar)
	w.menus.bar = bar
	w.SetMainMenu(bar)
	w.Canvas().SetOnTypedKey(w.typedKey)
	w.menus.update()
}

func (w *window) hasLog() bool { return w.bench.Log() != nil }

func (w *window) hasLogFile() bool { return w.hasLog() && w.bench.Log().Source.Path != "" }

func (w *window) hasEvents() bool { return len(w.bench.Findings().Events) > 0 }

func (w *window) following() bool {
	following, _ := w.bench.Following()
	return following
}

func (w *window) fileMenu() *fyne.Menu {
	quit := w.menus.item(command{label: "Quit", key: ctrl(fyne.KeyQ), act: w.quit})
	quit.IsQuit = true
	return fyne.NewMenu("File", append(w.menus.items(
		command{label: "Open log…", key: ctrl(fyne.KeyO), act: w.chooseLog},
		command{label: "Open pattern…", key: ctrlShift(fyne.KeyO), act: w.choosePattern},
		command{label: "Open workspace…", act: w.chooseWorkspace},
		command{label: "Open recent", children: w.recentFiles(), enabled: func() bool { return len(w.preferences.Recent) > 0 }},
		command{label: "Open the demo", act: func() { w.open(workbench.Demo()) }},
		separator,
		command{label: "Import settings…", key: ctrl(fyne.KeyI), act: w.changeImport, enabled: w.hasLogFile},
		command{label: "How the log was read…", act: w.showLogDetails, enabled: w.hasLog},
		command{label: "Reload the log", key: plain(fyne.KeyF5), act: w.bench.ReloadLog, enabled: w.hasLogFile},
		command{label: "Follow the log as it grows", act: func() { w.bench.Follow(!w.following()) }, enabled: w.hasLogFile, checked: w.following},
		separator,
		command{label: "New pattern", key: ctrl(fyne.KeyN), act: func() { w.open(workbench.Blank()) }},
		command{label: "Save pattern", key: ctrl(fyne.KeyS), act: w.saveWhatShows},
		command{label: "Save pattern as…", key: ctrlShift(fyne.KeyS), act: func() { w.savePatternAs(func() {}) }},
		command{label: "Save workspace…", key: ctrlShift(fyne.KeyW), act: func() { w.saveWorkspace(func() {}) }},
		command{label: "Export", children: w.exports()},
		separator,
	), quit)...)
}

func (w *window) recentFiles() (files []command) {
	for _, path := range w.preferences.Recent {
		label := fmt.Sprintf("%s  (%s)", filepath.Base(path), filepath.Base(filepath.Dir(path)))
		files = append(files, command{label: label, act: func() { w.openFiles(path) }})
	}
	return files
}

func (w *window) exports() []command {
	mapped := func() bool { return w.current(w.bench.Maps().Basis) && w.hasFindings() }
	drawn := func() bool { return len(w.bench.Draft().Pattern.States) > 0 }
	svg := func() ([]byte, error) { return w.editor.SVG(), nil }
	return slices.Insert([]command{
		{label: "View as PNG…", key: ctrl(fyne.KeyE), act: w.caughtUp(true, func() { w.exportView("png", picture.Figure.WritePNG) }), enabled: mapped},
		{label: "View as SVG…", act: w.caughtUp(true, func() { w.exportView("svg", picture.Figure.WriteSVG) }), enabled: mapped},
		{label: "Events as CSV…", act: w.caughtUp(false, w.exportEvents), enabled: w.hasFindings},
		{label: "Selection as CSV…", act: w.exportSelection, enabled: func() bool { return w.current(w.bench.Selection().Basis) }},
		{label: "Report as HTML…", act: w.caughtUp(false, w.exportReport), enabled: w.hasFindings},
		separator,
		{label: "Drawing as PNG…", act: func() { w.exportDrawing("png", w.editor.PNG) }, enabled: drawn},
		{label: "Drawing as SVG…", act: func() { w.exportDrawing("svg", svg) }, enabled: drawn},
	}, 2, w.compareExports()...)
}

func (w *window) editMenu() *fyne.Menu {
	finishing := func(act func()) func() {
		return func() {
			w.editor.Finish()
			act()
		}
	}
	return fyne.NewMenu("Edit", slices.Concat(w.menus.items(
		command{label: "Undo", key: &fyne.ShortcutUndo{}, act: finishing(w.bench.Undo), enabled: w.bench.CanUndo},
		command{label: "Redo", key: &fyne.ShortcutRedo{}, act: finishing(w.bench.Redo), enabled: w.bench.CanRedo},
		separator,
	), w.unlessCovered(w.editor.EditMenu()))...)
}

func (w *window) patternMenu() *fyne.Menu {
	return fyne.NewMenu("Pattern", slices.Concat(w.menus.items(
		command{label: "Search by a line", key: ctrl(fyne.KeyF), act: w.searchWhatShows},
		command{label: "Templates…", key: ctrl(fyne.KeyT), act: w.showTemplates},
		command{label: "Add a column to the events…", key: ctrl(fyne.KeyM), act: w.addColumn, enabled: func() bool { return w.bench.Basis() != nil }},
		command{label: "Bind channels…", key: ctrl(fyne.KeyB), act: func() { w.editor.AskBindings(w.Window) }, enabled: w.hasLog},
		separator,
	), w.unlessCovered(w.editor.PatternMenu()))...)
}

func (w *window) viewMenu() *fyne.Menu {
	var scores []command
	for _, s := range present.Semirings() {
		scores = append(scores, command{label: present.SemiringName(s), act: func() { w.bench.SetScore(s) }, checked: func() bool { return w.bench.Score() == s }})
	}
	theme := func(label, name string) command {
		return command{label: label, act: func() { w.setTheme(name) }, checked: func() bool { return w.preferences.Theme == name }}
	}
	return fyne.NewMenu("View", w.menus.items(
		command{label: "Next event", key: plain(fyne.KeyN), act: w.events.Next, enabled: w.hasEvents},
		command{label: "Previous event", key: plain(fyne.KeyP), act: w.events.Previous, enabled: w.hasEvents},
		command{label: "Select nothing", key: plain(fyne.KeyEscape), act: w.bench.Deselect},
		separator,
		command{label: "Whole log", key: plain(fyne.KeyF), act: w.axis.Fit},
		command{label: "Show the last", children: w.tailCommands(), enabled: w.hasLog},
		command{label: "Zoom in", key: plain(fyne.KeyEqual), act: func() { w.axis.Zoom(2) }},
		command{label: "Zoom out", key: plain(fyne.KeyMinus), act: func() { w.axis.Zoom(0.5) }},
		command{label: "Previous view", key: plain(fyne.KeyBackspace), act: w.axis.Back},
		command{label: "Cursors", key: plain(fyne.KeyC), act: w.plot.ToggleCursors, enabled: w.hasLog},
		command{label: "Plot the pattern's channels", act: w.resetLanes, enabled: w.hasLog},
		command{label: "Wall-clock time", act: func() { w.axis.SetWall(!w.axis.Wall()) }, enabled: w.hasWall, checked: func() bool { return w.hasWall() && w.axis.Wall() }},
		separator,
		command{label: "Below the plot", children: w.tabCommands()},
		command{label: "Score", children: scores},
		command{label: "Map by start and end", act: func() { w.setByEnd(!w.byEnd()) }, checked: w.byEnd},
		separator,
		command{label: "Theme", children: []command{theme("As the desktop", ""), theme("Light", "light"), theme("Dark", "dark")}},
		command{label: "Reset the panes' sizes", act: w.layout.reset},
	)...)
}

func (w *window) hasWall() bool { return w.axis.Clock().HasWall() }

func (w *window) replayMenu() *fyne.Menu {
	return fyne.NewMenu("Replay", w.menus.items(
		command{label: "Play or pause", key: plain(fyne.KeySpace), act: w.togglePlaying, enabled: w.hasLog},
		command{label: "Next row", key: plain(fyne.KeyPeriod), act: func() { w.bench.Step(true) }, enabled: w.hasLog},
		command{label: "Previous row", key: plain(fyne.KeyComma), act: func() { w.bench.Step(false) }, enabled: w.hasLog},
		command{label: "To the start", key: plain(fyne.KeyLeftBracket), act: w.rewind, enabled: w.hasLog},
		command{label: "To the end", key: plain(fyne.KeyRightBracket), act: w.skipToEnd, enabled: w.hasLog},
	)...)
}

func (w *window) helpMenu() *fyne.Menu {
	return fyne.NewMenu("Help", w.menus.items(
		command{label: "Keys and pointer", key: plain(fyne.KeyF1), act: w.showShortcuts},
		command{label: "Condition language", act: w.showLanguage},
		command{label: "About Zonescope", act: w.showAbout},
	)...)
}
