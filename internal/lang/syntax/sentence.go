package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A requirement is written in sentences:
//
//	requirement = sentence { ";" sentence }
//	sentence    = [ scope "," ] [ trigger "," ] claim [ "in" N "%" "of cases" ]
//	scope       = "while" condition | "each" line | "every" T
//	trigger     = "when" line | "whenever" condition | "at the end"
//	claim       = clause "," claim | ( "always" | "never" | "eventually" ) [ "," ] claim
//	            | line [ "until" condition ] [ "within" [ T "to" ] T ]
//	clause      = "within" [ T "to" ] T | "for" T | "from" T "to" T | "after" T
//	            | "for the last" T | "within the last" T
//
// A comma parts clauses here, and does not stand for "and".

// Keyword is the word or words that begin a [Clause].
type Keyword string

// The keywords. A line has none.
const (
	While Keyword = "while"
	Each  Keyword = "each"
	Every Keyword = "every"

	When     Keyword = "when"
	Whenever Keyword = "whenever"
	AtTheEnd Keyword = "at the end"

	Within        Keyword = "within"
	For           Keyword = "for"
	From          Keyword = "from"
	After         Keyword = "after"
	ForTheLast    Keyword = "for the last"
	WithinTheLast Keyword = "within the last"
	Always        Keyword = "always"
	Never         Keyword = "never"
	Eventually    Keyword = "eventually"
	Until         Keyword = "until"
)

// The keywords of each part of a sentence. Of two that begin alike, the longer comes first.
var (
	ScopeKeywords   = []Keyword{While, Each, Every}
	TriggerKeywords = []Keyword{When, Whenever, AtTheEnd}
	ClaimKeywords   = []Keyword{WithinTheLast, Within, ForTheLast, For, From, After, Always, Never, Eventually}
)

// Sentence is one sentence of a requirement.
type Sentence struct {
	Range
	// Scope and Trigger are nil where there is none.
	Scope, Trigger, Claim *Clause
	// Quota is the N of "in N % of cases", or nil.
	Quota *Expr
}

// Clause is a scope, a trigger or a claim. It has the fields that its keyword calls for.
type Clause struct {
	Range
	Keyword   Keyword
	Condition *Expr
	Line      *Step
	// From and To are its times. One that stands alone is To.
	From, To *Expr
	// Claim is the one that the clause applies to.
	Claim *Clause
}

// maxSentences is the most sentences in a requirement.
const maxSentences = 100

// ParseSentences reads a requirement.
func ParseSentences(text string) ([]Sentence, *Error) {
	p := newParser(text)
	p.inLine, p.inSentence = true, true
	if p.next.kind == end {
		p.fail(Range{}.Errorf("the requirement is empty: write one such as when brake == 1, within 2 s, speed < 5"))
	}
	var sentences []Sentence
	for p.next.kind != end {
		if len(sentences) == maxSentences {
			p.fail(p.next.Errorf("a requirement has at most %d sentences", maxSentences))
		}
		sentences = append(sentences, p.sentence())
		if p.next.kind != end && !p.accept(";") {
			p.unexpectedAfterClaim()
		}
	}
	if p.err != nil {
		return nil, cmp.Or(misspeltKeyword(text, p.err.Start), p.err)
	}
	return sentences, nil
}

// misspeltKeyword is the error for a word just before an offset that begins a clause, and is nearly a keyword.
// The parser takes such a word for a channel, and stumbles only over the next.
func misspeltKeyword(text string, offset int) *Error {
	var before, word token
	for t := scanLeniently(text, 0); t.kind != end && t.Start < offset; t = scanLeniently(text, t.End) {
		before, word = word, t
	}
	if word.kind != name || len(word.text) < 3 || len(word.text) > 12 || before.End > 0 && !before.is(",") && !before.is(";") {
		return nil
	}
	if next := scanLeniently(text, word.End); next.kind != name && next.kind != number {
		return nil
	}
	var nearest *Error
	least := 1 + len(word.text)/4
	for _, keyword := range slices.Concat(ScopeKeywords, TriggerKeywords, ClaimKeywords) {
		distance := levenshtein.ComputeDistance(strings.ToLower(word.text), string(keyword))
		if distance == 0 {
			return nil
		}
		if distance <= least && strings.EqualFold(word.text[:1], string(keyword[:1])) {
			nearest, least = suggest(word.Range, string(keyword), "unexpected "+word.text+"; did you mean "+string(keyword)+"?"), distance
		}
	}
	return nearest
}

