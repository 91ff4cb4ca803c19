// Package pipeline joins the three stages of an import, which are the same for every format:
//
//  1. a [table.Source] yields named, typed columns;
//  2. package timing settles the time of each row;
//  3. package layout settles which channels there are, and their names.
//
// Each stage plans from the first rows. Where later rows show that plans were wrong, all
// are revised at once and the file is read a second time. There is no third.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// Import is one file on its way through the stages.
type Import struct {
	// Reading applies from the next [Import.Read] on.
	layout.Reading
	// Line and Builder have what the latest reading has found.
	Line    *timing.Timeline
	Builder *layout.Builder
	// Readings is how often the rows may be read. It is 2, unless they are few and in memory, or grow.
	Readings int

	source  table.Source
	given   guess.Given
	times   []*timing.Plan
	layouts []*layout.Plan
	tick    *signal.Tick
	passes  int
}

// New plans an import. On an error it still gives what has been decided.
func New(ctx context.Context, source table.Source, given guess.Given) (*Import, error) {
	p := &Import{Readings: 2, source: source, given: given}
	if err := p.sample(ctx); err != nil {
		return p, err
	}
	return p, p.plan()
}

// sample has the format look at the columns that the later stages go by.
func (p *Import) sample(ctx context.Context) error {
	tables := p.source.Tables()
	named, _ := table.Find(tables, p.given, guess.TimeColumn, "+") // the time stage reports a wrong name
	var needed []*table.Column
	for i, t := range tables {
		all := p.given[guess.Layout] == "paired" && len(tables) == 1 || layout.IsGivenLong(p.given) || p.given[guess.TimeFormat] != "" && len(t.Columns) <= table.SampleRows
		for j := range t.Columns {
			near := named != nil && slices.ContainsFunc(named[i], func(column int) bool { return column-1 <= j && j <= column+2 })
			if all || near || timing.NeedsValues(t, j) || layout.NeedsValues(t, j) {
				needed = append(needed, &t.Columns[j])
			}
		}
	}
	return p.source.Sample(ctx, needed)
}

func (p *Import) plan() error {
	tables := p.source.Tables()
	texts, err := table.Find(tables, p.given, guess.TextColumns, ",")
	if err != nil {
		return err
	}
	for i, t := range tables {
		for _, column := range texts[i] {
			t.Columns[column].Kind, t.Columns[column].Given = signal.Text, true
		}
	}
	p.layouts = nil
	p.times, err = timing.Choose(tables, p.given, p.Line)
	if err == nil {
		p.layouts, err = layout.Choose(p.times, p.given, p.Builder)
	}
	return err
}

// TimeFit says how well the time behaves in the first rows, from 0 to 1.
func (p *Import) TimeFit() float64 { return p.times[0].Fit() }

// TimeRivals names the other columns that would make a time.
func (p *Import) TimeRivals() []string {
	if len(p.times) != 1 {
		return nil
	}
	return p.times[0].Rivals()
}

// IsPlain reports whether all channels share their stamps, and can be read a batch at a time.
func (p *Import) IsPlain() bool { return layout.IsPlain(p.layouts) }

// IsOnline reports whether the first rows show a log that can be matched as it arrives.
func (p *Import) IsOnline() bool { return p.IsPlain() && p.times[0].Rises() }

// IsSure reports whether enough rows have come for the plans to be trusted.
func (p *Import) IsSure() bool { return p.source.Report(&guess.Account{}) == nil && p.times[0].Sure() }

// Read takes the rows through the stages, from the first to the last. If each is not nil,
// it is called after each batch.
func (p *Import) Read(ctx context.Context, each func() error) error {
	p.passes++
	p.Line = timing.NewTimeline(p.times, p.given, p.tick)
	p.Builder = layout.NewBuilder(p.layouts, p.Line, p.Reading)
	return p.source.Read(ctx, p.Builder.Requests, func(batch *table.Batch) error {
		err := cmp.Or(ctx.Err(), p.Line.Advance(batch))
		if err == nil {
			err = p.Builder.Add(batch)
		}
		if err == nil && each != nil {
			err = each()
		}
		return err
	})
}

// Revise reports whether the rows so far were read rightly. If not, the plans have been put
// right. After the last of [Import.Readings] that is too late, and what changes a value is an error.
func (p *Import) Revise(ctx context.Context) (right bool, err error) {
	if p.passes >= p.Readings {
		p.tick = new(p.Line.Tick())
		return true, p.contradiction(ctx)
	}
	changed, err := p.source.Revise(ctx)
	if err != nil {
		return false, err
	}
	p.tick = new(p.Line.BestTick())
	p.Kinds, right = p.Builder.ReviseKinds()
	misread := p.Line.Misread() != nil
	// A time that jumps only since it was misread, or since the table is long, is no worse for that.
	if long := p.Builder.MissedLong(); long || !misread && p.Line.RejectJumps() || changed || misread {
		if long {
			p.Expect = nil // it has yet to see the channels, and there is no reading left to get what it misses
		} else if !changed {
			p.tick = nil
		}
		return false, p.plan()
	}
	return right && *p.tick == p.Line.Tick(), nil
}

