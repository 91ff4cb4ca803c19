package spec

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"zonescope/engine/pattern"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
	"zonescope/io/workspace"
)

// A project is a plan with the keys in this file. They are for the window, and change no verdict.

// DemoLog stands for the built-in log where a [Remark] or a [View] names its log. A pipe is [StandardInput].
const DemoLog = ""

// Log is a log's files and how they are read.
type Log struct {
	Path string `toml:"path,omitempty"`
	// Demo stands for the built-in log, which has no path.
	Demo   bool            `toml:"demo,omitempty"`
	Import logfile.Options `toml:"import,omitempty"`
	// Files are those that join the file at Path.
	Files logset.Set `toml:"files,omitempty"`
}

// LogKey is how remarks and views name a log.
func LogKey(log Log) string {
	if log.Demo {
		return DemoLog
	}
	return cmp.Or(log.Path, StandardInput)
}

// Remark is a mark or a note on a stretch of one log.
type Remark struct {
	Log string `toml:"log,omitempty"`
	workspace.Remark
	// Check is the title of the plan's check that the remark was made under, and Channels are
	// those that the open check read. They keep the remark off the events of unrelated checks.
	Check    string   `toml:"check,omitempty"`
	Channels []string `toml:"channels,omitempty"`
}

// Window is what was open when a project was saved.
type Window struct {
	Score pattern.Semiring `toml:"score"`
	Panes
	Log   Log       `toml:"log,omitempty"`
	Check OpenCheck `toml:"check,omitempty"`
	Views []View    `toml:"view,omitempty"`
}

// Panes says which panes are in front, and what they show of any log.
type Panes struct {
	// Checks says that the grid of checks covers the others.
	Checks bool     `toml:"checks,omitempty"`
	Tabs   []string `toml:"tabs,omitempty"`
	// ByEnd draws the map with the end upwards, in place of the duration.
	ByEnd bool `toml:"by-end,omitempty"`
	// Lanes has the channels and expressions of each lane. Above them come those that the open
	// check reads, unless OnlyLanes is set.
	Lanes     [][]string `toml:"lanes,omitempty"`
	OnlyLanes bool       `toml:"only-lanes,omitempty"`
	// Units has the unit of each trace that is shown in another than its own.
	Units map[string]string `toml:"units,omitempty"`
	// Tolerances are those of the table that compares the open log with its reference.
	Tolerances Comparison `toml:"tolerances,omitempty"`
}

// View is the times of one log that are being looked at.
type View struct {
	Log       string            `toml:"log,omitempty"`
	Visible   workspace.Stretch `toml:"visible,inline,omitempty"`
	Selection workspace.Stretch `toml:"selection,inline,omitempty"`
	Cursors   workspace.Stretch `toml:"cursors,inline,omitempty"`
}

// OpenCheck is the stored form of the check in the editor.
type OpenCheck struct {
	// Number counts from 1 among the plan's checks, and is 0 for a check that is not one of them.
	// If nothing else is set, the editor has that check just as the plan has it.
	Number int `toml:"number,omitempty"`
	// Requirement is "assert" or "stl" if Line is the text of one.
	Requirement string   `toml:"requirement,omitempty"`
	Threshold   *float64 `toml:"threshold,omitempty"`
	// The rest are as in [Check], whose Digraph, Set and Bind are here Source, Parameters and Bindings.
	Path       string            `toml:"path,omitempty"`
	Template   string            `toml:"template,omitempty"`
	Line       string            `toml:"line,omitempty"`
	Source     string            `toml:"source,multiline,omitempty"`
	Parameters map[string]string `toml:"parameters,omitempty"`
	Bindings   map[string]string `toml:"bindings,omitempty"`
	Events     string            `toml:"events,omitempty"`
	Measures   []string          `toml:"measures,omitempty"`
	// Folder is [Source.Folder]. The stored texts name their files from the project's folder instead.
	Folder string `toml:"-"`
}

// Stored is the check as a project holds the open one.
func (c Check) Stored() OpenCheck {
	stored := OpenCheck{
		Path: c.Path, Template: c.Template, Line: c.Line, Source: c.Digraph, Folder: c.Folder,
		Parameters: c.Set, Bindings: c.Bind, Threshold: c.Threshold, Events: c.Events, Measures: c.Measures,
	}
	if c.Demand.IsRequirement() {
		stored.Requirement = c.Demand.String()
	}
	return stored
}

// Check is the inverse of [Check.Stored].
func (s OpenCheck) Check() Check {
	return Check{
		Demand:   map[string]Demand{Assert.String(): Assert, STL.String(): STL}[s.Requirement],
		Source:   Source{Path: s.Path, Template: s.Template, Line: s.Line, Digraph: s.Source},
		Settings: Settings{Set: s.Parameters, Bind: s.Bindings, Threshold: s.Threshold, Events: s.Events, Measures: s.Measures},
	}
}

// OpenCheck is the check that the editor had. The plan must have a Window.
func (p *Plan) OpenCheck() Check {
	c := p.Window.Check.Check()
	if n := p.Window.Check.Number; c.Source == (Source{}) && 0 < n && n <= len(p.Checks) {
		return p.Checks[n-1]
	}
	if p.Path != "" && namesFile.MatchString(c.Line+c.Digraph) {
		c.Folder = filepath.Dir(p.Path)
	}
	return c
}

var workspaceStart = regexp.MustCompile(`(?m)^\W*zonescope-workspace\s*=`)

// isWorkspace reports whether a text is that of a workspace, which earlier versions of the window saved.
func isWorkspace(text []byte) bool { return workspaceStart.Match(text) }

