// Package survey answers questions about a log as its rows arrive: where the events
// are, and what the map of all scores looks like. It stays quick on millions of
// noisy rows.
//
// A [Survey] does the work, whether the rows come from a file, a replay or a pipe.
// [Events] and [Draw] run one over a whole log.
package survey

import (
	"cmp"
	"context"
	"errors"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Options chooses what a [Survey] looks for. The zero value finds the events.
type Options struct {
	// Threshold is the least worst margin of a match. With nil, a match is a
	// stretch whose Boolean score is true.
	Threshold *float64
	// Span holds the matches of the events. The zero value is the whole log.
	Span signal.Span
	// NoEvents leaves the events out, for a survey that only draws a map.
	NoEvents bool
	// Unscored leaves out each event's Best and Measures, which is quicker where
	// only their number or their times matter.
	Unscored bool
	// Closest asks for [Survey.Closest].
	Closest bool
	// Map, if set, asks for [Survey.Map]. Its Progress and Partial are not used.
	Map *MapOptions
	// Stream is for a caller that takes the events as they are decided. There may then be
	// any number of them, and the survey forgets what it has scored: see [Survey.Needed].
	// So [Phases] has to find a long event again. It has no effect with a map.
	Stream bool
	// Final says that every row of the logs that the survey is given is final, also past where
	// it is advanced to. Another core then calculates the terms of the next rows beforehand.
	Final bool

	shortest bool // whatever the pattern asks for
}

// Survey takes the rows of a log in order, and gives the events that they decide
// and the map so far. Its work for a row does not depend on how many came before,
// and its events do not depend on how the rows are cut into calls.
//
// One goroutine at a time may use a survey. After an error, a cancelled context
// included, every later call returns that error.
type Survey struct {
	subject
	source     *pattern.Program // with its terms that remember; the subject's has none
	header     signal.Header
	plain      *pattern.PlainReader
	fed        *store.RowLog // nil unless the rows come through [Survey.Feed]
	fedUntil   signal.Time
	given      *signal.Log // the latest, with the pattern's channels
	ended      bool
	prepares   bool        // the terms of the next rows
	lastNeeded signal.Time // no match reaches further
	events     *finder
	mapper     *mapper
	reached    signal.Time
	err        error

	stream   bool
	needed   signal.Time // see [Survey.Needed]
	forgetIn int         // how many rows go by until that is next worked out
}

// New makes a survey that has seen no row. The header is the one that p was compiled for.
func New(p *pattern.Program, header signal.Header, o Options) (*Survey, error) {
	s := &Survey{
		subject: newSubject(p, nil), source: p, header: header, plain: p.NewPlainReader(false),
		lastNeeded: -signal.MaxTime, reached: -signal.MaxTime, needed: -signal.MaxTime,
	}
	s.prepares = o.Final && p.Remembers() && !p.Lags()
	if !o.NoEvents {
		o.Span, o.shortest = cmp.Or(o.Span, everything), o.shortest || p.Shortest
		s.events, s.lastNeeded = newFinder(&s.subject, o), o.Span.To
	}
	if o.Map != nil {
		var err error
		s.mapper, err = newMapper(&s.subject, *o.Map)
		if err != nil {
			return nil, err
		}
		s.lastNeeded = max(s.lastNeeded, s.mapper.Span.To+s.longest)
	} else if o.Stream {
		s.beginStream()
	}
	return s, nil
}

func (s *Survey) beginStream() {
	if s.events != nil {
		s.stream, s.events.stream = true, true
		s.plain, s.forgetIn = s.source.NewPlainReader(true), batchSize
	}
}

// Advance takes the rows of a log, from where the last call stopped up to a time. The
// log may be a longer one at each call, but must keep the rows taken, from
// [Survey.Needed] on.
func (s *Survey) Advance(ctx context.Context, log *signal.Log, until signal.Time) error {
	if s.err == nil {
		s.err = s.advance(ctx, log, min(until, log.Span.To))
	}
	return s.err
}

func (s *Survey) advance(ctx context.Context, log *signal.Log, until signal.Time) error {
	if err := s.noteLog(ctx, log, s.source.Channels()); err != nil {
		return err
	}
	// A stream stops now and then to forget rows, so that few of its terms are stored at once.
	for s.stream && s.reached < until {
		span, rows, err := s.firstRows(signal.Span{From: max(s.reached, log.Span.From), To: until}, s.forgetIn)
		if err != nil {
			return err
		}
		s.forgetIn -= max(rows, 0)
		if s.forgetIn > 0 {
			break
		}
		if err := s.read(ctx, log, span.To); err != nil {
			return err
		}
		if err := s.forget(ctx); err != nil {
			return err
		}
	}
	return s.read(ctx, log, until)
}

// read has the events and the map read the log up to a time.
func (s *Survey) read(ctx context.Context, log *signal.Log, until signal.Time) (err error) {
	s.given, s.reached = log, max(s.reached, until)
	if wanted := min(s.reached, s.lastNeeded); s.ended {
		s.program, s.log, err = s.plain.UpTo(ctx, log, wanted)
	} else {
		s.program, s.log, err = s.plain.SoFar(ctx, log, wanted, s.reached)
	}
	if err != nil {
		return err
	}
	until = min(s.reached, s.log.Span.To)
	var parts []func(context.Context, signal.Time) error
	if s.events != nil {
		parts = append(parts, s.events.advance)
	}
	if s.mapper != nil {
		parts = append(parts, s.mapper.advance)
	}
	if s.prepares && until < min(s.lastNeeded, log.Span.To) {
		parts = append(parts, s.prepare)
	}
	return forEach(ctx, len(parts), func(ctx context.Context, i int) error { return parts[i](ctx, until) })
}

// prepare calculates the terms for some rows from a time on, so that a later read finds them done.
func (s *Survey) prepare(ctx context.Context, from signal.Time) error {
	next, _, err := s.firstRows(signal.Span{From: from, To: min(s.lastNeeded, s.given.Span.To)}, batchSize/2)
	if err == nil {
		_, _, err = s.plain.SoFar(ctx, s.given, next.To, next.To)
	}
	return err
}

// forget moves [Survey.Needed] on. That reads the rows that are still needed, so the
// next time comes only after as many new ones.
func (s *Survey) forget(ctx context.Context) error {
	needed, err := s.events.firstNeeded(ctx)
	if err != nil {
		return err
	}
	s.needed = max(s.needed, min(needed, s.matched())-1)
	s.plain.Drop(s.needed)
	kept, err := s.rowsIn(signal.Span{From: s.needed, To: s.reached})
	s.forgetIn = max(batchSize, kept)
	return err
}

// matched is where the rows end that have been matched.
func (s *Survey) matched() signal.Time {
	if s.log == nil {
		return -signal.MaxTime
	}
	return min(s.reached, s.log.Span.To)
}

// Lags reports whether some of the rows that have been taken wait for later ones, or for
// [Survey.Finish], before they are matched. See [pattern.Program.Lags].
func (s *Survey) Lags() bool { return s.matched() < min(s.reached, s.lastNeeded) }

// Needed is the earliest time that the survey may still read. The logs that it is given
// from now on need not have the samples that no longer hold then. It is
// −[signal.MaxTime] without [Options.Stream].
func (s *Survey) Needed() signal.Time { return s.needed }

// do does some work if there has been any row. It keeps the first error.
func (s *Survey) do(ctx context.Context, work func() error) error {
	s.readFed(ctx)
	if s.err == nil && s.log != nil {
		s.err = work()
	}
	return s.err
}

// Reached is where the rows that have been taken end. Before the first it is −[signal.MaxTime].
func (s *Survey) Reached() signal.Time {
	if s.fed != nil {
		return s.fedUntil
	}
	return s.reached
}

// Decided is the events that no later row can change, and that no earlier call
// gave. All calls together give them in the order of their beginnings.
func (s *Survey) Decided(ctx context.Context) (events []Event, err error) {
	err = s.do(ctx, func() (err error) {
		if s.events != nil {
			events, err = s.events.takeDecided(ctx)
		}
		return err
	})
	return events, err
}

// UnderWay is the events that [Survey.Decided] has not given, as they would be if
// the log ended here. It costs as much as matching the rows that are still open.
func (s *Survey) UnderWay(ctx context.Context) (events []Event, err error) {
	err = s.do(ctx, func() (err error) {
		if s.events != nil {
			events, err = s.events.underWay(ctx)
		}
		return err
	})
	return events, err
}

// Finish says that the log has ended, and gives the events that [Survey.Decided]
// has not given. It also makes the map as fine as the whole log calls for.
func (s *Survey) Finish(ctx context.Context) (events []Event, err error) {
	err = s.do(ctx, func() (err error) {
		if s.Lags() {
			s.ended = true
			err = s.read(ctx, s.given, s.reached)
		}
		if err == nil && s.events != nil {
			events, err = s.events.finish(ctx)
		}
		if err == nil && s.mapper != nil {
			err = s.mapper.refine(ctx)
		}
		return err
	})
	return events, err
}

// Map is the scores of the stretches that have ended. It is nil until a row in its
// span has come. A call costs about as much as rendering the map once.
func (s *Survey) Map(ctx context.Context) (m *Map, err error) {
	if s.mapper == nil {
		return nil, errors.New("the survey has no map: set Options.Map")
	}
	err = s.do(ctx, func() (err error) {
		m, err = s.mapper.snapshot(ctx)
		return err
	})
	return m, err
}

// Alive says for each location whether a run on which every condition has held is
// in it at the end of the rows. It needs the events.
func (s *Survey) Alive(ctx context.Context) (alive []bool, err error) {
	alive = make([]bool, len(s.source.Locations))
	err = s.do(ctx, func() error {
		if s.events == nil {
			return nil
		}
		return s.events.alive(ctx, alive)
	})
	return alive, err
}

// Triggered reports whether the condition of a first state has held on the rows
// that have been matched. If not, no match has even begun.
func (s *Survey) Triggered() bool { return s.events != nil && s.events.triggered }

// Closest is the closest miss, after [Survey.Finish], of a survey that was asked
// for it and has found no event. It is nil otherwise, and if no stretch has a run.
// Its error says that the search for it was too costly; the events are right all the same.
func (s *Survey) Closest() (*match.Verdict, error) {
	if s.events == nil || s.events.closest == nil {
		return nil, nil
	}
	return s.events.closest.verdict, s.events.closest.err
}
