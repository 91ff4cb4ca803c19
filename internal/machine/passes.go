package machine

import (
	"context"
	"errors"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// These are the Boolean questions about a track. Intervals answer them where they can, and zones elsewhere.

// leastDetail is the least that suffices for a span of some length, if any does.
func (p *Plan) leastDetail(length signal.Time) (Detail, bool) {
	if p.Suffices(Stays, length) {
		return Stays, true
	}
	return Timers, p.Suffices(Timers, length)
}

// Starts is where the matches on a track start that end within ends, as maximal
// intervals in order. It costs no more than finding their ends, however many
// stretches match.
func (p *Plan) Starts(ctx context.Context, track *Track, ends zone.Range) ([]zone.Range, error) {
	return p.starts(ctx, track, ends, false)
}

// OpenStarts is where the runs start that are still under way at the end of the
// track, so that what comes after it may yet make them matches. From any other
// start, all matches are on the track.
func (p *Plan) OpenStarts(ctx context.Context, track *Track) ([]zone.Range, error) {
	return p.starts(ctx, track, nowhere, true)
}

// starts is where the runs start that end within ends. If the track is open, so do those that outlast it.
func (p *Plan) starts(ctx context.Context, track *Track, ends zone.Range, open bool) ([]zone.Range, error) {
	length := track.span.Length()
	if open {
		length = signal.MaxTime
	}
	if detail, ok := p.leastDetail(length); ok {
		m := p.borrowIntervals()
		defer m.giveBack()
		if err := m.backward(ctx, detail, track, zone.Always, ends, open); !errors.Is(err, ErrBudget) {
			return m.starts(), err
		}
	}
	return p.newRewinder(track, ends).starts(ctx, track, open)
}

// Ends is where the matches on a track end that start in some ranges, as maximal intervals in order.
func (p *Plan) Ends(ctx context.Context, track *Track, starts ...zone.Range) ([]zone.Range, error) {
	if detail, ok := p.leastDetail(track.span.Length()); ok {
		m := p.borrowIntervals()
		defer m.giveBack()
		if err := m.forward(ctx, detail, track, starts, zone.Always, nowhere); !errors.Is(err, ErrBudget) {
			return slices.Clone(m.nodes[p.forward.last].reached), err
		}
	}
	var ends []zone.Range
	err := track.Play(ctx, New(p, Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true,
		Report: func(m *Match) { ends = append(ends, m.End) },
	}))
	return zone.Union(ends), err
}

// FirstEnd is some of the first times within ends at which a match from starts ends, if there are any.
func (m *Intervals) FirstEnd(ctx context.Context, detail Detail, track *Track, starts []zone.Range, ends zone.Range) (zone.Range, bool, error) {
	if err := m.forward(ctx, detail, track, starts, ends, ends); err != nil {
		return zone.Range{}, false, err
	}
	first, found := firstMeeting(m.nodes[m.graph.last].reached, ends)
	return first, found, nil
}

// forward is a pass from starts, for the sake of some ends. It stops once a run has ended within stop.
func (m *Intervals) forward(ctx context.Context, detail Detail, track *Track, starts []zone.Range, ends, stop zone.Range) error {
	var opposite *Intervals
	if detail == Timers && m.plan.forward.hasWindow && len(starts) > 0 {
		opposite = m.plan.borrowIntervals()
		defer opposite.giveBack()
		if err := opposite.backward(ctx, Stays, track, starts[0].Hull(starts[len(starts)-1]), ends, false); err != nil {
			return err
		}
	}
	m.reset(&m.plan.forward, detail, track, opposite)
	m.skipUntil(ends.From())
	return m.sweep(ctx, starts, stop)
}

// backward is a pass from ends, and if the track is open also from beyond it, for the sake of some starts.
func (m *Intervals) backward(ctx context.Context, detail Detail, track *Track, starts, ends zone.Range, open bool) error {
	var opposite *Intervals
	if detail == Timers && m.plan.forward.hasWindow {
		opposite = m.plan.borrowIntervals()
		defer opposite.giveBack()
		if err := opposite.forward(ctx, Stays, track, []zone.Range{zone.Always}, ends, nowhere); err != nil {
			return err
		}
	}
	m.reset(&m.plan.backward, detail, track.mirror(), opposite)
	m.skipUntil(-starts.To())
	if open {
		m.leaveLater()
	}
	return m.sweep(ctx, []zone.Range{ends.Negated()}, nowhere)
}

// skipUntil lets the last stay of a run pass over the holds that end before a time.
func (m *Intervals) skipUntil(wanted signal.Time) {
	for i := 0; wanted > m.track.span.From && i < len(m.graph.arriving[m.graph.last]); i++ {
		stay := m.graph.arriving[m.graph.last][i]
		first := m.track.seek(m.holdsOf(stay), 0, wanted-1)
		m.queues[stay].hold, m.timed[stay].hold = first, first
	}
}

// starts is those that a backward pass has found, as maximal intervals in order.
func (m *Intervals) starts() []zone.Range {
	reached := m.nodes[m.plan.backward.last].reached
	starts := make([]zone.Range, len(reached))
	for i, r := range reached {
		starts[len(starts)-1-i] = r.Negated()
	}
	return starts
}

// leaveLater adds to a backward pass the stays that last to the end of the track, or beyond it if they end a run.
func (m *Intervals) leaveLater() {
	track := m.track
	for i, s := range m.graph.stays {
		holds := m.holdsOf(i)
		if len(holds) == 0 || track.hold(holds, 0).From > track.span.From {
			continue
		}
		leaves := zone.Until(track.span.From)
		if s.from == m.graph.first {
			leaves.Hi = leaves.Hi.Strictly()
		}
		if m.opens(&s) {
			m.queues[i].times, m.queues[i].next = append(m.queues[i].times, Owned{Range: leaves}), 1
		}
		if m.detail == Timers && m.graph.timed[s.to] { // the timer is read when the run leaves, so the stay is its opener
			m.stay(i, &timedRuns{zone.Region{Start: leaves, End: leaves, Duration: zone.At(0)}, i})
		} else {
			m.enqueue(i, Owned{Range: leaves.Plus(s.length).Meet(zone.After(track.hold(holds, 0).Clip(track.span)))})
		}
	}
}
