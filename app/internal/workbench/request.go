package workbench

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"zonescope/assets"
	"zonescope/engine/pattern"
	"zonescope/engine/template"
	"zonescope/io/patternfile"
	"zonescope/io/templates"
	"zonescope/io/workspace"
)

// Request says what to open. A log or a pattern that it leaves empty stays as it is.
type Request struct {
	workspace.Workspace
	// Whole says that it also replaces the score, the threshold and the view, and
	// the pattern even if it names none.
	Whole bool
	// File is that of the workspace, if there is one.
	File string
	// AsText opens a pattern even though its text is no digraph.
	AsText bool
	// Follow reads the log as it grows. The request waits for its first rows.
	Follow bool
	// Ambiguous says that the workspace is of a format that cannot tell whether
	// its [Workbench.Overrides] were meant, so the user has to be asked.
	Ambiguous bool

	pipe        io.Reader          // gives the log, in place of a file
	first       *Log               // the first rows of a followed log, once they are there
	ownPattern  bool               // the pattern is the one that the workspace names
	guessImport bool               // the last log's import settings may suit this one
	template    *template.Template // to be fitted to the log
	recovered   string             // the file of the unsaved work that this brings back
}

// ReplacesPattern reports whether the open pattern would be closed.
func (r Request) ReplacesPattern() bool {
	return r.Whole || r.Pattern.Path != "" || r.Pattern.Source != ""
}

// AsSet is the request with its import settings taken as final, even if there are none.
func (r Request) AsSet() Request {
	r.guessImport = false
	return r
}

func (r Request) hasLog() bool { return r.Log.Path != "" || r.Log.Demo || r.pipe != nil }

// Piped is the request with its log read from a pipe, as that delivers it.
func (r Request) Piped(pipe io.Reader) Request {
	r = r.withLog("")
	r.pipe, r.Follow = pipe, true
	return r
}

// withLog replaces the log, and drops what a workspace says about times in another.
// A workspace that was saved on a pipe names no log, and is taken to be about the file given.
func (r Request) withLog(path string) Request {
	if same := path != "" && (path == r.Log.Path || !r.hasLog()); !same {
		r.View.Visible, r.View.Selection, r.Remarks = workspace.Stretch{}, workspace.Stretch{}, nil
	}
	r.Log.Path, r.Log.Demo, r.guessImport = path, false, !r.Whole
	return r
}

// Demo is the request for the built-in log and pattern.
func Demo() Request {
	r := Request{Whole: true}
	r.Log.Demo, r.Pattern.Source = true, string(assets.DemoPattern)
	return r
}

// Blank is the request for an empty pattern.
func Blank() (r Request) {
	r.Pattern.Source = blankDraft().Text
	return r
}

// Files is the request for a log, a pattern or a workspace, in any order. A log
// or a pattern given beside a workspace takes the place of the workspace's own.
// The name of a template, or a one-line pattern, stands for a pattern's file.
func Files(paths ...string) (r Request, err error) {
	named := map[kind]string{}
	for _, path := range paths {
		k, err := kindOf(path)
		if err != nil {
			return Request{}, err
		}
		if other, taken := named[k]; taken {
			return Request{}, fmt.Errorf("%s and %s are each a %s, and the window shows one at a time", filepath.Base(other), filepath.Base(path), k)
		}
		if named[k] = path; k != templateKind && k != lineKind {
			if named[k], err = filepath.Abs(path); err != nil {
				return Request{}, err
			}
		}
	}
	if r.File, r.Whole = named[workspaceKind]; r.Whole {
		file, err := workspace.LoadFile(r.File)
		if err != nil {
			return Request{}, err
		}
		r.Workspace, r.ownPattern, r.Ambiguous = file.Workspace, true, file.ListsEveryParameter()
	}
	if path, given := named[logKind]; given {
		r = r.withLog(path)
	}
	if name, given := named[templateKind]; given {
		t, _ := templates.Find(name)
		r.Pattern, r.template, r.ownPattern = workspace.Pattern{Source: t.Source}, &t, false
	}
	if line, given := named[lineKind]; given {
		file, err := patternfile.ParseLine(line, nil)
		if err != nil {
			return Request{}, err
		}
		r.Pattern, r.ownPattern = workspace.Pattern{Source: draftOf(file).Text}, false
	}
	if path, given := named[patternKind]; given {
		r.Pattern, r.ownPattern = workspace.Pattern{Path: path}, false
	}
	return r, nil
}

type kind string

const (
	logKind       kind = "log"
	patternKind   kind = "pattern"
	templateKind  kind = "template"
	lineKind      kind = "one-line pattern"
	workspaceKind kind = "workspace"
)

var (
	workspaceStart = regexp.MustCompile(`(?m)^\W*zonescope-workspace\s*=`)
	patternStart   = regexp.MustCompile(`(?mi)^\W*(strict\s+)?digraph\b[^{\n]*\s*\{`)
)

// kindOf goes by a file's extension, or else by how it begins.
func kindOf(path string) (kind, error) {
	info, err := os.Stat(path)
	switch _, builtIn := templates.Find(path); {
	case errors.Is(err, fs.ErrNotExist) && builtIn:
		return templateKind, nil
	case err != nil && pattern.IsLine(path):
		return lineKind, nil
	case err != nil:
		return "", err
	case info.IsDir():
		return "", fmt.Errorf("%s is a folder: choose a file in it", path)
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is a pipe or a device: pipe it into the window as in: cat %[1]s | zonescope - PATTERN", path)
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".dot", ".gv":
		return patternKind, nil
	case ".toml":
		return workspaceKind, nil
	}
	head, err := readHead(path, 4096)
	switch {
	case workspaceStart.Match(head):
		return workspaceKind, nil
	case patternStart.Match(head):
		return patternKind, nil
	}
	return logKind, err
}

func readHead(path string, size int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, size))
}
