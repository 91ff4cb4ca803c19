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
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"zonescope/internal/logset"
)

// The tables of settings hold `any`, since people write both 5 and "5 ms" there.
type planFile struct {
	Version int
	Logs    []any
	filesEntry
	Exclude []string
	Strict  bool
	About   map[string]any
	Import  map[string]any
	Check   []planEntry
	Waiver  []waiverEntry
	Derived []string
	projectKeys
}

type planEntry struct {
	ID, Logs             any
	Name, Text           string
	Assert, STL, Drawing string
	Forbid, Require      string
	File                 string
	Threshold            *float64
	Set, Bind            map[string]any
	Events               string
	Measure              []string
}

// LoadPlan reads a plan file, which is TOML or a table. The paths in it are relative to the file. Its patterns
// are not read until [Plan.Resolve].
func LoadPlan(path string) (*Plan, error) {
	if IsTable(path) {
		return loadTable(path)
	}
	text, err := readPlan(path)
	if err != nil {
		return nil, err
	}
	if isWorkspace(text) {
		return nil, fmt.Errorf("%s is a workspace, which has no checks: open it in the window, add some, and save it", path)
	}
	plan, err := parsePlan(path, text)
	if err == nil && len(plan.Checks) == 0 && plan.Window != nil {
		return nil, fmt.Errorf("%s: the project has no checks: in the window, choose Checks › Add to checks, and save it", path)
	}
	if err == nil && len(plan.Checks) == 0 {
		return nil, fmt.Errorf(`%s: the plan has no checks: add a [[check]] with assert = "REQUIREMENT" or forbid = "PATTERN"`, path)
	}
	return plan, err
}

func parsePlan(path string, text []byte) (*Plan, error) {
	stored, err := decodePlan(path, text)
	if stored.Version > planVersion { // its keys may be unknown
		return nil, fmt.Errorf("%s: the plan has version %d, and this program reads up to %d: use a newer one", path, stored.Version, planVersion)
	}
	if err != nil {
		return nil, err
	}
	plan, folder := &Plan{Path: path, Strict: stored.Strict}, filepath.Dir(path)
	plan.Import, err = importOptions(stored.Import)
	if err != nil {
		return nil, fmt.Errorf("%s: [import]: %w", path, err)
	}
	plan.Import = plan.Import.MapPaths(func(file string) string { return within(folder, file) })
	plan.Files, err = stored.set(folder, logset.Set{})
	for i := 0; i < len(stored.Logs) && err == nil; i++ {
		err = plan.addLog(folder, stored.Logs[i])
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, log := range stored.Exclude {
		plan.Exclude = append(plan.Exclude, within(folder, log))
	}
	plan.About, err = facts(stored.About, text)
	if err != nil {
		return nil, fmt.Errorf("%s: [about]: %w", path, err)
	}
	if err := stored.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	keys := stored.withPaths(func(file string) string { return within(folder, file) })
	plan.Remarks, plan.Window = keys.Remarks, keys.Window
	if len(stored.Derived) > 0 {
		plan.Derived, err = Derived{Folder: folder}.With(stored.Derived...)
		if err != nil {
			return nil, fmt.Errorf("%s: derived: %w", path, err)
		}
	}
	for i, entry := range stored.Check {
		if err := plan.add(entry, ""); err != nil {
			return nil, plan.Locate(i, err)
		}
	}
	for i, entry := range stored.Waiver {
		waiver, err := entry.waiver(folder)
		if err != nil {
			return nil, fmt.Errorf("%s: waiver %d: %w", path, i+1, err)
		}
		plan.Waivers = append(plan.Waivers, waiver)
	}
	return plan, nil
}

// add appends the check that an entry of the plan's file describes.
func (p *Plan) add(entry planEntry, place string) error {
	check, err := entry.check(filepath.Dir(p.Path))
	if err == nil && check.ID != "" && slices.ContainsFunc(p.Checks, func(c Check) bool { return c.ID == check.ID }) {
		err = fmt.Errorf("an earlier check has the id %q too: give each its own", check.ID)
	}
	if err != nil {
		return err
	}
	check.Place = place
	p.Checks = append(p.Checks, check)
	return nil
}

// facts lists the table [about] of a plan. Decoding forgets the order of keys, so that is taken from the plan's text.
func facts(table map[string]any, plan []byte) (list []Fact, err error) {
	var order []string
	var parser unstable.Parser
	parser.Reset(plan)
	for inAbout := false; parser.NextExpression(); {
		node := parser.Expression()
		key := node.Key()
		key.Next()
		if name := string(key.Node().Data); node.Kind != unstable.KeyValue {
			inAbout = name == "about"
		} else if inAbout {
			order = append(order, name)
		}
	}
	byPlace := func(a, b string) int { return cmp.Or(slices.Index(order, a)-slices.Index(order, b), cmp.Compare(a, b)) }
	for _, key := range slices.SortedFunc(maps.Keys(table), byPlace) {
		values, err := textList(key, table[key])
		if err != nil {
			return nil, err
		}
		list = append(list, Fact{Key: key, Value: strings.Join(values, ", ")})
	}
	return list, nil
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

func decodePlan(path string, text []byte) (stored planFile, err error) {
	if len(text) > maxPlanSize {
		return stored, fmt.Errorf("%s: this is too large for a plan, which has at most 16 MB", path)
	}
	err = toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&stored)
	var unknown *toml.StrictMissingError
	var invalid *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, column := unknown.Errors[0].Position()
		key := unknown.Errors[0].Key()
		return stored, fmt.Errorf("%s:%d:%d: unknown key %q: %s", path, line, column, strings.Join(key, "."), knownKeys(key[0]))
	case errors.As(err, &invalid):
		line, column := invalid.Position()
		message := strings.TrimPrefix(invalid.Error(), "toml: ")
		if strings.Contains(message, "struct field") { // it goes on about Go's types
			message = "wrong kind of value: a threshold is a number, a pattern or a requirement a text in quotes, set and bind are { name = value }, and logs and measure are lists of texts"
		}
		return stored, fmt.Errorf("%s:%d:%d: %s", path, line, column, message)
	case err != nil:
		return stored, fmt.Errorf("%s: %w", path, err)
	}
	return stored, nil
}

