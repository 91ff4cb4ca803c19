package delimited

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strconv"

	"zonescope/internal/runner"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// Source is a text as a [table.Source].
type Source struct {
	detector
	// Lines starts to read the text from its first line.
	Lines func() (*lines.Reader, error)

	// Fixed says that the text cannot gain columns, since it is not to be read again.
	// Growing says that Lines never ends, so that no later table can be looked for.
	Fixed, Growing bool

	// What the latest reading has seen:
	count    int
	censuses []cell.Census
	faults   faults
	unknown  map[string]*lateColumn // by the names without a column
	stop     stop
	later    laterTables
}

// Tables implements [table.Source].
func (s *Source) Tables() []*table.Table { return []*table.Table{&s.Table} }

// Sample implements [table.Source].
func (s *Source) Sample(context.Context, []*table.Column) error { return nil }

// Revise implements [table.Source].
func (s *Source) Revise(context.Context) (bool, error) {
	if s.Fixed || len(s.unknown) == 0 {
		return s.setMarks(s.censuses), nil
	}
	err := s.addUnknown()
	s.setMarks(nil)
	s.setMarks(s.censuses)
	return true, err
}

// Report implements [table.Source].
func (s *Source) Report(account *guess.Account) error {
	account.Add(s.Account)
	if s.profiles == nil {
		return nil
	}
	s.reportMark(account)
	s.faults.report(account)
	if s.faults[repeated].Count > 0 {
		account.Decide("repeated-header", s.faults[repeated].At("line"))
	}
	if line, end := strconv.Itoa(s.stop.line), s.given.Line(guess.EndLine); s.stop.line != 0 && (end == 0 || s.stop.line <= end) {
		account.Suggest("line "+line+" starts another table, which is not read", guess.HeaderLine, line)
	}
	if len(s.unknown) > 0 {
		account.Warn("the names %s came after the first rows of a pipe, so they are not read", guess.QuoteAll(s.unknownNames()))
	}
	untimed, long := s.faults[noTime], s.faults[longRow]
	switch lost := untimed.Count + long.Count; {
	case s.faults[binary].Count > max(3, s.count/100):
		return fmt.Errorf("%s: %w", s.faults[binary].At("line"), lines.ErrBinary)
	case lost <= 10 || lost <= s.count:
		return nil
	case long.Count > untimed.Count:
		return guess.Ask(long.At("line")+": most rows have more cells than the first", guess.DataLine, strconv.Itoa(long.First()))
	}
	q := guess.AskTime(untimed.At("line")+": the time of most rows cannot be read", table.Choices(&s.Table)...)
	q.Others = append(q.Others, guess.Cure{Setting: guess.EndLine, Value: strconv.Itoa(untimed.First() - 1)})
	return q
}

// WantsRows reports whether the next rows may well change the reading: they may bring new names, or show the decimal mark.
func (s *Source) WantsRows() bool {
	_, _, doubted := s.marks(s.censuses)
	return s.gainsNames || doubted >= 0
}

// RaggedRows counts the rows of the latest reading that lack cells.
func (s *Source) RaggedRows() int { return s.faults[shortRow].Count }

// Read implements [table.Source].
func (s *Source) Read(ctx context.Context, requests []table.Request, take func(*table.Batch) error) error {
	s.count, s.censuses, s.faults, s.stop = 0, make([]cell.Census, len(s.Columns)), faults{}, stop{}
	s.unknown, s.later = map[string]*lateColumn{}, laterTables{}
	text, err := s.Lines()
	if err != nil {
		return err
	}
	if format, folded := s.sample.Format.(RecordFormat); folded {
		text.Opens = format.Opens
	}
	r := &reader{Source: s, ctx: ctx, text: text, request: requests[0], ring: make([]slot, 2*min(runtime.GOMAXPROCS(0), 4))}
	if text.Live { // reading ahead would wait for lines that have not been written
		r.ring = r.ring[:1]
	}
	defer r.close()
	for {
		batch, err := r.next()
		if batch == nil && err == nil && s.stop.joins && !s.Fixed && !s.Growing && s.sections == nil && !s.isTold() {
			return r.findLaterTables()
		} else if batch == nil {
			return err
		}
		if err := take(batch); err != nil {
			return err
		}
	}
}

// reader parses blocks of lines on all cores, and hands them out in order.
type reader struct {
	*Source
	ctx     context.Context
	text    *lines.Reader
	request table.Request

	ring        []slot
	read, taken int
	ended       bool
}

type slot struct {
	*chunk
	block  lines.Block
	parsed <-chan error // nil unless a goroutine has it
}

func (s *slot) wait() (err error) {
	if s.parsed != nil {
		err, s.parsed = <-s.parsed, nil
	}
	return err
}

func (r *reader) close() {
	for i := range r.ring {
		_ = r.ring[i].wait() // nobody wants these rows
	}
}

// next gives nil after the last batch.
func (r *reader) next() (*table.Batch, error) {
	for r.stop.line == 0 && !r.ended && r.read-r.taken < len(r.ring) {
		if err := r.readAhead(&r.ring[r.read%len(r.ring)]); err != nil {
			return nil, err
		}
	}
	if r.stop.line != 0 || r.taken == r.read {
		return nil, nil
	}
	s := &r.ring[r.taken%len(r.ring)]
	if err := cmp.Or(s.wait(), r.ctx.Err()); err != nil {
		return nil, err
	}
	r.taken, r.count, r.stop = r.taken+1, r.count+len(s.places), s.stop
	r.noteUnknown(s.unknown)
	for i := range s.faults {
		r.faults[i].Add(s.faults[i])
	}
	for i := range s.numbers {
		r.censuses[i].Add(s.numbers[i].Census)
	}
	return &table.Batch{Places: s.places, Stamps: s.stamps, Columns: s.cells, Dates: s.row.Dates, LeftOut: s.leftOut}, nil
}

func (r *reader) readAhead(s *slot) (err error) {
	s.block, err = r.text.Next(s.block.Text)
	if err != nil {
		r.ended = errors.Is(err, io.EOF)
		if r.ended {
			return nil
		}
		return err
	}
	// Each row gets a cell for every column, so lines that name few of very many would cost far more than their size.
	if (r.byName != nil || r.sections != nil) && s.block.Count()*len(r.Columns) > 1<<20+32*len(s.block.Text) {
		return fmt.Errorf("line %d: the lines are too short for the %d different names that they have: write them as time, name and value", s.block.Line, len(r.Columns))
	}
	if s.chunk == nil {
		s.chunk = r.newChunk(r.request)
	}
	r.read, r.ended = r.read+1, s.block.Last
	if r.ended || len(r.ring) == 1 {
		s.parse(s.block)
		return nil
	}
	s.parsed = runner.Start("reading rows", func() error {
		s.parse(s.block)
		return nil
	})
	return nil
}
