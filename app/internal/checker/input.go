package checker

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/logset"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
)

// Input is a log that is being read, once, for any number of checks.
type Input struct {
	// Log is the rows so far. Recorded is the same as a requirement sees them; see [logfile.File].
	Log, Recorded *signal.Log

	options      Options
	reader       *logset.Reader // nil if the log was read whole
	file         *logfile.File
	bounds       signal.Span // that hold the matches
	warning      string      // about those
	pendingDue   time.Time   // when [Options.Pending] is next told
	unitWarnings []string    // of the checks that were started
}

// Open reads the channels that the checks need: a file to its end, and a pipe as far as
// its first rows. Figures need all rows of a pipe too.
func (l Log) Open(ctx context.Context, checks []*spec.Resolved, o Options) (in *Input, err error) {
	in = &Input{options: o, file: l.File}
	o.Import.Expect = ChannelsOf(checks...)
	o.Import.Progress = func(done, total int64) {
		if total > 0 {
			o.tellProgress(readingShare * float64(done) / float64(total))
		}
	}
	switch {
	case l.File != nil:
	case o.Figures != nil:
		in.file, err = l.Load(ctx, o.Stdin, o.Import)
	default:
		in.reader = l.Reader(ctx, o.Stdin, o.Import, logfile.Live)
		in.file, err = in.reader.Next()
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	in.Log, in.Recorded = in.file.Log, cmp.Or(in.file.Recorded, in.file.Log)
	if l.Until != nil && *l.Until < in.Log.Span.To {
		in.Log, in.Recorded = endingAt(*in.Log, *l.Until), endingAt(*in.Recorded, *l.Until)
	}
	in.bounds, in.warning, err = o.Between.bounds(in.Log, in.Ended())
	if err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

func endingAt(log signal.Log, end signal.Time) *signal.Log {
	log.Span.To = max(end, log.Span.From+1)
	return &log
}

// Ended reports whether the log has all its rows.
func (in *Input) Ended() bool { return in.reader == nil || in.file.Complete }

// Close stops the reading.
func (in *Input) Close() {
	if in.reader != nil {
		in.reader.Close()
	}
}

// Report tells how the rows so far have been read.
func (in *Input) Report() logfile.Report {
	read := in.file.Report
	if in.warning != "" {
		read.Warnings = append(slices.Clip(read.Warnings), in.warning)
	}
	read.Warnings = append(slices.Clip(read.Warnings), in.unitWarnings...)
	if in.options.Warn != nil {
		read.Warnings = append(read.Warnings, in.options.Warn(in.Log.Header)...)
	}
	return read
}

// Start is [Start] for this log, within the times of [Options.Between].
func (in *Input) Start(check *spec.Resolved, o survey.Options) (*Running, error) {
	o.Span, o.Stream, o.Final = in.bounds, true, in.Ended()
	r, err := Start(check, in.Log.Header, o)
	if err != nil {
		return nil, err
	}
	in.unitWarnings = append(in.unitWarnings, r.Warnings()...)
	in.show(r)
	r.remarks = in.options.Remarks
	if in.options.sampleEvents {
		r.sample = &eventSample{stride: 1}
	}
	return r, nil
}

// show gives a check the rows so far, in the form in which it sees them.
func (in *Input) show(r *Running) {
	r.Log, r.withHoles = in.Log, in.Recorded
	if r.Monitor != nil {
		r.Log = in.Recorded
	}
}

// Run takes the checks to the end of the log. One that fails keeps its error, and the
// others go on. Run's own error is about the log, and the events before the fault have
// then been given to [Options.Found].
func (in *Input) Run(ctx context.Context, checks ...*Running) error {
	for !in.Ended() && in.file.Final < in.bounds.To {
		in.each(checks, in.advancing(ctx, len(checks), in.file.Final))
		if !slices.ContainsFunc(checks, func(r *Running) bool { return r.Err == nil }) {
			return ctx.Err()
		}
		if err := in.readOn(ctx, checks); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	if err := in.options.Between.overlaps(in.Log, in.bounds); err != nil {
		return err
	}
	for _, r := range checks {
		r.End = in.end()
	}
	advance := in.advancing(ctx, len(checks), in.Log.Span.To)
	if !in.Ended() {
		in.each(checks, advance)
		if err := in.readAhead(ctx, checks); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		advance = func(*Running) error { return nil }
	}
	in.each(checks, func(r *Running) error { // a check ends while its rows are still in the cache
		if err := advance(r); err != nil {
			return err
		}
		events, err := r.Finish(ctx)
		return cmp.Or(err, in.deliver(r, events))
	})
	return ctx.Err()
}

// readAhead goes on with a pipe past the times to be checked, for as long as a check looks ahead into it.
func (in *Input) readAhead(ctx context.Context, checks []*Running) error {
	for !in.Ended() && slices.ContainsFunc(checks, (*Running).lags) {
		if err := in.readOn(ctx, checks); err != nil {
			return err
		}
		in.each(checks, func(r *Running) error {
			r.End = in.end()
			in.show(r)
			events, err := r.Advance(ctx, r.Log, in.file.Final)
			return cmp.Or(err, in.deliver(r, events))
		})
	}
	return nil
}

// end is where the log ends for a requirement.
func (in *Input) end() signal.Time {
	switch {
	case !in.Ended(): // the rest of a pipe lies past the times to be checked
		return in.file.Final
	case in.Log.Span.To < in.file.Log.Span.To: // a replay
		return min(EndOf(in.file), in.Log.Span.To)
	}
	return EndOf(in.file)
}

// readOn waits for more rows of a pipe. It first drops those that no check needs any
// more, so that an endless pipe fills no disk.
func (in *Input) readOn(ctx context.Context, checks []*Running) error {
	needed := in.file.Final
	for _, r := range checks {
		if r.Err == nil {
			needed = min(needed, r.Release())
		}
	}
	in.reader.Drop(needed)
	if in.options.Waiting != nil {
		if err := in.options.Waiting(); err != nil {
			return err
		}
	}
	file, err := in.next(ctx, checks)
	if err == nil {
		in.file, in.Log, in.Recorded = file, file.Log, file.Recorded
	}
	return err
}

// rowsAtOnce is how many rows go by between two looks at the events, which bounds the memory of those.
const rowsAtOnce = 30_000

// advancing gives the work that takes one of so many checks through the rows up to a time.
func (in *Input) advancing(ctx context.Context, checks int, until signal.Time) func(*Running) error {
	span := in.bounds.Clip(signal.Span{From: in.Log.Span.From, To: until})
	var done atomic.Int64 // the ticks that the checks have covered, on average
	return func(r *Running) error {
		in.show(r)
		for r.reached < span.To {
			from := max(r.reached, span.From)
			stop, err := r.After(ctx, r.Log, rowsAtOnce)
			if err != nil {
				return err
			}
			events, err := r.Advance(ctx, r.Log, min(stop, span.To))
			if err = cmp.Or(err, in.deliver(r, events)); err != nil {
				return err
			}
			if in.Ended() {
				covered := done.Add(int64(r.reached-from) / int64(checks))
				in.options.tellProgress(readingShare + (1-readingShare)*float64(covered)/float64(span.Length()))
			}
		}
		return nil
	}
}

func (in *Input) deliver(r *Running, events []survey.Event) error {
	if decided := in.options.Decided; decided != nil && len(events)+len(r.cases) > 0 {
		if err := decided(r, r.Cases()); err != nil {
			return err
		}
	}
	if len(events) == 0 || in.options.Found == nil {
		return nil
	}
	return in.options.Found(r, events)
}

// each works on the checks that have not failed, and leaves each its error.
func (in *Input) each(checks []*Running, work func(*Running) error) {
	group := in.group()
	for _, r := range checks {
		if r.Err == nil {
			group.Go("matching", func() error {
				r.Err = runner.Do("matching", func() error { return work(r) })
				return nil
			})
		}
	}
	_ = group.Wait()
}

func (in *Input) group() *runner.Group {
	var group runner.Group
	group.SetLimit(max(in.options.Cores, 1))
	return &group
}
