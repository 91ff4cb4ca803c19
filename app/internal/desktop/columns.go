package desktop

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/ui/events"
)

// wireEventTable sends the changes that the events table asks of the pattern to the workbench.
func (pn *panes) wireEventTable() {
	pn.events.OnAddColumn = pn.addColumn
	pn.events.OnRemoveColumn = func(measure string) {
		pn.editor.Finish()
		pn.bench.Editor.Edit(pn.bench.Editor.Draft().Pattern.WithoutMeasure(measure), true)
	}
	pn.events.OnShortest = func() {
		pn.editor.Finish()
		next := pn.bench.Editor.Draft().Pattern.Clone()
		next.Events = pattern.Shortest
		pn.bench.Editor.Edit(next, true)
	}
}

func (pn *panes) addColumn() {
	pn.editor.Finish()
	events.AskColumn(pn.Window, pn.bench.Editor.Draft().Pattern, pn.measurable(), func(next *pattern.Pattern) { pn.bench.Editor.Edit(next, true) })
}

// measurable is the named values, and then the log's channels: first those that
// the pattern reads, and then those that are plotted.
func (pn *panes) measurable() []signal.Channel {
	likely := slices.Concat(pn.bench.Channels.InPattern(), slices.Concat(pn.plot.Lanes()...))
	rank := func(c signal.Channel) int {
		if i := slices.Index(likely, c.Name); i >= 0 {
			return i
		}
		return len(likely)
	}
	channels := slices.Clone(pn.bench.Reader.Log().Channels)
	slices.SortStableFunc(channels, func(a, b signal.Channel) int { return rank(a) - rank(b) })
	return append(pn.bench.Channels.NamedValues(), channels...)
}
