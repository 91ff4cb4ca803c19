package survey

import (
	"context"
	"errors"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// Following the intervals of starts one by one may take this much work for each
// piece of the track, after a head start of some pieces. It is about what
// [linker.linkThroughHubs] takes, and allows for some hundreds of waiting states or
// some tens of moving ones. Tests make it small.
var linkingPace = 1000

const linkingHeadStart = 200

// Subsumptions take some 200 bytes each. A pass weeds them out once it has more than a
// few, and may hold maxSubsumptions of the rest. Tests make both small.
var (
	fewSubsumptions = 1 << 16
	maxSubsumptions = 2_000_000
)

// group sorts the matches on a track that start within allowed into occurrences, in the
// order of their first starts. Some of those may still have to be joined.
//
// Sets of intervals are much quicker than zones, the more so the fewer guards they heed. So
// more detail, and at last zones, take over for the occurrences that are long enough for that to matter.
func group(ctx context.Context, plan *machine.Plan, detail machine.Detail, track *machine.Track, allowed zone.Range) ([]*occurrence, error) {
	switch {
	case detail > machine.Timers || detail == machine.Timers && !plan.HasTimers():
		return groupByZones(ctx, plan, track, allowed)
	case detail == machine.Stays && !plan.Suffices(detail, 0) && plan.HasTimers():
		detail++
	}
	links, err := plan.Links(ctx, detail, track, allowed)
	if errors.Is(err, machine.ErrBudget) {
		return groupByZones(ctx, plan, track, allowed)
	} else if err != nil {
		return nil, err
	}
	var exact, doubtful []*occurrence
	for _, o := range occurrencesOf(links) {
		switch last := len(doubtful) - 1; {
		case plan.Suffices(detail, o.Length()):
			exact = append(exact, o)
		case last >= 0 && o.From < doubtful[last].To: // one pass serves both
			doubtful[last].merge(o)
		default:
			doubtful = append(doubtful, o)
		}
	}
	found := make([][]*occurrence, len(doubtful))
	err = forEach(ctx, len(doubtful), func(ctx context.Context, i int) (err error) {
		o := doubtful[i]
		found[i], err = group(ctx, plan, detail+1, track.Slice(o.Span), o.starts[0].Hull(o.starts[len(o.starts)-1]))
		return err
	})
	if len(doubtful) == 0 || err != nil {
		return exact, err
	}
	exact = append(exact, slices.Concat(found...)...)
	slices.SortStableFunc(exact, func(a, b *occurrence) int { return zone.Earlier(a.starts[0], b.starts[0]) })
	return exact, nil
}

// groupByZones is [group] for any pattern.
//
// Listing which starts reach which ends would cost their product, and noise makes
// both many. Instead a backward pass finds the intervals of starts, and a [linker]
// finds out which of them share an interval of ends.
func groupByZones(ctx context.Context, plan *machine.Plan, track *machine.Track, allowed zone.Range) ([]*occurrence, error) {
	starts, err := plan.Starts(ctx, track, zone.Always)
	starts = zone.Clip(starts, allowed)
	if err != nil || len(starts) == 0 {
		return nil, err
	}
	l := linker{plan, track.From(starts[0].From()), starts, machine.NewSets(len(starts))}
	ends, err := l.link(ctx)
	if err != nil {
		return nil, err
	}
	return occurrencesOf(machine.Links{Starts: starts, Ends: ends, Sets: l.sets}), nil
}

// linker joins the intervals of starts that belong to one occurrence.
type linker struct {
	plan   *machine.Plan
	track  *machine.Track
	starts []zone.Range
	sets   machine.Sets // of starts
}

// link completes the sets, and gives the intervals of ends, each with a start that reaches it.
func (l *linker) link(ctx context.Context) ([]machine.Owned, error) {
	owned, err := l.follow(ctx, linkingPace)
	if !errors.Is(err, machine.ErrBudget) {
		return owned, err
	}
	ends, err := l.plan.Ends(ctx, l.track, l.starts...)
	if err == nil {
		err = l.linkThroughHubs(ctx, ends)
	}
	if err != nil {
		return nil, err
	}
	if slices.Max(l.origins()) > 0 {
		return l.follow(ctx, 0)
	}
	for _, end := range ends {
		owned = append(owned, machine.Owned{Range: end, Origin: 0})
	}
	return owned, nil
}

// origins is the first member of each start's set.
func (l *linker) origins() []int {
	origins := make([]int, len(l.starts))
	for i := range origins {
		origins[i] = l.sets.First(i)
	}
	return origins
}

// follow is a forward pass that labels each state with the set of its start, and
// forgets the start itself. Two sets are joined where their ends touch, and where a
// state of one was dropped for a state of the other yet would have matched.
//
// States of different sets cannot merge, so this is slow while runs from very many
// sets are under way. Unless pace is 0, it then fails with [machine.ErrBudget].
func (l *linker) follow(ctx context.Context, pace int) ([]machine.Owned, error) {
	var ends []machine.Owned
	var subsumptions []machine.Subsumption
	span := signal.Span{From: l.track.Span().From, To: l.track.Span().From}
	m := machine.New(l.plan, machine.Config{
		Semiring: pattern.Boolean, Starts: l.starts, Origins: l.origins(), EndsOnly: true,
		Report: func(m *machine.Match) {
			ends, span.To = append(ends, machine.Owned{Range: m.End, Origin: m.Origin}), max(span.To, m.End.To())
		},
		Subsumed: func(s machine.Subsumption) { subsumptions = append(subsumptions, s) },
	})
	// Most subsumptions are between starts whose ends have already joined them.
	dropJoined := func() {
		ends = l.sets.JoinTouching(ends)
		subsumptions = slices.DeleteFunc(subsumptions, func(s machine.Subsumption) bool { return l.sets.First(s.Loser) == l.sets.First(s.Winner) })
	}
	allowed, dropAt := linkingHeadStart*pace, fewSubsumptions
	m.Watch = func(*pattern.Piece) error {
		if len(subsumptions) >= dropAt {
			dropJoined()
			dropAt = max(2*len(subsumptions), len(ends), fewSubsumptions)
			if len(subsumptions) > maxSubsumptions {
				return l.plan.TooComplexAt(subsumptions[0])
			}
		}
		allowed += pace
		if pace > 0 && m.Work() > allowed {
			return machine.ErrBudget
		}
		return nil
	}
	if err := l.track.Play(ctx, m); err != nil {
		return nil, err
	}
	dropJoined()
	subsumptions, err := l.plan.CoReachable(ctx, l.track.Slice(span), subsumptions)
	for _, s := range subsumptions {
		l.sets.Join(s.Loser, s.Winner)
	}
	return ends, err
}

// maxHubPasses is about how many backward passes over the track the hubs may take together.
const maxHubPasses = 6

// linkThroughHubs joins most of the starts that belong together, cheaply. It picks
// a few intervals of ends, the hubs. A backward pass from one hub has few goals, and
// all the starts that it finds are linked. Where runs from very many starts are under
// way at once, each hub reaches many of them, so a chain of hubs joins them all.
func (l *linker) linkThroughHubs(ctx context.Context, ends []zone.Range) error {
	for len(ends) > 0 {
		hub := ends[len(ends)-1]
		found, err := l.plan.Starts(ctx, l.track.Slice(signal.Span{From: l.track.Span().From, To: hub.To()}), hub)
		if err != nil {
			return err
		}
		first := -1
		for _, start := range found {
			// A start outside the allowed range is not one of ours.
			if i := indexIn(l.starts, start); i < len(l.starts) && !l.starts[i].Meet(start).Empty() {
				if first < 0 {
					first = i
				}
				l.sets.Join(first, i)
			}
		}
		// The next hub is to reach some of the same starts, but must not lie so near
		// that the passes cover the same track too often.
		earliest, latest := found[0].From(), found[len(found)-1].To()
		next := hub.From() - max((latest-earliest)/2-(hub.To()-hub.From()), (hub.From()-earliest)/maxHubPasses, 0)
		ends = ends[:min(indexIn(ends, zone.Since(next))+1, len(ends)-1)]
	}
	return nil
}

// occurrencesOf makes an occurrence of each set of starts.
func occurrencesOf(links machine.Links) []*occurrence {
	starts, ends, sets := links.Starts, links.Ends, links.Sets
	// Their lists are cut from one allocation, which takes a count first.
	type size struct{ index, starts, ends int }
	sizes, count := make([]size, len(starts)), 0
	for i := range starts {
		if sets.First(i) == i {
			sizes[i].index = count
			count++
		}
		sizes[sets.First(i)].starts++
	}
	for _, end := range ends {
		sizes[sets.First(end.Origin)].ends++
	}
	occurrences, room := make([]*occurrence, count), make([]zone.Range, len(starts)+len(ends))
	for i, start := range starts {
		s := sizes[sets.First(i)]
		if sets.First(i) == i {
			occurrences[s.index] = &occurrence{Span: signal.Span{From: start.From()}, starts: room[:0:s.starts], linkable: room[s.starts:][:0:s.ends]}
			room = room[s.starts+s.ends:]
		}
		occurrences[s.index].starts = append(occurrences[s.index].starts, start)
	}
	for _, end := range ends {
		o := occurrences[sizes[sets.First(end.Origin)].index]
		o.linkable = append(o.linkable, end.Range)
		o.To, o.ends = end.To(), o.linkable[0].Hull(end.Range)
	}
	return occurrences
}

// openStarts is the starts from which a run is under way at the end of a track.
func (s *subject) openStarts(ctx context.Context, track *machine.Track) ([]zone.Range, error) {
	// A run that has outlasted the deadline can only be one that leads nowhere.
	return s.plan.OpenStarts(ctx, track.From(track.Span().To-s.longest))
}
