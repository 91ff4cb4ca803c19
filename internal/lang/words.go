package lang

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// This file is about numbers that have names, as a gear has. Such a value is a number
// everywhere. Only where it meets a text does its word take its place.

// spelled is n as a text, if it has names. That has no value where the number has no name.
func (n *Node) spelled() *Node {
	if n.Names == "" {
		return n
	}
	text := *n
	text.Kind, text.Unit, text.quantity, text.Names, text.unspelled = Text, "", quantity{}, "", n
	return &text
}

// spellTogether replaces values that meet by their words, in place, if one of them is a text or
// if their names are numbered differently. It does nothing if one of them is a plain number.
func spellTogether(values []*Node) {
	if slices.ContainsFunc(values, func(v *Node) bool { return v.Kind != Text && v.Names == "" }) {
		return
	}
	if slices.ContainsFunc(values, func(v *Node) bool { return v.Kind == Text || renumbered(values[0].Names, v.Names) }) {
		for i, v := range values {
			values[i] = v.spelled()
		}
	}
}

// renumbered reports whether two tables are about the same states, but disagree on their numbers.
func renumbered(a, b signal.Names) bool {
	if a == b {
		return false
	}
	inB := map[string]bool{}
	for _, word := range b.Words() {
		inB[word] = true
	}
	_, agree := a.Merge(b)
	shared := false
	for name := range a.All() {
		if !name.Missing && inB[name.Word] {
			shared, agree = true, agree && b.Of(name.Low).Word == name.Word
		}
	}
	return shared && !agree
}

// passNames gives a call the names of its values, if its result is always one of those.
func passNames(n *Node, values []*Node) {
	f := n.Function
	picks := f.texts || f.selects() || slices.Contains([]term.Op{term.EventFirst, term.EventLast, term.EventMin, term.EventMax}, f.op)
	switch {
	case !picks || n.Kind != Number:
	case values[0].Kind == NumberOrText: // only a log can tell whether it has names
		n.Kind = NumberOrText
	default:
		n.Names, _ = values[0].Names.Merge(values[len(values)-1].Names)
	}
}

// checkWord makes sure that a named value can have a text that is known beforehand. Otherwise
// a slip in the word would make a condition that never holds, and a check that always passes.
// It gives what to compare the value with, which for '7' is the number.
func (c *checker) checkWord(subject, text *Node) *Node {
	k, err := evaluate(text)
	words := subject.Names.Words()
	if err != nil || slices.Contains(words, k.text) {
		return text
	}
	for name := range subject.Names.All() {
		if name.Word == k.text {
			return c.fail(c.wrapNode(text), text.Errorf("%s stands for no value of %s: write missing(%[2]s)", QuoteText(k.text), subject.Written))
		}
	}
	if number, err := strconv.ParseFloat(k.text, 64); err == nil && !math.IsNaN(number-number) {
		literal := wholeNumber(text, 0)
		literal.Number = new(big.Rat).SetFloat64(number)
		return literal
	}
	const shown = 8
	fault := text.Errorf("%s has no value called %s", subject.Written, QuoteText(k.text))
	switch best, near := Nearest(k.text, words); {
	case near || len(words) > shown:
		fault.Message += "; did you mean " + QuoteText(best) + "?"
		if text.Op == syntax.Words {
			fault.Suggestion = QuoteText(best)
		}
	case len(words) > 0:
		for i, word := range words {
			words[i] = QuoteText(word)
		}
		fault.Message += "; the choice is " + strings.Join(words, ", ")
	}
	return c.fail(c.wrapNode(text), fault)
}

// spelledValue is the term for the word of a number: a table of steps from numbers to texts.
func (b *Builder) spelledValue(n *Node) term.ID {
	points, built := b.spellings[n.Names]
	if !built {
		points = &term.Points{X: []float64{math.Inf(-1)}, Y: []float64{math.NaN()}, Steps: true}
		for name := range n.Names.All() {
			if !name.Missing {
				points.X = append(points.X, name.Low, math.Nextafter(name.High, math.Inf(1)))
				points.Y = append(points.Y, b.Graph.Value(b.Graph.ConstantText(name.Word)), math.NaN())
			}
		}
		b.spellings[n.Names] = points
	}
	return b.Graph.Add(term.Term{Op: term.Table, A: b.Value(n), Points: points, Text: true})
}

// wordsOrNumbers gives the sides of a comparison by words. Where a number has no name it still
// has a value: it differs from every text, and equals the same number.
func (b *Builder) wordsOrNumbers(left, right *Node) (x, y term.ID) {
	x, y = b.Value(left), b.Value(right)
	missing := func(id term.ID) term.ID { return b.test(term.Missing, id, term.None, 1, 0) }
	number := func(n *Node) term.ID {
		if n.unspelled != nil {
			return b.Value(n.unspelled)
		}
		return b.choose(missing(b.Value(n)), term.None, b.Graph.Constant(math.Inf(1)))
	}
	unnamed := b.apply(term.Max, missing(x), missing(y))
	return b.choose(unnamed, number(left), x), b.choose(unnamed, number(right), y)
}
