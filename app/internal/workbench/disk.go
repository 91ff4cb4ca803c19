package workbench

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

// disk is how the open files stand to those on disk.
type disk struct {
	Outdated
	following bool
	grown     *Log  // has been read, and waits for the matching to end
	trouble   error // why the followed file cannot be read just now
}

// Outdated says which files have changed on disk since they were read.
type Outdated struct{ Log, Pattern bool }

// Outdated says which files are worth a reload.
func (w *Workbench) Outdated() Outdated { return w.disk.Outdated }

// IgnoreChanges keeps what is open, until a file changes again.
func (w *Workbench) IgnoreChanges() {
	w.disk.Outdated = Outdated{}
	w.changed(StatusChanged)
}

// Following reports whether the log is read as it grows, and what hinders that just now.
func (w *Workbench) Following() (bool, error) { return w.disk.following, w.disk.trouble }

// Follow starts or stops reading the log as it grows.
func (w *Workbench) Follow(on bool) {
	if w.log != nil && w.log.Source.Path != "" {
		w.disk.following = on
		w.watchLog()
		w.changed(StatusChanged)
	}
}

// ReloadLog reads the log again, and keeps the view and the selection.
func (w *Workbench) ReloadLog() {
	if w.log == nil {
		return
	}
	var r Request
	r.Log = w.log.Source
	start(w, opening, func(j *job) (*Log, error) { return loadLog(j, r.Log) }, func(log *Log, err error) {
		if err != nil {
			w.host.Failed(&LogError{err, r})
			return
		}
		w.revision++
		w.reread(log)
		w.watchLog()
	})
}

// ReloadPattern replaces the pattern with what its file says, as a step that can be undone.
func (w *Workbench) ReloadPattern() error {
	d, err := readDraft(w.draft.path)
	if err != nil && d.Unreadable == nil {
		return err
	}
	w.draft.settle()
	w.draft.filed, w.draft.kept, w.disk.Pattern = &d, d.Text, false
	w.edit(d.in(w.draft.document), true)
	w.changed(StatusChanged)
	return nil
}

func (w *Workbench) watchLog() {
	w.jobs.stop(watchingLog)
	w.disk.Log, w.disk.grown, w.disk.trouble = false, nil, nil
	source, following := w.log.Source, w.disk.following
	if source.Path == "" {
		return
	}
	w.watch(watchingLog, func(ctx context.Context, note func(func())) {
		if !following {
			logfile.Watch(ctx, source.Path, func() { note(func() { w.disk.Log = true }) })
			return
		}
		logfile.Follow(ctx, source.Path, source.Import, func(file *logfile.File, err error) {
			note(func() {
				if w.disk.trouble = err; err == nil {
					w.disk.grown = &Log{file.Log, file.Report, source}
					w.adoptGrowth()
				}
			})
		})
	})
}

func (w *Workbench) watchPattern() {
	w.jobs.stop(watchingPattern)
	w.disk.Pattern = false
	path := w.draft.path
	if path == "" {
		return
	}
	w.watch(watchingPattern, func(ctx context.Context, note func(func())) {
		logfile.Watch(ctx, path, func() {
			if d, err := readDraft(path); err == nil || d.Unreadable != nil {
				note(func() { w.disk.Pattern = d.Text != w.draft.filed.Text })
			}
		})
	})
}

// watch runs a watcher until its task is stopped. What it notes is run on the workbench's thread.
func (w *Workbench) watch(t task, watcher func(ctx context.Context, note func(func()))) {
	start(w, t, func(j *job) (struct{}, error) {
		watcher(j.ctx, func(note func()) {
			j.post(func() {
				note()
				w.changed(StatusChanged)
			})
		})
		return struct{}{}, nil
	}, func(_ struct{}, fault error) { w.host.Failed(fault) })
}

// adoptGrowth takes the newest state of a followed log once the last is matched.
// Were each to cancel the matching, a fast bench would never get a result.
func (w *Workbench) adoptGrowth() {
	if log := w.disk.grown; log != nil && !w.jobs.running(finding, mapping) {
		w.disk.grown = nil
		w.reread(log)
	}
}

// reread takes a newer state of the open log. Results stay on show until they
// are replaced, unless the file has become another recording.
func (w *Workbench) reread(log *Log) {
	old, changes := w.log, LogReread
	w.log = log
	w.remarks.retime(old.Tick, log.Tick)
	if log.Tick != old.Tick || log.Span.From != old.Span.From || log.Report.Rows < old.Report.Rows || !slices.Equal(log.Channels, old.Channels) {
		w.visible = signal.Span{}
		changes = LogReplaced | w.clearResults()
	}
	w.changed(changes | w.match(w.maps.Whole == nil))
}
