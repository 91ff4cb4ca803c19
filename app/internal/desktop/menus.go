package desktop

import (
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
)

// menuBar is the main menu.
type menuBar struct {
	*window
	menuItems
}

func (m *menuBar) build() {
	m.menuItems = menuItems{covered: m.dialogs.covered}
	bar := fyne.NewMainMenu(m.fileMenu(), m.editMenu(), m.patternMenu(), m.viewMenu(), m.marks.menu(), m.replayMenu(), m.plans.menu(), m.helpMenu())
	m.addMenuKeys(bar)
	m.bar = bar
	m.SetMainMenu(bar)
	m.Canvas().SetOnTypedKey(m.typedKey)
	m.update()
}

func (m *menuBar) fileMenu() *fyne.Menu {
	quit := m.item(command{label: "Quit", key: ctrl(fyne.KeyQ), act: m.quit})
	quit.IsQuit = true
	return fyne.NewMenu("File", append(m.items(
		command{label: "Open log…", key: ctrl(fyne.KeyO), act: m.opener.chooseLog},
		command{label: "Open pattern…", key: ctrlShift(fyne.KeyO), act: m.opener.choosePattern},
		command{label: "Open project…", key: ctrlShift(fyne.KeyP), act: m.opener.chooseProject},
		command{label: "Open recent", children: m.recentFiles(), enabled: func() bool { return len(m.preferences.Recent) > 0 }},
		command{label: "Open the demo", act: func() { m.opener.open(workbench.Demo()) }},
		separator,
		command{label: "Add to the log", children: m.files.commands(), enabled: m.bench.Reader.HasFile},
		command{label: "Import settings…", key: ctrl(fyne.KeyI), act: m.opener.changeImport, enabled: m.bench.Reader.HasFile},
		command{label: "How the log was read…", act: m.help.showLogDetails, enabled: m.hasLog},
		command{label: "Reload the log", key: plain(fyne.KeyF5), act: m.bench.Reader.Reload, enabled: m.bench.Reader.HasFile},
		command{label: "Follow the log as it grows", act: func() { m.bench.Reader.Follow(!m.bench.Reader.Following()) }, enabled: m.bench.Reader.HasFile, checked: m.bench.Reader.Following},
		separator,
		command{label: "New pattern", key: ctrl(fyne.KeyN), act: func() { m.opener.open(workbench.Blank()) }},
		command{label: "New project", act: func() { m.opener.open(workbench.NewProject()) }},
		command{label: "Save", key: ctrl(fyne.KeyS), act: func() { m.saver.save(nothing) }},
		command{label: "Save as…", key: ctrlShift(fyne.KeyS), act: func() { m.saver.saveAs(nothing) }},
		command{label: "Export", children: m.exporter.commands()},
		separator,
	), quit)...)
}

func (m *menuBar) recentFiles() (files []command) {
	for _, path := range m.preferences.Recent {
		label := fmt.Sprintf("%s  (%s)", filepath.Base(path), filepath.Base(filepath.Dir(path)))
		files = append(files, command{label: label, act: func() { m.opener.openFiles(path) }})
	}
	return files
}

func (m *menuBar) editMenu() *fyne.Menu {
	history := m.bench.History
	return fyne.NewMenu("Edit", slices.Concat(m.items(
		m.historyCommand("Undo", "Undid", &fyne.ShortcutUndo{}, history.Undo, history.CanUndo),
		m.historyCommand("Redo", "Redid", &fyne.ShortcutRedo{}, history.Redo, history.CanRedo),
		separator,
	), m.unlessCovered(m.editor.EditMenu()))...)
}

// historyCommand says which step it took, as that may have been made out of sight. The fields of
// the Checks view change nothing until they are left, so they undo their own typing.
func (m *menuBar) historyCommand(label, done string, key fyne.Shortcut, move func() (what string), can func() bool) command {
	return command{label: label, key: key, enabled: func() bool { return can() || m.checks.view.Visible() }, act: func() {
		if field, typing := m.Canvas().Focused().(fyne.Shortcutable); typing && m.checks.view.Visible() {
			field.TypedShortcut(key)
			return
		}
		m.editor.Finish()
		if what := move(); what != "" {
			m.statusBar.say(done + " a change to " + what)
		}
	}}
}

