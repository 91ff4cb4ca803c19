package checksview

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/internal/campaign"
	"zonescope/internal/pane/advice"
	"zonescope/internal/picture"
	"zonescope/internal/wording"
)

func (v *View) summarize() string {
	c := v.project
	name := "New project"
	if c.Plan().Path != "" {
		name = filepath.Base(c.Plan().Path)
	}
	if c.Dirty() {
		name += " (unsaved)"
	}
	parts := []string{name, wording.Count(len(c.Checks()), "check") + " on " + wording.Count(len(c.Logs()), "log")}
	if n := v.results.CountAll(); n.Total() > 0 {
		parts = append(parts, strings.Join(slices.Concat(
			[]string{fmt.Sprintf("%d passed, %d failed", n.Of[campaign.Pass], n.Of[campaign.Fail])},
			counted(n, campaign.Undecided, campaign.Untested, campaign.Waived), []string{wording.Count(n.Of[campaign.Error], "error")}), ", "))
		if n.NeverTriggered > 0 {
			parts = append(parts, fmt.Sprintf("%d never triggered", n.NeverTriggered))
		}
		if n.Doubtful > 0 {
			parts = append(parts, doubtful(n)+", which a strict check refuses")
		}
		if n.Pending > 0 {
			parts = append(parts, fmt.Sprintf("%d to go", n.Pending))
		}
	}
	if len(v.grid.Logs) < len(c.Logs()) {
		parts = append(parts, "showing "+wording.Count(len(v.grid.Logs), "log"))
	}
	if out := len(c.Plan().Exclude); out > 0 {
		parts = append(parts, wording.Count(out, "log")+" taken out")
	}
	if skipped := c.Skipped(); len(skipped) > 0 {
		parts = append(parts, wording.Count(len(skipped), "other file")+" left out, such as "+filepath.Base(skipped[0]))
	}
	return strings.Join(parts, " · ")
}

// demandWords says what a log must do about a pattern.
func demandWords(demand spec.Demand) string {
	if demand == spec.Require {
		return "must occur at least once"
	}
	return "must never occur"
}

// Statement names a check and says what it asks.
func Statement(check *workbench.Check) string {
	switch {
	case !check.Demand.IsRequirement():
		return check.Title() + " " + demandWords(check.Demand) + "."
	case check.Name == "" && check.ID == "":
		return check.Title() + "."
	}
	return check.Title() + ": " + oneLine(check.Line) + "."
}

