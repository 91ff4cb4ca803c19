package survey

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync/atomic"

	"zonescope/engine/internal/search"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Map is the scores of all stretches that start in a span, ready to be shown at
// any zoom. It never changes, so goroutines may share it.
type Map struct {
	Semiring pattern.Semiring
	Span     signal.Span
	// Longest is the greatest duration on the map.
	Longest signal.Time
	// Fitted, unless 0, is a duration a little above the longest match. It is set for
	// a pattern with no deadline, whose matches would be dots on the floor of the whole map.
	Fitted signal.Time
	// Lowest and Highest are the range of the finite scores in the overview, or 0.
	// They leave out the scores that come from a few wild values, such as a logger's -9999.
	Lowest, Highest float64
	// Best and Worst are the extremes of all scores in the overview, and may lie beyond
	// that range or be infinite. They are NaN if the map is empty.
	Best, Worst float64
	// Exact says that every cell shows just its best score.
	Exact bool
	// Tolerance is how far a cell of the overview may be from its best score.
	Tolerance float64
	// Border is always 0, as the map never takes a miss for a match. It is kept for older programs.
	Border float64
	// Sampling, unless 0, says that only one start in this much time was scored.
	Sampling signal.Time

	slot    signal.Time // unless 0, of the matches that start within this time some may show as misses
	program *pattern.Program
	log     *signal.Log
	reached signal.Time // no stretch on the map ends later
	logEnd  signal.Time
	picture
	samples [][]sample // for each column of a sampled map
	// failure is the first error in reading contours back from the temporary file.
	// [Map.Accuracy] tells of it, since the methods that paint return none.
	failure *atomic.Pointer[error]
}

func (m *Map) note(err error) {
	if err != nil {
		m.failure.CompareAndSwap(nil, &err)
	}
}

// Accuracy says in one line how far the map can be trusted.
func (m *Map) Accuracy() string {
	switch {
	case m.failure != nil && m.failure.Load() != nil:
		return fmt.Sprintf("Incomplete: %v", *m.failure.Load())
	case m.Exact:
		return "Exact"
	case m.Sampling > 0:
		return fmt.Sprintf("Coarse: one start every %s s", roughly(m.log.Tick.Seconds(m.Sampling)))
	case m.slot > 0 && m.Semiring == pattern.Boolean:
		return fmt.Sprintf("Coarse: some of the matches in each %s s", roughly(m.log.Tick.Seconds(m.slot)))
	case m.slot > 0:
		return fmt.Sprintf("Coarse: within ±%s, some of the matches in each %s s", roughly(m.Tolerance), roughly(m.log.Tick.Seconds(m.slot)))
	}
	return fmt.Sprintf("Within ±%s, the border exact", roughly(m.Tolerance))
}

