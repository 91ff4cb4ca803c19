package pattern

import (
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

	header       signal.Header
	pattern      *Pattern
	options      Options
	unitWarnings Problems

	builder    *lang.Builder
	graph      *term.Graph  // the builder's
	labels     []*lang.Node // one a location; nil is no condition
	thresholds []Threshold
	measures   []measure

	stage    *lang.Stage
	cutting  []term.ID // the columns whose changes cut a piece
	lookback signal.Time

	costCodes   map[lang.Scoring]func() *costCode
	measureCode *measureCode

	plain *Program
}

// Channels lists the log's channels that the labels name, and then those that only
// the measures do. A [Cutter] takes the values of a row in this order. Callers must
// not change it.
func (p *Program) Channels() []int { return p.stage.Channels }

// UnitWarnings are the warnings of [Check] that depend on the log's units. Callers must not change them.
func (p *Program) UnitWarnings() Problems { return p.unitWarnings }

// Lookback is how far before a moment the terms read, at most. With a term that
// goes back to the log's start, such as count(p), it is longer than any log.
func (p *Program) Lookback() signal.Time { return p.lookback }

// Remembers reports whether any term has a memory. If none has, [Terms] passes each
// row on as it is.
func (p *Program) Remembers() bool { return p.stage.Calculates() }

// LooksAhead reports whether the pattern calls one of the [AheadFunctions].
func (p *Program) LooksAhead() bool { return p.stage.LooksAhead() }

// Lags reports whether the cost of a row can depend on later rows. It does if the pattern
// looks ahead, and if a comparison can change between two readings of a sliding term.
func (p *Program) Lags() bool { return p.stage.Lags() }

// Header is that of the logs that the program was compiled for.
func (p *Program) Header() signal.Header { return p.header }

// Plain is the same pattern over the rows that [Terms] yields, with the header of a
// log made of those. It has no memory, so it reads only the rows it is asked about.
func (p *Program) Plain() (*Program, signal.Header) { return p.plain, p.stage.Header }

// labelTerms lists the grades of the labels.
func (p *Program) labelTerms() (ids []term.ID) {
	for _, label := range p.labels {
		ids = append(ids, p.builder.Cost(label, lang.LowerGrades))
	}
	return ids
}

// link finishes a program that has compiled. The labels' terms cut the pieces, and
// the stamps of their channels are where sliding terms are read. The measures' terms
// are calculated too, and affect neither.
func (c *compiler) link() {
	labels := c.labelTerms()
	c.header = *c.scope.Header
	c.stage = c.builder.NewStage(*c.scope.Header, labels, c.measureTerms())
	c.cutting = slices.Concat(c.builder.ChannelsBelow(labels...), c.graph.Below(labels, term.Op.Remembers))
	c.measureCode = c.compileMeasures()
	c.plain = c.newPlain()
	c.lookback = c.graph.Reach(c.stage.Columns)
}

func (p *Program) newPlain() *Program {
	plain := *p
	plain.header = p.stage.Header
	plain.plain, plain.stage, plain.thresholds = &plain, p.stage.Plain(), slices.Clone(p.thresholds)
	for i, t := range plain.thresholds {
		plain.thresholds[i].Channel = slices.Index(p.stage.Channels, t.Channel)
	}
	plain.costCodes = map[lang.Scoring]func() *costCode{}
	for _, s := range []lang.Scoring{lang.LowerGrades, SupInf.scoring(), Boolean.scoring(), Tropical.scoring(), MaxPlus.scoring()} {
		plain.costCodes[s] = sync.OnceValue(func() *costCode { return plain.compileCosts(s) })
	}
	return &plain
}
