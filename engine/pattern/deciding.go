package pattern

import (
	"context"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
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
	// and Threshold only tell whether there is one. Of a number, Word is its name, if it has one.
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
	c, inside := p.plain.newCutter(lang.LowerGrades), false
	err := p.plainRows(ctx, log, signal.Span{From: at, To: at + 1}, func(row *signal.Row) bool {
		c.price(row)
		inside = true
		return false
	})
	if err != nil || !inside {
		return Comparison{}, false, err
	}
	_, reading, found := p.builder.Deciding(p.labels[location], lang.LowerGrades, c.machine)
	return Comparison(reading), found, nil
}
