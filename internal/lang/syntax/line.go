package syntax

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A one-line pattern is a timed regular expression:
//
//	sequence = step { "then" step }
//	step     = ( condition | "anything" | "[" sequence { "|" sequence } "]" ) { length | repeat }
//	length   = "for" ( T | "at least" T | "at most" T | "more than" T | "less than" T | T "to" T )
//	repeat   = "repeated" [ N | N "to" N | N "or more" ]
//
// Its words count only where no name could stand, so a channel may be called "to".

// StepKind says what a [Step] is.
type StepKind uint8

// The kinds of step.
const (
	Stay     StepKind = iota // Condition holds; nil is anything
	Sequence                 // Parts, one after the other
	Choice                   // one of Parts
	Length                   // its one part lasts from Least to Most
	Repeat                   // its one part comes from Least to Most times
	Drawn                    // in a requirement, the pattern that the text Condition names
)

// Step is a node of a one-line pattern. The range of a length or a repeat is that of
// its own words.
type Step struct {
	Range
	Kind      StepKind
	Condition *Expr
	Parts     []*Step
	// Least and Most are nil where there is no such bound.
	Least, Most *Expr
	// Strict says that a length must not equal its bound.
	Strict bool
}

// lineWords are the words that may follow a condition or a number.
var lineWords = []string{"then", "for", "repeated", "to"}

// ParseLine reads a one-line pattern.
func ParseLine(text string) (*Step, *Error) {
	p := newParser(text)
	p.inLine = true
	if p.next.kind == end {
		p.fail(Range{}.Errorf("the pattern is empty: write a condition, as in speed > 88 for 2 s"))
	}
	step := p.sequence()
	switch {
	case p.at("|"):
		p.fail(p.next.Errorf("alternatives go in square brackets, as in [a > 1 | b > 1]; within a condition, write or"))
	case p.next.kind != end:
		p.unexpectedAfterStep("")
	}
	if p.err != nil {
		return nil, p.err
	}
	return step, nil
}

func (t token) isWord(word string) bool { return t.kind == name && strings.EqualFold(t.text, word) }

func (t token) isLineWord() bool { return slices.ContainsFunc(lineWords, t.isWord) }

// acceptWords consumes the words, if all of them come next.
func (p *parser) acceptWords(words ...string) bool {
	t := p.next
	for _, word := range words {
		if !t.isWord(word) && !t.is(word) {
			return false
		}
		t = scan(p.text, t.End)
	}
	for range words {
		p.advance()
	}
	return true
}

// usedAsName reports whether an operator follows the next word.
func (p *parser) usedAsName() bool {
	after := scan(p.text, p.next.End)
	for _, symbol := range symbols {
		if after.is(symbol) {
			return true
		}
	}
	return false
}

// startsClause reports whether an operand follows the next word, as in "x > for 2 s".
func (p *parser) startsClause() bool {
	after := scan(p.text, p.next.End)
	return after.kind == number || after.kind == name && !after.isLineWord()
}

