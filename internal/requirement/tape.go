package requirement

import (
	"slices"

	"zonescope/engine/signal"
)

// tapes has the streams that do not depend on the turn, so that a long window is not read
// again for each of many short turns. Every turn opens the same streams in the same order.
type tapes struct {
	list   []*tape
	opened int // in this turn
	others map[*formula]*tapes
}

// rewind prepares for the streams of another turn.
func (ts *tapes) rewind() *tapes {
	ts.opened = 0
	return ts
}

// aside has the tapes for a question about one formula, which not every turn asks.
func (ts *tapes) aside(f *formula) *tapes {
	if ts.others == nil {
		ts.others = map[*formula]*tapes{}
	}
	if ts.others[f] == nil {
		ts.others[f] = &tapes{}
	}
	return ts.others[f].rewind()
}

// open gives the turn's next tape, from the start of a span. Source opens its stream, if that is needed.
func (ts *tapes) open(t *turn, span signal.Span, source func(*turn, signal.Span) stream) stream {
	if ts.opened == len(ts.list) {
		ts.list = append(ts.list, &tape{})
	}
	tp := ts.list[ts.opened]
	ts.opened++
	if tp.source == nil || span.From < tp.start {
		shared := &turn{record: t.record, Span: t.stretch.Span, stretch: t.stretch, feeds: tp}
		*tp = tape{source: source(shared, signal.Span{From: span.From, To: forever}), start: span.From}
	}
	tp.turn, tp.offset, tp.wanted, tp.position = t, span.From-t.From, span.From, span.From
	tp.forget()
	tp.index, _ = slices.BinarySearchFunc(tp.kept.pieces[tp.kept.first:], span.From, func(p piece, t signal.Time) int {
		if p.to <= t {
			return -1
		}
		return 1
	})
	return tp
}

// tape keeps the pieces of a stream that a later turn may still ask for. It has one reader at a time.
type tape struct {
	source stream
	latest piece // that it has given
	kept   deque
	start  signal.Time // of the first piece that is kept

	turn     *turn       // of the reader
	offset   signal.Time // from the start of a turn to that of its reader
	wanted   signal.Time // where the reader began
	position signal.Time
	index    int // of the reader's next piece among those that are kept
}

func (tp *tape) next(p *piece) bool {
	for {
		if tp.kept.first+tp.index == len(tp.kept.pieces) {
			if !tp.source.next(&tp.latest) {
				return false
			}
			tp.kept.push(&tp.latest, tp.latest.to)
		}
		next := &tp.kept.pieces[tp.kept.first+tp.index]
		tp.index++
		wanted := next.to > tp.position
		if wanted {
			*p, tp.position = *next, next.to
		}
		tp.forget()
		if wanted {
			return true
		}
	}
}

// skip lets the source give any grades before the time that is wanted, and gives that time.
func (tp *tape) skip() signal.Time {
	tp.start = max(tp.start, tp.wanted)
	return tp.wanted
}

// forget drops the pieces that the reader is past, and that come before the next turn.
func (tp *tape) forget() {
	needed := min(tp.position, min(tp.turn.To, tp.turn.recorded)+tp.offset)
	for !tp.kept.empty() && tp.kept.front().to <= needed {
		tp.start, tp.index = max(tp.start, tp.kept.front().to), tp.index-1
		tp.kept.first++
	}
}
