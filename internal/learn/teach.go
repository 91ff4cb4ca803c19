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

// lesson is a model and the examples that it must suit.
type lesson struct {
	*model
	like, unlike []*example
}

func newLesson(m *model, e Examples) *lesson {
	l := &lesson{model: m}
	for _, span := range e.Like {
		l.like = append(l.like, m.example(span))
	}
	for _, span := range e.Unlike {
		l.unlike = append(l.unlike, m.example(span))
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

func (l *lesson) conflict(like, other *example, bothRight bool) error {
	return &ConflictError{Like: like.span, Unlike: other.span, BothRight: bothRight, Tick: l.tick}
}

// teach moves bounds until every right example matches, and no wrong one.
func (l *lesson) teach(ctx context.Context) error {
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

// loosen moves a bound as if it alone had so much more tolerance.
func (b *bound) loosen(tolerance float64) { b.value += float64(b.side) * b.give * tolerance }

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
		if m.stretch = stretch; m.need(e, nil) < need-room {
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
		if limit := b.value + float64(b.side)*b.give*goal; b.essential && b.value != own && limit/own < leastMove {
			return false
		}
	}
	return true
}

// exclude turns a wrong example away by the one bound that parts it best from the right ones,
// or else by stricter times. It reports false if nothing parts them.
func (l *lesson) exclude(wrong *example) bool {
	const leastGap = 0.04
	var best *bound
	widest, middle := leastGap, 0.0
	for _, b := range l.bounds() {
		theirs := l.need(wrong, b)
		ours := -never
		for _, e := range l.like {
			if ours = max(ours, l.need(e, b)); ours >= theirs {
				break
			}
		}
		// A level is the last resort, as it drifts.
		gap := min(theirs-ours, 1)
		if b.spare {
			gap /= 4
		}
		if gap > widest {
			best, widest, middle = b, gap, ours+min(theirs-ours, 2)/2
		}
	}
	if widest < usualTolerance/2 && l.excludeByTime(wrong, widest) {
		return true
	}
	if best != nil {
		if best.off || middle < l.tolerance {
			best.loosen(middle - l.tolerance)
		}
		best.off = false
	}
	return best != nil
}

// excludeByTime takes a stretch, and a tolerance to go with it, that leave more than
// some gap between the right examples and a wrong one. It reports false if there are none.
func (l *lesson) excludeByTime(wrong *example, gap float64) bool {
	const step = 0.05
	type choice struct{ stretch, tolerance float64 }
	usual := l.stretch
	var parting []choice
	for l.stretch = roundUp(usual-step, step); l.stretch > 1; l.stretch = roundUp(l.stretch-step, step) {
		ours := 0.0
		for _, e := range l.like {
			ours = max(ours, l.need(e, nil))
		}
		if theirs := l.need(wrong, nil); ours <= l.tolerance && theirs-ours > gap {
			parting = append(parting, choice{l.stretch, min((ours+theirs)/2, l.tolerance)})
		}
	}
	if l.stretch = usual; parting != nil {
		l.stretch, l.tolerance = parting[len(parting)/2].stretch, parting[len(parting)/2].tolerance
	}
	return parting != nil
}

// nearest is the right example that is most like a wrong one, in what it needs of each bound.
func (l *lesson) nearest(wrong *example) *example {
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
