package survey

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

const (
	// maxCells bounds the overview, and with it the memory of one picture.
	maxCells = 1 << 25
	// The contours are checked against the range of the scores whenever the log has
	// grown by this factor, so drawing them anew costs a third more in all.
	checkGrowth = 4
	// maxRounds bounds how often one check may draw them anew.
	maxRounds = 8
)

// mapper draws the map of a survey. It begins with the exact method. When a method
// runs out of budget, or contours prove too coarse, the next one reads the rows
// again, which happens only a few times however long the log grows.
//
// Budgets count work, not time, so a log gives the same map on every machine.
type mapper struct {
	*subject
	MapOptions
	method method
	at     signal.Time // how far the method has read
	until  signal.Time // how far it is to read

	block     block
	pieces    int        // read by this method
	sizes     magnitudes // of the costs read by this method
	nextCheck int        // a number of pieces
	last      *Map       // until more is read
}

// method is a way to draw a map from blocks of pieces. Either call may fail with
// an error that is [overBudget].
type method interface {
	read(ctx context.Context, b *block) error
	// fill gives m the picture of all that has been read.
	fill(ctx context.Context, m *Map) error
	// coarser is the method to go on with when this one fails, or nil.
	coarser() method
}

func newMapper(s *subject, o MapOptions) (*mapper, error) {
	o.Width, o.Height = cmp.Or(o.Width, 1000), cmp.Or(o.Height, 300)
	if o.Width < 0 || o.Height < 0 || o.Width > maxCells/o.Height {
		return nil, fmt.Errorf("a map cannot have %d × %d cells: it has from 1 to %d", o.Width, o.Height, maxCells)
	}
	o.Span = cmp.Or(o.Span, everything)
	d := &mapper{subject: s, MapOptions: o, nextCheck: blockPieces}
	d.restart(newExact(d))
	return d, nil
}

// overBudget reports whether a method has failed for want of work or memory, so that a
// coarser one may succeed.
func overBudget(err error) bool {
	return errors.Is(err, machine.ErrBudget) || errors.Is(err, machine.ErrTooComplex)
}

// starts is where the runs on the map start.
func (d *mapper) starts() []zone.Range { return []zone.Range{zone.During(d.Span)} }

// needed is the part of the log, as far as it is known, that those runs cover.
func (d *mapper) needed() signal.Span {
	return within(d.known, signal.Span{From: d.Span.From, To: d.Span.To + d.longest})
}

func (d *mapper) restart(m method) {
	d.method, d.at, d.pieces, d.sizes, d.last = m, -signal.MaxTime, 0, magnitudes{}, nil
}

// advance reads the log up to a time.
func (d *mapper) advance(ctx context.Context, until signal.Time) error {
	d.until = min(until, d.needed().To)
	if err := d.catchUp(ctx); err != nil || d.pieces < d.nextCheck {
		return err
	}
	d.nextCheck = checkGrowth * d.pieces
	if _, ok := d.method.(*contours); !ok {
		return nil
	}
	return d.refine(ctx)
}

// catchUp has the method read what it has not, and falls back on coarser ones as needed.
func (d *mapper) catchUp(ctx context.Context) error {
	for {
		from := d.needed().From
		span := signal.Span{From: max(d.at, from), To: d.until}
		if span.Length() <= 0 {
			return nil
		}
		d.last = nil
		err := d.block.readAll(ctx, d.subject, d.Semiring, span, span.From > from, func() error {
			d.at, d.pieces = d.block.span().To, d.pieces+len(d.block.ends)
			d.sizes.add(d.block.costs)
			return d.method.read(ctx, &d.block)
		})
		if !overBudget(err) {
			return err
		}
		if err := d.fallBack(err); err != nil {
			return err
		}
	}
}

func (d *mapper) fallBack(cause error) error {
	next := d.method.coarser()
	if next != nil {
		d.restart(next)
		return nil
	}
	if !errors.Is(cause, machine.ErrBudget) {
		return cause
	}
	cures := `give that wait or loop a longest length with "for at most", or map a shorter part of the log`
	if d.Semiring.Totals() {
		cures = "use the worst margin, " + cures
	}
	return fmt.Errorf("%w: even for a few starts, %s; %s", machine.ErrTooComplex, cause.Error(), cures)
}

// refine draws contours anew until they are close enough for the scores on the map.
// Their range is not known before they are drawn, so each round tells the next.
func (d *mapper) refine(ctx context.Context) error {
	for range maxRounds {
		// The last piece is matched only for a snapshot, so this may yet change the method.
		m, err := d.snapshot(ctx)
		if err != nil || m == nil {
			return err
		}
		c, ok := d.method.(*contours)
		if !ok {
			return nil
		}
		finer, ok := c.levels.finerFor(m, c.noisy)
		if !ok {
			return nil
		}
		d.restart(newContours(d, finer))
		if err := d.catchUp(ctx); err != nil {
			return err
		}
	}
	return nil
}

// snapshot is the map of what has been read, or nil if that is nothing.
func (d *mapper) snapshot(ctx context.Context) (*Map, error) {
	for d.last == nil && d.pieces > 0 {
		m := &Map{
			Semiring: d.Semiring, Span: within(d.known, d.Span),
			program: d.program, log: d.log, reached: d.at, logEnd: d.known.To, failure: new(atomic.Pointer[error]),
		}
		err := d.method.fill(ctx, m)
		if overBudget(err) {
			if err = d.fallBack(err); err == nil {
				err = d.catchUp(ctx)
			}
		} else if err == nil {
			d.last, err = m, d.summarize(m)
		}
		if err != nil {
			return nil, err
		}
	}
	return d.last, nil
}