// LoadProject is [LoadPlan] for the window. It needs no checks, and also reads a workspace.
func LoadProject(path string) (*Plan, error) {
	text, err := readPlan(path)
	if err != nil {
		return nil, err
	}
	if !isWorkspace(text) {
		return parsePlan(path, text)
	}
	w, err := workspace.Load(path)
	if err != nil {
		return nil, err
	}
	open, p := Log{Path: w.Log.Path, Demo: w.Log.Demo, Import: w.Log.Import}, w.Pattern
	log := LogKey(open)
	plan := &Plan{Path: path, Window: &Window{
		Score: w.Score, Panes: Panes{ByEnd: w.View.ByEnd, Lanes: w.View.Lanes, OnlyLanes: w.View.Lanes != nil}, Log: open,
		Check: OpenCheck{Threshold: w.Threshold, Path: p.Path, Source: p.Source, Parameters: p.Parameters, Bindings: p.Bindings},
		Views: []View{{Log: log, Visible: w.View.Visible, Selection: w.View.Selection}},
	}}
	for _, r := range w.Remarks {
		plan.Remarks = append(plan.Remarks, Remark{Log: log, Remark: r})
	}
	return plan, nil
}

// WithLogMoved is a copy of the plan in which a log has another path.
func (p Plan) WithLogMoved(from, to string) *Plan {
	move := func(path string) string {
		if path == from {
			return to
		}
		return path
	}
	keys := projectKeys{p.Remarks, p.Window}.withLogs(move)
	p.Remarks, p.Window, p.Logs, p.Waivers = keys.Remarks, keys.Window, slices.Clone(p.Logs), slices.Clone(p.Waivers)
	for i, log := range p.Logs {
		p.Logs[i] = move(log)
	}
	for i, w := range p.Waivers {
		p.Waivers[i].Log = move(w.Log)
	}
	if own, has := p.OwnFiles[from]; has {
		p.OwnFiles = maps.Clone(p.OwnFiles)
		p.OwnFiles[to] = own
	}
	if own, has := p.OwnImport[from]; has {
		p.OwnImport = maps.Clone(p.OwnImport)
		p.OwnImport[to] = own
	}
	return &p
}

// version is the earliest that can hold the plan, so that older programs go on reading what they can.
func (p *Plan) version() int {
	if p.Window == nil && p.Remarks == nil && p.Derived.List == "" {
		return 1
	}
	return planVersion
}

// projectKeys is the end of a project's file.
type projectKeys struct {
	Remarks []Remark `toml:"remark,omitempty"`
	Window  *Window  `toml:"window,omitempty"`
}

// projectStart is where those keys begin.
var projectStart = regexp.MustCompile(`(?m)^[ \t]*\[(\[remark\]|\[?window[.\]])`)

func (k projectKeys) validate() error {
	for i, r := range k.Remarks {
		if err := r.Validate(); err != nil {
			return fmt.Errorf("remark %d: %w", i+1, err)
		}
	}
	if k.Window != nil {
		for _, t := range append(slices.Collect(maps.Values(k.Window.Tolerances.Own)), k.Window.Tolerances.Tolerance) {
			if err := t.Validate(); err != nil {
				return fmt.Errorf("[window.tolerances]: %s", strings.TrimPrefix(err.Error(), "--"))
			}
		}
	}
	switch w := k.Window; {
	case w == nil:
	case w.Score > pattern.MaxPlus: // TOML takes a number for it too
		return fmt.Errorf("[window]: the score must be supinf, boolean, tropical or maxplus, not %d", w.Score)
	case w.Check.Threshold != nil && math.IsNaN(*w.Check.Threshold):
		return fmt.Errorf("[window.check]: the threshold must be a number, not %v", *w.Check.Threshold)
	case !slices.Contains([]string{"", Assert.String(), STL.String()}, w.Check.Requirement):
		return fmt.Errorf("[window.check]: requirement must be assert or stl, not %q", w.Check.Requirement)
	}
	return nil
}

// withLogs is a copy in which the name of each log has been converted.
func (k projectKeys) withLogs(convert func(string) string) projectKeys {
	k.Remarks = slices.Clone(k.Remarks)
	for i, r := range k.Remarks {
		k.Remarks[i].Log = convert(r.Log)
	}
	if k.Window != nil {
		w := *k.Window
		k.Window, w.Views, w.Log.Path = &w, slices.Clone(w.Views), convert(w.Log.Path)
		for i, view := range w.Views {
			w.Views[i].Log = convert(view.Log)
		}
	}
	return k
}

// withPaths is a copy in which each path has been converted.
func (k projectKeys) withPaths(convert func(string) string) projectKeys {
	ifFile := func(path string) string {
		if path == "" || path == StandardInput {
			return path
		}
		return convert(path)
	}
	k = k.withLogs(ifFile)
	if w := k.Window; w != nil {
		w.Log.Import, w.Log.Files, w.Check.Path = w.Log.Import.MapPaths(convert), w.Log.Files.MapPaths(convert), ifFile(w.Check.Path)
	}
	return k
}

// projectText is the keys that follow the checks and the waivers.
func (p *Plan) projectText(folder string) string {
	keys := projectKeys{p.Remarks, p.Window}.withPaths(func(path string) string { return relativeTo(folder, path) })
	if w := keys.Window; w != nil && w.Check.Path == "" {
		w.Check.Line, w.Check.Source = movedText(w.Check.Line, w.Check.Folder, folder), movedText(w.Check.Source, w.Check.Folder, folder)
	}
	text, _ := toml.Marshal(keys) // texts and numbers cannot fail
	if len(text) == 0 {
		return ""
	}
	return "\n" + string(text)
}
