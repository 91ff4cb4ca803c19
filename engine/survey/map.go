package survey

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"zonescope/engine/internal/search"
	"zonescope/engine/internal/zone"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Map is the scores of all stretches that start in a span, ready to be shown at
// any zoom. It never changes, so goroutines may share it.
type Map struct {
	Semiring pattern.Semiring
	Span     signal.Span
	// Longest is the greatest duration on the map.
	Longest signal.Time
	// Lowest and Highest are the range of the finite scores in the overview, or 0.
	Lowest, Highest float64
	// Exact says that every cell shows just its best score.
	Exact bool
	// Tolerance is how far a cell of the overview may be from its best score.
	Tolerance float64
	// Border is the margin within which the map may take a match for a miss, or a
	// miss for a match. Every event shows all the same.
	Border float64
	// Sampling, unless 0, says that only one start in this much time was scored.
	Sampling signal.Time

	program *pattern.Program
	log     *signal.Log
	patches []patch       // the best first
	sources []signal.Span // in a sampled map, for each patch, the stretch that it stands for
}

// patch is a region painted with one score.
type patch struct {
	zone.Region
	score float64
}

// Accuracy says in one line how far the map can be trusted.
func (m *Map) Accuracy() string {
	switch {
	case m.Exact:
		return "Exact"
	case m.Sampling > 0:
		return fmt.Sprintf("Coarse: one start every %s s", roughly(m.log.Tick.Seconds(m.Sampling)))
	case m.Border > 0 && m.Semiring == pattern.Boolean:
		return fmt.Sprintf("Coarse: the border is within a margin of ±%s", roughly(m.Border))
	case m.Border > 0:
		return fmt.Sprintf("Coarse: within ±%s, the border within ±%s", roughly(m.Tolerance), roughly(m.Border))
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
		v.Y = signal.Span{From: m.Span.From, To: min(m.Span.To+m.Longest, m.log.Span.To)}
	}
	return v
}

// Render gives the best score in each cell of v, row by row from the lowest,
// with NaN where the cell has only the semiring's zero. It reuses scores.
func (m *Map) Render(v View, scores []float64) []float64 {
	g := newGrid(v)
	scores = slices.Grow(scores[:0], g.size())[:g.size()]
	for i := range scores {
		scores[i] = math.NaN()
	}
	g.paint(m.patches, func(column, row, patch int) { scores[row*v.Width+column] = m.patches[patch].score })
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
		g, patches := newGrid(v), m.patches
		if m.sources != nil {
			patches = make([]patch, len(m.sources))
			for i, source := range m.sources {
				patches[i] = patch{zone.Stretch(source), m.patches[i].score}
			}
		}
		owners := slices.Repeat([]int{-1}, g.size())
		g.paint(patches, func(column, row, patch int) { owners[column*v.Height+row] = patch })
		for i, owner := range owners {
			if owner < 0 {
				continue
			}
			cell := Cell{Column: i / v.Height, Row: i % v.Height, Score: patches[owner].score}
			var ok bool
			if cell.Stretch, ok = pointIn(patches[owner].Region, v.cell(cell.Column, cell.Row)); ok && !yield(cell) {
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
	for i := range m.patches {
		if m.patches[i].Start.Meet(cell.Start).Empty() {
			continue
		}
		if point, ok := pointIn(m.patches[i].Region, cell); ok && m.sources != nil {
			return m.sources[i], true
		} else if ok {
			return point, true
		}
	}
	return signal.Span{}, false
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
	cell, ok := asked.Meet(zone.Region{Start: zone.During(m.log.Span), End: zone.After(m.log.Span), Duration: zone.Always})
	if !ok {
		return nil, nil
	}
	query := search.Query{Starts: []zone.Range{cell.Start}, Ends: cell.End}
	best, err := search.New(m.program, m.log, asked.Duration).BestMargin(ctx, query, search.AnyMargin)
	if err != nil {
		return nil, err
	}
	return explain(ctx, m.program, m.log, best, m.Semiring)
}
