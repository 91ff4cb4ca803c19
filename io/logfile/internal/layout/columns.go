package layout

import (
	"context"
	"math"

	"golang.org/x/sync/semaphore"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/timing"
)

// Lazy gives a value that may take long to make. Goroutines may call it at once.
type Lazy[T any] func(context.Context) (T, error)

// Once calls build until it has succeeded, and then remembers its value. A failure may
// be the cancellation of one caller, so it is not remembered.
func Once[T any](build Lazy[T]) Lazy[T] {
	lock := semaphore.NewWeighted(1)
	var value T
	return func(ctx context.Context) (none T, err error) {
		if !lock.TryAcquire(1) {
			if err := lock.Acquire(ctx, 1); err != nil {
				return none, err
			}
		}
		defer lock.Release(1)
		if build != nil {
			value, err = build(ctx)
			if err != nil {
				return none, err
			}
			build = nil
		}
		return value, nil
	}
}

// Columns gives the samples so far of each channel, after [timing.Timeline.Span]. They stay
// as they are while more rows are added. A channel that is not stored, and cannot be decoded, has nil.
func (b *Builder) Columns() ([]Lazy[signal.Column], error) {
	columns := make([]Lazy[signal.Column], len(b.channels))
	for i, c := range b.channels {
		var err error
		switch {
		case c.writer != nil:
			columns[i], err = c.stored(b.Live)
		case c.track.plan.isLazy():
			columns[i], err = c.undecoded()
		}
		if err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func (c *channel) stored(live bool) (Lazy[signal.Column], error) {
	place := c.track.Placement()
	samples, err := c.writer.Column()
	if err != nil {
		return nil, err
	}
	if !place.Ends || place.Order != timing.Rising {
		return Once(func(ctx context.Context) (signal.Column, error) { return arrange(ctx, samples, place) }), nil
	}
	// The starts are kept from one call to the next, so that a growing log costs only its new rows.
	if c.starts == nil || c.starts.place != place {
		c.starts = newStarts(place)
	}
	samples, err = c.starts.extend(context.Background(), samples, live)
	return func(context.Context) (signal.Column, error) { return samples, nil }, err
}

// arrange puts samples, which have the file's order and the stamps of their clock, on the log's time axis.
func arrange(ctx context.Context, samples signal.Column, place timing.Placement) (_ signal.Column, err error) {
	switch place.Order {
	case timing.Rising:
	case timing.Falling:
		samples = store.Reverse(samples)
	case timing.Mixed:
		samples, err = store.Sort(ctx, samples)
		if err != nil {
			return signal.Column{}, err
		}
	}
	if place.Ends {
		return newStarts(place).extend(ctx, samples, false)
	}
	return store.Shift(samples, place.Shift), nil
}

// emptyRowBits is the NaN of an empty cell where stamps are the ends of rows. Such a
// row has to be stored, since its end is the start of the next.
const emptyRowBits = 0x7ffd << 48

// starts gives samples that are stamped with their ends the stamps of their starts.
type starts struct {
	place  timing.Placement
	writer *store.Writer
	taken  int         // samples
	row    signal.Span // that of the last of them
	late   bool        // a sample was left out, since its row had been given already
}

func newStarts(place timing.Placement) *starts {
	return &starts{place: place, writer: store.NewWriter(), row: signal.Span{From: place.Start, To: place.Start}}
}

// extend takes the samples of ends that are new. If live, the rows that it has given must not change.
func (s *starts) extend(ctx context.Context, ends signal.Column, live bool) (signal.Column, error) {
	given := signal.Always.From
	if live && s.taken > 0 {
		given = s.row.To
	}
	for _, chunk := range ends.Chunks {
		if chunk.Offset+chunk.Len <= s.taken {
			continue
		}
		part, err := chunk.Read()
		for i := s.taken - chunk.Offset; i < chunk.Len && err == nil; i++ {
			end := part.Stamps[i] + s.place.Shift
			if end > s.row.To {
				s.row = signal.Span{From: s.row.To, To: end}
			}
			if end == given {
				s.late = true
			} else if math.Float64bits(part.Values[i]) != emptyRowBits {
				s.writer.SetResidual(part.Residual(i))
				err = s.writer.Add(s.row.From, part.Values[i])
			}
		}
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return signal.Column{}, err
		}
		s.taken = chunk.Offset + chunk.Len
	}
	s.writer.Words = ends.Words
	return s.writer.Column()
}

// HasLateRows reports whether a live reading has left out rows that would have changed one already given.
func (b *Builder) HasLateRows() bool {
	for _, c := range b.channels {
		if c.starts != nil && c.starts.late {
			return true
		}
	}
	return false
}

// Drop forgets the chunks that end before t, after [Builder.Columns]. The rows must have come in order.
func (b *Builder) Drop(t signal.Time) {
	for _, c := range b.channels {
		if c.writer != nil {
			c.writer.Drop(t - c.track.Placement().Shift)
		}
		if c.starts != nil {
			c.starts.writer.Drop(t)
		}
	}
}
