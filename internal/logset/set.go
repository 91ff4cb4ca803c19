// Package logset makes one log of several files: the parts that a logger wrote one after
// the other, files that add channels, and runs to compare with. docs/signals.md has the rules.
//
// Each file is read by package logfile. The joined log refers to their chunks, and moves
// their stamps only when a chunk is read, so joining and aligning copy no samples.
package logset

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/internal/logpath"
	"zonescope/io/logfile"
)

// Set is the files that join the first file of a log. The zero value has none. It is a
// value: to change one, change a copy, and replace its slices instead of writing to them.
type Set struct {
	// Then has the later parts. A folder or a glob stands for its files in the order of their times.
	Then []string `toml:"then,omitempty"`
	// With has the files that add channels, and Reference the runs to compare with.
	With      []File `toml:"with,omitempty"`
	Reference []File `toml:"reference,omitempty"`
	// Align moves those of them that have no alignment of their own.
	Align string `toml:"align,omitempty"`
	// Cache, if set, has the added files that other logs share.
	Cache *Cache `toml:"-"`
}

// File is a file whose channels are added to a log.
type File struct {
	// Name stands before those of its channels. By default it is the file's stem, and
	// for references ref, ref2 and so on.
	Name string `toml:"name,omitempty"`
	Path string `toml:"path"`
	// Align is a time such as "1.5 s", a condition, or "like:" and a channel.
	Align string `toml:"align,omitempty"`
	// Import overrules, for this file, the settings of the log.
	Import logfile.Options `toml:"import,omitempty"`
}

// named splits NAME=REST. A condition's == is no such sign.
var named = regexp.MustCompile(`(?s)^([^=<>!:/\\]+)=([^=].*)$`)

// ParseFile reads FILE or NAME=FILE. A file that exists is taken as it is written.
func ParseFile(text string) File {
	parts := named.FindStringSubmatch(text)
	if _, err := os.Stat(text); err == nil || parts == nil {
		return File{Path: text}
	}
	return File{Name: strings.TrimSpace(parts[1]), Path: parts[2]}
}

// IsZero reports whether the log is its first file alone.
func (s Set) IsZero() bool {
	return len(s.Then)+len(s.With)+len(s.Reference) == 0 && s.Align == ""
}

// Added lists the files of With and then those of Reference, each with its name and its alignment.
func (s Set) Added() []File {
	files := slices.Concat(s.With, s.Reference)
	for i, f := range files {
		name := logpath.Stem(f.Path)
		if number := i - len(s.With) + 1; number == 1 {
			name = "ref"
		} else if number > 1 {
			name = "ref" + strconv.Itoa(number)
		}
		files[i].Name, files[i].Align = cmp.Or(f.Name, name), cmp.Or(f.Align, s.Align)
	}
	return files
}

// Aligned is the set with one more alignment: HOW for all added files, or NAME=HOW for one.
func (s Set) Aligned(text string) (Set, error) {
	parts := named.FindStringSubmatch(text)
	if parts == nil {
		s.Align = text
		return s, nil
	}
	files := slices.Concat(s.With, s.Reference)
	i := slices.IndexFunc(s.Added(), func(f File) bool { return f.Name == strings.TrimSpace(parts[1]) })
	if i < 0 {
		return s, fmt.Errorf("--align %s: no added file is called %s: name one with --with %[2]s=FILE, or write a condition with ==", text, parts[1])
	}
	files[i].Align = parts[2]
	s.With, s.Reference = files[:len(s.With):len(s.With)], files[len(s.With):]
	return s, nil
}

// Edited is the set with a change to the added file at an index.
func (s Set) Edited(added int, change func(*File)) Set {
	with, files := len(s.With), slices.Concat(s.With, s.Reference)
	change(&files[added])
	s.With, s.Reference = append([]File(nil), files[:with]...), append([]File(nil), files[with:]...)
	return s
}

