package workbench

import (
	"cmp"
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/engine/template"
)

// FirstChannels looks in the background for the channels to plot while no pattern
// names any, and then calls use. It passes over what merely numbers the rows.
func (w *Workbench) FirstChannels(count int, use func(names []string)) {
	log := w.log.Log
	start(w, browsing, func(j *job) ([]string, error) { return firstChannels(j.ctx, log, count) }, func(names []string, err error) {
		if err != nil {
			w.host.Failed(err)
			return
		}
		use(names)
	})
}

// How much a channel tells at a first look, from most to least.
const (
	measurement = iota // it varies, and has a unit
	variable
	state // words or a flag
	constant
	counter
)

func firstChannels(ctx context.Context, log *signal.Log, count int) (names []string, err error) {
	// Each channel that is looked at may have to be decoded, so the look is bounded.
	const mostLookedAt = 24
	type ranked struct{ channel, rank int }
	var candidates []ranked
	best, found := variable, 0
	if slices.ContainsFunc(log.Channels, func(c signal.Channel) bool { return c.Unit != "" }) {
		best = measurement
	}
	for i := 0; i < min(len(log.Channels), mostLookedAt) && found < count; i++ {
		series, err := log.Series(ctx, i)
		if err != nil {
			return nil, err
		}
		rank := rankOf(log.Channels[i], series, log.Tick)
		if candidates = append(candidates, ranked{i, rank}); rank == best {
			found++
		}
	}
	slices.SortStableFunc(candidates, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	for i, c := range candidates[:min(len(candidates), count)] {
		if i == 0 || c.rank < counter {
			names = append(names, log.Channels[c.channel].Name)
		}
	}
	return names, nil
}

func rankOf(c signal.Channel, s signal.Series, tick signal.Tick) int {
	switch {
	case !varies(s.Values):
		return constant
	case c.Kind != signal.Number:
		return state
	case template.IsCounter(s, tick) || template.NamesCounter(c.Name):
		return counter
	case c.Unit == "":
		return variable
	}
	return measurement
}

func varies(values []float64) bool {
	first := slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) })
	return first >= 0 && slices.ContainsFunc(values, func(v float64) bool { return v != values[first] && !math.IsNaN(v) })
}
