package pattern

import (
	"cmp"
	"math"
	"slices"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/unit"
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
	// knobUnit is written after a parameter that was calculated, where a bare number would mean something else.
	knobUnit string
}

// Thresholds lists the thresholds of all labels: those that set a margin, and
// then the gates, each in the order of the states.
func (p *Program) Thresholds() []Threshold {
	return falseFirst(slices.Clone(p.thresholds), func(t Threshold) bool { return t.Gate })
}

// maxNamedThresholds is how many thresholds a label takes over from the named values that
// it uses. No plot has room for more.
const maxNamedThresholds = 32

// findThresholds records those of a state's label, the inner ones first.
func (c *compiler) findThresholds(state int) {
	seen, before := map[*lang.Node]bool{nil: true}, len(c.thresholds)
	var visit func(l lang.Literal, gate, inLet bool)
	visit = func(l lang.Literal, gate, inLet bool) {
		if seen[l.Node] || l.Kind == lang.Invalid || inLet && len(c.thresholds) >= before+maxNamedThresholds {
			return
		}
		seen[l.Node] = true
		if l.Definition != nil && !l.Definition.Derived {
			visit(lang.Literal{Node: l.Definition.Value}, gate, true)
		}
		for _, part := range l.Parts() {
			visit(part, gate || l.Calls("when"), inLet)
		}
		for _, arg := range l.Args {
			if l.Function != nil && l.HasMargin() { // once and always pass their condition's margin on
				visit(lang.Literal{Node: arg, Negated: l.Negated}, gate, inLet)
			} else {
				visit(lang.Literal{Node: arg}, true, inLet)
			}
		}
		if t, found := c.thresholdOf(l); found {
			t.State, t.Gate, t.inLet = state, gate, inLet
			c.thresholds = append(c.thresholds, t)
		}
	}
	visit(lang.Literal{Node: c.labels[state]}, false, false)
}

// thresholdOf is a comparison's threshold, if it has one that can move. Of a constant such
// as "level + 2 * band", the last number or parameter moves.
func (c *compiler) thresholdOf(l lang.Literal) (Threshold, bool) {
	if !l.Op.Compares() || !l.HasMargin() || l.Args[0].Constant() || !l.Args[1].Constant() {
		return Threshold{}, false
	}
	valueOf := func(constant *lang.Node) float64 { return c.graph.Value(c.builder.Value(constant)) }
	subject, knob := l.Args[0], l.Args[1]
	t := Threshold{Subject: subject.Written, Channel: -1, Op: l.Comparator().String(), Value: valueOf(knob), Unit: subject.Unit, Text: l.String(), scale: 1}
	if subject.Resolved().Op == syntax.Channel {
		t.Channel = subject.Resolved().Index
	}
	for {
		written, factor := knob.Unconverted()
		knob, t.scale = written, t.scale*factor
		if knob.Op == syntax.Number || knob.Op == syntax.Name {
			break
		}
		next := len(knob.Args) - 1
		switch knob.Op {
		case syntax.Add:
		case syntax.Negate, syntax.Subtract:
			t.scale = -t.scale
		case syntax.Multiply:
			t.scale *= valueOf(knob.Args[0])
		case syntax.Divide:
			t.scale, next = t.scale/valueOf(knob.Args[1]), 0
		default:
			return Threshold{}, false
		}
		knob = knob.Args[next]
	}
	if d := knob.Definition; d != nil {
		if d.Role != lang.Parameter {
			return Threshold{}, false // a named value that happens to be constant
		}
		t.Parameter = d.Name
		if knob.Unit != "s" || subject.Unit != "s" && unit.IsTime(subject.Unit) {
			t.knobUnit = knob.Unit
		}
	}
	t.offset, t.shift = knob.Start, t.Value-t.scale*valueOf(knob)
	return t, t.scale != 0 && finite(t.shift)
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
			suffix := cmp.Or(parameter.Unit, t.knobUnit)
			return p.WithParameter(t.Parameter, formatNumber(lang.InSuffix(knob, suffix), suffix))
		}
	}
	next := p.Clone()
	text := &next.States[t.State].Label
	if t.inLet {
		text = &next.Let
	}
	if e := syntax.NumberAt(*text, t.offset); e != nil {
		*text = replace(*text, e.Range, formatNumber(lang.InSuffix(knob, e.Unit), e.Unit))
	}
	return next
}
