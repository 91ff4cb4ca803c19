package survey

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// Event is one occurrence of a pattern: the matches that are linked, step by
// step, by starting in the same interval of starts or ending in the same
// interval of ends. If the pattern asks for the shortest events, it is the matches
// from one interval of starts to one interval of ends.
type Event struct {
	// Span is the time that the matches cover.
	signal.Span
	// Best is a match with the event's best worst margin: all of Span, if that is one.
	Best *match.Verdict
	// Measures has a value for each of the pattern's measures. NaN is no value.
	Measures []float64

	// The event's matches are those with at least this grade from starts to ends.
	starts []zone.Range
	ends   zone.Range
	grade  float64
	// forgotten says that starts has only some of them: see [Options.Stream].
	forgotten bool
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

// Events finds every event, exactly, in the order of their beginnings.
func Events(ctx context.Context, p *pattern.Program, log *signal.Log, o EventOptions) ([]Event, error) {
	s, err := New(p, log.Header, Options{Threshold: o.Threshold, Span: o.Span})
	if err != nil {
		return nil, err
	}
	return s.run(ctx, log, within(log.Span, o.Span), o.Progress)
}

// progressSteps is how often a run over a whole log tells its progress.
const progressSteps = 32

// run takes a span of a log to its end, and tells progress the share done.
func (s *Survey) run(ctx context.Context, log *signal.Log, span signal.Span, progress func(float64)) ([]Event, error) {
	for step := 0; progress != nil && span.Length() > 0 && step < progressSteps; step++ {
		if err := s.Advance(ctx, log, slice(span, step, progressSteps).To); err != nil {
			return nil, err
		}
		progress(float64(step+1) / (progressSteps + 1))
	}
	if err := s.Advance(ctx, log, span.To); err != nil {
		return nil, err
	}
	events, err := s.Finish(ctx)
	if err == nil && progress != nil {
		progress(1)
	}
	return events, err
}

// EventsUntil is the events that the rows up to a time give. It takes all, the
// result of [Events] with the same options, and redoes only those under way.
func EventsUntil(ctx context.Context, p *pattern.Program, log *signal.Log, all []Event, until signal.Time, o EventOptions) ([]Event, error) {
	span := within(log.Span, o.Span)
	span.To = min(span.To, until)
	// An event that begins before an earlier one has ended is redone with it.
	kept, reach := 0, -signal.MaxTime
	for i, event := range all {
		if p.Shortest || event.From >= until {
			break // the shortest events depend on the starts and ends of all before them
		}
		if event.From > reach {
			kept, span.From = i, event.From
		}
		reach = max(reach, event.To)
		if reach > until {
			break
		}
		if i+1 == len(all) || all[i+1].From >= until {
			return slices.Clone(all[:i+1]), nil
		}
	}
	if span.Length() <= 0 {
		return nil, nil
	}
	o.Span = span
	redone, err := Events(ctx, p, log, o)
	return slices.Concat(all[:kept], redone), err
}

// CountShortest is how many events there would be if the pattern asked for the
// shortest ones. Where that is more than [Events] finds, they would part an event.
func CountShortest(ctx context.Context, p *pattern.Program, log *signal.Log, o EventOptions) (int, error) {
	s, err := New(p, log.Header, Options{Threshold: o.Threshold, Span: o.Span, Unscored: true, shortest: true})
	if err != nil {
		return 0, err
	}
	events, err := s.run(ctx, log, within(log.Span, o.Span), o.Progress)
	return len(events), err
}

// Phases is, for each location, the times at which some match of an event is in
// it, in order. The event must have been found with p, on log or on its beginning.
func Phases(ctx context.Context, p *pattern.Program, log *signal.Log, event Event) ([][]signal.Span, error) {
	s, err := New(p, log.Header, Options{Span: event.Span, Unscored: true})
	if err != nil {
		return nil, err
	}
	s.log = log
	if err := s.noteLog(ctx, log, p.Channels()); err != nil {
		return nil, err
	}
	if event.forgotten { // all its matches lie within its span, so it is found again there
		s.events.grade = event.grade
		again, err := s.run(ctx, log, event.Span, nil)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(again, func(e Event) bool { return e.Span == event.Span }); i >= 0 {
			event = again[i]
		}
	}
	return event.phases(ctx, &s.subject)
}

// phases takes a long event a batch at a time, since the pass that finds phases keeps every state.
func (e *Event) phases(ctx context.Context, s *subject) ([][]signal.Span, error) {
	phases := make([][]signal.Span, len(s.program.Locations))
	for from := e.From; from < e.To; {
		track, closed, err := e.nextBatch(ctx, s, from)
		if err != nil {
			return nil, err
		}
		during := zone.During(signal.Span{From: from, To: closed})
		from = closed
		last := min(indexIn(e.starts, during.Beyond())+1, len(e.starts))
		starts := zone.Clip(slices.Clone(e.starts[min(indexIn(e.starts, during), last):last]), during)
		if len(starts) == 0 {
			continue
		}
		found, err := s.plan.Phases(ctx, track, starts, e.ends)
		if err != nil {
			return nil, err
		}
		for location, spans := range found {
			phases[location] = uniteSpans(phases[location], spans)
		}
	}
	return phases, nil
}

// nextBatch is the event's track over some rows from a time on. It holds all the matches
// that start before closed, which lies in its later half.
func (e *Event) nextBatch(ctx context.Context, s *subject, from signal.Time) (track *machine.Track, closed signal.Time, err error) {
	for rows := batchSize; ; rows *= 2 {
		span, _, err := s.firstRows(signal.Span{From: from, To: e.To}, rows)
		if err != nil {
			return nil, 0, err
		}
		track, err = machine.Cut(ctx, s.program, s.log, span, e.grade)
		if err != nil || span.To == e.To {
			return track, span.To, err
		}
		open, err := s.openStarts(ctx, track)
		closed = span.To
		if len(open) > 0 {
			closed = open[0].From()
		}
		if err != nil || closed-from > span.Length()/2 {
			return track, closed, err
		}
	}
}

// Closest is a stretch with the best worst margin in the whole log: where nothing
// matches, the closest miss. It is nil if no stretch has a run.
func Closest(ctx context.Context, p *pattern.Program, log *signal.Log) (*match.Verdict, error) {
	c := closest{from: log.Span.From}
	err := c.search(ctx, &subject{program: p, log: log}, log.Span.To)
	return c.verdict, cmp.Or(err, c.err)
}

// Alive says for each location whether a run on which every condition has held
// can be in it just before a time.
func Alive(ctx context.Context, p *pattern.Program, log *signal.Log, at signal.Time) ([]bool, error) {
	s := newSubject(p, log)
	alive := make([]bool, len(p.Locations))
	span := signal.Span{From: max(at-s.longest, log.Span.From), To: min(at, log.Span.To)}
	if span.Length() <= 0 {
		return alive, nil
	}
	track, err := machine.Cut(ctx, p, log, span, 0)
	if err != nil {
		return nil, err
	}
	return alive, newFollower(s.plan, nil).alive(ctx, track, alive)
}
