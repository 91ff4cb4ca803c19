package timing

import (
	"cmp"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// maxGaps is the most spans that are reported. Beyond it the nearest merge, so that
// the time round a row may be overstated, but is never lost.
const maxGaps = 1000

// gaps gathers the time round the rows of one table that were left out.
type gaps struct {
	rows  int
	clock *clock        // whose ticks the spans are in; nil before the first row
	spans []signal.Span // from the row before to the row after
	last  signal.Time   // the stamp of the latest row
	open  bool          // a row has been left out since
}

// noteGaps takes a batch that the clocks have advanced over.
func (t *Timeline) noteGaps(seen *tableTime, batch *table.Batch) {
	g, leftOut := &seen.gaps, batch.LeftOut
	g.rows += len(leftOut)
	for row := 0; row < len(batch.Places); row++ {
		if len(leftOut) == 0 && !g.open { // only the last row matters, as the one before a later gap
			row = max(row, lastStamped(batch))
		}
		for len(leftOut) > 0 && leftOut[0] <= batch.Places[row] {
			g.open, leftOut = true, leftOut[1:]
		}
		if axis := stampedAxis(batch, row); axis >= 0 {
			g.pass(seen.clocks[axis], batch.Stamps[axis][row], t.Tick())
		}
	}
	g.open = g.open || len(leftOut) > 0
}

// stampedAxis is the first axis on which a row has a stamp, or -1.
func stampedAxis(batch *table.Batch, row int) int {
	return slices.IndexFunc(batch.Stamps, func(stamps []stamp.Instant) bool { return stamps[row] != table.Unstamped })
}

func lastStamped(batch *table.Batch) int {
	for row := len(batch.Places) - 1; row >= 0; row-- {
		if stampedAxis(batch, row) >= 0 {
			return row
		}
	}
	return len(batch.Places) - 1
}

// pass takes the stamp of a row that was read.
func (g *gaps) pass(c *clock, at stamp.Instant, tick signal.Tick) {
	first := g.clock == nil
	g.clock = cmp.Or(g.clock, c)
	now, _ := at.Sub(g.clock.base).Ticks(tick) // the row's track reports a stamp that does not fit
	if first {
		g.last = now
	}
	if g.open {
		g.spans = append(g.spans, signal.Span{From: min(g.last, now), To: max(g.last, now)})
	}
	if len(g.spans) >= 4*maxGaps {
		g.spans = mergeSpans(g.spans)
	}
	g.last, g.open = now, false
}

// LeftOut gives the number of rows that were left out, and the sorted spans round them.
// Whole is the log's span.
func (t *Timeline) LeftOut(whole signal.Span) (rows int, spans []signal.Span) {
	for i := range t.tables {
		g, dropped := &t.tables[i].gaps, &t.tables[i].LeftOut
		rows += g.rows + dropped.Rows
		if g.clock == nil {
			continue
		}
		shift, _ := t.offset(g.clock).Ticks(t.Tick()) // Span has checked it
		for _, s := range g.spans {
			spans = append(spans, signal.Span{From: s.From + shift, To: s.To + shift})
		}
		for k, gap := range dropped.Gaps {
			from, _ := gap[0].Sub(g.clock.base).Ticks(t.Tick())
			to, _ := gap[1].Sub(g.clock.base).Ticks(t.Tick())
			if dropped.Open && k == len(dropped.Gaps)-1 {
				to = whole.To - shift
			}
			spans = append(spans, signal.Span{From: min(from, to) + shift, To: max(from, to) + shift}.Clip(whole))
		}
		if g.open && t.InOrder() {
			spans = append(spans, signal.Span{From: g.last + shift, To: whole.To})
		}
	}
	return rows, mergeSpans(spans)
}

// mergeSpans sorts spans in place, and makes them disjoint and at most maxGaps.
func mergeSpans(spans []signal.Span) []signal.Span {
	spans = slices.DeleteFunc(spans, func(s signal.Span) bool { return s.Length() <= 0 })
	slices.SortFunc(spans, func(a, b signal.Span) int { return cmp.Compare(a.From, b.From) })
	spans = bridge(spans, 0, len(spans))
	surplus := len(spans) - maxGaps
	if surplus <= 0 {
		return spans
	}
	distances := make([]signal.Time, len(spans)-1)
	for i := range distances {
		distances[i] = spans[i+1].From - spans[i].To
	}
	slices.Sort(distances)
	reach := distances[surplus-1]
	spans = bridge(spans, reach-1, len(spans))
	return bridge(spans, reach, len(spans)-maxGaps)
}

// bridge joins sorted spans that are at most reach apart, at no more than most places.
func bridge(spans []signal.Span, reach signal.Time, most int) []signal.Span {
	joined := spans[:0]
	for _, s := range spans {
		if n := len(joined); n > 0 && most > 0 && s.From-joined[n-1].To <= reach {
			joined[n-1].To = max(joined[n-1].To, s.To)
			most--
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}
