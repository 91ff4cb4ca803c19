package desktop

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/batch"
	"zonescope/app/internal/campaign"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/io/report"
)

var planFiles = FileQuestion{Kind: "Plans", Extensions: []string{"toml"}}

func (w *window) checksMenu() *fyne.Menu {
	c := &w.checks
	hasChecks := func() bool { return len(c.Checks()) > 0 }
	filled := func() bool { return hasChecks() && len(c.Logs()) > 0 }
	selected := func() *campaign.Check {
		if check := c.view.Selected().Check; slices.Contains(c.Checks(), check) && c.view.Visible() {
			return check
		}
		return c.open
	}
	return fyne.NewMenu("Checks", w.menus.items(
		command{label: "Show the checks", key: plain(fyne.KeyF6), act: w.toggleChecks, checked: c.view.Visible},
		command{label: "Next failure", key: plain(fyne.KeyF8), act: func() { w.goToFailure(true) }, enabled: w.hasFailures},
		command{label: "Previous failure", key: plain(fyne.KeyF7), act: func() { w.goToFailure(false) }, enabled: w.hasFailures},
		separator,
		command{label: "Add to checks", children: w.addCommands(), enabled: w.patternRuns},
		command{label: "Update the check", act: w.updateCheck, enabled: w.checkEdited},
		command{label: "This check", children: w.checkCommands(selected), enabled: func() bool { return selected() != nil }},
		command{label: "Never triggered is an error", act: func() { c.SetStrict(!c.Strict()) }, checked: c.Strict},
		separator,
		command{label: "Add a folder of logs…", act: w.chooseLogFolder},
		command{label: "Add a log…", act: func() { w.chooseFile(w.options.Chooser.Open, FileQuestion{Title: "Add a log"}, w.addLogs) }},
		command{label: "Remove all logs", act: c.ClearLogs, enabled: c.HasSources},
		command{label: "Read them as the open log is read", act: func() { c.SetImport(w.bench.Log().Source.Import) }, enabled: w.importDiffers},
		separator,
		command{label: "New plan", act: func() { w.afterSavingPlan(func() { c.UsePlan(&batch.Plan{}, "") }) }, enabled: hasChecks},
		command{label: "Open plan…", act: w.choosePlan},
		command{label: "Save plan", act: func() { w.savePlan(func() {}) }, enabled: hasChecks},
		command{label: "Save plan as…", act: func() { w.savePlanAs(func() {}) }, enabled: hasChecks},
		command{label: "Export the report as HTML…", act: func() { w.exportChecks("html", (*report.Checks).WriteHTML) }, enabled: filled},
		command{label: "Export the verdicts as JUnit…", act: func() { w.exportChecks("xml", (*report.Checks).WriteJUnit) }, enabled: filled},
	)...)
}

func (w *window) addCommands() []command {
	return []command{
		{label: "As forbidden: a log fails if it occurs", act: func() { w.addCheck(false) }, enabled: w.patternRuns},
		{label: "As required: a log fails if it does not", act: func() { w.addCheck(true) }, enabled: w.patternRuns},
	}
}

// checkCommands act on whichever check is meant when they are chosen.
func (w *window) checkCommands(meant func() *campaign.Check) []command {
	c := &w.checks
	change := func(edit func(*batch.Rule)) {
		rule := meant().Rule
		edit(&rule)
		c.Update(meant(), rule)
	}
	demand := func(label string, require bool) command {
		return command{
			label: label, act: func() { change(func(r *batch.Rule) { r.Require = require }) },
			checked: func() bool { return meant() != nil && meant().Require == require },
		}
	}
	rename := func() {
		w.askText("Rename the check", "Its name in the results", meant().Name, "Rename", func(name string) {
			change(func(r *batch.Rule) { r.Name = cmp.Or(strings.TrimSpace(name), r.Name) })
		})
	}
	remove := func() {
		check := meant()
		w.ask("Remove the check?", check.Name+" and its settings are taken out of the plan.", cancel, answer{"Remove", func() { c.Remove(check) }})
	}
	return []command{
		{label: "Open its pattern", act: func() { w.openCell(campaign.Place{Check: meant()}) }},
		separator, demand("Forbidden", false), demand("Required", true), separator,
		{label: "Rename…", act: rename},
		{label: "Remove…", act: remove},
	}
}

