package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/requirement"
	"zonescope/internal/wording"
)

// Drawing is the name by which a requirement uses the automaton in its own [Source.Digraph],
// as in "when pattern('drawing'), …". It may use that one's parameters and named values too.
const Drawing = requirement.Drawing

// Asserting is the check for a requirement.
func Asserting(source requirement.Source) Check {
	if source.STL {
		return NewCheck(STL, source.Text)
	}
	return NewCheck(Assert, source.Text)
}

// Written is the check's requirement as it was written. It is empty for a pattern.
func (c Check) Written() requirement.Source {
	if !c.Demand.IsRequirement() {
		return requirement.Source{}
	}
	return requirement.Source{Text: c.Line, STL: c.Demand == STL}
}

// namedPattern is what pattern('name') stands for. Its path is empty unless it is a file.
type namedPattern struct {
	*pattern.Pattern
	path string
}

// resolveRequirement opens the patterns that the text names as the compiler comes to them.
func (c Check) resolveRequirement() (*Resolved, error) {
	r := &Resolved{Check: c, named: map[string]namedPattern{}}
	open := func(name string, source Source) error {
		file, err := source.open(c.Settings)
		if err == nil {
			r.named[name] = namedPattern{file.Pattern, source.Path}
		}
		return err
	}
	if c.Digraph != "" {
		if err := open(Drawing, Source{Digraph: c.Digraph}); err != nil {
			return nil, err
		}
	}
	o := r.RequirementOptions()
	o.Pattern = func(name string) (p *pattern.Pattern, err error) {
		if _, known := r.named[name]; !known {
			err = open(name, findSource(c.Folder, name))
		}
		return r.named[name].Pattern, err
	}
	var err error
	r.Requirement, err = r.compileRequirement(nil, o)
	if err == nil {
		return r, nil
	}
	other := requirement.Source{Text: c.Line, STL: c.Demand != STL}
	if _, fault := requirement.Compile(other, nil, o); fault == nil {
		err = fmt.Errorf("%w\nthe text is right in the other spelling: give it as %s, and not as %s", err, Asserting(other).Demand, c.Demand)
	}
	return nil, err
}

// servedBy is [Check.WithDrawing] for a requirement. It holds the text only if it uses the
// drawing or one of its named values, and otherwise just the parameters that it uses.
func (c Check) servedBy(p *pattern.Pattern, text string) Check {
	c.Digraph, c.Set = "", map[string]string{}
	for _, parameter := range p.Parameters() {
		c.Set[parameter.Name] = parameter.Text
	}
	r, err := c.Resolve()
	if err != nil || slices.ContainsFunc(p.NamedValues(), func(d pattern.Definition) bool { return slices.Contains(r.ChannelNames(), d.Name) }) {
		c.Digraph, c.Set = text, nil
		return c
	}
	c.Set, c.Bind = only(c.Set, r.Parameters()), only(c.Bind, r.ChannelNames())
	return c
}

// RequirementOptions are what the compiler needs for the check's requirement.
func (r *Resolved) RequirementOptions() requirement.Options {
	o := requirement.Options{Set: map[string]string{}, Bind: r.Bind, Curves: r.Options().Curves, Derived: r.Derived.Options()}
	if drawing, drawn := r.named[Drawing]; drawn {
		o.Let = drawing.Let
		for _, p := range drawing.Parameters() {
			o.Set[p.Name] = p.Text
		}
	}
	maps.Copy(o.Set, r.Set)
	o.Pattern = func(name string) (*pattern.Pattern, error) {
		if p, known := r.named[name]; known {
			return p.Pattern, nil
		}
		return nil, fmt.Errorf("there is no pattern %q", name)
	}
	return o
}

// Reading says the check's requirement in plain words, with a line for each sentence.
func (r *Resolved) Reading() string { return r.Requirement.Reading() }

// CompileRequirement prepares the check's requirement for logs with a header.
func (r *Resolved) CompileRequirement(header signal.Header) (*requirement.Requirement, error) {
	return r.compileRequirement(&header, r.RequirementOptions())
}

func (r *Resolved) compileRequirement(header *signal.Header, o requirement.Options) (*requirement.Requirement, error) {
	compiled, err := requirement.Compile(r.Written(), header, o)
	return compiled, wording.Located(err, r.Locate)
}

// NewEvaluation makes a channel of an expression, which may use the requirement's parameters and named values.
func (r *Resolved) NewEvaluation(header signal.Header, expression string) (*pattern.Evaluation, error) {
	p := &pattern.Pattern{Let: r.RequirementOptions().Let}
	for _, parameter := range r.ParameterValues() {
		p = p.WithParameter(parameter.Name, parameter.Text)
	}
	return pattern.NewEvaluation(header, p, pattern.Options{Bind: r.Bind, Curves: r.Options().Curves, Derived: r.Derived.Options()}, expression)
}

func (r *Resolved) sameRequirement(other *Resolved) bool {
	if r.Written() != other.Written() {
		return false
	}
	names := r.ChannelNames()
	sameValue := func(a, b pattern.Parameter) bool { return a.Name == b.Name && a.Text == b.Text }
	return slices.EqualFunc(r.ParameterValues(), other.ParameterValues(), sameValue) && maps.Equal(only(r.Bind, names), only(other.Bind, names)) &&
		maps.EqualFunc(r.named, other.named, func(a, b namedPattern) bool { return a.SameMeaning(b.Pattern) })
}

// Locate writes a problem of the check's requirement as "assert:line:column: message". Below
// an error it puts the text, with a mark at the place.
func (c Check) Locate(p pattern.Problem) string {
	if c.Generated {
		return p.Message
	}
	located := syntax.Position(c.Demand.String(), c.Line, p.Place.Offset) + ": " + p.Message
	if p.Warning {
		return located
	}
	if strings.HasPrefix(p.Message, "unknown parameter") && p.Suggestion == "" {
		located += fmt.Sprintf("; give it a value with --set %s=VALUE", c.Line[p.Place.Offset:][:p.Place.Length])
	}
	return located + "\n" + syntax.Excerpt(c.Line, p.Place.Offset, p.Place.Length)
}
