package survey

import (
	"cmp"
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// subject is what a survey is about: a pattern, and the rows that it is matched against.
// The parts of a survey share one, and its log is replaced as it grows.
type subject struct {
	program *pattern.Program
	log     *signal.Log
	plan    *machine.Plan
	// Locations with the same condition share a column of a track. Distinct has the first location of each.
	columns, distinct []int
	longest           signal.Time // no run is longer; [signal.MaxTime] if there is no deadline

	// What is known of the log, which in a replay is more than has been matched. It
	// sets only the size of a batch, and the axes and the budgets of a map.
	known   signal.Span
	densest signal.Column // the channel with the most samples
}

func newSubject(p *pattern.Program, log *signal.Log) subject {
	longest := min(max(machine.Durations(&p.Automaton).To(), 1), signal.MaxTime)
	s := subject{program: p, log: log, plan: machine.NewPlan(&p.Automaton, zone.Always), columns: p.NewGrader(log).Columns, longest: longest}
	for location, column := range s.columns {
		if column == len(s.distinct) {
			s.distinct = append(s.distinct, location)
		}
	}
	return s
}

func (s *subject) hasDeadline() bool { return s.longest < signal.MaxTime }

// noteLog notes the span of a log, and the densest of some channels.
func (s *subject) noteLog(ctx context.Context, log *signal.Log, channels []int) error {
	s.known, s.densest = log.Span, signal.Column{}
	for _, channel := range channels {
		column, err := log.Column(ctx, channel)
		if err != nil {
			return err
		}
		if column.Len() > s.densest.Len() {
			s.densest = column
		}
	}
	return nil
}

// rowsIn counts the rows of the densest channel that begin after span does, up to its end.
func (s *subject) rowsIn(span signal.Span) (int, error) {
	first, firstErr := s.densest.Index(span.From)
	last, lastErr := s.densest.Index(span.To)
	return last - first, cmp.Or(firstErr, lastErr)
}

// firstRows is the beginning of span that has at most limit rows, and the number that it has.
// It has more only where they share a stamp.
func (s *subject) firstRows(span signal.Span, limit int) (signal.Span, int, error) {
	first, err := s.densest.Index(span.From)
	if err != nil {
		return span, 0, err
	}
	if first+limit < s.densest.Len() {
		stamp, _, err := s.densest.Sample(first + limit)
		if err != nil {
			return span, 0, err
		}
		span.To = min(span.To, stamp)
	}
	last, err := s.densest.Index(span.To)
	return span, last - first, err
}

// everything stands in for a span that was left zero.
var everything = signal.Span{From: -signal.MaxTime, To: signal.MaxTime}

// within is the part of span that lies in a log's. The zero span stands for all of it.
func within(log, span signal.Span) signal.Span { return cmp.Or(span, everything).Clip(log) }
