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
