package requirement

import (
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// bound says which of a formula's two grades a stream gives.
type bound uint8

const (
	lower bound = iota
	upper
)

func (b bound) other() bound { return 1 - b }

// unknown is the grade of what is not known.
func (b bound) unknown() float64 {
	if b == lower {
		return surelyFalse
	}
	return surelyTrue
}

// The grades of a crisp condition.
var surelyTrue, surelyFalse = math.Inf(1), math.Inf(-1)

// truthOf is the crisp grade with the truth of a grade.
func truthOf(grade float64) float64 {
	if grade >= 0 {
		return surelyTrue
	}
	return surelyFalse
}

// opposite is the grade of "not". A margin of 0 holds and a tie does not, so they change places.
func opposite(grade float64) float64 {
	switch grade {
	case 0:
		return term.Tie
	case term.Tie:
		return 0
	}
	return -grade
}

// piece is a grade that holds from where the piece before it ends.
type piece struct {
	to    signal.Time
	grade float64
	witness
}

// witness says which condition sets a grade, and when.
type witness struct {
	source  *formula // nil if none does
	negated bool     // the grade is the opposite of the source's
	// The source has its grade from the moment at on. The grade at a moment t reads the
	// source from t + lead on.
	at, lead signal.Time
}

// moment is a time at which the source has the grade that it gives to the moment t.
func (w witness) moment(t signal.Time) signal.Time { return max(w.at, t+w.lead) }

// stream gives a formula's grades in the order of time, over the span that it was opened
// for. Its last piece may reach beyond that span, and no caller asks for more.
type stream interface {
	// next reports false if the rows so far decide no more. It can be asked again when there are more.
	next() (piece, bool)
}

// constant is one grade for ever.
type constant float64

func (c constant) next() (piece, bool) { return piece{to: forever, grade: float64(c)}, true }

// negated is "not".
type negated struct{ stream }

func (n negated) next() (piece, bool) {
	p, ok := n.stream.next()
	p.grade, p.negated = opposite(p.grade), !p.negated
	return p, ok
}

// shifted has at each moment the grade that its stream has so much later.
type shifted struct {
	stream
	by signal.Time
}

func (s shifted) next() (piece, bool) {
	p, ok := s.stream.next()
	p.to, p.lead = later(p.to, -s.by), p.lead+s.by
	return p, ok
}

// crisp keeps only the truth of its stream, and has the start of each piece as its witness.
type crisp struct {
	stream
	reached signal.Time
}

func (c *crisp) next() (piece, bool) {
	p, ok := c.stream.next()
	if !ok {
		return p, false
	}
	truth := piece{p.to, truthOf(p.grade), witness{at: c.reached}}
	c.reached = p.to
	return truth, true
}

// prefixed has a grade up to a time, and then goes on with its stream.
type prefixed struct {
	stream
	first piece
	given bool
}

func (p *prefixed) next() (piece, bool) {
	if p.given {
		return p.stream.next()
	}
	p.given = true
	return p.first, true
}

// clipped follows its stream up to an end that may not be known yet, and has another grade from there on.
type clipped struct {
	stream
	end     *signal.Time // forever until it is known
	known   *signal.Time // an end that is not known yet lies at or after this time
	after   float64
	reached signal.Time
	current piece
}

func (c *clipped) next() (piece, bool) {
	if c.reached >= *c.end {
		return piece{to: forever, grade: c.after}, true
	}
	if c.reached >= *c.known {
		return piece{}, false
	}
	if c.current.to <= c.reached {
		p, ok := c.stream.next()
		if !ok {
			return p, false
		}
		c.current = p
	}
	p := c.current
	p.to = min(p.to, *c.end, *c.known)
	c.reached = p.to
	return p, true
}

// zip walks along several streams at once.
type zip struct {
	inputs  []stream
	heads   []piece // the piece of each that holds now
	reached signal.Time
}

func newZip(from signal.Time, inputs ...stream) zip {
	z := zip{inputs: inputs, heads: make([]piece, len(inputs)), reached: from}
	for i := range z.heads {
		z.heads[i].to = from
	}
	return z
}

// next gives the next span in which no input changes, and leaves their pieces in heads.
func (z *zip) next() (signal.Span, bool) {
	span := signal.Span{From: z.reached, To: forever}
	for i := range z.heads {
		for z.heads[i].to <= span.From {
			p, ok := z.inputs[i].next()
			if !ok {
				return span, false
			}
			z.heads[i] = p
		}
		span.To = min(span.To, z.heads[i].to)
	}
	z.reached = span.To
	return span, true
}

// junction is the least of some grades, which is "and", or with the sign 1 the greatest.
type junction struct {
	zip
	sign float64
}

func (j *junction) next() (piece, bool) {
	span, ok := j.zip.next()
	best := j.heads[0]
	if best.to > span.From && j.sign*best.grade == surelyTrue { // the others cannot matter, so there is no need to wait for them
		j.reached = best.to
		return best, true
	}
	for _, p := range j.heads[1:] {
		if j.sign*p.grade > j.sign*best.grade {
			best = p
		}
	}
	best.to = span.To
	return best, ok
}
