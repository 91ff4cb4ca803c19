// Package workspace reads and writes what the window keeps between runs: the
// user's [Preferences], and a [Workspace], which is one analysis. The window now saves
// projects instead of workspaces, and converts those that it opens.
//
// Both are TOML files that begin with their format's version. Every earlier
// version stays readable, and a later one is refused.
package workspace

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"

	"zonescope/engine/pattern"
	"zonescope/io/logfile"
)

// Workspace is a log, a pattern and how they are looked at. Its paths are
// absolute; the file holds them relative to itself.
type Workspace struct {
	Score pattern.Semiring `toml:"score"`
	// Threshold is the least margin of an event. Without one, events are the matches.
	Threshold *float64 `toml:"threshold,omitempty"`
	Log       Log      `toml:"log,omitempty"`
	Pattern   Pattern  `toml:"pattern,omitempty"`
	View      View     `toml:"view,omitempty"`
	Remarks   []Remark `toml:"remark,omitempty"`
}

// Log is a log's file and how it is read.
type Log struct {
	Path string `toml:"path,omitempty"`
	// Demo stands for the built-in demo log, which has no path.
	Demo   bool            `toml:"demo,omitempty"`
	Import logfile.Options `toml:"import,omitempty"`
}

// Pattern is a pattern and how it is applied to the log.
type Pattern struct {
	Path string `toml:"path,omitempty"`
	// Source is the text of a pattern that has no file, or differs from it in
	// more than its parameters. It takes precedence over the file.
	Source string `toml:"source,multiline,omitempty"`
	// Parameters overrule the values in the pattern's text. The window lists only
	// those that differ, so that the others follow later edits of the pattern.
	Parameters map[string]string `toml:"parameters,omitempty"`
	// Bindings give the log's channel for a name in the pattern.
	Bindings map[string]string `toml:"bindings,omitempty"`
}

// View is what the panes show.
type View struct {
	// Lanes lists the channels and expressions of each lane, from the top.
	// Without any, the plot shows the pattern's channels.
	Lanes [][]string `toml:"lanes,omitempty"`
	// ByEnd draws the map with the end upwards, in place of the duration.
	ByEnd bool `toml:"by-end,omitempty"`
	// Visible is the part of the time axis in view.
	Visible Stretch `toml:"visible,inline,omitempty"`
	// Selection is the selected stretch.
	Selection Stretch `toml:"selection,inline,omitempty"`
}

// Remark is what the user has said about a stretch of the log, usually an event.
// It belongs to the time and not to the pattern, so it outlasts edits of that.
type Remark struct {
	Stretch
	Mark Mark   `toml:"mark,omitempty"`
	Note string `toml:"note,omitempty"`
}

// Mark says whether a stretch is what the user is looking for. The empty mark says nothing.
type Mark string

// The marks.
const (
	Right Mark = "right"
	Wrong Mark = "wrong"
)

// Stretch is two times in seconds, as exact decimals. Its zero value is none.
type Stretch struct {
	From string `toml:"from"`
	To   string `toml:"to"`
}

const workspaceVersion = 2

// File is a workspace with the version of the format that it was stored in.
type File struct {
	Version int `toml:"zonescope-workspace"`
	Workspace
}

// ListsEveryParameter reports whether the file is of version 1, which stored all
// of a pattern's parameters. Where one of them differs from the pattern's file,
// only the user knows whether it was meant to, or the pattern was edited since.
func (f File) ListsEveryParameter() bool { return f.Version == 1 }

// Load reads a workspace. The files that it names need not exist.
func Load(path string) (Workspace, error) {
	file, err := LoadFile(path)
	return file.Workspace, err
}

// LoadFile is [Load] for a caller that needs to know the version.
func LoadFile(path string) (file File, err error) {
	if err := read(path, "workspace", workspaceVersion, &file); err != nil {
		return File{}, err
	}
	if file.Score > pattern.MaxPlus { // TOML takes a number for it too
		return File{}, fmt.Errorf("%s: the score must be supinf, boolean, tropical or maxplus", path)
	}
	if t := file.Threshold; t != nil && (math.IsNaN(*t) || math.IsInf(*t, 0)) {
		return File{}, fmt.Errorf("%s: the threshold must be a finite number", path)
	}
	for i, r := range file.Remarks {
		if err := r.Validate(); err != nil {
			return File{}, fmt.Errorf("%s: remark %d: %w", path, i+1, err)
		}
	}
	file.Workspace, err = file.withPaths(path, absolute)
	return file, err
}

// Validate says what is wrong with a remark that was read from a file.
func (r Remark) Validate() error {
	if r.Mark != "" && r.Mark != Right && r.Mark != Wrong {
		return fmt.Errorf("the mark must be %s or %s, not %q", Right, Wrong, r.Mark)
	}
	from, badFrom := strconv.ParseFloat(r.From, 64)
	to, badTo := strconv.ParseFloat(r.To, 64)
	if badFrom != nil || badTo != nil || to < from {
		return fmt.Errorf("from and to must be times in seconds, the earlier first, not %q and %q", r.From, r.To)
	}
	return nil
}

// Save writes the workspace, or leaves the file at path as it was.
func (w Workspace) Save(path string) error {
	stored, err := w.withPaths(path, relative)
	if err != nil {
		return err
	}
	return write(path, File{workspaceVersion, stored})
}

// withPaths converts each path, given the folder of the workspace's file.
func (w Workspace) withPaths(file string, convert func(folder, path string) string) (Workspace, error) {
	folder, err := filepath.Abs(filepath.Dir(file))
	if err != nil {
		return Workspace{}, err
	}
	for _, path := range []*string{&w.Log.Path, &w.Pattern.Path} {
		if *path != "" {
			*path = convert(folder, *path)
		}
	}
	w.Log.Import = w.Log.Import.MapPaths(func(path string) string { return convert(folder, path) })
	return w, nil
}

func absolute(folder, path string) string {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

func relative(folder, path string) string {
	// There is no relative path to another drive.
	if shorter, err := filepath.Rel(folder, path); err == nil {
		path = shorter
	}
	return filepath.ToSlash(path)
}
