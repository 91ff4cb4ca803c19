package pattern

import (
	"math"
	"slices"

	"zonescope/engine/pattern/internal/syntax"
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
	// Gate says that it stands within a when(…), and so sets no margin.
	Gate bool
	// Parameter is the one that moving the threshold changes. If it is empty,
	// that changes a number in the label.
	Parameter string

	// Value is scale × knob + shift, where the knob is the parameter or the number.
	scale, shift float64
	offset       int // of the knob in the label
}

// Thresholds lists the thresholds of all labels: those that set a margin, and
// then the gates, each in the order of the states.
func (p *Program) Thresholds() []Threshold {
	return falseFirst(slices.Clone(p.thresholds), func(t Threshold) bool { return t.Gate })
}

// noteThreshold records a comparison's threshold, if it has one that can move.
// Of a constant such as "level + 2 * band", the last number or parameter moves.
func (l labelCompiler) noteThreshold(cl *clause, against *syntax.Expr) {
	if !cl.hasMargin() || cl.subject.constant || !cl.against.constant {
		return
	}
	t := Threshold{State: l.state, Subject: cl.subjectText, Channel: -1, Op: cl.op.String(),
		Value: l.known(cl.against), Unit: cl.subject.unit, Text: cl.text, Gate: l.gated, scale: 1}
	if subject := l.terms.list[cl.subject.term]; subject.op == opInput {
		t.Channel = l.channels.list[subject.a]
	}
	knob := against.Bare()
	for knob.Op != syntax.Number && knob.Op != syntax.Name {
		switch knob.Op {
		case syntax.Add:
		case syntax.Negate, syntax.Subtract:
			t.scale = -t.scale
		case syntax.Multiply:
			t.scale *= l.constantOf(knob.Args[0])
		case syntax.Divide:
			t.scale /= l.constantOf(knob.Args[1])
			knob = knob.Args[0].Bare()
			continue
		default:
			return
		}
		knob = knob.Args[len(knob.Args)-1].Bare()
	}
	if knob.Op == syntax.Name {
		t.Parameter = knob.Text
	}
	t.offset, t.shift = knob.Start, t.Value-t.scale*l.constantOf(knob)
	if t.scale != 0 && finite(t.shift) {
		l.thresholds = append(l.thresholds, t)
	}
}

// constantOf is the value of a part of a constant that has compiled.
func (c *compiler) constantOf(e *syntax.Expr) float64 {
	v, _ := c.value(e)
	return c.known(v)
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
	next, label := p.Clone(), p.States[t.State].Label
	if root, _ := syntax.Parse(label); root != nil {
		root.Walk(func(e *syntax.Expr) {
			if e.Op == syntax.Number && e.Start == t.offset {
				next.States[t.State].Label = replace(label, e.Range, formatNumber(knob, e.Unit))
			}
		})
	}
	return next
}
