package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/lang/syntax"
	"zonescope/io/patternfile"
)

// Derived is channels that are calculated from a log's own, for every check alike. It is a value.
type Derived struct {
	// List is written as [pattern.Pattern.Let] is.
	List string
	// Folder is where the files of curves are looked for.
	Folder string
}

// Channels are in their order. Each may use those before it.
func (d Derived) Channels() []pattern.Definition { return d.asPattern().NamedValues() }

func (d Derived) asPattern() *pattern.Pattern { return &pattern.Pattern{Let: d.List} }

// Definitions writes each channel as "power = u * i".
func (d Derived) Definitions() (definitions []string) {
	for _, c := range d.Channels() {
		definitions = append(definitions, pattern.QuoteName(c.Name)+" = "+c.Text)
	}
	return definitions
}

// With adds channels that are written as "power = u * i". One whose name is taken replaces the earlier.
func (d Derived) With(definitions ...string) (Derived, error) {
	for _, text := range definitions {
		formulas, err := syntax.ParseFormulas(text, "power = u * i")
		if err != nil {
			return d, fmt.Errorf("%q is no derived channel: %s", text, err.Message)
		}
		if len(formulas) != 1 || formulas[0].Value == nil || formulas[0].Name.Text == "" {
			return d, fmt.Errorf("%q is no derived channel: write one name and its expression, as in power = u * i", text)
		}
		_, expression, _ := strings.Cut(text[formulas[0].Name.End:], "=")
		d.List = d.asPattern().WithNamedValue(formulas[0].Name.Text, strings.Trim(expression, ", \t\r\n")).Let
	}
	return d, nil
}

// Without removes a channel.
func (d Derived) Without(name string) Derived {
	d.List = d.asPattern().WithoutNamedValue(name).Let
	return d
}

// under is d with the channels of over added.
func (d Derived) under(over Derived) Derived {
	if d.List == "" {
		return over
	}
	for _, c := range over.Channels() {
		d.List = d.asPattern().WithNamedValue(c.Name, c.Text).Let
	}
	return d
}

// Options is the channels as the compilers take them.
func (d Derived) Options() pattern.Derived {
	if d.List == "" {
		return pattern.Derived{}
	}
	return pattern.Derived{List: d.List, Curves: patternfile.Curves(d.Folder)}
}

// UsedBy keeps the channels that some names stand for, and those that they are calculated from.
func (d Derived) UsedBy(names []string) Derived {
	for _, c := range slices.Backward(d.Channels()) {
		if slices.Contains(names, c.Name) {
			names = slices.Concat(names, (&pattern.Pattern{}).WithNamedValue(c.Name, c.Text).Channels())
		} else {
			d = d.Without(c.Name)
		}
	}
	return d
}

// DerivedUsed has the definitions of the derived channels that the check reads, also by way of others.
func (r *Resolved) DerivedUsed() []string {
	if r.Derived.List == "" {
		return nil
	}
	names := r.ChannelNames()
	return r.Derived.UsedBy(slices.AppendSeq(slices.Clip(names), maps.Values(only(r.Bind, names)))).Definitions()
}

// WithDerived is the check with other derived channels.
func (r Resolved) WithDerived(d Derived) *Resolved {
	r.Derived = d
	return &r
}
