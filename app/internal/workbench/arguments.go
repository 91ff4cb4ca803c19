package workbench

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/internal/logpath"
)

// Files opens what is named on the command line, chosen or dropped, in any order. One log and one
// pattern go to the panes, in place of any that a project had open. More than that joins the
// project, as folders and tables of requirements do. The name of a template, or a one-line
// pattern, stands for a pattern's file.
func Files(arguments ...string) (Opening, error) { return files(arguments, false) }

// FilesAsChecks is [Files], except that a single log or pattern joins the project too.
func FilesAsChecks(arguments ...string) (Opening, error) { return files(arguments, true) }

func files(arguments []string, join bool) (o Opening, err error) {
	named := map[kind][]string{}
	for _, argument := range arguments {
		k, path, err := classify(argument)
		if err != nil {
			return o, err
		}
		named[k] = append(named[k], path)
	}
	logs, patterns := slices.Concat(named[logKind], named[folderKind]), named[patternKind]
	switch projects := named[projectKind]; {
	case len(projects) > 1:
		return o, fmt.Errorf("%s and %s are each a project, and the window shows one at a time", filepath.Base(projects[0]), filepath.Base(projects[1]))
	case len(projects) == 1:
		project, err := spec.LoadProject(projects[0])
		if err != nil {
			return o, err
		}
		o = openingOf(project)
	}
	if len(logs) == 1 && len(named[logKind]) == 1 && !join {
		o = o.withLog(logs[0])
		if o.Project != nil && len(o.Project.Checks) > 0 {
			o.Log = o.Project.SourceOf(logs[0])
		}
	}
	if join || len(logs) > 1 || len(patterns) > 1 || len(named[folderKind])+len(named[tableKind]) > 0 || o.Project != nil && len(o.Project.Checks) > 0 {
		return o.joinedBy(logs, patterns, named[tableKind])
	}
	if len(patterns) == 1 {
		check := spec.Check{Source: spec.FindSource(patterns[0])}
		if o.Check != nil {
			check.Threshold = o.Check.Threshold
		}
		o.Check, o.inProject, o.fitTemplate = &check, false, check.Template != ""
	}
	return o, nil
}

// joinedBy is the opening with logs and checks for the project. As with the command check, logs
// that are named beside a project replace its own.
func (o Opening) joinedBy(logs, patterns, tables []string) (Opening, error) {
	o.Logs = slices.SortedFunc(slices.Values(logs), logpath.CompareNames)
	if o.Project != nil && len(logs) > 0 {
		o.Project.Logs = nil
	}
	for _, path := range tables {
		table, err := spec.LoadPlan(path)
		if err == nil {
			_, err = table.Resolve(spec.Settings{})
		}
		if err != nil {
			return o, err
		}
		o.Checks, o.Warnings = append(o.Checks, table.Checks...), append(o.Warnings, table.Warnings...)
	}
	for _, argument := range patterns {
		check := spec.NewCheck(spec.Forbid, argument)
		if _, err := check.Resolve(); err != nil {
			return o, err
		}
		o.Checks = append(o.Checks, check)
	}
	return o, nil
}

// kind is what an argument stands for.
type kind int

const (
	logKind kind = iota
	folderKind
	patternKind
	tableKind
	projectKind
)

var (
	projectStart = regexp.MustCompile(`(?m)^\W*zonescope-workspace\s*=|^\[(\[check\]|window)\]`)
	patternStart = regexp.MustCompile(`(?mi)^\W*(strict\s+)?digraph\b[^{\n]*\s*\{`)
)

// classify goes by a file's extension, or else by how it begins. It makes a file's path absolute.
func classify(argument string) (k kind, path string, err error) {
	info, err := os.Stat(logpath.OnDisk(argument))
	switch {
	case err != nil && spec.FindSource(argument).Path == "":
		return patternKind, argument, nil
	case err != nil:
		return k, "", err
	case !info.IsDir() && !info.Mode().IsRegular():
		return k, "", fmt.Errorf("%s is a pipe or a device: pipe it into the window as in: cat %[1]s | zonescope - PATTERN", argument)
	}
	path, err = filepath.Abs(argument)
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case err != nil || logpath.IsFolder(path):
		return folderKind, path, err
	case extension == ".dot" || extension == ".gv":
		return patternKind, path, nil
	case extension == ".toml":
		return projectKind, path, nil
	case spec.IsTableOfChecks(path):
		return tableKind, path, nil
	}
	head, err := readHead(path, 4096)
	switch {
	case projectStart.Match(head):
		return projectKind, path, nil
	case patternStart.Match(head):
		return patternKind, path, nil
	}
	return logKind, path, err
}

func readHead(path string, size int64) ([]byte, error) {
	file, err := os.Open(logpath.OnDisk(path))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, size))
}
