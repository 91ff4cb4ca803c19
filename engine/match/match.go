// Package match computes how well stretches of a signal match a pattern, exactly.
//
// A [Matcher] takes rows one at a time and gives the whole matching function as
// zones. [Score] gives one stretch's score with a best run.
package match

import (
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
)

// ErrTooComplex is in the error for a pattern that has too many matches in
// progress at once to be kept in memory.
var ErrTooComplex = machine.ErrTooComplex

// Options chooses how to match. The zero value scores the worst margin.
type Options struct {
	Semiring pattern.Semiring
	// Finishes says that the caller will call [Matcher.Finish] after the last row. A
	// [Matcher.Flush] then leaves out the rows whose costs depend on later ones.
	Finishes bool
}

// Matcher is the online matcher. It keeps only what can still matter, so a
// pattern with a deadline runs in bounded memory on a log of any length.
type Matcher struct {
	cutter  *pattern.Cutter
	batcher *batcher
	lagging *lagging // nil unless the program lags
}

// New makes a matcher that hands each zone to emit, on the goroutine that feeds it.
func New(p *pattern.Program, o Options, emit func(Zone)) *Matcher {
	m := &Matcher{batcher: newBatcher(p, o.Semiring, emit)}
	if p.Lags() {
		m.lagging = newLagging(p, o.Finishes)
		p, _ = p.Plain()
	}
	m.cutter = p.NewCutter(o.Semiring)
	return m
}

// Feed takes the next row, which holds the channels of [pattern.Program.Channels].
// The matcher may hold zones back to extend them. After an error it is spent.
func (m *Matcher) Feed(ctx context.Context, row *signal.Row) error {
	if m.lagging != nil {
		return m.lagging.feed(ctx, row, m.match)
	}
	return m.match(ctx, row)
}

func (m *Matcher) match(ctx context.Context, row *signal.Row) (err error) {
	m.cutter.Feed(row, func(piece *pattern.Piece) bool {
		err = m.batcher.feed(ctx, piece)
		return err == nil
	})
	return err
}

// Flush emits every zone that the rows so far decide. Call it after the last
// row, and whenever results are wanted before that; more rows may follow.
// If the pattern looks ahead, they may follow only with [Options.Finishes].
func (m *Matcher) Flush(ctx context.Context) error {
	return m.flush(ctx, m.lagging != nil && !m.lagging.finishes)
}

// Finish says that the log has ended, and emits the remaining zones.
func (m *Matcher) Finish(ctx context.Context) error { return m.flush(ctx, true) }

func (m *Matcher) flush(ctx context.Context, ended bool) error {
	if m.lagging != nil {
		if err := m.lagging.release(ctx, ended, m.match); err != nil {
			return err
		}
	}
	return m.batcher.flush(ctx)
}