// subtitle says what a check's title leaves out.
func subtitle(check *workbench.Check) string {
	switch {
	case !check.Demand.IsRequirement():
		return demandWords(check.Demand)
	case check.Wording == "" && check.Name == "" && check.ID == "":
		return ""
	}
	return oneLine(cmp.Or(check.Wording, check.Line))
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// explain gives lines about a cell, a log or a check.
func (v *View) explain(place workbench.Place) []string {
	log, check := place.Log, place.Check
	knownLog, knownCheck := slices.Contains(v.project.Logs(), log), slices.Contains(v.project.Checks(), check)
	switch {
	case knownLog && knownCheck:
		cell, title := v.results.Cell(log, check), check.Title()+" on "+v.grid.Name(log)
		if !cell.Known {
			return []string{title + " is not checked yet."}
		}
		lines := strings.Split(cell.Status.String()+": "+title+": "+cell.Summary(), "\n")
		if cell.Why != "" && !strings.Contains(cell.Summary(), cell.Why) {
			lines = append(lines, cell.Why)
		}
		return append(lines, strings.Join(slices.Concat(cell.WaiverLines(), cell.Gaps, log.Warnings), "; "))
	case knownLog:
		return []string{log.Path, log.Extent, cmp.Or(strings.Join(log.Warnings, "; "), "Click to open it. Right-click to take it out.")}
	case knownCheck && check.Trouble() != nil:
		return append([]string{check.Title() + " cannot be read."}, strings.Split(check.Trouble().Error(), "\n")...)
	case knownCheck:
		settings, about := []string{cmp.Or(check.Path, check.Line)}, ""
		if check.Demand.IsRequirement() {
			settings[0] = check.Reading()
		} else {
			about = check.File.Pattern.Description
		}
		if check.Template != "" {
			settings[0] = "The template " + check.Template
		} else if check.Digraph != "" && !check.Demand.IsRequirement() {
			settings[0] = "A pattern kept in the project"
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
		click := "Click to sort by it."
		if v.table.turned {
			click = "Click to edit it."
		}
		return []string{
			oneLine(Statement(check) + " " + cmp.Or(check.Wording, about)),
			oneLine(strings.Join(settings, ", ")),
			click + " Right-click to open, edit or remove it.",
		}
	case len(v.grid.Logs) > 0 && len(v.grid.Checks) > 0:
		return []string{
			"A cell has the verdict, how many cases passed of those tried (or how many events there are), and the margin.",
			"Click it to see the worst case or event. F8 goes to the next failure, and F2 edits the selected check.",
		}
	}
	return nil
}

// A label is what one cell of the table shows.
type label struct {
	// lead is at the left and trail at the right, or in a heading below.
	lead, trail string
	// note is the second line of a heading. Without one, a long lead goes on there.
	note string
	// ink is that of lead, which is then bold. Without one, it is ordinary text.
	ink, trailInk color.NRGBA
	tint          color.NRGBA
}

// cellLabel is that of a log under a check, or with nil under all that are shown.
func (v *View) cellLabel(log *workbench.Log, check *workbench.Check, colors picture.Palette) (l label) {
	if check != nil {
		return verdictLabel(v.results.Cell(log, check), colors)
	}
	l.lead, l.ink = tally(v.results.Count([]*workbench.Log{log}, v.grid.Checks), colors)
	if len(log.Warnings) > 0 {
		l.trail, l.trailInk = wording.Count(len(log.Warnings), "warning"), colors.Warning
	}
	return l
}

// InkOf is the colour of a verdict.
func InkOf(status campaign.Status, colors picture.Palette) color.NRGBA {
	return [...]color.NRGBA{
		campaign.Pass: colors.Success, campaign.Fail: colors.Error, campaign.Error: colors.Warning, campaign.Undecided: colors.Warning,
		campaign.Untested: colors.Muted, campaign.Waived: colors.Accent, campaign.NotApplicable: colors.Muted,
	}[status]
}

func verdictLabel(cell workbench.Cell, colors picture.Palette) label {
	if !cell.Known {
		return label{trail: "…"}
	}
	l := label{lead: cell.Status.String(), ink: InkOf(cell.Status, colors)}
	if cell.Status.Severity() > campaign.Pass.Severity() {
		l.tint = picture.Fade(l.ink, 0.12)
	}
	var phrases []string
	switch {
	case cell.Status == campaign.Error:
		l.trail = strings.TrimSpace(cell.Problem[strings.LastIndex(cell.Problem, ": ")+1:])
		if problems, ok := errors.AsType[pattern.Problems](cell.Err); ok {
			l.trail = problems[0].Message
		}
		l.trail = advice.Reword(l.trail)
		return l
	case cell.Status == campaign.NotApplicable:
		return l
	case cell.OfRequirement && cell.Cases.Total() == 0:
		phrases = []string{"no cases"}
	case cell.OfRequirement:
		phrases = []string{fmt.Sprintf("%d of %d", cell.Cases.Passed, cell.Cases.Total())}
	case cell.NeverTriggered:
		phrases, l.trailInk = []string{"never triggered"}, colors.Warning
	case cell.Events > 0:
		phrases = []string{wording.Count(cell.Events, "event")}
	}
	if cell.Brief != "" {
		phrases = append(phrases, cell.Brief)
	}
	if len(cell.Gaps) > 0 && !cell.OfRequirement { // a gap leaves a requirement undecided
		phrases, l.trailInk = append(phrases, "gaps"), colors.Warning
	}
	l.trail = strings.Join(phrases, " · ")
	return l
}

// counted words the number of cells with each of some verdicts, where there are any.
func counted(n workbench.Counts, statuses ...campaign.Status) (phrases []string) {
	for _, status := range statuses {
		switch count := n.Of[status]; {
		case count == 0:
		case status == campaign.Error:
			phrases = append(phrases, wording.Count(count, "error"))
		case status == campaign.Fail:
			phrases = append(phrases, fmt.Sprint(count, " failed"))
		default:
			phrases = append(phrases, fmt.Sprint(count, " ", strings.ToLower(status.String())))
		}
	}
	return phrases
}

func doubtful(n workbench.Counts) string { return fmt.Sprint(n.Doubtful, " partly undecided") }

// tally words those of some cells that did not pass. It is empty while nothing can be said.
func tally(n workbench.Counts, colors picture.Palette) (string, color.NRGBA) {
	others := []campaign.Status{campaign.Fail, campaign.Error, campaign.Undecided, campaign.Waived, campaign.Untested}
	if first := slices.IndexFunc(others, func(s campaign.Status) bool { return n.Of[s] > 0 }); first >= 0 {
		return strings.Join(counted(n, others...), ", "), InkOf(others[first], colors)
	}
	if n.Doubtful > 0 {
		return doubtful(n), colors.Warning
	}
	if n.Of[campaign.Pass] > 0 && n.Pending == 0 {
		return "all passed", colors.Success
	}
	return "", colors.Muted
}
