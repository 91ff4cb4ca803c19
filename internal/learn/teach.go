package learn

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// example is a place that is to be found, or not.
type example struct {
	span, around signal.Span
	*excerpt
	ends cells // where a match ends if it is this one
}

// need is the least tolerance at which an example matches. See [model.needs] for single.
func (m *model) need(e *example, single *bound) float64 {
	ends := m.needs(e.excerpt, single)[e.ends.from-e.from : e.ends.to-e.from]
	return slices.Min(append(ends, never))
}

func (m *model) misses(e *example) bool { return m.need(e, nil) > m.tolerance }

// training is a model and the examples that it must suit.
type training struct {
	*model
	like, unlike []*example
	others       []*example // some occurrences that are not marked
}

func newTraining(m *model, e Examples, found []occurrence) *training {
	const mostOthers = 32
	l := &training{model: m}
	for _, span := range e.Like {
		l.like = append(l.like, m.example(span))
	}
	for _, span := range e.Unlike {
		l.unlike = append(l.unlike, m.example(span))
	}
	for _, o := range thinned(found, mostOthers*min(len(e.Unlike), 1)) {
		l.others = append(l.others, m.example(signal.Span{From: m.time(o.from), To: m.time(o.from + int(float64(m.shape.len())*o.stretch))}))
	}
	return l
}

// example takes a match to be that of a span if its middle lies within it, or nearly so.
func (m *model) example(span signal.Span) *example {
	in, length := m.cells(span), m.span().len()
	spare := max(length-in.len(), 0)/2 + 1
	ends := cells{in.from + length/2 - spare, min(in.to+length/2+spare, in.from+sampleCells)}
	over := cells{ends.from - 2*m.longest(), ends.to}
	return &example{span, signal.Span{From: m.time(over.from - m.lookBack()), To: m.time(over.to + m.longest())}, m.excerpt(over, m.read), ends}
}

func (l *training) conflict(like, other *example, bothRight bool) error {
	return &ConflictError{Like: like.span, Unlike: other.span, BothRight: bothRight, Tick: l.tick}
}

// teach moves bounds until every right example matches, and no wrong one.
func (l *training) teach(ctx context.Context) error {
	for _, e := range l.like {
		if !l.admit(e) && e != l.like[0] {
			return l.conflict(l.like[0], e, true)
		}
	}
	for _, e := range l.unlike {
		if err := ctx.Err(); err != nil {
			return err
		}
		if l.need(e, nil) < l.tolerance+room/2 && !l.exclude(e) && !l.misses(e) {
			return l.conflict(l.nearest(e), e, false)
		}
	}
	return nil
}

// bounds lists the bounds that a tolerance moves.
func (m *model) bounds() (all []*bound) {
	for _, s := range m.states {
		for _, b := range s.bounds {
			if b.side != equal {
				all = append(all, b)
			}
		}
	}
	return all
}

// limit is the number that a bound compares with at a tolerance.
func (b *bound) limit(tolerance float64) float64 { return b.value + float64(b.side)*b.give*tolerance }

// loosen moves a bound as if it alone had so much more tolerance.
func (b *bound) loosen(tolerance float64) { b.value = b.limit(tolerance) }

// admit makes an example match with room to spare. It stretches the times if that helps, and then
// loosens only the bounds that are in the way. It fails if a move would no longer have to happen.
func (m *model) admit(e *example) bool {
	const leastMove = 0.15
	// With more stretch than the example's length calls for, a match would borrow moves from its neighbours.
	ratio := float64(m.cells(e.span).len()) / float64(m.shape.len())
	mostStretch := usualStretch * min(max(ratio, 1/ratio), 3)
	goal := m.tolerance - room
	// No tolerance bridges a gap in a channel, so only a move may depend on one that has gaps here.
	for _, s := range m.states {
		for _, b := range s.bounds {
			if (b.side == equal || !b.essential) && !b.off && slices.ContainsFunc(e.values[b.feature], math.IsNaN) && m.need(e, nil) > m.tolerance {
				b.off = true
			}
		}
	}
	for stretch, need := m.stretch, m.need(e, nil); need > goal && stretch < mostStretch; {
		before := m.stretch
		stretch = roundUp(stretch*1.2, 0.1)
		m.stretch = stretch
		if m.need(e, nil) < need-room {
			m.stretch = roundUp(stretch*1.1, 0.1)
			need = m.need(e, nil)
		} else {
			m.stretch = before
		}
	}
	extra := m.need(e, nil) - goal
	if extra <= 0 || extra == never {
		return extra <= 0
	}
	// All bounds are loosened, and then each goes back as far as the example lets it.
	active := slices.DeleteFunc(m.bounds(), func(b *bound) bool { return b.off })
	slices.SortStableFunc(active, func(a, b *bound) int { return int(oneIf(b.essential) - oneIf(a.essential)) })
	for _, b := range active {
		b.loosen(extra)
	}
	for _, b := range active {
		b.loosen(-extra)
		own := b.value
		b.loosen(min(max(m.need(e, b)-goal, 0), extra))
		if b.essential && b.value != own && b.limit(goal)/own < leastMove {
			return false
		}
	}
	return true
}

