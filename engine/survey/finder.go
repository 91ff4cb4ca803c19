package survey

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/internal/search"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// maxEvents keeps the events that a caller holds under about 500 MB. It does not
// apply with [Options.Stream].
const maxEvents = 1_000_000

// maxHolds bounds the track that open runs may keep. With the passes over it, it takes 1 to 2 GB. Tests make it small.
var maxHolds = 20_000_000

// batchSize is how many rows are matched at a time, unless a result is asked for
// sooner. They take a few megabytes, and are worth spreading over the cores.
// Tests make it small.
var batchSize = 1 << 16

// finder finds the events of a survey.
//
// It cuts the grades at the threshold into a Boolean track. Now and then it has a
// grouping review the track, which hands back the occurrences that are decided and
// says from where on it still needs the track. The finder scores those occurrences
// and drops the rest of the track, so a review costs only the rows that are new or
// still open.
type finder struct {
	*subject
	options Options
	grade   float64 // the least grade of a match

	track    *machine.Track
	grouping grouping
	reviewed signal.Time // where the track ended at the last review
	// The track is also reviewed after each batch of rows, even if nobody asks for events.
	batchFrom signal.Time // where the present batch began
	batchLeft int         // how many more rows it takes

	follower  *follower // for the states that are alive
	closest   *closest
	decided   []Event
	count     int
	triggered bool
	stream    bool // see [Options.Stream]
}

// grouping sorts matches into occurrences, as a track grows.
type grouping interface {
	// review takes the track from the last frontier on. It gives the occurrences that
	// nothing after the track can change, in order, and the new frontier.
	review(ctx context.Context, track *machine.Track) (decided []*occurrence, frontier signal.Time, err error)
	// rest is the other occurrences, as they would be if the log ended with the
	// track. It changes nothing.
	rest(ctx context.Context, track *machine.Track) ([]*occurrence, error)
	// held is the undecided occurrences that have starts before the frontier.
	held() []*occurrence
	// oldest follows the runs that hold the frontier back, and maybe others. It may be nil.
	oldest() *follower
}

func newFinder(s *subject, o Options) *finder {
	f := &finder{subject: s, options: o, grade: leastGrade(o.Threshold), batchLeft: batchSize}
	if o.shortest {
		g := newShortest(s)
		f.grouping, f.follower = g, g.follower
	} else {
		f.grouping, f.follower = &linked{subject: s, ungrouped: zone.Always}, newFollower(s.plan, nil)
	}
	return f
}

// leastGrade is the least grade of a match at a threshold.
func leastGrade(threshold *float64) float64 {
	switch {
	case threshold == nil:
		return 0
	case *threshold == 0:
		return pattern.Barely
	}
	return max(*threshold, search.AnyMargin)
}

