package workbench

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/assets"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// One job reads a log from its first row to its last. Until it has rows to show, its task is
// opening or awaiting, and the log before stays open. Then it becomes reading or following.
var (
	opening   = job.Task{Name: "Reading"}
	reading   = job.Task{Name: "Reading", Key: "the open log"}
	awaiting  = job.Quiet("waiting for the first rows")
	following = job.Quiet("following the log")

	watchingLog = job.Quiet("watching the log")
	previewing  = job.Quiet("previewing")
)

// Snapshot is the rows of the open log that had been read at one moment. It never changes.
type Snapshot struct {
	*signal.Log
	Source spec.Log
	Report logfile.Report
	// Final is the time before which no row will change. Complete says that no row will follow.
	Final    signal.Time
	Complete bool

	// File is all this as package checker takes it.
	File *logfile.File

	version version        // of the file, before it was read
	files   *logset.Reader // can align the files anew; nil while it is still reading
}

func snapshotOf(file *logfile.File, source spec.Log, v version, files *logset.Reader) *Snapshot {
	if !file.Complete {
		files = nil
	}
	return &Snapshot{file.Log, source, file.Report, file.Final, file.Complete, file, v, files}
}

// Name is what to call the log.
func (s *Snapshot) Name() string { return nameOf(s.Source) }

func nameOf(log spec.Log) string { return nameOfKey(spec.LogKey(log)) }

func nameOfKey(key string) string {
	switch key {
	case spec.DemoLog:
		return "demo"
	case spec.StandardInput:
		return "standard input"
	}
	return filepath.Base(key)
}

// Applied is the log's import settings, without those that its format has no use for.
func (s *Snapshot) Applied() logfile.Options {
	o := s.Source.Import
	for _, setting := range logfile.Settings() {
		if s.Report.PassedOver[setting.Name] != "" {
			*setting.Field(&o) = ""
		}
	}
	return o
}

// Overruled lists the importer's guesses that o overrules, each with its value.
func Overruled(o logfile.Options) (settings []string) {
	for _, s := range logfile.Settings() {
		if value := *s.Field(&o); value != "" {
			settings = append(settings, s.Name+" "+value)
		}
	}
	return settings
}

// SameImport reports whether two sets of import settings read a log in the same way.
func SameImport(a, b logfile.Options) bool { return slices.Equal(Overruled(a), Overruled(b)) }

// Reader reads the open log. A file, a pipe and a followed file all arrive as ever longer snapshots.
type Reader struct {
	w        *Workbench
	log      *Snapshot
	outdated bool
	awaited  string // the name of a followed log that has no rows yet
	trouble  error  // why a followed log cannot be read just now
}

// Log is the open log, or nil.
func (r *Reader) Log() *Snapshot { return r.log }

// HasFile reports whether a log is open that can be read again.
func (r *Reader) HasFile() bool { return r.log != nil && r.log.Source.Path != "" }

// CanReread is [Reader.HasFile], or else reports whether the demo is open. A pipe cannot be read again.
func (r *Reader) CanReread() bool { return r.HasFile() || r.log != nil && r.log.Source.Demo }

// Following reports whether a log is read as it is being written.
func (r *Reader) Following() bool { return r.w.jobs.Running(awaiting, following) }

// Trouble says what hinders the following just now, if anything does.
func (r *Reader) Trouble() error {
	if !r.Following() {
		return nil
	}
	return r.trouble
}

// Awaited is the name of a followed log that has no rows yet, if there is one.
func (r *Reader) Awaited() string {
	if !r.w.jobs.Running(awaiting) {
		return ""
	}
	return r.awaited
}

// growing reports whether more rows of the open log are on their way.
func (r *Reader) growing() bool {
	return r.w.jobs.Running(following) || r.w.jobs.Running(reading) && !r.log.Complete
}

// Partial reports whether the reading was cancelled, or failed, before the end of the log.
func (r *Reader) Partial() bool { return r.log != nil && !r.log.Complete && !r.growing() }

// Outdated reports whether the log's file has changed since it was read.
func (r *Reader) Outdated() bool { return r.outdated && !r.w.jobs.Running(reading, following) }

// IgnoreChange keeps the log as it is, until its file changes again.
func (r *Reader) IgnoreChange() {
	r.outdated = false
	r.w.changed(StatusChanged)
}

// Reload reads the log again, and keeps the view and the selection.
func (r *Reader) Reload() { r.Follow(r.Following()) }

// Follow reads the log's file again: as it grows, or else as it is now.
func (r *Reader) Follow(on bool) {
	if r.CanReread() {
		r.readAgain(r.log.Source, on, r.w.host.Failed)
	}
}

func (r *Reader) readAgain(source spec.Log, follow bool, failed func(error)) {
	o, t, mode := Opening{Log: source, Follow: follow}, reading, logfile.Whole
	if follow {
		t, mode = following, logfile.Following
	}
	r.w.jobs.Stop(reading, following, aligning)
	r.trouble = nil
	job.Start(r.w.jobs, t, func(j *job.Job) (none, error) {
		return none{}, r.read(j, o, mode, func(log *Snapshot) error {
			j.Post(func() { r.reread(log) })
			return nil
		})
	}, func(_ none, err error) {
		if err != nil {
			failed(err)
		}
		r.ended(none{}, nil)
	})
	r.w.changed(StatusChanged)
}

