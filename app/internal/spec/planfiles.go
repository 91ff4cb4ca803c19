package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/internal/logpath"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// StandardInput is the path of the log that comes from standard input.
const StandardInput = logpath.StandardInput

// FilesOf gives the files that join the log at a path.
func (p *Plan) FilesOf(log string) logset.Set {
	for path, own := range p.OwnFiles {
		if relativeTo(path, log) == "." {
			return p.Files.Overruled(own)
		}
	}
	return p.Files
}

// ImportOf gives the settings that the log at a path is read with. Those of a log go before those of its folder.
func (p *Plan) ImportOf(log string) logfile.Options {
	o, nearest := p.Import, ""
	for path, own := range p.OwnImport {
		if len(path) > len(nearest) && holds(path, log) {
			o, nearest = own, path
		}
	}
	return o
}

// SourceOf is the log at a path as the plan has it read.
func (p *Plan) SourceOf(log string) Log {
	return Log{Path: log, Import: p.ImportOf(log), Files: p.FilesOf(log)}
}

// Covers reports whether the log at a path is named by the plan, or lies in one of its folders.
func (p *Plan) Covers(log string) bool {
	return log != "" && !p.Excludes(log) && slices.ContainsFunc(p.Logs, func(path string) bool { return holds(path, log) })
}

// holds reports whether a path is that of a log, or of a folder above it.
func holds(path, log string) bool { return filepath.IsLocal(relativeTo(path, log)) }

// filesEntry has the keys that make a log of several files. Each is one value or a list.
type filesEntry struct{ Then, With, Reference, Align any }

// addLog takes an entry of a plan's logs: a path, or a table with a file, those that join it and its import settings.
func (p *Plan) addLog(folder string, entry any) error {
	table, isTable := entry.(map[string]any)
	if isTable {
		entry = table["file"]
	}
	path, isText := entry.(string)
	if !isText {
		return errors.New(`logs: write each as "run.csv", or as { file = "run.csv", with = "run.blf" }`)
	}
	path = within(folder, path)
	if _, listed := p.OwnFiles[path]; listed {
		return fmt.Errorf("logs: %s is listed twice: keep one entry", path)
	}
	p.Logs = append(p.Logs, path)
	if !isTable {
		return nil
	}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if !slices.Contains([]string{"file", "then", "with", "reference", "align", "import"}, key) {
			return fmt.Errorf("logs: unknown key %q: a log has file, then, with, reference, align and import", key)
		}
	}
	if p.OwnFiles == nil {
		p.OwnFiles = map[string]logset.Set{}
	}
	own, err := filesEntry{table["then"], table["with"], table["reference"], table["align"]}.set(folder, p.Files)
	p.OwnFiles[path] = own
	if err == nil && table["import"] != nil {
		err = p.addImport(folder, path, table["import"])
	}
	return err
}

func (p *Plan) addImport(folder, log string, entry any) error {
	table, isTable := entry.(map[string]any)
	if !isTable {
		return errors.New(`logs: write the settings of a log as import = { time-unit = "ms" }`)
	}
	o, err := importOptions(table)
	if err != nil {
		return fmt.Errorf("logs: %s: %w", log, err)
	}
	if p.OwnImport == nil {
		p.OwnImport = map[string]logfile.Options{}
	}
	p.OwnImport[log] = o.MapPaths(func(path string) string { return within(folder, path) })
	return nil
}

// set reads the keys. An alignment may also name one of the files that all logs share.
func (e filesEntry) set(folder string, shared logset.Set) (logset.Set, error) {
	then, errThen := textList("then", e.Then)
	with, errWith := addedFiles("with", e.With)
	references, errReference := addedFiles("reference", e.Reference)
	alignments, errAlign := textList("align", e.Align)
	set := logset.Set{Then: then, With: with, Reference: references}.MapPaths(func(path string) string { return within(folder, path) })
	err := cmp.Or(errThen, errWith, errReference, errAlign)
	if len(alignments) > 0 {
		set = shared.Overruled(set)
	}
	for i := 0; i < len(alignments) && err == nil; i++ {
		set, err = set.Aligned(alignments[i])
	}
	return set, err
}

// addedFiles reads files that are each a text as after --with, or a table that may also have import settings.
func addedFiles(key string, value any) (files []logset.File, err error) {
	list, isList := value.([]any)
	if !isList && value != nil {
		list = []any{value}
	}
	for _, entry := range list {
		if text, isText := entry.(string); isText {
			files = append(files, logset.ParseFile(text))
			continue
		}
		table, _ := entry.(map[string]any)
		if table["file"] == nil {
			return nil, fmt.Errorf(`%s: write a file as "NAME=FILE", or as { file = "run.blf", name = "can", align = "1.5 s", dbc = "bus.dbc" }`, key)
		}
		var f logset.File
		for name, field := range map[string]*string{"file": &f.Path, "name": &f.Name, "align": &f.Align} {
			if value, given := table[name]; given && err == nil {
				*field, err = text(name, value)
			}
			delete(table, name)
		}
		if err == nil {
			f.Import, err = importOptions(table)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		files = append(files, f)
	}
	return files, nil
}

// logsText is the keys of a plan that name its logs and their files.
func (p *Plan) logsText(relative func(string) string) (text string) {
	var logs []string
	for _, path := range p.Logs {
		entry := tomlString(relative(path))
		keys := filesKeys(p.OwnFiles[path].MapPaths(relative))
		if own, has := p.OwnImport[path]; has {
			keys = append(keys, "import = "+inlineTable(settingLines(own.MapPaths(relative))))
		}
		if keys != nil {
			entry = "{ file = " + entry + ", " + strings.Join(keys, ", ") + " }"
		}
		logs = append(logs, entry)
	}
	if logs != nil {
		text = "logs = [" + strings.Join(logs, ", ") + "]\n"
	}
	for _, key := range filesKeys(p.Files.MapPaths(relative)) {
		text += key + "\n"
	}
	return text
}

func filesKeys(set logset.Set) (keys []string) {
	if len(set.Then) > 0 {
		keys = append(keys, "then = "+tomlList(set.Then, strings.Clone))
	}
	for i, files := range [][]logset.File{set.With, set.Reference} {
		var entries []string
		for _, f := range files {
			entries = append(entries, addedFileText(f))
		}
		if entries != nil {
			keys = append(keys, [...]string{"with", "reference"}[i]+" = ["+strings.Join(entries, ", ")+"]")
		}
	}
	if set.Align != "" {
		keys = append(keys, "align = "+tomlString(set.Align))
	}
	return keys
}

func addedFileText(f logset.File) string {
	more := tomlLine("name", f.Name) + tomlLine("align", f.Align) + settingLines(f.Import)
	if more == "" && !strings.Contains(f.Path, "=") {
		return tomlString(f.Path)
	}
	return inlineTable(tomlLine("file", f.Path) + more)
}

func inlineTable(lines string) string {
	return "{ " + strings.ReplaceAll(strings.TrimSpace(lines), "\n", ", ") + " }"
}