func (w *window) draft() campaign.Draft {
	d := w.bench.Draft()
	return campaign.Draft{Pattern: d.Pattern, Text: d.Text, Path: w.bench.PatternPath(), Bindings: w.bench.Bindings(), Threshold: w.bench.Threshold()}
}

// patternRuns does not ask whether the open log has the pattern's channels, since the checks' logs may.
func (w *window) patternRuns() bool {
	d := w.bench.Draft()
	return w.bench.Basis() != nil || d.Unreadable == nil && len(pattern.Check(d.Pattern, pattern.CheckOptions{}).Errors()) == 0
}

func (w *window) checkEdited() bool {
	return w.checks.open != nil && !w.draft().Is(w.checks.open.Rule) && w.patternRuns()
}

func (w *window) importDiffers() bool {
	return w.hasLogFile() && !slices.Equal(workbench.Overruled(w.bench.Log().Source.Import), workbench.Overruled(w.checks.Import()))
}

func (w *window) addCheck(require bool) {
	c := &w.checks
	w.editor.Finish()
	rule, err := w.draft().Rule(require, nil)
	if err != nil {
		w.showError("The pattern was not added", err)
		return
	}
	// A first check is about the log at hand, unless others have been chosen.
	if !c.HasSources() && w.hasLogFile() {
		if c.Path() == "" {
			c.SetImport(w.bench.Log().Source.Import)
		}
		c.AddLogs(w.bench.Log().Source.Path)
	}
	c.open = c.Add(rule)
	w.showChecks()
}

func (w *window) updateCheck() {
	w.editor.Finish()
	check := w.checks.open
	rule, err := w.draft().Rule(check.Require, &check.Rule)
	if err != nil {
		w.showError("The check was not updated", err)
		return
	}
	w.checks.Update(check, rule)
}

func (w *window) choosePlan() {
	w.chooseFile(w.options.Chooser.Open, planFiles.titled("Open a plan"), func(path string) { w.openPlan(path, func() {}) })
}

func (w *window) chooseLogFolder() {
	w.chooseFile(w.options.Chooser.Open, FileQuestion{Title: "Add a folder of logs", WantsFolder: true}, w.addLogs)
}

func (w *window) addLogs(path string) {
	w.checks.AddLogs(path)
	w.setChecksShown(true)
}

func (w *window) openPlan(path string, then func()) {
	path, _ = filepath.Abs(path) // without a working folder it is empty, and fails below
	plan, err := batch.LoadPlan(path, batch.Overrides{})
	if err != nil {
		w.showError("The plan was not opened", err)
		return
	}
	w.afterSavingPlan(func() {
		w.checks.UsePlan(plan, path)
		w.remember(path)
		then()
		w.setChecksShown(true)
	})
}

// openAsChecks takes files that are more than the panes can show: a plan, a folder,
// several logs or several patterns. With single, it takes any.
// It reports whether it took them.
func (w *window) openAsChecks(paths []string, single bool) bool {
	var plan string
	var logs, patterns []string
	folders := 0
	for _, path := range paths {
		r, err := workbench.Files(path)
		switch info, _ := os.Stat(path); {
		case batch.IsPlan(path) && plan == "":
			plan = path
		case info != nil && info.IsDir():
			logs = append(logs, path)
			folders++
		case err != nil || r.Whole:
			return false // the panes say what is wrong, or open the workspace
		case r.ReplacesPattern():
			patterns = append(patterns, cmp.Or(r.Pattern.Path, path))
		default:
			logs = append(logs, path)
		}
	}
	if plan == "" && folders == 0 && len(logs) < 2 && len(patterns) < 2 && (len(paths) == 0 || !single) {
		return false
	}
	add := func() {
		for _, argument := range patterns {
			rule, err := batch.NewRule(batch.FindPattern(argument), false, pattern.Options{})
			if err != nil {
				w.showError("The pattern was not added", err)
				break
			}
			w.checks.Add(rule)
		}
		if plan != "" && len(logs) > 0 { // as on the command line, they replace the plan's own
			w.checks.ClearLogs()
		}
		w.checks.AddLogs(logs...)
		w.setChecksShown(true)
	}
	if plan != "" {
		w.openPlan(plan, add)
	} else {
		add()
	}
	return true
}