// read runs in the background. It calls first with the first snapshot, and posts the later ones.
func (r *Reader) read(j *job.Job, o Opening, mode logfile.Mode, first func(*Snapshot) error) error {
	v := versionOf(o.Log.Files.Paths(o.Log.Path)...)
	source := openLog(j, o, mode)
	defer source.Close()
	var trouble error
	for begun := false; ; {
		file, err := source.Next()
		_, ambiguous := errors.AsType[*logfile.AmbiguousError](err)
		switch {
		case err == io.EOF: //nolint:errorlint // a wrapped one tells of a file that is cut short
			return trouble
		case err != nil && (!o.Follow || ambiguous && !begun && o.pipe == nil):
			return &LogError{err, o}
		case err != nil: // the bench may yet write what is missing
			j.Post(func() {
				r.trouble = err
				r.w.changed(StatusChanged)
			})
		default:
			log := snapshotOf(file, o.Log, v, source)
			if begun {
				j.Post(func() { r.extend(log) })
			} else if err := first(log); err != nil {
				return &LogError{err, o}
			}
			begun = true
		}
		trouble = err
	}
}

func openLog(j *job.Job, o Opening, mode logfile.Mode) *logset.Reader {
	options := o.Log.Import
	options.Lenient = true // the settings may be a project's; the dialog refuses a wrong one before it gets here
	options.Progress = func(done, total int64) {
		if total > 0 && !o.Follow {
			j.SetProgress(float64(done) / float64(total))
		}
	}
	switch {
	case o.Log.Demo:
		return o.Log.Files.Open(j, nameOf(o.Log), bytes.NewReader(assets.DemoLog), options, logfile.Whole)
	case o.pipe != nil:
		return o.Log.Files.Open(j, nameOf(o.Log), o.pipe, options, logfile.Progressive)
	}
	return o.Log.Files.Open(j, o.Log.Path, nil, options, mode)
}

// ended follows the end of a reading. If that came early, so did the end of the events.
func (r *Reader) ended(_ none, err error) {
	if err != nil {
		r.w.host.Failed(err)
	}
	if r.Partial() {
		r.w.changed(StatusChanged | EventsChanged)
	} else {
		r.w.changed(StatusChanged)
	}
}

// replace opens another log, whose further rows will come from a job.
func (r *Reader) replace(j *job.Job, log *Snapshot, followed bool) {
	if followed {
		j.Become(following)
	} else {
		j.Become(reading)
	}
	r.w.jobs.StopFunc(func(t job.Task) bool {
		return t != j.Task && (t == awaiting || t == reading || t == following || t == aligning)
	})
	r.set(log, false)
}

// extend takes a later snapshot of the same reading.
func (r *Reader) extend(log *Snapshot) {
	if !log.File.Grown || r.log.Complete {
		r.reread(log)
		return
	}
	r.set(log, true)
	r.w.Matcher.logGrew(log)
	r.w.rowsChanged(LogGrew)
}

// reread takes rows that need not go on from the last. Results stay on show until they
// are replaced, unless the file has become another recording.
func (r *Reader) reread(log *Snapshot) {
	w, old, changes := r.w, r.log, LogReread
	r.set(log, false)
	w.Remarks.load()
	adjusted, sameChannels := !sameSource(log.Source, old.Source), slices.Equal(log.Channels, old.Channels)
	if log.Tick != old.Tick || log.Span.From != old.Span.From || log.Report.Rows < old.Report.Rows || !sameChannels && !adjusted {
		w.Matcher.visible = signal.Span{}
		changes = LogReplaced | w.Matcher.clear()
	} else if !sameChannels { // the results count the channels as they were
		changes |= w.Matcher.clear()
	}
	if adjusted {
		changes |= LogAdjusted
	}
	if w.Player.at != nil && w.Player.span.To > log.Span.To {
		w.Player.clear()
		changes |= ReplayChanged
	}
	if r.Following() { // greying the results out at each rewrite of a binary log would flicker
		w.changed(changes | w.Matcher.match())
	} else {
		w.changed(changes | w.Matcher.rematch())
	}
	if adjusted {
		w.Project.followSource(log.Source)
	}
}

func (r *Reader) set(log *Snapshot, grown bool) {
	r.log, r.trouble = log, nil
	followed := r.w.jobs.Running(following)
	if !grown {
		r.outdated = false
		r.w.watchFile(watchingLog, log.Source.Path, log.Source.Files, log.version, func() {
			r.outdated = true
			r.w.rowsChanged(StatusChanged)
		})
	}
	if followed { // its file is meant to change
		r.w.jobs.Stop(watchingLog)
	}
	r.w.Holes.logChanged(grown)
	r.w.Reference.logChanged(log, grown)
	if !grown || log.Complete {
		r.w.Results.setOpen(log, followed)
	}
}

// Preview reads a log in the background, without opening it, to see how the
// settings suit it. It waits for typing to pause, and replaces the last preview.
func (r *Reader) Preview(source spec.Log, show func(*logfile.Preview)) {
	job.Start(r.w.jobs, previewing, func(j *job.Job) (*logfile.Preview, error) {
		if err := j.Sleep(job.Lull); err != nil {
			return nil, err
		}
		return logfile.Inspect(j, source.Path, source.Import), nil
	}, func(p *logfile.Preview, err error) {
		if err != nil {
			p = &logfile.Preview{Err: err}
		}
		show(p)
	})
}

// StopPreview drops a preview that is under way.
func (r *Reader) StopPreview() { r.w.jobs.Stop(previewing) }
