package machine

import (
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Extrapolation adds to a zone only points that can do no more than one already in
// it. It changes no answer, and lets far more states subsume each other. It goes by
// the LU bounds: the greatest lower and upper limits that lie ahead of each clock.

// extrapolateOnEntry uses that, where only upper bounds lie ahead of a clock, a later
// reset is always better, and where only lower bounds do, an earlier one.
func (m *Machine) extrapolateOnEntry(z zone.Matrix, l *location) {
	for stamp := m.firstVar; stamp < m.plan.now; stamp++ {
		if l.bounds[stamp].lower == none {
			z.AllowEarlier(stamp)
		}
		if l.bounds[stamp].upper == none {
			z.AllowLater(stamp)
		}
	}
}

// extrapolationTime is the time after which [Machine.extrapolatePastBounds] has more to do for a stamp.
func (m *Machine) extrapolationTime(z zone.Matrix, stamp int, a luBounds) signal.Time {
	switch latest := z.At(stamp, 0); {
	case z.At(0, stamp) != zone.Unbounded:
		return m.bestReset(z, stamp).Plus(zone.AtMost(a.lower)).Value()
	case a.upper != none && latest > m.longAgo(a):
		return latest.Plus(zone.AtMost(max(a.lower, a.upper))).Value()
	}
	return never
}

// bestReset bounds the resets of a clock that no other point of z outdoes.
func (m *Machine) bestReset(z zone.Matrix, stamp int) zone.Bound {
	if latest := z.At(stamp, 0); latest != zone.Unbounded {
		return latest
	}
	// Only lower bounds lie ahead, so the best reset is the earliest that the other stamps allow.
	best := zone.AtMost(-signal.MaxTime)
	for other := range m.plan.now {
		if gap := z.At(other, stamp); other != stamp && gap != zone.Unbounded {
			best = max(best, z.At(other, 0).Plus(zone.AtMost(-gap.Value())))
		}
	}
	return best
}

// extrapolatePastBounds treats a clock that is past its lower bounds as if it had none, and
// makes all clocks that are past their upper bounds too the same.
func (m *Machine) extrapolatePastBounds(st *state) {
	for stamp := m.firstVar; stamp < m.plan.now; stamp++ {
		a := m.plan.locations[st.location].bounds[stamp]
		for m.extrapolationTime(st.zone, stamp, a) < m.piece.To {
			if st.zone.At(0, stamp) != zone.Unbounded {
				st.zone.AllowEarlier(stamp)
			} else {
				st.zone.Place(stamp, zone.Range{Lo: zone.Unbounded, Hi: m.longAgo(a)})
			}
		}
	}
}

// longAgo bounds resets that are past every guard from the first piece on.
func (m *Machine) longAgo(a luBounds) zone.Bound {
	return zone.Below(m.beginning - max(a.lower, a.upper))
}