// afterSavingPlan does what would lose the plan's changes, once the user has saved them or given them up.
func (w *window) afterSavingPlan(then func()) {
	if !w.checks.Dirty() {
		then()
		return
	}
	w.ask("Save the plan?", "The changes to the checks are not saved.",
		cancel, answer{"Don't save", then}, answer{"Save", func() { w.savePlan(then) }})
}

func (w *window) unsavedPlans() string { return filepath.Join(w.recoveryFolder(), "plans") }

// offerUnsavedPlan offers back the plan that a crash left behind, and then any other work.
func (w *window) offerUnsavedPlan() {
	files := workbench.AbandonedFiles(w.unsavedPlans())
	if len(files) == 0 {
		w.offerUnsaved()
		return
	}
	latest := files[len(files)-1]
	then := func(failure string, act func(path string) error) func() {
		return func() {
			if err := act(latest); err != nil {
				w.showError(failure, err)
			}
			w.offerUnsaved()
		}
	}
	restore := func(path string) error {
		defer w.setChecksShown(true)
		return w.checks.Restore(path)
	}
	w.ask("Restore the unsaved plan?", "Zonescope ended before your changes to the checks were saved.",
		answer{"Not now", w.offerUnsaved}, answer{"Discard", then("The plan was not discarded", os.Remove)},
		answer{"Restore", then("The plan was not restored", restore)})
}

// searchWhatShows is for Ctrl+F, which means the filter while the checks show.
func (w *window) searchWhatShows() {
	if w.checks.view.Visible() {
		w.checks.view.FocusFilter()
	} else {
		w.editor.Search()
	}
}

// saveWhatShows is for Ctrl+S, which means the plan while the checks show.
func (w *window) saveWhatShows() {
	if w.checks.view.Visible() && len(w.checks.Checks()) > 0 {
		w.savePlan(func() {})
	} else {
		w.savePattern(func() {})
	}
}

func (w *window) savePlan(then func()) {
	if path := w.checks.Path(); path == "" {
		w.savePlanAs(then)
	} else if w.saved("The plan was not saved", path, w.checks.Save(path)) {
		then()
	}
}

func (w *window) savePlanAs(then func()) {
	w.chooseNewFile(planFiles.titled("Save the plan").proposing(w.checks.Path(), "plan"), func(path string) {
		if w.saved("The plan was not saved", path, w.checks.Save(path)) {
			then()
		}
	})
}

// exportChecks runs the plan again, as the command check does, since the grid keeps neither events nor figures.
func (w *window) exportChecks(extension string, write func(*report.Checks, io.Writer) error) {
	plan, name := w.checks.Plan(), stem(cmp.Or(w.checks.Path(), "checks"))
	var logs []string
	for _, log := range w.checks.Logs() {
		logs = append(logs, log.Path)
	}
	q := FileQuestion{Title: "Export the checks", Kind: strings.ToUpper(extension) + " files", Extensions: []string{extension}}
	grid, rows := w.checks.Grid(campaign.View{}), w.checks.Logs()
	w.chooseNewFile(q.proposing("", name), func(path string) {
		w.bench.Export(path, func(ctx context.Context, out io.Writer) error {
			checks, err := batch.Run(ctx, plan, logs, batch.Options{Exhibits: extension == "html", Name: func(i int) string { return grid.Name(rows[i]) }})
			if err != nil {
				return err
			}
			return write(checks, out)
		}, func() { w.announce("Exported", path) })
	})
}
