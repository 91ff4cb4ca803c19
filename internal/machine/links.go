package machine

import (
	"context"
	"errors"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Starts is where the matches on a track start that end within ends, as maximal
// intervals in order. It costs no more than finding their ends, however many
// stretches match.
func (p *Plan) Starts(ctx context.Context, track *Track, ends zone.Range) ([]zone.Range, error) {
	if p.IntervalsSuffice(track.span.Length()) {
		if starts, err := NewIntervals(p).starts(ctx, track, zone.Always, ends); !errors.Is(err, ErrBudget) {
			return starts, err
		}
	}
	return p.newRewinder(track, ends).starts(ctx, track, false)
}

// Ends is where the matches on a track end that start in some ranges, as maximal intervals in order.
func (p *Plan) Ends(ctx context.Context, track *Track, starts ...zone.Range) ([]zone.Range, error) {
	var ends []zone.Range
	if p.IntervalsSuffice(track.span.Length()) {
		m := NewIntervals(p)
		if err := m.pass(ctx, &p.forward, track.rows(), starts); !errors.Is(err, ErrBudget) {
			for _, times := range m.reached[p.forward.last] {
				ends = append(ends, times.Range)
			}
			return zone.Union(ends), err
		}
	}
	err := track.Play(ctx, New(p, Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true,
		Report: func(m *Match) { ends = append(ends, m.End) },
	}))
	return zone.Union(ends), err
}

// Links says which intervals of starts lead to the same intervals of ends.
type Links struct {
	// Starts and Ends are maximal intervals in order. Each of the ends has one of the starts that reach it.
	Starts []zone.Range
	Ends   []Owned
	// Sets joins the starts that reach the same interval of ends.
	Sets Sets
}

// Links finds the matches on a track that start within allowed, with [Intervals].
//
// Runs that reach a node at the same time have the same future, so their starts share an
// end if they have one at all. A backward pass tells where they have, and a forward pass
// then joins the starts of the runs that meet there.
func (p *Plan) Links(ctx context.Context, track *Track, allowed zone.Range) (Links, error) {
	back, forth := NewIntervals(p), NewIntervals(p)
	starts, err := back.starts(ctx, track, allowed, zone.Always)
	if err != nil || len(starts) == 0 {
		return Links{}, err
	}
	sets := NewSets(len(starts))
	forth.linking = &linking{sets, back.reached}
	err = forth.pass(ctx, &p.forward, track.rows(), starts)
	return Links{starts, sets.JoinTouching(forth.reached[p.forward.last]), sets}, err
}

// linking is what the forward pass of [Plan.Links] works with.
type linking struct {
	Sets
	backward [][]Owned // for each node, the times from which a run can be accepted, negated
}

// meet notes that the runs of two origins reach a node at some times.
func (l *linking) meet(node int, times zone.Range, a, b int) {
	if l.First(a) == l.First(b) {
		return
	}
	if _, leadsOn := firstMeeting(l.backward[node], times.Negated()); leadsOn {
		l.Join(a, b)
	}
}

// starts is the times within allowed at which the matches start that end within ends, as maximal intervals in order.
func (m *Intervals) starts(ctx context.Context, track *Track, allowed, ends zone.Range) ([]zone.Range, error) {
	g := &m.plan.backward
	if err := m.pass(ctx, g, track.rows().mirrored(), []zone.Range{ends.Negated()}); err != nil {
		return nil, err
	}
	starts := make([]zone.Range, 0, len(m.reached[g.last]))
	for _, times := range slices.Backward(m.reached[g.last]) {
		if start := times.Negated().Meet(allowed); !start.Empty() {
			starts = append(starts, start)
		}
	}
	return zone.Union(starts), nil
}

func (t *Track) rows() Rows {
	return Rows{t.span, t.ends, func(row, location int) bool { return t.holds[row*t.locations+location] }}
}

// mirrored is the rows with each time negated, so that a pass over them goes back in time.
func (r Rows) mirrored() Rows {
	last, ends := len(r.Ends)-1, make([]signal.Time, len(r.Ends))
	for row := range ends {
		ends[last-row] = -r.beginning(row)
	}
	return Rows{signal.Span{From: -r.Span.To, To: -r.Span.From}, ends, func(row, location int) bool { return r.Holds(last-row, location) }}
}
