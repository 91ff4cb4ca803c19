package survey

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/search"
	"zonescope/engine/internal/zone"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// maxEvents keeps the list of events under about 500 MB.
const maxEvents = 1_000_000

// Event is one occurrence of a pattern: the matches that are linked, step by
// step, by starting in the same interval of starts or ending in the same
// interval of ends.
type Event struct {
	// Span is the time that the matches cover.
	signal.Span
	// Best is a match with the event's best worst margin: all of Span, if that is one.
	Best *match.Verdict

	starts []zone.Range
}

// EventOptions chooses what counts as a match.
type EventOptions struct {
	// Threshold is the least worst margin of a match. With nil, a match is a
	// stretch whose Boolean score is true.
	Threshold *float64
	// Span holds the matches. The zero value is the whole log.
	Span signal.Span
	// Progress, if set, takes the share done, one call at a time.
	Progress func(float64)
}

// grade is the least grade of a match.
func (o EventOptions) grade() float64 {
	switch {
	case o.Threshold == nil:
		return 0
	case *o.Threshold == 0:
		return pattern.Barely
	}
	return max(*o.Threshold, search.AnyMargin)
}

// Events finds every event, exactly, in the order of their beginnings.
func Events(ctx context.Context, p *pattern.Program, log *signal.Log, o EventOptions) ([]Event, error) {
	return eventsStarting(ctx, p, log, []zone.Range{zone.Always}, o)
}

// EventsUntil is the events that the rows up to a time decide. It takes all, the
// result of [Events] with the same options, and redoes only those under way.
func EventsUntil(ctx context.Context, p *pattern.Program, log *signal.Log, all []Event, until signal.Time, o EventOptions) ([]Event, error) {
	var over []Event
	var underWay []zone.Range
	for _, event := range all {
		if event.To <= until {
			over = append(over, event)
		} else if event.From < until {
			underWay = append(underWay, event.starts...)
		}
	}
	if len(underWay) == 0 {
		return over, nil
	}
	underWay = zone.Union(underWay)
	o.Span = signal.Span{From: underWay[0].From(), To: until}
	begun, err := eventsStarting(ctx, p, log, underWay, o)
	events := append(over, begun...)
	slices.SortFunc(events, func(a, b Event) int { return zone.Earlier(a.starts[0], b.starts[0]) })
	return events, err
}

// eventsStarting finds the events of the matches that start in allowed.
func eventsStarting(ctx context.Context, p *pattern.Program, log *signal.Log, allowed []zone.Range, o EventOptions) ([]Event, error) {
	done := progress(o.Progress)
	track, err := machine.Cut(ctx, p, log, within(log, o.Span), o.grade())
	if err != nil {
		return nil, err
	}
	done.report(0.2)
	plan := machine.NewPlan(&p.Automaton, zone.Always)
	starts, err := plan.Starts(ctx, track)
	if err != nil {
		return nil, err
	}
	starts = slices.DeleteFunc(starts, func(r zone.Range) bool { return !holds(allowed, r) })
	done.report(0.3)
	events, err := group(ctx, plan, track, starts)
	if err != nil {
		return nil, err
	}
	if len(events) > maxEvents {
		return nil, fmt.Errorf("%w: it has more than %d events; raise a threshold above the noise, or require a state to last",
			match.ErrTooComplex, maxEvents)
	}
	if err := scoreEvents(ctx, p, log, events, o.grade(), done.part(0.5, 1)); err != nil {
		return nil, err
	}
	return events, nil
}

func holds(union []zone.Range, r zone.Range) bool {
	i := indexIn(union, r)
	return i >= 0 && !union[i].Meet(r).Empty()
}

// indexIn is the last of some ranges in order that begins no later than r.
func indexIn(union []zone.Range, r zone.Range) int {
	i, found := slices.BinarySearchFunc(union, r, zone.Earlier)
	if found {
		return i
	}
	return i - 1
}

func scoreEvents(ctx context.Context, p *pattern.Program, log *signal.Log, events []Event, floor float64, done progress) error {
	return inParallel(ctx, len(events), done, func() func(context.Context, int) error {
		searcher := search.New(p, log, zone.Always)
		return func(ctx context.Context, i int) error {
			event := &events[i]
			best, err := searcher.BestMargin(ctx, search.Query{Starts: event.starts, Ends: zone.Until(event.To)}, floor)
			if err != nil {
				return err
			}
			whole, err := searcher.BestMargin(ctx, search.Exactly(event.Span), best.Weight)
			if err == nil {
				event.Best, err = explain(ctx, p, log, cmp.Or(whole, best), pattern.SupInf)
			}
			return err
		}
	})
}

// explain is the verdict on the stretch of a run, or nil for no run.
func explain(ctx context.Context, p *pattern.Program, log *signal.Log, found *search.Found, semiring pattern.Semiring) (*match.Verdict, error) {
	if found == nil {
		return nil, nil
	}
	// A run that lies between two ticks is rounded, maybe to nothing.
	stretch := found.Stretch()
	stretch.From = min(stretch.From, log.Span.To-1)
	stretch.To = max(stretch.To, stretch.From+1)
	return match.Score(ctx, p, log, stretch, match.Options{Semiring: semiring})
}

// Closest is a stretch with the best worst margin in the whole log: where nothing
// matches, the closest miss. It is nil if no stretch has a run.
func Closest(ctx context.Context, p *pattern.Program, log *signal.Log) (*match.Verdict, error) {
	everything := search.Query{Starts: []zone.Range{zone.During(log.Span)}, Ends: zone.Always}
	best, err := search.New(p, log, zone.Always).BestMargin(ctx, everything, search.AnyMargin)
	if err != nil {
		return nil, err
	}
	return explain(ctx, p, log, best, pattern.SupInf)
}

// Alive says for each location whether a run on which every condition has held
// can be in it just before a time.
func Alive(ctx context.Context, p *pattern.Program, log *signal.Log, at signal.Time) ([]bool, error) {
	alive := make([]bool, len(p.Locations))
	longest := min(machine.Durations(&p.Automaton).To(), signal.MaxTime)
	span := signal.Span{From: max(at-longest, log.Span.From), To: min(at, log.Span.To)}
	if span.Length() <= 0 {
		return alive, nil
	}
	m := machine.New(machine.NewPlan(&p.Automaton, zone.Always), machine.Config{
		Semiring: pattern.Boolean, EndsOnly: true, Report: func(*machine.Match) {},
	})
	err := m.Read(ctx, p, log, span)
	for location := range alive {
		alive[location] = m.Occupied(location)
	}
	return alive, err
}
