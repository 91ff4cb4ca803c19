package requirement

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// This file says why a case or a log has its verdict.

func (r *record) clock() present.Clock { return present.NewClock(r.log.Header, r.log.Span) }

// Round leaves out the few ticks by which half-open windows and the log's end move a round time.
// Any other time stays exact, as it may be a stamp.
func Round(t signal.Time) signal.Time {
	const slack, round = 9, 1000 // ticks
	if past := ((t+slack)%round + round) % round; past <= 2*slack {
		return t + slack - past
	}
	return t
}

func (r *record) moment(t signal.Time) string   { return r.clock().MomentOn(r.wall, Round(t)) }
func (r *record) duration(d signal.Time) string { return r.clock().Duration(Round(d)) }

func (r *record) explain(c Case, pool *valuePool) string {
	opening, s := r.openingOf(c), r.Sentences[c.Sentence]
	path := s.claim.pathTo(c.witness)
	switch {
	case c.Verdict == Undecided:
		return opening + r.reason(c)
	case c.grade == surelyTrue && c.Took >= 0:
		return opening + bracketed(s.within.args[0].words) + " took " + r.duration(c.Took)
	case c.grade == surelyTrue:
		return opening + "the claim held"
	case path == nil:
		return opening + "this did not hold: " + s.claim.words
	}
	t := r.turnOf(c)
	t.pool = pool
	literal, reading, found := t.deciding(c)
	// The steps of a line, and the sides of an until, make no sense without each other.
	whole := slices.IndexFunc(path, func(f *formula) bool { return f.op == until || f.op == since || f.isLine })
	if whole < 0 && found && literal.Calls("near") && !literal.Negated && c.Verdict == Fail {
		return opening + literal.Args[0].Written + " had to be as in " + literal.References() + ", and was not at " + r.moment(c.Closest())
	}
	if whole < 0 && found {
		timing, isChance := r.timing(path, c)
		return opening + demand(literal, reading) + timing + r.outcome(c, literal, reading, isChance && literal.Node == c.source.leaf.condition)
	}
	if whole >= 0 {
		path = path[:whole+1]
	}
	why := opening + r.explainWhole(c, path)
	if found && literal.Op.Compares() && !math.IsNaN(reading.Value) {
		why += ": " + reading.Subject + " was " + valueOf(reading) + " at " + r.moment(c.Closest())
	}
	return why
}

// openingOf says what set a case off.
func (r *record) openingOf(c Case) string {
	s := r.Sentences[c.Sentence]
	switch {
	case s.trigger.keyword == syntax.When:
		return happened(s.trigger.formula) + " at " + r.moment(c.From) + "; "
	case s.trigger.keyword == syntax.AtTheEnd:
		return "at the end, " + r.moment(c.From) + ": "
	case c.Run && Round(c.From) == Round(c.To):
		return "at " + r.moment(c.From) + ": "
	case c.Run:
		return "from " + r.moment(c.From) + " to " + r.moment(c.To) + ": "
	case s.scope.keyword != "" && c.stretch.To != forever:
		return "in the stretch from " + r.moment(c.stretch.From) + " to " + r.moment(c.stretch.To) + ": "
	}
	return "from " + r.moment(c.From) + ": "
}

var triggerVerbs = map[syntax.Op]string{
	syntax.Equal: "became", syntax.Unequal: "left", syntax.Greater: "rose above", syntax.AtLeast: "reached", syntax.Less: "fell below", syntax.AtMost: "fell to",
}

// happened says that a trigger has fired.
func happened(trigger *formula) string {
	if trigger.op != holds {
		return trigger.words + " was matched"
	}
	switch n := trigger.leaf.condition; {
	case n == nil:
	case n.Op.Compares():
		return n.Args[0].Written + " " + triggerVerbs[n.Op] + " " + n.Args[1].Written
	case n.Calls("changes"):
		return n.Args[0].Written + " changed"
	}
	return bracketed(trigger.words) + " came true"
}

