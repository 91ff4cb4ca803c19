package lang

import (
	"fmt"
	"math"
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

	// inputs are the terms that the code loads: the channels, and then columns that look
	// ahead. The first few are the leading channels.
	inputs  []term.ID
	leading int
	future  []future // all that looks ahead, operands first
	// waits says that a row depends on when the next reading comes, and corrects that it
	// depends on the values there too.
	waits, corrects bool
	looksAhead      bool
	// direct says that each column is a channel or one that looks ahead, so no row has to be calculated.
	direct bool

	keeps       keeping
	ownChannels []int // the places of those whose samples it keeps
}

// keeping says which rows of a stage are stored.
type keeping uint8

const (
	allRows keeping = iota
	changes         // those in which its one value changes
	samples         // those that begin with a sample of its own channels
)

func isChannel(op term.Op) bool { return op == term.Channel }

// ChannelsBelow lists the terms of the channels that some terms are calculated from.
func (b *Builder) ChannelsBelow(roots ...term.ID) []term.ID { return b.Graph.Below(roots, isChannel) }

// NewStage yields the channels and the terms that remember, for all that leading and others
// are calculated from. The channels of leading come first, and sliding terms are read at their stamps.
func (b *Builder) NewStage(header signal.Header, leading, others []term.ID) *Stage {
	s := b.readChannels(header, leading, others)
	// What depends on an event or a turn has to wait for it.
	roots := slices.Concat(leading, others)
	memories := slices.DeleteFunc(b.Graph.Below(roots, term.Op.Remembers), b.needsEvent)
	for _, id := range memories {
		channel := b.Memories[id]
		for n := 2; slices.Contains(namesOf(s.Header), channel.Name); n++ {
			channel.Name = fmt.Sprintf("%s #%d", b.Memories[id].Name, n)
		}
		s.Columns, s.Header.Channels = append(s.Columns, id), append(s.Header.Channels, channel)
	}
	// A crossing that waits for a turn needs whole rows too.
	if len(memories) > 0 || len(b.Graph.Below(roots, term.Op.Foresees)) > 0 {
		b.compile(s, memories, roots)
		b.addFuture(s, header, leading, memories)
		s.direct = s.looksAhead && !s.waits && !slices.ContainsFunc(memories, func(id term.ID) bool { return !b.Graph.At(id).Op.LooksAhead() })
	}
	return s
}

// NewValueStage yields one value alone, as it is in a [Builder.NewStage] for leading.
func (b *Builder) NewValueStage(header signal.Header, leading []term.ID, value term.ID, as signal.Channel) *Stage {
	s := b.valueStage(header, leading, value, as)
	b.addFuture(s, header, leading, s.Columns)
	return s
}

// valueStage leaves it to another stage to calculate the columns that look ahead.
func (b *Builder) valueStage(header signal.Header, leading []term.ID, value term.ID, as signal.Channel) *Stage {
	s := b.readChannels(header, leading, []term.ID{value})
	s.Columns, s.Header.Channels, s.copied, s.keeps = []term.ID{value}, []signal.Channel{as}, 0, changes
	b.compile(s, s.Columns, s.Columns)
	return s
}

// compile gives a stage the code for some outputs. Its rows are to serve the roots.
func (b *Builder) compile(s *Stage, outputs, roots []term.ID) {
	g := b.Graph
	columns := g.Below(outputs, term.Op.LooksAhead)
	for _, i := range g.Needed(outputs, columns) {
		s.inputs = append(s.inputs, columns[i])
	}
	s.code = g.Compile(b.Tick, outputs, s.inputs, s.inputs[:s.leading])
	for _, id := range g.Below(roots, term.Op.Foresees) {
		s.waits, s.corrects = true, s.corrects || g.At(id).B != term.None
	}
	s.looksAhead = slices.ContainsFunc(columns, func(id term.ID) bool { return g.At(id).Op != term.Trace && g.At(id).Op != term.Samples })
}

func (b *Builder) addFuture(s *Stage, header signal.Header, leading, outputs []term.ID) {
	for _, id := range b.Graph.Below(outputs, term.Op.LooksAhead) {
		s.future = append(s.future, b.newFuture(header, leading, id))
	}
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
	s.copied, s.inputs, s.leading = len(s.Channels), slices.Clone(s.Columns), len(b.ChannelsBelow(leading...))
	return s
}

// Calculates reports whether the stage does more than pass each row on.
func (s *Stage) Calculates() bool { return s.code != nil }

// LooksAhead reports whether a text calls a function that looks ahead.
func (s *Stage) LooksAhead() bool { return s.looksAhead }

// Lags reports whether a row can depend on later ones. It does if the stage looks ahead, and
// if a comparison can change between two readings of a sliding term.
func (s *Stage) Lags() bool { return s.looksAhead || s.waits }

// Plain is the stage for a log of the rows that s yields.
func (s *Stage) Plain() *Stage {
	plain := &Stage{Columns: s.Columns, Header: s.Header, graph: s.graph, copied: len(s.Columns), inputs: s.Columns}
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
	padded     signal.Row // see [Terms.Feed]
}

// NewTerms is ready for the first row of a log.
func (s *Stage) NewTerms() *Terms {
	if !s.Calculates() {
		return &Terms{}
	}
	t := &Terms{machine: s.code.NewMachine(), channels: s.copied, calculated: s.Columns[s.copied:]}
	t.row = signal.Row{Values: make([]float64, len(s.Columns)), Words: make([][]string, len(s.Columns))}
	if len(s.inputs) > len(s.Channels) {
		t.padded = signal.Row{Values: slices.Repeat([]float64{math.NaN()}, len(s.inputs))}
	}
	for place, channel := range s.Header.Channels {
		if channel.Kind == signal.Text {
			t.texts = append(t.texts, place)
		}
	}
	return t
}

// Feed takes the next row, with the values of [Stage.Channels], and yields the rows of
// [Stage.Columns] that cover it: one, or several if a term changes within it. It
// returns false as soon as yield does. The yielded row is reused.
//
// It sees no later row. So what looks ahead has no value, and a pattern keeps the readings
// of its sliding terms. A [Calculation] does see them.
func (t *Terms) Feed(row *signal.Row, yield func(*signal.Row) bool) bool {
	if all := &t.padded; all.Values != nil {
		copy(all.Values, row.Values[:t.channels])
		all.Span, all.Words, all.Held, all.Residuals = row.Span, row.Words, row.Held, row.Residuals
		row = all
	}
	return t.feed(row, yield)
}

// feed takes a row with the values of all the stage's inputs.
func (t *Terms) feed(row *signal.Row, yield func(*signal.Row) bool) bool {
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
