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
	m := p.borrowIntervals()
	defer m.giveBack()
	starts, err := m.starts(ctx, track, ends, open)
	switch {
	case errors.Is(err, ErrBudget):
	case err != nil || len(starts) == 0 || p.IntervalsSuffice(length):
		return starts, err
	default:
		track = track.From(starts[0].From())
	}
	return p.newRewinder(track, ends).starts(ctx, track, open)
}

// Ends is where the matches on a track end that start in some ranges, as maximal intervals in order.
func (p *Plan) Ends(ctx context.Context, track *Track, starts ...zone.Range) ([]zone.Range, error) {
	if p.IntervalsSuffice(track.span.Length()) {
		m := NewIntervals(p)
		m.reset(&p.forward, track)
		if err := m.sweep(ctx, starts, nowhere); !errors.Is(err, ErrBudget) {
			return m.nodes[p.forward.last].reached, err
		}
	}
	var ends []zone.Range
	err := track.Play(ctx, New(p, Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true,
		Report: func(m *Match) { ends = append(ends, m.End) },
	}))
	return zone.Union(ends), err
}

// FirstOpen is a time before which no run starts that is under way at the end of the track.
func (p *Plan) FirstOpen(ctx context.Context, track *Track) (signal.Time, error) {
	m := p.borrowIntervals()
	defer m.giveBack()
	open, err := m.starts(ctx, track, nowhere, true)
	switch {
	case errors.Is(err, ErrBudget):
		return track.span.From, nil
	case len(open) == 0:
		return track.span.To, err
	}
	return open[0].From(), err
}

// starts is [Plan.starts] on the stay graph.
func (m *Intervals) starts(ctx context.Context, track *Track, ends zone.Range, open bool) ([]zone.Range, error) {
	g := &m.plan.backward
	m.reset(g, track.mirror())
	if open {
		m.leaveLater()
	}
	err := m.sweep(ctx, []zone.Range{ends.Negated()}, nowhere)
	starts := slices.Clone(m.nodes[g.last].reached)
	slices.Reverse(starts)
	for i := range starts {
		starts[i] = starts[i].Negated()
	}
	return starts, err
}

// leaveLater adds to a backward pass the stays that last to the end of the track, or beyond it if they end a run.
func (m *Intervals) leaveLater() {
	track := m.track
	for i, s := range m.graph.stays {
		holds := track.holds[track.columns[s.location]]
		if len(holds) == 0 || track.hold(holds, 0).From > track.span.From {
			continue
		}
		leaves := zone.Until(track.span.From)
		if s.from == m.graph.first {
			leaves.Hi = leaves.Hi.Strictly()
		}
		m.enqueue(i, Owned{Range: leaves.Plus(s.length).Meet(zone.After(track.hold(holds, 0).Clip(track.span)))})
	}
}

// Trim switches off each hold of a track in which no run can reach a match or the track's end, as
// far as the intervals can tell. It also gives the starts that are left.
//
// That changes no match. But a machine that keeps its starts apart pays for every
// run that it begins, and on a noisy signal most of those lead nowhere.
func (p *Plan) Trim(ctx context.Context, track *Track) (*Track, []zone.Range, error) {
	m := p.borrowIntervals()
	defer m.giveBack()
	m.used = make([][]bool, len(track.columns))
	for location, column := range track.columns {
		m.used[location] = make([]bool, len(track.holds[column]))
	}
	starts, err := m.starts(ctx, track, zone.Always, true)
	if errors.Is(err, ErrBudget) {
		return track, []zone.Range{zone.During(track.span)}, nil
	}
	trimmed := NewTrack(OwnColumns(len(track.columns)), track.span.From, track.Threshold)
	trimmed.span = track.span
	for location, used := range m.used {
		for i, hold := range track.holds[track.columns[location]] {
			// A run that is in the first hold has entered it before the track began.
			if used[len(used)-1-i] || hold.From <= track.span.From {
				trimmed.holds[location] = append(trimmed.holds[location], hold)
			}
		}
	}
	return trimmed, starts, err
}
