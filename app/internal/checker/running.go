package checker

import (
	"cmp"
	"context"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/internal/requirement"
	"zonescope/io/report"
)

// maxListed bounds the events that a result lists.
const maxListed = 50

// Running is one check under way on one log. Its memory does not grow with the number of
// events or cases, as it keeps only a few. One goroutine at a time may use it.
type Running struct {
	Check *spec.Resolved
	// LogIndex and Index are the places of its log and its check among those of a [Report].
	LogIndex, Index int
	// Subject has the log as it was last seen, and the compiled pattern if the check is one.
	report.Subject
	// Survey answers further questions about a pattern. Only Advance and Finish may take its events.
	Survey *survey.Survey
	// Requirement and Monitor are to a requirement what Program and Survey are to a pattern.
	Requirement *requirement.Requirement
	Monitor     *requirement.Monitor
	// End is where the log ends for a requirement. Set it to [EndOf] the log once that is complete.
	End signal.Time
	// Err is what ended the check early, if anything did.
	Err error

	bounds    signal.Span // that hold the matches
	reached   signal.Time
	words     *explain.Explainer
	gaps      []gap       // of each of the program's channels
	holes     []gap       // likewise, or nil while there is none
	withHoles *signal.Log // [Input.Recorded], or nil
	count     int
	strongest []survey.Event // the strongest first
	sample    *eventSample   // nil unless figures will compare the events
	remarks   listing.Remarks
	valueless []*valueless
	waivers   []*activeWaiver
	waived    int // of the events

	// The last step's events or cases.
	events []survey.Event
	cases  []requirement.Case
	caseNotes
}

// Start compiles a check for a log with a header. The threshold in o is replaced by the check's.
// A requirement heeds only the span of o.
func Start(check *spec.Resolved, header signal.Header, o survey.Options) (*Running, error) {
	if check.Requirement != nil {
		return startRequirement(check, header, o)
	}
	program, err := check.Compile(header)
	if err != nil {
		return nil, err
	}
	return StartCompiled(check, program, header, o)
}

// StartCompiled is [Start] with the check's program. Runs that share a program
// also share the terms that it calculates.
func StartCompiled(check *spec.Resolved, program *pattern.Program, header signal.Header, o survey.Options) (_ *Running, err error) {
	r := newRunning(check, header, o)
	r.Pattern, r.Program = check.File.Pattern, program
	if !o.Unscored { // a mere count has no result, and is spared the search for gaps
		r.gaps = make([]gap, len(program.Channels()))
		r.watchValues(check.Applied().Expressions(), func(text string) (*pattern.Evaluation, error) { return program.NewEvaluation(header, text) })
	}
	r.words = explain.New(r.Pattern, r.Program, r.Log)
	o.Threshold = check.Threshold
	r.Survey, err = survey.New(program, header, o)
	if err != nil {
		return nil, err
	}
	return r, nil
}

func newRunning(check *spec.Resolved, header signal.Header, o survey.Options) *Running {
	return &Running{
		Check: check, Subject: report.Subject{Log: &signal.Log{Header: header}},
		End: signal.Always.To, bounds: cmp.Or(o.Span, signal.Always), reached: signal.Always.From,
	}
}

// Channels lists the log's channels that the check reads. Callers must not change it.
func (r *Running) Channels() []int {
	if r.Monitor != nil {
		return r.Requirement.Channels()
	}
	return r.Program.Channels()
}

// Warnings words what is doubtful about the check on this log, such as its units.
func (r *Running) Warnings() []string {
	if r.Monitor != nil {
		return r.Check.Warnings(r.Requirement.Warnings)
	}
	return r.Check.UnitWarnings(r.Program)
}

// Release lets go of what the check has calculated and no longer needs, and gives the earliest
// time of the log that it may still read. It is for a pipe, which may never end.
func (r *Running) Release() (needed signal.Time) {
	if r.Monitor != nil {
		r.Monitor.Drop()
		return r.Monitor.Needed()
	}
	return r.Survey.Needed()
}

