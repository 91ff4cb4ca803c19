package machine

import (
	"context"

	"zonescope/internal/zone"
)

// Links says which intervals of starts lead to the same intervals of ends.
type Links struct {
	// Starts and Ends are maximal intervals in order. Each of the ends has one of the starts that reach it.
	Starts []zone.Range
	Ends   []Owned
	// Sets joins the starts that reach the same interval of ends.
	Sets
}

// Links finds the matches on a track that start within allowed, with [Intervals].
//
// Runs that reach a node at the same time have the same future, so their starts share an
// end if they have one at all. A backward pass tells where they have, and a forward pass
// then joins the starts of the runs that meet there.
func (p *Plan) Links(ctx context.Context, detail Detail, track *Track, allowed zone.Range) (Links, error) {
	back := p.borrowIntervals()
	defer back.giveBack()
	if err := back.backward(ctx, detail, track, zone.Always, zone.Always, false); err != nil {
		return Links{}, err
	}
	starts, forth := zone.Clip(back.starts(), allowed), p.borrowIntervals()
	defer forth.giveBack()
	forth.linking = &linking{Links{Starts: starts, Ends: make([]Owned, 0, len(starts)), Sets: NewSets(len(starts))}, back.nodes}
	forth.reset(&p.forward, detail, track, back)
	err := forth.sweep(ctx, starts, nowhere)
	return forth.linking.Links, err
}

// linking is what the forward pass of [Plan.Links] works with.
type linking struct {
	Links
	backward []node // these have reached the times from which a run can be accepted, negated
}

// meet notes that the runs of two origins reach a node at some times.
func (l *linking) meet(node int, times zone.Range, a, b int) {
	if l.First(a) == l.First(b) {
		return
	}
	if _, leadsOn := firstMeeting(l.backward[node].reached, times.Negated()); leadsOn {
		l.Join(a, b)
	}
}

// end takes times at which matches end, which come in order.
func (l *linking) end(ends []Owned) {
	for _, end := range ends {
		l.Ends = l.appendJoining(l.Ends, end)
	}
}