// Resume allows a log that has grown as many readings as at first.
func (p *Import) Resume() { p.passes = 1 }

// ReadAll reads the rows, and again if [Import.Revise] finds that they were misjudged.
func (p *Import) ReadAll(ctx context.Context, each func() error) error {
	if err := p.Read(ctx, each); err != nil {
		return err
	}
	return p.Settle(ctx, each)
}

// Settle is the part of [Import.ReadAll] that follows the first reading.
func (p *Import) Settle(ctx context.Context, each func() error) error {
	for {
		last := p.passes >= p.Readings
		right, err := p.Revise(ctx)
		missed := p.Builder.Missed()
		if err != nil || right && (missed == nil || last) {
			return err
		}
		if right {
			p.Only = missed
		} else if missed != nil {
			p.Expect = nil
		}
		if err := p.Read(ctx, each); err != nil {
			return err
		}
	}
}

// contradiction asks about what the later rows have shown to be misread.
func (p *Import) contradiction(ctx context.Context) error {
	if q := p.Line.Misread(); q != nil {
		return q
	}
	changed, err := p.source.Revise(ctx)
	if changed {
		return guess.Ask("later rows show another decimal mark than the first", guess.Decimal, "point", "comma")
	}
	return err
}

// CheckOnline reports what is wrong with the rows so far, if they can be read only once.
func (p *Import) CheckOnline(ctx context.Context) error {
	err := p.contradiction(ctx)
	if q, asks := errors.AsType[*guess.Question](err); asks {
		q.Reason += ", and a pipe cannot be read again"
	}
	return cmp.Or(p.Line.CheckRising(), err, p.source.Report(&guess.Account{}), p.Line.Report(&guess.Account{}))
}

// Result describes the rows that have been read.
type Result struct {
	signal.Header
	Span      signal.Span
	Rows      int
	LastStamp signal.Time
	// LeftOut counts the rows of data that could not be read, and Gaps has the time round them.
	LeftOut int
	Gaps    []signal.Span
	guess.Account
}

// Result describes the rows so far. On an error it still gives what is known.
func (p *Import) Result() (*Result, error) {
	r := &Result{}
	defer r.Tidy()
	err := p.source.Report(&r.Account)
	for _, plan := range p.times {
		r.Add(plan.Account)
	}
	for _, plan := range p.layouts {
		r.Add(plan.Account)
	}
	if p.Builder == nil {
		return r, err
	}
	r.Header = signal.Header{Tick: p.Line.Tick(), Origin: p.Line.Origin(), Channels: p.Builder.Channels()}
	p.Builder.Report(&r.Account, r.Channels)
	r.Rows, err = p.Builder.Rows, cmp.Or(err, p.Line.Report(&r.Account))
	if err == nil {
		r.Span, r.LastStamp, err = p.Line.Span()
	}
	if err == nil {
		r.LeftOut, r.Gaps = p.Line.LeftOut(r.Span)
	}
	return r, err
}

// Log is the log of the result that was given last. It stays as it is while more rows are
// read. A channel that was not stored costs a further reading, which stores them all.
func (p *Import) Log(r *Result) (*signal.Log, error) {
	stored, err := p.Builder.Columns()
	if p.Builder.HasLateRows() {
		r.Warn("rows with the end stamp of a row that was already matched are left out")
	}
	var all layout.Lazy[[]layout.Lazy[signal.Column]]
	if !p.Builder.StoresAll() && !p.Live {
		again := &Import{Reading: layout.Reading{Kinds: p.Kinds}, source: p.source, given: p.given, times: p.times, layouts: p.layouts, tick: p.tick}
		all = layout.Once(func(ctx context.Context) ([]layout.Lazy[signal.Column], error) { return again.readColumns(ctx, r) })
	}
	return signal.NewChunkedLog(r.Header, r.Span, func(ctx context.Context, channel int) (signal.Column, error) {
		if stored[channel] != nil {
			return stored[channel](ctx)
		}
		if all == nil {
			return signal.Column{}, fmt.Errorf("channel %s was not kept, and a pipe cannot be read again", r.Channels[channel].Name)
		}
		columns, err := all(ctx)
		if err != nil {
			return signal.Column{}, err
		}
		return columns[channel](ctx)
	}), err
}

// readColumns repeats the reading that gave a result.
func (p *Import) readColumns(ctx context.Context, earlier *Result) ([]layout.Lazy[signal.Column], error) {
	if err := p.Read(ctx, nil); err != nil {
		return nil, err
	}
	r, err := p.Result()
	if err != nil || r.Rows != earlier.Rows || r.Span != earlier.Span || !slices.Equal(r.Channels, earlier.Channels) {
		return nil, errors.New("the file has changed since it was opened: open it again")
	}
	return p.Builder.Columns()
}
