package checker

import (
	"context"
	"io"
	"os"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// Log is a log to be checked.
type Log struct {
	// Path is that of its file, or [spec.StandardInput].
	Path string
	// Files are those that join that file.
	Files logset.Set
	// Import, if set, has settings that stand in place of those for all logs.
	Import *logfile.Options
	// Name is what a report calls it. By default, that is its path.
	Name string
	// File, if set, is the log already read, as the window has it.
	File *logfile.File
	// Until, if set, is the playhead of a replay. The checks take the log to end there.
	Until *signal.Time
}

// Title stands for the log in messages.
func (l Log) Title() string {
	if l.Path == spec.StandardInput {
		return "standard input"
	}
	return l.Path
}

// Paths lists all files of the log.
func (l Log) Paths() []string { return l.Files.Paths(l.Path) }

// SharingFiles is the logs so that a file which several of them add is read once. They are
// then for one run, as they do not notice that it changes.
func SharingFiles(logs []Log) []Log {
	logs, sets := slices.Clone(logs), make([]logset.Set, len(logs))
	for i, log := range logs {
		sets[i] = log.Files.For(log.Path)
	}
	cache := logset.NewCache(sets)
	for i := range logs {
		logs[i].Files.Cache = cache
	}
	return logs
}

// ChannelsOf gives a value for [logfile.Options.Expect]: the channels that the checks read.
func ChannelsOf(checks ...*spec.Resolved) func(signal.Header) []int {
	return func(header signal.Header) []int {
		channels := []int{}
		for _, check := range checks {
			if read, err := check.Channels(header); err == nil { // the others cannot run
				channels = append(channels, read...)
			}
		}
		slices.Sort(channels)
		return slices.Compact(channels)
	}
}

// Reader starts to read the log.
func (l Log) Reader(ctx context.Context, stdin io.Reader, o logfile.Options, mode logfile.Mode) *logset.Reader {
	if l.Path != spec.StandardInput {
		stdin = nil
	}
	if l.Import != nil {
		for _, setting := range logfile.Settings() {
			*setting.Field(&o) = *setting.Field(l.Import)
		}
	}
	return l.Files.Open(ctx, l.Title(), stdin, o, mode)
}

// Load reads the log to its end, for work that goes through it more than once.
func (l Log) Load(ctx context.Context, stdin io.Reader, o logfile.Options) (*logfile.File, error) {
	reader := l.Reader(ctx, stdin, o, logfile.Whole)
	defer reader.Close()
	return reader.Next()
}

// canBeReadAgain is false for a pipe.
func (l Log) canBeReadAgain() bool {
	return !slices.ContainsFunc(l.Paths(), func(path string) bool {
		info, err := os.Stat(logpath.OnDisk(path))
		return path == spec.StandardInput || err != nil || !info.Mode().IsRegular()
	})
}

// isFor reports whether a check is meant for the log. Any is for one that has no path.
func (l Log) isFor(check *spec.Resolved) bool {
	return l.Path == "" || l.Path == spec.StandardInput || check.AppliesTo(l.Path)
}
