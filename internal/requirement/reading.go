package requirement

import (
	"strings"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// This file reads a requirement back in plain words, so that a wrong bracket is seen.

// Reading says all its sentences in plain words, with a line for each. That of nil is empty.
func (r *Requirement) Reading() string {
	if r == nil {
		return ""
	}
	var lines []string
	for _, s := range r.Sentences {
		lines = append(lines, s.Reading)
	}
	return strings.Join(lines, "\n")
}

// read says a sentence before its claim has been taken apart into runs.
func (s *Sentence) read(claim *formula) string {
	var parts []string
	stretch := "the stretch"
	switch s.scope.keyword {
	case syntax.While:
		parts = append(parts, "in each stretch in which "+s.scope.formula.words)
	case syntax.Each:
		parts = append(parts, "in each event of "+s.scope.formula.words)
	case syntax.Every:
		parts, stretch = append(parts, "in each window of "+s.scope.written), "the window"
	default:
		stretch = "the log"
	}
	turn := stretch + " ends"
	switch s.trigger.keyword {
	case syntax.When:
		fires := " starts to hold"
		if s.trigger.formula.op == matches {
			fires = " has just been matched"
		}
		parts, turn = append(parts, "each time that "+bracketed(s.trigger.formula.words)+fires), "that happens again or "+turn
	case syntax.Whenever:
		parts = append(parts, "at each moment at which "+s.trigger.formula.words)
	case syntax.AtTheEnd:
		parts = append(parts, "at the end of "+stretch)
	default:
		parts = append(parts, "from the start of "+stretch)
	}
	text := strings.Join(parts, ", ") + ": " + claim.words
	if claim.summed && s.trigger.keyword == syntax.When {
		text += ". Summaries cover the time until " + turnEnds
	} else if claim.summed {
		text += ". Summaries cover all of " + stretch
	}
	text = strings.NewReplacer(turnEnds, turn, stretchEnds, stretch+" ends").Replace(text)
	if s.quota != nil {
		text += ". At least " + strings.TrimSuffix(strings.TrimRight(s.quota.FloatString(6), "0"), ".") + " % of the decided cases must pass"
	}
	return strings.ToUpper(text[:1]) + text[1:] + "."
}

// The words for the ends, which a sentence replaces by what they are in it.
const (
	turnEnds    = "the turn ends"
	stretchEnds = "the stretch ends"
)

// bracketed puts brackets round words that have several parts.
func bracketed(words string) string {
	depth := 0
	for i, r := range words {
		depth += strings.Count(string(r), "(") - strings.Count(string(r), ")")
		for _, joint := range []string{", ", " and ", " or "} {
			if depth == 0 && strings.HasPrefix(words[i:], joint) {
				return "(" + words + ")"
			}
		}
	}
	return words
}

// spell writes a condition with brackets wherever "and", "or" and "not" meet.
func spell(n *lang.Node) string {
	switch {
	case n == nil:
		return "anything"
	case n.Op == syntax.Not:
		return "not (" + spell(n.Args[0]) + ")"
	case n.Op != syntax.And && n.Op != syntax.Or:
		return n.Written
	}
	parts := make([]string, len(n.Args))
	for i, arg := range n.Args {
		parts[i] = bracketed(spell(arg))
	}
	if n.Op == syntax.Or {
		return strings.Join(parts, " or ")
	}
	return strings.Join(parts, " and ")
}

// readTime is a time as it was written, with the unit that it is taken to have.
func (c *compiler) readTime(e *syntax.Expr) string {
	switch {
	case e.Op == syntax.Number && e.Unit == "":
		return e.Text + " s"
	case e.Op == syntax.Number:
		return e.Text + " " + e.Unit
	case e.Op == syntax.Name && c.scope.Lookup(lang.Parameter, e.Text) != nil:
		return e.Text + " (" + c.scope.Lookup(lang.Parameter, e.Text).Written + ")"
	}
	return e.Of(c.Text)
}

// readClause says a clause, of which f is the formula.
func (c *compiler) readClause(clause *syntax.Clause, f *formula) string {
	if f.op == all {
		return "not before " + c.readTime(clause.From) + ", but at some moment within " + c.readTime(clause.To) + ", " + f.args[1].args[0].words
	}
	var when string
	switch clause.Keyword {
	case syntax.Until:
		return bracketed(f.args[0].words) + " at every moment until " + bracketed(f.args[1].words) + " holds or " + stretchEnds
	case syntax.Eventually:
		when = "at some moment before " + stretchEnds
	case syntax.Within:
		when = "at some moment within " + c.readTime(clause.To)
	case syntax.For:
		when = "at every moment of the next " + c.readTime(clause.To)
	case syntax.From:
		when = "at every moment from " + c.readTime(clause.From) + " later to " + c.readTime(clause.To) + " later"
	case syntax.After:
		when = "at every moment from " + c.readTime(clause.To) + " later until " + turnEnds
	case syntax.ForTheLast:
		when = "at every moment of the last " + c.readTime(clause.To)
	case syntax.WithinTheLast:
		when = "at some moment of the last " + c.readTime(clause.To)
	}
	return when + ", " + f.args[0].words
}

// readTemporal says an operator of STL, of which f is the formula.
func (c *compiler) readTemporal(e *syntax.Expr, f *formula) string {
	args := make([]string, len(f.args))
	for i, arg := range f.args {
		args[i] = bracketed(arg.words)
	}
	switch f.op {
	case all:
		return strings.Join(args, " and ")
	case either:
		return strings.Join(args, " or ")
	}
	way, window := " later", "until "+stretchEnds
	if f.op.looksBack() {
		way, window = " earlier", "back to the log's start"
	}
	switch len(e.Bounds) {
	case 1:
		window = "from " + c.readTime(e.Bounds[0]) + way + " " + window
	case 2:
		window = "from " + c.readTime(e.Bounds[0]) + " to " + c.readTime(e.Bounds[1]) + way
	}
	switch f.op {
	case until:
		return "at some moment " + window + ", " + args[1] + ", and up to then " + args[0]
	case since:
		return "at some moment " + window + ", " + args[1] + ", and since then " + args[0]
	case sometime, eventually, once:
		return "at some moment " + window + ", " + args[0]
	}
	return "at every moment " + window + ", " + args[0]
}

// readLine says a line. One that is a claim may have to cease.
func (c *compiler) readLine(step *syntax.Step, endsClaim bool) string {
	parts := make([]string, len(step.Parts))
	for i, part := range step.Parts {
		parts[i] = c.readLine(part, endsClaim && (step.Kind == syntax.Choice || step.Kind == syntax.Sequence && i == len(parts)-1))
		if part.Kind != syntax.Stay && step.Kind != syntax.Sequence {
			parts[i] = "[" + parts[i] + "]"
		}
	}
	switch step.Kind {
	case syntax.Sequence:
		return strings.Join(parts, " then ")
	case syntax.Choice:
		return "[" + strings.Join(parts, " | ") + "]"
	case syntax.Drawn:
		return "the pattern " + step.Condition.Text
	case syntax.Stay:
		return bracketed(step.Of(c.Text))
	}
	length := step.Of(c.Text)
	if step.Kind == syntax.Length && step.Most == nil && !step.Strict {
		length = "for at least " + c.readTime(step.Least)
	} else if endsClaim && mustCease(step) {
		length += " and then no longer"
	}
	return parts[0] + " " + length
}
