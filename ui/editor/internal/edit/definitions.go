package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"zonescope/engine/pattern"
)

// The functions in this file work on either list of definitions: the part is
// [pattern.NamedValues] or [pattern.Measures].

// Definitions lists the entries of a part.
func Definitions(p *pattern.Pattern, part pattern.Part) []pattern.Definition {
	if part == pattern.Measures {
		return p.Measures()
	}
	return p.NamedValues()
}

func definedNames(p *pattern.Pattern, part pattern.Part) (names []string) {
	for _, d := range Definitions(p, part) {
		names = append(names, d.Name)
	}
	return names
}

// Define gives a name an expression, which may be unfinished. It refuses one that would garble the list.
func Define(p *pattern.Pattern, part pattern.Part, name, expression string) (*pattern.Pattern, error) {
	with := p.WithNamedValue
	if part == pattern.Measures {
		with = p.WithMeasure
	}
	next, names := with(name, strings.TrimSpace(expression)), definedNames(p, part)
	if !slices.Contains(names, name) {
		names = append(names, name)
	}
	if !slices.Equal(definedNames(next, part), names) {
		return nil, errors.New("write one expression here, with its quotes closed")
	}
	return next, nil
}

// Undefine removes the definition of a name.
func Undefine(p *pattern.Pattern, part pattern.Part, name string) *pattern.Pattern {
	if part == pattern.Measures {
		return p.WithoutMeasure(name)
	}
	return p.WithoutNamedValue(name)
}

// AddDefinition adds one that is written "name = expression".
func AddDefinition(p *pattern.Pattern, part pattern.Part, definition string) (*pattern.Pattern, error) {
	name, expression, _ := strings.Cut(definition, "=")
	name = strings.Trim(name, "` \t")
	if name == "" || strings.TrimSpace(expression) == "" || strings.HasPrefix(expression, "=") || strings.ContainsAny(name, "<>!(") {
		return nil, errors.New("write a name, then = and an expression")
	}
	if slices.Contains(definedNames(p, part), name) {
		return nil, fmt.Errorf("%s is defined already", name)
	}
	return Define(p, part, name, expression)
}

// RenameMeasure gives a measure another name, and keeps its place in the list.
func RenameMeasure(p *pattern.Pattern, index int, name string) (*pattern.Pattern, error) {
	name = strings.TrimSpace(name)
	if other := slices.Index(definedNames(p, pattern.Measures), name); name == "" || other >= 0 && other != index {
		return nil, errors.New("a measure needs a name of its own")
	}
	next := p.Clone()
	next.Measure = ""
	for i, d := range p.Measures() {
		if i == index {
			d.Name = name
		}
		next = next.WithMeasure(d.Name, d.Text)
	}
	return next, nil
}
