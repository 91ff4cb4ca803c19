package pattern

import (
	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// Terms is the streaming stage that calculates a program's terms with a memory. It
// takes constant time a row, and keeps only what lies within their windows.
//
// It sees no later row. If the program [Program.Lags], what looks ahead has no value here,
// and sliding terms keep their readings: use a [PlainReader] instead.
type Terms struct{ terms *lang.Terms }

// NewTerms is ready for the first row of a log.
func (p *Program) NewTerms() *Terms { return &Terms{p.stage.NewTerms()} }

// Feed takes the next row, with the values of [Program.Channels], and yields the
// rows of [Program.Plain] that cover it: one, or several if a term changes within
// it. It returns false as soon as yield does. The yielded row is reused.
func (t *Terms) Feed(row *signal.Row, yield func(*signal.Row) bool) bool {
	return t.terms.Feed(row, yield)
}
