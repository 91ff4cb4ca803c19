package spec

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/io/patternfile"
)

// Resolved is a check whose pattern or requirement has been read. It never changes, so goroutines may share it.
type Resolved struct {
	Check
	// File has the pattern without the check's settings. It is nil for a requirement.
	File *patternfile.File
	// Requirement is compiled for no log, so it can be described but not run. It is nil for a pattern.
	Requirement *requirement.Requirement

	// named has the patterns that the requirement names.
	named map[string]namedPattern
}

// Resolve reads the check's pattern. What its conditions say is left to [pattern.Check]
// and [Resolved.Compile].
func (c Check) Resolve() (*Resolved, error) {
	if c.Demand.IsRequirement() {
		return c.resolveRequirement()
	}
	file, err := c.open(c.Settings)
	if err != nil {
		return nil, err
	}
	declared := *file
	for _, p := range c.measureParameters(file.Pattern) {
		declared.Pattern = declared.Pattern.WithParameter(p.Name, p.Text)
	}
	return &Resolved{Check: c, File: &declared}, nil
}

// measureParameters are the names that are set, that an added measure uses, and that mean
// nothing yet in p. They become parameters too.
func (s Settings) measureParameters(p *pattern.Pattern) []pattern.Parameter {
	free := maps.Clone(s.Set)
	for _, parameter := range p.Parameters() {
		delete(free, parameter.Name)
	}
	for _, channel := range p.Channels() {
		delete(free, channel)
	}
	return (&pattern.Pattern{Params: pattern.LineParameters(strings.Join(s.Measures, "\n"), free)}).Parameters()
}

// ResolveWith is [Check.Resolve] with settings on top that were not made for this check
// alone, such as the flags of a command. It leaves out those of their parameters that
// the pattern does not have.
func (c Check) ResolveWith(over Settings) (*Resolved, error) {
	own := c.Set
	c.Settings = c.With(over)
	r, err := c.Resolve()
	if err != nil {
		return nil, err
	}
	r.Set = merged(own, only(over.Set, r.Parameters()))
	return r, nil
}

// Title is what to call the check.
func (r *Resolved) Title() string {
	if title := cmp.Or(r.Name, r.ID, r.name()); title != "" {
		return title
	}
	return cmp.Or(r.File.Pattern.Name, "untitled")
}

// Parameters lists the names of the check's parameters.
func (r *Resolved) Parameters() (names []string) {
	for _, p := range r.ParameterValues() {
		names = append(names, p.Name)
	}
	return names
}

// ParameterValues lists the check's parameters, with the values that its settings give them.
func (r *Resolved) ParameterValues() []pattern.Parameter {
	if r.Requirement != nil {
		return r.Requirement.Parameters()
	}
	p := r.File.Pattern
	for _, own := range p.Parameters() {
		if text, isSet := r.Set[own.Name]; isSet && r.Line == "" { // a line was parsed with its parameters
			p = p.WithParameter(own.Name, text)
		}
	}
	return p.Parameters()
}

// ChannelNames lists the names under which the check reads channels, which are what [Settings.Bind] binds.
func (r *Resolved) ChannelNames() []string {
	if r.Requirement != nil {
		return r.Requirement.ChannelNames()
	}
	return r.Applied().Channels()
}

// VerifyBindings refuses a binding of a name that the check does not read, which is likely misspelt.
func (r *Resolved) VerifyBindings(bindings map[string]string) error {
	roles := r.ChannelNames()
	for _, role := range slices.Sorted(maps.Keys(bindings)) {
		if !slices.Contains(roles, role) {
			return fmt.Errorf("there is no %q to bind: the %s reads %s", role, r.Demand.Noun(), strings.Join(roles, ", "))
		}
	}
	return nil
}

// Channels lists the channels that the check reads of a log with a header.
func (r *Resolved) Channels(header signal.Header) ([]int, error) {
	if r.Requirement != nil {
		compiled, err := r.CompileRequirement(header)
		if err != nil {
			return nil, err
		}
		return compiled.Channels(), nil
	}
	program, err := r.Compile(header)
	if err != nil {
		return nil, err
	}
	return program.Channels(), nil
}

// HasTrigger reports whether the pattern's first condition only sets the scene for a later one.
// Otherwise it is the fault itself, or a part of it, and it is no news that it never held.
func (r *Resolved) HasTrigger() bool {
	states := r.File.Pattern.States
	return slices.ContainsFunc(states, func(first pattern.State) bool {
		// Templates mark a trigger as having no margin.
		if !first.Initial || first.Label == "" || r.Template != "" && !strings.HasPrefix(first.Label, "when(") {
			return false
		}
		return slices.ContainsFunc(states, func(later pattern.State) bool {
			return !later.Initial && later.Label != "" && later.Label != first.Label && !strings.HasSuffix(later.Label, ", "+first.Label)
		})
	})
}

// Files lists the pattern files that the check reads.
func (r *Resolved) Files() (paths []string) {
	for _, name := range slices.Sorted(maps.Keys(r.named)) {
		paths = append(paths, r.named[name].path)
	}
	return slices.DeleteFunc(append(paths, r.Path), func(path string) bool { return path == "" })
}

