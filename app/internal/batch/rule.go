package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile"
	"zonescope/io/report"
	"zonescope/io/templates"
)

// Rule is a pattern that a log must not show, or with Require must show.
type Rule struct {
	Name string
	Origin
	File    *patternfile.File
	Require bool
	Options pattern.Options
	// Threshold is the least margin of a match. With nil, every condition must hold.
	Threshold *float64
}

// Origin says where a pattern comes from. One of its fields is set.
type Origin struct {
	// Path is that of a pattern file.
	Path string
	// Template is the name of a built-in pattern.
	Template string
	// Line is a one-line pattern, and Digraph the text of a pattern file.
	Line, Digraph string
}

// digraphStart tells the text of a pattern file, maybe below comments, from a one-line pattern.
var digraphStart = regexp.MustCompile(`(?mi)^\s*(strict\s+)?digraph\b[^{\n]*\s*\{`)

// FindPattern says what a PATTERN argument stands for: a file, else a template, else
// the text of a pattern. What is none of these is taken for a file that is missing.
func FindPattern(argument string) Origin { return findPattern("", argument) }

func findPattern(folder, argument string) Origin {
	path := within(folder, argument)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return Origin{Path: path}
	}
	switch template, builtIn := templates.Find(argument); {
	case builtIn:
		return Origin{Template: template.Name}
	case digraphStart.MatchString(argument):
		return Origin{Digraph: argument}
	case pattern.IsLine(argument):
		return Origin{Line: argument}
	}
	return Origin{Path: path}
}

// Open reads the pattern. A one-line pattern has no list of parameters, and takes those from set that it or the measures name.
func (o Origin) Open(set map[string]string, measures ...string) (*patternfile.File, error) {
	switch {
	case o.Template != "":
		template, _ := templates.Find(o.Template)
		return patternfile.Parse(template.Name, []byte(template.Source))
	case o.Digraph != "":
		return patternfile.Parse("pattern", []byte(o.Digraph))
	case o.Line != "":
		return patternfile.ParseLine(o.Line, set, measures...)
	}
	file, err := patternfile.Load(o.Path)
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(o.Path) == "" {
		err = &fs.PathError{Op: "open", Path: o.Path, Err: errors.New("no such file or template (zonescope-cli templates lists them)")}
	}
	return file, err
}

// name is what to call the pattern that was opened as file.
func (o Origin) name(file *patternfile.File) string {
	if o.Path != "" {
		return strings.TrimSuffix(filepath.Base(o.Path), filepath.Ext(o.Path))
	}
	return cmp.Or(o.Template, strings.Join(strings.Fields(o.Line), " "), file.Pattern.Name, "untitled")
}

// NewRule opens a pattern, and names the rule after it.
func NewRule(origin Origin, require bool, o pattern.Options) (Rule, error) {
	file, err := origin.Open(o.Set, o.Measures...)
	if err != nil {
		return Rule{}, err
	}
	return Rule{Name: origin.name(file), Origin: origin, File: file, Require: require, Options: o}, nil
}

