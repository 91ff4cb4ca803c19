package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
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
	Name    string
	File    *patternfile.File
	Require bool
	Options pattern.Options
	// Threshold is the least margin of a match. With nil, every condition must hold.
	Threshold *float64
}

// NewRule makes a rule of a file or a template, and names it after that.
func NewRule(fileOrTemplate string, require bool) (Rule, error) {
	return newRule("", fileOrTemplate, require)
}

func newRule(folder, fileOrTemplate string, require bool) (Rule, error) {
	file, err := openPattern(folder, fileOrTemplate)
	name := filepath.Base(fileOrTemplate)
	return Rule{Name: strings.TrimSuffix(name, filepath.Ext(name)), File: file, Require: require}, err
}

// OpenPattern reads the file of that name or, if there is none, the built-in template.
func OpenPattern(fileOrTemplate string) (*patternfile.File, error) {
	return openPattern("", fileOrTemplate)
}

func openPattern(folder, name string) (*patternfile.File, error) {
	path := within(folder, name)
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return patternfile.Load(path)
	}
	if template, found := templates.Find(name); found {
		return patternfile.Parse(template.Name, []byte(template.Source))
	}
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		cause := errors.New("no such file or template (zonescope-cli templates lists them)")
		return nil, &fs.PathError{Op: "open", Path: path, Err: cause}
	}
	return patternfile.Load(path)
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

// Override gives the rules a threshold, parameters and bindings in place of
// their own. Each parameter goes to the rules that have it, and there must be one.
func Override(rules []Rule, o pattern.Options, threshold *float64) error {
	unused := maps.Clone(o.Set)
	for i := range rules {
		rule := &rules[i]
		if threshold != nil {
			rule.Threshold = threshold
		}
		rule.Options.Bind = merged(rule.Options.Bind, o.Bind)
		for _, parameter := range rule.File.Pattern.Parameters() {
			if value, given := o.Set[parameter.Name]; given {
				rule.Options.Set = merged(rule.Options.Set, map[string]string{parameter.Name: value})
				delete(unused, parameter.Name)
			}
		}
	}
	if len(unused) > 0 {
		return fmt.Errorf("--set: none of the patterns has a parameter %q", slices.Sorted(maps.Keys(unused))[0])
	}
	return nil
}

func merged(base, over map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// describe leaves the exhibits to be added.
func describe(name string, p *pattern.Pattern, require bool, o pattern.Options, threshold *float64) report.Rule {
	rule := report.Rule{Name: name, Description: p.Description, Require: require}
	if threshold != nil {
		rule.Settings = append(rule.Settings, "margin of at least "+strconv.FormatFloat(*threshold, 'g', -1, 64))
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
