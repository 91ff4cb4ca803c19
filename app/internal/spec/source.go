package spec

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile"
	"zonescope/io/templates"
)

// Source says where a pattern comes from. One of its fields is set, except that a
// drawing which differs from its file has both Digraph and Path. A requirement has its
// text as Line, and may have a Digraph too: see [Drawing].
type Source struct {
	// Path is that of a pattern file.
	Path string
	// Template is the name of a built-in pattern.
	Template string
	// Line is a one-line pattern.
	Line string
	// Digraph is the text of an automaton, in DOT.
	Digraph string
	// Folder is that of the plan that a Line or a Digraph stands in, if that names a file.
	Folder string
}

// namesFile is in a text that may name a file, as table(x, 'curve.csv') and pattern('step.dot') do.
var namesFile = regexp.MustCompile(`(?i)(table|steps|pattern)\s*\(`)

// digraphStart tells the text of a pattern file, maybe below comments, from a one-line pattern.
var digraphStart = regexp.MustCompile(`(?mi)^\s*(strict\s+)?digraph\b[^{\n]*\s*\{`)

// FindSource says what a PATTERN argument stands for: a file, else a template, else
// the text of a pattern. What is none of these is taken for a file that is missing.
func FindSource(argument string) Source { return findSource("", argument) }

func findSource(folder, argument string) Source {
	path := within(folder, argument)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return Source{Path: path}
	}
	if !namesFile.MatchString(argument) {
		folder = ""
	}
	switch template, builtIn := templates.Find(argument); {
	case builtIn:
		return Source{Template: template.Name}
	case digraphStart.MatchString(argument):
		return Source{Digraph: argument, Folder: folder}
	case pattern.IsLine(argument):
		return Source{Line: argument, Folder: folder}
	}
	return Source{Path: path}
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

// open reads the pattern. A one-line pattern declares no parameters, so it takes those
// of the settings that it or their measures use.
func (s Source) open(settings Settings) (*patternfile.File, error) {
	switch {
	case s.Digraph != "":
		return patternfile.Parse("pattern", []byte(s.Digraph))
	case s.Line != "":
		return patternfile.ParseLine(s.Line, settings.Set, settings.Measures...)
	case s.Template != "":
		template, found := templates.Find(s.Template)
		if !found {
			return nil, fmt.Errorf("there is no template %q (zonescope-cli templates lists them)", s.Template)
		}
		return patternfile.Parse(template.Name, []byte(template.Source))
	}
	file, err := patternfile.Load(s.Path)
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(s.Path) == "" {
		err = &fs.PathError{Op: "open", Path: s.Path, Err: errors.New("no such file or template (zonescope-cli templates lists them)")}
	}
	return file, err
}

// name is what the source is called. It is empty for a drawing that has no file.
func (s Source) name() string {
	switch {
	case s.Path != "":
		return strings.TrimSuffix(filepath.Base(s.Path), filepath.Ext(s.Path))
	case s.Template != "":
		return s.Template
	}
	return strings.Join(strings.Fields(s.Line), " ")
}