func (p *parser) several(kind StepKind, part func() *Step, separated func() bool) *Step {
	parts := []*Step{part()}
	for separated() {
		parts = append(parts, part())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &Step{Range: Range{parts[0].Start, p.consumed}, Kind: kind, Parts: parts}
}

func (p *parser) sequence() *Step {
	return p.several(Sequence, p.step, func() bool { return p.acceptWords("then") })
}

func (p *parser) step() *Step {
	outer := p.depth
	defer func() { p.depth = outer }()
	step := p.stayOrChoice()
	for {
		next := &Step{Range: p.next.Range, Parts: []*Step{step}}
		switch {
		case p.acceptWords("for"):
			p.length(next)
		case p.acceptWords("repeated"):
			p.repeat(next)
		default:
			return step
		}
		p.deeper()
		next.End, step = p.consumed, next
	}
}

func (p *parser) stayOrChoice() *Step {
	first := p.next
	switch {
	case p.accept("["):
		p.deeper()
		choice := p.several(Choice, p.sequence, func() bool { return p.accept("|") })
		if p.next.kind == end {
			p.fail(first.Errorf("this bracket is never closed"))
		} else if !p.accept("]") {
			p.unexpectedAfterStep(", | or ]")
		}
		return choice
	case first.kind == end || first.is("]") || first.is("|"):
		p.unexpected("a condition, anything or [")
	case first.isWord("anything") && !p.usedAsName():
		return &Step{Range: p.advance().Range}
	case first.isLineWord() && !p.usedAsName():
		p.fail(first.Errorf("a condition, anything or [ must come before %s", first.text))
	}
	rule := p.conjunction
	if p.inSentence {
		rule = p.or
	}
	condition := rule()
	return &Step{Range: condition.Range, Condition: condition}
}

func (p *parser) length(step *Step) {
	const example = "a time, as in for 2 s, for at most 2 s or for 1 s to 3 s"
	step.Kind = Length
	switch {
	case p.acceptWords("at", "least"):
		step.Least = p.bound(example)
	case p.acceptWords("at", "most"):
		step.Most = p.bound(example)
	case p.acceptWords("more", "than"):
		step.Least, step.Strict = p.bound(example), true
	case p.acceptWords("less", "than"):
		step.Most, step.Strict = p.bound(example), true
	case p.next.isWord("at") || p.next.kind == name && scan(p.text, p.next.End).isWord("than"):
		p.fail(p.next.Errorf("write at least or at most, more than or less than, and a time"))
	default:
		step.Least = p.bound(example)
		if p.acceptWords("to") {
			step.Most = p.bound(example)
		}
	}
}

func (p *parser) repeat(step *Step) {
	const example = "a count, as in repeated 3, repeated 2 to 5 or repeated 3 or more"
	step.Kind = Repeat
	if p.next.kind == end || p.endsOperand() || p.at("]") || p.at("|") || p.inSentence && (p.at(",") || p.at(";")) {
		return
	}
	if p.next.isWord("at") && scan(p.text, p.next.End).kind == name {
		p.fail(p.next.Errorf("expected %s", example))
	}
	step.Least = p.bound(example)
	switch {
	case p.acceptWords("to"):
		step.Most = p.bound(example)
	case !p.acceptWords("or", "more"):
		step.Most = step.Least
	}
}

func (p *parser) bound(example string) *Expr {
	if t := p.next; t.isLineWord() || t.kind != number && t.kind != name && !t.is("(") && !t.is("-") {
		p.unexpected(example)
	}
	return p.sum()
}

func (p *parser) unexpectedAfterStep(others string) {
	if p.at("and") || p.at("or") || p.at(",") {
		p.fail(p.next.Errorf("a length or a repeat comes after the whole condition, as in a > 1 and b > 1 for 2 s; a next step follows then"))
	}
	p.unexpected("then, for, repeated" + others)
}

// slips are words that people write for those of a one-line pattern, and for its units.
var slips = map[string]string{
	"during": "for", "lasting": "for", "followed": "then", "than": "then", "repeat": "repeated", "repeats": "repeated",
	"sec": "s", "secs": "s", "second": "s", "seconds": "s", "msec": "ms", "mins": "min", "minute": "min", "minutes": "min", "hour": "h", "hours": "h",
}

// failIfSlip is for a name that cannot come next. It fails if another word was meant.
func (p *parser) failIfSlip() {
	p.failIfSentenceSlip()
	t, word := p.next, strings.ToLower(p.next.text)
	if !p.inLine || t.kind != name || t.isLineWord() {
		return
	}
	meant := slips[word]
	for _, known := range []string{"then", "for", "repeated"} {
		if meant == "" && levenshtein.ComputeDistance(word[:min(len(word), 20)], known) <= 1+len(known)/4 && word[0] == known[0] {
			meant = known
		}
	}
	switch {
	case word == "times":
		p.fail(t.Errorf("leave out the word times, as in repeated 3"))
	case word == "within" && !p.inSentence:
		p.fail(t.Errorf("write a deadline as a step, as in a > 1 then anything for at most 2 s then b > 1"))
	case meant != "":
		err := t.Errorf("unexpected %s; did you mean %s?", t.text, meant)
		err.Suggestion = meant
		p.fail(err)
	}
}

// LooksLikeLine reports whether text has a sign or a word that only a one-line
// pattern would.
func LooksLikeLine(text string, isCondition func(function string) bool) bool {
	var before token
	for t := scanLeniently(text, 0); t.kind != end; before, t = t, scanLeniently(text, t.End) {
		apart := t.Start > before.End && before.End > 0
		switch {
		case t.kind == symbol && strings.ContainsAny(t.text, "<>="),
			t.is("(") && before.kind == name && !apart && isCondition(strings.ToLower(before.text)),
			apart && t.isLineWord() && !t.isWord("to"),
			t.Of(text) == strings.TrimSpace(text) && t.isWord("anything"):
			return true
		}
	}
	return false
}

// Names lists the names in a text that need not parse.
func Names(text string) (names []string) {
	for t := scanLeniently(text, 0); t.kind != end; t = scanLeniently(text, t.End) {
		if t.kind == name {
			names = append(names, t.text)
		}
	}
	return names
}
