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

// Round leaves out the tick or two by which a half-open window or the log's end moves a time.
func Round(t signal.Time) signal.Time {
	const slack, long = 2, 1000 // ticks
	if t > -long && t < long {
		return t
	}
	return signal.Roundest(t-slack, t+slack)
}

func (r *record) moment(t signal.Time) string   { return r.clock().Moment(Round(t)) }
func (r *record) duration(d signal.Time) string { return r.clock().Duration(Round(d)) }

func (r *record) explain(c Case) string {
	opening := r.openingOf(c)
	if c.Verdict == Undecided {
		return opening + r.reason(c)
	}
	path := r.Sentences[c.Sentence].claim.pathTo(c.witness)
	if path == nil {
		return opening + map[Verdict]string{Pass: "nothing was asked: ", Fail: "this did not hold: "}[c.Verdict] + r.Sentences[c.Sentence].claim.words
	}
	timing, isChance := r.timing(path, c)
	literal, reading, found := r.turnOf(c).deciding(c)
	if !found {
		return opening + r.explainWhole(c, timing)
	}
	return opening + demand(literal, reading) + timing + r.outcome(c, literal, reading, isChance && literal.Node == c.source.leaf.condition)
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
	if n := trigger.leaf.condition; n != nil && n.Op.Compares() {
		return n.Args[0].Written + " " + triggerVerbs[n.Op] + " " + n.Args[1].Written
	}
	return bracketed(trigger.words) + " came true"
}

// timing says when the condition at the end of a path was wanted. It also reports whether
// that was at any one moment of a single window.
func (r *record) timing(path []*formula, c Case) (words string, isChance bool) {
	var phrases []string
	positive := true
	for i, f := range path[:len(path)-1] {
		positive = positive != (f.op == not)
		some := slices.Contains([]operator{sometime, eventually, once}, f.op) == positive
		var phrase string
		switch {
		case f.op == not || f.op == all || f.op == either || f.op == throughout && f.to == 0:
			continue
		case f.op == unless && path[i+1] == f.args[0]:
			phrase = "until " + f.args[1].words
		case f.op == unless || f.op == until || f.op == since:
			return strings.Join(phrases, "") + " as part of " + bracketed(f.words), false
		case len(phrases) == 0:
			phrase = r.firstTiming(f, c.moment, some)
		default:
			phrase = "and " + r.innerTiming(f, some)
		}
		phrases, isChance = append(phrases, " "+phrase), some && len(phrases) == 0
	}
	return strings.Join(phrases, ""), isChance
}

// firstTiming says a window in times of the log.
func (r *record) firstTiming(f *formula, at signal.Time, some bool) string {
	window := f.window()
	from, to := r.moment(at+window.From), r.moment(at+window.To)
	switch {
	case f.to == forever && some:
		return "at some time"
	case f.to == forever && f.from > 0 && !f.op.looksBack():
		return "from " + from + " on"
	case f.to == forever:
		return "throughout"
	case some && window.From == 0:
		return "by " + to
	case some:
		return "at some time from " + from + " to " + to
	case window.From == 0:
		return "until " + to
	}
	return "from " + from + " to " + to
}

// innerTiming says a window within another, as a length.
func (r *record) innerTiming(f *formula, some bool) string {
	length := r.duration(f.window().Length())
	switch {
	case f.to == forever && some:
		return "at some time"
	case f.to == forever:
		return "from then on"
	case f.op.looksBack() && some:
		return "within the " + length + " before"
	case f.op.looksBack():
		return "for the " + length + " before"
	case some:
		return "within " + r.duration(f.to)
	}
	return "for " + length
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
	limit := present.Quantity(reading.Threshold, reading.Unit)
	if reading.Textual {
		limit = l.Args[1].Written
	} else if !l.Args[1].Constant() {
		limit = l.Args[1].Written + " (" + limit + ")"
	}
	return reading.Subject + " had to be " + relations[l.Comparator()] + limit
}

// outcome says what the subject did. IsChance says that its best value within one window counted.
func (r *record) outcome(c Case, l lang.Literal, reading lang.Reading, isChance bool) string {
	at := " at " + r.moment(c.Closest())
	value := present.Quantity(reading.Value, reading.Unit)
	if reading.Textual {
		value = lang.QuoteText(reading.Word)
	}
	op := syntax.Equal
	if l.Op.Compares() {
		op = l.Comparator()
	}
	switch {
	case c.Verdict == Pass && c.Took >= 0 && reading.Crisp:
		return ", which took " + r.duration(c.Took)
	case c.Verdict == Pass && c.Took >= 0:
		return ", which took " + r.duration(c.Took) + "; its closest call was " + value + at
	case c.Verdict == Pass && !l.Op.Compares():
		return ", and did"
	case c.Verdict == Pass && reading.Crisp:
		return ", and was"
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

// explainWhole is for a case whose margin no comparison can be named for.
func (r *record) explainWhole(c Case, timing string) string {
	wanted := bracketed(c.source.words) + " had to hold"
	if c.negated {
		wanted = bracketed(c.source.words) + " had to fail"
	}
	switch margin := present.Quantity(math.Abs(c.Margin), c.Unit()); {
	case c.Verdict == Pass && math.IsInf(c.Margin, 0):
		return wanted + timing + ", and did"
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
		return r.describe(*c.Gap)
	case c.stretch.partial && s.scope.keyword == syntax.Every:
		return "the log ends before this window is full"
	case c.stretch.partial:
		return "the log has only a part of this event"
	case c.Pending:
		return "it is too early to tell"
	case valueless && c.From-later(s.claim.back, s.claim.memory) < r.log.Span.From:
		return "the log starts too late to tell, at " + r.moment(r.log.Span.From)
	case valueless:
		return bracketed(c.source.words) + " has no value to compare at " + r.moment(c.Closest())
	case c.stretch.To < r.recorded:
		return "the stretch ends too early to tell, at " + r.moment(c.stretch.To)
	}
	return "the log ends too early to tell, at " + r.moment(r.recorded)
}

func (r *record) describe(gap Gap) string {
	if gap.To >= r.recorded {
		return gap.Channel + " has no value from " + r.moment(gap.From) + " on"
	}
	return gap.Channel + " has no value from " + r.moment(gap.From) + " to " + r.moment(gap.To)
}

// explainResult says why a sentence has its verdict. The result's Why is that of its worst case.
func (r *record) explainResult(s *Sentence, result Result) string {
	switch decided := result.Passed + result.Failed; {
	case result.Verdict == Undecided && result.Gap != nil && (result.Worst == nil || result.Worst.Gap == nil):
		return r.describe(*result.Gap) + ", so a case may have been missed"
	case result.Verdict == Untested && s.trigger.formula != nil:
		return "never triggered: " + bracketed(s.trigger.formula.words) + map[bool]string{true: " never held", false: " never came true"}[s.runs] + s.inScope()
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
