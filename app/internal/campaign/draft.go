package campaign

import (
	"maps"
	"slices"

	"zonescope/app/internal/batch"
	"zonescope/engine/pattern"
	"zonescope/io/templates"
	"zonescope/io/workspace"
)

// Draft is the pattern that the window has open, with its settings.
type Draft struct {
	Pattern *pattern.Pattern
	// Text is the pattern as a file would have it, and Path its file, if it has one.
	Text, Path string
	Bindings   map[string]string
	Threshold  *float64
}

// Rule makes a rule of the draft, in the shortest form that finds the same: its file,
// a template or its line, each with the parameters that differ. Failing those, the
// rule holds the draft's whole text. Like, if not nil, is the rule that it replaces.
func (d Draft) Rule(require bool, like *batch.Rule) (batch.Rule, error) {
	var forms []batch.Rule
	if like != nil {
		forms = append(forms, *like)
	}
	if d.Path != "" {
		forms = append(forms, batch.Rule{Origin: batch.Origin{Path: d.Path}})
	}
	if _, builtIn := templates.Find(d.Pattern.Name); builtIn {
		forms = append(forms, batch.Rule{Origin: batch.Origin{Template: d.Pattern.Name}})
	}
	if pattern.IsLine(d.Pattern.Description) { // a line leaves its text there
		forms = append(forms, batch.Rule{Origin: batch.Origin{Line: d.Pattern.Description}})
	}
	for _, form := range forms {
		if rule, err := d.as(form, require, like); err == nil && rule.Applied().SameMeaning(d.Pattern) {
			return rule, nil
		}
	}
	return d.as(batch.Rule{Origin: batch.Origin{Digraph: d.Text}}, require, like)
}

// as opens the pattern of form, and gives it the draft's settings.
func (d Draft) as(form batch.Rule, require bool, like *batch.Rule) (batch.Rule, error) {
	o := form.Options
	o.Set, o.Bind = map[string]string{}, d.bindings()
	for _, p := range d.Pattern.Parameters() {
		o.Set[p.Name] = p.Text
	}
	rule, err := batch.NewRule(form.Origin, require, o)
	if err != nil {
		return rule, err
	}
	for _, p := range rule.File.Pattern.Parameters() {
		if rule.Line == "" && o.Set[p.Name] == p.Text { // a line has no values but these
			delete(o.Set, p.Name)
		}
	}
	if rule.Threshold = d.Threshold; like != nil && (like.Named() || rule.Digraph != "" && like.Line == "") {
		rule.Name = like.Name
	}
	return rule, nil
}

// bindings leaves out the names that the pattern no longer reads, which a plan would refuse.
func (d Draft) bindings() map[string]string {
	bindings, read := maps.Clone(d.Bindings), d.Pattern.Channels()
	maps.DeleteFunc(bindings, func(name, _ string) bool { return !slices.Contains(read, name) })
	return bindings
}

// Is reports whether the draft finds the same as a rule.
func (d Draft) Is(rule batch.Rule) bool {
	return rule.Finds(d.Pattern, d.bindings(), d.Threshold)
}

// Stored is a check's pattern in the form in which the window opens one.
func (c *Check) Stored() workspace.Pattern {
	stored := workspace.Pattern{Path: c.Path, Bindings: maps.Clone(c.Options.Bind)}
	if c.Path != "" && len(c.Options.Measures) == 0 && c.Options.Events == "" {
		stored.Parameters = c.Options.Set
	} else {
		stored.Source = string(c.File.Format(c.Applied()))
	}
	return stored
}
