package workbench

import (
	"os"
	"slices"
	"time"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
)

// Files are watched by looking at them now and then. Unlike the system's notices, that
// also works on the network shares that benches write to.
const watchOpenEvery = 100 * time.Millisecond

// watchPlanEvery is longer, as a plan's folders may hold thousands of logs. Tests shorten it.
var watchPlanEvery = 2 * time.Second

// A version tells one state of a file from another. The zero value stands for no file.
type version struct{ size, modified int64 }

func versionOf(path string) version {
	info, err := os.Stat(path)
	if err != nil {
		return version{}
	}
	return version{info.Size(), info.ModTime().UnixNano()}
}

// MatchesFile reports whether the log is all that its file holds now.
func (s *Snapshot) MatchesFile() bool {
	return s.Complete && s.Source.Path != "" && s.version == versionOf(s.Source.Path)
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
// listing, and each that differs from the one before.
func (w *Workbench) watch(t job.Task, every time.Duration, paths []string, changed func(listing)) {
	if len(paths) == 0 {
		w.jobs.Stop(t)
		return
	}
	job.Start(w.jobs, t, func(j *job.Job) (none, error) {
		var last *listing
		for {
			now := list(paths, last)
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
func list(paths []string, last *listing) (now listing) {
	before, listed := map[string]version{}, map[string]bool{}
	if last != nil {
		for _, f := range last.files {
			before[f.path] = f.version
		}
	}
	for _, path := range paths {
		files, skipped, _ := spec.FindLogs([]string{path}) // a folder may be empty for now
		now.skipped = append(now.skipped, skipped...)
		for _, file := range files {
			if !listed[file] {
				v := versionOf(file)
				listed[file] = true
				now.files = append(now.files, listedFile{file, v, last != nil && before[file] != v})
			}
		}
	}
	return now
}

// watchFile calls changed for each version of a file after the one seen. It does not wait
// for the writing to end, which on a bench may be never. An empty path ends the watch.
func (w *Workbench) watchFile(t job.Task, path string, seen version, changed func()) {
	if path == "" {
		w.jobs.Stop(t)
		return
	}
	w.watch(t, watchOpenEvery, []string{path}, func(l listing) {
		if len(l.files) == 1 && l.files[0].version != seen && l.files[0].version != (version{}) {
			seen = l.files[0].version
			changed()
		}
	})
}
