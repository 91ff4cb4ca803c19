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
	"zonescope/io/report"
)

// maxListed bounds the events that a result lists.
const maxListed = 50

// Running is one check under way on one log. Its memory does not grow with the number of
// events, as it keeps only the strongest. One goroutine at a time may use it.
type Running struct {
	Check *spec.Resolved
	// Subject has the compiled pattern, and the log as it was last seen.
	report.Subject
	// Survey answers further questions. Only Advance and Finish may take its events.
	Survey *survey.Survey
	// Err is what ended the check early, if anything did.
	Err error

	bounds    signal.Span // that hold the matches
	reached   signal.Time
	words     *explain.Explainer
	gaps      []gap // of each of the program's channels
	count     int
	strongest []survey.Event // the strongest first
	sample    *eventSample   // nil unless figures will compare the events
	remarks   listing.Remarks
}

// Start compiles a check for a log with a header. The threshold in o is replaced by the check's.
func Start(check *spec.Resolved, header signal.Header, o survey.Options) (*Running, error) {
	program, err := check.Compile(header)
	if err != nil {
		return nil, err
	}
	return StartCompiled(check, program, header, o)
}

// StartCompiled is [Start] with the check's program. Runs that share a program
// also share the terms that it calculates.
func StartCompiled(check *spec.Resolved, program *pattern.Program, header signal.Header, o survey.Options) (_ *Running, err error) {
	r := &Running{
		Check: check, Subject: report.Subject{Pattern: check.File.Pattern, Program: program, Log: &signal.Log{Header: header}},
		bounds: cmp.Or(o.Span, signal.Always), reached: signal.Always.From,
	}
	if !o.Unscored { // a mere count has no result, and is spared the search for gaps
		r.gaps = make([]gap, len(program.Channels()))
	}
	r.words = explain.New(r.Pattern, program, r.Log)
	o.Threshold = check.Threshold
	r.Survey, err = survey.New(program, header, o)
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Advance takes the rows up to a time, and gives the events that no later row can change.
// The log may be a longer one at each call, but must keep the rows that were taken.
func (r *Running) Advance(ctx context.Context, log *signal.Log, until signal.Time) ([]survey.Event, error) {
	rows := signal.Span{From: r.reached, To: until}.Clip(r.bounds).Clip(log.Span)
	r.Log, r.reached = log, max(r.reached, min(until, log.Span.To))
	if err := r.Survey.Advance(ctx, log, until); err != nil {
		return r.take(nil, err)
	}
	if err := addGaps(ctx, r.gaps, r.Program, log, rows); err != nil {
		return r.take(nil, err)
	}
	return r.take(r.Survey.Decided(ctx))
}

// Finish says that the log has ended, and gives the remaining events.
func (r *Running) Finish(ctx context.Context) ([]survey.Event, error) {
	return r.take(r.Survey.Finish(ctx))
}

// After is the time up to which to advance in order to take about so many more rows of
// the pattern's densest channel. It is at most the log's end.
func (r *Running) After(ctx context.Context, log *signal.Log, rows int) (signal.Time, error) {
	from, until := max(r.reached, r.bounds.From, log.Span.From), log.Span.To
	for _, channel := range r.Program.Channels() {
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
	if err != nil {
		r.Err = cmp.Or(r.Err, err)
		return nil, err
	}
	r.count += len(events)
	for _, event := range events {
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
func (r *Running) rank(event survey.Event) {
	strength, place := r.strength(event.Best), len(r.strongest)
	for place > 0 && strength.compare(r.strength(r.strongest[place-1].Best)) > 0 {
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
