package desktop

import (
	"slices"

	"zonescope/app/internal/compareview"
	"zonescope/app/internal/workbench"
)

// makeCompare puts the overlay and the trend behind the map.
func (pn *panes) makeCompare() {
	pn.compare = compareview.New(pn.axis, pn.resultMap)
	pn.compare.OnPick = pn.pick
	pn.compare.Plotted = func() []string { return slices.Concat(pn.plot.Lanes()...) }
	pn.compare.OnHover = pn.plot.SetPreview
	pn.compare.OnTab = pn.tabChanged
}

func (pn *panes) tabChanged() {
	pn.menus.update()
	dropHiddenFocus(pn.Canvas())
}

// showCompare passes on what has changed, once the plot has been told.
func (pn *panes) showCompare(c workbench.Change) {
	if c.Has(workbench.EventsChanged | workbench.BasisChanged | workbench.Halted) {
		var subject compareview.Subject
		if found := pn.bench.Matcher.Findings(); found.Basis != nil {
			subject = compareview.Subject{Log: found.Log, Program: found.Program, Events: found.Events, Cases: found.Cases, Stale: pn.bench.Matcher.Stale(found.Basis)}
		}
		pn.compare.SetSubject(subject)
	}
	if c.Has(workbench.SelectionChanged | workbench.OccurrenceChanged) {
		pn.compare.SetSelection(pn.plot.Stretch())
	}
	if c.Has(workbench.ReplayChanged) {
		pn.compare.SetPlayhead(pn.bench.Player.Replay().At)
	}
}

// tabCommands bring the map, the overlay or the trend to the front.
func (pn *panes) tabCommands() (commands []command) {
	for _, tab := range []string{compareview.MapTab, compareview.OverlayTab, compareview.TrendTab} {
		commands = append(commands, command{label: tab, act: func() { pn.compare.Select(tab) }, checked: func() bool { return pn.compare.Selected() == tab }})
	}
	return commands
}