// CurveFiles lists the files of the curves that the check reads. Only the compiler comes upon their names.
func (r *Resolved) CurveFiles() (paths []string) {
	o := r.Options()
	read := o.Curves
	o.Curves = func(name string) (pattern.Curve, error) {
		paths = append(paths, within(r.curveFolder(), name))
		return read(name)
	}
	for _, definition := range r.DerivedUsed() {
		for _, quoted := range quotedFile.FindAllString(definition, -1) {
			if namesFile.MatchString(definition) {
				paths = append(paths, within(r.Derived.Folder, strings.Trim(quoted, "'")))
			}
		}
	}
	if r.Requirement == nil {
		_ = pattern.Check(r.File.Pattern, pattern.CheckOptions{Options: o}) // compiling reports the problems
		return paths
	}
	options := r.RequirementOptions()
	options.Curves = o.Curves
	_, _ = r.compileRequirement(nil, options) // resolving has reported its errors
	return paths
}

// Compile makes the program of the check's pattern for logs with a header.
func (r *Resolved) Compile(header signal.Header) (*pattern.Program, error) {
	return r.File.Compile(header, r.Options())
}

// UnitWarnings words what is doubtful about the units in the check's program.
func (r *Resolved) UnitWarnings(program *pattern.Program) []string {
	return r.Warnings(program.UnitWarnings())
}

// Warnings words some problems of the check, each once.
func (r *Resolved) Warnings(problems pattern.Problems) (warnings []string) {
	for _, problem := range problems {
		if text := r.Title() + ": " + problem.Message; !slices.Contains(warnings, text) {
			warnings = append(warnings, text)
		}
	}
	return warnings
}

// Applied is a copy of the pattern with the check's parameters, measures and kind of events written into it.
func (r *Resolved) Applied() *pattern.Pattern {
	p := r.File.Pattern.Clone()
	for _, measure := range r.Measures {
		name, text, _ := strings.Cut(measure, "=")
		p = p.WithMeasure(strings.Trim(name, " `"), strings.TrimSpace(text))
	}
	if r.Line == "" { // a line was parsed with its parameters
		for _, name := range slices.Sorted(maps.Keys(r.Set)) {
			p = p.WithParameter(name, r.Set[name])
		}
	}
	p.Events = cmp.Or(r.Events, p.Events)
	return p
}

// Text is [Resolved.Applied] as a pattern file would have it.
func (r *Resolved) Text() string { return string(r.File.Format(r.Applied())) }

// SameSearch reports whether two checks find the same on every log, whether they forbid or require it.
func (r *Resolved) SameSearch(other *Resolved) bool {
	if !slices.Equal(r.DerivedUsed(), other.DerivedUsed()) {
		return false
	}
	if r.Requirement != nil || other.Requirement != nil {
		return r.sameRequirement(other)
	}
	a, b, p := r.Threshold, other.Threshold, r.Applied()
	sameThreshold := a == b || a != nil && b != nil && *a == *b
	return sameThreshold && p.SameMeaning(other.Applied()) && maps.Equal(only(r.Bind, p.Channels()), only(other.Bind, p.Channels()))
}

// WithDrawing is the check after its pattern has been edited into p, whose DOT is text.
// It keeps its file, template or line if settings alone can make that say p. Otherwise
// it holds the text. Bindings of names that p does not read are dropped.
func (c Check) WithDrawing(p *pattern.Pattern, text string) Check {
	if c.Demand.IsRequirement() {
		return c.servedBy(p, text)
	}
	c.Digraph, c.Settings = "", Settings{Bind: only(c.Bind, p.Channels()), Threshold: c.Threshold}
	if c.Source != (Source{}) {
		if adapted, ok := c.adaptedTo(p); ok {
			return adapted
		}
	}
	c.Source = Source{Path: c.Path, Digraph: text, Folder: c.Folder}
	return c
}

// adaptedTo is c with the fewest settings that make its source say p, if any do.
func (c Check) adaptedTo(p *pattern.Pattern) (Check, bool) {
	c.Set = map[string]string{}
	for _, parameter := range p.Parameters() {
		c.Set[parameter.Name] = parameter.Text
	}
	file, err := c.open(c.Settings)
	if err != nil {
		return c, false
	}
	for _, parameter := range file.Pattern.Parameters() {
		if c.Line == "" && c.Set[parameter.Name] == parameter.Text { // a line has no values of its own
			delete(c.Set, parameter.Name)
		}
	}
	for _, m := range p.Measures() {
		same := func(own pattern.Definition) bool { return own.Name == m.Name && own.Text == m.Text }
		if !slices.ContainsFunc(file.Pattern.Measures(), same) {
			c.Measures = append(c.Measures, m.Name+" = "+m.Text)
		}
	}
	if p.Events != file.Pattern.Events {
		c.Events = p.Events
	}
	r, err := c.Resolve()
	return c, err == nil && r.Applied().SameMeaning(p)
}
