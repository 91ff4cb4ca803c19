package lang

import (
	"cmp"

	"zonescope/internal/lang/syntax"
)

// Derived is channels that are calculated from those of a log. Unlike named values they belong
// to no pattern, so they see none of its parameters and bindings.
type Derived struct {
	// List is written as "power = u * i, smooth = mean(power, 1 s)". Each may use those before it.
	List string
	// Curves is [Scope.Curves] for the list.
	Curves func(path string) (Curve, error)
}

// derivedChannel is a checked entry of [Derived.List].
type derivedChannel struct {
	*Definition
	warnings Faults
}

// derivedChannel is the node for the derived channel that e names, or nil if it names none.
// Without a log it is taken to exist, like any other channel.
func (c *checker) derivedChannel(e *syntax.Expr) *Node {
	if c.Header == nil || c.Derived.List == "" {
		return nil
	}
	if c.derived == nil {
		c.derived = c.checkDerived()
	}
	d, found := c.derived[cmp.Or(c.Bind[e.Text], e.Text)]
	if !found {
		return nil
	}
	// The list is not the text that is being checked, so its faults are shown at the use.
	atUse := func(fault *syntax.Error) *syntax.Error {
		return e.Errorf("in the derived channel %s: %s", QuoteName(d.Name), fault.Message)
	}
	if d.fault != nil {
		return c.fail(c.node(e, NumberOrText), atUse(d.fault))
	}
	for _, warning := range d.warnings {
		c.warn(atUse(warning))
	}
	return c.use(d.Definition, e)
}

func (s *Scope) checkDerived() map[string]derivedChannel {
	own := &Scope{Header: s.Header, Tick: s.Tick, Curves: s.Derived.Curves}
	formulas, _ := syntax.ParseFormulas(s.Derived.List, "") // an entry that cannot be parsed has a fault of its own
	channels := map[string]derivedChannel{}
	for _, f := range formulas {
		d, _ := own.define(NamedValue, s.Derived.List, f)
		d.Derived = true
		channels[d.Name] = derivedChannel{d, own.TakeWarnings()}
	}
	return channels
}
