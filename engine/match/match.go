// Package match computes how well stretches of a signal match a pattern, exactly.
//
// A [Matcher] takes rows one at a time and gives the whole matching function as
// zones. [Score] gives one stretch's score with a best run.
package match

import (
	"cmp"
	"context"
	"sync"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/runner"
)

// ErrTooComplex is in the error for a pattern that has too many matches in
// progress at once to be kept in memory.
var ErrTooComplex = machine.ErrTooComplex

// Options chooses how to match. The zero value scores the worst margin.
type Options struct {
	Semiring pattern.Semiring
}

// batchPieces is how many pieces the matcher gathers before it works on them. That
// takes long enough to be worth waking a second core for.
const batchPieces = 1024

// Matcher is the online matcher. It keeps only what can still matter, so a
// pattern with a deadline runs in bounded memory on a log of any length.
//
// Runs from different starts are independent. So where matches are short beside a
// batch of pieces, a second machine takes the starts in the batch's later half, on
// another core. The zones do not depend on how many cores there are.
type Matcher struct {
	cutter  *pattern.Cutter
	emit    func(Zone)
	longest func() signal.Time // no match is longer

	batch         []pattern.Piece
	costs         []float64 // of the batch's pieces
	first, second *machine.Machine
	held          []Zone // from the second machine, until the first has finished the batch
}

// New makes a matcher that hands each zone to emit, on the goroutine that calls it.
func New(p *pattern.Program, o Options, emit func(Zone)) *Matcher {
	m := &Matcher{cutter: p.NewCutter(o.Semiring), emit: emit}
	m.longest = sync.OnceValue(func() signal.Time { return Durations(p).Hi })
	plan := machine.NewPlan(&p.Automaton, zone.Always)
	newMachine := func(take func(Zone)) *machine.Machine {
		return machine.New(plan, machine.Config{Semiring: o.Semiring, Starts: []zone.Range{}, Report: func(match *machine.Match) {
			take(Zone{Region{interval(match.Start), interval(match.End), interval(match.Duration)}, match.Weight})
		}})
	}
	m.first, m.second = newMachine(emit), newMachine(func(z Zone) { m.held = append(m.held, z) })
	return m
}

// Feed takes the next row, which holds the channels of [pattern.Program.Channels].
// The matcher may hold zones back to extend them. After an error it is spent.
func (m *Matcher) Feed(ctx context.Context, row *signal.Row) (err error) {
	m.cutter.Feed(row, func(piece *pattern.Piece) bool {
		at := len(m.costs)
		m.costs = append(m.costs, piece.Costs...)
		m.batch = append(m.batch, pattern.Piece{Span: piece.Span, Costs: m.costs[at:], Continues: piece.Continues})
		if len(m.batch) == batchPieces {
			err = m.feedBatch(ctx)
		}
		return err == nil
	})
	return err
}

// Flush emits every zone that the rows so far decide. Call it after the last
// row, and whenever results are wanted before that; more rows may follow.
func (m *Matcher) Flush(ctx context.Context) error {
	if err := m.feedBatch(ctx); err != nil {
		return err
	}
	defer m.emitHeld()
	return cmp.Or(m.first.Flush(ctx), m.second.Flush(ctx))
}

func (m *Matcher) feedBatch(ctx context.Context) error {
	batch := m.batch
	if len(batch) == 0 {
		return nil
	}
	m.batch, m.costs = m.batch[:0], m.costs[:0]
	defer m.emitHeld()
	feed := func(to *machine.Machine) (err error) {
		for i := 0; i < len(batch) && err == nil; i++ {
			err = to.Feed(ctx, &batch[i])
		}
		return err
	}
	from, middle, to := batch[0].From, batch[len(batch)/2].From, batch[len(batch)-1].To
	if len(batch) < batchPieces/2 || (middle-from)/2 < m.longest() {
		m.first.Allow(zone.During(signal.Span{From: from, To: to}))
		return cmp.Or(feed(m.first), feed(m.second))
	}
	m.first.Allow(zone.During(signal.Span{From: from, To: middle}))
	m.second.Allow(zone.During(signal.Span{From: middle, To: to}))
	done := runner.Start("matching", func() error { return feed(m.second) })
	return cmp.Or(feed(m.first), <-done)
}

func (m *Matcher) emitHeld() {
	for _, z := range m.held {
		m.emit(z)
	}
	m.held = m.held[:0]
}
