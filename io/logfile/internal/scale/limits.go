package scale

import (
	"cmp"
	"slices"

	"zonescope/engine/signal"
)

// Limits is the range of physical values that a file states for a channel. The zero value is none.
type Limits struct{ Min, Max float64 }

// Stated reports whether there is a range.
func (l Limits) Stated() bool { return l.Min < l.Max }

// Exclude reports whether the values from low to high all lie beyond the range. Step is the
// distance between two values that the channel can have, or 0. Limits are often rounded.
func (l Limits) Exclude(low, high, step float64) bool {
	slack := cmp.Or(step/2, 1e-6*(l.Max-l.Min))
	return l.Stated() && (high < l.Min-slack || low > l.Max+slack)
}

// Names packs a list, in which the words beyond the range become missing. Top is the highest
// value that the channel's bits can give.
//
// Some files list the states 0, 1 and 2 and state the range 0 to 1. So where an unbroken list
// covers the range and runs on, the range is taken to be too short. That does not go for a
// list that reaches the top, since by custom the codes for no value lie there.
func (l Limits) Names(list []signal.Name, step, top float64) signal.Names {
	slices.SortStableFunc(list, func(a, b signal.Name) int { return cmp.Compare(a.Low, b.Low) })
	end := l.Min - step
	for _, name := range list {
		if name.Low <= end+1.5*step {
			end = max(end, name.High)
		}
	}
	if l.Stated() && step > 0 && end < top {
		l.Max = max(l.Max, end)
	}
	for i, name := range list {
		list[i].Missing = name.Missing || l.Exclude(name.Low, name.High, step)
	}
	return signal.NewNames(list)
}
