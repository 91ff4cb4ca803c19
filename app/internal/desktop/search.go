package desktop

import "zonescope/engine/pattern"

// search shows the pattern of a typed line. As with a template, the lanes that the user has arranged stay.
func (w *window) search(next *pattern.Pattern, done bool) {
	if next != nil {
		w.keepLanes()
		w.endWelcome()
	}
	w.bench.Search(next, done)
}
