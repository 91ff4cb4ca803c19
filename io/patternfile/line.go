package patternfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
)

// lineName stands for a one-line pattern where a file would be named.
const lineName = "pattern"

// ParseLine makes a file from a one-line pattern. A value in set becomes a parameter if the
// line or one of measures uses it. An error shows the line, with a mark under the problem.
func ParseLine(text string, set map[string]string, measures ...string) (*File, error) {
	f := New()
	f.name, f.line = lineName, &pattern.Line{Text: text}
	line, err := pattern.ParseLine(text, pattern.LineParameters(text+"\n"+strings.Join(measures, "\n"), set))
	if problems, ok := errors.AsType[pattern.Problems](err); ok {
		for i, p := range problems {
			if strings.HasPrefix(p.Message, "unknown parameter") && p.Place.Part == pattern.OneLine && p.Suggestion == "" {
				name := text[p.Place.Offset:][:p.Place.Length]
				problems[i].Message += fmt.Sprintf("; give it a value with --set %s=VALUE", name)
			}
		}
		return nil, locatedProblems{f, problems}
	}
	f.Pattern, f.line = line.Pattern, line
	return f, nil
}

// Line is the one-line pattern that f was made of, or empty.
func (f *File) Line() string {
	if f.line == nil {
		return ""
	}
	return f.line.Text
}

func (f *File) locateInLine(p pattern.Problem) string {
	place, text := f.line.Place(p.Place), f.line.Text
	if place.Part != pattern.OneLine {
		return position(f.name, text, 0) + ": " + p.Message
	}
	located := position(f.name, text, place.Offset) + ": " + p.Message
	if p.Warning {
		return located
	}
	return located + "\n" + excerpt(text, place)
}

// excerpt is the text round a place, and below it a mark.
func excerpt(text string, place pattern.Place) string {
	const context = 60 // characters on each side
	printable := func(s string) []rune {
		return []rune(strings.Map(func(r rune) rune {
			if unicode.IsControl(r) {
				return ' '
			}
			return r
		}, s))
	}
	before, rest := printable(text[:place.Offset]), printable(text[place.Offset:])
	if len(before) > context {
		before = append([]rune("…"), before[len(before)-context:]...)
	}
	if len(rest) > context {
		rest = append(rest[:context], '…')
	}
	marked := min(len(printable(text[place.Offset:][:place.Length])), context)
	return "    " + string(before) + string(rest) + "\n    " + strings.Repeat(" ", len(before)) + "^" + strings.Repeat("~", max(marked-1, 0))
}
