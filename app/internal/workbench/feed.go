package workbench

import (
	"cmp"
	"context"
	"slices"
	"time"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/requirement"
)

// The open check runs on rows up to a goal. Opening, replaying and following differ
// only in that goal: it is the end of the rows read so far, or the playhead.
//
// It runs three times, as each run is started anew for reasons of its own: for the
// events or cases, for the map of the whole log, and for the map of the part in view.
var (
	finding  = job.Task{Name: "Going through the log"}
	mapping  = job.Task{Name: "Drawing the map"}
	refining = job.Task{Name: "Refining the map"}
)

// goal is how far to feed.
type goal struct {
	*Basis
	until signal.Time
	final bool // no row will follow
	// end is where the log ends for a requirement, once that is known.
	end signal.Time
}

func (m *Matcher) goal() goal {
	log := m.w.Reader.Log()
	g := goal{m.basis, log.Final, log.Complete, signal.Always.To}
	if log.Complete {
		g.end = checker.EndOf(log.File)
	}
	if at := m.w.Player.at; at != nil {
		g.until, g.final = min(*at, log.Final), false
	}
	return g
}

// A feed is one run of the check, and how far it has come. It takes rows in rounds.
// Each round is a job that ends with something to show.
type feed struct {
	task    job.Task
	options survey.Options
	// show takes the outcome of a round, and says what that has changed.
	show func(outcome) Change
	// delay puts the first round off.
	delay time.Duration
	// waiving is for the events or the cases.
	waiving

	run     *checker.Running // nil before the first round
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

	decidedCases []requirement.Case
	Judgement

	// cost is how long it took to get all this out of the survey.
	cost time.Duration
}

// behind reports whether the feed has yet to reach a goal. It may also be ahead
// of one, after the user has sought back.
func (f *feed) behind(g goal) bool {
	if f == nil || f.stopped || f.last.final {
		return false
	}
	return f.run == nil || g.final || f.last.until < g.until
}

// pump starts a round for each feed that needs one. It is due whenever the goal
// has moved, a feed is new, or a round has ended.
func (m *Matcher) pump() {
	if m.basis == nil {
		return
	}
	g := m.goal()
	m.round(m.events, g)
	g.Basis = m.basis.Mapped()
	m.round(m.detail, g)
	if !m.w.jobs.Running(refining) { // the part in view comes first
		m.round(m.whole, g)
	}
}

// round starts a job that feeds a copy of f, which replaces f when the job ends.
func (m *Matcher) round(f *feed, g goal) {
	w := m.w
	if !f.behind(g) || w.jobs.Running(f.task) || f.keepsUp(g) && w.live() && w.jobs.Running(resting(f.task)) {
		return
	}
	next := *f
	j := job.Launch(w.jobs, f.task, func(j *job.Job) (none, error) { return none{}, next.advance(j, g) }, func(_ none, err error) {
		changes := m.endRound(f, next, err)
		if rest := f.rest(); rest > 0 && f.keepsUp(g) && w.live() {
			w.jobs.After(resting(f.task), rest, m.pump)
		}
		m.pump()
		w.rowsChanged(changes)
	})
	j.Routine = f.keepsUp(g)
	if !j.Routine {
		j.SetProgress(f.share(g))
		w.rowsChanged(StatusChanged)
	}
}

func (m *Matcher) endRound(f *feed, next feed, err error) (changes Change) {
	if err != nil {
		f.stopped = true
		if f.task == refining { // without a finer map, the whole one goes on serving
			return 0
		}
		m.halt = err
		return Halted
	}
	if f.run == nil { // a first round answers something that the user did
		changes = urgent
	}
	*f = next
	return changes | f.show(f.last)
}

// keepsUp reports whether the feed only has the few rows to take that came since its last round.
func (f *feed) keepsUp(g goal) bool { return f.last.caughtUp && !g.final }

