package pattern

import (
	"context"
	"slices"
	"sync"

	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// Terms is the streaming stage that calculates a program's terms with a memory. It
// takes constant time a row, and keeps only what lies within their windows.
type Terms struct {
	machine  *term.Machine // nil if nothing remembers
	channels int
	memories []term.ID
	texts    []int // the places of the columns that hold texts
	row      signal.Row
}

// NewTerms is ready for the first row of a log.
func (p *Program) NewTerms() *Terms {
	if !p.Remembers() {
		return &Terms{}
	}
	t := &Terms{machine: p.termCode.NewMachine(), channels: len(p.channels), memories: p.columns[len(p.channels):]}
	t.row = signal.Row{Values: make([]float64, len(p.columns)), Words: make([][]string, len(p.columns))}
	for place, id := range p.columns {
		if p.graph.At(id).Text {
			t.texts = append(t.texts, place)
		}
	}
	return t
}

// Feed takes the next row, with the values of [Program.Channels], and yields the
// rows of [Program.Plain] that cover it: one, or several if a term changes within
// it. It returns false as soon as yield does. The yielded row is reused.
func (t *Terms) Feed(row *signal.Row, yield func(*signal.Row) bool) bool {
	m, out := t.machine, &t.row
	if m == nil {
		return yield(row)
	}
	m.Enter(row)
	copy(out.Values, row.Values[:t.channels])
	for _, place := range t.texts {
		if out.Words[place] = m.Words(); place < t.channels {
			out.Words[place] = row.Words[place]
		}
	}
	values := out.Values[t.channels:]
	for out.From = row.From; ; out.From = out.To {
		for i, id := range t.memories {
			values[i] = m.Registers[id]
		}
		if out.To = min(row.To, m.Due()); !yield(out) {
			return false
		}
		if out.To == row.To {
			return true
		}
		m.Advance()
	}
}

const (
	rowsBetweenChecks = 1024
	// maxLeadIn is how many rows before a span are read to fill the terms' windows.
	// That takes some tens of microseconds; for more, the history is quicker.
	maxLeadIn = 2048
)

// plainRows yields the rows of [Program.Plain] within span, with the very values
// that [Terms] gives when it is fed the log from its start.
func (p *Program) plainRows(ctx context.Context, log *signal.Log, span signal.Span, yield func(*signal.Row) bool) error {
	span = signal.Span{From: max(span.From, log.Span.From), To: min(span.To, log.Span.To)}
	if span.From >= span.To {
		return ctx.Err()
	}
	if !p.Remembers() {
		return eachRow(ctx, log, p.channels, span, yield)
	}
	start := span.From - p.lookback
	if p.slides { // the rounding of a sliding term depends on where it started
		start = log.Span.From
	}
	series := make([]signal.Series, len(p.channels))
	leadIn := 0
	for i, channel := range p.channels {
		var err error
		if series[i], err = log.Series(ctx, channel); err != nil {
			return err
		}
		leadIn = max(leadIn, series[i].Index(span.From)-series[i].Index(start))
	}
	if leadIn > maxLeadIn {
		remembered, err := p.history.upTo(ctx, p, log, span.To)
		if err != nil {
			return err
		}
		return p.plain.plainRows(ctx, signal.NewLog(p.plainHeader, log.Span, slices.Concat(series, remembered)), span, yield)
	}
	terms := p.NewTerms()
	clipped := func(row *signal.Row) bool {
		row.From = max(row.From, span.From)
		return row.From >= row.To || yield(row)
	}
	return eachRow(ctx, log, p.channels, signal.Span{From: start, To: span.To}, func(row *signal.Row) bool { return terms.Feed(row, clipped) })
}

func eachRow(ctx context.Context, log *signal.Log, channels []int, span signal.Span, yield func(*signal.Row) bool) error {
	rows, err := log.Rows(ctx, channels, span)
	if err != nil {
		return err
	}
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if row := rows.Next(); row == nil || !yield(row) {
			return nil
		}
	}
}

// history keeps the terms' values over the log that was last asked about, as far as
// it was asked, so that a question about a stretch costs only that stretch's rows.
type history struct {
	sync.Mutex
	log     *signal.Log
	terms   *Terms
	reached signal.Time
	series  []signal.Series // one a term that remembers
}

// upTo gives the terms' series, which are right until end.
func (h *history) upTo(ctx context.Context, p *Program, log *signal.Log, end signal.Time) ([]signal.Series, error) {
	h.Lock()
	defer h.Unlock()
	if h.log != log {
		h.log, h.terms, h.reached = log, p.NewTerms(), log.Span.From
		h.series = make([]signal.Series, len(h.terms.memories))
	}
	if h.reached >= end {
		return slices.Clone(h.series), nil
	}
	record := func(row *signal.Row) bool {
		for i := range h.series {
			place := h.terms.channels + i
			appendChange(&h.series[i], row.From, row.Values[place])
			h.series[i].Words = row.Words[place]
		}
		h.reached = row.To
		return true
	}
	err := eachRow(ctx, log, p.channels, signal.Span{From: h.reached, To: end}, func(row *signal.Row) bool { return h.terms.Feed(row, record) })
	return slices.Clone(h.series), err
}

// appendChange adds a sample to s, unless it has that value already.
func appendChange(s *signal.Series, at signal.Time, value float64) {
	n := len(s.Values)
	if n > 0 && !term.Differ(value, s.Values[n-1]) {
		return
	}
	if n == cap(s.Values) { // append alone grows a long slice by a quarter, and copies it too often
		s.Stamps, s.Values = slices.Grow(s.Stamps, n), slices.Grow(s.Values, n)
	}
	s.Stamps, s.Values = append(s.Stamps, at), append(s.Values, value)
}
