package requirement

import (
	"context"

	"zonescope/engine/signal"
)

// record is the rows of a log as far as they have come, with the columns of the terms that remember.
type record struct {
	*Requirement
	log *signal.Log
	// recorded is where the rows end. If known is forever, all that follows is taken as
	// unknown. Otherwise the two are equal, and streams wait there for more.
	recorded, known signal.Time
	gaps            []gapList // for each of the channels
	gapsKnown       signal.Time
	wall            bool // explanations give times of day, if the log has them

	ctx   context.Context // of the call that is under way
	err   error           // once it is set, no stream gives more
	steps int
}

// stopped counts a step of work, and reports whether the work has to stop.
func (r *record) stopped() bool {
	const stepsBetweenChecks = 4096
	r.steps++
	if r.steps%stepsBetweenChecks == 0 {
		r.fail(r.ctx.Err())
	}
	return r.err != nil
}

func (r *record) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// turn is the setting in which a claim is judged. The ends of its spans are forever until they are known.
type turn struct {
	*record
	signal.Span
	stretch *stretch
	// tapes shares streams with the other turns of the stretch. It is nil if there are none.
	tapes     *tapes
	feeds     *tape      // is set if the turn's streams are shared, and no moment matters that the tape does not want
	pool      *valuePool // nil if no other turn follows
	summaries []summaryValue
	// release follows the condition releaseOf, which ends an "until". It often knows what [turn.firstTrue] is asked.
	release   *crisp
	releaseOf *formula
	// truthsOnly says that no margin is wanted. Far fewer pieces then have to be passed on.
	truthsOnly bool
}

// wholeLog is the turn in which scopes and triggers are found.
func (r *record) wholeLog() *turn {
	span := signal.Span{From: r.log.Span.From, To: forever}
	return &turn{record: r, Span: span, stretch: &stretch{Span: span}}
}

// open makes the stream of one of a formula's grades over a span. Every formula is unknown
// before the log's start, and from the end of the stretch on.
func (t *turn) open(f *formula, b bound, span signal.Span) stream {
	if t.tapes != nil && !f.perTurn {
		return t.tapes.open(t, span, func(shared *turn, span signal.Span) stream { return shared.open(f, b, span) })
	}
	if start := t.log.Span.From; span.From < start {
		rest := signal.Span{From: start, To: max(span.To, start+1)}
		return &prefixed{stream: t.open(f, b, rest), first: piece{start, b.unknown(), witness{source: f, at: span.From}}}
	}
	var s stream
	if f.from > 0 {
		s = t.openDelayed(f, b, span)
	} else {
		s = t.openWindow(f, b, span, f.to)
	}
	if f.op.looksBack() { // the others are unknown there because their arguments are
		return t.unknownFrom(&t.stretch.To, s, b, span.From)
	}
	return s
}

// openArguments opens those of a formula over one span.
func (t *turn) openArguments(f *formula, b bound, span signal.Span) []stream {
	inputs := make([]stream, len(f.args))
	for i, arg := range f.args {
		inputs[i] = t.open(arg, b, span)
	}
	return inputs
}

func moved(span signal.Span, by signal.Time) signal.Span {
	return signal.Span{From: span.From + by, To: later(span.To, by)}
}

// openDelayed is open for a window that does not include the present moment.
func (t *turn) openDelayed(f *formula, b bound, span signal.Span) stream {
	by, meanwhile := f.from, throughout
	if f.op.looksBack() {
		by, meanwhile = -f.from, historically
	}
	delayed := shifted{t.openWindow(f, b, moved(span, by), later(f.to, -f.from)), by}
	if f.op != until && f.op != since {
		return delayed
	}
	first := t.openWindow(&formula{op: meanwhile, args: f.args[:1]}, b, span, f.from-1)
	return &junction{newZip(span.From, first, delayed), -1}
}

