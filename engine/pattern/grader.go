package pattern

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

// Grader gives the grades of [Program.Grades] a column at a time, and only once for the
// locations whose labels are equal, as those of a repeated step are. One goroutine at a time may use it.
type Grader struct {
	// Columns has the column of each location. Callers must not change it.
	Columns []int

	program *Program
	log     *signal.Log
	terms   []term.ID    // of each column
	cutter  *blockCutter // nil until the log has been read
	rows    *signal.Rows // nil until a moment has been asked about

	ends     []signal.Time
	gathered [][]float64 // the grades of the rows that come one by one
	grades   [][]float64 // those of a block
}

// NewGrader makes a grader for a log.
func (p *Program) NewGrader(log *signal.Log) *Grader {
	g := &Grader{program: p, log: log}
	for _, label := range p.plain.costCodes[lang.LowerGrades]().labels {
		if !slices.Contains(g.terms, label) {
			g.terms = append(g.terms, label)
		}
		g.Columns = append(g.Columns, slices.Index(g.terms, label))
	}
	g.gathered, g.grades = make([][]float64, len(g.terms)), make([][]float64, len(g.terms))
	return g
}

// open makes the cutter ready for the rows before a time.
func (g *Grader) open(ctx context.Context, until signal.Time) error {
	plain, log, err := g.program.PlainOver(ctx, g.log, until)
	if err != nil || g.cutter != nil && g.cutter.log == log {
		return err
	}
	g.rows = nil
	g.cutter, err = plain.newBlockCutter(ctx, log, lang.LowerGrades)
	return err
}

// Read yields the rows within span, some at a time, until yield returns false. Row i ends
// at ends[i], and its grade in a column is grades[column][i]. Both are reused after the call.
func (g *Grader) Read(ctx context.Context, span signal.Span, yield func(ends []signal.Time, grades [][]float64) bool) error {
	if err := g.open(ctx, span.To); err != nil {
		return err
	}
	c, more := g.cutter, true
	flush := func() bool {
		more = more && (len(g.ends) == 0 || yield(g.ends, g.gathered))
		g.ends = g.ends[:0]
		return more
	}
	gather := func(piece *Piece) bool {
		for column, id := range g.terms {
			g.gathered[column] = append(g.gathered[column][:len(g.ends)], c.machine.Registers[id])
		}
		g.ends = append(g.ends, piece.To)
		return len(g.ends) < term.BlockRows || flush()
	}
	err := c.walk(ctx, span, func(part signal.Span) bool {
		more = flush() && g.readPart(part, yield)
		return more
	}, gather)
	more = more && err == nil
	flush()
	return err
}

// readPart is [Grader.Read] for a part that suits a block.
func (g *Grader) readPart(part signal.Span, yield func([]signal.Time, [][]float64) bool) bool {
	c, reached := g.cutter, part.From
	for start := 0; start < len(c.parts[0].Stamps); start += term.BlockRows {
		end, ends := c.runBlock(start), g.ends[:0]
		for column, id := range g.terms {
			g.grades[column] = c.block.Columns[id][:end-start]
		}
		for row := start; row < end; row++ {
			to := c.endOf(row, part)
			if to > reached {
				ends, reached = append(ends, to), to
				continue
			}
			for column, grades := range g.grades { // of rows with one stamp, the last holds
				g.gathered[column] = slices.Delete(append(g.gathered[column][:0], grades...), len(ends), len(ends)+1)
				g.grades[column] = g.gathered[column]
			}
		}
		g.ends = ends[:0]
		if len(ends) > 0 && !yield(ends, g.grades) {
			return false
		}
	}
	return true
}
