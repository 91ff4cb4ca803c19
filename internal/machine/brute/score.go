package brute

import (
	"cmp"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// A moment is a whole step and the rank of its fraction among the moments that a
// run remembers; rank 0 is no fraction. Guards and rows can tell no more than
// that, so there are finitely many cases and all of them can be tried.
type moment struct{ step, rank int }

// visit is a run having just entered a location. The last stamp is the entry.
type visit struct {
	location int
	stamps   [clocks + 1]moment
}

type path struct {
	visit
	weight   float64
	previous *path
}

// Scores is M(from, to) for every to, by index, in steps.
func (p *Problem) Scores(s pattern.Semiring, from int) []float64 {
	scores := slices.Repeat([]float64{s.Zero()}, p.Steps()+1)
	best := map[visit]*path{}
	queues := make([][]*path, p.Steps())
	reach := func(next *path) {
		if known := best[next.visit]; next.weight == s.Zero() || known != nil && !s.Better(next.weight, known.weight) {
			return
		}
		// A run that is better off for coming back to where it was can do so again and again.
		for earlier := next.previous; earlier != nil; earlier = earlier.previous {
			if earlier.visit == next.visit {
				next.weight = -s.Zero()
			}
		}
		step := next.stamps[clocks].step
		best[next.visit], queues[step] = next, append(queues[step], next)
	}
	for i, l := range p.Locations {
		if at := (moment{from, 0}); l.Initial {
			reach(&path{visit: visit{i, [clocks + 1]moment{at, at, at, at}}, weight: s.One()})
		}
	}
	for step := range queues {
		for i := 0; i < len(queues[step]); i++ {
			if current := queues[step][i]; best[current.visit] == current {
				p.leave(s, current, scores, reach)
			}
		}
	}
	return scores
}

// leave tries every moment and every edge by which a path can leave its location.
func (p *Problem) leave(s pattern.Semiring, current *path, scores []float64, reach func(*path)) {
	entry := current.stamps[clocks]
	for step := entry.step; step <= p.Steps(); step++ {
		// The ranks in use are even, so the odd ones lie between them.
		for rank := range 2*len(current.stamps) + 2 {
			if step == entry.step && rank <= entry.rank || step == p.Steps() && rank > 0 {
				continue
			}
			exit := moment{step, rank}
			stay := signal.Span{From: signal.Time(entry.step) * p.Step, To: signal.Time(step)*p.Step + signal.Time(min(rank, 1))}
			weight := s.Times(current.weight, p.Pay(s, current.location, stay))
			for _, e := range p.Edges {
				if e.From != current.location || !current.allows(e, exit) {
					continue
				}
				if rank == 0 && p.Locations[e.To].Accepting {
					scores[step] = s.Plus(scores[step], weight)
				}
				if step < p.Steps() {
					reach(&path{current.after(e, exit), weight, current})
				}
			}
		}
	}
}

func (v visit) allows(e Edge, at moment) bool {
	return !slices.ContainsFunc(e.Guard, func(t Test) bool {
		reset := v.stamps[t.Subject]
		return !t.Holds(cmp.Or(cmp.Compare(at.step-reset.step, t.Limit), cmp.Compare(at.rank, reset.rank)))
	})
}

func (v visit) after(e Edge, at moment) visit {
	v.location, v.stamps[clocks] = e.To, at
	for _, clock := range e.Reset {
		v.stamps[clock] = at
	}
	ranks := []int{0}
	for _, stamp := range v.stamps {
		ranks = append(ranks, stamp.rank)
	}
	slices.Sort(ranks)
	ranks = slices.Compact(ranks)
	for i := range v.stamps {
		v.stamps[i].rank = 2 * slices.Index(ranks, v.stamps[i].rank)
	}
	return v
}

// Pay is what a stay costs: the location's label, once for each piece that it overlaps.
func (p *Problem) Pay(s pattern.Semiring, location int, stay signal.Span) float64 {
	weight, paid := s.One(), false
	var from signal.Time
	for i, row := range p.Rows {
		to := from + signal.Time(row.Steps)*p.Step
		if from < stay.To && to > stay.From && (!paid || p.cuts(p.Rows[i-1], row)) {
			for _, t := range p.Locations[location].Label {
				weight = s.Times(weight, t.cost(s, row.Values[t.Subject]))
			}
			paid = true
		}
		from = to
	}
	return weight
}

// cuts reports whether a channel that some label names differs between two rows.
func (p *Problem) cuts(a, b Row) bool {
	return slices.ContainsFunc(p.Locations, func(l Location) bool {
		return slices.ContainsFunc(l.Label, func(t Test) bool { return a.Values[t.Subject] != b.Values[t.Subject] })
	})
}

func (t Test) cost(s pattern.Semiring, value float64) float64 {
	excess := value - float64(t.Limit)
	switch crisp := s == pattern.Boolean || t.Op == "!="; {
	case crisp && t.Holds(cmp.Compare(excess, 0)):
		return s.One()
	case crisp:
		return s.Zero()
	case t.Op[0] == '<':
		return -excess
	}
	return excess
}
