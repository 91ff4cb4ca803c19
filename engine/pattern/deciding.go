package pattern

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

// Comparison is one comparison of a label, at one moment.
type Comparison struct {
	// Text is as written, but flipped if it stands under a "not": "abs(v - v_ref) > band".
	Text string
	// Subject is the side that varies, if only one does: "abs(v - v_ref)". Op is how
	// it must compare with the other, or else "missing" or "not missing".
	Subject, Op string
	// Value and Threshold are those of Subject and the other side. NaN is no value.
	Value, Threshold float64
	// Textual says that the sides are texts. Word is then the subject's, and Value
	// and Threshold only tell whether there is one.
	Textual bool
	Word    string
	// Margin is the comparison's cost in [SupInf], which is infinite if it is Crisp.
	Margin float64
	Unit   string
	// Crisp says that it is an equality, a missing(…), or within a when(…).
	Crisp bool
	// Whole says that it is a call such as rises(…) or once(…), which has no two
	// sides. Value is then its margin, or 1 or 0 if it is crisp.
	Whole bool
}

// Deciding finds the comparison that sets the [SupInf] cost of a location's
// label at a moment. There is none in an empty label or outside the log.
func (p *Program) Deciding(ctx context.Context, log *signal.Log, location int, at signal.Time) (Comparison, bool, error) {
	c, inside := p.plain.newCutter(grades), false
	err := p.plainRows(ctx, log, signal.Span{From: at, To: at + 1}, func(row *signal.Row) bool {
		c.price(row)
		inside = true
		return false
	})
	if err != nil || !inside {
		return Comparison{}, false, err
	}
	cl, gated := p.labels[location], false
	cost := c.machine.Registers[c.code.costs[cl]]
	for len(cl.parts) > 0 {
		gated = gated || cl.kind == crisp
		own := c.machine.Registers[c.code.costs[cl]]
		// A minimum or a maximum is one of its parts; a when(…) has only one.
		i := slices.IndexFunc(cl.parts, func(part *clause) bool { return c.machine.Registers[c.code.costs[part]] == own })
		cl = cl.parts[max(i, 0)]
	}
	if cl.kind < compare {
		return Comparison{}, false, nil
	}
	found := c.describe(cl)
	found.Crisp = gated || !cl.hasMargin()
	if cost != Barely {
		found.Margin = cost
	}
	return found, true, nil
}

func (c *Cutter) describe(cl *clause) Comparison {
	found := Comparison{
		Text: cl.text, Subject: cl.subjectText, Op: cl.op.String(),
		Value: c.machine.Registers[cl.subject.term], Threshold: c.machine.Registers[cl.against.term],
		Unit: cl.subject.unit, Textual: cl.subject.kind == signal.Text, Whole: cl.whole,
	}
	if found.Textual && !math.IsNaN(found.Value) {
		found.Word = c.machine.Words()[int(found.Value)]
	}
	if cl.kind == graded {
		found.Op, found.Threshold = ">=", 0
		if found.Value == Barely {
			found.Op, found.Value = ">", 0
		} else if !finite(found.Value) {
			found.Value = math.NaN()
		}
	}
	if cl.kind == absent {
		found.Op, found.Threshold = "missing", 0
		if cl.op == syntax.Unequal {
			found.Op = "not missing"
		}
	}
	return found
}
