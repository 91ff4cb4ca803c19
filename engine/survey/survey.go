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

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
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

	shortest bool // whatever the pattern asks for
}

// Survey takes the rows of a log in order, and gives the events that they decide
// and the map so far. Its work for a row does not depend on how many came before,
// and its events do not depend on how the rows are cut into calls.
//
// The rows come through either [Survey.Feed] or [Survey.Advance]. One goroutine at
// a time may use a survey. After an error, a cancelled context included, every
// later call returns that error.
type Survey struct {
	subject
	source  *pattern.Program // with its terms; the subject's has none
	rows    *rowBuffer
	wanted  signal.Span // no other row is needed
	events  *finder
	mapper  *mapper
	reached signal.Time
	err     error
}

// subject is a pattern and the rows that it is matched against. The parts of a
// survey share one, and its log is replaced as it grows.
type subject struct {
	program *pattern.Program
	log     *signal.Log
	plan    *machine.Plan
	longest signal.Time // no run is longer; [signal.MaxTime] if there is no deadline

	// What is known of the log, which in a replay is more than has been matched. It
	// sets only the size of a batch, and the axes and the budgets of a map.
	known   signal.Span
	densest signal.Series
}

func newSubject(p *pattern.Program, log *signal.Log) subject {
	longest := min(max(machine.Durations(&p.Automaton).To(), 1), signal.MaxTime)
	return subject{program: p, log: log, plan: machine.NewPlan(&p.Automaton, zone.Always), longest: longest}
}

func (s *subject) hasDeadline() bool { return s.longest < signal.MaxTime }

// rowsIn counts the rows of the densest channel that begin after span does, up to its end.
func (s *subject) rowsIn(span signal.Span) int {
	return s.densest.Index(span.To) - s.densest.Index(span.From)
}

// everything stands in for a span that was left zero.
var everything = signal.Span{From: -signal.MaxTime, To: signal.MaxTime}

// within is the part of span that lies in a log's. The zero span stands for all of it.
func within(log, span signal.Span) signal.Span {
	span = cmp.Or(span, everything)
	return signal.Span{From: max(span.From, log.From), To: min(span.To, log.To)}
}

// New makes a survey that has seen no row. The header is the one that p was compiled for.
func New(p *pattern.Program, header signal.Header, o Options) (*Survey, error) {
	s := &Survey{subject: newSubject(p, nil), source: p, reached: -signal.MaxTime}
	if p.Remembers() {
		s.program, header = p.Plain()
	}
	s.rows = newRowBuffer(p.NewTerms(), s.program.Channels(), header)
	s.wanted = signal.Span{From: signal.MaxTime, To: -signal.MaxTime}
	if !o.NoEvents {
		o.Span, o.shortest = cmp.Or(o.Span, everything), o.shortest || p.Shortest
		s.events, s.wanted = newFinder(&s.subject, o), o.Span
	}
	if o.Map != nil {
		var err error
		if s.mapper, err = newMapper(&s.subject, *o.Map); err != nil {
			return nil, err
		}
		s.wanted = signal.Span{From: min(s.wanted.From, s.mapper.Span.From), To: max(s.wanted.To, s.mapper.Span.To+s.longest)}
	}
	return s, nil
}

// Feed takes the next row, which has the values of [pattern.Program.Channels] and
// begins where the last one ended. Rows are matched a batch at a time, or when a
// result is asked for. Unless a map needs them, they are dropped once no match can
// reach back to them.
func (s *Survey) Feed(ctx context.Context, row *signal.Row) error {
	s.reached = row.To
	if s.rows.add(row, s.wanted); s.err != nil || !s.rows.full() {
		return s.err
	}
	if s.events != nil {
		s.events.streaming = s.mapper == nil
	}
	return s.do(ctx, func() error {
		if s.mapper != nil || s.events == nil {
			s.rows.kept = len(s.rows.stamps)
			return nil
		}
		needed, err := s.events.release(ctx)
		s.rows.dropBefore(needed)
		s.takeRows()
		return err
	})
}

// Advance takes the rows of a log in memory, from where the last call stopped up to
// a time. The log may be a longer one at each call, but must keep the rows taken.
func (s *Survey) Advance(ctx context.Context, log *signal.Log, until signal.Time) error {
	if s.err == nil {
		s.err = s.advance(ctx, log, signal.Span{From: s.reached, To: min(until, log.Span.To)})
	}
	return s.err
}

func (s *Survey) advance(ctx context.Context, log *signal.Log, span signal.Span) error {
	s.reached, s.known, s.densest = max(s.reached, span.To), log.Span, signal.Series{}
	for _, channel := range s.source.Channels() {
		series, err := log.Series(ctx, channel)
		if err != nil {
			return err
		}
		if len(series.Stamps) > len(s.densest.Stamps) {
			s.densest = series
		}
	}
	if !s.source.Remembers() {
		s.log = log
		return s.read(ctx, s.reached)
	}
	// Terms with a memory are calculated once, and kept as further channels.
	if span.To = min(span.To, s.wanted.To); s.log == nil {
		rows := max(s.rowsIn(s.wanted), 0)
		s.rows.reserve(rows + rows/16) // a term may change between two rows too
	}
	if err := s.rows.addFrom(ctx, log, s.source.Channels(), span, s.wanted); err != nil || s.rows.unread == 0 {
		return err
	}
	s.log = s.rows.take()
	return s.read(ctx, s.log.Span.To)
}

// read has the events and the map read the log up to a time.
func (s *Survey) read(ctx context.Context, until signal.Time) error {
	var parts []func(context.Context, signal.Time) error
	if s.events != nil {
		parts = append(parts, s.events.advance)
	}
	if s.mapper != nil {
		parts = append(parts, s.mapper.advance)
	}
	return forEach(ctx, len(parts), func(ctx context.Context, i int) error { return parts[i](ctx, until) })
}

// takeRows makes the rows that were fed the survey's log.
func (s *Survey) takeRows() {
	s.log = s.rows.take()
	s.known, s.densest = s.log.Span, signal.Series{Stamps: s.rows.stamps}
}

// do reads the rows that were fed and have not been read, and then does some work
// if there has been any row. It keeps the first error.
func (s *Survey) do(ctx context.Context, work func() error) error {
	if s.err == nil && s.rows.unread > 0 {
		s.takeRows()
		s.err = s.read(ctx, s.log.Span.To)
	}
	if s.err == nil && s.log != nil {
		s.err = work()
	}
	return s.err
}

// Reached is where the rows that have been taken end. Before the first it is −[signal.MaxTime].
func (s *Survey) Reached() signal.Time { return s.reached }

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
		if s.events != nil {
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
	alive = make([]bool, len(s.program.Locations))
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
