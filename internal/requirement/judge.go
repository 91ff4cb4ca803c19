package requirement

import (
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
)

// judge makes the cases of one sentence, in the order of their beginnings.
type judge struct {
	*record
	*Sentence
	index    int // of the sentence
	channels []int
	scope    *scope
	trigger  *watcher
	found    func(Case)
	// gap is the first that has left a scope or a trigger unknown, or else the time by which a reference outlasts the log.
	gap *Gap

	// The state within the first of the scope's stretches:
	next   signal.Time // no earlier moment is still to be judged
	turn   *turn       // nil between two cases
	shared *tapes
	pool   valuePool
	grades [2]stream // at the moment next, once they are opened
	heads  [2]piece  // what they have given
	given  bound     // how many of them have
	both   zip       // of the lower and the upper grades, for runs
	run    *Case     // that is under way
}

func (r *record) newJudge(index int, start signal.Time, found func(Case)) *judge {
	s := r.Sentences[index]
	return &judge{
		record: r, Sentence: s, index: index, channels: r.channelsOf(s.claim), found: found, next: -forever,
		scope: r.newScope(s.scope, start), trigger: r.watch(s.trigger.formula),
	}
}

// advance takes the rows that are new.
func (j *judge) advance(ended bool, excuse func(signal.Span) bool) {
	j.scope.advance(ended)
	j.trigger.advance()
	if j.gap == nil {
		j.gap = j.scope.watcher.doubtIn(signal.Span{From: j.scope.start, To: forever}, excuse)
	}
	for _, s := range j.scope.stretches {
		if j.gap == nil {
			j.gap = j.trigger.doubtIn(s.Span, excuse)
		}
	}
	j.scope.stretches = j.judgeAll(j.scope.stretches)
	j.trigger.forget(j.frontier())
	if ended { // the streams hold on to chunks
		j.pool, j.grades, j.both = valuePool{}, [2]stream{}, zip{}
	}
}

// judgeAll goes as far as the rows allow, and gives the stretches that are not yet done.
func (j *judge) judgeAll(stretches []*stretch) []*stretch {
	for len(stretches) > 0 && j.err == nil && j.judgeStretch(stretches[0]) {
		stretches[0], stretches = nil, stretches[1:]
		j.next, j.turn, j.shared = -forever, nil, nil
	}
	return stretches
}

// frontier is the earliest moment that is still to be judged, or that a summary will read.
func (j *judge) frontier() signal.Time {
	earliest := min(j.scope.next, j.recorded)
	for i, s := range j.scope.stretches[:min(len(j.scope.stretches), 2)] { // events may overlap
		if i == 0 && (!j.claim.summed || j.Sentence.trigger.keyword == syntax.When) {
			earliest = min(earliest, max(s.From, j.next))
		} else {
			earliest = min(earliest, s.From)
		}
	}
	return earliest
}

// judgeStretch reports whether it is done with a stretch.
func (j *judge) judgeStretch(s *stretch) bool {
	j.next = max(j.next, s.From)
	switch keyword := j.Sentence.trigger.keyword; {
	case j.runs:
		return j.judgeRuns(s)
	case keyword == syntax.When:
		return j.judgeFirings(s)
	case keyword == syntax.AtTheEnd && s.To == forever:
		j.next = max(j.next, j.recorded-1)
		return false
	case keyword == syntax.AtTheEnd:
		j.next = s.To - 1
	case s.To == forever && j.scope.keyword != "" && j.scope.keyword != syntax.While && j.known != forever:
		return false // it may turn out to be partial
	}
	if s.partial {
		c := j.newCase(s.Span, j.startTurn(s, s.From), s.From)
		c.Verdict = Undecided
		j.found(c)
		return true
	}
	if j.turn == nil {
		j.startTurn(s, s.From)
	}
	j.turn.To = s.To
	if j.next < j.turn.To && j.judgeMoment() {
		j.next = forever
	}
	return j.next == forever && s.To != forever
}

