package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"zonescope/internal/lang/unit"
)

// timeUnits never go on with / or *, so that 2 s/m divides by a channel m.
var timeUnits = []string{"fs", "ps", "ns", "us", "µs", "μs", "ms", "s", "min", "h"}

// number reads a number and its unit, if it has one.
func (p *parser) number() *Expr {
	e := p.leaf(Number)
	if p.next.kind == end || p.endsOperand() {
		return e
	}
	if p.inLine && slips[strings.ToLower(p.next.text)] != "" {
		p.failIfSlip()
		return e
	}
	e.Unit = unitAt(p.text, p.next)
	if e.Unit != "" {
		p.next.End = p.next.Start + len(e.Unit) // it may be several tokens
		e.End = p.advance().End
	} else if p.next.kind == name {
		p.failIfSlip()
		if after := scan(p.text, p.next.End); p.inSentence && after.kind == symbol && strings.ContainsAny(after.text, "<>=") {
			p.fail(suggest(Range{p.consumed, p.consumed}, ",", "a comma, or the word and, is missing before "+p.next.text))
		}
		p.fail(p.next.Errorf("%s is not a known unit, such as ms, V, km/h or degC; a number without one is in the channel's unit", p.next.text))
	}
	return e
}

// unitAt is the longest known unit that begins with a token, and has no space in it.
func unitAt(text string, first token) string {
	if first.kind == name && slices.Contains(timeUnits, first.text) && !strings.HasPrefix(text[first.End:], "^") {
		return first.text
	}
	rest := text[first.Start:]
	word := rest[:min(len(rest), unit.MaxLength)]
	if i := strings.IndexFunc(word, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",+<>=!:;", r) }); i >= 0 {
		word = word[:i]
	}
	if i := strings.Index(strings.ReplaceAll(word, "^-", "^^"), "-"); i >= 0 { // a minus, and no part of an exponent
		word = word[:i]
	}
	for ; word != "" && first.kind != end && !first.is("("); word = word[:len(word)-1] {
		after, _ := utf8.DecodeRuneInString(rest[len(word):])
		// A final 1 would be a factor of the unit, and is a number of its own.
		if !InName(after) && !unit.InSymbol(after) && after != '(' && !strings.HasSuffix(word, "/1") && !strings.HasSuffix(word, "*1") && unit.Known(word) {
			return word
		}
	}
	return ""
}
