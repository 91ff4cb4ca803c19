package lang

import (
	"context"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang/ahead"
	"zonescope/internal/lang/term"
	"zonescope/internal/store"
)

// Calculation passes the rows of a log through [Terms], and keeps the results as columns
// of the store. It starts at the log's first row, because the rounding of a sliding term
// depends on where it started, and goes only as far as it is asked. It is safe for
// concurrent use.
//
// The terms that look ahead are calculated first, each into a column that [Terms] then reads
// as it does a channel. While a log grows those columns lag behind it, and so does the result.
type Calculation struct {
	stage *Stage

	mutex   sync.Mutex
	main    *pass          // nil before the first row
	filters []ahead.Filter // for the stage's terms that look ahead
	inputs  inputs
	// assumedEnd is that of the last log that was said to be whole. If tentative, the result
	// rests on more of that log than its caller has promised to keep.
	assumedEnd signal.Time
	tentative  bool
	result     Calculated
}

// inputs are the columns that a pass can read.
type inputs struct {
	log        *signal.Log
	graph      *term.Graph
	known      signal.Time // the log's rows before it are final; [ahead.Ended] if all are
	calculated map[term.ID]ahead.Column
}

func (in *inputs) columns(ctx context.Context, ids []term.ID) (columns []ahead.Column, err error) {
	for _, id := range ids {
		column := in.calculated[id]
		if t := in.graph.At(id); t.Op == term.Channel {
			column.Until = in.known
			column.Column, err = in.log.Column(ctx, t.Index)
			if err != nil {
				return nil, err
			}
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// asTheyAre gives some columns as far as all are known.
func (in *inputs) asTheyAre(ctx context.Context, ids []term.ID) (Calculated, error) {
	columns, err := in.columns(ctx, ids)
	result := Calculated{Until: min(in.known, in.log.Span.To)}
	for _, column := range columns {
		result.Columns, result.Until = append(result.Columns, column.Column), min(result.Until, column.Until)
	}
	result.Until = max(result.Until, min(in.log.Span.From, in.known))
	return result, err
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

// UpTo gives the columns up to a time at least, or to the end of the log. It takes the log
// to be whole. If a longer one comes after all, the terms that look ahead start again.
func (c *Calculation) UpTo(ctx context.Context, log *signal.Log, until signal.Time) (Calculated, error) {
	return c.calculate(ctx, log, until, ahead.Ended)
}

// SoFar is [Calculation.UpTo] for a log that may grow, and whose rows before known are final.
// If the stage [Stage.Lags], the result may end before until. Once the log has ended, UpTo gives the rest.
func (c *Calculation) SoFar(ctx context.Context, log *signal.Log, until, known signal.Time) (Calculated, error) {
	return c.calculate(ctx, log, min(until, known), min(known, log.Span.To))
}

func (c *Calculation) calculate(ctx context.Context, log *signal.Log, until, known signal.Time) (Calculated, error) {
	until = max(min(until, log.Span.To), -signal.MaxTime)
	for {
		result, done, err := c.step(ctx, log, until, known)
		if err != nil || done {
			return result, err
		}
	}
}

// step calculates some more rows, and gives the latest result.
func (c *Calculation) step(ctx context.Context, log *signal.Log, until, known signal.Time) (_ Calculated, done bool, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.inputs.known == ahead.Ended && log.Span.To != c.assumedEnd {
		c.inputs.known = -signal.MaxTime
		if c.tentative {
			c.main, c.result = nil, Calculated{}
		}
	}
	if c.result.covers(until) {
		return c.result, true, nil
	}
	if c.main == nil {
		c.start()
	}
	if known == ahead.Ended {
		c.assumedEnd, c.tentative = log.Span.To, c.stage.LooksAhead() || c.stage.Lags() && until < log.Span.To
	}
	var result Calculated
	err = c.lookAhead(ctx, log, known)
	if err == nil {
		result, done, err = c.main.advance(ctx, &c.inputs, until)
	}
	if err != nil {
		if ctx.Err() == nil {
			c.main = nil // a row may be half written, so the next call starts again
		}
		return Calculated{}, false, err
	}
	if done && !c.result.covers(result.Until) {
		c.result = result
	}
	return c.result, done, nil
}

func (c *Calculation) start() {
	c.main, c.filters = c.stage.newPass(), nil
	c.inputs = inputs{graph: c.stage.graph, known: -ahead.Ended, calculated: map[term.ID]ahead.Column{}}
	for _, future := range c.stage.future {
		c.filters = append(c.filters, future.newFilter(&c.inputs))
	}
}

// lookAhead takes the terms that look ahead as far as the known rows allow.
func (c *Calculation) lookAhead(ctx context.Context, log *signal.Log, known signal.Time) error {
	in, before := &c.inputs, c.inputs.known
	in.log, in.known = log, max(known, before)
	for i := 0; i < len(c.filters) && known > before; i++ {
		future := c.stage.future[i]
		operands, err := in.columns(ctx, future.operands)
		if err == nil {
			in.calculated[future.id], err = c.filters[i].Advance(ctx, operands, log.Span.To)
		}
		if err != nil {
			in.known = -ahead.Ended // so that the next call comes here again
			return err
		}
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

// Drop leaves out of later results the chunks that no longer hold at t. That time must not
// lie past the result so far, and the log too must keep its samples from there on.
func (c *Calculation) Drop(t signal.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.main != nil {
		c.main.Drop(t)
		for _, filter := range c.filters {
			filter.Drop(t)
		}
	}
}