// resting is the wait between two rounds of a map of a growing log. Taking a
// picture of a long map costs far more than the rows that have been added to it.
func resting(t job.Task) job.Task { return job.Quiet(t.Name + ", at rest") }

// rest is how long that wait is. A long list of cases gets a short one, and events get none.
func (f *feed) rest() time.Duration {
	switch rest := restPerShow * f.last.cost; {
	case f.options.Map != nil:
		return min(max(showEvery/2, rest), longestRest)
	case f.last.Cases != nil:
		return min(rest, showEvery)
	}
	return 0
}

// share is how much of the way to a goal lies behind the feed.
func (f *feed) share(g goal) float64 {
	from, to := f.extent(g)
	if f.run == nil || to <= from {
		return 0
	}
	return min(max(float64(f.last.until-from)/float64(to-from), 0), 1)
}

// starts is the times at which the feed's matches may start. The zero span stands for all.
func (f *feed) starts() signal.Span {
	if f.options.Map != nil {
		return f.options.Map.Span
	}
	return f.options.Span
}

// extent is the part of the log that takes most of the time. Rows before it cost little, as no match may start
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
func (f *feed) advance(j *job.Job, g goal) (err error) {
	from, to := f.extent(g)
	if f.run == nil {
		if err := j.Sleep(f.delay); err != nil {
			return err
		}
		if err := f.start(j, g); err != nil {
			return err
		}
	}
	f.run.End = g.end
	due := time.Now().Add(max(roundTime, workPerShow*f.last.cost))
	slice := min(cmp.Or(f.starts(), g.Log.Span).Length(), g.Log.Span.Length())/slicesPerFeed + 1
	for {
		f.last.until = max(f.last.until, from) + slice
		if f.last.until >= to {
			f.last.until = g.until
		}
		decided, err := f.run.Advance(j, g.Log, f.last.until)
		if err != nil {
			return err
		}
		if err := f.take(decided); err != nil {
			return err
		}
		if f.last.until == g.until || time.Now().After(due) {
			break
		}
		j.SetProgress(f.share(g))
	}
	f.last.Basis, f.last.caughtUp = g.Basis, f.last.until == g.until
	f.last.final = g.final && f.last.caughtUp
	return f.collect(j)
}

func (f *feed) start(ctx context.Context, g goal) (err error) {
	check := *g.Check
	check.ID, check.Name = f.id, f.title
	if g.Requirement != nil {
		f.run, err = checker.Start(&check, g.Log.Header, f.options)
	} else {
		f.run, err = checker.StartCompiled(&check, g.Program, g.Log.Header, f.options)
	}
	if err == nil {
		f.last.until = g.Log.Span.From
		f.last.Excuses, f.last.IdleWaivers = f.run.Waive(ctx, f.waivers, f.log, g.Log)
	}
	return err
}

// take keeps what the last step of the run has decided.
func (f *feed) take(events []survey.Event) error {
	if f.run.Monitor != nil {
		return f.takeCases()
	}
	f.last.decided = append(f.last.decided, events...)
	return nil
}

// collect asks the run for what the rows so far have given.
func (f *feed) collect(ctx context.Context) (err error) {
	o := &f.last
	if o.final {
		rest, err := f.run.Finish(ctx)
		if err != nil {
			return err
		}
		if err := f.take(rest); err != nil {
			return err
		}
	}
	began := time.Now()
	defer func() { o.cost = time.Since(began) }()
	if f.run.Monitor != nil {
		return f.collectCases(ctx)
	}
	o.underWay, o.alive, o.triggered = nil, nil, f.run.Survey.Triggered()
	switch {
	case f.options.Map != nil:
		o.scores, err = f.run.Survey.Map(ctx)
	case !o.final:
		o.underWay, err = f.run.Survey.UnderWay(ctx)
		if err == nil {
			o.alive, err = f.run.Survey.Alive(ctx)
		}
	}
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
