package syntax

import "slices"

// This file reads a text that is being typed, and so need not parse.

// Word is the name or keyword that is being typed at offset, with its
// backquotes. Between words it is empty. There is none in a number or a text.
func Word(text string, offset int) (r Range, ok bool) {
	for t := scan(text, 0); t.kind != end && t.Start < offset; t = scan(text, t.End) {
		switch {
		case t.End < offset:
		case t.kind == unclosed:
			return Range{t.Start, offset}, t.text == "`"
		case t.kind == number || t.kind == quoted:
			return Range{}, false
		case t.kind != symbol || slices.Contains(Keywords, t.text):
			return t.Range, true
		}
	}
	return Range{offset, offset}, true
}

// Phrases gives the ways to read the words up to offset as one name that lacks its
// backquotes, such as "G Fo" or "Cell 3", the longest first.
func Phrases(text string, offset int) (phrases []Range) {
	const mostWords = 8
	var words []token
	for t := scan(text, 0); t.kind != end && t.Start < offset; t = scan(text, t.End) {
		if t.kind == name || t.kind == number {
			words = append(words, t)
		} else {
			words = words[:0]
		}
	}
	for _, first := range words[max(len(words)-mostWords, 0):] {
		if first.kind == name && first.End < offset {
			phrases = append(phrases, Range{first.Start, max(offset, words[len(words)-1].End)})
		}
	}
	return phrases
}

// Compared gives the name before the == or != that the word or text at offset follows. It is
// empty if there is none. If a text in quotes is being typed there, inQuotes is its place.
func Compared(text string, offset int) (subject string, inQuotes Range) {
	var before, last token
	for t := scan(text, 0); t.kind != end && t.Start < offset; t = scan(text, t.End) {
		if t.kind == unclosed && t.text != "`" {
			inQuotes = Range{t.Start, offset}
		} else if t.kind == quoted && offset <= t.End {
			inQuotes = t.Range
		}
		if inQuotes.End > 0 || t.kind == name && offset <= t.End {
			break
		}
		before, last = last, t
	}
	if (last.is("==") || last.is("!=")) && (before.kind == name || before.kind == backquoted) {
		return before.text, inQuotes
	}
	return "", Range{}
}

// Expected is what can come at a place in a text.
type Expected uint8

// What can come.
const (
	AnOperand  Expected = iota
	AnOperator          // or a word such as and
	AState              // in in(…)
	AStep               // of a one-line pattern, as are the rest
	ATime               // after for
	ALimit              // least or most
	AConstant           // a time or a count
)

// ExpectedAt says what can come at offset, going by the two tokens before it.
func ExpectedAt(text string, offset int, inLine bool) Expected {
	var before, last token
	for t := scan(text, 0); t.kind != end && t.End <= offset; t = scan(text, t.End) {
		before, last = last, t
	}
	switch {
	case last.is("(") && before.isWord("in"):
		return AState
	case !inLine:
	case last.kind == end || last.isWord("then") || last.is("[") || last.is("|"):
		return AStep
	case last.isWord("for"):
		return ATime
	case before.isWord("for") && last.isWord("at"):
		return ALimit
	case last.isWord("to") || before.isWord("at"):
		return AConstant
	}
	if last.is("%") || last.is("°") { // the end of a unit
		return AnOperator
	}
	if last.kind == end || last.kind == symbol && !last.is(")") && !last.is("]") && !last.is("true") && !last.is("false") {
		return AnOperand
	}
	return AnOperator
}

// ClauseSoFar is the clause of a sentence that is being typed.
type ClauseSoFar struct {
	// Keyword is the one that it begins with, if any. Body is the byte at which the rest of it starts.
	Keyword Keyword
	Body    int
	// Next lists the keywords that could stand at Body.
	Next []Keyword
}

// ClauseAt says which clause the end of a requirement's text lies in.
func ClauseAt(text string) ClauseSoFar {
	all := slices.Concat(ScopeKeywords, TriggerKeywords, ClaimKeywords)
	c, depth := ClauseSoFar{Next: all}, 0
	for t := scan(text, 0); t.kind != end; t = scan(text, t.End) {
		var keyword Keyword
		if t.Start == scan(text, c.Body).Start {
			p := newParser(text[t.Start:])
			keyword = p.keyword(c.Next)
			t.End = max(t.End, t.Start+p.consumed)
		}
		switch {
		case keyword == Always || keyword == Never || keyword == Eventually: // no comma need follow
			c = ClauseSoFar{Body: t.End, Next: ClaimKeywords}
		case keyword != "":
			c = ClauseSoFar{Keyword: keyword, Body: t.End}
		case t.is("(") || t.is("["):
			depth++
		case t.is(")") || t.is("]"):
			depth--
		case t.is(";"):
			c, depth = ClauseSoFar{Body: t.End, Next: all}, 0
		case t.is(",") && depth <= 0 && slices.Contains(ScopeKeywords, c.Keyword):
			c = ClauseSoFar{Body: t.End, Next: all[len(ScopeKeywords):]}
		case t.is(",") && depth <= 0:
			c = ClauseSoFar{Body: t.End, Next: ClaimKeywords}
		}
	}
	if scan(text, c.Body).kind != end {
		c.Next = nil
	}
	return c
}

// LooksLikeFormula reports whether text has something that only signal temporal logic has: an
// operator with bounds, one that sentences lack, or an implication within a temporal operator.
func LooksLikeFormula(text string) bool {
	p := &parser{text: text, inFormula: true}
	p.start()
	if newParser(text).keyword(slices.Concat(ScopeKeywords, TriggerKeywords)) != "" {
		return false
	}
	for within := false; p.next.kind != end; p.advance() {
		operator, after := temporalName(p.next), *p
		after.advance()
		ofSentences := slices.ContainsFunc([]string{"always", "eventually", "until", "once"}, p.next.isWord) // once is a function
		unary := p.atTemporal() && after.at("(")
		switch {
		case unary && !ofSentences, operator != "" && after.opensInterval():
			return true
		case within && (unary && operator != "once" || p.at("->") || p.at("<->") || p.next.isWord("implies") || p.next.isWord("iff")):
			return true
		}
		within = within || unary
	}
	return false
}

// opensInterval consumes what comes next, and reports whether it begins as bounds such as
// [0, 5] do. The [t] of a channel and a choice of lines do not.
func (p *parser) opensInterval() bool {
	return p.accept("[") && p.bound("") != nil && (p.at(",") || p.at(":"))
}
