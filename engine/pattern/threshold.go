package pattern

import (
	"math"
	"slices"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
)

// Threshold is a constant that a label holds something varying against. It can
// be drawn as a line, and moved with [Pattern.WithThreshold].
type Threshold struct {
	State int
	// Subject is the side that varies, as written: "v" or "abs(v - v_ref)".
	Subject string
	// Channel is the log's channel if Subject is one and no more, and otherwise -1.
	Channel int
	// Op is how Subject must compare with Value: <, <=, > or >=.
	Op    string
	Value float64
	Unit  string
	// Text is the whole comparison.
	Text string
	// Gate says that it stands within a when(…), or in the condition of a
	// function such as count(…), and so sets no margin.
	Gate bool
	// Parameter is the one that moving the threshold changes. If it is empty,
	// that changes a number in the label.
	Parameter string

	// Value is scale × knob + shift, where the knob is the parameter or the number.
	scale, shift float64
	offset       int  // of the knob in the label
	inLet        bool // the knob is in [Pattern.Let] instead
}

// Thresholds lists the thresholds of all labels: those that set a margin, and
// then the gates, each in the order of the states.
func (p *Program) Thresholds() []Threshold {
	return falseFirst(slices.Clone(p.thresholds), func(t Threshold) bool { return t.Gate })
}

// noteThreshold records a comparison's threshold, if it has one that can move.
// Of a constant such as "level + 2 * band", the last number or parameter moves.
func (s *scope) noteThreshold(cl *clause, against *syntax.Expr) {
	if !cl.hasMargin() || s.isConstant(cl.subject) || !s.isConstant(cl.against) {
		return
	}
	t := Threshold{Subject: cl.subjectText, Channel: -1, Op: cl.op.String(),
		Value: s.graph.Value(cl.against.term), Unit: cl.subject.unit, Text: cl.text, Gate: s.gated, scale: 1}
	if subject := s.graph.At(cl.subject.term); subject.Op == term.Channel {
		t.Channel = subject.Index
	}
	knob := against.Bare()
	for knob.Op != syntax.Number && knob.Op != syntax.Name {
		switch knob.Op {
		case syntax.Add:
		case syntax.Negate, syntax.Subtract:
			t.scale = -t.scale
		case syntax.Multiply:
			t.scale *= s.constantOf(knob.Args[0])
		case syntax.Divide:
			t.scale /= s.constantOf(knob.Args[1])
			knob = knob.Args[0].Bare()
			continue
		default:
			return
		}
		knob = knob.Args[len(knob.Args)-1].Bare()
	}
	if knob.Op == syntax.Name {
		if t.Parameter = knob.Text; !s.params.has(knob.Text) {
			return // a named value that happens to be constant
		}
	}
	t.offset, t.shift = knob.Start, t.Value-t.scale*s.constantOf(knob)
	if t.scale != 0 && finite(t.shift) {
		s.lines = append(s.lines, t)
	}
}

// constantOf is the value of a part of a constant that has compiled.
func (s *scope) constantOf(e *syntax.Expr) float64 {
	v, _ := s.value(e)
	return s.graph.Value(v.term)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// WithThreshold is a copy of p in which t lies at value. The threshold may come
// from p's program, or from that of a pattern which p is but for moves of t.
func (p *Pattern) WithThreshold(t Threshold, value float64) *Pattern {
	knob := (value - t.shift) / t.scale
	if !finite(knob) || t.State >= len(p.States) {
		return p.Clone()
	}
	for _, parameter := range p.Parameters() {
		if parameter.Name == t.Parameter {
			return p.WithParameter(t.Parameter, parameter.Format(knob))
		}
	}
	next := p.Clone()
	text := &next.States[t.State].Label
	if t.inLet {
		text = &next.Let
	}
	if e := syntax.NumberAt(*text, t.offset); e != nil {
		*text = replace(*text, e.Range, formatNumber(knob, e.Unit))
	}
	return next
}
