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
}

// Matcher is the online matcher. It keeps only what can still matter, so a
// pattern with a deadline runs in bounded memory on a log of any length.
type Matcher struct {
	cutter  *pattern.Cutter
	batcher *batcher
}

// New makes a matcher that hands each zone to emit, on the goroutine that feeds it.
func New(p *pattern.Program, o Options, emit func(Zone)) *Matcher {
	return &Matcher{cutter: p.NewCutter(o.Semiring), batcher: newBatcher(p, o.Semiring, emit)}
}

// Feed takes the next row, which holds the channels of [pattern.Program.Channels].
// The matcher may hold zones back to extend them. After an error it is spent.
func (m *Matcher) Feed(ctx context.Context, row *signal.Row) (err error) {
	m.cutter.Feed(row, func(piece *pattern.Piece) bool {
		err = m.batcher.feed(ctx, piece)
		return err == nil
	})
	return err
}

// Flush emits every zone that the rows so far decide. Call it after the last
// row, and whenever results are wanted before that; more rows may follow.
func (m *Matcher) Flush(ctx context.Context) error { return m.batcher.flush(ctx) }
