package brute

import (
	"cmp"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Weigh follows a run that starts at times[0] and takes each edge at the next of
// times. It gives the run's weight, and reports whether the definition allows it.
func (p *Problem) Weigh(s pattern.Semiring, edges []int, times []signal.Time) (weight float64, legal bool) {
	location, resets := p.Edges[edges[0]].From, slices.Repeat(times[:1], clocks)
	weight, legal = s.One(), p.Locations[location].Initial
	for i, index := range edges {
		edge, stay := p.Edges[index], signal.Span{From: times[i], To: times[i+1]}
		legal = legal && stay.Length() > 0 && edge.From == location
		for _, test := range edge.Guard {
			legal = legal && test.Holds(cmp.Compare(stay.To-resets[test.Subject], signal.Time(test.Limit)*p.Step))
		}
		for _, clock := range edge.Reset {
			resets[clock] = stay.To
		}
		weight, location = s.Times(weight, p.Pay(s, location, stay)), edge.To
	}
	return weight, legal && p.Locations[location].Accepting
}