func (m *menuBar) patternMenu() *fyne.Menu {
	return fyne.NewMenu("Pattern", slices.Concat(m.items(
		command{label: "Search by a line", key: ctrl(fyne.KeyF), act: m.checks.searchWhatShows},
		command{label: "Check a requirement", key: ctrl(fyne.KeyR), act: m.checks.writeRequirement},
		command{label: "Templates…", key: ctrl(fyne.KeyT), act: m.opener.showTemplates},
	), m.paneItems(
		command{label: "Add a column to the events…", key: ctrl(fyne.KeyM), act: m.panes.addColumn, enabled: m.hasProgram},
		command{label: "Bind channels…", key: ctrl(fyne.KeyB), act: func() { m.editor.AskBindings(m.Window) }, enabled: m.hasLog},
		separator,
	), m.unlessCovered(m.editor.PatternMenu()))...)
}

func (m *menuBar) viewMenu() *fyne.Menu {
	var scores []command
	for _, s := range present.Semirings() {
		scores = append(scores, command{label: present.SemiringName(s), act: func() { m.bench.Matcher.SetScore(s) }, checked: func() bool { return m.bench.Matcher.Score() == s }})
	}
	theme := func(label, name string) command {
		return command{label: label, act: func() { m.preferences.setTheme(name) }, checked: func() bool { return m.preferences.Theme == name }}
	}
	return fyne.NewMenu("View", append(m.paneItems(
		command{label: "Next event or case", key: plain(fyne.KeyN), act: m.events.Next, enabled: m.showsEvents},
		command{label: "Previous event or case", key: plain(fyne.KeyP), act: m.events.Previous, enabled: m.showsEvents},
		command{label: "Select nothing", key: plain(fyne.KeyEscape), act: m.bench.Selector.Deselect},
		separator,
		command{label: "Whole log", key: plain(fyne.KeyF), act: m.axis.Fit},
		command{label: "Show the last", children: m.tail.commands(), enabled: m.hasLog},
		command{label: "Zoom in", key: plain(fyne.KeyEqual), act: func() { m.axis.Zoom(2) }},
		command{label: "Zoom out", key: plain(fyne.KeyMinus), act: func() { m.axis.Zoom(0.5) }},
		command{label: "Previous view", key: plain(fyne.KeyBackspace), act: m.axis.Back},
		command{label: "Cursors", key: plain(fyne.KeyC), act: m.plot.ToggleCursors, enabled: m.hasLog},
		command{label: "Plot the pattern's channels", act: m.lanes.reset, enabled: m.hasLog},
		command{label: "Wall-clock time", act: func() { m.axis.SetWall(!m.axis.Wall()) }, enabled: m.hasWall, checked: func() bool { return m.hasWall() && m.axis.Wall() }},
		separator,
		command{label: "Below the plot", children: m.panes.tabCommands()},
		command{label: "Score", children: scores},
		command{label: "Map by start and end", act: func() { m.panes.setByEnd(!m.panes.byEnd()) }, checked: m.panes.byEnd},
		separator,
	), m.items(
		command{label: "Theme", children: []command{theme("As the desktop", ""), theme("Light", "light"), theme("Dark", "dark")}},
		command{label: "Reset the panes' sizes", act: m.layout.reset},
	)...)...)
}

func (m *menuBar) hasProgram() bool {
	b := m.bench.Matcher.Basis()
	return b != nil && b.Program != nil
}

func (m *menuBar) hasWall() bool { return m.axis.Clock().HasWall() }

func (m *menuBar) replayMenu() *fyne.Menu {
	return fyne.NewMenu("Replay", m.paneItems(
		command{label: "Play or pause", key: plain(fyne.KeySpace), act: m.replayBar.togglePlaying, enabled: m.hasLog},
		command{label: "Next row", key: plain(fyne.KeyPeriod), act: func() { m.bench.Player.Step(1) }, enabled: m.hasLog},
		command{label: "Previous row", key: plain(fyne.KeyComma), act: func() { m.bench.Player.Step(-1) }, enabled: m.hasLog},
		command{label: "To the start", key: plain(fyne.KeyLeftBracket), act: m.replayBar.rewind, enabled: m.hasLog},
		command{label: "To the end", key: plain(fyne.KeyRightBracket), act: m.replayBar.skipToEnd, enabled: m.hasLog},
	)...)
}

func (m *menuBar) helpMenu() *fyne.Menu {
	return fyne.NewMenu("Help", m.items(
		command{label: "Keys and pointer", key: plain(fyne.KeyF1), act: m.help.showShortcuts},
		command{label: "Condition language", act: m.help.showLanguage},
		command{label: "About Zonescope", act: m.help.showAbout},
	)...)
}
