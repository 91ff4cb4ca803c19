package learn

import (
	"context"
	"math"
	"slices"
)

const (
	// The sample is the part of the log on which a model is tried: so many lengths of the example, or so many cells.
	sampleLengths, sampleCells = 1000, 250_000
	// loosest is the highest tolerance that is chosen. A move then needs about a third of its height.
	loosest = 0.66
	// room is how much tolerance an occurrence is given to spare, where there is a choice.
	room = 0.08
)

// sample is the log around an example, or all of a short one.
func (g *grid) sample(example cells) cells {
	all, size := g.cells(g.log), min(sampleLengths*max(example.len(), 50), sampleCells)
	from := max(min(example.from-size/2, all.to-size), all.from)
	return cells{from, min(from+size, all.to)}
}

// trial holds a model against the occurrences that the search has found.
type trial struct {
	*model
	sample *excerpt
	found  []occurrence
}

// outcome is the tolerance that each occurrence needs, and the impostors: the matches
// that are at no occurrence.
type outcome struct {
	loosest   float64
	sure      []float64
	doubtful  []doubt
	impostors []candidate
}

// doubt is a place that may or may not be an occurrence: the tolerance that it needs, and
// the share of an error that missing it counts as.
type doubt struct{ need, weight float64 }

// run gives each occurrence the best of the matches that end about where it does.
func (t *trial) run() (o outcome) {
	// A few lookalikes do not show that a move which they lack, such as an overshoot, does not matter.
	o.loosest = loosest
	if t.shape.count < enough {
		o.loosest = usualTolerance + 2*room
	}
	candidates := t.candidates(t.sample, 1)
	used := make([]bool, len(candidates))
	for _, e := range t.copies() {
		o.sure = append(o.sure, t.need(e, nil))
	}
	for _, found := range t.found {
		ends, best, need := t.ends(found.from, found.stretch), -1, never
		at, _ := slices.BinarySearchFunc(candidates, ends.from, func(c candidate, cell int) int { return c.cell - cell })
		for ; at < len(candidates) && candidates[at].cell < ends.to; at++ {
			if !used[at] && candidates[at].need < need {
				best, need = at, candidates[at].need
			}
		}
		if best >= 0 {
			used[best] = true
		}
		if found.sure {
			o.sure = append(o.sure, need)
		} else {
			o.doubtful = append(o.doubtful, doubt{need, square(1 - found.distance/horizon)})
		}
	}
	for i, c := range candidates {
		if !used[i] {
			o.impostors = append(o.impostors, c)
		}
	}
	return o
}

// ends are the cells with which a match may end in an occurrence, if its last state is as short as it may be.
func (m *model) ends(from int, stretch float64) cells {
	last := m.states[len(m.states)-1]
	least, _ := m.lengths(last)
	end, slack := from+int(float64(last.from-m.shape.from)*stretch)+least-1, m.shape.len()/6+2
	return cells{end - slack, end + slack + 1}
}

// copies are the shape made longer, shorter, higher and lower. They stand in for the
// occurrences where a log has too few to show how much the shape may vary.
func (m *model) copies() (copies []*example) {
	if m.shape.count >= enough {
		return nil
	}
	for _, stretch := range []float64{1 - variation, 1 + variation} {
		for _, gain := range []float64{1 - variation, 1 + variation} {
			ends := m.ends(m.shape.from, stretch)
			x := m.excerpt(cells{ends.from - m.longest(), ends.to}, m.shape.reader(m.grid, stretch))
			for feature, values := range x.values {
				for i := 0; i < len(values) && m.features[feature].window > 0; i++ {
					values[i] *= gain
				}
			}
			copies = append(copies, &example{excerpt: x, ends: ends})
		}
	}
	return copies
}

// errors counts the occurrences that a tolerance misses, and the impostors that it takes.
func (o outcome) errors(tolerance float64) (errors float64) {
	for _, need := range o.sure {
		errors += oneIf(need > tolerance)
	}
	for _, d := range o.doubtful {
		errors += d.weight * oneIf(d.need > tolerance)
	}
	for _, c := range o.impostors {
		errors += oneIf(c.need <= tolerance)
	}
	return errors
}

