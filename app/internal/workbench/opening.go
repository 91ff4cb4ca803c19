package workbench

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/assets"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/workspace"
)

// Opening says what to open. What it leaves empty stays as it is.
type Opening struct {
	Log   workspace.Log
	Check *spec.Check
	// Setup is the rest of a workspace, if one is opened.
	Setup *Setup
	// Follow reads the log as it grows. The opening waits for its first rows.
	Follow bool
	// AsText opens a pattern even though its text is no digraph.
	AsText bool

	pipe        io.Reader    // gives the log, in place of a file
	guessImport bool         // the last log's import settings may suit this one
	fitTemplate bool         // the check is a template whose settings are to be proposed
	inWorkspace bool         // the check is the one that the workspace holds
	inPlan      *Check       // the check is this one of the plan
	event       *signal.Span // to select once the events have been found
}

// Setup is what a workspace holds beside its log and its check.
type Setup struct {
	// Path is that of the workspace's file, if there is one.
	Path    string
	Score   pattern.Semiring
	View    workspace.View
	Remarks []workspace.Remark
	// Ambiguous says that the file is of a format that cannot tell whether its
	// [Workspace.Overrides] were meant, so the user has to be asked.
	Ambiguous bool

	recovered *Unsaved // the copy that it was read from, after a crash
}

func openingOf(stored workspace.Workspace) Opening {
	return Opening{
		Log: stored.Log, Check: new(spec.OpenCheck{Pattern: stored.Pattern, Threshold: stored.Threshold}.Check()),
		Setup: &Setup{Score: stored.Score, View: stored.View, Remarks: stored.Remarks},
	}
}

// Demo opens the built-in log at the worst case of the built-in requirement. Behind that lies the built-in pattern.
func Demo() Opening {
	check := spec.NewCheck(spec.Assert, assets.DemoRequirement)
	check.Digraph = string(assets.DemoPattern)
	return Opening{Log: workspace.Log{Demo: true}, Check: &check, Setup: &Setup{}, event: &signal.Span{}}
}

// Blank opens an empty pattern.
func Blank() Opening { return Opening{Check: &spec.Check{}} }

// AsSet is the opening with its import settings taken as final, even if there are none.
func (o Opening) AsSet() Opening {
	o.guessImport = false
	return o
}

// Piped is the opening with its log read from a pipe, as that delivers it.
func (o Opening) Piped(pipe io.Reader) Opening {
	o = o.withLog("")
	o.pipe, o.Follow = pipe, true
	return o
}

func (o Opening) hasLog() bool { return o.Log.Path != "" || o.Log.Demo || o.pipe != nil }

// withLog replaces the log, and drops what a workspace says about times in another.
// A workspace that was saved on a pipe names no log, and is taken to be about the file given.
func (o Opening) withLog(path string) Opening {
	same := path != "" && (path == o.Log.Path || !o.hasLog())
	if o.Setup != nil && !same {
		s := *o.Setup
		s.View.Visible, s.View.Selection, s.Remarks = workspace.Stretch{}, workspace.Stretch{}, nil
		o.Setup = &s
	}
	o.Log.Path, o.Log.Demo, o.guessImport = path, false, o.Setup == nil
	return o
}

// Files opens a log, a pattern or a workspace, in any order. A log or a pattern
// given beside a workspace takes the place of the workspace's own. The name of
// a template, or a one-line pattern, stands for a pattern's file.
func Files(arguments ...string) (o Opening, err error) {
	named := map[kind]string{}
	for _, argument := range arguments {
		k, path, err := classify(argument)
		if err != nil {
			return Opening{}, err
		}
		if other, taken := named[k]; taken {
			return Opening{}, fmt.Errorf("%s and %s are each a %s, and the window shows one at a time", filepath.Base(other), filepath.Base(path), k)
		}
		named[k] = path
	}
	if path, given := named[workspaceKind]; given {
		file, err := workspace.LoadFile(path)
		if err != nil {
			return Opening{}, err
		}
		o = openingOf(file.Workspace)
		o.Setup.Path, o.Setup.Ambiguous, o.inWorkspace = path, file.ListsEveryParameter(), true
	}
	if path, given := named[logKind]; given {
		o = o.withLog(path)
	}
	if argument, given := named[patternKind]; given {
		check := spec.Check{Source: spec.FindSource(argument)}
		if o.Check != nil {
			check.Threshold = o.Check.Threshold
		}
		o.Check, o.inWorkspace, o.fitTemplate = &check, false, check.Template != ""
	}
	return o, nil
}

type kind string

const (
	logKind       kind = "log"
	patternKind   kind = "pattern"
	workspaceKind kind = "workspace"
)

var (
	workspaceStart = regexp.MustCompile(`(?m)^\W*zonescope-workspace\s*=`)
	patternStart   = regexp.MustCompile(`(?mi)^\W*(strict\s+)?digraph\b[^{\n]*\s*\{`)
)

// classify goes by a file's extension, or else by how it begins. It makes a file's path absolute.
func classify(argument string) (k kind, path string, err error) {
	info, err := os.Stat(argument)
	switch {
	case err != nil && spec.FindSource(argument).Path == "":
		return patternKind, argument, nil
	case err != nil:
		return "", "", err
	case info.IsDir():
		return "", "", fmt.Errorf("%s is a folder: choose a file in it", argument)
	case !info.Mode().IsRegular():
		return "", "", fmt.Errorf("%s is a pipe or a device: pipe it into the window as in: cat %[1]s | zonescope - PATTERN", argument)
	}
	path, err = filepath.Abs(argument)
	if err != nil {
		return "", "", err
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".dot", ".gv":
		return patternKind, path, nil
	case ".toml":
		return workspaceKind, path, nil
	}
	head, err := readHead(path, 4096)
	switch {
	case workspaceStart.Match(head):
		return workspaceKind, path, nil
	case patternStart.Match(head):
		return patternKind, path, nil
	}
	return logKind, path, err
}

func readHead(path string, size int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, size))
}
