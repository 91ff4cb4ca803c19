package desktop

import "zonescope/app/internal/workbench"

// showCounts shows how many events there would be with another grouping, or with other
// values of the parameters. The latter are counted only while their sliders are in sight.
func (w *window) showCounts() {
	if shortest := w.bench.CountShortest(); w.bench.Replay().At == nil {
		w.events.OfferShortest(shortest)
	} else {
		w.events.OfferShortest(0) // the table has only the events before the playhead
	}
	var sliders []workbench.SliderValues
	if w.hasLog() && w.layout.details.Selected().Content == w.editor.Parameters() {
		w.editor.SetEventCount(w.bench.EventCount)
		for _, slider := range w.editor.Sliders() {
			sliders = append(sliders, workbench.SliderValues(slider))
		}
	}
	w.bench.CountEvents(sliders)
}