// deciding finds the comparison that sets the margin of a decided case, as the claim wants it.
func (t *turn) deciding(c Case) (lang.Literal, lang.Reading, bool) {
	if c.source.op != holds || c.Closest() < t.log.Span.From || c.Closest() >= min(t.stretch.To, t.recorded) {
		return lang.Literal{}, lang.Reading{}, false
	}
	b, grades := lower, lang.LowerGrades
	if (c.Verdict == Fail) != c.negated {
		b, grades = upper, lang.UpperGrades
	}
	v := t.openValues(c.source.leaf.codes[b], c.Closest())
	if !v.next() {
		return lang.Literal{}, lang.Reading{}, false
	}
	literal, reading, found := t.builder.Deciding(c.source.leaf.condition, grades, v.machine)
	literal.Negated = literal.Negated != c.negated
	return literal, reading, found
}

var relations = map[syntax.Op]string{
	syntax.Less: "under ", syntax.AtMost: "at most ", syntax.Greater: "over ", syntax.AtLeast: "at least ", syntax.Unequal: "other than ",
}

func demand(l lang.Literal, reading lang.Reading) string {
	if !l.Op.Compares() {
		return l.String() + " had to hold"
	}
	limit := quantity(reading.Threshold, reading)
	if reading.Textual {
		limit = l.Args[1].Written
	} else if bound := l.Args[1]; bound.Calls("tube_low") || bound.Calls("tube_high") {
		limit += ", the edge of the tube round " + bound.References()
	} else if !bound.Constant() {
		limit = bound.Written + " (" + limit + ")"
	}
	return reading.Subject + " had to be " + relations[l.Comparator()] + limit
}

func valueOf(reading lang.Reading) string {
	if reading.Textual {
		return lang.QuoteText(reading.Word)
	}
	if reading.Word != "" {
		return quantity(reading.Value, reading) + " (" + reading.Word + ")"
	}
	return quantity(reading.Value, reading)
}

// quantity gives one side of a comparison with enough digits to show how far it is from the other.
func quantity(side float64, reading lang.Reading) string {
	apart := math.Abs(reading.Value - reading.Threshold)
	if apart == 0 {
		apart = math.Abs(side) * 1e-7
	}
	digits := math.Floor(math.Log10(math.Abs(side))) - math.Floor(math.Log10(apart)) + 2
	if !(digits > 4) { // also for 0, and for no value
		return present.Quantity(side, reading.Unit)
	}
	return strings.TrimSpace(present.Digits(side, int(min(digits, 16))) + " " + reading.Unit)
}

// outcome says what the subject did. IsChance says that its best value within one window counted.
func (r *record) outcome(c Case, l lang.Literal, reading lang.Reading, isChance bool) string {
	at := " at " + r.moment(c.Closest())
	value, op := valueOf(reading), syntax.Equal
	if l.Op.Compares() {
		op = l.Comparator()
	}
	switch {
	case c.Verdict == Pass && c.Took >= 0:
		return ", which took " + r.duration(c.Took) + "; its closest call was " + value + at
	case c.Verdict == Pass && !l.Op.Compares():
		return ", and did with " + present.Quantity(c.Margin, c.Unit()) + " to spare"
	case c.Verdict == Pass && l.Args[0].Varies:
		return "; its closest call was " + value + at
	case !l.Op.Compares() && isChance:
		return ", and never did"
	case !l.Op.Compares():
		return ", and did not" + at
	case math.IsNaN(reading.Value):
		return ", and had no value" + at
	case !l.Args[0].Varies: // a summary has no moment
		return ", and was " + value
	case isChance && (op == syntax.Less || op == syntax.AtMost):
		return ", and came no lower than " + value
	case isChance && (op == syntax.Greater || op == syntax.AtLeast):
		return ", and came no higher than " + value
	case isChance:
		return ", and never was"
	}
	return ", and was " + value + at
}

// explainWhole says how the formula at the end of a path fared, without taking it apart.
func (r *record) explainWhole(c Case, path []*formula) string {
	wanted, other := " had to hold", " had to fail"
	for _, f := range path {
		if f.op == not {
			wanted, other = other, wanted
		}
	}
	timing, _ := r.timing(path, c)
	wanted = bracketed(path[len(path)-1].words) + wanted
	switch margin := present.Quantity(math.Abs(c.Margin), c.Unit()); {
	case c.Verdict == Pass:
		return wanted + timing + ", and did with " + margin + " to spare"
	case math.IsInf(c.Margin, 0):
		return wanted + timing + ", and did not"
	default:
		return wanted + timing + ", and missed that by " + margin
	}
}

