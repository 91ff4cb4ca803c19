// Package syntax parses conditions, guards, resets, parameters, one-line patterns and requirements.
// They share one grammar of expressions, whose meaning is for package lang to check.
package syntax

import "fmt"

// Limits that keep the work on one text small.
const (
	// MaxLength is the most bytes in a text.
	MaxLength = 1 << 16
	// MaxItems is the most parameters, or clocks in a reset.
	MaxItems = 500
	// MaxDepth is how deep brackets, calls and signs may nest.
	MaxDepth = 100
)

// Op says what kind of node an [Expr] is.
type Op uint8

// The kinds of node.
const (
	Number  Op = iota // Text is the decimal with its sign, and Unit its unit
	Name              // a channel, a parameter or a clock
	Channel           // a name in backquotes
	Words             // a text in quotes
	Truth             // true or false, in lower case
	Call              // Text is the function, in lower case
	Group             // brackets
	Negate
	Add
	Subtract
	Multiply
	Divide
	Less
	AtMost
	Greater
	AtLeast
	Equal
	Unequal
	Not
	And
	Or
	Temporal // of a formula; Text is the operator, such as always
)

var symbols = map[Op]string{
	Add: "+", Subtract: "-", Multiply: "*", Divide: "/",
	Less: "<", AtMost: "<=", Greater: ">", AtLeast: ">=", Equal: "==", Unequal: "!=",
}

// String is the symbol of an operator with two sides.
func (op Op) String() string { return symbols[op] }

// Compares reports whether op is a comparison.
func (op Op) Compares() bool { return op >= Less && op <= Unequal }

// Strict reports whether op is an ordering that fails on equal sides.
func (op Op) Strict() bool { return op == Less || op == Greater }

// Opposite is the comparison that holds where op does not.
func (op Op) Opposite() Op {
	return [...]Op{AtLeast, Greater, AtMost, Less, Unequal, Equal}[op-Less]
}

// Mirror is the comparison that says what op does with its sides swapped.
func (op Op) Mirror() Op {
	return [...]Op{Greater, AtLeast, Less, AtMost, Equal, Unequal}[op-Less]
}

// Range is the bytes [Start, End) of a text.
type Range struct{ Start, End int }

// Of is the part of text that r covers.
func (r Range) Of(text string) string { return text[r.Start:r.End] }

// Expr is a node of a syntax tree. A chain such as a < b < c is the And of two
// comparisons that share b.
type Expr struct {
	Range
	Op   Op
	Text string // of a leaf or a call, without quotes
	Unit string
	Args []*Expr
	// Key says that a colon follows this argument of a call, as in table(x, 0: 1).
	Key bool
	// Bounds are those of a temporal operator: none, the lower, or both.
	Bounds []*Expr
}

// Bare is e without the brackets around it.
func (e *Expr) Bare() *Expr {
	for e.Op == Group {
		e = e.Args[0]
	}
	return e
}

// Walk visits e and all below it, parents first and from left to right.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Definition is one "name = value" of a list of parameters.
type Definition struct {
	Name, Value *Expr
	// Recovered says that it was found after an error in its list. Value is then nil if it is unfinished.
	Recovered bool
}

// Error is a fault at a place in a text.
type Error struct {
	Range
	Message string
	// Suggestion is what the message proposes to write for the bytes in Range.
	Suggestion string
	// Repeats says that the fault lies in a definition, where it was reported.
	Repeats bool
}

// Error is the message alone: only the caller knows which text it is about.
func (e *Error) Error() string { return e.Message }

// Errorf makes an error about the bytes in r.
func (r Range) Errorf(format string, args ...any) *Error {
	return &Error{Range: r, Message: fmt.Sprintf(format, args...)}
}
