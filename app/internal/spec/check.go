// Package spec says what is to be checked: a [Check] is a requirement or a pattern with
// its settings, as the user wrote it, and a [Plan] lists checks and logs. The commands, the
// window and its project files all use these two types. Package checker runs them.
package spec

import (
	"cmp"
	"maps"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/wording"
	"zonescope/io/patternfile"
)

// Check is a requirement, or a pattern and what is demanded of it, with its settings. It is a
// value: to change one, change a copy, and replace its maps and slices instead of writing to them.
type Check struct {
	// Name is empty for a check that is named after its source.
	Name string
	// ID and Wording are its number and its words in the specification, if it has any.
	ID, Wording string
	// Logs, unless empty, has globs for the logs that it is for: see [Check.AppliesTo].
	Logs []string
	// Place says where it stood in a plan that is a table, as in "row 7".
	Place  string
	Demand Demand
	// Generated says that the user has not written its text, so errors name no place in that.
	Generated bool
	Source
	Settings
}

// Demand is what a check asks of a log.
type Demand uint8

const (
	// Find asks for the events, and gives no verdict.
	Find Demand = iota
	// Forbid fails a log that has an event.
	Forbid
	// Require fails a log that has none.
	Require
	// Assert says that the check is a requirement, in sentences.
	Assert
	// STL says that it is one in signal temporal logic.
	STL
)

// IsRequirement reports whether a check with this demand is a requirement, and not a pattern.
func (d Demand) IsRequirement() bool { return d == Assert || d == STL }

// String is the demand's key in a plan, and its flag.
func (d Demand) String() string {
	return [...]string{"find", "forbid", "require", "assert", "stl"}[d]
}

// Noun is what a check with this demand is called in a message.
func (d Demand) Noun() string {
	if d.IsRequirement() {
		return "requirement"
	}
	return "pattern"
}

// NewCheck is the check for what follows a demand's flag.
func NewCheck(demand Demand, argument string) Check { return newCheck("", demand, argument) }

func newCheck(folder string, demand Demand, argument string) Check {
	if !demand.IsRequirement() {
		return Check{Demand: demand, Source: findSource(folder, argument)}
	}
	if !namesFile.MatchString(argument) {
		folder = ""
	}
	return Check{Demand: demand, Source: Source{Line: argument, Folder: folder}}
}

// Asks is the check's demand on a pattern, with its threshold.
func (c Check) Asks() wording.Demand {
	d := wording.Demand{Forbid: c.Demand == Forbid, Require: c.Demand == Require}
	if c.Threshold != nil && !math.IsInf(*c.Threshold, 0) {
		d.Threshold, d.HasThreshold = *c.Threshold, true
	}
	return d
}

// AppliesTo reports whether the check is for the log at a path. A glob is matched, in any
// letter case, against the names in the path from any folder on, so "cold/*.csv" finds
// runs/cold/1.csv. A folder's plain name takes in all below it. A last part with a wildcard is only for
// the file's own name, since "*cold*" would otherwise depend on where the logs happen to lie.
func (c Check) AppliesTo(log string) bool {
	names := strings.Split(strings.ToLower(filepath.ToSlash(filepath.Clean(log))), "/")
	return len(c.Logs) == 0 || slices.ContainsFunc(c.Logs, func(glob string) bool {
		parts := strings.Split(path.Clean(strings.ToLower(strings.ReplaceAll(glob, `\`, "/"))), "/")
		for len(parts) > 1 && parts[0] == ".." {
			parts = parts[1:]
		}
		if last := parts[len(parts)-1]; last != "**" && strings.ContainsAny(last, "*?[") && !strings.HasSuffix(glob, "/") {
			own, _ := path.Match(last, names[len(names)-1])
			if !own {
				return false
			}
		}
		return matchesStart(append([]string{"**"}, parts...), names)
	})
}

// matchesStart reports whether the parts of a glob match the first names of a path. A part ** stands for any number of them.
func matchesStart(parts, names []string) bool {
	switch {
	case len(parts) == 0:
		return true
	case len(names) == 0:
		return false
	case parts[0] == "**":
		return matchesStart(parts[1:], names) || matchesStart(parts, names[1:])
	}
	matched, _ := path.Match(parts[0], names[0]) // a plan with a faulty glob is refused
	return matched && matchesStart(parts[1:], names[1:])
}

// Settings adapt a pattern to a log without changing its source.
type Settings struct {
	// Set gives parameters other values. Bind gives the log's channel for a name in the pattern.
	Set, Bind map[string]string
	// Threshold is the least margin of a match. With nil, every condition must hold.
	Threshold *float64
	// Events, unless empty, says how matches are grouped into events.
	Events string
	// Measures adds measures, each written as "peak = max(v)".
	Measures []string
	// Derived comes from the plan or the command, and is not stored with the check.
	Derived Derived
}

// Options are the settings that the compiler needs.
func (s Settings) Options() pattern.Options {
	return pattern.Options{Set: s.Set, Bind: s.Bind, Measures: s.Measures, Events: s.Events, Derived: s.Derived.Options()}
}

// Options are the settings' too, and read curves from the folder of the pattern or the plan.
func (c Check) Options() pattern.Options {
	o := c.Settings.Options()
	o.Curves = patternfile.Curves(c.curveFolder())
	return o
}

func (c Check) curveFolder() string {
	if c.Path != "" {
		return filepath.Dir(c.Path)
	}
	return c.Folder
}

// With is s with the settings of over laid on top.
func (s Settings) With(over Settings) Settings {
	return Settings{
		Set: merged(s.Set, over.Set), Bind: merged(s.Bind, over.Bind), Threshold: cmp.Or(over.Threshold, s.Threshold),
		Events: cmp.Or(over.Events, s.Events), Measures: slices.Concat(s.Measures, over.Measures), Derived: s.Derived.under(over.Derived),
	}
}

func merged(base, over map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// only is a copy of a table with just some of its keys.
func only(table map[string]string, keys []string) map[string]string {
	table = maps.Clone(table)
	maps.DeleteFunc(table, func(key, _ string) bool { return !slices.Contains(keys, key) })
	return table
}
