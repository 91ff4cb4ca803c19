package lang

import (
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// Stage is the first of the two that a row passes. It adds a column for each term that
// remembers, and cuts the row wherever one changes. What is left to calculate depends on
// those rows alone, so it can be done for any span. A stage never changes.
type Stage struct {
	// Channels lists those of the log that it reads, in the order of a row's values.
	Channels []int
	// Columns has the terms of the rows that it yields, and Header describes them.
	Columns []term.ID
	Header  signal.Header

	graph  *term.Graph
	code   *term.Code // nil if it passes each row on as it is
	copied int        // how many of the columns are the channels
}

func isChannel(op term.Op) bool { return op == term.Channel }

// ChannelsBelow lists the terms of the channels that some terms are calculated from.
func (b *Builder) ChannelsBelow(roots ...term.ID) []term.ID { return b.Graph.Below(roots, isChannel) }

// NewStage yields the channels and the terms that remember, for all that leading and others
// are calculated from. The channels of leading come first, and sliding terms are read at their stamps.
func (b *Builder) NewStage(header signal.Header, leading, others []term.ID) *Stage {
	s := b.readChannels(header, leading, others)
	channels := s.Columns
	// What depends on an event or a turn has to wait for it.
	memories := slices.DeleteFunc(b.Graph.Below(slices.Concat(leading, others), term.Op.Remembers), func(id term.ID) bool {
		return len(b.Graph.Below([]term.ID{id}, term.Op.NeedsEvent)) > 0
	})
	for _, id := range memories {
		channel := b.Memories[id]
		for n := 2; slices.Contains(namesOf(s.Header), channel.Name); n++ {
			channel.Name = fmt.Sprintf("%s #%d", b.Memories[id].Name, n)
		}
		s.Columns, s.Header.Channels = append(s.Columns, id), append(s.Header.Channels, channel)
	}
	if len(memories) > 0 {
		s.code = b.Graph.Compile(b.Tick, memories, channels, b.ChannelsBelow(leading...))
	}
	return s
}

// NewValueStage yields one value alone, as it is in a [Builder.NewStage] for leading.
func (b *Builder) NewValueStage(header signal.Header, leading []term.ID, value term.ID, as signal.Channel) *Stage {
	s := b.readChannels(header, leading, []term.ID{value})
	s.code = b.Graph.Compile(b.Tick, []term.ID{value}, s.Columns, b.ChannelsBelow(leading...))
	s.Columns, s.Header.Channels, s.copied = []term.ID{value}, []signal.Channel{as}, 0
	return s
}

// readChannels is a stage that yields just the channels.
func (b *Builder) readChannels(header signal.Header, leading, others []term.ID) *Stage {
	s := &Stage{Header: signal.Header{Tick: b.Tick, Origin: header.Origin}, graph: b.Graph}
	for _, id := range slices.Concat(b.ChannelsBelow(leading...), b.ChannelsBelow(others...)) {
		if !slices.Contains(s.Columns, id) {
			index := b.Graph.At(id).Index
			s.Channels, s.Columns, s.Header.Channels = append(s.Channels, index), append(s.Columns, id), append(s.Header.Channels, header.Channels[index])
		}
	}
	s.copied = len(s.Channels)
	return s
}

// Calculates reports whether the stage does more than pass each row on.
func (s *Stage) Calculates() bool { return s.code != nil }

// Plain is the stage for a log of the rows that s yields.
func (s *Stage) Plain() *Stage {
	plain := &Stage{Columns: s.Columns, Header: s.Header, graph: s.graph, copied: len(s.Columns)}
	for i := range s.Columns {
		plain.Channels = append(plain.Channels, i)
	}
	return plain
}

// Terms runs a stage. It takes constant time a row, and keeps only what lies within the
// terms' windows.
type Terms struct {
	machine    *term.Machine // nil if the stage calculates nothing
	channels   int           // how many values of a row are passed on
	calculated []term.ID     // the terms whose values follow those
	texts      []int         // the places of the columns that hold texts
	row        signal.Row
}

// NewTerms is ready for the first row of a log.
func (s *Stage) NewTerms() *Terms {
	if !s.Calculates() {
		return &Terms{}
	}
	t := &Terms{machine: s.code.NewMachine(), channels: s.copied, calculated: s.Columns[s.copied:]}
	t.row = signal.Row{Values: make([]float64, len(s.Columns)), Words: make([][]string, len(s.Columns))}
	for place, id := range s.Columns {
		if s.graph.At(id).Text {
			t.texts = append(t.texts, place)
		}
	}
	return t
}

// Feed takes the next row, with the values of [Stage.Channels], and yields the rows of
// [Stage.Columns] that cover it: one, or several if a term changes within it. It
// returns false as soon as yield does. The yielded row is reused.
func (t *Terms) Feed(row *signal.Row, yield func(*signal.Row) bool) bool {
	m, out := t.machine, &t.row
	if m == nil {
		return yield(row)
	}
	m.Enter(row)
	copy(out.Values, row.Values[:t.channels])
	CopyResiduals(out, row, t.channels)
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

// CopyResiduals gives the first n values of a row the residuals of another's.
func CopyResiduals(to, from *signal.Row, n int) {
	if from.Residuals == nil || n == 0 {
		to.Residuals = nil
		return
	}
	if to.Residuals == nil {
		to.Residuals = make([]float64, len(to.Values))
	}
	copy(to.Residuals, from.Residuals[:n])
}
