package lang

import (
	"math"
	"slices"

	"zonescope/internal/lang/term"
)

// Reading is one comparison of a condition, at one moment. The released
// pattern.Comparison has the same fields, and describes them.
type Reading struct {
	Text             string
	Subject, Op      string
	Value, Threshold float64
	Textual          bool
	Word             string
	Margin           float64
	Unit             string
	Crisp            bool
	Whole            bool
}

// Deciding finds the comparison or the call that sets a condition's grade. The machine has
// just calculated that grade, which b has built. There is none in a condition such as "true".
func (b *Builder) Deciding(n *Node, grades Scoring, m *term.Machine) (Literal, Reading, bool) {
	if n == nil {
		return Literal{}, Reading{}, false
	}
	gradeOf := func(l Literal) float64 { return m.Registers[b.cost(l, grades)] }
	l, gated := Literal{Node: n}, false
	grade := gradeOf(l)
	for parts := l.Parts(); len(parts) > 0; parts = l.Parts() {
		own := gradeOf(l)
		if l.Calls("when") { // its own grade is crisp, and is that of none of its parts
			gated, own = true, m.Registers[b.junction(l, grades)]
		}
		l = parts[max(slices.IndexFunc(parts, func(part Literal) bool { return gradeOf(part) == own }), 0)]
	}
	if !l.Op.Compares() && l.Function == nil {
		return Literal{}, Reading{}, false
	}
	r := b.read(l, gradeOf(l), m)
	r.Crisp = gated || !l.HasMargin()
	if grade != term.Tie {
		r.Margin = grade
	}
	return l, r, true
}

func (b *Builder) read(l Literal, grade float64, m *term.Machine) Reading {
	r := Reading{Text: l.String(), Subject: l.String(), Unit: l.Unit, Whole: true}
	switch {
	case l.Op.Compares():
		r.Op, r.Threshold = l.Comparator().String(), m.Registers[b.Value(l.Args[1])]
	case l.Calls("missing") && l.Negated:
		r.Op = "not missing"
	case l.Calls("missing"):
		r.Op = "missing"
	case !l.Function.graded():
		r.Op, r.Value, r.Threshold = "==", m.Registers[b.Value(l.Node)], l.wantedTruth()
		return r
	case grade == term.Tie:
		r.Op = ">"
		return r
	case math.IsInf(grade, 0):
		r.Op, r.Value = ">=", math.NaN()
		return r
	default:
		r.Op, r.Value = ">=", grade
		return r
	}
	subject := l.Args[0]
	r.Subject, r.Value, r.Unit = subject.Written, m.Registers[b.Value(subject)], subject.Unit
	if l.Op.Compares() && b.crossing(l.Node) != term.None {
		b.followCrossing(&r, l.Node, m)
	}
	r.Textual, r.Whole = subject.Kind == Text, false
	switch number := subject.unspelled; {
	case number != nil:
		r.Value = m.Registers[b.Value(number)]
		r.Word = number.Names.Spell(r.Value)
	case !r.Textual:
		r.Word = subject.Names.Of(r.Value).Word
	case !math.IsNaN(r.Value):
		r.Word = m.Words()[int(r.Value)]
	}
	if l.Op.Compares() && l.Args[1].unspelled != nil {
		r.Threshold = m.Registers[b.Value(l.Args[1].unspelled)]
	}
	return r
}

// followCrossing makes a reading show the value that its comparison goes by, where that is not the held one.
func (b *Builder) followCrossing(r *Reading, comparison *Node, m *term.Machine) {
	difference := m.Registers[b.crossing(comparison)]
	if greater, _ := sidesOf(Literal{Node: comparison}); greater != comparison.Args[0] {
		difference = -difference
	}
	switch {
	case !term.Differ(difference, r.Value-r.Threshold):
	case b.slides(comparison.Args[0]):
		r.Value = r.Threshold + difference
	default:
		r.Threshold = r.Value - difference
	}
}
