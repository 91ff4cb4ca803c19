package workbench

import (
	"bytes"
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"zonescope/assets"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
	"zonescope/io/workspace"
)

// Log is the open log.
type Log struct {
	*signal.Log
	Report logfile.Report
	Source workspace.Log
	// Final is the time before which no row will change. While the log is
	// followed, that is where its last row begins.
	Final signal.Time

	seen os.FileInfo // the file as it was before it was read
}

func (l *Log) growing() bool { return l.Final < l.Span.To }

// pipeName stands for a log that has no file.
const pipeName = "standard input"

// Name is what to call the log.
func (l *Log) Name() string {
	switch {
	case l.Source.Demo:
		return "demo"
	case l.Source.Path == "":
		return pipeName
	}
	return filepath.Base(l.Source.Path)
}

// Log is the open log, or nil.
func (w *Workbench) Log() *Log { return w.log }

// LogError is why the log of a request could not be read. With another path or
// other import settings, the request can be tried again.
type LogError struct {
	error
	Request Request
}

func (e *LogError) Unwrap() error { return e.error }

// PatternError is why the pattern of a request could not be read.
type PatternError struct {
	error
	Request Request
	// Mendable says that the file is text, so that [Request.AsText] would open it.
	Mendable bool
}

func (e *PatternError) Unwrap() error { return e.error }

// loaded is what a request brought. What it did not ask for is nil.
type loaded struct {
	log   *Log
	draft *Draft
}

// Open carries out a request in the background: all of it, or nothing. It does
// not ask about unsaved changes.
func (w *Workbench) Open(r Request) {
	if r.Follow && r.first == nil {
		w.jobs.stop(opening)
		w.follow(r)
		return
	}
	previous, text := w.log, w.draft.Text
	start(w, opening, func(j *job) (loaded, error) { return load(j, r, previous) }, func(l loaded, err error) {
		if err != nil {
			w.host.Failed(err)
			return
		}
		edited := w.draft.Draft
		changes := w.adopt(r, l)
		if l.draft != nil && edited.Text != text { // nobody has asked about edits made during the wait
			w.draft.past = []Draft{edited}
		}
		w.changed(changes)
		w.host.Opened(r)
	})
}

func load(j *job, r Request, previous *Log) (l loaded, err error) {
	if r.ReplacesPattern() {
		if l.draft, err = loadPattern(r); err != nil {
			return l, err
		}
	}
	if l.log = r.first; l.log == nil && r.hasLog() {
		if l.log, err = loadNextLog(j, r, previous); err != nil {
			return l, &LogError{err, r}
		}
	}
	if r.template != nil && l.log != nil {
		bindings, err := r.template.GuessFromLog(j.ctx, l.log.Log, nil, nil)
		if err != nil {
			return l, &LogError{err, r}
		}
		// Without a proposal, as where a role has no channel, the template's own values serve.
		// So they do for a bench that has only just started, as its rows would give nonsense.
		const fewRows = 1000
		if values, err := r.template.Propose(j.ctx, l.log.Log, bindings); err == nil && (!l.log.growing() || l.log.Report.Rows >= fewRows) {
			l.draft = new(untitled(l.draft.withParameters(values)))
		}
		l.draft.bindings = bindings
	}
	return l, nil
}

func (w *Workbench) adopt(r Request, l loaded) Change {
	changes := w.clearResults()
	if l.draft == nil && w.demoDoesNotSuit(l.log) {
		l.draft = new(untitled(blankDraft()))
	}
	if r.Whole {
		w.file, w.score, l.draft.threshold = r.File, r.Score, r.Threshold
	}
	if l.log != nil {
		followed := r.first != nil && w.follower != nil && w.follower.latest != nil
		if followed {
			l.log = w.follower.latest
		}
		w.jobs.stop(learning)
		w.adoptRemarks(r, l.log)
		if w.setLog(l.log); !followed {
			w.watchLog()
		}
		changes |= LogReplaced | RemarksChanged
	}
	if l.draft != nil {
		w.draft = newHistory(*l.draft)
		w.watchPattern()
		changes |= PatternReplaced
	}
	if w.log != nil {
		w.wanted = SpanOf(r.View.Selection, w.log.Tick)
	}
	w.takeOver(r.recovered)
	w.keepUnsaved()
	return changes | w.rematch()
}

func (w *Workbench) clearResults() Change {
	w.jobs.stop(selecting, phasing)
	w.endReplay()
	w.maps, w.findings, w.selection, w.wanted = Maps{}, Findings{}, Selection{}, signal.Span{}
	return MapChanged | EventsChanged | SelectionChanged | ReplayChanged
}

// demoDoesNotSuit spares someone who opens a first log a question about the demo's channels.
func (w *Workbench) demoDoesNotSuit(log *Log) bool {
	return log != nil && w.draft.path == "" && w.draft.Text == string(assets.DemoPattern) &&
		len(w.draft.Pattern.Unbound(log.Header, w.draft.bindings)) > 0
}

