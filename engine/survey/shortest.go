package survey

import (
	"context"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// shortest groups matches into the shortest events. Each interval of ends is paired
// with the latest interval of starts that reaches it, and the pair is an event if
// that start is later than the one of the event before.
//
// So the starts up to those of the last event can be forgotten, even if they are
// still open. Their runs may yet join two intervals of ends into one, so a follower
// of all runs finds the ends.
type shortest struct {
	*subject
	follower *follower
	ends     []zone.Range // the intervals that have not been paired
	used     []zone.Range // the last event's interval of starts, as far as it is known; none before the first
	trimAt   int          // the length of the track at which its unneeded beginning is next looked for
}

func newShortest(s *subject) *shortest {
	g := &shortest{subject: s, follower: newFollower(s.plan, nil)}
	g.follower.machine.Report = func(m *machine.Match) { g.ends = append(g.ends, m.End) }
	return g
}

func (g *shortest) held() []*occurrence { return nil }
func (g *shortest) oldest() *follower   { return g.follower }

func (g *shortest) readEnds(ctx context.Context, track *machine.Track) error {
	err := g.follower.read(ctx, track)
	g.ends = zone.Union(g.ends)
	return err
}

func (g *shortest) review(ctx context.Context, track *machine.Track) ([]*occurrence, signal.Time, error) {
	span := track.Span()
	err := g.readEnds(ctx, track)
	complete := g.ends[:indexIn(g.ends, zone.Range{Lo: zone.Below(-span.To), Hi: zone.Unbounded})]
	if err != nil || len(complete) == 0 && track.Len() < g.trimAt && !g.hasDeadline() {
		return nil, span.From, err
	}
	open, err := g.openStarts(ctx, track)
	if err != nil {
		return nil, 0, err
	}
	p, err := g.pair(ctx, track, complete, open)
	if err != nil {
		return nil, 0, err
	}
	g.ends, g.used = g.ends[p.paired:], p.used

	// The track is needed from the first start after the used ones that matches or still may.
	after, frontier := zone.Always, span.To
	if len(g.used) > 0 {
		after = g.used[0].Beyond()
	}
	if possible := zone.Clip(p.possible, after); len(possible) > 0 {
		frontier = possible[0].From()
	}
	g.trimAt = 2 * track.From(frontier).Len()
	return p.occurrences, frontier, nil
}

func (g *shortest) rest(ctx context.Context, track *machine.Track) ([]*occurrence, error) {
	if err := g.readEnds(ctx, track); err != nil {
		return nil, err
	}
	p, err := g.pair(ctx, track, g.ends, nil)
	return p.occurrences, err
}

// pairing is the result of pairing some intervals of ends with their starts.
type pairing struct {
	occurrences []*occurrence
	paired      int          // how many of the intervals are dealt with
	used        []zone.Range // see [shortest]
	possible    []zone.Range // the starts that match or are open
}

// pair makes events of intervals of ends, up to the first whose interval of starts
// may yet grow into the one before it, because all starts between them are open.
func (g *shortest) pair(ctx context.Context, track *machine.Track, ends, open []zone.Range) (pairing, error) {
	starts, err := g.plan.Starts(ctx, track, zone.Always)
	if err != nil {
		return pairing{}, err
	}
	starts = zone.Union(append(starts, g.used...))
	last := -1
	if len(g.used) > 0 {
		last = indexIn(starts, g.used[0])
	}
	latest, err := g.latestStarts(ctx, track, starts, ends)
	if err != nil {
		return pairing{}, err
	}
	p := pairing{possible: zone.Union(slices.Concat(starts, open))}
	var pairs [][2]zone.Range
	for ; p.paired < len(ends); p.paired++ {
		i := latest[p.paired]
		if i <= last {
			continue
		}
		if i > 0 && indexIn(p.possible, starts[i-1]) == indexIn(p.possible, starts[i]) {
			break
		}
		pairs, last = append(pairs, [2]zone.Range{starts[i], ends[p.paired]}), i
	}
	if last >= 0 {
		p.used = []zone.Range{starts[last]}
	}
	p.occurrences = make([]*occurrence, len(pairs))
	return p, forEach(ctx, len(pairs), func(ctx context.Context, i int) (err error) {
		p.occurrences[i], err = g.between(ctx, track, pairs[i][0], pairs[i][1])
		return err
	})
}

// latestStarts is, for each interval of ends, the index of the latest interval of
// starts that reaches it on the track, or −1.
func (g *shortest) latestStarts(ctx context.Context, track *machine.Track, starts, ends []zone.Range) ([]int, error) {
	latest := slices.Repeat([]int{-1}, len(ends))
	if len(starts) == 0 || len(ends) == 0 {
		return latest, nil
	}
	return latest, track.Play(ctx, machine.New(g.plan, machine.Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true, Ranked: true,
		Report: func(m *machine.Match) {
			if i := indexIn(ends, m.End); i < len(ends) && !ends[i].Meet(m.End).Empty() {
				latest[i] = max(latest[i], int(m.Weight))
			}
		},
	}))
}

// between is the matches from an interval of starts to one of ends, of which there are some.
func (g *shortest) between(ctx context.Context, track *machine.Track, starts, ends zone.Range) (*occurrence, error) {
	track = track.Slice(signal.Span{From: starts.From(), To: ends.To()})
	from, err := g.plan.Starts(ctx, track, ends)
	if err != nil {
		return nil, err
	}
	to, err := g.plan.Ends(ctx, track, starts)
	if err != nil {
		return nil, err
	}
	from, to = zone.Clip(from, starts), zone.Clip(to, ends)
	span := signal.Span{From: from[0].From(), To: to[len(to)-1].To()}
	return &occurrence{Span: span, starts: from, ends: ends.Meet(zone.Until(span.To))}, nil
}
