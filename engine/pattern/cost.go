package pattern

import (
	"slices"

	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

// scoring is what conditions cost in s.
func (s Semiring) scoring() lang.Scoring {
	scoring := lang.Scoring{One: s.One(), Zero: s.Zero(), And: term.Min, Or: term.Max, Crisp: s == Boolean}
	if s.Totals() {
		scoring.And = term.Total
	}
	if s == Tropical {
		scoring.Or = term.Min
	}
	return scoring
}

// costCode calculates the labels' costs in one scoring, from the rows of [Terms].
type costCode struct {
	*term.Code
	labels []term.ID
}

func (p *Program) compileCosts(s lang.Scoring) *costCode {
	builder, c := p.builder.Clone(), &costCode{}
	for _, label := range p.labels {
		c.labels = append(c.labels, builder.Cost(label, s))
	}
	c.Code = builder.Graph.Compile(p.Tick, slices.Concat(c.labels, p.cutting), p.stage.Columns, nil)
	return c
}
