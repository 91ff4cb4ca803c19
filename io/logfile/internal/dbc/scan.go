package dbc

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode converts a file to UTF-8. The format asks for Windows-1252, but editors also save
// it as UTF-8 or UTF-16. One file may mix encodings, so each line is decoded separately.
func decode(raw []byte) string {
	raw, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), raw) // bad bytes become U+FFFD
	var text strings.Builder
	for line := range bytes.Lines(raw) {
		if !utf8.Valid(line) {
			line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // it cannot fail: every byte decodes
		}
		text.Write(line)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text.String())
}

// scanner cuts a file into statements. The grammar ends most of them with a
// semicolon, but files often lack it, so a keyword at the start of a line ends one too.
type scanner struct {
	rest string
	line int
}

// statement holds the unread tokens of one statement. Once a token is not of the
// expected kind, failed is set, and the values read from then on must be ignored.
type statement struct {
	line   int
	tokens []string // a quoted text keeps its opening quote, to distinguish it from a name
	failed bool
}

// punctuation is the characters that are tokens by themselves.
const punctuation = ":|@(),[]"

// next returns the next statement. At the end of the file it has no tokens.
func (s *scanner) next() statement {
	var result statement
	newLine := false
	for s.rest != "" {
		switch c := s.rest[0]; {
		case c == '\n':
			s.rest, s.line, newLine = s.rest[1:], s.line+1, true
		case c == ';' && result.tokens != nil:
			return result
		case c <= ' ' || c == ';':
			s.rest = s.rest[1:]
		case strings.HasPrefix(s.rest, "//"):
			s.rest = s.rest[lineLength(s.rest):]
		case result.tokens == nil:
			result.line, newLine = s.line, false
			result.tokens = append(result.tokens, s.token(false))
		case s.startsStatement(result.tokens, newLine):
			return result
		default:
			// Comments and attributes are the statements whose texts may have several lines.
			keyword := result.tokens[0]
			result.tokens = append(result.tokens, s.token(keyword == "CM_" || strings.HasPrefix(keyword, "BA_")))
			newLine = false
		}
	}
	return result
}

// startsStatement reports whether the next word is the keyword of a new statement.
func (s *scanner) startsStatement(current []string, newLine bool) bool {
	word := s.rest[:wordLength(s.rest)]
	if word == "SG_" && (current[0] == "BO_" || current[0] == "SG_") {
		return true
	}
	// In `CM_ SG_ 1 speed "..."` the second keyword only says what the comment is about.
	if isObject := word == "BO_" || word == "SG_"; isObject && (current[0] == "CM_" && len(current) == 1 || current[0] == "BA_" && len(current) == 2) {
		return false
	}
	return newLine && strings.HasSuffix(word, "_") && word == strings.ToUpper(word)
}

func (s *scanner) token(manyLines bool) string {
	if s.rest[0] == '"' {
		return s.text(manyLines)
	}
	n := max(wordLength(s.rest), 1)
	token := s.rest[:n]
	s.rest = s.rest[n:]
	return token
}

// text reads a text in quotes. A quote within it may be escaped or not, and a path may
// end in a backslash. So that such a text cannot swallow the rest of the file, it ends
// in any case at a quote that is followed by a semicolon and the end of the line.
func (s *scanner) text(manyLines bool) string {
	end := 1
	for ; end < len(s.rest); end++ {
		c := s.rest[end]
		if c == '"' && (s.rest[end-1] != '\\' || endsStatement(s.rest[end+1:])) || c == '\n' && !manyLines {
			break
		}
	}
	text := s.rest[:end]
	s.rest, s.line = strings.TrimPrefix(s.rest[end:], `"`), s.line+strings.Count(text, "\n")
	if manyLines && !endsStatement(s.rest) {
		s.skipStrayQuote()
	}
	return strings.ReplaceAll(text, `\"`, `"`)
}

// skipStrayQuote skips the rest of a statement such as `CM_ "a 19" wheel";`, in
// which the last quote would otherwise open a new text.
func (s *scanner) skipStrayQuote() {
	if quote := strings.IndexAny(s.rest, "\"\n"); quote >= 0 && s.rest[quote] == '"' && endsStatement(s.rest[quote+1:]) {
		s.rest = s.rest[quote+1:]
	}
}

// endsStatement reports whether only a semicolon is left on the line.
func endsStatement(rest string) bool {
	rest, found := strings.CutPrefix(strings.TrimLeft(rest, " \t"), ";")
	rest = strings.TrimLeft(rest, " \t")
	return found && (rest == "" || rest[0] == '\n')
}

func lineLength(text string) int {
	if n := strings.IndexByte(text, '\n'); n >= 0 {
		return n
	}
	return len(text)
}

func wordLength(text string) int {
	for i := range len(text) {
		if c := text[i]; c <= ' ' || c == ';' || c == '"' || strings.IndexByte(punctuation, c) >= 0 {
			return i
		}
	}
	return len(text)
}

func (s *statement) more() bool { return len(s.tokens) > 0 && !s.failed }

func (s *statement) word() string {
	if len(s.tokens) == 0 {
		s.failed = true
		return ""
	}
	word := s.tokens[0]
	s.tokens = s.tokens[1:]
	return word
}

// accept takes the next token if it is the given one.
func (s *statement) accept(token string) bool {
	found := len(s.tokens) > 0 && s.tokens[0] == token
	if found {
		s.tokens = s.tokens[1:]
	}
	return found
}

func (s *statement) expect(token string) { s.failed = !s.accept(token) || s.failed }

func (s *statement) atText() bool { return len(s.tokens) > 0 && s.tokens[0][0] == '"' }

// value is the next token, without its quotes if it is a text.
func (s *statement) value() string { return strings.TrimSpace(strings.TrimPrefix(s.word(), `"`)) }

func (s *statement) number() float64 {
	number, err := strconv.ParseFloat(s.word(), 64)
	// A range such as [-1.8E+308|1.8E+308] overflows to infinity, which is what it means.
	s.failed = s.failed || err != nil && !math.IsInf(number, 0) || math.IsNaN(number)
	return number
}

// integer also accepts forms such as 0x1F and 3.0. 18446744073709551615 wraps around to -1.
func (s *statement) integer() int64 {
	word, base := s.word(), 10
	if digits, isHex := strings.CutPrefix(strings.ToLower(word), "0x"); isHex {
		word, base = digits, 16
	}
	if n, err := strconv.ParseUint(word, base, 64); err == nil {
		return int64(n)
	}
	if n, err := strconv.ParseInt(word, base, 64); err == nil {
		return n
	}
	number, err := strconv.ParseFloat(word, 64)
	s.failed = s.failed || err != nil || number != math.Trunc(number) || math.Abs(number) > 1<<62
	return int64(number)
}
