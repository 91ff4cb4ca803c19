package pattern

import (
	"slices"

	"zonescope/internal/lang"
)

// Effect is what the text of a pattern tells about raising one of its parameters.
// With Loosens alone, every match stays a match; with Tightens alone, no new match
// appears. With both, the text does not tell, and with neither, nothing reads the parameter.
type Effect struct {
	Loosens, Tightens bool
	// Time says that the parameter is a length of time.
	Time bool
	// Size says that it is compared with a difference or an absolute value, as a
	// tolerance is.
	Size bool
	// Strict says that every comparison that reads it fails on equal sides.
	Strict bool
}

// Effect says how the parameter acts, given the values that o sets for the others.
func (p *Pattern) Effect(parameter string, o Options) Effect {
	t := p.checked(o)
	slopes := t.scope.NewSlopes(parameter)
	var total lang.Slope
	for _, condition := range t.conditions {
		total |= slopes.Of(condition)
	}
	for _, b := range slices.Concat(t.guards...) {
		total |= slopes.OfBound(b.op, b.limit)
	}
	return Effect{Loosens: total&lang.Rising != 0, Tightens: total&lang.Falling != 0, Time: slopes.Time, Size: slopes.Size, Strict: slopes.Strict}
}