// reason says why a case is undecided.
func (r *record) reason(c Case) string {
	s := r.Sentences[c.Sentence]
	// The condition that has the lower grade is unknown itself if nothing else can be.
	valueless := c.source != nil && c.source.op == holds && c.Closest() < c.stretch.To &&
		(later(c.From, s.claim.ahead) < c.stretch.To || s.claim.op == always && s.claim.args[0].ahead == 0)
	switch {
	case c.Verdict != Undecided:
		return ""
	case c.Gap != nil:
		return r.endsInReach(c) + r.describe(*c.Gap)
	case c.stretch.partial && s.scope.keyword == syntax.Every:
		return "the log ends before this window is full"
	case c.stretch.partial:
		return "the log has only a part of this event"
	case c.Pending:
		return "it is too early to tell"
	case valueless && c.From-later(s.claim.back, s.claim.memory) < r.log.Span.From:
		return "the log starts at " + r.moment(r.log.Span.From) + ", too late to tell"
	case valueless:
		return bracketed(c.source.words) + " has no value to compare at " + r.moment(c.Closest())
	case c.stretch.To < r.recorded:
		return "the stretch ends at " + r.moment(c.stretch.To) + ", too early to tell"
	}
	return "the log ends at " + r.moment(r.recorded) + ", too early to tell"
}

// endsInReach names the end of the log or the stretch that a case with a gap also reads past, if
// it does. Either can be why it is undecided, and filling the gap may not settle it.
func (r *record) endsInReach(c Case) string {
	claim, last := r.Sentences[c.Sentence].claim, c.From
	if c.Run {
		last = c.To - 1
	}
	switch back := later(claim.back, claim.memory); {
	case back != forever && c.From-back < r.log.Span.From:
		return "the log starts at " + r.moment(r.log.Span.From) + ", which may be too late to tell, and "
	case c.Pending || claim.near == 0 || last+claim.near < c.stretch.To:
		return ""
	case c.stretch.To < r.recorded:
		return "the stretch ends at " + r.moment(c.stretch.To) + ", which may be too early to tell, and "
	}
	return "the log ends at " + r.moment(r.recorded) + ", which may be too early to tell, and "
}

func (r *record) describe(gap Gap) string {
	if gap.To >= r.gapsKnown {
		return gap.Channel + " has no value from " + r.moment(gap.From) + " on"
	}
	return gap.Channel + " has no value from " + r.moment(gap.From) + " to " + r.moment(gap.To)
}

// explainResult says why a sentence has its verdict. The result's Why is that of its worst case.
func (r *record) explainResult(s *Sentence, result Result) string {
	switch decided := result.Passed + result.Failed; {
	case r.log == nil:
		return "there is no row yet"
	case result.Verdict == Undecided && result.Gap != nil && result.Gap.Reference != "":
		return "the log ends at " + r.moment(result.Gap.From) + ", and its reference " + result.Gap.Reference + " goes on to " + r.moment(result.Gap.To)
	case result.Verdict == Undecided && result.Gap != nil && (result.Worst == nil || result.Worst.Gap == nil):
		return r.describe(*result.Gap) + ", so a case may have been missed"
	case result.Verdict == Untested && s.trigger.keyword == syntax.Whenever:
		return "never triggered: " + bracketed(s.trigger.formula.words) + " never held" + s.inScope()
	case result.Verdict == Untested && s.trigger.keyword == syntax.When:
		return "never triggered: " + bracketed(s.trigger.formula.words) + " never came true" + s.inScope()
	case result.Verdict == Untested && s.delay > 0:
		return "no stretch lasts longer than " + r.duration(s.delay)
	case result.Verdict == Untested && s.scope.formula != nil:
		return bracketed(s.scope.formula.words) + " never held"
	case result.Verdict == Untested:
		return "the log is too short to have a case"
	case s.quota != nil && decided > 0:
		share := present.Digits(100*float64(result.Passed)/float64(decided), 4)
		needed, _ := s.quota.Float64()
		return fmt.Sprintf("%s %% of the cases passed, and %g %% had to; the worst was %s", share, needed, result.Why)
	}
	return result.Why
}

func (s *Sentence) inScope() string {
	if s.scope.formula == nil {
		return ""
	}
	return " " + string(s.scope.keyword) + " " + s.scope.formula.words
}
