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
	// next puts the next piece into p, which is quicker than returning one. It reports false and
	// leaves p as it is if the rows so far decide no more, and can be asked again when there are more.
	next(p *piece) bool
}

// constant is one grade for ever.
type constant float64

func (c constant) next(p *piece) bool {
	*p = piece{to: forever, grade: float64(c)}
	return true
}

// negated is "not".
type negated struct{ stream }

func (n negated) next(p *piece) bool {
	if !n.stream.next(p) {
		return false
	}
	p.grade, p.negated = opposite(p.grade), !p.negated
	return true
}

// shifted has at each moment the grade that its stream has so much later.
type shifted struct {
	stream
	by signal.Time
}

func (s shifted) next(p *piece) bool {
	if !s.stream.next(p) {
		return false
	}
	p.to, p.lead = later(p.to, -s.by), p.lead+s.by
	return true
}

// crisp keeps only the truth of its stream, and has the moment at which that began as its witness.
type crisp struct {
	stream
	last piece
	// sought runs from the start of the stream to the first moment at which it held, or to forever.
	sought signal.Span
}

func newCrisp(s stream, from signal.Time) *crisp {
	return &crisp{s, piece{to: from}, signal.Span{From: from, To: forever}}
}

func (c *crisp) next(p *piece) bool {
	if !c.stream.next(p) {
		return false
	}
	if truth := truthOf(p.grade); truth != c.last.grade {
		c.last.grade, c.last.at = truth, c.last.to
		if truth == surelyTrue {
			c.sought.To = min(c.sought.To, c.last.at)
		}
	}
	c.last.to = p.to
	*p = c.last
	return true
}

// prefixed has a grade up to a time, and then goes on with its stream.
type prefixed struct {
	stream
	first piece
	given bool
}

func (s *prefixed) next(p *piece) bool {
	if s.given {
		return s.stream.next(p)
	}
	*p, s.given = s.first, true
	return true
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

func (c *clipped) next(p *piece) bool {
	if c.reached >= *c.end {
		return constant(c.after).next(p)
	}
	if c.reached >= *c.known || c.current.to <= c.reached && !c.stream.next(&c.current) {
		return false
	}
	*p = c.current
	c.reached = min(p.to, *c.end, *c.known)
	p.to = c.reached
	return true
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
			if !z.inputs[i].next(&z.heads[i]) {
				return span, false
			}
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

func (j *junction) next(p *piece) bool {
	span, ok := j.zip.next()
	best := &j.heads[0]
	if best.to > span.From && j.sign*best.grade == surelyTrue { // the others cannot matter, so there is no need to wait for them
		j.reached = best.to
	} else if !ok {
		return false
	}
	for i := 1; i < len(j.heads); i++ {
		if j.sign*j.heads[i].grade > j.sign*best.grade {
			best = &j.heads[i]
		}
	}
	*p = *best
	p.to = j.reached
	return true
}
