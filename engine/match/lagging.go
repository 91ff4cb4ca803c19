package match

import (
	"cmp"
	"context"
	"errors"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// lagging keeps the rows of a program whose costs depend on later rows, and passes on
// those of its plain program once they are known.
type lagging struct {
	program  *pattern.Program
	rows     *store.RowLog
	plain    *pattern.PlainReader
	finishes bool

	released signal.Time // where the rows that were passed on end
	ended    bool        // they were calculated as if no row would follow
}

type rowFunc func(context.Context, *signal.Row) error

func newLagging(p *pattern.Program, finishes bool) *lagging {
	return &lagging{program: p, rows: store.NewRowLog(p.Header(), p.Channels()), plain: p.NewPlainReader(true), finishes: finishes, released: -signal.MaxTime}
}

func (l *lagging) feed(ctx context.Context, row *signal.Row, pass rowFunc) error {
	if l.ended && l.program.LooksAhead() {
		return errors.New("a row came after the end of the log: to flush a pattern that looks ahead before that, set Options.Finishes")
	}
	if err := l.rows.Add(row); err != nil || l.rows.Unread() < store.ChunkRows {
		return err
	}
	return l.release(ctx, false, pass)
}

// release passes on the rows that are known.
func (l *lagging) release(ctx context.Context, ended bool, pass rowFunc) error {
	log, err := l.rows.Take()
	if err != nil || log.Span.Length() == 0 {
		return err
	}
	plain, known, err := l.plain.SoFar(ctx, log, log.Span.To, log.Span.To)
	if ended && err == nil {
		l.ended = true
		plain, known, err = l.plain.UpTo(ctx, log, log.Span.To)
	}
	if err != nil {
		return err
	}
	rows, err := known.Rows(ctx, plain.Channels(), signal.Span{From: l.released, To: known.Span.To})
	if err != nil {
		return err
	}
	for row := rows.Next(); row != nil && err == nil; row = rows.Next() {
		l.released, err = row.To, pass(ctx, row)
	}
	l.rows.Drop(l.released)
	l.plain.Drop(l.released)
	return cmp.Or(err, rows.Err())
}
