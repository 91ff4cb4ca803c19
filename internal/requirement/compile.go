package requirement

import (
	"math/big"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// maxLeaves bounds the conditions of a requirement, each of which is a pass over the log.
const maxLeaves = 2000

// compiler makes formulas of a text, and goes on after an error to find the others.
type compiler struct {
	*Requirement
	options Options
	scope   *lang.Scope
	errors  pattern.Problems

	// level and slope are those of the part that is being compiled. The slope is how passing
	// follows that part's coming to hold.
	level lang.Level
	slope lang.Slope
}

func newCompiler(source Source, header *signal.Header, tick signal.Tick, o Options) *compiler {
	scope := &lang.Scope{Header: header, Tick: tick, Bind: o.Bind, Curves: o.Curves, Derived: o.Derived}
	r := &Requirement{Source: source, builder: lang.NewBuilder(tick), scopes: []*lang.Scope{scope}}
	r.builder.Kleene = true
	return &compiler{Requirement: r, options: o, scope: scope}
}

// report records faults of the text. It passes over nil. It also records the warnings about units.
func (c *compiler) report(faults ...*syntax.Error) {
	for _, warning := range c.scope.TakeWarnings() {
		c.warnOfUnits(warning)
	}
	for _, fault := range faults {
		if fault == nil || len(c.errors) == lang.MaxFaults {
			continue
		}
		place := pattern.Place{Part: pattern.OneLine, Offset: fault.Start, Length: fault.End - fault.Start}
		if problem := (pattern.Problem{Place: place, Message: fault.Message, Suggestion: fault.Suggestion}); !slices.Contains(c.errors, problem) {
			c.errors = append(c.errors, problem)
		}
	}
}

func (c *compiler) warnOfUnits(w *syntax.Error) {
	place := pattern.Place{Part: pattern.OneLine, Offset: w.Start, Length: w.End - w.Start}
	problem := pattern.Problem{Warning: true, Kind: pattern.DoubtfulUnit, Place: place, Message: w.Message, Suggestion: w.Suggestion}
	if !slices.Contains(c.Warnings, problem) {
		c.Warnings = append(c.Warnings, problem)
	}
}

// reportAt records faults of another text against a place in this one.
func (c *compiler) reportAt(place syntax.Range, prefix string, faults ...*syntax.Error) {
	for _, scope := range c.scopes {
		for _, warning := range scope.TakeWarnings() {
			c.warnOfUnits(place.Errorf("%s%s", prefix, warning.Message))
		}
	}
	for _, fault := range faults {
		if fault != nil {
			c.report(place.Errorf("%s%s", prefix, fault.Message))
		}
	}
}

func (c *compiler) compile() {
	faults, _ := c.scope.DefineParameters(c.parameterList(), nil)
	c.reportAt(syntax.Range{}, "a parameter has a faulty value: ", faults...)
	c.scope.DefineValues(c.options.Let) // a faulty one matters only if it is used
	if len(c.errors) > 0 {
		return
	}
	if c.STL {
		e, err := syntax.ParseFormula(c.Text)
		c.report(err)
		if e != nil {
			c.add(c.temporalSentence(e), e.Range)
		}
		return
	}
	sentences, err := syntax.ParseSentences(c.Text)
	c.report(err)
	for _, s := range sentences {
		c.add(c.sentence(s), s.Range)
	}
}

func (c *compiler) parameterList() string {
	return lang.ParametersFor(c.Text+"\n"+c.options.Let, c.options.Set)
}

func (c *compiler) add(s *Sentence, place syntax.Range) {
	var longest signal.Time // the bounded windows on one path must add up without overflow
	s.claim.walk(func(f *formula) { longest = later(longest, max(f.from, f.to%forever)) })
	if longest > signal.MaxTime {
		c.scope.Overflowed = true
		c.report(place.Errorf("the times of this sentence add up to more than can be counted in steps of 1 %s", c.scope.Tick))
	}
	s.Written = place.Of(c.Text)
	s.listParts()
	c.Sentences = append(c.Sentences, s)
}

func (c *compiler) sentence(written syntax.Sentence) *Sentence {
	c.level, c.slope = lang.AtMoment, lang.Rising|lang.Falling
	s := &Sentence{scope: c.opening(written.Scope), trigger: c.opening(written.Trigger)}
	c.level, c.slope = lang.InClaim, lang.Rising
	s.claim = c.claim(written.Claim)
	s.Line = c.linePattern(written.Claim)
	if written.Quota != nil {
		s.quota = c.quota(written.Quota)
	}

	bare := written.Claim.Keyword == "" && written.Claim.Line.Kind == syntax.Stay
	if bare && s.trigger.keyword == "" {
		s.claim = alwaysFormula(syntax.Always, s.claim)
	}
	isSteady := bare && s.claim.op == always && s.claim.summed && !s.claim.args[0].leaf.condition.Varies
	s.Reading = s.read(s.claim)
	if isSteady {
		s.Reading = s.read(s.claim.args[0])
	}
	oneEach := s.scope.keyword == syntax.Each || s.scope.keyword == syntax.Every
	switch {
	case s.trigger.keyword == syntax.Whenever:
		s.runs = true
	case s.trigger.keyword == "" && s.claim.op == always && !oneEach:
		s.runs, s.delay, s.claim = true, s.claim.from, s.claim.args[0]
	case isSteady:
		s.claim = s.claim.args[0] // it is the same at every moment
	}
	if written.Claim.Keyword == syntax.Within {
		s.within = s.claim
		if s.claim.op == all {
			s.within = s.claim.args[1]
		}
	}
	return s
}

func (c *compiler) opening(clause *syntax.Clause) opening {
	if clause == nil {
		return opening{}
	}
	o := opening{keyword: clause.Keyword}
	switch {
	case clause.Condition != nil:
		o.formula = c.condition(clause.Condition)
	case clause.Line != nil && clause.Line.Kind == syntax.Stay:
		o.formula = c.condition(clause.Line.Condition)
	case clause.Line != nil:
		o.formula = c.matches(clause.Line, false)
	case clause.To != nil:
		o.period, o.written = c.positiveTime(clause.To, c.slope), c.readTime(clause.To)
	}
	return o
}

func (c *compiler) quota(e *syntax.Expr) *big.Rat {
	n, quota, faults := c.scope.Number(c.Text, e)
	c.report(faults...)
	c.uses = append(c.uses, use{c.scope, n, false, lang.Falling})
	if quota != nil && (quota.Sign() <= 0 || quota.Cmp(big.NewRat(100, 1)) > 0) {
		c.report(e.Errorf("the share must be above 0 and at most 100"))
	}
	return quota
}

// condition is the formula for one. Nil stands for "anything".
func (c *compiler) condition(e *syntax.Expr) *formula {
	if e == nil {
		return c.leafFormula(c.scope, nil, syntax.Range{})
	}
	n, faults := c.scope.Condition(c.Text, e, c.level)
	c.report(faults...)
	return c.leafFormula(c.scope, n, e.Range)
}

func (c *compiler) leafFormula(scope *lang.Scope, condition *lang.Node, place syntax.Range) *formula {
	l := &leaf{condition: condition, grades: [...]term.ID{c.builder.Cost(condition, lang.LowerGrades), c.builder.Cost(condition, lang.UpperGrades)}}
	c.reportAt(place, "", c.builder.TakeFault())
	c.leaves, c.uses = append(c.leaves, l), append(c.uses, use{scope, condition, false, c.slope})
	if len(c.leaves) == maxLeaves {
		c.report(place.Errorf("a requirement has fewer than %d conditions", maxLeaves))
	}
	return newFormula(formula{op: holds, leaf: l, words: spell(condition)})
}

// time is the value of a length of time. Slope is how the part in hand follows it.
func (c *compiler) time(e *syntax.Expr, slope lang.Slope) signal.Time {
	n, faults := c.scope.Time(c.Text, e)
	c.report(faults...)
	if c.slope == lang.Falling {
		slope = slope.Flipped()
	} else if c.slope != lang.Rising {
		slope = slope.Unknown()
	}
	c.uses = append(c.uses, use{c.scope, n, true, slope})
	if n.Time < 0 {
		c.report(e.Errorf("this cannot be negative"))
	}
	return max(n.Time, 0)
}

func (c *compiler) positiveTime(e *syntax.Expr, slope lang.Slope) signal.Time {
	before := len(c.errors)
	t := c.time(e, slope)
	if t == 0 && len(c.errors) == before {
		c.report(e.Errorf("this time must be at least 1 %s", c.scope.Tick))
	}
	return max(t, 1)
}

// under compiles a part that the one in hand follows with a slope.
func (c *compiler) under(slope lang.Slope, compile func() *formula) *formula {
	outer := c.slope
	defer func() { c.slope = outer }()
	if slope == lang.Falling {
		c.slope = outer.Flipped()
	} else if slope != lang.Rising {
		c.slope = slope
	}
	return compile()
}

func (c *compiler) claim(clause *syntax.Clause) *formula {
	var f *formula
	inner := func() *formula { return c.claim(clause.Claim) }
	switch clause.Keyword {
	case "":
		return c.line(clause.Line)
	case syntax.Within:
		f = c.within(clause)
	case syntax.For:
		f = window(throughout, 0, c.positiveTime(clause.To, lang.Falling)-1, inner())
	case syntax.From:
		from, to := c.time(clause.From, lang.Rising), c.time(clause.To, lang.Falling)
		c.checkOrder(clause.From, clause.To, from < to)
		f = window(throughout, from, max(to-1, from), inner())
	case syntax.ForTheLast:
		f = window(historically, 1, c.positiveTime(clause.To, lang.Falling), inner())
	case syntax.WithinTheLast:
		f = window(once, 0, c.time(clause.To, lang.Rising), inner())
	case syntax.Always:
		return alwaysFormula(clause.Keyword, inner())
	case syntax.After:
		f = window(always, c.time(clause.To, lang.Rising), forever, inner())
	case syntax.Never:
		return alwaysFormula(clause.Keyword, negation(c.under(lang.Falling, inner)))
	case syntax.Eventually:
		f = window(eventually, 0, forever, inner())
	case syntax.Until:
		f = window(unless, 0, forever, inner(), c.condition(clause.Condition))
	}
	f.halfOpen = f.op == throughout
	f.words = c.readClause(clause, f)
	return f
}

func alwaysFormula(keyword syntax.Keyword, claim *formula) *formula {
	f := window(always, 0, forever, claim)
	f.words = "at every moment until " + turnEnds + ", " + claim.words
	if keyword == syntax.Never {
		f.words = "at no moment until " + turnEnds + ", " + claim.args[0].words
	}
	return f
}

// within also asks that the claim does not hold too early.
func (c *compiler) within(clause *syntax.Clause) *formula {
	to := c.time(clause.To, lang.Rising)
	if clause.From == nil {
		return window(sometime, 0, to, c.claim(clause.Claim))
	}
	from := c.time(clause.From, lang.Falling)
	c.checkOrder(clause.From, clause.To, from <= to)
	claim := c.under(lang.Rising|lang.Falling, func() *formula { return c.claim(clause.Claim) })
	inTime := window(sometime, from, max(to, from), claim)
	if from == 0 {
		return inTime
	}
	notEarly := window(throughout, 0, from-1, negation(claim))
	notEarly.halfOpen = true
	return newFormula(formula{op: all, args: []*formula{notEarly, inTime}})
}

// checkOrder complains about two times that are not in order, or that only seem to have one unit.
func (c *compiler) checkOrder(from, to *syntax.Expr, inOrder bool) {
	bare := from.Op == syntax.Number && from.Unit == "" && from.Text != "0"
	switch {
	case len(c.errors) > 0:
	case !inOrder:
		c.report(syntax.Range{Start: from.Start, End: to.End}.Errorf("the first time must come before the second; a time without a unit is in seconds"))
	case bare && to.Unit != "" && to.Unit != "s":
		place := pattern.Place{Part: pattern.OneLine, Offset: from.Start, Length: from.End - from.Start}
		meant := from.Text + " " + to.Unit
		c.Warnings = append(c.Warnings, pattern.Problem{Warning: true, Place: place, Suggestion: meant,
			Message: from.Text + " has no unit, so it is in seconds; did you mean " + meant + "?"})
	}
}

// link prepares the calculation of every condition, on the columns of one stage.
func (c *compiler) link(header signal.Header) {
	var grades []term.ID
	for _, l := range c.leaves {
		grades = append(grades, l.grades[:]...)
	}
	c.linkSides()
	c.stage = c.builder.NewStage(header, grades, nil)
	for _, l := range c.leaves {
		l.codes = [...]*calculation{c.newCalculation(l.grades[lower]), c.newCalculation(l.grades[upper])}
	}
}