// within takes a path in a plan from the plan's folder. A plan from Windows may part folders with backslashes.
func within(folder, path string) string {
	if folder == "" || filepath.IsAbs(path) {
		return path
	}
	if _, err := os.Stat(filepath.Join(folder, path)); err != nil {
		path = strings.ReplaceAll(path, `\`, "/")
	}
	return filepath.Join(folder, path)
}

// Overrides are what the command line gives every rule in place of its own.
type Overrides struct {
	pattern.Options
	Threshold *float64
}

// NewRule opens a pattern with the overrides on top of its own options. Each
// parameter goes only to the patterns that have it.
func (over Overrides) NewRule(origin Origin, require bool, own pattern.Options, threshold *float64) (Rule, error) {
	rule, err := NewRule(origin, require, pattern.Options{Set: merged(own.Set, over.Set)})
	if err != nil {
		return rule, err
	}
	set := maps.Clone(over.Set)
	maps.DeleteFunc(set, func(name, _ string) bool { return !rule.hasParameter(name) })
	rule.Options = pattern.Options{
		Set: merged(own.Set, set), Bind: merged(own.Bind, over.Bind),
		Measures: slices.Concat(own.Measures, over.Measures), Events: cmp.Or(over.Events, own.Events),
	}
	rule.Threshold = cmp.Or(over.Threshold, threshold)
	return rule, nil
}

// Vet fails if a parameter is set that none of the rules has.
func (over Overrides) Vet(rules []Rule) error {
	for _, name := range slices.Sorted(maps.Keys(over.Set)) {
		if !slices.ContainsFunc(rules, func(r Rule) bool { return r.hasParameter(name) }) {
			return fmt.Errorf("--set: none of the patterns has a parameter %q", name)
		}
	}
	return nil
}

func (r Rule) hasParameter(name string) bool {
	return slices.ContainsFunc(r.File.Pattern.Parameters(), func(p pattern.Parameter) bool { return p.Name == name })
}

// Named reports whether the rule has a name of its own, and not just that of its pattern.
func (r Rule) Named() bool { return r.Name != r.name(r.File) }

// SameSearch reports whether two rules find the same on every log, whatever they make of it.
func (r Rule) SameSearch(other Rule) bool {
	return r.Finds(other.Applied(), other.Options.Bind, other.Threshold)
}

// Finds reports whether the rule finds the same as a pattern with these settings.
func (r Rule) Finds(p *pattern.Pattern, bind map[string]string, threshold *float64) bool {
	sameThreshold := r.Threshold == threshold || r.Threshold != nil && threshold != nil && *r.Threshold == *threshold
	return sameThreshold && maps.Equal(r.Options.Bind, bind) && r.Applied().SameMeaning(p)
}

// Applied is the pattern with the rule's parameters, measures and kind of events written into it.
func (r Rule) Applied() *pattern.Pattern {
	p := r.File.Pattern.Clone()
	for _, name := range slices.Sorted(maps.Keys(r.Options.Set)) {
		p = p.WithParameter(name, r.Options.Set[name])
	}
	for _, measure := range r.Options.Measures {
		name, text, _ := strings.Cut(measure, "=")
		p = p.WithMeasure(strings.Trim(name, " `"), strings.TrimSpace(text))
	}
	p.Events = cmp.Or(r.Options.Events, p.Events)
	return p
}

func merged(base, over map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// describe leaves the exhibits to be added.
func (r Rule) describe(p *pattern.Pattern) report.Rule {
	rule, o := report.Rule{Name: r.Name, Description: p.Description, Require: r.Require}, r.Options
	if rule.Description == rule.Name { // both are the text of a one-line pattern
		rule.Description = ""
	}
	if r.Threshold != nil {
		rule.Settings = append(rule.Settings, "margin of at least "+strconv.FormatFloat(*r.Threshold, 'g', -1, 64))
	}
	for _, parameter := range p.Parameters() {
		value, given := o.Set[parameter.Name]
		if !given {
			value = parameter.Text
		}
		rule.Settings = append(rule.Settings, parameter.Name+" = "+value)
	}
	for _, role := range p.Channels() {
		if channel, bound := o.Bind[role]; bound {
			rule.Settings = append(rule.Settings, role+" → "+channel)
		}
	}
	if grouping := cmp.Or(o.Events, p.Events); grouping == pattern.Shortest {
		rule.Settings = append(rule.Settings, "events = "+grouping)
	}
	for _, measure := range p.Measures() {
		rule.Settings = append(rule.Settings, measure.Name+" = "+measure.Text)
	}
	rule.Settings = append(rule.Settings, o.Measures...)
	return rule
}

// numberTwins tells rules with the same title apart, since tools that read JUnit go by names.
func numberTwins(rules []report.Rule) {
	seen := map[string]int{}
	for i := range rules {
		title := rules[i].Title()
		if seen[title]++; seen[title] > 1 {
			rules[i].Name += fmt.Sprintf(" (%d)", seen[title])
		}
	}
}
