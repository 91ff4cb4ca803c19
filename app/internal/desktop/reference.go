package desktop

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2/container"

	"zonescope/app/internal/filesview"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
)

// reference shows the open log against its reference: in a tab beside the pattern, and behind the plot's traces.
type reference struct {
	*window
	table *filesview.ReferenceTable
	tab   *container.TabItem
}

func (r *reference) wire() {
	r.table = filesview.NewReferenceTable(r.bench.Reference)
	r.table.OnPick, r.table.OnKeep = r.pick, r.keep
	r.tab = container.NewTabItem("Reference", r.table)
}

// show adds the tab with the first reference, and takes it away with the last.
func (r *reference) show(c workbench.Change) {
	tabs, compared := r.layout.pattern, len(r.bench.Reader.Log().References) > 0
	switch listed := slices.Contains(tabs.Items, r.tab); {
	case compared && !listed:
		tabs.Append(r.tab)
		if c.Has(workbench.LogAdjusted) || r.bench.Matcher.Basis() == nil { // and not when a check has brought its log along
			tabs.Select(r.tab)
		}
	case listed && compared && c.Has(workbench.PatternReplaced) && tabs.Selected() == r.tab:
		tabs.SelectIndex(0)
	case listed && !compared:
		tabs.SelectIndex(0)
		tabs.Remove(r.tab)
	}
	if compared {
		r.table.Update()
	}
	r.showTubes()
}

// showTubes draws the tubes while the Reference tab is in front. With another tab it draws only the
// references, since the plot's limits are then those of the open check.
func (r *reference) showTubes() {
	if !r.hasLog() {
		return
	}
	plotted := slices.Concat(r.plot.Lanes()...)
	tubes, log, source := r.bench.Reference.Tubes(plotted)
	for name, tube := range tubes {
		if r.layout.pattern.Selected() != r.tab {
			tubes[name] = charts.TubeNames{References: slices.DeleteFunc(tube.References, func(name string) bool { return slices.Contains(plotted, name) })}
		}
	}
	r.plot.SetTubes(tubes, log, source)
}

// pick plots a channel, and brings the place where it strays furthest into view.
func (r *reference) pick(c workbench.Compared) {
	if !c.Known && r.bench.Work() == nil {
		r.bench.Reference.Resume()
	}
	if c.Trace != "" {
		r.plot.Reveal(c.Trace)
	}
	if c.Known && c.Status == campaign.Fail && c.WorstCase != nil {
		at, around := c.WorstCase.Closest(), r.axis.View().Length()/20 // which keeps the zoom
		r.axis.Reveal(signal.Span{From: max(at-around, r.axis.Bounds().From), To: min(at+around, r.axis.Bounds().To)})
	}
}

func (r *reference) keep(channel string) {
	keep := func() {
		kept, err := r.bench.Reference.Keep(channel)
		r.dialogs.showError("The comparison was not kept", err)
		if err == nil {
			r.dialogs.ask("Kept as "+count(kept, "check"), "Each log of the project is now compared with this reference, with these tolerances.",
				answer{"Close", nothing}, answer{"Show the checks", func() { r.checks.setShown(true) }})
		}
	}
	if other := r.bench.Project.OtherReference(); other != "" {
		r.dialogs.ask("Replace the project's reference?", "Its checks compare each log with "+filepath.Base(other)+". They would all use the open reference instead.",
			cancel, answer{"Replace", keep})
	} else {
		keep()
	}
}
