package pattern

import (
	"cmp"
	"context"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
	"zonescope/internal/store"
)

// calculation passes the rows of a log through [Terms], and keeps the results as columns
// of the store. It starts at the log's first row, because the rounding of a sliding term
// depends on where it started, and goes only as far as it is asked. It is safe for
// concurrent use.
type calculation struct {
	graph       *term.Graph
	code        *term.Code
	channels    []int     // of the log, in the order in which code takes them
	columns     []term.ID // of the result
	copied      int       // how many of the columns are those channels
	changesOnly bool      // a row of one value is left out if it repeats the last

	mutex   sync.Mutex
	terms   *Terms // nil before the first row
	writer  *store.RowWriter
	last    float64     // the first value of the last row written
	reached signal.Time // where the rows that terms has taken end
	result  calculated
}

// calculated is columns that are right up to a time.
type calculated struct {
	columns []signal.Column
	until   signal.Time
}

func (c calculated) covers(until signal.Time) bool { return c.columns != nil && c.until >= until }

// stepRows is how many rows are calculated under one lock, so that a question about rows
// that are done does not wait long for one about later rows.
const stepRows = 8192

// upTo gives the columns up to a time at least, or to the end of the log.
func (c *calculation) upTo(ctx context.Context, log *signal.Log, until signal.Time) (calculated, error) {
	until = max(min(until, log.Span.To), -signal.MaxTime)
	for {
		result, err := c.step(ctx, log, until)
		if err != nil || result.covers(until) {
			return result, err
		}
	}
}

// step calculates some more rows, and gives the latest result.
func (c *calculation) step(ctx context.Context, log *signal.Log, until signal.Time) (calculated, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.result.covers(until) {
		return c.result, nil
	}
	if c.terms == nil {
		c.terms, c.writer = newTerms(c.graph, c.code, c.columns, c.copied), store.NewRowWriter(len(c.columns))
		c.reached = -signal.MaxTime
	}
	rows, err := log.Rows(ctx, c.channels, signal.Span{From: c.reached, To: until})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return calculated{}, err
	}
	if err := c.take(rows, until); err != nil {
		c.terms = nil // a row may be half written, so the next call starts again
		return calculated{}, err
	}
	return c.result, nil
}

// take calculates a step of rows. If they end, it makes a result that reaches until.
func (c *calculation) take(rows *signal.Rows, until signal.Time) (err error) {
	write := func(row *signal.Row) bool {
		if !c.changesOnly || c.writer.Rows() == 0 || term.Differ(row.Values[0], c.last) {
			c.last, err = row.Values[0], c.writer.Append(row)
		}
		return err == nil
	}
	for range stepRows {
		row := rows.Next()
		if row == nil {
			columns, err := c.writer.Columns()
			if err = cmp.Or(rows.Err(), err); err == nil {
				c.result = calculated{columns, max(until, c.reached)}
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

// offer hands over the result of another calculation on the same log.
func (c *calculation) offer(result calculated) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.result.covers(result.until) {
		c.result = result
	}
}

// drop leaves out of later results the chunks that no longer hold at t.
func (c *calculation) drop(t signal.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.terms != nil {
		c.writer.Drop(t)
	}
}