// LooksLikeSentence reports whether text begins as only a requirement does.
func LooksLikeSentence(text string) bool {
	p := newParser(text)
	keyword := p.keyword(slices.Concat(ScopeKeywords, TriggerKeywords, ClaimKeywords))
	if keyword == When && p.at("(") { // a pattern may begin with the function of that name
		_, err := ParseLine(text)
		_, asSentence := ParseSentences(text)
		return asSentence == nil && (err != nil || p.commaAfterBrackets())
	}
	return keyword != "" && p.consumed < len(text) // the word may yet become a name
}

// commaAfterBrackets reports whether a keyword follows the comma after the brackets that come next.
func (p *parser) commaAfterBrackets() bool {
	p.operand()
	return p.accept(",") && p.keyword(ClaimKeywords) != ""
}

// keyword consumes the first of some keywords that comes next, and gives "" if none does.
func (p *parser) keyword(keywords []Keyword) Keyword {
	after := scan(p.text, p.next.End)
	if after.kind == symbol && strings.ContainsAny(after.text, "<>=*/") || p.next.isWord("always") && p.takesTwoArguments() {
		return "" // it is a channel, or the function
	}
	for _, keyword := range keywords {
		if p.acceptWords(strings.Fields(string(keyword))...) {
			return keyword
		}
	}
	return ""
}

// takesTwoArguments reports whether brackets with a comma in them follow the next word.
func (p *parser) takesTwoArguments() bool {
	depth := 0
	for t := scan(p.text, p.next.End); t.is("(") || depth > 0 && t.kind != end; t = scan(p.text, t.End) {
		switch {
		case t.is("(") || t.is("["):
			depth++
		case (t.is(")") || t.is("]")) && depth == 1:
			return false
		case t.is(")") || t.is("]"):
			depth--
		case t.is(",") && depth == 1:
			return true
		}
	}
	return false
}

func (p *parser) sentence() Sentence {
	s := Sentence{Range: p.next.Range}
	if p.next.isWord("if") && !p.takesTwoArguments() {
		p.fail(suggest(p.next.Range, "when", "write when or whenever, and a comma in place of then, as in when brake == 1, within 2 s, speed < 5"))
	}
	s.Scope = p.opening(ScopeKeywords)
	s.Trigger = p.opening(TriggerKeywords)
	s.Claim = p.claim()
	if p.acceptWords("in") {
		s.Quota = p.quota()
	}
	s.End = p.consumed
	return s
}

// opening reads a scope or a trigger with its comma, if one comes next.
func (p *parser) opening(keywords []Keyword) *Clause {
	c := &Clause{Range: p.next.Range}
	c.Keyword = p.keyword(keywords)
	switch c.Keyword {
	case "":
		return nil
	case While, Whenever:
		c.Condition = p.or()
		if p.next.isLineWord() && !p.next.isWord("to") {
			other := map[Keyword]Keyword{While: Each, Whenever: When}[c.Keyword]
			p.fail(p.next.Errorf("%s takes a plain condition: put a comma here, or write %s for a line with %s", c.Keyword, other, p.next.text))
		}
	case Each, When:
		c.Line = p.line()
	case Every:
		c.To = p.bound("a time, as in every 10 min")
	}
	c.End = p.consumed
	p.comma(c)
	return c
}

// comma consumes the one that ends a clause.
func (p *parser) comma(c *Clause) {
	switch {
	case p.accept(","):
	case p.next.kind == end || p.at(";"):
		p.fail(Range{p.consumed, p.consumed}.Errorf("a comma and what must be true are missing after %s", c.Of(p.text)))
	case p.next.kind == symbol && cures[p.next.text] != "", p.next.isWord("is"):
		p.unexpected("a comma")
	default:
		p.fail(suggest(Range{p.consumed, p.consumed}, ",", "a comma is missing after "+c.Of(p.text)))
	}
}

func suggest(r Range, suggestion, message string) *Error {
	return &Error{Range: r, Message: message, Suggestion: suggestion}
}

