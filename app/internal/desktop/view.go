package desktop

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"zonescope/app/internal/compareview"
	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// showing is what a project keeps of the panes.
func (pn *panes) showing() (panes spec.Panes, view spec.View) {
	panes = spec.Panes{Checks: pn.checks.view.Visible(), ByEnd: pn.byEnd(), Tabs: []string{pn.compare.Selected()}}
	for _, tabs := range pn.layout.tabs() {
		name, _, _ := strings.Cut(tabs.Selected().Text, " (") // without the number of problems
		panes.Tabs = append(panes.Tabs, name)
	}
	panes.Lanes, panes.OnlyLanes = pn.lanes.stored()
	panes.Units, panes.Tolerances = pn.plot.Units(), pn.bench.Reference.Tolerances()
	log := pn.bench.Reader.Log()
	if log == nil {
		return panes, view
	}
	if pn.axis.View() != pn.axis.Bounds() {
		view.Visible = workbench.StretchOf(pn.axis.View(), log.Tick)
	}
	if cursors := pn.plot.Cursors(); cursors != nil {
		view.Cursors = workspace.Stretch{From: log.Tick.Format(cursors[0]), To: log.Tick.Format(cursors[1])}
	}
	return panes, view
}

func (l *layout) tabs() []*container.AppTabs { return []*container.AppTabs{l.pattern, l.details} }

// restorePanes shows what a project has kept of the panes.
func (pn *panes) restorePanes(stored spec.Panes) {
	pn.setByEnd(stored.ByEnd)
	pn.plot.SetUnits(stored.Units)
	pn.bench.Reference.SetTolerances(stored.Tolerances)
	pn.lanes.restore(stored.Lanes, stored.OnlyLanes)
	for _, name := range stored.Tabs {
		if slices.Contains([]string{compareview.MapTab, compareview.OverlayTab, compareview.TrendTab}, name) {
			pn.compare.Select(name)
		}
		for _, tabs := range pn.layout.tabs() {
			if i := slices.IndexFunc(tabs.Items, func(tab *container.TabItem) bool { return strings.HasPrefix(tab.Text, name) && !tab.Disabled() }); i >= 0 {
				tabs.SelectIndex(i)
			}
		}
	}
}

// restoreView shows the times of the open log that were last looked at.
func (pn *panes) restoreView(view spec.View) {
	log := pn.bench.Reader.Log()
	if visible := workbench.SpanOf(view.Visible, log.Tick); visible.Length() > 0 {
		pn.axis.SetView(visible)
	}
	a, badA := log.Tick.Parse(view.Cursors.From)
	b, badB := log.Tick.Parse(view.Cursors.To)
	if badA == nil && badB == nil && log.Span.From <= min(a, b) && (max(a, b) <= log.Span.To || !log.Complete) {
		pn.plot.SetCursors(&[2]signal.Time{a, b})
	} else {
		pn.plot.SetCursors(nil)
	}
}

func (pn *panes) byEnd() bool { return pn.resultMap.Axes() == survey.ByEnd }

func (pn *panes) setByEnd(byEnd bool) {
	axes := survey.ByDuration
	if byEnd {
		axes = survey.ByEnd
	}
	pn.resultMap.SetAxes(axes)
}
