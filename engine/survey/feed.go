package survey

import (
	"context"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Feed is [Survey.Advance] for a caller that has rows and no log. It takes the next row,
// which has the values of [pattern.Program.Channels] and begins where the last one ended.
// Rows are matched a batch at a time, or when a result is asked for. Without a map,
// feeding implies [Options.Stream], and rows are dropped once no match can reach them.
func (s *Survey) Feed(ctx context.Context, row *signal.Row) error {
	if s.fed == nil {
		s.fed = store.NewRowLog(s.header, s.source.Channels())
		if s.mapper == nil {
			s.beginStream()
		}
	}
	s.fedUntil = row.To
	if s.err != nil || row.From >= s.lastNeeded && (!s.source.Lags() || s.matched() >= s.lastNeeded) {
		return s.err
	}
	s.err = s.fed.Add(row)
	if s.fed.Unread() >= batchSize {
		s.readFed(ctx)
	}
	return s.err
}

// readFed advances over the rows that were fed and have not been read.
func (s *Survey) readFed(ctx context.Context) {
	if s.err != nil || s.fed == nil || s.fed.Unread() == 0 {
		return
	}
	log, err := s.fed.Take()
	if err == nil {
		err = s.advance(ctx, log, log.Span.To)
	}
	s.err = err
	s.fed.Drop(s.Needed())
}
