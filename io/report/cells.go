package report

import (
	"bufio"
	"context"
	"io"

	"zonescope/engine/survey"
)

// WriteCells writes a line of CSV for each cell of the view that is not empty:
// the start and end of a stretch in the cell, and the score that the cell shows.
func (s Subject) WriteCells(ctx context.Context, w io.Writer, m *survey.Map, view survey.View) error {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString("start,end,score\n") // the writer keeps its error
	for cell := range m.Cells(view) {
		if err := ctx.Err(); err != nil {
			return err
		}
		line := append(s.Log.Tick.Append(out.AvailableBuffer(), cell.Stretch.From), ',')
		line = append(s.Log.Tick.Append(line, cell.Stretch.To), ',')
		_, _ = out.Write(append(AppendScore(line, m.Semiring, cell.Score), '\n'))
	}
	return out.Flush()
}
