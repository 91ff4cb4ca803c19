package dot

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	word                // or a number
	quoted
	html
	symbol // punctuation, or a keyword in lower case
)

type token struct {
	Range
	kind tokenKind
	text string // of a symbol
}

var (
	keywords = []string{"strict", "graph", "digraph", "subgraph", "node", "edge"}
	numeral  = regexp.MustCompile(`^-?(?:\d+\.?\d*|\.\d+)`)
)

// isSpace includes the no-break spaces and byte-order marks that pasting leaves.
func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || r >= utf8.RuneSelf && !isSpace(r)
}

// scanner splits a text into tokens, and keeps its comments aside.
type scanner struct {
	text     string
	offset   int
	comments []Range
}

func (s *scanner) take(kind tokenKind, length int) token {
	r := Range{s.offset, s.offset + length}
	s.offset = r.End
	if kind == symbol {
		return token{r, kind, strings.ToLower(r.Of(s.text))}
	}
	return token{Range: r, kind: kind}
}

func (s *scanner) fail(format string, args ...any) (token, *Error) {
	return token{}, Range{Start: s.offset}.Errorf(format, args...)
}

func (s *scanner) scan() (token, *Error) {
	if !s.skipSpace() {
		return s.fail("this comment is never closed with */")
	}
	rest := s.text[s.offset:]
	first, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return s.take(endOfText, 0), nil
	case first == '"':
		return s.scanQuoted(rest)
	case first == '<':
		return s.scanHTML(rest)
	case strings.HasPrefix(rest, "->") || strings.HasPrefix(rest, "--"):
		return s.take(symbol, 2), nil
	case first == '“' || first == '”' || first == '„' || first == '\'':
		return s.fail(`%c is not a quote in DOT: write "`, first)
	case strings.ContainsRune("-.0123456789", first) && numeral.MatchString(rest):
		return s.scanNumeral(rest)
	case !inWord(first):
		return s.take(symbol, 1), nil
	}
	length := len(rest) - len(strings.TrimLeftFunc(rest, inWord))
	if slices.Contains(keywords, strings.ToLower(rest[:length])) {
		return s.take(symbol, length), nil
	}
	return s.take(word, length), nil
}

// skipSpace also skips comments. It stops and fails at one that has no end.
func (s *scanner) skipSpace() bool {
	for {
		rest := strings.TrimLeftFunc(s.text[s.offset:], isSpace)
		s.offset = len(s.text) - len(rest)
		var length int
		switch {
		case strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "#"):
			length = strings.IndexAny(rest, "\r\n")
			if length < 0 {
				length = len(rest)
			}
		case strings.HasPrefix(rest, "/*"):
			inside, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				return false
			}
			length = len(inside) + len("/**/")
		default:
			return true
		}
		s.comments = append(s.comments, s.take(word, length).Range)
	}
}

func (s *scanner) scanNumeral(rest string) (token, *Error) {
	length := len(numeral.FindString(rest))
	// Graphviz would split 2nd into two names, which nobody means.
	if next, size := utf8.DecodeRuneInString(rest[length:]); size > 0 && (inWord(next) || next == '.') {
		return s.fail("this starts like a number and is none: put it in double quotes")
	}
	return s.take(word, length), nil
}

func (s *scanner) scanQuoted(rest string) (token, *Error) {
	for i := 1; i < len(rest); i++ {
		switch rest[i] {
		case '\\':
			i++
		case '"':
			return s.take(quoted, i+1), nil
		}
	}
	return s.fail("this quote is never closed")
}

func (s *scanner) scanHTML(rest string) (token, *Error) {
	depth := 0
	for i := range len(rest) {
		switch rest[i] {
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				return s.take(html, i+1), nil
			}
		}
	}
	return s.fail("unexpected <: a condition or a guard goes in double quotes")
}