func (j *judge) startTurn(s *stretch, from signal.Time) *turn {
	j.turn = &turn{record: j.record, Span: signal.Span{From: from, To: s.To}, stretch: s, pool: j.pool.rewind()}
	j.grades, j.given = [2]stream{}, 0
	return j.turn
}

func (j *judge) judgeFirings(s *stretch) bool {
	if j.shared == nil {
		j.shared = &tapes{}
	}
	// A condition that holds from before the moment next has fired already, and none fires at the log's start.
	firings := j.trigger.found
	first, _ := slices.BinarySearchFunc(firings, max(j.next, j.log.Span.From+1), func(f signal.Span, t signal.Time) int { return int(min(max(f.From-t, -1), 1)) })
	for firings = firings[first:]; len(firings) > 0 && firings[0].From < min(s.To, j.recorded); firings = firings[1:] {
		if j.turn == nil {
			j.next = firings[0].From
			j.startTurn(s, j.next).tapes = j.shared.rewind()
		}
		j.turn.To = s.To
		if len(firings) > 1 {
			j.turn.To = min(s.To, firings[1].From)
		}
		if !j.judgeMoment() {
			return false
		}
		j.next, j.turn = j.next+1, nil
	}
	j.next = max(j.next, min(s.To, j.recorded))
	return s.To != forever
}

// judgeMoment makes a case of the moment next, and reports whether the rows so far allow that.
func (j *judge) judgeMoment() bool {
	t, at := j.turn, j.next
	// A claim that holds has its lower grade as its margin, so the upper one is not needed.
	for j.given == 0 || j.given == 1 && j.heads[lower].grade < 0 {
		b := j.given
		if j.grades[b] == nil {
			j.grades[b] = t.open(j.claim, b, signal.Span{From: at, To: at + 1})
		}
		if !j.grades[b].next(&j.heads[b]) {
			return false
		}
		j.given++
	}
	c := j.newCase(signal.Span{From: at}, t, at)
	c.take(at, &j.heads[lower], &j.heads[j.given-1])

	last, ok := j.lastMoment(&c)
	c.To = min(last, t.stretch.To)
	if !ok || c.To > j.recorded && j.known != forever {
		return false
	}
	c.To = min(c.To, j.recorded)
	return j.conclude(c)
}

func (j *judge) judgeRuns(s *stretch) bool {
	if j.turn == nil {
		j.next = max(j.next, s.From+j.delay)
		j.startTurn(s, s.From)
		rest := signal.Span{From: j.next, To: forever}
		high := &upperOnceNeeded{judge: j, rest: rest}
		j.both = newZip(j.next, j.openForRuns(lower, rest), high)
		high.low = &j.both.heads[lower]
		if j.claim.perTurn { // it may cross a limit within a row, which has to be followed from the row's start
			high.opened = j.openForRuns(upper, rest)
		}
	}
	j.turn.To = s.To
	covered := signal.Span{From: j.next, To: j.next} // by the trigger
	for end := min(s.To, j.recorded); j.next < end; {
		if j.next >= covered.To {
			covered = signal.Span{From: j.next, To: forever}
			if j.trigger != nil {
				covered = firstAfter(j.trigger.found, j.next)
			}
		}
		if j.next < covered.From {
			if !j.endRun() {
				return false
			}
			j.next = min(covered.From, end)
			continue
		}
		for j.both.reached <= j.next {
			if _, ok := j.both.next(); !ok {
				return false
			}
		}
		if !j.extendRun(min(j.both.reached, covered.To, end)) {
			return false
		}
	}
	return s.To != forever && j.endRun()
}

// openForRuns opens the claim. If that is one condition, it may pass over the grades that change
// nothing in a run. A trigger rules that out, since it can start a new run at any moment.
func (j *judge) openForRuns(b bound, span signal.Span) stream {
	s := j.turn.open(j.claim, b, span)
	if leaf, isLeaf := s.(*leafStream); isLeaf && j.trigger == nil {
		leaf.run = &j.run
	}
	return s
}

