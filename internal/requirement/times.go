package requirement

import (
	"slices"

	"zonescope/engine/signal"
)

// This file says which times matter to a case, for those who draw it. It reads no row.

// Window is a time within a case in which something has to come, or to last.
type Window struct {
	signal.Span
	Role Role // Deadline or Hold
}

// Windows lists the deadline and the hold of a case, as far as it has them. A hold that
// follows a deadline starts when the answer came, so only a passed case has one.
func (r *Requirement) Windows(c Case) (windows []Window) {
	s := r.Sentences[c.Sentence]
	if c.Run || s.runs {
		return nil
	}
	f, at := s.claim, c.From
	if s.within != nil {
		f = s.within
	}
	if f == s.within && c.Took >= 0 {
		windows = append(windows, Window{f.windowAt(at, c), Deadline})
		f, at = f.args[0], at+c.Took
	}
	if role := f.role(); role != Other {
		windows = append(windows, Window{f.windowAt(at, c), role})
	}
	return windows
}

// windowAt is the window of f at a moment. One with no bound ends with the case.
func (f *formula) windowAt(at signal.Time, c Case) signal.Span {
	w := f.window()
	switch {
	case f.to != forever:
		return signal.Span{From: at + w.From, To: at + w.To}
	case f.op.looksBack():
		return signal.Span{From: min(c.stretch.From, at+w.To), To: at + w.To}
	}
	return signal.Span{From: at + w.From, To: max(c.To, at+w.From)}
}

// Extent is a case with its windows. It is at least one tick long.
func (r *Requirement) Extent(c Case) signal.Span {
	extent := signal.Span{From: c.From, To: max(c.To, c.From+1)}
	for _, w := range r.Windows(c) {
		extent = union(extent, w.Span)
	}
	return extent
}

// Reach is the moments at which a part of the claim counts in a case. It may go beyond the log.
func (r *Requirement) Reach(c Case, p Part) signal.Span {
	if c.Run {
		return signal.Span{From: c.From + p.reach.From, To: min(c.To+p.reach.To, c.stretch.To)}
	}
	end := min(r.Extent(c).To, c.stretch.To)
	if p.reach.To < end-c.From {
		end = c.From + p.reach.To + 1
	}
	return signal.Span{From: c.From + p.reach.From, To: end}
}

// reachOf is how long after the moment of f a formula below it is judged, both ends included.
func (f *formula) reachOf(part *formula) (reach signal.Span, found bool) {
	if f == part {
		return signal.Span{}, true
	}
	own := f.window()
	if f.op == until || f.op == since { // its first argument counts from the moment itself
		own = union(own, signal.Span{})
	} else if f.op == matches {
		own.To = min(f.ahead, signal.MaxTime)
	} else if f.halfOpen {
		own.To--
	}
	for _, arg := range f.args {
		inner, below := arg.reachOf(part)
		inner = signal.Span{From: max(inner.From+own.From, -signal.MaxTime), To: min(inner.To+own.To, signal.MaxTime)}
		if below && found {
			reach = union(reach, inner)
		} else if below {
			reach, found = inner, true
		}
	}
	return reach, found
}

func union(a, b signal.Span) signal.Span {
	return signal.Span{From: min(a.From, b.From), To: max(a.To, b.To)}
}

// Core is what the claim asks for, without the clauses that say when. Its margin over time shows
// where a case got its own.
func (s *Sentence) Core() Part {
	f := s.claim
	if s.within != nil {
		f = s.within
	}
	for f.role() != Other && !slices.Contains([]operator{until, since}, f.op) {
		f = f.args[0]
	}
	return s.newPart(f, Other, f.words, 0)
}
