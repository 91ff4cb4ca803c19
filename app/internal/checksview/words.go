package checksview

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/internal/picture"
	"zonescope/io/report"
)

func (v *View) summarize() string {
	c := v.project
	name := "New plan"
	if c.Plan().Path != "" {
		name = filepath.Base(c.Plan().Path)
	}
	if c.Dirty() {
		name += " (unsaved)"
	}
	parts := []string{name, report.Count(len(c.Checks()), "check") + " on " + report.Count(len(c.Logs()), "log")}
	if n := v.results.CountAll(); n.Total() > 0 {
		parts = append(parts, fmt.Sprintf("%d passed, %d failed, %s", n.Passed, n.Failed, report.Count(n.Errors, "error")))
		if n.NeverTriggered > 0 {
			parts = append(parts, fmt.Sprintf("%d never triggered", n.NeverTriggered))
		}
		if n.Pending > 0 {
			parts = append(parts, fmt.Sprintf("%d to go", n.Pending))
		}
	}
	if len(v.grid.Logs) < len(c.Logs()) {
		parts = append(parts, "showing "+report.Count(len(v.grid.Logs), "log"))
	}
	if skipped := c.Skipped(); len(skipped) > 0 {
		parts = append(parts, report.Count(len(skipped), "other file")+" left out, such as "+filepath.Base(skipped[0]))
	}
	return strings.Join(parts, " · ")
}

// Demand is "forbidden" or "required".
func Demand(check *workbench.Check) string {
	if check.Demand == spec.Require {
		return "required"
	}
	return "forbidden"
}

// explain gives lines about a cell, a log or a check.
func (v *View) explain(place workbench.Place) []string {
	log, check := place.Log, place.Check
	knownLog, knownCheck := slices.Contains(v.project.Logs(), log), slices.Contains(v.project.Checks(), check)
	switch {
	case knownLog && knownCheck:
		cell, title := v.results.Cell(log, check), fmt.Sprintf("%s (%s) on %s", check.Title(), Demand(check), v.grid.Name(log))
		if !cell.Known {
			return []string{title + " is not checked yet."}
		}
		lines := strings.Split(cell.Status.String()+": "+title+": "+cell.Summary(), "\n")
		if cell.Why != "" {
			lines = append(lines, cell.Why)
		}
		return append(lines, strings.Join(slices.Concat(cell.Gaps, log.Warnings), "; "))
	case knownLog:
		return []string{log.Path, log.Extent, strings.Join(log.Warnings, "; ")}
	case knownCheck:
		settings := []string{cmp.Or(check.Path, check.Line)}
		if check.Template != "" {
			settings[0] = "The template " + check.Template
		} else if check.Digraph != "" {
			settings[0] = "A pattern kept in the plan"
		}
		for _, name := range slices.Sorted(maps.Keys(check.Set)) {
			settings = append(settings, name+" = "+check.Set[name])
		}
		for _, name := range slices.Sorted(maps.Keys(check.Bind)) {
			settings = append(settings, name+" is "+check.Bind[name])
		}
		if check.Threshold != nil {
			settings = append(settings, fmt.Sprint("margin of at least ", *check.Threshold))
		}
		return []string{
			check.Title() + " is " + Demand(check) + ". " + strings.Join(strings.Fields(check.File.Pattern.Description), " "),
			strings.Join(settings, ", "),
			"Click to sort by it. Right-click to open, rename, change or remove it.",
		}
	case len(v.grid.Logs) > 0 && len(v.grid.Checks) > 0:
		return []string{"A cell has the verdict, the number of events and the best margin. Click it to see the worst event. F8 goes to the next failure."}
	}
	return nil
}

// A label is what one cell of the table shows.
type label struct {
	// lead is at the left and trail at the right, or in a heading below.
	lead, trail string
	// ink is that of lead, which is then bold. Without one, it is ordinary text.
	ink, trailInk color.NRGBA
	tint          color.NRGBA
}

func verdictLabel(cell workbench.Cell, colors picture.Palette) label {
	if !cell.Known {
		return label{trail: "…"}
	}
	l := label{lead: cell.Status.String(), trail: cell.Brief, ink: colors.Success}
	if cell.Events > 0 {
		l.trail = strings.TrimSpace(fmt.Sprintf("%d ×  %s", cell.Events, cell.Brief))
	}
	switch {
	case cell.NeverTriggered:
		l.trail, l.trailInk = strings.TrimSuffix("never triggered, "+cell.Brief, ", "), colors.Warning
	case cell.Status == report.Error:
		l.trail = cell.Problem[strings.LastIndex(cell.Problem, ": ")+1:]
	case len(cell.Gaps) > 0:
		l.trail, l.trailInk = l.trail+", gaps", colors.Warning
	}
	switch cell.Status {
	case report.Fail:
		l.ink, l.tint = colors.Error, picture.Fade(colors.Error, 0.12)
	case report.Error:
		l.ink, l.tint = colors.Warning, picture.Fade(colors.Warning, 0.14)
	}
	return l
}

// tally words the failures among some cells. It is empty while nothing can be said.
func tally(n workbench.Counts, colors picture.Palette) (string, color.NRGBA) {
	switch {
	case n.Failed > 0 && n.Errors > 0:
		return fmt.Sprintf("%d failed, %s", n.Failed, report.Count(n.Errors, "error")), colors.Error
	case n.Failed > 0:
		return fmt.Sprintf("%d failed", n.Failed), colors.Error
	case n.Errors > 0:
		return report.Count(n.Errors, "error"), colors.Warning
	case n.Passed > 0 && n.Pending == 0:
		return "all passed", colors.Success
	}
	return "", colors.Muted
}