// upperOnceNeeded is the upper grades of a judge's claim, which matter only where it does not surely
// hold. Up to the first such moment it repeats the lower ones, so a log that passes is read once.
type upperOnceNeeded struct {
	judge  *judge
	low    *piece // the present one of the lower grades
	rest   signal.Span
	opened stream
}

func (u *upperOnceNeeded) next(p *piece) bool {
	if u.opened == nil && u.low.grade >= 0 {
		*p, u.rest.From = *u.low, u.low.to
		return true
	}
	if u.opened == nil {
		u.opened = u.judge.openForRuns(upper, u.rest)
	}
	return u.opened.next(p)
}

// extendRun adds the moments from next up to a time, whose grades are the heads of the zip.
// It reports false if it has to wait for the run before them.
func (j *judge) extendRun(to signal.Time) bool {
	low, high := &j.both.heads[lower], &j.both.heads[upper]
	if j.run != nil && j.run.Verdict != verdictOf(low.grade, high.grade) && !j.endRun() {
		return false
	}
	if j.run == nil {
		j.run = new(j.newCase(signal.Span{From: j.next}, j.turn, j.next))
		j.run.Run = true
	}
	j.run.take(j.next, low, high)
	j.run.To, j.next = to, to
	return true
}

// endRun reports whether no run is under way any longer.
func (j *judge) endRun() bool {
	if j.run != nil && j.conclude(*j.run) {
		j.run = nil
	}
	return j.run == nil
}

func (j *judge) newCase(span signal.Span, t *turn, at signal.Time) Case {
	return Case{Span: span, Sentence: j.index, Margin: math.NaN(), Took: -1, moment: at, reach: at, turn: t.Span, stretch: *t.stretch}
}

// conclude hands a case over. An undecided one has to wait until it is known whether a gap
// lies in what it may have read, and false is reported until then.
func (j *judge) conclude(c Case) bool {
	c.turn, c.stretch, c.summaries = j.turn.Span, *j.turn.stretch, j.turn.summaries
	if c.Verdict == Undecided {
		read := j.readBy(c)
		if read.To > j.recorded && j.known != forever {
			return false
		}
		c.Gap = j.gapIn(c, read)
	}
	j.found(c)
	return true
}

// gapIn is a gap in the time that an undecided case has read, or nil. A gap whose channel does
// not matter to the case can be there too, so it prefers one where the case's witness is.
func (j *judge) gapIn(c Case, read signal.Span) *Gap {
	gap, found := j.firstGap(j.channels, read)
	if !found {
		return nil
	}
	if f := c.source; f != nil {
		around := signal.Span{From: c.Closest() - f.memory, To: later(c.Closest()+1, f.lead)}
		if own, found := j.firstGap(j.channelsOf(f), around.Clip(read)); found {
			return &own
		}
	}
	return &gap
}

// readBy is the time in which a gap can have left a case undecided.
func (j *judge) readBy(c Case) signal.Span {
	read := signal.Span{From: c.From - later(j.claim.back, j.claim.memory), To: c.To + 1}
	if c.Run {
		read.To = c.To + j.claim.near
	}
	if j.claim.ahead == forever {
		read.To = max(read.To, c.reach+j.claim.near+1)
	}
	if j.claim.summed {
		read = signal.Span{From: min(read.From, c.turn.From), To: max(read.To, c.turn.To)}
	}
	read.To = later(min(read.To, c.stretch.To), j.claim.lead)
	return read
}

// pending gives the cases that are still open, as they would be if nothing more were ever known.
func (j *judge) pending(r *record, found func(Case)) {
	trial := &judge{
		record: r, Sentence: j.Sentence, index: j.index, channels: j.channels, scope: j.scope, trigger: j.trigger, next: j.next,
		found: func(c Case) {
			c.Pending = true
			found(c)
		},
	}
	if j.run != nil {
		trial.run = new(*j.run)
	}
	trial.judgeAll(slices.Clone(j.scope.stretches))
	trial.endRun()
}
