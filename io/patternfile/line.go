package patternfile

import (
	"errors"
	"fmt"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/wording"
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
		return nil, wording.Located(problems, f.Locate)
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
		return syntax.Position(f.name, text, 0) + ": " + p.Message
	}
	located := syntax.Position(f.name, text, place.Offset) + ": " + p.Message
	if p.Warning {
		return located
	}
	return located + "\n" + syntax.Excerpt(text, place.Offset, place.Length)
}
