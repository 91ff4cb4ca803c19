package workbench

import (
	"cmp"
	"context"
	"slices"
	"time"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// All matching in the window is a [survey.Survey] that is fed rows up to a goal.
// Opening, replaying and following differ only in that goal: it is the end of the
// log, the playhead, or the last row that a bench has finished writing.
//
// There are three surveys, as each is started anew for reasons of its own: one
// for the events, one for the map of the whole log, and one for the map of the
// part in view.

// goal is how far to feed.
type goal struct {
	*Basis
	until signal.Time
	final bool // no row will follow
}

func (w *Workbench) goal() goal {
	if at := w.replay.At; at != nil {
		return goal{w.basis, min(*at, w.log.Final), false}
	}
	return goal{w.basis, w.log.Final, !w.log.growing()}
}

// A feed is a survey, and how far it has come. It is fed in rounds. Each round
// is a job that borrows the survey and ends with something to show.
type feed struct {
	task
	options survey.Options
	// show takes the outcome of a round, and says what that has changed.
	show func(outcome) Change
	// delay puts the first round off.
	delay time.Duration

	survey  *survey.Survey // nil before the first round
	last    outcome
	stopped bool // by an error or by the user; a survey cannot go on after that
}

// outcome is what a survey knows after a round.
type outcome struct {
	goal          // as far as it was reached
	caughtUp bool // that was all the way

	decided, underWay []survey.Event
	alive             []bool
	triggered         bool
	scores            *survey.Map

	// cost is how long it took to get all this out of the survey.
	cost time.Duration
}

// behind reports whether the feed has yet to reach a goal. It may also be ahead
// of one, after the user has sought back.
func (f *feed) behind(g goal) bool {
	if f == nil || f.stopped || f.last.final {
		return false
	}
	return f.survey == nil || g.final || f.last.until < g.until
}

// pump starts a round for each feed that needs one. It is due whenever the goal
// has moved, a feed is new, or a round has ended.
func (w *Workbench) pump() {
	if w.basis == nil {
		return
	}
	g := w.goal()
	w.round(w.feeds.events, g)
	w.round(w.feeds.detail, g)
	if !w.jobs.running(refining) { // the part in view comes first
		w.round(w.feeds.whole, g)
	}
}

func (w *Workbench) round(f *feed, g goal) {
	if !f.behind(g) || w.jobs.running(f.task) || f.keepsUp(g) && w.live() && w.jobs.running(f.resting()) {
		return
	}
	lent, routine, percent := *f, f.keepsUp(g), int32(100*f.share(g))
	j := launch(w, f.task, func(j *job) (*feed, error) { return &lent, lent.advance(j, g) }, func(fed *feed, err error) {
		var changes Change
		if f.stopped = err != nil; !f.stopped {
			if f.survey == nil {
				changes = pressing // it answers something that the user did
			}
			*f = *fed
			changes |= f.show(f.last)
		} else if f.task != refining { // without a finer map, the whole one goes on serving
			w.halt, changes = err, Halted
		}
		if f.options.Map != nil && f.keepsUp(g) && w.live() {
			w.await(f.resting(), min(max(showEvery/2, restPerShow*f.last.cost), longestRest), nil, w.pump)
		}
		w.pump()
		w.changedByRows(changes)
	})
	j.percent.Store(percent)
	if j.routine = routine; !routine {
		w.changedByRows(StatusChanged)
	}
}

// keepsUp reports whether the feed only has the few rows to take that came since its last round.
func (f *feed) keepsUp(g goal) bool { return f.last.caughtUp && !g.final }

// resting is the task of waiting between two rounds of a followed log. Taking a
// picture of a long map costs far more than the rows that have been added to it.
func (t task) resting() task { return task{t.name + ", at rest", true} }

// share is how much of the way to a goal lies behind the feed.
func (f *feed) share(g goal) float64 {
	from, to := f.extent(g)
	if f.survey == nil || to <= from {
		return 0
	}
	return min(max(float64(f.last.until-from)/float64(to-from), 0), 1)
}

// starts is those that the survey was asked about. The zero span is all.
func (f *feed) starts() signal.Span {
	if f.options.Map != nil {
		return f.options.Map.Span
	}
	return f.options.Span
}

// extent is where the work lies. Rows before it cost little, as no match may start
// in them, and those after it only until the last match has ended.
func (f *feed) extent(g goal) (from, to signal.Time) {
	if span := f.starts(); span.Length() > 0 {
		return span.From, min(span.To, g.until)
	}
	return g.Log.Span.From, g.until
}

const (
	// roundTime is how often a long feeding shows what it has.
	roundTime = 250 * time.Millisecond
	// Feeding goes on for at least this many times as long as the showing took.
	workPerShow = 5
	// A followed map rests for this many times as long, up to a limit.
	restPerShow = 30
	longestRest = 2 * time.Second
	// The clock is looked at this often on the way through the log.
	slicesPerFeed = 256
)

// advance feeds rows until the goal is reached or it is time to show something.
func (f *feed) advance(j *job, g goal) (err error) {
	from, to := f.extent(g)
	if f.survey == nil {
		if err := pause(j.ctx, f.delay); err != nil {
			return err
		}
		if f.survey, err = survey.New(g.Program, g.Log.Header, f.options); err != nil {
			return err
		}
		f.last.until = g.Log.Span.From
	}
	due := time.Now().Add(max(roundTime, workPerShow*f.last.cost))
	slice := min(cmp.Or(f.starts(), g.Log.Span).Length(), g.Log.Span.Length())/slicesPerFeed + 1
	for {
		if f.last.until = max(f.last.until, from) + slice; f.last.until >= to {
			f.last.until = g.until
		}
		if err := f.survey.Advance(j.ctx, g.Log, f.last.until); err != nil {
			return err
		}
		if f.last.until == g.until || time.Now().After(due) {
			break
		}
		j.progress(f.share(g))
	}
	f.last.Basis, f.last.caughtUp = g.Basis, f.last.until == g.until
	f.last.final = g.final && f.last.caughtUp
	return f.collect(j.ctx)
}

// collect asks the survey for what the rows so far have given.
func (f *feed) collect(ctx context.Context) error {
	o, decide := &f.last, f.survey.Decided
	if o.final {
		decide = f.survey.Finish
	}
	decided, err := decide(ctx)
	if err != nil {
		return err
	}
	began := time.Now()
	o.decided, o.underWay, o.alive, o.triggered = append(o.decided, decided...), nil, nil, f.survey.Triggered()
	switch {
	case f.options.Map != nil:
		o.scores, err = f.survey.Map(ctx)
	case !o.final:
		if o.underWay, err = f.survey.UnderWay(ctx); err == nil {
			o.alive, err = f.survey.Alive(ctx)
		}
	}
	o.cost = time.Since(began)
	return err
}

// events is all of them so far, in the order of their beginnings.
func (o outcome) events() []survey.Event {
	events := slices.Concat(o.decided, o.underWay)
	if byStart := func(a, b survey.Event) int { return cmp.Compare(a.From, b.From) }; !slices.IsSortedFunc(events, byStart) {
		slices.SortStableFunc(events, byStart)
	}
	return events
}

// feeds are nil where there is nothing to feed.
type feeds struct{ events, whole, detail *feed }

// stopFeeding gives up the feeds that are at work, or wait for their turn. It
// reports whether that leaves the events or the whole map unfinished.
func (w *Workbench) stopFeeding() (unfinished bool) {
	for _, f := range []*feed{w.feeds.events, w.feeds.whole, w.feeds.detail} {
		if f != nil && (f.behind(w.goal()) || w.jobs.running(f.task)) {
			f.stopped, unfinished = true, unfinished || f.task != refining
		}
	}
	return unfinished
}
