package pattern

import (
	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// Terms is the streaming stage that calculates a program's terms with a memory. It
// takes constant time a row, and keeps only what lies within their windows.
type Terms struct {
	machine    *term.Machine // nil if nothing remembers
	channels   int           // how many values of a row are passed on
	calculated []term.ID     // the terms whose values follow those
	texts      []int         // the places of the columns that hold texts
	row        signal.Row
}

// NewTerms is ready for the first row of a log.
func (p *Program) NewTerms() *Terms {
	if !p.Remembers() {
		return &Terms{}
	}
	return newTerms(p.graph, p.termCode, p.columns, len(p.channels))
}

// newTerms yields rows of some columns. The first of those are the channels of the rows
// that it is fed, and code calculates the others.
func newTerms(graph *term.Graph, code *term.Code, columns []term.ID, channels int) *Terms {
	t := &Terms{machine: code.NewMachine(), channels: channels, calculated: columns[channels:]}
	t.row = signal.Row{Values: make([]float64, len(columns)), Words: make([][]string, len(columns))}
	for place, id := range columns {
		if graph.At(id).Text {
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
	copyResiduals(out, row, t.channels)
	for _, place := range t.texts {
		if place < t.channels {
			out.Words[place] = row.Words[place]
		} else {
			out.Words[place] = m.Words()
		}
	}
	values := out.Values[t.channels:]
	for out.From = row.From; ; out.From = out.To {
		for i, id := range t.calculated {
			values[i] = m.Registers[id]
		}
		out.To = min(row.To, m.Due())
		if !yield(out) {
			return false
		}
		if out.To == row.To {
			return true
		}
		m.Advance()
	}
}

// copyResiduals gives the first n values of a row the residuals of another's.
func copyResiduals(to, from *signal.Row, n int) {
	if from.Residuals == nil || n == 0 {
		to.Residuals = nil
		return
	}
	if to.Residuals == nil {
		to.Residuals = make([]float64, len(to.Values))
	}
	copy(to.Residuals, from.Residuals[:n])
}
