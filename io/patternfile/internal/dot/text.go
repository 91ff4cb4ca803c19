package dot

import (
	"regexp"
	"slices"
	"strings"
)

// Value is what id stands for in text. In quotes, \" is a quote, \\ a backslash,
// and a backslash before a line end joins the lines.
func (id ID) Value(text string) string {
	var value []byte
	id.decode(text, false, func(b byte, _ int) { value = append(value, b) })
	return string(value)
}

// Prose is [ID.Value] for a text that Graphviz may display, in which \n, \l and \r are line
// breaks, except within backquotes. offsets[i] is the position in text of byte i of
// the result, and a last entry gives the position of its end.
func (id ID) Prose(text string) (prose string, offsets []int) {
	var value []byte
	id.decode(text, true, func(b byte, offset int) { value, offsets = append(value, b), append(offsets, offset) })
	return string(value), append(offsets, id.Parts[len(id.Parts)-1].End)
}

func (id ID) decode(text string, breaks bool, put func(b byte, offset int)) {
	backquoted := false
	for _, part := range id.Parts {
		for i := part.Start; i < part.End; i++ {
			backquoted = backquoted != (text[i] == '`')
			switch {
			case text[i] != '\\' || !id.Quoted:
				put(text[i], i)
				continue
			case text[i+1] == '"' || text[i+1] == '\\':
				put(text[i+1], i)
			case text[i+1] == '\n':
			case strings.HasPrefix(text[i+1:], "\r\n"):
				i++
			case breaks && !backquoted && strings.IndexByte("nlr", text[i+1]) >= 0:
				put('\n', i)
			default:
				put('\\', i)
				continue
			}
			i++
		}
	}
}

// longest is the most bytes that we put in one token. Graphviz refuses 16 KB.
const longest = 4000

var plain = regexp.MustCompile(`^(?:[A-Za-z_]\w*|-?\d+(?:\.\d+)?)$`)

// Name writes value as an ID, in quotes only if it needs them.
func Name(value string) string {
	if len(value) <= longest && plain.MatchString(value) && !slices.Contains(keywords, strings.ToLower(value)) {
		return value
	}
	return Quote(value)
}

// Writable is value with U+FFFD for what no DOT file can hold: NUL and broken UTF-8.
func Writable(value string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(value, "\uFFFD"), "\x00", "\uFFFD")
}

// Quote writes value, made [Writable], as an ID in quotes.
func Quote(value string) string {
	var b strings.Builder
	b.WriteByte('"')
	partStart := 0
	for _, r := range Writable(value) {
		if b.Len()-partStart > longest {
			b.WriteString(`" + "`)
			partStart = b.Len()
		}
		if r == '"' || r == '\\' {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	b.WriteByte('"')
	return b.String()
}

// Joins reports whether a token that ends in the byte a would run into one that starts with b.
func Joins(a, b byte) bool {
	return (inWord(rune(a)) || a == '.' || a >= 0x80) && (inWord(rune(b)) || b == '.' || b >= 0x80)
}
