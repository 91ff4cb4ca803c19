package workbench

import (
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"

	"zonescope/engine/signal"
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
		rank := rankOf(log.Channels[i], series)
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

// bookkeeping matches the names of columns such as "Step Index" and "Test_Time".
// A step's number goes up and down like a measurement, so only its name gives it away.
var bookkeeping = regexp.MustCompile(`(?i)(^|[^a-z])(index|idx|id|no|nr|number|record|row|counter|time|timestamp|date)$`)

func rankOf(c signal.Channel, s signal.Series) int {
	switch varies, counts := behaviour(s); {
	case !varies:
		return constant
	case c.Kind != signal.Number:
		return state
	case counts || bookkeeping.MatchString(c.Name):
		return counter
	case c.Unit == "":
		return variable
	}
	return measurement
}

// behaviour tells whether a series varies at all, and whether it counts: nearly
// every change is a rise by one, or a rise as fast as the one before, as of a clock.
func behaviour(s signal.Series) (varies, counts bool) {
	changes, regular, lastRate := 0, 0, math.NaN()
	for i := 1; i < len(s.Values); i++ {
		step := s.Values[i] - s.Values[i-1]
		if step == 0 || math.IsNaN(step) {
			continue
		}
		rate := step / float64(s.Stamps[i]-s.Stamps[i-1])
		if step == 1 || step > 0 && math.Abs(rate/lastRate-1) < 1e-6 {
			regular++
		}
		changes, lastRate = changes+1, rate
	}
	const fewest = 3 // a single step from 0 to 1 is a switch
	return changes > 0, changes >= fewest && 10*regular >= 9*changes
}