// gap is a range of tolerances that takes the right examples, and not a wrong one.
type gap struct{ width, middle float64 }

// part finds a gap that no other occurrence lies in. A wrong example is mostly one of a kind, so
// the limit should pass between kinds; but what is not marked may be right, so it takes the wide range nearest the wrong one.
func (l *training) part(wrong *example, single *bound) gap {
	const leastGap, mostGap = 0.04, 2
	ours, theirs := -never, l.need(wrong, single)
	for _, e := range l.like {
		ours = max(ours, l.need(e, single))
		if !(theirs-ours > leastGap) {
			return gap{}
		}
	}
	if ours == -never { // only flags and texts
		ours = 0
	}
	theirs = min(theirs, ours+mostGap)
	needs := []float64{ours, theirs}
	for _, e := range l.others {
		needs = append(needs, min(max(l.need(e, single), ours), theirs))
	}
	slices.Sort(needs)
	widest := 0.0
	for i := 1; i < len(needs); i++ {
		widest = max(widest, needs[i]-needs[i-1])
	}
	last := len(needs) - 1
	for needs[last]-needs[last-1] < widest/3 {
		last--
	}
	return gap{needs[last] - needs[last-1], (needs[last] + needs[last-1]) / 2}
}

// exclude makes the model reject a wrong example, by the one bound that separates it best from
// the right ones, or by stricter times. It reports false if nothing separates them.
func (l *training) exclude(wrong *example) bool {
	var apply func()
	widest := 0.0
	for _, b := range l.bounds() {
		g := l.part(wrong, b)
		// The size of a move is the plainest difference, and a level the last resort, as it drifts.
		g.width = min(g.width, 1) / (3 - 2*oneIf(b.essential) + 2*oneIf(b.spare))
		if g.width > widest {
			widest, apply = g.width, func() {
				if b.off || g.middle < l.tolerance {
					b.loosen(g.middle - l.tolerance)
				}
				b.off = false
			}
		}
	}
	if t, width := l.partingTimes(wrong); width/2 > widest {
		apply = func() { l.settings = t }
	}
	if apply != nil {
		apply()
	}
	return apply != nil
}

// partingTimes tries shorter, longer and stricter times. Of those that separate a wrong example
// best from the right ones it returns the middle one, with a tolerance to go with it.
func (l *training) partingTimes(wrong *example) (settings, float64) {
	const steps, paceStep, stretchStep = 12, 1.04, 0.05
	usual := l.settings
	defer func() { l.settings = usual }()
	var best []settings
	widest := 0.0
	for _, change := range []func(){
		func() { l.pace /= paceStep }, func() { l.pace *= paceStep }, func() { l.stretch = roundUp(l.stretch-stretchStep, stretchStep) },
	} {
		l.settings = usual
		for i := 0; i < steps && l.stretch > 1 && !slices.ContainsFunc(l.like, l.misses); i++ {
			g := l.part(wrong, nil)
			g.width = min(g.width, 1)
			if g.width > 1.2*widest {
				best, widest = nil, g.width
			}
			if g.width > 0 && g.width >= widest {
				best = append(best, settings{min(g.middle, l.tolerance), l.pace, l.stretch})
			}
			change()
		}
	}
	if best == nil {
		return usual, 0
	}
	return best[len(best)/2], widest
}

// nearest is the right example that is most like a wrong one, in what it needs of each bound.
func (l *training) nearest(wrong *example) *example {
	best, least := l.like[0], never
	for _, e := range l.like {
		distance := 0.0
		for _, b := range l.bounds() {
			if difference := l.need(e, b) - l.need(wrong, b); !b.off {
				distance += difference * difference
			}
		}
		if distance < least {
			best, least = e, distance
		}
	}
	return best
}