// advance reads the log up to a time.
func (f *finder) advance(ctx context.Context, until signal.Time) error {
	if f.track == nil {
		from := max(f.options.Span.From, f.log.Span.From)
		f.track, f.reviewed, f.batchFrom = machine.NewTrack(f.columns, from, f.grade), from, from
		if f.options.Closest {
			f.closest = &closest{from: from}
		}
	}
	for until = min(until, f.options.Span.To); f.track.Span().To < until; {
		span, rows, err := f.firstRows(signal.Span{From: f.track.Span().To, To: until}, f.batchLeft)
		if err != nil {
			return err
		}
		if err := f.cut(ctx, span, rows); err != nil {
			return err
		}
		f.batchLeft -= rows
		if f.batchLeft <= 0 {
			if err := f.endBatch(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// minPartRows is the fewest rows that are worth cutting on a core of their own.
const minPartRows = 4096

// cut extends the track over a span of so many rows.
func (f *finder) cut(ctx context.Context, span signal.Span, rows int) error {
	n := max(1, min(runtime.GOMAXPROCS(0), rows/minPartRows))
	tracks, triggered := make([]*machine.Track, n), make([]bool, n)
	err := forEach(ctx, n, func(ctx context.Context, i int) error {
		part := slice(span, i, n)
		track, seen := machine.NewTrack(f.columns, part.From, f.grade), f.triggered
		err := f.program.NewGrader(f.log).Read(ctx, part, func(ends []signal.Time, grades [][]float64) bool {
			track.Append(ends, grades)
			seen = seen || f.triggers(grades)
			return true
		})
		tracks[i], triggered[i] = track, seen
		return err
	})
	if err != nil {
		return err
	}
	for _, track := range tracks {
		f.track.Extend(track)
	}
	f.triggered = slices.Contains(triggered, true)
	return nil
}

// triggers reports whether a first state's condition holds, or is near enough for a near miss.
func (f *finder) triggers(grades [][]float64) bool {
	for i, l := range f.program.Locations {
		if l.Initial && slices.Max(grades[f.columns[i]]) >= min(f.grade, 0) {
			return true
		}
	}
	return false
}

// endBatch reviews the track, and scores what it can of the occurrences that have
// lasted for more than a batch. Scoring those whole would need all their rows.
func (f *finder) endBatch(ctx context.Context) error {
	if err := f.review(ctx); err != nil {
		return err
	}
	if oldest := f.grouping.oldest(); oldest != nil && f.track.Len() > maxHolds {
		return f.tooLong(ctx, oldest)
	}
	long := slices.DeleteFunc(slices.Clone(f.grouping.held()), func(o *occurrence) bool { return o.From >= f.batchFrom })
	for _, o := range long {
		o.long = true
	}
	f.batchFrom, f.batchLeft = f.track.Span().To, max(batchSize, f.track.Len())
	if err := f.score(ctx, long); err != nil {
		return err
	}
	if f.forgetsStarts() {
		for _, o := range long {
			o.forgetScored()
		}
	}
	return nil
}

// tooLong is the error for runs that have been under way for longer than the track can be kept.
func (f *finder) tooLong(ctx context.Context, runs *follower) error {
	alive := make([]bool, len(f.program.Locations))
	if err := runs.alive(ctx, f.track, alive); err != nil {
		return err
	}
	var states []string
	for i, l := range f.program.Locations {
		if alive[i] && len(states) < 3 {
			states = append(states, strconv.Quote(l.Name))
		}
	}
	return fmt.Errorf("%w: a match that began at %s s is still under way in state %s, after its conditions have changed %d times; "+
		"give that wait or loop a longest length with \"for at most\", or search a part of the log",
		match.ErrTooComplex, f.log.Tick.Format(f.track.Span().From), strings.Join(states, " or "), maxHolds)
}

// forgetsStarts reports whether a long occurrence drops the starts that it has scored.
func (f *finder) forgetsStarts() bool { return f.stream && !f.program.MeasuresPhases() }

// review moves the occurrences that the track decides to f.decided.
func (f *finder) review(ctx context.Context) error {
	switch end := f.track.Span().To; {
	case end >= f.options.Span.To:
		return f.close(ctx)
	case end == f.reviewed:
		return nil
	}
	decided, frontier, err := f.grouping.review(ctx, f.track)
	if err != nil {
		return err
	}
	f.track, f.reviewed = f.track.From(frontier), f.track.Span().To
	return f.decide(ctx, decided)
}

func (f *finder) decide(ctx context.Context, occurrences []*occurrence) error {
	f.count += len(occurrences)
	if f.count > maxEvents && !f.stream {
		return fmt.Errorf("%w: it has more than %d events; raise a threshold above the noise, or require a state to last",
			match.ErrTooComplex, maxEvents)
	}
	if f.count > 0 {
		f.closest = nil
	}
	for _, o := range occurrences {
		// Scored whole, an event has the same best match however the rows were cut into calls.
		if !o.long {
			o.best = best{}
		}
	}
	events, err := f.describe(ctx, occurrences)
	if f.decided == nil {
		f.decided = events
	} else {
		f.decided = append(f.decided, events...)
	}
	return err
}

func (f *finder) takeDecided(ctx context.Context) ([]Event, error) {
	err := f.review(ctx)
	events := f.decided
	f.decided = nil
	return events, err
}

func (f *finder) underWay(ctx context.Context) ([]Event, error) {
	if err := f.review(ctx); err != nil {
		return nil, err
	}
	// What is scored of the held occurrences need not be scored at the next call.
	if err := f.score(ctx, f.grouping.held()); err != nil {
		return nil, err
	}
	rest, err := f.grouping.rest(ctx, f.track)
	if err != nil {
		return nil, err
	}
	events, err := f.describe(ctx, rest)
	return slices.Concat(f.decided, events), err
}

func (f *finder) finish(ctx context.Context) ([]Event, error) {
	if err := f.close(ctx); err != nil {
		return nil, err
	}
	return f.takeDecided(ctx)
}

// close decides all that is left, as no more rows will come.
func (f *finder) close(ctx context.Context) error {
	end := f.track.Span().To
	rest, err := f.grouping.rest(ctx, f.track)
	if err == nil {
		err = f.decide(ctx, rest)
	}
	if err == nil && f.closest != nil {
		err = f.closest.search(ctx, f.subject, end)
	}
	f.grouping, f.reviewed = ended{}, end
	return err
}

// ended is the grouping of a log that has ended.
type ended struct{}

func (ended) review(_ context.Context, track *machine.Track) ([]*occurrence, signal.Time, error) {
	return nil, track.Span().To, nil
}
func (ended) rest(context.Context, *machine.Track) ([]*occurrence, error) { return nil, nil }
func (ended) oldest() *follower                                           { return nil }
func (ended) held() []*occurrence                                         { return nil }

// firstNeeded is the earliest time whose rows will be read again. To make that late, it
// brings the search for the closest miss up to date.
func (f *finder) firstNeeded(ctx context.Context) (signal.Time, error) {
	if _, over := f.grouping.(ended); over {
		return signal.MaxTime, nil
	}
	needed, end := f.track.Span().From, f.track.Span().To
	for _, o := range f.grouping.held() {
		if o.long && len(f.program.Measures()) == 0 {
			needed = min(needed, o.unscored().From())
		} else {
			needed = min(needed, o.From)
		}
	}
	if f.closest == nil || len(f.grouping.held()) > 0 {
		return needed, nil
	}
	ends, err := f.plan.Ends(ctx, f.track.From(f.closest.from), zone.Always)
	if err != nil || len(ends) > 0 { // there will be an event
		f.closest = nil
		return needed, err
	}
	err = f.closest.advance(ctx, f.subject, end)
	return min(needed, f.closest.from), err
}

func (f *finder) alive(ctx context.Context, alive []bool) error {
	return f.follower.alive(ctx, f.track, alive)
}
