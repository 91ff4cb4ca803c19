package syntax

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind uint8

const (
	end kind = iota
	number
	name
	backquoted
	quoted
	symbol // punctuation, or a keyword in lower case
	unclosed
)

type token struct {
	Range
	kind kind
	text string
}

func (t token) is(text string) bool { return t.kind == symbol && t.text == text }

// Keywords are the words that cannot name anything without backquotes.
var Keywords = []string{"and", "or", "not", "true", "false"}

var (
	numeral = regexp.MustCompile(`^(?:0[xX][[:xdigit:]]+|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`)
	pairs   = []string{"<=", ">=", "==", "!=", "&&", "||", "=>", "=<", "<>", "->"}
	// typeset are the signs that come along when a condition is pasted from a document.
	typeset = map[rune]string{'≤': "<=", '≥': ">=", '≠': "!=", '−': "-", '×': "*"}
)

// InName reports whether r can be part of a name without backquotes.
func InName(r rune) bool {
	return r == '_' || r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// IsName reports whether text is a name as it stands, without backquotes.
func IsName(text string) bool {
	first := scan(text, 0)
	return first.kind == name && first.text == text
}

// scan reads the token that follows offset.
func scan(text string, offset int) token {
	rest := strings.TrimLeftFunc(text[offset:], unicode.IsSpace)
	start := len(text) - len(rest)
	take := func(k kind, length int) token { return token{Range{start, start + length}, k, rest[:length]} }
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return take(end, 0)
	case first == '`' || first == '\'' || first == '"':
		return scanQuoted(text, start)
	case first == '_' || unicode.IsLetter(first):
		word := take(name, len(rest)-len(strings.TrimLeftFunc(rest, InName)))
		if lower := strings.ToLower(word.text); slices.Contains(Keywords, lower) {
			word.kind, word.text = symbol, lower
		}
		return word
	case strings.HasPrefix(rest, "<->"):
		return take(symbol, 3)
	case strings.HasPrefix(rest, "!=="): // as RTAMT has it
		return token{Range{start, start + 3}, symbol, "!="}
	case len(rest) >= 2 && slices.Contains(pairs, rest[:2]):
		return take(symbol, 2)
	case typeset[first] != "":
		return token{Range{start, start + size}, symbol, typeset[first]}
	}
	if digits := numeral.FindString(rest); digits != "" {
		return take(number, len(digits))
	}
	return take(symbol, size)
}

// scanQuoted reads up to the closing quote. A doubled quote stands for itself.
func scanQuoted(text string, start int) token {
	quote := text[start : start+1]
	for i := start + 1; i < len(text); i++ {
		if text[i] != quote[0] {
			continue
		}
		if strings.HasPrefix(text[i+1:], quote) {
			i++
			continue
		}
		t := token{Range{start, i + 1}, quoted, strings.ReplaceAll(text[start+1:i], quote+quote, quote)}
		if quote == "`" {
			t.kind = backquoted
		}
		return t
	}
	return token{Range{start, len(text)}, unclosed, quote}
}
