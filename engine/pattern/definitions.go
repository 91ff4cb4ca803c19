package pattern

import (
	"slices"
	"strings"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Definition is one entry of [Pattern.Let] or [Pattern.Measure].
type Definition struct {
	// Name is without backquotes.
	Name string
	// Text is the expression as written, which may be unfinished.
	Text string
	// Offset is where Text starts in the list, in bytes.
	Offset int
}

// NamedValues lists the entries of [Pattern.Let] in their order.
func (p *Pattern) NamedValues() []Definition { return definitionsIn(p.Let) }

// Measures lists the entries of [Pattern.Measure] in their order.
func (p *Pattern) Measures() []Definition { return definitionsIn(p.Measure) }

// WithNamedValue is a copy of p in which name stands for the expression in text.
// A new name goes at the end, where it can use all the others.
func (p *Pattern) WithNamedValue(name, text string) *Pattern {
	next := p.Clone()
	next.Let = withDefinition(p.Let, name, text)
	return next
}

// WithoutNamedValue is a copy of p that does not define the named value.
func (p *Pattern) WithoutNamedValue(name string) *Pattern {
	next := p.Clone()
	next.Let = withoutDefinition(p.Let, name)
	return next
}

// WithMeasure is a copy of p in which the measure is the expression in text. A
// new measure goes at the end.
func (p *Pattern) WithMeasure(name, text string) *Pattern {
	next := p.Clone()
	next.Measure = withDefinition(p.Measure, name, text)
	return next
}

// WithoutMeasure is a copy of p that does not have the measure.
func (p *Pattern) WithoutMeasure(name string) *Pattern {
	next := p.Clone()
	next.Measure = withoutDefinition(p.Measure, name)
	return next
}

// WithStateRenamed is a copy of p in which a state has another name, also as the
// deciding state and in the measures that refer to it.
func (p *Pattern) WithStateRenamed(state int, name string) *Pattern {
	next, old := p.Clone(), p.States[state].Name
	next.States[state].Name = name
	if p.Deciding == old && old != "" {
		next.Deciding = name
	}
	mentions := lang.Find(func(n *lang.Node) bool { return n.Kind == lang.State && n.Name == old }, valuesOf(p.checked(Options{}).scope.Measures)...)
	for _, mention := range slices.Backward(mentions) { // replacing from the end leaves the earlier ranges in place
		next.Measure = replace(next.Measure, mention.Range, QuoteName(name))
	}
	return next
}

func definitionsIn(list string) (definitions []Definition) {
	for _, entry := range syntax.Entries(list) {
		definitions = append(definitions, Definition{entry.Name, entry.Value.Of(list), entry.Value.Start})
	}
	return definitions
}

func withDefinition(list, name, text string) string {
	entries := syntax.Entries(list)
	if i := indexOfEntry(entries, name); i >= 0 {
		if value := entries[i].Value; value.Start == value.End {
			text = " " + text
		}
		return replace(list, entries[i].Value, text)
	}
	if before := strings.TrimRight(list, ", \t\r\n"); before != "" {
		return before + ", " + QuoteName(name) + " = " + text
	}
	return QuoteName(name) + " = " + text
}

func withoutDefinition(list, name string) string {
	entries := syntax.Entries(list)
	i := indexOfEntry(entries, name)
	if i < 0 {
		return list
	}
	gone := entries[i].Whole
	if i+1 < len(entries) {
		gone.End = entries[i+1].Whole.Start
	} else if i > 0 {
		gone.Start = entries[i-1].Whole.End
	}
	return strings.Trim(replace(list, gone, ""), ", ")
}

func indexOfEntry(entries []syntax.Entry, name string) int {
	return slices.IndexFunc(entries, func(e syntax.Entry) bool { return e.Name == name })
}

func replace(text string, r syntax.Range, with string) string {
	return text[:r.Start] + with + text[r.End:]
}
