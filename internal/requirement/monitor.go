package requirement

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// Monitor takes the rows of a log in order, and gives the cases that they decide. Its cases
// do not depend on how the rows are cut into calls. One goroutine at a time may use it.
// After an error, a cancelled context included, every later call returns that error.
//
// A requirement sees a hole in a recording only if the log has no value there.
type Monitor struct {
	// Excuse, if set, is asked about each failed or undecided case, and about each time in
	// which a gap leaves a scope or a trigger unknown. What it excuses is left out of the verdict.
	Excuse func(signal.Span) bool

	record  record
	bounds  signal.Span
	columns *lang.Calculation // nil if no term remembers
	judges  []*judge          // once the first row has come
	tallies []tally
	found   []Case
}

// Start makes a monitor that has seen no row, for the part of a log within bounds.
func (r *Requirement) Start(bounds signal.Span) *Monitor {
	m := &Monitor{bounds: bounds, record: record{Requirement: r, recorded: -forever, gapsKnown: -forever, gaps: make([]gapList, len(r.stage.Channels))}}
	if r.stage.Calculates() {
		m.columns = r.stage.NewCalculation()
	}
	for _, s := range r.Sentences {
		m.tallies = append(m.tallies, tally{quota: s.quota})
	}
	return m
}

// Check judges a whole log that ends at a time; see [Monitor.Finish].
func (r *Requirement) Check(ctx context.Context, log *signal.Log, end signal.Time) ([]Case, Result, error) {
	m := r.Start(signal.Always)
	cases, err := m.Finish(ctx, log, end)
	return cases, m.Result(), err
}

// Advance takes the rows up to a time, which is not past the log's last stamp. It gives the
// cases that no later row can change, those of each sentence in the order of their beginnings.
// The log may be a longer one at each call, but must keep the rows that were taken.
func (m *Monitor) Advance(ctx context.Context, log *signal.Log, until signal.Time) ([]Case, error) {
	return m.take(ctx, log, until, false)
}

// Finish takes the remaining rows, and gives the remaining cases. End is one tick after the
// last stamp, as nobody recorded what came later, unless the log states the end of its last row.
func (m *Monitor) Finish(ctx context.Context, log *signal.Log, end signal.Time) ([]Case, error) {
	return m.take(ctx, log, end, true)
}

func (m *Monitor) take(ctx context.Context, log *signal.Log, until signal.Time, ended bool) ([]Case, error) {
	r, start := &m.record, max(log.Span.From, m.bounds.From)
	known := until
	until = max(min(until, m.bounds.To), r.recorded)
	if r.err != nil || r.known == forever || until <= log.Span.From {
		return nil, r.err
	}
	r.ctx, m.found = ctx, make([]Case, 0, len(m.found)+len(m.found)/8) // about as many as last time
	m.read(log, until, max(known, until), ended)
	if m.judges == nil && r.err == nil && r.recorded > start {
		for i := range r.Sentences {
			m.judges = append(m.judges, r.newJudge(i, start, m.add))
		}
	}
	for i, j := range m.judges {
		j.advance(ended, m.Excuse)
		if ended && j.gap == nil {
			if gap := j.shortfall(log, r.recorded, m.bounds.To); gap != nil && (m.Excuse == nil || !m.Excuse(gap.Span)) {
				j.gap = gap
			}
		}
		if t := &m.tallies[i]; t.Worst != t.explained && r.err == nil { // its rows may be gone later
			t.explained, t.Why = t.Worst, r.explain(*t.Worst, nil)
		}
	}
	if err := cmp.Or(r.err, ctx.Err()); err != nil {
		r.err = err
		return nil, err
	}
	if len(m.judges) > 1 {
		slices.SortStableFunc(m.found, byBeginning)
	}
	return m.found, nil
}

func byBeginning(a, b Case) int { return cmp.Compare(a.From, b.From) }

// read extends the record towards until. What looks ahead may read the rows before known.
func (m *Monitor) read(log *signal.Log, until, known signal.Time, ended bool) {
	r := &m.record
	if m.columns == nil {
		r.log = signal.NewChunkedLog(r.stage.Header, signal.Span{From: log.Span.From, To: until}, func(ctx context.Context, i int) (signal.Column, error) {
			return log.Column(ctx, r.stage.Channels[i])
		})
	} else {
		calculated, err := m.calculate(*log, until, known, ended)
		r.fail(err)
		calculated.Until = min(calculated.Until, until)
		r.log, until = r.stage.Log(log.Span.From, calculated), max(calculated.Until, r.recorded)
	}
	if r.err != nil {
		return
	}
	if r.stage.Lags() {
		r.findGaps(log, known)
	} else {
		r.findGaps(log, until)
	}
	r.recorded, r.known = until, until
	if ended {
		r.known = forever
	}
}

func (m *Monitor) calculate(log signal.Log, until, known signal.Time, ended bool) (lang.Calculated, error) {
	log.Span.To = known // a requirement's log ends there, and not where its last row does
	if ended {
		return m.columns.UpTo(m.record.ctx, &log, until)
	}
	return m.columns.SoFar(m.record.ctx, &log, until, known)
}

// Lags reports whether the rows within the monitor's bounds wait for later ones.
func (m *Monitor) Lags() bool { return m.record.stage.Lags() && m.record.recorded < m.bounds.To }

func (m *Monitor) add(c Case) {
	c.Waived = c.Verdict != Pass && m.Excuse != nil && m.Excuse(c.Span)
	m.found = append(m.found, c)
	m.tallies[c.Sentence].add(c)
}

// Pending gives the cases that have begun and that later rows may change. It costs as much
// as reading the rows of those cases.
func (m *Monitor) Pending(ctx context.Context) (cases []Case, err error) {
	if m.record.known == forever || m.record.err != nil {
		return nil, m.record.err
	}
	r := m.record
	r.ctx, r.known = ctx, forever
	for _, j := range m.judges {
		j.pending(&r, func(c Case) { cases = append(cases, c) })
	}
	slices.SortStableFunc(cases, byBeginning)
	return cases, r.err
}

// Result is that of the cases that have been given.
func (m *Monitor) Result() Result {
	results := make([]Result, len(m.tallies))
	for i := range m.tallies {
		var gap *Gap
		if m.judges != nil {
			gap = m.judges[i].gap
		}
		results[i] = m.tallies[i].conclude(gap)
		results[i].Why = m.record.explainResult(m.record.Sentences[i], results[i])
	}
	return combine(results)
}

// Needed is the earliest time that the monitor may still read, also to explain a later case.
func (m *Monitor) Needed() signal.Time {
	if m.judges == nil {
		return -signal.MaxTime
	}
	needed := m.record.recorded
	for _, j := range m.judges {
		frontier := j.frontier()
		if j.run != nil {
			frontier = min(frontier, j.run.moment)
		}
		needed = min(needed, frontier-j.claim.back)
	}
	return max(needed, -signal.MaxTime)
}

// Drop lets the monitor's own columns go up to [Monitor.Needed], so that an endless pipe
// fills no disk. The cases before that can no longer be explained by later views.
func (m *Monitor) Drop() {
	if m.columns != nil {
		m.columns.Drop(m.Needed())
	}
}
