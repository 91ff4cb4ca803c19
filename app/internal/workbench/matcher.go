package workbench

import (
	"cmp"
	"errors"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
)

// ErrCancelled is the [Matcher.Halt] of matching that the user stopped.
var ErrCancelled = errors.New("matching was cancelled")

// Matcher works out the result of the open check on the open log: the events or the cases
// (findings.go, cases.go) and the maps (maps.go). All come from runs that are fed rows (feed.go).
type Matcher struct {
	w        *Workbench
	score    pattern.Semiring
	problems pattern.Problems
	check    *spec.Resolved // the draft; nil for a requirement that has an error
	// requirement is the draft's, compiled for the log if there is one. It is nil if it has an error.
	requirement *requirement.Requirement
	basis       *Basis // nil while there is no log, or the pattern cannot run
	revision    int
	halt        error

	events, whole, detail *feed // nil where there is nothing to feed

	findings Findings
	maps     Maps
	curves   Curves
	visible  signal.Span
}

// Basis is a log and a check that runs on it. It never changes. Each result
// carries its own, so that it can still be explained after the pattern has moved on.
type Basis struct {
	Log   *signal.Log
	Check *spec.Resolved
	// It has either a Pattern with its Program, or a Requirement.
	Pattern     *pattern.Pattern
	Program     *pattern.Program
	Requirement *requirement.Requirement

	line     *Basis // of the requirement's claim, if that has one; it has no log
	revision int    // stays the same while the log merely grows, or the threshold changes
}

// Channels lists the log's channels that the check reads.
func (b *Basis) Channels() []int {
	if b.Requirement != nil {
		return b.Requirement.Channels()
	}
	return b.Program.Channels()
}

// Mapped is the basis of the map and of a stretch's score: that of the pattern, or of
// the line that a requirement claims. It is nil if there is neither, and for nil.
func (b *Basis) Mapped() *Basis {
	switch {
	case b == nil || b.Requirement == nil:
		return b
	case b.line == nil:
		return nil
	}
	line := *b.line
	line.Log = b.Log
	return &line
}

// on is the basis with the rows of a snapshot. A requirement sees the holes in them.
func (b Basis) on(log *Snapshot) *Basis {
	b.Log = log.Log
	if b.Requirement != nil {
		b.Log = cmp.Or(log.File.Recorded, log.Log)
	}
	return &b
}

// Basis is what is being matched. It is nil while there is no log, or the pattern cannot run.
func (m *Matcher) Basis() *Basis { return m.basis }

// Stale reports whether a result with this basis is of an earlier pattern.
func (m *Matcher) Stale(b *Basis) bool { return b != nil && b.revision != m.revision }

// Current reports whether there is a result with this basis, and it is of the pattern as it stands.
func (m *Matcher) Current(b *Basis) bool { return b != nil && !m.Stale(b) }

// Problems is what is wrong with the pattern, given the log and the score.
func (m *Matcher) Problems() pattern.Problems {
	if m.w.Editor.Draft().IsRequirement() {
		return m.problems
	}
	return slices.Concat(m.problems, m.w.Editor.Draft().warnings)
}

func (m *Matcher) findProblems() {
	d, log := m.w.Editor.Draft(), m.w.Reader.Log()
	check, err := d.resolve()
	m.check, m.requirement = check, nil
	if d.IsRequirement() {
		m.compileRequirement(log, err)
		return
	}
	o := pattern.CheckOptions{Options: d.Options(), Semiring: m.score}
	if log != nil {
		o.Header = &log.Header
	}
	m.problems = pattern.Check(d.Pattern, o)
}

// Requirement is the open one, also while there is no log. It is nil if it has an error.
func (m *Matcher) Requirement() *requirement.Requirement { return m.requirement }

// Halt says why matching stopped short, if it did.
func (m *Matcher) Halt() error { return m.halt }

func (m *Matcher) stopShort(why error) {
	m.halt = why
	m.w.changed(Halted)
}

// Score is the kind of score of the map and the selection.
func (m *Matcher) Score() pattern.Semiring { return m.score }