func (p *parser) claim() *Clause {
	p.deeper()
	defer func() { p.depth-- }()
	first := p.next
	if !scan(p.text, first.End).is("(") { // when(…) is the function here
		if misplaced := p.keyword(slices.Concat(ScopeKeywords, TriggerKeywords)); misplaced != "" {
			p.fail(first.Errorf("%s cannot come here: a sentence has one scope, then one trigger, and then its claim, "+
				"as in while on == 1, when go == 1, within 2 s, done == 1", misplaced))
		}
	}
	c := &Clause{Range: first.Range, Keyword: p.keyword(ClaimKeywords)}
	switch c.Keyword {
	case "":
		return p.plainClaim()
	case Always, Never, Eventually:
		p.accept(",")
	default:
		p.times(c)
		c.End = p.consumed
		p.comma(c)
	}
	c.Claim = p.claim()
	c.End = p.consumed
	return c
}

func (p *parser) times(c *Clause) {
	example := "a time, as in " + string(c.Keyword) + " 2 s"
	if c.Keyword == From {
		example += " to 5 s"
	}
	c.To = p.bound(example)
	switch {
	case (c.Keyword == Within || c.Keyword == From) && p.acceptWords("to"):
		c.From, c.To = c.To, p.bound(example)
	case c.Keyword == From:
		p.fail(Range{c.Start, p.consumed}.Errorf("write from 2 s to 5 s; for all that follows a time, write after 2 s"))
	}
}

// plainClaim reads a line, and what may follow it.
func (p *parser) plainClaim() *Clause {
	c := &Clause{Range: p.next.Range}
	c.Line = p.line()
	c.End = p.consumed
	if p.acceptWords("until") {
		c = &Clause{Range: c.Range, Keyword: Until, Claim: c, Condition: p.or()}
		c.End = p.consumed
	}
	if p.acceptWords("within") {
		c = &Clause{Range: c.Range, Keyword: Within, Claim: c}
		p.times(c)
		c.End = p.consumed
	}
	return c
}

// line reads a one-line pattern, or pattern('name').
func (p *parser) line() *Step {
	start := p.next.Start
	if !p.acceptWords("pattern", "(") {
		return p.sequence()
	}
	if p.next.kind != quoted {
		p.unexpected("a name in quotes, as in pattern('overshoot.dot')")
	}
	name := p.leaf(Words)
	if !p.accept(")") {
		p.unexpected(")")
	}
	return &Step{Range: Range{start, p.consumed}, Kind: Drawn, Condition: name}
}

func (p *parser) quota() *Expr {
	const form = "a share, as in in 95 % of cases"
	if p.next.kind != number && p.next.kind != name {
		p.unexpected(form)
	}
	kind := Number
	if p.next.kind == name {
		kind = Name
	}
	quota := p.leaf(kind)
	if !p.acceptWords("%", "of", "cases") {
		p.fail(p.next.Errorf("expected %s", form))
	}
	return quota
}

// sentenceWords are those that may follow a condition or a number in a sentence, beside a line's.
var sentenceWords = []string{"until", "within", "in"}

// endsOperand reports whether the next word belongs to the line or the sentence, and so
// cannot be a unit.
func (p *parser) endsOperand() bool {
	return p.inLine && p.next.isLineWord() || p.inSentence && slices.ContainsFunc(sentenceWords, p.next.isWord) || p.inFormula && p.atConnective()
}

// sentenceSlips say what to write for words that specifications have and sentences lack.
var sentenceSlips = map[string]string{
	"shall": "leave it out: a claim is what must be true", "must": "leave it out: a claim is what must be true",
	"is": "write a comparison, as in mode == 'hold'", "unless": "write until", "before": "write within, as in within 2 s, speed < 5",
	"implies": "write whenever a > 1, b > 1", "->": "write whenever a > 1, b > 1", "=>": "write whenever a > 1, b > 1",
	"while": "the scope comes first, as in while on == 1, speed < 5", "when": "the trigger comes before the claim, as in when brake == 1, speed < 5",
	"after": "a clause comes before its claim, as in after 2 s, speed < 5", "always": "it comes before its claim, as in always speed < 5",
}

// failIfSentenceSlip is for a token that cannot come next. It fails if it knows what was meant.
func (p *parser) failIfSentenceSlip() {
	if cure := sentenceSlips[strings.ToLower(p.next.text)]; p.inSentence && cure != "" && p.next.kind != quoted {
		p.fail(p.next.Errorf("unexpected %s: %s", p.next.text, cure))
	}
}

func (p *parser) unexpectedAfterClaim() {
	if p.at(",") {
		p.fail(suggest(p.next.Range, " and", "a comma parts the clauses of a sentence: write and between two conditions, or ; between two sentences"))
	}
	p.unexpectedAfterStep(", until, within or a semicolon")
}