func (w *Workbench) setLog(log *Log) {
	w.log, w.visible, w.speed = log, signal.Span{}, speedChoice{}
	w.draft.bindings = maps.Clone(w.draft.bindings)
	maps.DeleteFunc(w.draft.bindings, func(_, channel string) bool {
		_, err := pattern.FindChannel(log.Header, channel)
		return err != nil
	})
}

// loadNextLog keeps the previous log's import settings if they give the same
// channels again, which marks a log from the same bench.
func loadNextLog(j *job, r Request, previous *Log) (*Log, error) {
	if r.guessImport && previous != nil && Overruled(previous.Source.Import) != nil {
		log, err := loadLog(j, workspace.Log{Path: r.Log.Path, Import: previous.Source.Import})
		if err == nil && len(log.Report.PassedOver) == 0 && slices.Equal(log.Channels, previous.Channels) {
			return log, nil
		}
	}
	return loadLog(j, r.Log)
}

// Preview reads a log in the background, without opening it, to see how the
// settings suit it. It waits for typing to pause, and replaces the last preview.
func (w *Workbench) Preview(source workspace.Log, show func(*logfile.Preview)) {
	start(w, previewing, func(j *job) (*logfile.Preview, error) {
		if err := pause(j.ctx, lull); err != nil {
			return nil, err
		}
		return logfile.Inspect(j.ctx, source.Path, source.Import), nil
	}, func(p *logfile.Preview, err error) {
		if err != nil {
			p = &logfile.Preview{Err: err}
		}
		show(p)
	})
}

// StopPreview drops a preview that is under way.
func (w *Workbench) StopPreview() { w.jobs.stop(previewing) }

// Applied is the log's import settings, without those that its format has no use for.
func (l *Log) Applied() logfile.Options {
	o := l.Source.Import
	for _, s := range logfile.Settings() {
		if l.Report.PassedOver[s.Name] != "" {
			*s.Field(&o) = ""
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

func loadLog(j *job, source workspace.Log) (_ *Log, err error) {
	o := source.Import
	o.Lenient = true // the settings may be a workspace's or a plan's; the dialog refuses a wrong one before it gets here
	o.Progress = func(done, total int64) {
		if total > 0 {
			j.progress(float64(done) / float64(total))
		}
	}
	var file *logfile.File
	seen, _ := os.Stat(source.Path) // if there is no file, reading says so
	if source.Demo {
		file, err = logfile.Read(j.ctx, "demo", bytes.NewReader(assets.DemoLog), o)
	} else {
		file, err = logfile.Load(j.ctx, source.Path, o)
	}
	if err != nil {
		return nil, err
	}
	return &Log{file.Log, file.Report, source, file.Log.Span.To, seen}, nil
}

func loadPattern(r Request) (*Draft, error) {
	filed := blankDraft()
	if path := r.Pattern.Path; path != "" {
		var err error
		// With its source in hand, a pattern can do without its file.
		if filed, err = readDraft(path); err != nil && r.Pattern.Source == "" {
			if mendable := filed.Unreadable != nil; !mendable || !r.AsText {
				return nil, &PatternError{err, r, mendable}
			}
		}
	}
	d := filed.in(&document{path: r.Pattern.Path, filed: &filed, bindings: r.Pattern.Bindings})
	if r.Pattern.Source != "" {
		d = d.typed(nameOf(d.path), r.Pattern.Source)
	}
	d = d.withParameters(r.Pattern.Parameters)
	if d.kept = d.Text; r.recovered != "" {
		d.kept = filed.Text
	}
	if r.ownPattern {
		d.inWorkspace = new(d)
	}
	return &d, nil
}

// readDraft reads a pattern's file. Beside an error, it gives the unreadable
// text if that can be mended in the source tab, and else an empty pattern.
func readDraft(path string) (Draft, error) {
	const longestMendable = 1 << 20
	file, err := patternfile.Load(path)
	if err == nil {
		return draftOf(file), nil
	}
	d := blankDraft()
	text, unread := readHead(path, longestMendable)
	if unread == nil && len(text) < longestMendable && utf8.Valid(text) && !bytes.ContainsRune(text, 0) {
		d = d.typed(nameOf(path), string(text))
	}
	return d, err
}

// PatternPath is the pattern's file. It is empty for a pattern that has none.
func (w *Workbench) PatternPath() string { return w.draft.path }

// PatternName is what to call the pattern.
func (w *Workbench) PatternName() string {
	if w.draft.path == "" {
		return cmp.Or(w.draft.Pattern.Name, nameOf(""))
	}
	return nameOf(w.draft.path)
}

func nameOf(path string) string {
	if path == "" {
		return "untitled"
	}
	return filepath.Base(path)
}
