package syntax

import (
	"slices"
	"strings"
)

// A formula of signal temporal logic is an [Expr] with [Temporal] nodes in it. It is read as
// RTAMT spells it and as Breach does. From loosest to tightest, its operators are: iff and
// xor; implies; or; and; until and since; not and the other operators that come first.

// temporalNames maps each spelling of a temporal operator to its name.
var temporalNames = map[string]string{
	"always": "always", "G": "always", "alw": "always", "eventually": "eventually", "F": "eventually", "ev": "eventually",
	"historically": "historically", "H": "historically", "hist": "historically", "once": "once", "O": "once",
	"until": "until", "U": "until", "since": "since", "S": "since",
}

// formulaSpellings maps the signs of other tools to ours.
var formulaSpellings = map[string]string{
	"!": "not", "~": "not", "&": "and", "&&": "and", "|": "or", "||": "or", "=>": "->",
}

// maxEquivalences bounds the iff and xor in a formula, each of which reads its sides twice.
const maxEquivalences = 6

// ParseFormula reads a formula of signal temporal logic. Implications and equivalences
// are written out with not, and and or.
func ParseFormula(text string) (*Expr, *Error) {
	p := &parser{text: text, inFormula: true}
	p.start()
	if p.next.kind == end {
		p.fail(Range{}.Errorf("the formula is empty: write one such as always(speed < 120)"))
	}
	e := p.formula()
	if p.next.kind != end {
		p.unexpected("and, or, implies or until")
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// respell is a token of a formula as we would have written it.
func respell(t token) token {
	if ours := formulaSpellings[t.text]; t.kind == symbol && ours != "" {
		t.text = ours
	}
	return t
}

// temporalName is the operator that a token spells, or "". A single letter must be a capital.
func temporalName(t token) string {
	word := strings.TrimSuffix(t.text, "_")
	if t.kind != name {
		return ""
	} else if len(word) > 1 {
		word = strings.ToLower(word)
	}
	return temporalNames[word]
}

func isBinaryTemporal(t token) bool { return temporalName(t) == "until" || temporalName(t) == "since" }

// atConnective reports whether an operator with a formula on each side comes next.
func (p *parser) atConnective() bool {
	return slices.ContainsFunc([]string{"and", "or", "->", "<->"}, p.at) ||
		slices.ContainsFunc([]string{"implies", "iff", "xor"}, p.next.isWord) || isBinaryTemporal(p.next)
}

func (p *parser) formula() *Expr {
	left := p.implication()
	for p.at("<->") || p.next.isWord("iff") || p.next.isWord("xor") {
		p.equivalences++
		if p.equivalences > maxEquivalences {
			p.fail(p.next.Errorf("a formula has at most %d of iff and xor", maxEquivalences))
		}
		differ := p.advance().isWord("xor")
		right := p.implication()
		left = p.node(And, left.Start, p.implies(left, right), p.implies(right, left))
		left.Args[1].Range = left.Range
		if differ {
			left = p.node(Not, left.Start, left)
		}
	}
	return left
}

func (p *parser) implication() *Expr {
	left := p.or()
	if p.accept("->") || p.acceptWords("implies") {
		return p.implies(left, p.nested(p.implication))
	}
	return left
}

func (p *parser) implies(premise, conclusion *Expr) *Expr {
	return p.node(Or, premise.Start, &Expr{Range: premise.Range, Op: Not, Args: []*Expr{premise}}, conclusion)
}

// untilOrSince reads an operand of "and".
func (p *parser) untilOrSince() *Expr {
	left := p.not()
	if !isBinaryTemporal(p.next) {
		return left
	}
	e := &Expr{Op: Temporal, Text: temporalName(p.advance())}
	e.Bounds = p.interval()
	e.Args = []*Expr{left, p.nested(p.untilOrSince)}
	e.Range = Range{left.Start, p.consumed}
	return e
}

// atTemporal reports whether a temporal operator that precedes its operand comes next, and
// not a channel or a function of that name.
func (p *parser) atTemporal() bool {
	if temporalName(p.next) == "" || isBinaryTemporal(p.next) || p.takesTwoArguments() {
		return false
	}
	after := *p
	after.advance()
	if after.acceptWords("[", "t", "]") {
		return false
	}
	return after.at("[") || after.at("(") || after.at("not") || after.next.kind != symbol && !after.atConnective()
}

func (p *parser) temporal() *Expr {
	word := p.advance()
	e := &Expr{Op: Temporal, Text: temporalName(word), Bounds: p.interval()}
	bracketed := p.at("(") || p.atTemporal()
	e.Args = []*Expr{p.nested(p.not)}
	e.Range = Range{word.Start, p.consumed}
	if !bracketed && p.atConnective() {
		// Tools differ on whether the operator reaches past the connective, and the wrong
		// guess could pass a log that fails.
		after := *p
		after.advance()
		if !after.atTemporal() {
			p.fail(e.Errorf("put brackets round what %s applies to, as in %[1]s(a > 1 and b > 1) or %[1]s(a > 1) and b > 1", word.text))
		}
	}
	return e
}

// interval reads bounds such as [0, 5] or [0:5ms], if they come next. An upper bound of inf is left out.
func (p *parser) interval() []*Expr {
	const example = "bounds, as in [0, 5] or [100 ms, 2 s]"
	if !p.accept("[") {
		return nil
	}
	bounds := []*Expr{p.bound(example)}
	if !p.accept(",") && !p.accept(":") {
		p.unexpected(example)
	}
	if !p.acceptWords("inf") {
		bounds = append(bounds, p.bound(example))
		if from, to := bounds[0], bounds[1]; from.Op == Number && from.Unit == "" {
			from.Unit = to.Unit // as RTAMT has it
		}
	}
	if !p.accept("]") {
		p.unexpected(example)
	}
	return bounds
}

// IsTemporal reports whether e has a temporal operator in it, other than within a value.
func (e *Expr) IsTemporal() bool {
	logical := e.Op == Group || e.Op == Not || e.Op == And || e.Op == Or
	return e.Op == Temporal || logical && slices.ContainsFunc(e.Args, (*Expr).IsTemporal)
}
