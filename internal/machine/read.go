package machine

import (
	"cmp"
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Read feeds m a span of a log, until no more can match, and flushes it.
func (m *Machine) Read(ctx context.Context, p *pattern.Program, log *signal.Log, span signal.Span) error {
	var err error
	readErr := p.Pieces(ctx, log, span, m.Semiring, func(piece *pattern.Piece) bool {
		err = m.feedWatched(ctx, piece)
		return err == nil && !m.Finished()
	})
	if err = cmp.Or(err, readErr); err != nil {
		return err
	}
	return m.Flush(ctx)
}

func (m *Machine) feedWatched(ctx context.Context, piece *pattern.Piece) error {
	if err := m.Feed(ctx, piece); err != nil || m.Watch == nil {
		return err
	}
	return m.Watch(piece)
}

// Reached is where the last step ended.
func (m *Machine) Reached() signal.Time {
	if m.pending {
		return m.piece.From
	}
	return m.piece.To
}
