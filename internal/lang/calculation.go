package lang

import (
	"cmp"
	"context"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
	"zonescope/internal/store"
)

// Calculation passes the rows of a log through [Terms], and keeps the results as columns
// of the store. It starts at the log's first row, because the rounding of a sliding term
// depends on where it started, and goes only as far as it is asked. It is safe for
// concurrent use.
type Calculation struct {
	stage *Stage

	mutex   sync.Mutex
	terms   *Terms // nil before the first row
	writer  *store.RowWriter
	last    float64     // the first value of the last row written
	reached signal.Time // where the rows that terms has taken end
	result  Calculated
}

// NewCalculation has seen no row.
func (s *Stage) NewCalculation() *Calculation { return &Calculation{stage: s} }

// Log makes a log of the stage's rows. Start is that of the log that they were calculated from.
func (s *Stage) Log(start signal.Time, rows Calculated) *signal.Log {
	return store.NewLog(s.Header, signal.Span{From: start, To: max(rows.Until, start)}, rows.Columns)
}

// Calculated is columns that are right up to a time.
type Calculated struct {
	Columns []signal.Column
	Until   signal.Time
}

func (c Calculated) covers(until signal.Time) bool { return c.Columns != nil && c.Until >= until }

// stepRows is how many rows are calculated under one lock, so that a question about rows
// that are done does not wait long for one about later rows.
const stepRows = 8192

// UpTo gives the columns up to a time at least, or to the end of the log.
func (c *Calculation) UpTo(ctx context.Context, log *signal.Log, until signal.Time) (Calculated, error) {
	until = max(min(until, log.Span.To), -signal.MaxTime)
	for {
		result, err := c.step(ctx, log, until)
		if err != nil || result.covers(until) {
			return result, err
		}
	}
}

// step calculates some more rows, and gives the latest result.
func (c *Calculation) step(ctx context.Context, log *signal.Log, until signal.Time) (Calculated, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.result.covers(until) {
		return c.result, nil
	}
	if c.terms == nil {
		c.terms, c.writer = c.stage.NewTerms(), store.NewRowWriter(len(c.stage.Columns))
		c.reached = -signal.MaxTime
	}
	rows, err := log.Rows(ctx, c.stage.Channels, signal.Span{From: c.reached, To: until})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Calculated{}, err
	}
	if err := c.take(rows, until); err != nil {
		c.terms = nil // a row may be half written, so the next call starts again
		return Calculated{}, err
	}
	return c.result, nil
}

// take calculates a step of rows. If they end, it makes a result that reaches until.
func (c *Calculation) take(rows *signal.Rows, until signal.Time) (err error) {
	// A single column needs a sample only where it changes.
	write := func(row *signal.Row) bool {
		if len(row.Values) > 1 || c.writer.Rows() == 0 || term.Differ(row.Values[0], c.last) {
			c.last, err = row.Values[0], c.writer.Append(row)
		}
		return err == nil
	}
	for range stepRows {
		row := rows.Next()
		if row == nil {
			columns, err := c.writer.Columns()
			if err = cmp.Or(rows.Err(), err); err == nil {
				c.result = Calculated{columns, max(until, c.reached)}
			}
			return err
		}
		if !c.terms.Feed(row, write) {
			return err
		}
		c.reached = row.To
	}
	return nil
}

// Offer hands over the result of another calculation on the same log.
func (c *Calculation) Offer(result Calculated) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.result.covers(result.Until) {
		c.result = result
	}
}

// Drop leaves out of later results the chunks that no longer hold at t.
func (c *Calculation) Drop(t signal.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.terms != nil {
		c.writer.Drop(t)
	}
}
