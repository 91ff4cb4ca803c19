package desktop

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
)

// plans is the commands that change the project's logs and checks.
type plans struct{ *window }

func (p *plans) menu() *fyne.Menu {
	project, view := p.bench.Project, p.checks.view
	strict := func() bool { return project.Plan().Strict }
	selected := func() *workbench.Check {
		if check := view.Selected().Check; slices.Contains(project.Checks(), check) && view.Visible() {
			return check
		}
		check, _ := project.OpenCheck()
		return check
	}
	logCommands := p.logCommands(func() *workbench.Log { return view.Selected().Log })
	return fyne.NewMenu("Checks", append(p.menus.items(
		command{label: "Show the checks", key: plain(fyne.KeyF6), act: p.checks.toggleShown, checked: view.Visible},
		command{label: "Next failure", key: plain(fyne.KeyF8), act: func() { p.checks.goToFailure(true) }, enabled: p.checks.hasFailures},
		command{label: "Previous failure", key: plain(fyne.KeyF7), act: func() { p.checks.goToFailure(false) }, enabled: p.checks.hasFailures},
		separator,
		command{label: "Add to checks", children: p.addCommands(), enabled: p.openRuns},
		command{label: "Update the check", act: p.updateCheck, enabled: p.checkEdited},
		command{label: "This check", children: p.checkCommands(selected), enabled: func() bool { return selected() != nil }},
		command{label: "Strict: nothing untested or undecided passes", act: func() { project.SetStrict(!strict()) }, checked: strict},
		separator,
		command{label: "Add a folder of logs…", act: p.chooseLogFolder},
		command{label: "Add a log…", act: func() { p.dialogs.chooseToRead(FileQuestion{Title: "Add a log"}, p.addLogs) }},
		logCommands[0], logCommands[1],
		command{label: "Remove all logs", act: project.ClearLogs, enabled: func() bool { return len(project.Plan().Logs) > 0 }},
		command{label: "Read them as the open log is read", act: func() { project.SetImport(p.bench.Reader.Log().Source.Import) }, enabled: p.importDiffers},
		separator,
	), p.menus.items(p.reportCommands()...)...)...)
}

func (p *plans) reportCommands() []command {
	filled := func() bool { return len(p.bench.Project.Checks()) > 0 && len(p.bench.Project.Logs()) > 0 }
	return []command{
		{label: "Title and details of the report…", act: p.editAbout},
		{label: "Export the report as HTML…", act: func() { p.exporter.campaign("report", "html") }, enabled: filled},
		{label: "Export the results as a workbook…", act: func() { p.exporter.campaign("results", "xlsx") }, enabled: filled},
		{label: "Export the verdicts as CSV…", act: func() { p.exporter.campaign("verdicts", "csv") }, enabled: filled},
		{label: "Export the verdicts as JUnit…", act: func() { p.exporter.campaign("verdicts", "xml") }, enabled: filled},
	}
}

func (p *plans) addCommands() []command {
	add := func(label string, demand spec.Demand) command {
		fits := func() bool { return p.openRuns() && demand.IsRequirement() == p.bench.Editor.Draft().IsRequirement() }
		return command{label: label, enabled: fits, act: func() { p.addOpen(demand) }}
	}
	return []command{add("As a requirement", spec.Assert), add("As forbidden: must never occur", spec.Forbid), add("Must occur at least once", spec.Require)}
}

func (p *plans) addOpen(demand spec.Demand) {
	p.editor.Finish()
	p.dialogs.showError("The "+demand.Noun()+" was not added", p.bench.Project.AddOpen(demand))
}

// writeCheck adds a check or, unless old is nil, replaces that. If it is open too, the open one follows.
func (p *plans) writeCheck(old *workbench.Check, c spec.Check) (*workbench.Check, error) {
	project := p.bench.Project
	if old == nil {
		return project.Add(c)
	}
	open, edited := project.OpenCheck()
	err := project.Update(old, c)
	if err == nil && open == old && !edited && c.Demand.IsRequirement() {
		p.bench.Editor.Assert(c.Written(), true)
	}
	return old, err
}

// logCommands act on whichever log is meant when they are chosen.
func (p *plans) logCommands(meant func() *workbench.Log) []command {
	project := p.bench.Project
	return []command{
		{label: "Take this log out", act: func() { project.RemoveLog(meant()) }, enabled: func() bool { return slices.Contains(project.Logs(), meant()) }},
		{label: "Bring back those taken out", act: project.RestoreLogs, enabled: func() bool { return len(project.Plan().Exclude) > 0 }},
	}
}

// checkCommands act on whichever check is meant when they are chosen.
func (p *plans) checkCommands(meant func() *workbench.Check) []command {
	change := func(edit func(*spec.Check)) {
		c := meant().Check
		edit(&c)
		p.dialogs.showError("The check was not changed", p.bench.Project.Update(meant(), c))
	}
	demand := func(label string, demand spec.Demand) command {
		return command{
			label: label, act: func() { change(func(c *spec.Check) { c.Demand = demand }) },
			checked: func() bool { return meant() != nil && meant().Demand == demand },
			enabled: func() bool { return meant() != nil && !meant().Demand.IsRequirement() },
		}
	}
	rename := func() {
		p.dialogs.askText("Rename the check", "Its name in the results", meant().Title(), "Rename", func(name string) {
			change(func(c *spec.Check) { c.Name = cmp.Or(strings.TrimSpace(name), c.Name) })
		})
	}
	return []command{
		{label: "Open it", act: func() { p.checks.openCell(workbench.Place{Check: meant()}) }},
		separator, demand("Must never occur", spec.Forbid), demand("Must occur at least once", spec.Require), separator,
		{label: "Edit…", act: func() {
			check := meant()
			p.checks.setShown(true)
			p.checks.view.Edit(check)
		}},
		{label: "Rename…", act: rename},
		{label: "Remove", act: func() { p.bench.Project.Remove(meant()) }},
	}
}

// openRuns does not ask whether the open log has a pattern's channels, since the checks' logs may.
func (p *plans) openRuns() bool {
	d := p.bench.Editor.Draft()
	if d.IsRequirement() {
		return p.bench.Matcher.Requirement() != nil
	}
	return p.bench.Matcher.Basis() != nil || d.Unreadable == nil && len(pattern.Check(d.Pattern, pattern.CheckOptions{}).Errors()) == 0
}

func (p *plans) checkEdited() bool {
	_, edited := p.bench.Project.OpenCheck()
	return edited && p.openRuns()
}

func (p *plans) updateCheck() {
	p.editor.Finish()
	p.dialogs.showError("The check was not updated", p.bench.Project.UpdateOpen())
}

func (p *plans) importDiffers() bool {
	plan := p.bench.Project.Plan()
	return p.bench.Reader.HasFile() && (len(plan.OwnImport) > 0 || !workbench.SameImport(p.bench.Reader.Log().Source.Import, plan.Import))
}

func (p *plans) chooseLogFolder() {
	p.dialogs.chooseToRead(FileQuestion{Title: "Add a folder of logs", WantsFolder: true}, p.addLogs)
}

func (p *plans) addLogs(path string) {
	p.bench.Project.AddLogs(path)
	p.checks.setShown(true)
}
