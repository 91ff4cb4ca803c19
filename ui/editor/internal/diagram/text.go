package diagram

import (
	"regexp"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// Caption is lines of text, centred one under the other in a rectangle.
type Caption struct {
	geom.Rect
	Lines []Line
}

// Line is a line of a caption.
type Line struct {
	Text  string
	Style picture.Style
	// Part is the text that the line belongs to; a name is [pattern.StateItself].
	Part pattern.Part

	top float64
}

// Centre is the middle of a line of the caption.
func (c Caption) Centre(line Line) geom.Point {
	return geom.Pt(c.Rect.Centre().X, c.Min.Y+line.top+line.Style.LineHeight()/2)
}

// partAt is the part whose line is at the height of p, or nearest to it.
func (c Caption) partAt(p geom.Point) pattern.Part {
	part := c.Lines[0].Part
	for _, line := range c.Lines {
		if p.Y >= c.Min.Y+line.top {
			part = line.Part
		}
	}
	return part
}

var (
	nameStyle      = picture.Style{Font: surface.Font, Size: 13, Bold: true}
	conditionStyle = picture.Style{Font: surface.Font, Size: 12.5}
	guardStyle     = picture.Style{Font: surface.Font, Size: 12}
	badgeStyle     = picture.Style{Font: surface.Font, Size: 11, Bold: true}
)

const (
	// Clauses share a line up to these widths.
	conditionWidth, guardWidth = 130.0, 90.0
	// One clause is broken beyond these. A wide guard pushes two states apart, and shrinks the whole drawing.
	widestCondition, widestGuard = 240.0, 140.0
	// mostRunes cuts off a text that would cover the drawing.
	mostRunes = 600
)

func stateCaption(state pattern.State) (c Caption) {
	c.add([]string{tidy(state.Name)}, nameStyle, pattern.StateItself)
	c.add(wrap(tidy(state.Label), conditionStyle, conditionWidth, widestCondition), conditionStyle, pattern.StateLabel)
	return c
}

// TransitionCaption is the text of a transition, with its corner at the origin.
func TransitionCaption(t pattern.Transition) (c Caption) {
	c.add(wrap(tidy(t.Guard), guardStyle, guardWidth, widestGuard), guardStyle, pattern.Guard)
	if reset := tidy(t.Reset); reset != "" {
		c.add(wrap("reset "+reset, guardStyle, conditionWidth, widestGuard), guardStyle, pattern.Reset)
	}
	return c
}

func (c *Caption) add(texts []string, style picture.Style, part pattern.Part) {
	for _, text := range texts {
		c.Lines = append(c.Lines, Line{Text: text, Style: style, Part: part, top: c.Max.Y})
		c.Max = geom.Pt(max(c.Max.X, style.Width(text)), c.Max.Y+style.LineHeight())
	}
}

// tidy makes a text one line of bounded length.
func tidy(text string) string {
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
	if len(text) > mostRunes {
		if runes := []rune(text); len(runes) > mostRunes {
			return string(runes[:mostRunes]) + "…"
		}
	}
	return text
}

var beforeOperator = regexp.MustCompile(` ((?:[-+*/<>=!]+|and|or) )`)

// wrap breaks a text into lines, between its clauses where that is enough. A line
// that is still too wide is broken within brackets, then before operators, and last at any space.
func wrap(text string, style picture.Style, width, widest float64) []string {
	lines := fill(clauses(text, 0), style, width)
	for _, split := range []func(line string) []string{
		func(line string) []string { return clauses(line, 1) }, // as inside when(...)
		func(line string) []string { return strings.Split(beforeOperator.ReplaceAllString(line, "\n$1"), "\n") },
		func(line string) []string { return strings.Split(line, " ") },
	} {
		var shorter []string
		for _, line := range lines {
			if style.Width(line) <= widest {
				shorter = append(shorter, line)
			} else {
				shorter = append(shorter, fill(split(line), style, widest)...)
			}
		}
		lines = shorter
	}
	return lines
}

// fill joins pieces into lines as long as they fit.
func fill(pieces []string, style picture.Style, width float64) (lines []string) {
	room := 0.0
	for _, piece := range pieces {
		if needed := style.Width(" ") + style.Width(piece); needed <= room {
			lines[len(lines)-1] += " " + piece
			room -= needed
		} else {
			lines, room = append(lines, piece), width-style.Width(piece)
		}
	}
	return lines
}

// clauses cuts a text after each comma and before each "and" and "or", within
// at most so many brackets.
func clauses(text string, deepest int) (pieces []string) {
	start, depth := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ' ' && depth <= deepest && (text[i-1] == ',' || strings.HasPrefix(text[i:], " and ") || strings.HasPrefix(text[i:], " or ")):
			pieces, start = append(pieces, text[start:i]), i+1
		}
	}
	if start < len(text) {
		pieces = append(pieces, text[start:])
	}
	return pieces
}