func square(x float64) float64 { return x * x }

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// best is the middle of the tolerances with the fewest errors, and how many those are.
func (o outcome) best() (tolerance, errors float64) {
	const step = 0.01
	from, to, errors := 0.0, 0.0, never
	for t := usualTolerance - room; t < o.loosest+2*room; t += step {
		if e := o.errors(t); e < errors && t <= o.loosest {
			from, to, errors = t, t, e
		} else if e <= errors && to > t-1.5*step {
			to = t
		}
	}
	return math.Round(min((from+to)/2, o.loosest)/step) * step, errors
}

// calibrate chooses the stretch, the bounds and the tolerance, and returns the errors that remain.
// It starts from the essential bounds, and adds the one that rejects the most impostors until few are left.
func (t *trial) calibrate(ctx context.Context) float64 {
	const (
		few       = 0.01 // of the occurrences; a bound against fewer would mostly turn away disturbed ones
		mostAdded = 8
		mostTried = 40
	)
	optional := slices.DeleteFunc(t.bounds(), func(b *bound) bool { return b.essential || b.spare })
	o := t.fitStretch()
	tolerance, errors := o.best()
	for added := 0; added < mostAdded && ctx.Err() == nil; added++ {
		// A bound is worth having if it makes room between the occurrences and the impostors.
		t.tolerance = min(max(highestOfMost(o.sure), usualTolerance)+room, loosest)
		close := slices.DeleteFunc(slices.Clone(o.impostors), func(c candidate) bool { return c.need > t.tolerance+room })
		if float64(len(close)) <= few*float64(len(t.found)) {
			break
		}
		at := t.mostSelective(optional, thinned(close, mostTried))
		if at < 0 {
			break
		}
		b := optional[at]
		b.off, optional = false, slices.Delete(optional, at, at+1)
		with := t.run()
		if _, e := with.best(); e > errors+few*float64(len(t.found))/2 {
			b.off = true
			continue
		}
		o = with
		tolerance, errors = o.best()
	}
	t.tolerance = tolerance
	return errors
}

// fitStretch takes the least stretch at which the occurrences need hardly more than at any other.
func (t *trial) fitStretch() outcome {
	o := t.run()
	if t.shape.count < enough {
		return o
	}
	missed := func(o outcome) float64 {
		return outcome{sure: o.sure, doubtful: o.doubtful}.errors(min(highestOfMost(o.sure)+room, loosest))
	}
	for _, stretch := range []float64{2, 1.35} {
		before := t.stretch
		t.stretch = stretch
		other := t.run()
		gain := missed(o) - missed(other) + 20*(highestOfMost(o.sure)-highestOfMost(other.sure))
		if stretch > before && gain > 2 || stretch < before && gain > -0.5 {
			return other
		}
		t.stretch = before
	}
	return o
}

// highestOfMost is the highest of some needs, leaving out a few outliers and those that no usable tolerance meets.
func highestOfMost(needs []float64) float64 {
	needs = slices.DeleteFunc(slices.Clone(needs), func(need float64) bool { return need > 1 })
	slices.Sort(needs)
	if len(needs) == 0 {
		return usualTolerance
	}
	return needs[len(needs)-1-len(needs)/30]
}

// mostSelective is the index of the bound that does most to reject some impostors, or -1.
func (t *trial) mostSelective(bounds []*bound, impostors []candidate) int {
	const plenty = 0.2 // beyond the tolerance
	var wrong []*example
	for _, c := range impostors {
		slack := t.span().len()/8 + 1
		ends := cells{max(c.cell-slack, t.sample.from), min(c.cell+slack+1, t.sample.to)}
		wrong = append(wrong, &example{ends: ends, excerpt: t.sample.part(cells{ends.from - t.longest(), ends.to})})
	}
	score := func() (sum float64) {
		for _, e := range wrong {
			sum += min(t.need(e, nil), t.tolerance+plenty)
		}
		return sum
	}
	best, most := -1, score()+0.005*float64(len(wrong))
	for i, b := range bounds {
		b.off = false
		if s := score(); s > most {
			best, most = i, s
		}
		b.off = true
	}
	return best
}
