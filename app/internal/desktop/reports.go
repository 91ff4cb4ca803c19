package desktop

import (
	"cmp"
	"context"
	"io"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/results"
	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
	"zonescope/internal/logpath"
)

// report writes the report that the command check would give for just the open log and check.
func (x *exporter) report() {
	found, check, open := x.bench.Matcher.Findings(), *x.bench.Matcher.Basis().Check, x.bench.Reader.Log()
	o := checker.Options{Figures: &checker.Figures{}, Origin: &checker.Origin{}, Import: open.Source.Import, Remarks: x.remarksOn(found)}
	check.Name = x.patternTitle()
	if inPlan, edited := x.bench.Project.OpenCheck(); inPlan != nil && !edited {
		check, o.Strict = *inPlan.Resolved, x.bench.Project.Plan().Strict
		o.Waivers = slices.DeleteFunc(slices.Clone(x.bench.Project.Plan().Waivers), func(w spec.Waiver) bool {
			return !w.IsFor(&check) || !w.Names(open.Source.Path)
		})
	}
	check.Logs = nil // the open log is meant, whatever its name
	log := checker.Log{Name: open.Name(), File: open.File}
	if !found.Complete {
		log.Until = &found.Until
	}
	source, lanes, pictures := x.bench.Channels.Source(), x.plot.Lanes(), x.comparePictures()
	x.export("report", "html", func(ctx context.Context, out io.Writer) (err error) {
		if open.MatchesFile() { // or else the file's hash would not be that of what was checked
			log.Path, log.Files = open.Source.Path, open.Source.Files
		}
		o.Figures.Lanes, err = charts.ReadLanes(ctx, source, lanes, open.Span.To)
		if err != nil {
			return err
		}
		o.Figures.Pictures, err = pictures(ctx)
		if err != nil {
			return err
		}
		checks, err := checker.Report(ctx, []*spec.Resolved{&check}, []checker.Log{log}, o)
		if err != nil {
			return err
		}
		return checks.WriteHTML(out)
	})
}

// campaign writes what the command check would for all logs and checks. It runs them again,
// since the grid keeps neither cases nor figures. The extension chooses the document.
func (x *exporter) campaign(what, extension string) {
	plan, grid := x.bench.Project.Plan(), x.bench.Results.Grid(workbench.GridView{})
	var checks []*spec.Resolved
	for _, check := range grid.Checks {
		if check.Trouble() != nil {
			x.dialogs.showError("The check "+check.Title()+" cannot be read", check.Trouble())
			return
		}
		checks = append(checks, check.Resolved)
	}
	var logs []checker.Log
	for _, log := range x.bench.Project.Logs() {
		checked := checker.Log{Path: log.Path, Files: log.Files, Import: new(log.Import)}
		if extension == "xml" { // a build server shows these names, and has no use for whole paths
			checked.Name = grid.Name(log)
		}
		logs = append(logs, checked)
	}
	x.exportAs(logpath.Stem(cmp.Or(plan.Path, "checks"))+"-"+what, what, extension, func(ctx context.Context, out io.Writer) (err error) {
		o := checker.Options{Import: plan.Import, Strict: plan.Strict, Waivers: plan.Waivers}
		var tables results.Tables
		switch extension {
		case "html":
			o.Origin, o.Figures = checker.OriginOf(plan, logs), &checker.Figures{}
		case "xlsx":
			o.Origin, tables.Cases = checker.OriginOf(plan, logs), results.ListCases(ctx, &o)
		}
		tables.Checks, err = checker.Report(ctx, checks, checker.SharingFiles(logs), o)
		if err != nil {
			return err
		}
		return map[string]func(io.Writer) error{
			"html": tables.WriteHTML, "xlsx": tables.WriteWorkbook, "csv": tables.WriteMatrix, "xml": tables.WriteJUnit,
		}[extension](out)
	})
}
