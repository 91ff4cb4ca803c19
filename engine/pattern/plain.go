package pattern

import (
	"context"
	"maps"
	"sync"
	"weak"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// PlainOver gives a program with no memory, and a log over which it is the same as p over
// log, up to a time at least. They are p and log if p has no memory either, and otherwise
// [Program.Plain] and the rows of [Terms], which need not fit in memory.
//
// Each row is calculated once for a program and a log, whoever asks, so a question about
// a stretch costs only the rows of that stretch.
func (p *Program) PlainOver(ctx context.Context, log *signal.Log, until signal.Time) (*Program, *signal.Log, error) {
	if !p.Remembers() {
		return p, log, nil
	}
	result, err := p.sharedCalculation(log, false).UpTo(ctx, log, until)
	if err != nil {
		return nil, nil, err
	}
	return p.plain, p.stage.Log(log.Span.From, result), nil
}

// shared has the calculation for each pair of a program and a log that is in use. It
// belongs to neither of them, since both never change. The keys are weak, so that the
// columns go when either does.
var shared = struct {
	sync.Mutex
	calculations map[sharedKey]*lang.Calculation
}{calculations: map[sharedKey]*lang.Calculation{}}

type sharedKey struct {
	program weak.Pointer[Program]
	log     weak.Pointer[signal.Log]
	growing bool // its rows must not rest on where the log ends
}

func (p *Program) sharedCalculation(log *signal.Log, growing bool) *lang.Calculation {
	shared.Lock()
	defer shared.Unlock()
	key := sharedKey{weak.Make(p), weak.Make(log), growing && p.Lags()}
	if shared.calculations[key] == nil {
		maps.DeleteFunc(shared.calculations, func(k sharedKey, _ *lang.Calculation) bool {
			return k.program.Value() == nil || k.log.Value() == nil
		})
		shared.calculations[key] = p.stage.NewCalculation()
	}
	return shared.calculations[key]
}

// PlainReader is [Program.PlainOver] for a log that grows, which is a new [signal.Log]
// each time. One goroutine at a time may use it.
type PlainReader struct {
	program *Program
	first   *signal.Log       // until another one comes
	own     *lang.Calculation // from then on
	drops   bool
}

// NewPlainReader is ready for the first rows of a log. If it drops, it shares no rows
// with other callers, and [PlainReader.Drop] may be called.
func (p *Program) NewPlainReader(drops bool) *PlainReader {
	r := &PlainReader{program: p, drops: drops}
	if drops {
		r.own = p.stage.NewCalculation()
	}
	return r
}

// SoFar is [Program.PlainOver] for a log whose rows before known are final. It may be a
// longer one at each call, but must keep those rows. If the program [Program.Lags], the log
// that it gives may end before until.
func (r *PlainReader) SoFar(ctx context.Context, log *signal.Log, until, known signal.Time) (*Program, *signal.Log, error) {
	return r.read(log, true, func(c *lang.Calculation) (lang.Calculated, error) { return c.SoFar(ctx, log, until, known) })
}

// UpTo is [PlainReader.SoFar] for a log that has ended.
func (r *PlainReader) UpTo(ctx context.Context, log *signal.Log, until signal.Time) (*Program, *signal.Log, error) {
	return r.read(log, false, func(c *lang.Calculation) (lang.Calculated, error) { return c.UpTo(ctx, log, until) })
}

func (r *PlainReader) read(log *signal.Log, growing bool, calculate func(*lang.Calculation) (lang.Calculated, error)) (*Program, *signal.Log, error) {
	p := r.program
	if !p.Remembers() {
		return p, log, nil
	}
	if r.own == nil && r.first != nil && r.first != log {
		// The shared calculation cannot go on with the longer log. Another caller may have
		// taken it to the end that the first log had guessed, past the row that came next.
		r.first, r.own = nil, p.stage.NewCalculation()
	}
	calculation := r.own
	if calculation == nil {
		r.first, calculation = log, p.sharedCalculation(log, growing)
	}
	result, err := calculate(calculation)
	if err != nil {
		return nil, nil, err
	}
	if !r.drops && result.Until <= log.Span.To {
		p.sharedCalculation(log, false).Offer(result)
	}
	return p.plain, p.stage.Log(log.Span.From, result), nil
}

// Drop says that no row before t will be read from the logs that are given from now on.
func (r *PlainReader) Drop(t signal.Time) {
	if r.drops {
		r.own.Drop(t)
	}
}

// plainRows yields the rows of [Program.Plain] within span.
func (p *Program) plainRows(ctx context.Context, log *signal.Log, span signal.Span, yield func(*signal.Row) bool) error {
	plain, log, err := p.PlainOver(ctx, log, span.To)
	if err == nil {
		_, err = eachRow(ctx, log, plain.stage.Channels, span, yield)
	}
	return err
}

// rowsBetweenChecks is how often a long reading looks whether it is cancelled.
const rowsBetweenChecks = 1024

// eachRow yields the rows of some channels within span. It reports whether yield wants more.
func eachRow(ctx context.Context, log *signal.Log, channels []int, span signal.Span, yield func(*signal.Row) bool) (bool, error) {
	rows, err := log.Rows(ctx, channels, span)
	if err != nil {
		return false, err
	}
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		row := rows.Next()
		if row == nil {
			return rows.Err() == nil, rows.Err()
		}
		if !yield(row) {
			return false, nil
		}
	}
}
