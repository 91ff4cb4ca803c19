package patternfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile/internal/dot"
)

// field ties an attribute to a part of a pattern, a state or a transition.
type field[T any] struct {
	key string
	// read takes the attribute's value. It fails only for a flag whose value is not a Boolean.
	read func(into *T, value string) bool
	// write gives the value as a DOT ID. Equal parts give equal IDs.
	write func(from *T) string
}

// unset reports whether the attribute can be left out.
func (f field[T]) unset(of *T) bool { return f.write(of) == f.write(new(T)) }

var graphFields = []field[pattern.Pattern]{
	text("description", func(p *pattern.Pattern) *string { return &p.Description }),
	list("params", "%s", func(p *pattern.Pattern) *string { return &p.Params }),
	list("let", "%s", func(p *pattern.Pattern) *string { return &p.Let }),
	list("measure", "%s", func(p *pattern.Pattern) *string { return &p.Measure }),
	text("events", func(p *pattern.Pattern) *string { return &p.Events }),
	text("deciding", func(p *pattern.Pattern) *string { return &p.Deciding }),
}

var stateFields = []field[pattern.State]{
	flag("init", func(s *pattern.State) *bool { return &s.Initial }),
	flag("match", func(s *pattern.State) *bool { return &s.Accepting }),
	list("label", "{%s}", func(s *pattern.State) *string { return &s.Label }),
	{"pos", readPosition, writePosition},
}

var transitionFields = []field[pattern.Transition]{
	list("guard", "{%s}", func(t *pattern.Transition) *string { return &t.Guard }),
	list("reset", "{%s}", func(t *pattern.Transition) *string { return &t.Reset }),
	{"bend", readBend, func(t *pattern.Transition) string { return dot.Name(writeNumber(t.Bend)) }},
}

func isKeyOf[T any](fields []field[T]) func(key string) bool {
	return func(key string) bool {
		return slices.ContainsFunc(fields, func(f field[T]) bool { return f.key == key })
	}
}

// differ reports whether a and b would be written differently.
func differ[T any](fields []field[T], a, b *T) bool {
	return slices.ContainsFunc(fields, func(f field[T]) bool { return f.write(a) != f.write(b) })
}

func text[T any](key string, part func(*T) *string) field[T] {
	return field[T]{key,
		func(into *T, value string) bool { *part(into) = value; return true },
		func(from *T) string { return dot.Quote(*part(from)) }}
}

// list is a field whose text may be enclosed in braces. It is written as form, with the text in place of %s.
func list[T any](key, form string, part func(*T) *string) field[T] {
	return field[T]{key,
		func(into *T, value string) bool { *part(into), _ = unbrace(value); return true },
		func(from *T) string {
			value := *part(from)
			if inner, _ := unbrace(value); inner != value {
				return dot.Quote("{" + value + "}")
			} else if value == "" {
				return `""`
			}
			return dot.Quote(strings.Replace(form, "%s", value, 1))
		}}
}

// unbrace gives what stands between a value's braces, if it has them, and where that starts.
func unbrace(value string) (inner string, offset int) {
	trimmed := strings.TrimSpace(value)
	switch {
	case trimmed == `\N`: // Graphviz's default label, which its own output spells out
		return "", 0
	case len(trimmed) < 2 || trimmed[0] != '{' || trimmed[len(trimmed)-1] != '}':
		return value, 0
	}
	return trimmed[1 : len(trimmed)-1], strings.IndexByte(value, '{') + 1
}

var flagValues = map[string]bool{"1": true, "true": true, "yes": true, "0": false, "false": false, "no": false, "": false}

func flag[T any](key string, part func(*T) *bool) field[T] {
	return field[T]{key,
		func(into *T, value string) (ok bool) {
			*part(into), ok = flagValues[strings.ToLower(strings.TrimSpace(value))]
			return ok
		},
		func(from *T) string {
			if *part(from) {
				return "1"
			}
			return "0"
		}}
}

// readPosition takes "x,y", also pinned with a ! or with a third number. With
// anything else the state is laid out afresh.
func readPosition(s *pattern.State, value string) bool {
	if parts := strings.Split(strings.TrimRight(value, "! "), ","); len(parts) >= 2 {
		x, xOK := readNumber(parts[0])
		y, yOK := readNumber(parts[1])
		if xOK && yOK {
			s.Pos, s.Placed = pattern.Point{X: x, Y: 0 - y}, true
		}
	}
	return true
}

func writePosition(s *pattern.State) string {
	if !s.Placed {
		return `""`
	}
	return dot.Quote(writeNumber(s.Pos.X) + "," + writeNumber(-s.Pos.Y))
}

func readBend(t *pattern.Transition, value string) bool {
	if bend, ok := readNumber(value); ok {
		t.Bend = bend
	}
	return true
}

func readNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func writeNumber(x float64) string { return strconv.FormatFloat(x+0, 'f', -1, 64) } // −0 + 0 is 0
