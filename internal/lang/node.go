// Package lang is the language of conditions and values, in which patterns, measures and
// requirements are written.
//
// A text is parsed (package syntax) and then checked in a [Scope], once, into a tree of
// [Node]s that know their kind, unit and place. Every later stage reads that tree and not
// the text: a [Builder] turns it into terms that can be calculated (package term), [Slopes]
// tells how a parameter acts on it, and the explanations quote from it.
package lang

import (
	"math/big"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
	"zonescope/internal/lang/unit"
)

// Kind says what a node stands for.
type Kind uint8

// The kinds of node.
const (
	Invalid Kind = iota // it has a fault, which has been reported
	Number
	Flag // a number that a log writes as on and off
	Text
	NumberOrText // a channel, when there is no log to say which
	Condition
	State // the argument of in(…)
)

var kindOfChannel = [...]Kind{signal.Number: Number, signal.Flag: Flag, signal.Text: Text}

// Node is a checked expression. Brackets are gone, and every name is resolved. Nodes may
// be shared, and never change once their text is checked.
type Node struct {
	// Range is the node's place in its text, and Written what stands there.
	syntax.Range
	Written string
	// Op is as in the syntax, except that a [syntax.Name] always has a Definition, and a
	// channel is a [syntax.Channel] with or without backquotes.
	Op   syntax.Op
	Args []*Node
	Kind Kind
	// Unit is that of a value, or of a condition's margin. It is empty where it is unknown.
	Unit string
	// Names are the words for the values of a number.
	Names signal.Names

	// Varies says that the value changes with time. Summed says that it depends on an event
	// or a turn as a whole. A node with neither is a constant.
	Varies, Summed bool
	// Window is how long a log must have run before all windows below the node are full.
	Window signal.Time
	// Lead is how far the times of ahead(…) and near(…) below the node reach into the future.
	Lead signal.Time

	// Name is that of a channel or a state, and Index its position in the log or the pattern.
	// For [syntax.Words] and [syntax.Truth], Name is the text.
	Name       string
	Index      int
	Definition *Definition
	Function   *Function
	// Number is the value of a literal, in seconds for a time and from 0 to 1 for a
	// percentage. Suffix is the unit that it was written with.
	Number *big.Rat
	Suffix string
	// Time is the value of a node that stands for a length of time or a moment.
	Time signal.Time
	// Mirrored says that the sides of a comparison have been swapped, so that the one that
	// varies comes first.
	Mirrored bool

	quantity
	// A node that is converted to another unit is a copy of the unconverted one.
	unconverted *Node
	conversion  unit.Conversion
	// A node that stands for the word of a number is a copy of that number.
	unspelled *Node
	curve     *term.Points // of table and steps
}

// Constant reports whether the node has the same value at all times.
func (n *Node) Constant() bool { return !n.Varies && !n.Summed }

// Channel describes a column of the node's values.
func (n *Node) Channel() signal.Channel {
	return signal.Channel{Name: n.Written, Unit: n.Unit, Kind: signal.Kind(max(slices.Index(kindOfChannel[:], n.Kind), 0)), Names: n.Names}
}

// Resolved is the node that n stands for, if it is a name, and else n.
func (n *Node) Resolved() *Node {
	for n.Definition != nil {
		n = n.Definition.Value
	}
	return n
}

// Calls reports whether n is a call of the function with this name.
func (n *Node) Calls(name string) bool { return n.Function != nil && n.Function.Name == name }

// Walk visits each node below the roots once, operands first. It follows a name into its
// definition where that is first used. Nil roots are passed over.
func Walk(visit func(*Node), roots ...*Node) {
	seen := map[*Node]bool{nil: true}
	var walk func(n *Node)
	walk = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		if n.Definition != nil {
			walk(n.Definition.Value)
		}
		for _, arg := range n.Args {
			walk(arg)
		}
		visit(n)
	}
	for _, root := range roots {
		walk(root)
	}
}

// Find lists the nodes below the roots that pass a test, in the order of [Walk].
func Find(test func(*Node) bool, roots ...*Node) (found []*Node) {
	Walk(func(n *Node) {
		if test(n) {
			found = append(found, n)
		}
	}, roots...)
	return found
}

// ChannelNames lists the names under which the roots read channels, in the order of their first use.
func ChannelNames(roots ...*Node) (names []string) {
	seen := map[string]bool{}
	Walk(func(n *Node) {
		if n.Op == syntax.Channel && !seen[n.Name] {
			names, seen[n.Name] = append(names, n.Name), true
		}
	}, roots...)
	return names
}

// Role says what a [Definition] defines.
type Role uint8

// The roles.
const (
	Parameter Role = iota
	NamedValue
	Measure
)

// Definition is a name and the value that it stands for.
type Definition struct {
	// Derived says that it is one of [Scope.Derived], so its places lie in no text of the scope.
	Derived bool
	Role    Role
	Name    string
	Place   syntax.Range // of the name, in its list
	// Written is the value as it stands in the list.
	Written string
	Value   *Node
	// Used says that some text of the scope names it.
	Used bool

	constant constant      // of a parameter
	timed    bool          // the list gives the parameter a unit of time, whatever it is set to
	fault    *syntax.Error // the first, if it has any
}

// Float is the value of a parameter, in seconds for a time. It is NaN for a text, and
// for a parameter that has a fault or uses one that has.
func (d *Definition) Float() float64 {
	if d.fault != nil || len(Find(func(n *Node) bool { return n.Definition != nil && n.Definition.fault != nil }, d.Value)) > 0 {
		return constant{}.float()
	}
	return d.constant.float()
}
