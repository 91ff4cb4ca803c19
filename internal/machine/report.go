package machine

import (
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// reportAll reports every match that ends by the end of the piece.
func (m *Machine) reportAll() {
	for i := range m.passed {
		if len(m.plan.locations[i].closes) > 0 {
			for _, st := range m.passed[i].states {
				m.report(st, m.piece.To)
			}
		}
	}
}

// report hands over the matches that st ends by until, and leaves st the later ones.
func (m *Machine) report(st *state, until signal.Time) {
	now, z := m.plan.now, m.scratch
	if st.zone.At(0, now) <= zone.Below(-until) {
		return
	}
	for _, e := range m.plan.locations[st.location].closes {
		m.meter.work += zoneWork
		z.Set(st.zone)
		if e.admits(z, zone.Until(until)) {
			region := zone.Region{Start: z.Range(startVar), End: z.Range(now), Duration: z.Difference(now, startVar)}
			m.match = Match{region, st.weight, st.origin, st.transitions, st.witness, e}
			m.Report(&m.match)
		}
	}
	st.zone.Place(now, zone.Range{Lo: zone.Below(-until), Hi: zone.Unbounded})
}

// visitAll shows [Config.Visit] the states of the piece being stepped.
func (m *Machine) visitAll() {
	for location := range m.passed {
		for _, st := range m.passed[location].states {
			m.scratch.Set(st.zone)
			if m.scratch.Restrict(m.plan.now, zone.Inside(m.piece.Span)) {
				m.Visit(m.piece.Span, location, m.scratch)
			}
		}
	}
}
