package requirement

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// watcher follows the condition or the line of a scope or a trigger along the whole log.
type watcher struct {
	*record
	zip     // of the lower truths of its conditions, and for a line then of the upper ones
	formula *formula
	// found has the times in which a condition surely holds; the last ends at forever while
	// it lasts. Of a line it has the first tick of each interval in which matches end.
	found []signal.Span
	// doubts are the times at which a gap leaves that unknown.
	doubts []doubt

	channels []int
	holding  bool

	matchers [2]*machine.Machine // by their bound
	ends     [2][]zone.Range     // that they have just reported
	lastEnds zone.Range
	piece    pattern.Piece
	// saw, if set, sees the lower grades of a line's conditions over each span.
	saw func(signal.Span, []piece)
}

type doubt struct {
	signal.Span
	gap Gap
}

// watch is nil for a scope or a trigger that has no condition or line.
func (r *record) watch(f *formula) *watcher {
	if f == nil {
		return nil
	}
	w := &watcher{record: r, formula: f, channels: r.channelsOf(f), lastEnds: zone.At(-signal.MaxTime)}
	log := r.wholeLog()
	log.truthsOnly = true
	if f.op != matches {
		w.zip = newZip(log.From, log.open(f, lower, log.Span))
		return w
	}
	w.zip = newZip(log.From, slices.Concat(log.openArguments(f, lower, log.Span), log.openArguments(f, upper, log.Span))...)
	w.piece.Costs = make([]float64, len(f.automaton.conditionOf))
	for b := range w.matchers {
		report := func(m *machine.Match) { w.ends[b] = append(w.ends[b], m.End) }
		w.matchers[b] = machine.New(f.automaton.plan, machine.Config{Semiring: pattern.Boolean, EndsOnly: true, Report: report})
	}
	return w
}

// advance takes the rows that are new.
func (w *watcher) advance() {
	if w == nil || w.reached >= w.recorded {
		return
	}
	fresh := signal.Span{From: w.reached, To: w.recorded}
	for w.reached < w.recorded {
		span, ok := w.next()
		if !ok {
			return // there has been an error
		}
		if w.formula.op == matches {
			w.feed(span)
		} else {
			w.take(span, w.heads[lower].grade >= 0)
		}
	}
	if w.formula.op == matches {
		w.collect()
	} else if _, found := w.gapBehind(fresh, w.formula.memory); found {
		w.findDoubts(fresh)
	}
}

// findDoubts looks for the times within a span at which the condition is unknown.
func (w *watcher) findDoubts(span signal.Span) {
	log := w.wholeLog()
	log.truthsOnly = true
	both := newZip(span.From, log.open(w.formula, lower, span), log.open(w.formula, upper, span))
	for both.reached < span.To {
		part, ok := both.next()
		if !ok {
			return
		}
		if both.heads[lower].grade != both.heads[upper].grade {
			w.doubt(part, 0)
		}
	}
}

func (w *watcher) take(span signal.Span, surely bool) {
	if surely && !w.holding {
		w.found = append(w.found, signal.Span{From: span.From, To: forever})
	} else if !surely && w.holding {
		w.found[len(w.found)-1].To = span.From
	}
	w.holding = surely
}

func (w *watcher) feed(span signal.Span) {
	count := len(w.formula.args)
	w.piece.Span = span
	for b, matcher := range w.matchers {
		for location, condition := range w.formula.automaton.conditionOf {
			w.piece.Costs[location] = truthOf(w.heads[b*count+condition].grade)
		}
		w.fail(matcher.Feed(w.ctx, &w.piece))
	}
	if w.saw != nil {
		w.saw(span, w.heads[:count])
	}
}

// collect takes the ends of the matches so far.
func (w *watcher) collect() {
	for b, matcher := range w.matchers {
		w.fail(matcher.Flush(w.ctx))
		w.ends[b] = zone.Union(w.ends[b])
	}
	sure := w.ends[lower]
	for _, ends := range sure {
		if w.lastEnds.Precedes(ends) {
			w.found = append(w.found, signal.Span{From: ends.From(), To: ends.From() + 1})
		}
		w.lastEnds = ends
	}
	for _, rest := range w.ends[upper] { // each sure interval lies within a possible one
		for ; len(sure) > 0 && !rest.Meet(sure[0]).Empty(); sure = sure[1:] {
			w.doubtEnds(rest.Meet(sure[0].Before()))
			rest = rest.Meet(sure[0].Beyond())
		}
		w.doubtEnds(rest)
	}
	w.ends = [2][]zone.Range{}
}

func (w *watcher) doubtEnds(ends zone.Range) {
	if !ends.Empty() {
		w.doubt(signal.Span{From: ends.From(), To: max(ends.To(), ends.From()+1)}, w.formula.automaton.longest)
	}
}

// doubt takes a span in which it is unknown, and notes the parts that a gap up to so much earlier can be the cause of.
func (w *watcher) doubt(span signal.Span, back signal.Time) {
	back = later(back, w.formula.memory)
	for span.From < span.To {
		gap, found := w.gapBehind(span, back)
		if !found {
			return
		}
		part := signal.Span{From: gap.From - w.formula.lead, To: later(gap.To, back)}.Clip(span)
		if n := len(w.doubts); n > 0 && w.doubts[n-1].To >= part.From {
			w.doubts[n-1].To = part.To
		} else {
			w.doubts = append(w.doubts, doubt{part, gap})
		}
		span.From = part.To
	}
}

// gapBehind is the first gap that can leave some of a span unknown, if so much before it is read.
func (w *watcher) gapBehind(span signal.Span, back signal.Time) (Gap, bool) {
	return w.firstKnownGap(w.channels, signal.Span{From: span.From - back, To: later(span.To, w.formula.lead)})
}

// doubtIn is the gap behind the first doubt within a span that is not excused, or nil.
// It forgets the doubts before the span.
func (w *watcher) doubtIn(span signal.Span, excuse func(signal.Span) bool) *Gap {
	if w == nil {
		return nil
	}
	for len(w.doubts) > 0 && w.doubts[0].To <= span.From {
		w.doubts = w.doubts[1:]
	}
	for _, d := range w.doubts {
		if d.From >= span.To {
			break
		}
		if excuse == nil || !excuse(signal.Span{From: min(d.gap.From, d.From), To: max(d.gap.To, d.To)}) {
			return new(d.gap)
		}
	}
	return nil
}

// forget drops what has been found and has ended by t.
func (w *watcher) forget(t signal.Time) {
	for w != nil && len(w.found) > 0 && w.found[0].To <= t {
		w.found = w.found[1:]
	}
}
