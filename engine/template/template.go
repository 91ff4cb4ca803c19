// Package template fits ready-made patterns to a log: it guesses which channels
// play their roles, and proposes parameters from what those channels do.
package template

import (
	"slices"

	"zonescope/engine/pattern"
)

// Template is a built-in pattern. Callers must not change it.
type Template struct {
	// Name stands for it on the command line, as in "step_up"; Title in the window.
	Name, Title string
	Description string
	// Source is its DOT file, and Pattern what that says.
	Source  string
	Pattern *pattern.Pattern
	// Roles are the names in its conditions, each to be bound to a channel.
	Roles []string
	// About says in a phrase what each role and parameter is.
	About  map[string]string
	Sketch Sketch

	propose func(boundRoles) values // nil keeps the file's values
}

// Sketch is a drawing of what a template finds. X is time and Y grows upwards,
// both from 0 to 100.
type Sketch struct {
	// Signal is a line through the channel that is judged, and Reference one through
	// its set point or trigger, if it has one.
	Signal, Reference []pattern.Point
	// Levels are the heights of thresholds.
	Levels []float64
	// From and To mark what is found.
	From, To float64
}

// Names lists the templates in the order in which to show them.
func Names() []string {
	names := make([]string, len(catalog))
	for i, e := range catalog {
		names[i] = e.name
	}
	return names
}

// New completes one of [Names] with its file: the text, the pattern in it, and a
// way to read the attributes of its graph.
func New(name, source string, p *pattern.Pattern, attribute func(key string) string) Template {
	t := Template{Name: name, Title: name, Description: p.Description, Source: source, Pattern: p,
		Roles: p.Channels(), About: map[string]string{}}
	if i := slices.IndexFunc(catalog, func(e entry) bool { return e.name == name }); i >= 0 {
		t.Title, t.Sketch, t.propose = catalog[i].title, catalog[i].sketch, catalog[i].propose
	}
	// The channel that is judged comes first, whichever a condition names first.
	if i := slices.Index(t.Roles, "signal"); i > 0 {
		t.Roles[0], t.Roles[i] = t.Roles[i], t.Roles[0]
	}
	for _, role := range t.Roles {
		t.About[role] = attribute("about_" + role)
	}
	for _, parameter := range p.Parameters() {
		t.About[parameter.Name] = attribute("about_" + parameter.Name)
	}
	return t
}

// With is the template's pattern with some parameters set to other values.
func (t Template) With(values map[string]string) *pattern.Pattern {
	p := t.Pattern.Clone()
	for name, text := range values {
		p = p.WithParameter(name, text)
	}
	return p
}
