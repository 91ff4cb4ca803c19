// Package dot parses Graphviz's DOT language into a tree that knows where in the
// text each part of it lies, so that the text can be changed in place.
package dot

import "fmt"

// Range is the bytes [Start, End) of a text.
type Range struct{ Start, End int }

// Of is the part of text that r covers.
func (r Range) Of(text string) string { return text[r.Start:r.End] }

// Error is a fault at a byte of the text.
type Error struct {
	Offset  int
	Message string
}

// Error is the message alone: only the caller knows the file's name.
func (e *Error) Error() string { return e.Message }

// Errorf makes an error about the start of r.
func (r Range) Errorf(format string, args ...any) *Error {
	return &Error{r.Start, fmt.Sprintf(format, args...)}
}

// ID is a name or a value: a word, a number, quoted strings joined by +, or <HTML>.
type ID struct {
	Range
	// Parts are the stretches of text that make up its value, without quotes.
	Parts  []Range
	Quoted bool
}

// Graph is a whole file.
type Graph struct {
	// Strict is the keyword that merges parallel edges, up to the next word.
	// It is empty if absent.
	Strict Range
	// If the graph has no name, Name has no parts, and its range is where a name would be inserted.
	Name     ID
	Body     *Block
	Comments []Range
}

// Block is the body of a graph or a subgraph, with its braces.
type Block struct {
	Range
	Statements []*Statement
}

// Kind says what a [Statement] does.
type Kind uint8

// The kinds of statement.
const (
	// Nodes names nodes, or a subgraph; with several Ends it joins them by edges.
	Nodes Kind = iota
	// Assignment is "name = value", an attribute of the graph.
	Assignment
	GraphAttributes
	NodeDefaults
	EdgeDefaults
)

// Statement is one statement. Its range includes its semicolon, if it has one.
type Statement struct {
	Range
	Kind Kind
	Ends []End
	// Lists covers all of [a=1][b=2]. Without any list, it is the empty range where one would be inserted.
	Lists      Range
	Attributes []Attribute
}

// End is what stands before, between or after arrows: nodes or a subgraph.
type End struct {
	Range
	Nodes []Node
	// Subgraph is the body, and Name the name if it has one.
	Subgraph *Block
	Name     ID
}

// Node is a mention of a node. Its range covers its port too.
type Node struct {
	Range
	Name ID
}

// Attribute is "name = value".
type Attribute struct {
	Name, Value ID
	// Removal is the range to delete when removing the attribute. It includes its
	// separator, and the brackets if it is alone in them.
	Removal Range
}

// Simple reports whether s is about just one node, or just one edge between two nodes.
func (s *Statement) Simple() bool {
	for _, end := range s.Ends {
		if len(end.Nodes) != 1 {
			return false
		}
	}
	return s.Kind == Nodes && len(s.Ends) <= 2
}

// Walk visits the statements in b at any depth, skipping the insides of those
// for which visit returns false.
func (b *Block) Walk(visit func(*Statement) bool) {
	for _, s := range b.Statements {
		if !visit(s) {
			continue
		}
		for _, end := range s.Ends {
			if end.Subgraph != nil {
				end.Subgraph.Walk(visit)
			}
		}
	}
}