// knownKeys says which keys there are in a table of a plan.
func knownKeys(table string) string {
	switch table {
	case "check":
		return "a check has assert, stl, forbid or require, and id, name, text, logs, set, bind, drawing, file, threshold, events and measure"
	case "waiver":
		return "a waiver has check, log, sha256, from, to, reason and by"
	case "remark":
		return "a remark has log, from, to, mark, note, check and channels"
	case "window":
		return "the window writes this table itself, and it can be removed as a whole"
	}
	return "a plan has logs, then, with, reference, align, exclude, strict, derived, [about], [import], [[check]] and [[waiver]]"
}

func (e planEntry) check(folder string) (c Check, err error) {
	given := 0
	for demand, argument := range []string{Forbid: e.Forbid, Require: e.Require, Assert: e.Assert, STL: e.STL} {
		if argument != "" {
			c, given = newCheck(folder, Demand(demand), argument), given+1
		}
	}
	switch {
	case given != 1:
		return c, errors.New(`give either forbid = "PATTERN" or require = "PATTERN", or else assert = "REQUIREMENT" or stl = "FORMULA"`)
	case e.Threshold != nil && math.IsNaN(*e.Threshold):
		return c, errors.New("the threshold must be a number")
	case c.Demand.IsRequirement() && (e.Threshold != nil || e.Events != "" || len(e.Measure) > 0):
		return c, errors.New("threshold, events and measure are for a pattern: a requirement has its limits in its text")
	case e.Drawing != "" && !c.Demand.IsRequirement():
		return c, errors.New("drawing is for a requirement that has pattern('drawing') in it")
	case e.Drawing != "":
		c.Digraph = e.Drawing
	}
	if e.File != "" {
		if c.Digraph == "" || c.Demand.IsRequirement() {
			return c, errors.New("file only says where a digraph in forbid or require was taken from")
		}
		c.Path, c.Folder = within(folder, e.File), ""
	}
	c.Name, c.Wording, c.Settings = e.Name, e.Text, Settings{Threshold: e.Threshold, Events: e.Events, Measures: e.Measure}
	if e.ID != nil {
		c.ID, err = text("id", e.ID)
		if err != nil {
			return c, err
		}
	}
	c.Logs, err = textList("logs", e.Logs)
	if err != nil {
		return c, err
	}
	for _, glob := range c.Logs {
		if _, err := path.Match(strings.ReplaceAll(glob, `\`, "/"), ""); err != nil {
			return c, fmt.Errorf(`logs: %q is no glob: write it as "cold_*.csv"`, glob)
		}
	}
	c.Set, err = texts(e.Set)
	if err != nil {
		return c, err
	}
	c.Bind, err = texts(e.Bind)
	return c, err
}
