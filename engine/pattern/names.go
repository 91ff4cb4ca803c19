package pattern

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// QuoteName writes a channel's name as a condition needs it: in backquotes,
// unless it is an identifier.
func QuoteName(name string) string { return lang.QuoteName(name) }

// QuoteText writes a value of a text channel as a condition needs it.
func QuoteText(text string) string { return lang.QuoteText(text) }

// FindChannel is the index of the channel that name, without backquotes, stands
// for. The exact name comes first, then the name with or without its unit, then
// any letter case that leaves no doubt, and last x0, x1, … by position.
func FindChannel(header signal.Header, name string) (int, error) {
	return lang.FindChannel(header, name)
}

// NearestChannel is the index of the channel whose name is most like name, if
// any is like enough to be what was meant.
func NearestChannel(header signal.Header, name string) (int, bool) {
	return lang.NearestChannel(header, name)
}

// Channels lists the names of the channels that the labels, named values and measures
// read, without backquotes, in the order of their first use. They are what
// [Options.Bind] binds.
func (p *Pattern) Channels() []string { return p.checked(Options{}).channelNames() }

// Unbound lists those of [Pattern.Channels] that stand for no channel of the
// log, even after binding.
func (p *Pattern) Unbound(header signal.Header, bind map[string]string) []string {
	t := p.checked(Options{})
	return slices.DeleteFunc(t.channelNames(), func(name string) bool {
		_, err := lang.FindBound(header, bind, name)
		return err == nil || t.scope.Lookup(lang.NamedValue, bind[name]) != nil
	})
}

// Expressions lists the named values, and then what the conditions calculate from
// channels and compare, such as "abs(v - v_ref)". [Evaluate] turns each into a channel.
func (p *Pattern) Expressions() (expressions []string) {
	t := p.checked(Options{})
	for _, d := range t.scope.Values {
		expressions = append(expressions, QuoteName(d.Name))
	}
	var sides numbering[string]
	lang.Walk(func(n *lang.Node) {
		for _, side := range n.Args {
			if n.Op.Compares() && side.Varies && len(side.Args) > 0 {
				sides.number(side.Written)
			}
		}
	}, slices.Concat(t.conditions, valuesOf(t.scope.Values))...)
	return append(expressions, sides.list...)
}

// numbering gives distinct things consecutive numbers. The zero value is empty.
type numbering[T comparable] struct {
	list  []T
	index map[T]int
}

func (n *numbering[T]) has(thing T) bool {
	_, known := n.index[thing]
	return known
}

func (n *numbering[T]) number(thing T) int {
	i, known := n.index[thing]
	if !known {
		if n.index == nil {
			n.index = map[T]int{}
		}
		i = len(n.list)
		n.list, n.index[thing] = append(n.list, thing), i
	}
	return i
}
