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

// measurable is the named values and the log's channels. Those that are plotted come first.
func (w *window) measurable() []signal.Channel {
	plotted := slices.Concat(w.plot.Lanes()...)
	var first, others []signal.Channel
	for _, channel := range slices.Concat(w.bench.NamedValues(), w.bench.Log().Channels) {
		if slices.Contains(plotted, channel.Name) || slices.Contains(plotted, pattern.QuoteName(channel.Name)) {
			first = append(first, channel)
		} else {
			others = append(others, channel)
		}
	}
	return append(first, others...)
}
