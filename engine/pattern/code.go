package pattern

import (
	"math"

	"zonescope/engine/pattern/internal/syntax"
)

// The labels run as straight-line code over float registers: first the terms,
// which are the same for every semiring, then the clauses, assembled for one.

type opcode uint8

const (
	// Arithmetic. No value is NaN, and spreads by itself.
	opAdd opcode = iota
	opSubtract
	opMultiply
	opDivide
	opNegate
	opAbs
	opSqrt
	opMin
	opMax

	// Costs. None is ever NaN.
	opMargin  // a − b; yes if that is 0, no if it is undefined
	opTotal   // a + b; no if that is undefined
	opEqual   // yes or no, as are the rest
	opUnequal // both have a value, and they differ
	opMissing
	opHolds // a ≥ 0

	// Registers that are set from outside the code.
	opConstant
	opInput
	opTextInput
	opDelay
)

type instruction struct {
	op           opcode
	result, a, b int32
	yes, no      float64
}

func (in *instruction) choose(condition bool) float64 {
	if condition {
		return in.yes
	}
	return in.no
}

// run is the inner loop of every pass over a log. It calls nothing, so that its
// variables stay in the processor's registers.
func run(code []instruction, registers []float64) {
	for i := range code {
		in := &code[i]
		a, b := registers[in.a], registers[in.b]
		switch in.op {
		case opAdd:
			a += b
		case opSubtract:
			a -= b
		case opMultiply:
			a *= b
		case opDivide:
			if a /= b; b == 0 {
				a = math.NaN()
			}
		case opNegate:
			a = -a
		case opAbs:
			a = math.Abs(a)
		case opSqrt:
			a = math.Sqrt(a)
		case opMin:
			a = min(a, b)
		case opMax:
			a = max(a, b)
		case opMargin:
			if a -= b; a == 0 || math.IsNaN(a) {
				a = in.choose(a == 0)
			}
		case opTotal:
			if a += b; math.IsNaN(a) {
				a = in.no
			}
		case opEqual:
			a = in.choose(a == b)
		case opUnequal:
			a = in.choose(a < b || a > b)
		case opMissing:
			a = in.choose(math.IsNaN(a))
		default:
			a = in.choose(a >= 0)
		}
		registers[in.result] = a
	}
}

// scoring is a semiring, or the grades of [Program.Grades].
type scoring struct {
	Semiring
	tie float64 // the cost of a strict comparison whose sides are equal
}

var grades = scoring{SupInf, Barely}

// machine is code with the registers that it runs on.
type machine struct {
	code      []instruction
	registers []float64
	costs     map[*clause]int // the register of each clause
}

// newMachine has the code of p's terms.
func (p *Program) newMachine() machine {
	m := machine{registers: make([]float64, len(p.terms.list)), costs: map[*clause]int{}}
	for i, t := range p.terms.list {
		if t.op == opConstant {
			m.registers[i] = p.known(value{term: i})
		} else if t.op < opConstant {
			m.code = append(m.code, instruction{op: t.op, result: int32(i), a: int32(t.a), b: int32(t.b)})
		}
	}
	return m
}

func (m *machine) register(initial float64) int {
	m.registers = append(m.registers, initial)
	return len(m.registers) - 1
}

func (m *machine) emit(op opcode, a, b int, yes, no float64) int {
	result := m.register(0)
	m.code = append(m.code, instruction{op, int32(result), int32(a), int32(b), yes, no})
	return result
}

// assemble adds the code for a clause's cost, and returns its register.
func (m *machine) assemble(cl *clause, s scoring) (cost int) {
	switch {
	case s.Semiring == Boolean:
		return m.holds(cl, s)
	case cl.kind == crisp:
		cost = m.holds(cl.parts[0], s)
	case cl.kind == absent && cl.op == syntax.Equal:
		cost = m.emit(opMissing, cl.subject.term, 0, s.One(), s.Zero())
	case cl.kind == absent:
		cost = m.emit(opMissing, cl.subject.term, 0, s.Zero(), s.One())
	case cl.kind == compare:
		cost = m.comparison(cl, s)
	default:
		cost = m.junction(cl, s)
	}
	m.costs[cl] = cost
	return cost
}

// holds costs one where the clause is true, and zero elsewhere.
func (m *machine) holds(cl *clause, s scoring) int {
	return m.emit(opHolds, m.assemble(cl, grades), 0, s.One(), s.Zero())
}

func (m *machine) comparison(cl *clause, s scoring) int {
	a, b := cl.subject.term, cl.against.term
	switch cl.op {
	case syntax.Equal:
		return m.emit(opEqual, a, b, s.One(), s.Zero())
	case syntax.Unequal:
		return m.emit(opUnequal, a, b, s.One(), s.Zero())
	case syntax.Less, syntax.AtMost:
		a, b = b, a
	}
	if cl.op.Strict() {
		return m.emit(opMargin, a, b, s.tie, s.Zero())
	}
	return m.emit(opMargin, a, b, 0, s.Zero())
}

func (m *machine) junction(cl *clause, s scoring) int {
	op, empty := opMin, s.One()
	switch {
	case cl.kind == either && s.Semiring == Tropical:
		empty = s.Zero()
	case cl.kind == either:
		op, empty = opMax, s.Zero()
	case s.Totals():
		op = opTotal
	}
	if len(cl.parts) == 0 {
		return m.register(empty)
	}
	cost := m.assemble(cl.parts[0], s)
	for _, part := range cl.parts[1:] {
		cost = m.emit(op, cost, m.assemble(part, s), 0, s.Zero())
	}
	return cost
}