// openWindow is open as if f's window began at the present moment, and had a width.
func (t *turn) openWindow(f *formula, b bound, span signal.Span, width signal.Time) stream {
	ahead := signal.Span{From: span.From, To: later(span.To, width)}
	arg := func(i int) stream { return t.open(f.args[i], b, ahead) }
	switch f.op {
	case holds:
		return t.openLeaf(f, b, span)
	case matches:
		return t.openMatches(f, b, span)
	case not:
		return negated{t.open(f.args[0], b.other(), span)}
	case all:
		return &junction{newZip(span.From, t.openArguments(f, b, span)...), -1}
	case either:
		return &junction{newZip(span.From, t.openArguments(f, b, span)...), 1}
	case sometime:
		return newUntil(span, width, constant(surelyTrue), arg(0))
	case throughout:
		return negated{newUntil(span, width, constant(surelyTrue), negated{arg(0)})}
	case once, historically, since:
		return t.openPast(f, b, span, width)
	case always:
		return negated{t.untilEnd(span, &t.To, b.other(), constant(surelyTrue), negated{arg(0)}, surelyFalse)}
	case eventually:
		// What is unknown near the end does not count, or else nothing could fail. A gap does.
		sure := t.open(f.args[0], lower, ahead)
		if b == upper {
			sure = &junction{newZip(span.From, t.openGaps(f, span.From), sure), 1}
		}
		return t.untilEnd(span, &t.stretch.To, b, constant(surelyTrue), sure, surelyFalse)
	case unless:
		held, release := arg(0), newCrisp(arg(1), span.From)
		if b == lower {
			t.release, t.releaseOf = release, f.args[1]
		}
		return t.untilEnd(span, &t.stretch.To, b, held, release, surelyTrue)
	}
	if f.inStretch {
		return t.untilEnd(span, &t.stretch.To, b, arg(0), arg(1), surelyFalse)
	}
	return newUntil(span, width, arg(0), arg(1))
}

// untilEnd is "p until q" within a turn or a stretch. If q has not come by its end, the grade
// is otherwise, unless p has a lower one. From the end on it is unknown.
func (t *turn) untilEnd(span signal.Span, end *signal.Time, b bound, p, q stream, otherwise float64) stream {
	inner := newUntil(span, forever, t.clip(p, span.From, end, otherwise), t.clip(q, span.From, end, otherwise))
	return t.unknownFrom(end, inner, b, span.From)
}

// unknownFrom makes a stream, which begins at from, unknown from the end of a turn or a stretch on.
func (t *turn) unknownFrom(end *signal.Time, s stream, b bound, from signal.Time) stream {
	if t.known == forever && *end == forever { // for a pending case, the end may come with the very next row
		end = &t.recorded
	}
	return t.clip(s, from, end, b.unknown())
}

func (t *turn) clip(s stream, from signal.Time, end *signal.Time, after float64) stream {
	return &clipped{stream: s, end: end, known: &t.known, after: after, reached: from, current: piece{to: from}}
}

// openPast opens an operator that looks back. With no bound it looks as far as the log's start.
func (t *turn) openPast(f *formula, b bound, span signal.Span, width signal.Time) stream {
	defer func(feeds *tape) { t.feeds = feeds }(t.feeds)
	t.feeds = nil // as earlier moments matter
	behind := signal.Span{From: t.log.Span.From, To: span.To}
	if width != forever {
		behind.From = span.From - width
	}
	arg := func(i int) stream { return t.open(f.args[i], b, behind) }
	var s stream
	switch f.op {
	case once:
		s = newSince(behind.From, width, constant(surelyTrue), arg(0))
	case historically:
		s = negated{newSince(behind.From, width, constant(surelyTrue), negated{arg(0)})}
	default:
		s = newSince(behind.From, width, arg(0), arg(1))
	}
	if span.From < behind.From {
		return &prefixed{stream: s, first: piece{to: behind.From, grade: b.unknown()}}
	}
	return skipped{s, span.From}
}

// firstTrue is the first moment at which a formula surely holds, from one time up to
// another. It is forever if there is none, and not ok if the rows so far do not tell.
func (t *turn) firstTrue(f *formula, from, width signal.Time) (at signal.Time, ok bool) {
	if r := t.release; f == t.releaseOf && width == forever && r.sought.From == from && r.sought.To < t.stretch.To {
		return r.sought.To, true
	}
	open := func(t *turn, span signal.Span) stream {
		truth := newCrisp(t.open(f, lower, signal.Span{From: span.From, To: later(span.To, width)}), span.From)
		return newUntil(span, width, t.clip(constant(surelyTrue), span.From, &t.stretch.To, surelyFalse), truth)
	}
	span := signal.Span{From: from, To: from + 1}
	var s stream
	switch {
	case t.tapes == nil:
		s = open(t, span)
	case f.perTurn:
		own := *t
		own.tapes = t.tapes.aside(f)
		s = open(&own, span)
	default:
		s = t.tapes.aside(f).open(t, span, func(shared *turn, span signal.Span) stream {
			shared.truthsOnly = true
			return open(shared, span)
		})
	}
	var p piece
	if ok := s.next(&p); !ok || p.grade < 0 {
		return forever, ok
	}
	return p.moment(from), true
}
