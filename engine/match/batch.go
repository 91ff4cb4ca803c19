package match

import (
	"cmp"
	"context"
	"sync"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/runner"
	"zonescope/internal/zone"
)

// batchPieces is how many pieces are gathered before they are matched. That takes
// long enough to be worth waking a second core for.
const batchPieces = 1024

// batcher matches pieces a batch at a time.
//
// Runs from different starts are independent. So where matches are short beside a
// batch, a second machine takes the starts in the batch's later half, on another
// core. The zones do not depend on how many cores there are.
type batcher struct {
	emit    func(Zone)
	longest func() signal.Time // no match is longer

	batch         []pattern.Piece
	costs         []float64 // of the batch's pieces
	first, second *machine.Machine
	held          []Zone // from the second machine, until the first has finished the batch
}

func newBatcher(p *pattern.Program, s pattern.Semiring, emit func(Zone)) *batcher {
	b := &batcher{emit: emit, longest: sync.OnceValue(func() signal.Time { return Durations(p).Hi })}
	plan := machine.NewPlan(&p.Automaton, zone.Always)
	newMachine := func(take func(Zone)) *machine.Machine {
		return machine.New(plan, machine.Config{Semiring: s, Starts: []zone.Range{}, Report: func(m *machine.Match) {
			take(Zone{Region{interval(m.Start), interval(m.End), interval(m.Duration)}, m.Weight})
		}})
	}
	b.first, b.second = newMachine(emit), newMachine(func(z Zone) { b.held = append(b.held, z) })
	return b
}

func (b *batcher) feed(ctx context.Context, piece *pattern.Piece) error {
	at := len(b.costs)
	b.costs = append(b.costs, piece.Costs...)
	b.batch = append(b.batch, pattern.Piece{Span: piece.Span, Costs: b.costs[at:], Continues: piece.Continues})
	if len(b.batch) < batchPieces {
		return nil
	}
	return b.matchBatch(ctx)
}

func (b *batcher) flush(ctx context.Context) error {
	if err := b.matchBatch(ctx); err != nil {
		return err
	}
	defer b.emitHeld()
	return cmp.Or(b.first.Flush(ctx), b.second.Flush(ctx))
}

func (b *batcher) matchBatch(ctx context.Context) error {
	batch := b.batch
	if len(batch) == 0 {
		return nil
	}
	b.batch, b.costs = b.batch[:0], b.costs[:0]
	defer b.emitHeld()
	feed := func(to *machine.Machine) (err error) {
		for i := 0; i < len(batch) && err == nil; i++ {
			err = to.Feed(ctx, &batch[i])
		}
		return err
	}
	from, middle, to := batch[0].From, batch[len(batch)/2].From, batch[len(batch)-1].To
	if len(batch) < batchPieces/2 || (middle-from)/2 < b.longest() {
		b.first.Allow(zone.During(signal.Span{From: from, To: to}))
		return cmp.Or(feed(b.first), feed(b.second))
	}
	b.first.Allow(zone.During(signal.Span{From: from, To: middle}))
	b.second.Allow(zone.During(signal.Span{From: middle, To: to}))
	done := runner.Start("matching", func() error { return feed(b.second) })
	return cmp.Or(feed(b.first), <-done)
}

func (b *batcher) emitHeld() {
	for _, z := range b.held {
		b.emit(z)
	}
	b.held = b.held[:0]
}
