package requirement

import (
	"fmt"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/lang/syntax"
)

// maxWindows is the most windows of "every" that may lie in one batch of rows.
const maxWindows = 2_000_000

// stretch is a time that a scope covers. It ends at forever until its end is known.
type stretch struct {
	signal.Span
	// partial says that the log has only a part of a stretch of "each" or "every".
	partial bool
}

// scope finds the stretches of a sentence.
type scope struct {
	*record
	opening
	start   signal.Time // of the time that is checked
	watcher *watcher
	events  *survey.Survey // of the line of "each"

	// stretches are those that are not yet judged. Only the last can be open.
	stretches []*stretch
	// next is a time before which no further stretch will begin.
	next signal.Time
}

func (r *record) newScope(o opening, start signal.Time) *scope {
	s := &scope{record: r, opening: o, start: start, next: start, watcher: r.watch(o.formula)}
	switch {
	case o.keyword == "":
		s.stretches, s.next = []*stretch{{Span: signal.Span{From: start, To: forever}}}, forever
	case o.formula != nil && o.formula.op == matches:
		s.surveyEvents()
	}
	return s
}

// surveyEvents has a survey group the line's matches into events.
func (s *scope) surveyEvents() {
	a := s.formula.automaton
	s.events, s.err = survey.New(a.program, a.header, survey.Options{Unscored: true, Stream: true})
	channels := a.program.Channels()
	row := &signal.Row{Values: make([]float64, len(channels))}
	s.watcher.saw = func(span signal.Span, grades []piece) {
		row.Span = span
		for i, condition := range channels {
			row.Values[i] = grades[condition].grade
		}
		s.fail(s.events.Feed(s.ctx, row))
	}
}

// advance lists the stretches that the rows so far begin, and closes those that they end.
func (s *scope) advance(ended bool) {
	s.watcher.advance()
	switch {
	case s.events != nil:
		s.addEvents(ended)
	case s.keyword == syntax.Every:
		s.addWindows()
	case s.watcher != nil:
		s.addRuns()
	}
	if last := s.open(); ended && last != nil {
		last.To, last.partial = s.recorded, s.keyword == syntax.Each || s.keyword == syntax.Every
	}
}

// open is the stretch whose end is not known yet, or nil.
func (s *scope) open() *stretch {
	if n := len(s.stretches); n > 0 && s.stretches[n-1].To == forever {
		return s.stretches[n-1]
	}
	return nil
}

// add lists the part of a span that lies in the time that is checked.
func (s *scope) add(span signal.Span) {
	if span.To > s.start {
		partial := s.keyword == syntax.Each && span.From <= s.start
		s.stretches = append(s.stretches, &stretch{signal.Span{From: max(span.From, s.start), To: span.To}, partial})
	}
}

func (s *scope) addRuns() {
	if s.recorded <= s.start { // a run that is open may yet end before the time that is checked
		return
	}
	for _, run := range s.watcher.found {
		if last := s.open(); last != nil {
			last.To = run.To
		} else {
			s.add(run)
		}
	}
	s.watcher.forget(s.recorded)
	s.next = s.recorded
}

func (s *scope) addWindows() {
	if (s.recorded-s.next)/s.period > maxWindows {
		s.fail(fmt.Errorf("every %s cuts the log into millions of windows that have no row of their own: give a longer time", s.duration(s.period)))
		return
	}
	for {
		last := s.open()
		switch {
		case last != nil && s.next <= s.recorded:
			last.To = s.next
		case last == nil && s.next < s.recorded-1: // a window must begin before the last stamp
			s.add(signal.Span{From: s.next, To: forever})
			s.next += s.period
		default:
			return
		}
	}
}

func (s *scope) addEvents(ended bool) {
	decided := s.events.Decided
	if ended {
		decided = s.events.Finish
	}
	events, err := decided(s.ctx)
	s.fail(err)
	for _, event := range events {
		s.add(event.Span)
		if ended && event.To >= s.recorded {
			s.stretches[len(s.stretches)-1].partial = true
		}
	}
	s.watcher.forget(forever)
	s.next = max(s.next, s.events.Needed())
}
