package desktop

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/ui/events"
)

// wireEventTable sends the changes that the events table asks of the pattern to the workbench.
func (w *window) wireEventTable() {
	w.events.OnAddColumn = w.addColumn
	w.events.OnRemoveColumn = func(measure string) {
		w.editor.Finish()
		w.bench.Edit(w.bench.Draft().Pattern.WithoutMeasure(measure), true)
	}
	w.events.OnShortest = func() {
		w.editor.Finish()
		next := w.bench.Draft().Pattern.Clone()
		next.Events = pattern.Shortest
		w.bench.Edit(next, true)
	}
}

func (w *window) addColumn() {
	w.editor.Finish()
	events.AskColumn(w.Window, w.bench.Draft().Pattern, w.measurable(), func(next *pattern.Pattern) { w.bench.Edit(next, true) })
}

// measurable is the named values, and then the log's channels: first those that
// the pattern reads, and then those that are plotted.
func (w *window) measurable() []signal.Channel {
	likely := slices.Concat(w.bench.NamedChannels(), slices.Concat(w.plot.Lanes()...))
	rank := func(c signal.Channel) int {
		if i := slices.Index(likely, c.Name); i >= 0 {
			return i
		}
		return len(likely)
	}
	channels := slices.Clone(w.bench.Log().Channels)
	slices.SortStableFunc(channels, func(a, b signal.Channel) int { return rank(a) - rank(b) })
	return append(w.bench.NamedValues(), channels...)
}