// SetScore chooses the kind of score. Events do not depend on it.
func (m *Matcher) SetScore(score pattern.Semiring) {
	if score == m.score {
		return
	}
	m.score = score
	if m.halt != nil {
		m.w.changed(MapChanged | m.rematch())
		return
	}
	m.findProblems()
	m.drawMap()
	m.pump()
	m.w.Selector.rescore()
	m.w.changed(DraftChanged | MapChanged | StatusChanged)
}

// Rematch starts the matching afresh, as after a [Matcher.Halt].
func (m *Matcher) Rematch() { m.w.changed(m.rematch()) }

// rematch marks all results as stale and sets about replacing them.
func (m *Matcher) rematch() Change {
	m.revision++
	return m.match()
}

// match compiles the pattern and starts the jobs that answer it.
func (m *Matcher) match() Change {
	m.basis, m.halt = nil, nil
	m.w.Channels.reset()
	m.findProblems()
	switch log, d := m.w.Reader.Log(), m.w.Editor.Draft(); {
	case log == nil:
	case !d.IsRequirement():
		m.basis = m.patternBasis(d, log)
	case m.requirement != nil:
		m.basis = Basis{Check: m.check, Requirement: m.requirement, line: m.lineBasis(d, log), revision: m.revision}.on(log)
	}
	m.findAllEvents()
	m.drawMap()
	m.pump()
	m.w.Selector.rescore()
	return DraftChanged | BasisChanged | StatusChanged
}

// patternBasis is nil if the draft's pattern cannot run, and the problems then say why.
func (m *Matcher) patternBasis(d Draft, log *Snapshot) *Basis {
	program, err := pattern.Compile(d.Pattern, log.Header, d.Options())
	if err != nil || d.Unreadable != nil {
		return nil
	}
	check, _ := d.resolve() // that of a pattern cannot fail
	return &Basis{Log: log.Log, Check: check, Pattern: d.Pattern, Program: program, revision: m.revision}
}

// thresholdChanged finds the events again. The maps do not depend on the threshold.
func (m *Matcher) thresholdChanged() {
	if m.halt != nil || m.basis == nil {
		m.Rematch()
		return
	}
	m.findProblems()
	next := *m.basis
	next.Check = m.check
	m.basis = &next
	m.findAllEvents()
	m.pump()
}

// logGrew lets the surveys go on where they were.
func (m *Matcher) logGrew(log *Snapshot) {
	if m.basis != nil {
		m.basis = m.basis.on(log)
	}
	m.pump()
}

// clear drops the results, which are of no use for another log or pattern.
func (m *Matcher) clear() Change {
	m.maps, m.findings, m.curves = Maps{}, Findings{}, Curves{}
	m.w.jobs.Stop(tracing)
	m.w.Selector.clear()
	m.w.Player.clear()
	return MapChanged | EventsChanged | CurvesChanged | SelectionChanged | ReplayChanged
}

// cancel gives up the feeds that are at work, or wait for their turn.
func (m *Matcher) cancel() {
	for _, f := range []*feed{m.events, m.whole, m.detail} {
		if f != nil && (f.behind(m.goal()) || m.w.jobs.Running(f.task)) {
			f.stopped = true
			if f != m.detail { // without a finer map, the whole one goes on serving
				m.stopShort(ErrCancelled)
			}
		}
	}
}

var catchingUp = job.Task{Name: "Waiting for the matching"}

// AfterCatchingUp pauses a replay, and calls then once the events, and the map if
// asked for, have taken in all rows up to the playhead, and the host has heard of it.
func (m *Matcher) AfterCatchingUp(withMap bool, then func()) {
	if m.w.Player.playing {
		m.w.Player.Pause()
	}
	awaited := []job.Task{reading, finding, seekingClosest, reviewing, phasing}
	if withMap {
		awaited = append(awaited, mapping, refining, tracing)
		m.w.jobs.Stop(resting(mapping), resting(refining), resting(tracing))
		m.readCurves()
		m.pump()
	}
	m.w.jobs.After(catchingUp, 0, func() {
		m.w.changed(0)
		then()
	}, awaited...)
}
