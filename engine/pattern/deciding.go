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
	return p.NewGrader(log).Deciding(ctx, location, at)
}

// Deciding is [Program.Deciding]. It is quickest where the moments lie near each other.
func (g *Grader) Deciding(ctx context.Context, location int, at signal.Time) (_ Comparison, found bool, err error) {
	if err := g.open(ctx, at+1); err != nil {
		return Comparison{}, false, err
	}
	c, moment := g.cutter, signal.Span{From: at, To: at + 1}
	if g.rows == nil {
		g.rows, err = c.log.Rows(ctx, c.channels, moment)
		if err != nil {
			return Comparison{}, false, err
		}
	}
	g.rows.Reset(moment)
	row := g.rows.Next()
	if row == nil {
		return Comparison{}, false, g.rows.Err()
	}
	c.price(row)
	_, reading, found := g.program.builder.Deciding(g.program.labels[location], lang.LowerGrades, c.machine)
	return Comparison(reading), found, nil
}
