package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Position is "name:line:column". Both count from 1, and columns in characters.
func Position(name, text string, offset int) string {
	before := strings.TrimPrefix(text[:offset], "\uFEFF")
	line := 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:])
	return fmt.Sprintf("%s:%d:%d", name, line, column)
}

// Excerpt is the text round a place, and below it a mark.
func Excerpt(text string, offset, length int) string {
	const context = 60 // characters on each side
	printable := func(s string) []rune {
		return []rune(strings.Map(func(r rune) rune {
			if unicode.IsControl(r) {
				return ' '
			}
			return r
		}, s))
	}
	before, rest := printable(text[:offset]), printable(text[offset:])
	if len(before) > context {
		before = append([]rune("…"), before[len(before)-context:]...)
	}
	if len(rest) > context {
		rest = append(rest[:context], '…')
	}
	marked := min(len(printable(text[offset:][:length])), context)
	return "    " + string(before) + string(rest) + "\n    " + strings.Repeat(" ", len(before)) + "^" + strings.Repeat("~", max(marked-1, 0))
}