// roughly rounds x up to two digits, so that a stated bound is a true one.
func roughly(x float64) string {
	if x == 0 {
		return "0"
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return fmt.Sprintf("%.6g", math.Ceil(x/unit-1e-9)*unit)
}

// Overview is the view of the whole map.
func (m *Map) Overview(axes Axes, width, height int) View {
	v := View{Axes: axes, X: m.Span, Y: signal.Span{To: m.Longest}, Width: width, Height: height}
	if axes == ByEnd {
		v.Y = signal.Span{From: m.Span.From, To: min(m.Span.To+m.Longest, m.logEnd)}
	}
	return v
}

// fittedView is the view to show first: the overview, cut to [Map.Fitted] if that is set.
func (m *Map) fittedView(axes Axes, width, height int) View {
	v := m.Overview(axes, width, height)
	if axes == ByDuration && m.Fitted > 0 {
		v.Y.To = m.Fitted
	}
	return v
}

// Render gives the best score in each cell of v, row by row from the lowest,
// with NaN where the cell has only the semiring's zero. It reuses scores.
//
// Where the sides of a strict comparison are equal, the worst margin is 0 and yet
// the stretch is a miss. Such a cell has [pattern.Barely], so that a cell of the
// worst margin is a match just if its score is at least 0.
func (m *Map) Render(v View, scores []float64) []float64 {
	g := newGrid(v)
	scores = slices.Grow(scores[:0], g.size())[:g.size()]
	for i := range scores {
		scores[i] = math.NaN()
	}
	m.note(g.paint(m.Semiring, m.picture, func(column, row int, p *patch, _ float64) { scores[row*v.Width+column] = p.score }))
	return scores
}

// Cell is a cell of a view that is not empty.
type Cell struct {
	Column, Row int
	// Score is what the cell shows, and Stretch a point of it with about that score.
	Score   float64
	Stretch signal.Span
}

// Cells yields the cells of v that hold a scored stretch, column by column.
func (m *Map) Cells(v View) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		g, pic := newGrid(v), m.picture
		if m.Sampling > 0 {
			pic.layers = []layer{m.scoredLayer()}
		}
		var shown []patch
		owners := slices.Repeat([]int32{-1}, g.size())
		m.note(g.paint(m.Semiring, pic, func(column, row int, p *patch, _ float64) {
			if len(shown) == 0 || shown[len(shown)-1] != *p {
				shown = append(shown, *p)
			}
			owners[column*v.Height+row] = int32(len(shown) - 1)
		}))
		for i, owner := range owners {
			if owner < 0 {
				continue
			}
			cell := Cell{Column: i / v.Height, Row: i % v.Height, Score: shown[owner].score}
			if !m.Semiring.Totals() {
				cell.Score = search.Margin(cell.Score)
			}
			var ok bool
			cell.Stretch, ok = pointIn(shown[owner].Region, v.cell(cell.Column, cell.Row))
			if ok && !yield(cell) {
				return
			}
		}
	}
}

func pointIn(a, b zone.Region) (signal.Span, bool) {
	if both, ok := a.Meet(b); ok {
		return both.Roundest()
	}
	return signal.Span{}, false
}

// Point is a stretch with about the score that a cell shows. It lies in the cell,
// or in a sampled map is the one that stands for it. It is false for an empty cell.
func (m *Map) Point(v View, column, row int) (signal.Span, bool) {
	if !v.has(column, row) {
		return signal.Span{}, false
	}
	cell := v.cell(column, row)
	if m.Sampling > 0 {
		return m.sampleIn(cell)
	}
	var point signal.Span
	found := false
	inColumn := func(r zone.Region) bool { return !r.Start.Meet(cell.Start).Empty() }
	m.note(m.eachPatch(m.Semiring, inColumn, func(p *patch, _ float64) bool {
		if inColumn(p.Region) {
			point, found = pointIn(p.Region, cell)
		}
		return !found
	}))
	return point, found
}

// Select is the exact verdict on the best stretch in a cell; for a total on a
// sampled map, on the stretch that stands for the cell. It is nil where nothing
// in the cell has a run.
func (m *Map) Select(ctx context.Context, v View, column, row int) (*match.Verdict, error) {
	if m.Semiring.Totals() {
		point, ok := m.Point(v, column, row)
		if !ok {
			return nil, nil
		}
		return match.Score(ctx, m.program, m.log, point, match.Options{Semiring: m.Semiring})
	}
	if !v.has(column, row) {
		return nil, nil
	}
	asked := v.cell(column, row)
	cell, ok := asked.Meet(zone.Region{Start: zone.During(m.log.Span), End: zone.After(signal.Span{From: m.log.Span.From, To: m.reached}), Duration: zone.Always})
	if !ok {
		return nil, nil
	}
	query := search.Query{Starts: []zone.Range{cell.Start}, Ends: cell.End}
	best, err := search.New(m.program, m.log, asked.Duration).BestMargin(ctx, query, search.AnyMargin)
	if err != nil {
		return nil, err
	}
	return match.VerdictOf(best, m.Semiring), nil
}