// Advance takes the rows up to a time, and gives the events that no later row can change.
// A requirement has no events, but [Running.Cases].
// The log may be a longer one at each call, but must keep the rows that were taken.
func (r *Running) Advance(ctx context.Context, log *signal.Log, until signal.Time) ([]survey.Event, error) {
	rows := signal.Span{From: r.reached, To: until}.Clip(r.bounds).Clip(log.Span)
	r.Log, r.reached = log, max(r.reached, min(until, log.Span.To))
	rows = r.recorded(rows)
	if err := cmp.Or(addGaps(ctx, r.gaps, r.Channels(), log, rows), r.addHoles(ctx, rows), r.seekValues(ctx, rows)); err != nil {
		return r.take(nil, err)
	}
	if r.Monitor != nil {
		cases, err := r.Monitor.Advance(ctx, log, min(r.reached, r.End-1))
		return nil, r.takeCases(ctx, cases, err)
	}
	if err := r.Survey.Advance(ctx, log, until); err != nil {
		return r.take(nil, err)
	}
	return r.take(r.Survey.Decided(ctx))
}

// lags reports whether some rows that the check has taken wait for later ones.
func (r *Running) lags() bool {
	if r.Monitor != nil {
		return r.Err == nil && r.Monitor.Lags()
	}
	return r.Err == nil && r.Survey.Lags()
}

// recorded is the part of a span that the check takes the log to have. For a pattern, the last row lasts a while.
func (r *Running) recorded(span signal.Span) signal.Span {
	if r.Monitor != nil {
		span.To = min(span.To, r.End)
	}
	return span
}

// Finish says that the log has ended, and gives the remaining events.
func (r *Running) Finish(ctx context.Context) ([]survey.Event, error) {
	if err := r.seekLastValues(ctx); err != nil {
		return r.take(nil, err)
	}
	if r.Monitor != nil {
		if r.End == signal.Always.To {
			r.End = r.Log.Span.To
		}
		cases, err := r.Monitor.Finish(ctx, r.Log, r.End)
		return nil, r.takeCases(ctx, cases, err)
	}
	return r.take(r.Survey.Finish(ctx))
}

// After is the time up to which to advance in order to take about so many more rows of
// the check's densest channel. It is at most the log's end.
func (r *Running) After(ctx context.Context, log *signal.Log, rows int) (signal.Time, error) {
	from, until := max(r.reached, r.bounds.From, log.Span.From), log.Span.To
	for _, channel := range r.Channels() {
		column, err := log.Column(ctx, channel)
		if err != nil {
			return 0, err
		}
		stamp, err := stampNear(column, from, rows)
		if err != nil {
			return 0, err
		}
		if stamp > from && stamp < column.Chunks[len(column.Chunks)-1].Last { // its last sample is no reason to stop
			until = min(until, stamp)
		}
	}
	return until, nil
}

// stampNear is the stamp of the sample that lies some places after the one that holds at
// a time, or before it if they are negative. It stops at the column's ends.
func stampNear(column signal.Column, at signal.Time, places int) (signal.Time, error) {
	index, err := column.Index(at)
	if err != nil || len(column.Chunks) == 0 {
		return at, err
	}
	stamp, _, err := column.Sample(min(max(index+places, column.Chunks[0].Offset), column.Len()-1))
	return stamp, err
}

// take notes what a step of the survey gave, and passes it on.
func (r *Running) take(events []survey.Event, err error) ([]survey.Event, error) {
	r.events, r.cases = events, nil
	if err != nil {
		r.Err = cmp.Or(r.Err, err)
		return nil, err
	}
	r.count += len(events)
	for _, event := range events {
		if r.Check.Demand == spec.Forbid && r.excuse(event.Span) {
			r.waived++
		}
		if event.Best != nil { // unscored events are only counted
			r.rank(event)
		}
		if r.sample != nil {
			r.sample.add(event)
		}
	}
	return events, nil
}

// rank puts an event among the strongest, if it belongs there. Of equal ones, the earlier comes first.
// Those that are waived come last.
func (r *Running) rank(event survey.Event) {
	strength, waived, place := r.strength(event.Best), r.isWaived(event), len(r.strongest)
	outranks := func(other survey.Event) bool {
		if waived != r.isWaived(other) {
			return !waived
		}
		return strength.compare(r.strength(other.Best)) > 0
	}
	for place > 0 && outranks(r.strongest[place-1]) {
		place--
	}
	if place < maxListed {
		r.strongest = slices.Insert(r.strongest[:min(len(r.strongest), maxListed-1)], place, event)
	}
}

// A strength orders matches by their margin. A timing pattern may have none, so then come
// the seconds that it spends in its deciding state.
type strength struct{ margin, lasted float64 }

func (r *Running) strength(v *match.Verdict) strength {
	_, length, _ := r.words.Deciding(v)
	return strength{v.Score, r.Log.Tick.Seconds(length)}
}

func (a strength) compare(b strength) int {
	return cmp.Or(cmp.Compare(a.margin, b.margin), cmp.Compare(a.lasted, b.lasted))
}
