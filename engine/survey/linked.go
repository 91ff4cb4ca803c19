package survey

import (
	"context"
	"runtime"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// minPartHolds is the least track that is worth a core of its own. Tests make it small.
var minPartHolds = 256

// linked groups matches that share an interval of starts or of ends.
//
// A start is open while some run from it is under way. Before the first open
// start, every start has all the matches that it will ever have, so a review can
// group those and move the frontier past them. An occurrence is decided once
// nothing can be linked to it any more: its starts do not touch the frontier, and
// its ends touch neither the end of the track nor an end from a later start.
type linked struct {
	*subject
	pending   []*occurrence // in order; the first is undecided
	ungrouped zone.Range    // the starts from the frontier on
	// While the first open start stays open, a review could decide nothing, and would
	// cost more each time. So that one start is followed instead.
	oldestOpen *follower
}

func (l *linked) held() []*occurrence { return l.pending }
func (l *linked) oldest() *follower   { return l.oldestOpen }

func (l *linked) review(ctx context.Context, track *machine.Track) ([]*occurrence, signal.Time, error) {
	span := track.Span()
	if l.oldestOpen != nil && span.Length() <= l.longest {
		if err := l.oldestOpen.read(ctx, track); err != nil || !l.oldestOpen.machine.Finished() {
			return nil, span.From, err
		}
	}
	l.oldestOpen = nil
	open, err := l.openStarts(ctx, track)
	if err != nil {
		return nil, 0, err
	}
	later := zone.Since(span.To)
	if len(open) > 0 {
		later.Lo = min(open[0].Lo, l.ungrouped.Lo)
	}
	if later == l.ungrouped {
		first := later.Meet(zone.Range{Lo: zone.Unbounded, Hi: zone.Below(later.From() + 1)})
		l.oldestOpen = newFollower(l.plan, []zone.Range{first.Meet(open[0])})
	}
	found, err := l.groupIn(ctx, track, l.ungrouped.Meet(later.Before()))
	if err != nil {
		return nil, 0, err
	}
	l.pending, l.ungrouped = join(append(l.pending, found...)), later

	n, err := l.countDecided(ctx, track.From(later.From()), later)
	decided := slices.Clone(l.pending[:n])
	l.pending = slices.Delete(l.pending, 0, n)
	for _, o := range l.pending {
		o.linkable = slices.DeleteFunc(o.linkable, func(end zone.Range) bool { return end.To() < later.From() })
	}
	return decided, later.From(), err
}

// countDecided is how many of the first pending occurrences no match from the later
// starts can be linked to.
func (l *linked) countDecided(ctx context.Context, track *machine.Track, later zone.Range) (int, error) {
	if len(l.pending) == 0 {
		return 0, nil
	}
	ends, err := l.plan.Ends(ctx, track, later)
	ends = zone.Union(append(ends, zone.Range{Lo: zone.Below(-track.Span().To), Hi: zone.Unbounded}))
	for i, o := range l.pending {
		if !o.starts[len(o.starts)-1].Precedes(later) || slices.ContainsFunc(o.linkable, func(end zone.Range) bool { return touches(ends, end) }) {
			return i, err
		}
	}
	return len(l.pending), err
}

func (l *linked) rest(ctx context.Context, track *machine.Track) ([]*occurrence, error) {
	found, err := l.groupIn(ctx, track, l.ungrouped)
	var all []*occurrence
	for _, o := range l.pending {
		all = append(all, o.clone())
	}
	return join(append(all, found...)), err
}

// groupIn groups the matches that start in a range. Where runs are short, parts of the
// range hardly share any of the track, and go to a core each.
func (l *linked) groupIn(ctx context.Context, track *machine.Track, starts zone.Range) ([]*occurrence, error) {
	starts = starts.Meet(zone.During(track.Span()))
	if starts.Empty() {
		return nil, nil
	}
	span := signal.Span{From: starts.From(), To: min(starts.To()+1, track.Span().To)}
	parts, err := l.split(ctx, track, span)
	if err != nil {
		return nil, err
	}
	found := make([][]*occurrence, len(parts))
	err = forEach(ctx, len(parts), func(ctx context.Context, i int) (err error) {
		found[i], err = group(ctx, l.plan, machine.Stays, parts[i].track, starts.Meet(zone.During(parts[i].starts)))
		return err
	})
	return slices.Concat(found...), err
}

// trackPart is some starts, and a track that has all their matches.
type trackPart struct {
	starts signal.Span
	track  *machine.Track
}

// split cuts a span of starts into a part for each core, where the runs from one part end soon after it.
func (l *linked) split(ctx context.Context, track *machine.Track, starts signal.Span) (parts []trackPart, err error) {
	n, from := min(runtime.GOMAXPROCS(0), track.Len()/minPartHolds), starts.From
	for i := range n - 1 {
		part := signal.Span{From: from, To: slice(starts, i, n).To}
		overlap, open := l.longest, []zone.Range(nil)
		if overlap > part.Length()/2 {
			if track.Len() > batchSize { // only long runs make a track so long
				break
			}
			overlap = part.Length() / 16
			open, err = l.plan.OpenStarts(ctx, track.Slice(signal.Span{From: from, To: part.To + overlap}))
		}
		if err != nil {
			return nil, err
		}
		if len(open) == 0 || open[0].From() >= part.To {
			parts, from = append(parts, trackPart{part, track.Slice(signal.Span{From: from, To: part.To + overlap})}), part.To
		}
	}
	return append(parts, trackPart{signal.Span{From: from, To: starts.To}, track.Slice(signal.Span{From: from, To: starts.To + l.longest})}), nil
}

// join merges the occurrences whose starts touch or whose ends do. They come and
// stay in the order of their first starts.
func join(occurrences []*occurrence) []*occurrence {
	if len(occurrences) < 2 {
		return occurrences
	}
	starts, ends := make([]machine.Owned, 0, 2*len(occurrences)), make([]machine.Owned, 0, len(occurrences))
	for i, o := range occurrences {
		// Only a frontier cuts an interval of starts, and then it is the last of one and the first of another.
		starts = append(starts, machine.Owned{Range: o.starts[0], Origin: i}, machine.Owned{Range: o.starts[len(o.starts)-1], Origin: i})
		for _, end := range o.linkable {
			ends = append(ends, machine.Owned{Range: end, Origin: i})
		}
	}
	sets := machine.NewSets(len(occurrences))
	sets.JoinTouching(starts)
	sets.JoinTouching(ends)
	joined := make([]*occurrence, 0, len(occurrences))
	for i, o := range occurrences {
		if first := sets.First(i); first == i {
			joined = append(joined, o)
		} else {
			occurrences[first].merge(o)
		}
	}
	return joined
}
