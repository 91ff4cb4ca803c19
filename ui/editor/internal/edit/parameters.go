package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"zonescope/engine/pattern"
)

// ParameterNames lists a pattern's parameters.
func ParameterNames(p *pattern.Pattern) (names []string) {
	for _, parameter := range p.Parameters() {
		names = append(names, parameter.Name)
	}
	return names
}

func hasParameter(p *pattern.Pattern, name string) bool {
	return slices.Contains(ParameterNames(p), name)
}

// ParameterText is the value of a parameter as it is written.
func ParameterText(p *pattern.Pattern, name string) string {
	for _, parameter := range p.Parameters() {
		if parameter.Name == name {
			return parameter.Text
		}
	}
	return ""
}

// SetParameter gives a parameter a value. It refuses a text that would garble the list.
func SetParameter(p *pattern.Pattern, name, value string) (*pattern.Pattern, error) {
	value = strings.TrimSpace(value)
	next := p.WithParameter(name, value)
	if value == "" || ParameterText(next, name) != value || len(next.Parameters()) < len(p.Parameters()) {
		return nil, errors.New("a value is a number, a time such as 20 ms, or a 'text'")
	}
	return next, nil
}

// AddParameter defines a parameter that is written "name = value".
func AddParameter(p *pattern.Pattern, definition string) (*pattern.Pattern, error) {
	name, value, _ := strings.Cut(definition, "=")
	name = strings.TrimSpace(name)
	switch {
	case pattern.QuoteName(name) != name || !strings.Contains(definition, "="):
		return nil, errors.New("write a name of letters, digits and _, then = and a value, such as limit = 10")
	case hasParameter(p, name):
		return nil, fmt.Errorf("there is a parameter %s already", name)
	}
	return SetParameter(p, name, value)
}
