// Package pipeline joins the three stages of an import, which are the same for every format:
//
//  1. a [table.Source] yields named, typed columns;
//  2. package timing settles the time of each row;
//  3. package layout settles which channels there are, and their names.
//
// Each stage plans from the first rows. Where later rows show that a plan was
// wrong, it is revised and the file is read again.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// maxPasses is the most times that a file is read. Each revision settles one
// thing for good, so real files take two or three at worst.
const maxPasses = 12

// Import is one file on its way through the stages.
type Import struct {
	// Reading applies from the next [Import.Start] on.
	layout.Reading
	// Line and Builder have what the latest reading has found.
	Line    *timing.Timeline
	Builder *layout.Builder

	source  table.Source
	given   guess.Given
	times   []*timing.Plan
	layouts []*layout.Plan
	tick    *signal.Tick
	reader  table.Reader
	passes  int
}

// New plans an import. On an error it still gives what has been decided.
func New(ctx context.Context, source table.Source, given guess.Given) (*Import, error) {
	p := &Import{source: source, given: given}
	if err := p.sample(ctx); err != nil {
		return p, err
	}
	return p, p.plan()
}

// sample has the format look at the columns that the later stages go by.
func (p *Import) sample(ctx context.Context) error {
	tables := p.source.Tables()
	named, _ := table.Find(tables, p.given, guess.TimeColumn, "+") // the time stage reports a wrong name
	var telling []*table.Column
	for i, t := range tables {
		all := p.given[guess.Layout] == "paired" && len(tables) == 1 || layout.Told(p.given)
		for j := range t.Columns {
			near := named != nil && slices.ContainsFunc(named[i], func(column int) bool { return column-1 <= j && j <= column+2 })
			if all || near || timing.Telling(t, j) || layout.Telling(t, j) {
				telling = append(telling, &t.Columns[j])
			}
		}
	}
	return p.source.Sample(ctx, telling)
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
	p.tick, p.Kinds, p.layouts = nil, nil, nil
	if p.times, err = timing.Choose(tables, p.given, p.Line); err == nil {
		p.layouts, err = layout.Choose(p.times, p.given, p.Builder)
	}
	return err
}

// IsPlain tells whether all channels share their stamps, and can be read a batch at a time.
func (p *Import) IsPlain() bool { return layout.IsPlain(p.layouts) }

// IsLong tells whether the rows of the first table name their channels.
func (p *Import) IsLong() bool { return p.layouts[0].Keys != nil }

// IsOnline tells whether the first rows show a log that can be matched as it arrives.
func (p *Import) IsOnline() bool { return p.IsPlain() && p.times[0].Rises() }

// IsSure tells whether enough rows have come for the plans to be trusted.
func (p *Import) IsSure() bool { return p.source.Report(&guess.Account{}) == nil && p.times[0].Sure() }

// Start starts a reading at the first row. It ends with the next one, or with [Import.Stop].
func (p *Import) Start(ctx context.Context) (err error) {
	if p.Stop(); p.passes == maxPasses {
		return errors.New("the columns read differently each time: set --time-column, --decimal or --text-columns")
	}
	const many = 1 << 17
	held := p.Builder != nil && p.Keep && p.Builder.Rows > many
	if p.Line, p.Builder = nil, nil; held {
		runtime.GC() // so that the samples are not held twice
	}
	p.passes++
	p.Line = timing.NewTimeline(p.times, p.given, p.tick)
	p.Builder = layout.NewBuilder(p.layouts, p.Line, p.Reading)
	p.reader, err = p.source.Read(ctx, p.Builder.Requests)
	return err
}

// Stop ends a reading.
func (p *Import) Stop() {
	if p.reader != nil {
		p.reader.Close()
		p.reader = nil
	}
}

// Next takes the next batch through the stages. After the last it returns io.EOF.
func (p *Import) Next() error {
	batch, err := p.reader.Next()
	if err == nil {
		err = p.Line.Advance(batch)
	}
	if err == nil {
		err = p.Builder.Add(batch)
	}
	return err
}

// Revise tells whether the rows so far were read rightly. If not, the plans have been
// put right; if so, a new reading of any part of those rows will give the same.
func (p *Import) Revise(ctx context.Context) (right bool, err error) {
	changed, err := p.source.Revise(ctx)
	if err != nil {
		return false, err
	}
	if changed || p.Line.MisreadsDates() || p.Line.MisreadsPacked() || p.Builder.MissedLong() || p.Line.RejectJumps() {
		return false, p.plan()
	}
	p.tick = new(p.Line.BestTick())
	p.Kinds, right = p.Builder.ReviseKinds()
	if right = right && *p.tick == p.Line.Tick(); right {
		p.passes = 0 // a growing log may be revised again and again
	}
	return right, nil
}

// ReadAll reads the file as often as it takes to read it rightly. If watch is not nil,
// it is called at the start of each reading, and what it returns after each batch.
func (p *Import) ReadAll(ctx context.Context, watch func() func() error) error {
	defer p.Stop()
	for {
		err, each := p.Start(ctx), func() error { return nil }
		if err == nil && watch != nil {
			each = watch()
		}
		for err == nil {
			if err = cmp.Or(ctx.Err(), p.Next()); err == nil {
				err = each()
			}
		}
		if p.Stop(); !errors.Is(err, io.EOF) {
			return err
		}
		if right, err := p.Revise(ctx); right || err != nil {
			return err
		}
	}
}

// CheckOnline reports what is wrong with the rows so far, if they can be read only once.
func (p *Import) CheckOnline(ctx context.Context) error {
	if err := p.Line.CheckRising(); err != nil {
		return err
	}
	if p.Line.MisreadsPacked() {
		return guess.Ask("later rows show that the time is a clock, and a pipe cannot be read again", guess.TimeUnit, "hhmmss")
	}
	if changed, _ := p.source.Revise(ctx); changed || p.Line.MisreadsDates() { // only a file fails to be revised
		return &guess.Question{
			Reason: "later rows show that the first were misjudged, and a pipe cannot be read again", Cure: "give --decimal or --date-order",
			Setting: guess.Decimal, Choices: []string{"point", "comma"},
		}
	}
	return cmp.Or(p.source.Report(&guess.Account{}), p.Line.Report(&guess.Account{}))
}

// Result describes the rows that have been read.
type Result struct {
	signal.Header
	Span      signal.Span
	Rows      int
	LastStamp signal.Time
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
	if r.Rows, err = p.Builder.Rows, cmp.Or(err, p.Line.Report(&r.Account)); err == nil {
		r.Span, r.LastStamp, err = p.Line.Span()
	}
	return r, err
}

// Log is the log of the result that was given last.
func (p *Import) Log(r *Result) *signal.Log {
	return &signal.Log{Header: r.Header, Span: r.Span, Series: p.Builder.Series()}
}
