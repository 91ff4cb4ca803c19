package pattern

import (
	"fmt"
	"slices"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

// Program is a pattern compiled for one kind of log. It never changes, so
// goroutines may share it.
//
// A row goes through two stages. [Terms] adds a column for each term that
// remembers, and cuts the row wherever one changes. What is left to do, the costs of
// the labels and the measures, depends on those rows alone: see [Program.Plain].
type Program struct {
	Automaton
	Tick signal.Tick
	// Shortest says that matches are grouped into the [Shortest] events.
	Shortest bool

	pattern *Pattern
	options Options

	builder    *lang.Builder
	graph      *term.Graph  // the builder's
	labels     []*lang.Node // one a location; nil is no condition
	thresholds []Threshold
	measures   []measure

	channels []int     // the log's channels, in the order of a row's values
	columns  []term.ID // those channels, and then the terms that remember
	cutting  []term.ID // the columns whose changes cut a piece

	termCode *term.Code // nil if nothing remembers
	lookback signal.Time

	costCodes   map[lang.Scoring]func() *costCode
	measureCode *measureCode

	plain       *Program
	plainHeader signal.Header
}

// Channels lists the log's channels that the labels name, and then those that only
// the measures do. A [Cutter] takes the values of a row in this order. Callers must
// not change it.
func (p *Program) Channels() []int { return p.channels }

// Lookback is how far before a moment the terms read, at most. With a term that
// goes back to the log's start, such as count(p), it is longer than any log.
func (p *Program) Lookback() signal.Time { return p.lookback }

// Remembers reports whether any term has a memory. If none has, [Terms] passes each
// row on as it is.
func (p *Program) Remembers() bool { return p.termCode != nil }

// Plain is the same pattern over the rows that [Terms] yields, with the header of a
// log made of those. It has no memory, so it reads only the rows it is asked about.
func (p *Program) Plain() (*Program, signal.Header) { return p.plain, p.plainHeader }

// labelTerms lists the grades of the labels.
func (p *Program) labelTerms() (ids []term.ID) {
	for _, label := range p.labels {
		ids = append(ids, p.builder.Cost(label, lang.LowerGrades))
	}
	return ids
}

func isChannel(op term.Op) bool { return op == term.Channel }

// link finishes a program that has compiled. The labels' terms cut the pieces, and
// the stamps of their channels are where sliding terms are read. The other terms
// are calculated too, and affect neither.
func (c *compiler) link(labels, others []term.ID) {
	g, wanted := c.graph, slices.Concat(labels, others)
	var inputs numbering[term.ID]
	sampled := g.Below(labels, isChannel)
	for _, id := range slices.Concat(sampled, g.Below(others, isChannel)) {
		inputs.number(id)
	}
	// What depends on an event's phases has to wait for the event.
	memories := slices.DeleteFunc(g.Below(wanted, term.Op.Remembers), func(id term.ID) bool {
		return len(g.Below([]term.ID{id}, isPhaseOp)) > 0
	})
	c.columns = slices.Concat(inputs.list, memories)
	c.cutting = slices.Concat(sampled, g.Below(labels, term.Op.Remembers))
	c.plainHeader = signal.Header{Tick: c.Tick, Origin: c.scope.Header.Origin}
	for _, id := range inputs.list {
		c.channels = append(c.channels, g.At(id).Index)
		c.plainHeader.Channels = append(c.plainHeader.Channels, c.scope.Header.Channels[g.At(id).Index])
	}
	for _, id := range memories {
		channel := c.builder.Memories[id]
		for n := 2; slices.ContainsFunc(c.plainHeader.Channels, func(c signal.Channel) bool { return c.Name == channel.Name }); n++ {
			channel.Name = fmt.Sprintf("%s #%d", c.builder.Memories[id].Name, n)
		}
		c.plainHeader.Channels = append(c.plainHeader.Channels, channel)
	}
	c.measureCode = c.compileMeasures()
	c.plain = c.newPlain()
	if len(memories) > 0 {
		c.termCode = g.Compile(c.Tick, memories, inputs.list, sampled)
		c.lookback = g.Reach(memories)
	}
}

func (p *Program) newPlain() *Program {
	plain := *p
	plain.plain, plain.channels, plain.thresholds = &plain, make([]int, len(p.columns)), slices.Clone(p.thresholds)
	for i := range plain.channels {
		plain.channels[i] = i
	}
	for i, t := range plain.thresholds {
		plain.thresholds[i].Channel = slices.Index(p.channels, t.Channel)
	}
	plain.costCodes = map[lang.Scoring]func() *costCode{}
	for _, s := range []lang.Scoring{lang.LowerGrades, SupInf.scoring(), Boolean.scoring(), Tropical.scoring(), MaxPlus.scoring()} {
		plain.costCodes[s] = sync.OnceValue(func() *costCode { return plain.compileCosts(s) })
	}
	return &plain
}
