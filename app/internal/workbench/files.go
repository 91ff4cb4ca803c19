package workbench

import (
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/lang/unit"
	"zonescope/internal/logpath"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// This file changes how the open log is made: its files, their alignment, and its units.

var aligning = job.Task{Name: "Aligning"}

// Role is what a further file is to a log.
type Role uint8

const (
	// Continues is a logger's next part.
	Continues Role = iota
	// AddsChannels was recorded at the same time.
	AddsChannels
	// IsReference is a run to compare with.
	IsReference
)

// Adjust reads the open log in another way, and keeps the view. If that fails, the log stays
// as it is and refused hears why. A change of alignments alone reads no file again.
func (r *Reader) Adjust(source spec.Log, refused func(error)) {
	old := r.log
	if old.files == nil || len(old.Added()) == 0 || !sameSource(unaligned(old.Source), unaligned(source)) {
		r.readAgain(source, r.Following(), refused)
		return
	}
	r.w.jobs.Stop(reading)
	job.Try(r.w.jobs, aligning, func(j *job.Job) (*logfile.File, error) { return old.files.Realign(j, source.Files) }, func(file *logfile.File) {
		r.reread(snapshotOf(file, source, old.version, old.files))
	}, refused)
}

func unaligned(source spec.Log) spec.Log {
	for i := range source.Files.Added() {
		source.Files = source.Files.Edited(i, func(f *logset.File) { f.Align = "" })
	}
	return source
}

func sameSource(a, b spec.Log) bool {
	return a.Path == b.Path && SameImport(a.Import, b.Import) && sameFiles(a.Files, b.Files)
}

func sameFiles(a, b logset.Set) bool {
	return slices.Equal(a.Then, b.Then) && len(a.With) == len(b.With) && slices.EqualFunc(a.Added(), b.Added(), func(f, g logset.File) bool {
		return f.Name == g.Name && f.Path == g.Path && f.Align == g.Align && SameImport(f.Import, g.Import)
	})
}

// Parts are the files that follow each other in time. A log of one file has none.
func (s *Snapshot) Parts() []logfile.Source {
	return s.Report.Sources[:len(s.Report.Sources)-len(s.Added())]
}

// Added are the files that add channels, and then the references.
func (s *Snapshot) Added() []logfile.Source {
	all := s.Report.Sources
	return all[len(all)-len(s.Source.Files.With)-len(s.Source.Files.Reference):]
}

// ChannelsOf lists the channels of the added file at an index.
func (s *Snapshot) ChannelsOf(added int) []signal.Channel {
	files := s.Added()
	if added+1 < len(files) {
		return s.Channels[files[added].FirstChannel:files[added+1].FirstChannel]
	}
	return s.Channels[files[added].FirstChannel:]
}

// IsLog reports whether a path is that of a file which would be opened as a log.
func IsLog(path string) bool {
	k, _, err := classify(path)
	return err == nil && k == logKind
}

// Joining is a set with more files.
func Joining(files logset.Set, role Role, paths ...string) logset.Set {
	for _, path := range paths {
		switch role {
		case Continues:
			files.Then = append(slices.Clip(files.Then), path)
		case AddsChannels:
			files.With = append(slices.Clip(files.With), logset.File{Name: freeName(files, path), Path: path})
		case IsReference:
			files.Reference = append(slices.Clip(files.Reference), logset.File{Path: path})
		}
	}
	return files
}

var notInName = regexp.MustCompile(`[^\pL\pN_]+`)

// freeName is a name for an added file that no other has, and that needs no backquotes in a
// condition. It is empty if the file's stem will do.
func freeName(files logset.Set, path string) string {
	stem := logpath.Stem(path)
	plain := notInName.ReplaceAllString(stem, "_")
	if plain == "" || strings.ContainsAny(plain[:1], "0123456789") {
		plain = "file_" + plain
	}
	name := plain
	for n := 2; name == "ref" || slices.ContainsFunc(files.Added(), func(f logset.File) bool { return f.Name == name }); n++ {
		name = plain + "_" + strconv.Itoa(n)
	}
	if name == stem {
		return ""
	}
	return name
}

// MissingFile is the path of a file that joins the log, if the fault is that it does not exist.
func (e *LogError) MissingFile() string {
	log := e.Opening.Log
	for _, path := range log.Files.Paths(log.Path)[1:] {
		if errors.Is(e, fs.ErrNotExist) && strings.Contains(e.Error(), path+": ") {
			return path
		}
	}
	return ""
}

// Without is the log's source without one of its files, by the index in [logfile.Report.Sources].
// The next part takes the place of the first.
func (s *Snapshot) Without(index int) spec.Log {
	source, parts := s.Source, s.Parts()
	files := &source.Files
	switch added := index - len(parts); {
	case added >= len(files.With):
		added -= len(files.With)
		files.Reference = slices.Delete(slices.Clone(files.Reference), added, added+1)
	case added >= 0:
		files.With = slices.Delete(slices.Clone(files.With), added, added+1)
	default: // the parts are listed one by one, since a folder or a glob would bring this one back
		files.Then = nil
		for _, part := range slices.Delete(slices.Clone(parts), index, index+1) {
			files.Then = append(files.Then, part.Path)
		}
		source.Path, files.Then = files.Then[0], files.Then[1:]
	}
	if len(files.Added()) == 0 {
		files.Align = ""
	}
	return source
}

// WithUnit is the log's source with a channel in another unit. An empty one brings back that of the file.
func (s *Snapshot) WithUnit(channel, symbol string) spec.Log {
	source := s.Source
	units, _ := unit.ParseList(source.Import.Unit)
	var entries []string
	for _, given := range units {
		if given.Channel != channel {
			entries = append(entries, given.Channel+"="+given.Unit)
		}
	}
	if symbol != "" {
		entries = append(entries, channel+"="+symbol)
	}
	source.Import.Unit = strings.Join(entries, ",")
	return source
}

var numbers = regexp.MustCompile(`[0-9]+`)

// NumberedParts puts files in order if their paths differ only in their numbers, as those of a logger's parts do.
func NumberedParts(paths []string) (ordered []string, numbered bool) {
	shape := func(path string) string {
		return filepath.Dir(path) + "/" + numbers.ReplaceAllString(filepath.Base(path), "0")
	}
	ordered = slices.SortedFunc(slices.Values(paths), logpath.CompareNames)
	return ordered, len(paths) > 1 && !slices.ContainsFunc(paths, func(path string) bool { return shape(path) != shape(paths[0]) })
}