// Moved is the set with another path for one of its files. An empty path removes that file.
func (s Set) Moved(old, path string) Set {
	s = s.MapPaths(func(p string) string {
		if p == old {
			return path
		}
		return p
	})
	gone := func(f File) bool { return f.Path == "" }
	s.Then = slices.DeleteFunc(s.Then, func(p string) bool { return p == "" })
	s.With, s.Reference = slices.DeleteFunc(s.With, gone), slices.DeleteFunc(s.Reference, gone)
	if len(s.Added()) == 0 {
		s.Align = ""
	}
	return s
}

// Overruled is the set with each list replaced that over has too.
func (s Set) Overruled(over Set) Set {
	if len(over.Then) > 0 {
		s.Then = over.Then
	}
	if len(over.With) > 0 {
		s.With = over.With
	}
	if len(over.Reference) > 0 {
		s.Reference = over.Reference
	}
	s.Align = cmp.Or(over.Align, s.Align)
	return s
}

func (s Set) validate() error {
	added := s.Added()
	if len(added) == 0 && s.Align != "" {
		return fmt.Errorf("--align %s has no file to move: add one with --with or --reference", s.Align)
	}
	for i, f := range added {
		if j := slices.IndexFunc(added[:i], func(g File) bool { return g.Name == f.Name }); j >= 0 {
			return fmt.Errorf("%s and %s are both called %s: give one another name, as in --with NAME=FILE", added[j].Path, f.Path, f.Name)
		}
		if f.Import.Stale != "" {
			return fmt.Errorf("%s: stale is a setting of the whole log: move it there", f.Path)
		}
	}
	return nil
}

// The placeholders by which the logs of a campaign find their files.
const (
	logPlaceholder  = "{log}"  // the log's path without its ending
	namePlaceholder = "{name}" // its file's name without the ending
)

// For is the set of the log at a path, with the placeholders filled in.
func (s Set) For(log string) Set {
	fill := strings.NewReplacer(logPlaceholder, filepath.Join(filepath.Dir(log), logpath.Stem(log)), namePlaceholder, logpath.Stem(log))
	return s.mapPaths(fill.Replace)
}

// MapPaths is the set with the path of each file changed, for example to make it relative
// to a plan. A path that starts with that of the log stays as it is.
func (s Set) MapPaths(change func(path string) string) Set {
	return s.mapPaths(func(path string) string {
		if strings.HasPrefix(path, logPlaceholder) {
			return path
		}
		return change(path)
	})
}

func (s Set) mapPaths(change func(path string) string) Set {
	s.Then, s.With, s.Reference = slices.Clone(s.Then), slices.Clone(s.With), slices.Clone(s.Reference)
	for i, path := range s.Then {
		s.Then[i] = change(path)
	}
	for _, files := range [][]File{s.With, s.Reference} {
		for i, f := range files {
			files[i].Path, files[i].Import = change(f.Path), f.Import.MapPaths(change)
		}
	}
	return s
}

// Paths lists the files of the log at a path, that one first.
func (s Set) Paths(log string) []string {
	s, paths := s.For(log), []string{log}
	for _, entry := range s.Then {
		parts, _, _ := expand(entry) // reading the log will say what is wrong
		paths = append(paths, parts...)
	}
	for _, f := range s.Added() {
		paths = append(paths, f.Path)
	}
	return paths
}

// WithoutCompanions is the logs of a campaign without those that are a file of another
// one, as run7.blf is of run7.csv. A reference that all logs share stays.
func WithoutCompanions(logs []string, filesOf func(log string) Set) []string {
	owners := map[string]string{}
	for _, log := range logs {
		s := filesOf(log)
		s.Reference = slices.DeleteFunc(slices.Clone(s.Reference), func(f File) bool {
			return !strings.Contains(f.Path, logPlaceholder) && !strings.Contains(f.Path, namePlaceholder)
		})
		if _, owned := owners[absolute(log)]; owned { // parts that name each other belong to the first
			continue
		}
		for _, path := range s.Paths(log)[1:] {
			if absolute(path) != absolute(log) {
				owners[absolute(path)] = log
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(logs), func(log string) bool { return owners[absolute(log)] != "" })
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}
