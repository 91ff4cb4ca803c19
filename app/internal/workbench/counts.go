package workbench

import (
	"maps"
	"slices"

	"zonescope/app/internal/fit"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

var counting = task{"counting events along a slider", true}

// sweep is the numbers of events at some values of one parameter. It holds for as
// long as nothing but that parameter changes, so dragging its slider keeps it.
type sweep struct {
	sweepKey
	// counts has -1 for a value with which the pattern cannot run.
	counts map[float64]int
}

// sweepKey is all else on which the counts depend.
type sweepKey struct {
	log       *signal.Log
	pattern   *pattern.Pattern // with the parameter blanked out
	bindings  map[string]string
	threshold *float64
}

func (k sweepKey) equal(other sweepKey) bool {
	return k.log == other.log && k.threshold == other.threshold && maps.Equal(k.bindings, other.bindings) && k.pattern.SameMeaning(other.pattern)
}

// SliderValues is the values of a parameter at which to count events, in seconds for a time.
type SliderValues struct {
	Parameter string
	Values    []float64
}

// CountEvents counts, in the background, the events at each of some values of
// parameters, and stops counting any others. It waits for all work that the user
// is waiting for, and for the end of following and replay, so call it after each change.
func (w *Workbench) CountEvents(sliders []SliderValues) {
	if w.basis == nil {
		w.jobs.stop(counting)
		return
	}
	b, before := w.basis, w.sweeps
	w.sweeps = map[string]*sweep{}
	for _, parameter := range b.Pattern.Parameters() {
		key := sweepKey{b.Log, b.Pattern.WithParameter(parameter.Name, "0"), b.Bindings, w.Threshold()}
		if s := before[parameter.Name]; s != nil && s.equal(key) {
			w.sweeps[parameter.Name] = s
		} else {
			w.sweeps[parameter.Name] = &sweep{key, map[float64]int{}}
			w.jobs.stop(counting)
		}
	}
	if !w.atRest() || len(sliders) == 0 {
		w.jobs.stop(counting)
		return
	}
	for _, slider := range sliders {
		if s := w.sweeps[slider.Parameter]; s != nil && !w.jobs.running(counting) {
			w.fill(s, slider)
		}
	}
}

// fill starts counting at those values of a slider that a sweep lacks, if it lacks any.
func (w *Workbench) fill(s *sweep, slider SliderValues) {
	lacking := slices.DeleteFunc(slices.Clone(slider.Values), func(value float64) bool {
		_, counted := s.counts[value]
		return counted
	})
	if len(lacking) == 0 {
		return
	}
	b, key := w.basis, s.sweepKey
	start(w, counting, func(j *job) (struct{}, error) {
		parameter, err := fit.NewParameter(b.Pattern, pattern.Options{Bind: b.Bindings}, key.threshold, slider.Parameter)
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, parameter.Sweep(j.ctx, b.Log, lacking, func(i, count int) {
			j.post(func() {
				s.counts[lacking[i]] = count
				w.changed(CountsChanged)
			})
		})
	}, func(struct{}, error) {
		// A value that has failed stays a gap in the plot, and is not tried again.
		for _, value := range lacking {
			if _, counted := s.counts[value]; !counted {
				s.counts[value] = -1
			}
		}
		w.changed(CountsChanged)
	})
}

// EventCount is the number of events when a parameter has a value, if [Workbench.CountEvents] has found it.
func (w *Workbench) EventCount(parameter string, value float64) (events int, known bool) {
	if s := w.sweeps[parameter]; s != nil && w.basis != nil {
		events, known = s.counts[value]
	}
	return events, known && events >= 0
}
