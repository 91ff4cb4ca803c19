package spec

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"zonescope/io/logfile"
)

const (
	planVersion = 1
	maxPlanSize = 1 << 20
)

// Plan is what to check, and how to read the logs.
type Plan struct {
	// Path is the file that the plan was read from, if any.
	Path   string
	Checks []Check
	Import logfile.Options
	// Logs are the logs and folders to check, unless others are named.
	Logs []string
	// Strict makes it an error that a pattern is never triggered.
	Strict bool
}

// The tables of settings hold `any`, since people write both 5 and "5 ms" there.
type planFile struct {
	Version int
	Logs    []string
	Strict  bool
	Import  map[string]any
	Check   []planEntry
}

type planEntry struct {
	Name, Forbid, Require string
	Threshold             *float64
	Set, Bind             map[string]any
	Events                string
	Measure               []string
}

// LoadPlan reads a plan file. The paths in it are relative to the file. Its patterns
// are not read until [Plan.Resolve].
func LoadPlan(path string) (*Plan, error) {
	text, err := readPlan(path)
	if err != nil {
		return nil, err
	}
	return parsePlan(path, text)
}

func parsePlan(path string, text []byte) (*Plan, error) {
	stored, err := decodePlan(path, text)
	if err != nil {
		return nil, err
	}
	if stored.Version > planVersion {
		return nil, fmt.Errorf("%s: the plan has version %d, and this program reads up to %d: use a newer one", path, stored.Version, planVersion)
	}
	if len(stored.Check) == 0 {
		return nil, fmt.Errorf(`%s: the plan has no checks: add a [[check]] with forbid = "PATTERN" or require = "PATTERN"`, path)
	}
	plan, folder := &Plan{Path: path, Strict: stored.Strict}, filepath.Dir(path)
	plan.Import, err = importOptions(stored.Import)
	if err != nil {
		return nil, fmt.Errorf("%s: [import]: %w", path, err)
	}
	plan.Import = plan.Import.MapPaths(func(file string) string { return within(folder, file) })
	for _, log := range stored.Logs {
		plan.Logs = append(plan.Logs, within(folder, log))
	}
	for i, entry := range stored.Check {
		check, err := entry.check(folder)
		if err != nil {
			return nil, plan.locate(i, err)
		}
		plan.Checks = append(plan.Checks, check)
	}
	return plan, nil
}

// Resolve is [Check.ResolveWith] of each check.
func (p *Plan) Resolve(over Settings) ([]*Resolved, error) {
	var all []*Resolved
	for i, check := range p.Checks {
		resolved, err := check.ResolveWith(over)
		if err != nil {
			return nil, p.locate(i, err)
		}
		roles := resolved.Applied().Channels()
		for _, role := range slices.Sorted(maps.Keys(check.Bind)) {
			if !slices.Contains(roles, role) {
				return nil, p.locate(i, fmt.Errorf("there is no %q to bind: the pattern reads %s", role, strings.Join(roles, ", ")))
			}
		}
		all = append(all, resolved)
	}
	return all, nil
}

// locate says in an error which check it is about.
func (p *Plan) locate(index int, err error) error {
	return fmt.Errorf("%s: check %d: %w", cmp.Or(p.Path, "the plan"), index+1, err)
}

func readPlan(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	// Windows editors like to add a byte order mark, or to write UTF-16.
	return io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxPlanSize+1))
}

// IsPlan reports whether the file at path looks like a plan. A workspace is TOML too.
func IsPlan(path string) bool {
	if !strings.EqualFold(filepath.Ext(path), ".toml") {
		return false
	}
	text, err := readPlan(path)
	return err == nil && regexp.MustCompile(`(?m)^\s*(\[\[\s*check\s*\]\]|check\s*=)`).Match(text)
}

func decodePlan(path string, text []byte) (stored planFile, err error) {
	if len(text) > maxPlanSize {
		return stored, fmt.Errorf("%s: this is too large for a plan, which has at most 1 MB", path)
	}
	err = toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&stored)
	var unknown *toml.StrictMissingError
	var invalid *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, column := unknown.Errors[0].Position()
		return stored, fmt.Errorf("%s:%d:%d: unknown key %q: a plan has logs, strict, [import] and [[check]], and a check has forbid or require, name, threshold, set, bind, events and measure",
			path, line, column, strings.Join(unknown.Errors[0].Key(), "."))
	case errors.As(err, &invalid):
		line, column := invalid.Position()
		message := strings.TrimPrefix(invalid.Error(), "toml: ")
		if strings.Contains(message, "struct field") { // it goes on about Go's types
			message = "wrong kind of value: a threshold is a number, a pattern a text in quotes, set and bind are { name = value }, and logs and measure are lists of texts"
		}
		return stored, fmt.Errorf("%s:%d:%d: %s", path, line, column, message)
	case err != nil:
		return stored, fmt.Errorf("%s: %w", path, err)
	}
	return stored, nil
}

func (e planEntry) check(folder string) (c Check, err error) {
	if (e.Forbid == "") == (e.Require == "") {
		return c, errors.New(`give either forbid = "PATTERN" or require = "PATTERN"`)
	}
	if e.Threshold != nil && math.IsNaN(*e.Threshold) {
		return c, errors.New("the threshold must be a number")
	}
	c = Check{
		Name: e.Name, Demand: Forbid, Source: findSource(folder, e.Forbid+e.Require),
		Settings: Settings{Threshold: e.Threshold, Events: e.Events, Measures: e.Measure},
	}
	if e.Require != "" {
		c.Demand = Require
	}
	c.Set, err = texts(e.Set)
	if err != nil {
		return c, err
	}
	c.Bind, err = texts(e.Bind)
	return c, err
}

func texts(table map[string]any) (texts map[string]string, err error) {
	texts = map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		texts[key], err = text(key, table[key])
		if err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func text(key string, value any) (string, error) {
	switch value.(type) {
	case string, int64, float64:
		return fmt.Sprint(value), nil
	}
	return "", fmt.Errorf("%s must be a number or a text in quotes", key)
}

func importOptions(table map[string]any) (options logfile.Options, err error) {
	table = maps.Clone(table)
	var known []string
	for _, setting := range logfile.Settings() {
		if value, given := table[setting.Name]; given {
			*setting.Field(&options), err = settingText(setting, value)
			if err != nil {
				return options, err
			}
		}
		delete(table, setting.Name)
		known = append(known, setting.Name)
	}
	if len(table) > 0 {
		err = fmt.Errorf("unknown setting %q: use %s", slices.Sorted(maps.Keys(table))[0], strings.Join(known, ", "))
	}
	return options, err
}

// settingText also takes a list, as in dbc = ["engine.dbc", "body.dbc"] or missing = [-9999, 65535].
func settingText(setting logfile.Setting, value any) (string, error) {
	list, isList := value.([]any)
	if !isList {
		return text(setting.Name, value)
	}
	items := make([]string, len(list))
	for i, item := range list {
		var err error
		items[i], err = text("each of "+setting.Name, item)
		if err != nil {
			return "", err
		}
	}
	if setting.Paths {
		return logfile.JoinPaths(items...), nil
	}
	return strings.Join(items, ","), nil
}
