package workbench

import (
	"os"
	"slices"
	"time"

	"zonescope/app/internal/job"
	"zonescope/internal/logpath"
	"zonescope/internal/logset"
)

// Files are watched by looking at them now and then. Unlike the system's notices, that
// also works on the network shares that benches write to.
const watchOpenEvery = 100 * time.Millisecond

// watchPlanEvery is longer, as a plan's folders may hold thousands of logs. Tests shorten it.
var watchPlanEvery = 2 * time.Second

// A version tells one state of a file from another. The zero value stands for no file.
type version struct{ size, modified int64 }

// versionOf changes with any of some files, such as those of one log.
func versionOf(paths ...string) (v version) {
	for i, path := range logpath.Records(paths) {
		if info, err := os.Stat(logpath.OnDisk(path)); err == nil {
			v.size, v.modified = v.size+info.Size(), v.modified+info.ModTime().UnixNano()
		} else if i == 0 {
			return version{}
		}
	}
	return v
}

// MatchesFile reports whether the log is all that its files hold now.
func (s *Snapshot) MatchesFile() bool {
	return s.Complete && s.Source.Path != "" && s.version == versionOf(s.Source.Files.Paths(s.Source.Path)...)
}

// A listing is what was on disk at one look.
type listing struct {
	files   []listedFile
	skipped []string // files in the folders that are no logs
}

type listedFile struct {
	path    string
	version version
	// busy says that it has changed since the look before, so it may be half written.
	busy bool
}

// watch lists some files and folders until its task is stopped. Changed gets the first
// listing, and each that differs from the one before. FilesOf gives the files that join a log.
func (w *Workbench) watch(t job.Task, every time.Duration, paths []string, filesOf func(string) logset.Set, changed func(listing)) {
	if len(paths) == 0 {
		w.jobs.Stop(t)
		return
	}
	job.Start(w.jobs, t, func(j *job.Job) (none, error) {
		var last *listing
		for {
			now := list(paths, filesOf, last)
			if last == nil || !slices.Equal(now.files, last.files) || !slices.Equal(now.skipped, last.skipped) {
				j.Post(func() { changed(now) })
			}
			last = &now
			if err := j.Sleep(every); err != nil {
				return none{}, err
			}
		}
	}, func(_ none, fault error) { w.host.Failed(fault) })
}

// list looks at the disk. Last is the look before, or nil.
func list(paths []string, filesOf func(string) logset.Set, last *listing) (now listing) {
	before, listed := map[string]version{}, map[string]bool{}
	if last != nil {
		for _, f := range last.files {
			before[f.path] = f.version
		}
	}
	var all []string
	for _, path := range paths {
		files, skipped, _ := logpath.Find([]string{path}) // a folder may be empty for now
		now.skipped = append(now.skipped, skipped...)
		for _, file := range files {
			if !listed[file] {
				all, listed[file] = append(all, file), true
			}
		}
	}
	for _, file := range logset.WithoutCompanions(all, filesOf) {
		v := versionOf(filesOf(file).Paths(file)...)
		now.files = append(now.files, listedFile{file, v, last != nil && before[file] != v})
	}
	return now
}

// watchFile calls changed for each version of a file after the one seen. It does not wait
// for the writing to end, which on a bench may be never. An empty path ends the watch.
func (w *Workbench) watchFile(t job.Task, path string, files logset.Set, seen version, changed func()) {
	if path == "" {
		w.jobs.Stop(t)
		return
	}
	w.watch(t, watchOpenEvery, []string{path}, func(string) logset.Set { return files }, func(l listing) {
		if len(l.files) == 1 && l.files[0].version != seen && l.files[0].version != (version{}) {
			seen = l.files[0].version
			changed()
		}
	})
}
