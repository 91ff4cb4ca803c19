package requirement

import (
	"math"
	"math/big"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// Verdict is that of a case or of a log. Of several, the greatest applies.
type Verdict uint8

// The verdicts. Only a log can be untested.
const (
	Pass Verdict = iota + 1
	Untested
	Undecided
	Fail
)

// String is the verdict in lower case.
func (v Verdict) String() string { return [...]string{"", "pass", "untested", "undecided", "fail"}[v] }

func verdictOf(lowerGrade, upperGrade float64) Verdict {
	switch {
	case lowerGrade >= 0:
		return Pass
	case upperGrade < 0:
		return Fail
	}
	return Undecided
}

// Case is one trial of a sentence: one firing of its trigger, one stretch, or one run of moments.
type Case struct {
	// Span starts at the trigger, or at the start of the run or the stretch. It ends at the
	// end of a run, and else at the last moment that the case rests on.
	signal.Span
	Sentence int // its index
	Verdict  Verdict
	// Run says that the case is all the moments of its span, and not only the first.
	Run bool
	// Pending says that later rows may change it. If it passes or fails already, only its
	// margin and its end can change, though a run may yet be followed by another.
	Pending bool
	// Waived says that it failed or is undecided, and is excused: see [Monitor.Excuse].
	Waived bool
	// Margin is at least 0 if it passes and at most 0 if it fails. It is infinite if only crisp
	// conditions decide, and NaN if it is undecided.
	Margin float64
	// Took is how long a passed case of a claim that begins with "within" needed, and else −1.
	Took signal.Time
	// Gap is the one that leaves it undecided, if one does.
	Gap *Gap

	grade  float64
	moment signal.Time // that has the margin
	witness
	// reach is the latest witness of an undecided case.
	reach     signal.Time
	turn      signal.Span
	stretch   stretch
	summaries []summaryValue
}

// take gives the case the grades of a moment, unless it has had a worse one.
func (c *Case) take(at signal.Time, low, high *piece) {
	verdict, deciding := verdictOf(low.grade, high.grade), low
	if verdict == Fail {
		deciding = high
	}
	if c.Verdict == 0 || deciding.grade < c.grade {
		c.Verdict, c.grade, c.moment, c.witness = verdict, deciding.grade, at, deciding.witness
	}
	if verdict != Undecided {
		c.Margin = marginOf(c.grade)
	} else {
		c.reach = max(c.reach, low.moment(at), high.moment(at))
	}
}

func marginOf(grade float64) float64 {
	if grade == term.Tie {
		return 0
	}
	return grade
}

// Unit is that of the margin, or empty.
func (c Case) Unit() string {
	if c.source == nil {
		return ""
	}
	return c.source.unit
}

// Closest is the moment at which the margin is set: the worst of a failed case, and the
// closest call of a passed one.
func (c Case) Closest() signal.Time {
	if c.source == nil {
		return c.moment
	}
	return c.witness.moment(c.moment)
}

// Worse reports whether c tells more against a log than another case does.
func (c Case) Worse(other Case) bool {
	if c.Verdict != other.Verdict {
		return c.Verdict > other.Verdict
	}
	if c.Verdict == Undecided {
		return c.Gap != nil && other.Gap == nil
	}
	return c.grade < other.grade
}

// Result is how a log fares by the cases so far.
type Result struct {
	Verdict                   Verdict
	Passed, Failed, Undecided int
	// Waived counts the cases that are excused. All else here is as if they had not been.
	Waived int
	// Margin is the least of the cases, in Unit. Where only a share of them has to pass, it
	// is the least of that share. It is NaN unless the log passes or fails.
	Margin float64
	Unit   string
	// Worst is the case that says most about the verdict, or nil if there is none.
	Worst *Case
	// Why explains the verdict in one sentence.
	Why string
	// Gap is the first that leaves a case, a scope or a trigger unknown, or nil.
	Gap *Gap
	// LeftOpen is the length of the undecided cases that no gap is behind, such as those at the log's ends.
	LeftOpen signal.Time
}

// tally is the [Result] of one sentence.
type tally struct {
	Result
	quota  *big.Rat
	grades histogram // of the decided cases, if there is a quota
	// explained is the worst case when Why was last written.
	explained *Case
	// waivedFailure says that a case was decided, even if none is left.
	waivedFailure bool
}

func (t *tally) add(c Case) {
	if c.Waived {
		t.Waived, t.waivedFailure = t.Waived+1, t.waivedFailure || c.Verdict == Fail
		return
	}
	switch c.Verdict {
	case Pass:
		t.Passed++
	case Fail:
		t.Failed++
	default:
		t.Undecided++
		if c.Gap == nil {
			t.LeftOpen += c.Length()
		} else if t.Gap == nil {
			t.Gap = c.Gap
		}
	}
	if t.quota != nil && c.Verdict != Undecided {
		t.grades.add(c.grade)
	}
	if t.Worst == nil || t.outranks(c) {
		t.Worst = new(c)
	}
}

// outranks is [Case.Worse], except that a case left open at an end says less than one that passed.
func (t *tally) outranks(c Case) bool {
	isOpen := func(c Case) bool { return c.Verdict == Undecided && c.Gap == nil }
	if isOpen(c) || isOpen(*t.Worst) {
		return !isOpen(c)
	}
	return c.Worse(*t.Worst)
}

// conclude gives the verdict. Gap is one that has left the scope or the trigger unknown, or nil.
func (t *tally) conclude(gap *Gap) Result {
	r, decided := t.Result, t.Passed+t.Failed
	if r.Gap == nil {
		r.Gap = gap
	}
	r.Verdict, r.Margin = Pass, math.NaN()
	if decided > 0 {
		r.Margin, r.Unit = t.Worst.Margin, t.Worst.Unit()
	}
	allowed := 0 // failures
	if t.quota != nil && decided > 0 {
		spare := new(big.Rat).Sub(big.NewRat(100, 1), t.quota)
		spare.Mul(spare, big.NewRat(int64(decided), 100))
		allowed = int(new(big.Int).Quo(spare.Num(), spare.Denom()).Int64())
		r.Margin = marginOf(t.grades.nth(allowed))
	}
	switch {
	case t.Failed > allowed:
		r.Verdict = Fail
	case r.Gap != nil || decided == 0 && t.Undecided > 0 && !t.waivedFailure:
		r.Verdict, r.Margin = Undecided, math.NaN()
	case decided == 0 && t.Waived == 0:
		r.Verdict = Untested
	}
	return r
}

// combine is the result of several sentences. The one with the greatest verdict speaks for
// all, and of equals the one with the least margin.
func combine(results []Result) Result {
	all := results[0]
	for _, r := range results[1:] {
		if r.Verdict > all.Verdict || r.Verdict == all.Verdict && r.Margin < all.Margin {
			all, r = r, all
		}
		all.Passed, all.Failed, all.Undecided = all.Passed+r.Passed, all.Failed+r.Failed, all.Undecided+r.Undecided
		all.Waived, all.LeftOpen = all.Waived+r.Waived, all.LeftOpen+r.LeftOpen
		if all.Gap == nil {
			all.Gap = r.Gap
		}
	}
	return all
}
