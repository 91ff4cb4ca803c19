package workbench

import (
	"context"
	"os"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

// Outdated says which files have changed on disk since they were read.
type Outdated struct{ Log, Pattern bool }

// Outdated says which files are worth a reload.
func (w *Workbench) Outdated() Outdated { return w.disk }

// IgnoreChanges keeps what is open, until a file changes again.
func (w *Workbench) IgnoreChanges() {
	w.disk = Outdated{}
	w.changed(StatusChanged)
}

// ReloadLog reads the log again, and keeps the view and the selection.
func (w *Workbench) ReloadLog() {
	if w.log == nil {
		return
	}
	var r Request
	if r.Log = w.log.Source; w.follower != nil {
		w.Follow(true)
		return
	}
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

// watchLog ends any following, and only notes that the file changes.
func (w *Workbench) watchLog() {
	w.jobs.stop(watchingLog)
	w.follower, w.disk.Log = nil, false
	if path, seen := w.log.Source.Path, w.log.seen; path != "" {
		w.watch(watchingLog, func(ctx context.Context, note func(func())) {
			logfile.WatchSince(ctx, path, seen, func() { note(func() { w.disk.Log = true }) })
		})
	}
}

func (w *Workbench) watchPattern() {
	w.jobs.stop(watchingPattern)
	w.disk.Pattern = false
	path := w.draft.path
	if path == "" {
		return
	}
	seen, _ := os.Stat(path) // here, as the watcher may start only after the next write
	w.watch(watchingPattern, func(ctx context.Context, note func(func())) {
		logfile.WatchSince(ctx, path, seen, func() {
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
	if w.replay.At != nil && w.replay.part.To > log.Span.To {
		w.endReplay()
		changes |= ReplayChanged
	}
	w.changed(changes | w.match())
}
