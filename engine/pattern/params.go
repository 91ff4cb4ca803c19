package pattern

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
)

// Parameter is one entry of [Pattern.Params].
type Parameter struct {
	Name string
	// Text is the value as written, such as "150 ms".
	Text string
	// Value is the number, in seconds for a time. It is NaN for a text or an error.
	Value float64
	// Unit is the unit of time that Text ends in, if it is a number with one.
	Unit string
}

// Format writes value, in seconds for a time, as a new Text in the parameter's unit.
func (p Parameter) Format(value float64) string { return formatNumber(value, p.Unit) }

func formatNumber(value float64, unit string) string {
	seconds, _ := unitSeconds(unit).Float64()
	// Twelve digits drop the dust of binary arithmetic.
	return strings.TrimSpace(strconv.FormatFloat(value/seconds+0, 'g', 12, 64) + " " + unit)
}

// Parameters lists p's parameters in their order, up to any error of syntax.
func (p *Pattern) Parameters() []Parameter {
	definitions, _ := syntax.ParseDefinitions(p.Params)
	known := parameters{map[string]constant{}, map[string]bool{}}
	var list []Parameter
	for _, d := range definitions {
		value := math.NaN()
		if k, err := known.evaluate(d.Value); err == nil {
			known.values[d.Name.Text], value = k, k.float()
		}
		list = append(list, Parameter{d.Name.Text, d.Value.Of(p.Params), value, d.Value.Unit})
	}
	return list
}

// WithParameter is a copy of p in which the parameter has the value that text
// gives. A new parameter goes at the end.
func (p *Pattern) WithParameter(name, text string) *Pattern {
	next := p.Clone()
	next.Params = withDefinition(p.Params, name, text)
	return next
}

// WithoutParameter is a copy of p that does not define the parameter.
func (p *Pattern) WithoutParameter(name string) *Pattern {
	next := p.Clone()
	next.Params = withoutDefinition(p.Params, name)
	return next
}

// parameterNames is the set of the names that p defines.
func (p *Pattern) parameterNames() map[string]bool {
	definitions, _ := syntax.ParseDefinitions(p.Params)
	names := map[string]bool{}
	for _, d := range definitions {
		names[d.Name.Text] = true
	}
	return names
}

// defineParameters evaluates the parameters in order, so that each may use
// those before it. It reports whether their list could be read.
func (c *compiler) defineParameters() bool {
	definitions, syntaxErr := syntax.ParseDefinitions(c.pattern.Params)
	if c.report(Params, 0, syntaxErr) {
		return false
	}
	for _, d := range definitions {
		if c.params.has(d.Name.Text) {
			c.report(Params, 0, d.Name.Errorf("the parameter %s is defined twice", d.Name.Text))
		}
		value, err := c.parameter(d)
		if c.report(Params, 0, err) {
			value = constant{number: big.NewRat(1, 1)} // spares each of its uses an error
		}
		c.params.values[d.Name.Text] = value
		if was, fixed := c.pattern.Fixed[d.Name.Text]; fixed {
			if c.params.used[d.Name.Text] = true; value.float() != was {
				c.report(Params, 0, d.Name.Errorf("%s must stay %g here, as it decided how many states the one-line pattern has: "+
					"give the line again with the new value", d.Name.Text, was))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.options.Set)) {
		if !c.params.has(name) {
			c.errorf(Place{Part: Params}, "cannot set %s: the pattern has no such parameter%s", name, suggestKey(name, c.params.values))
		}
	}
	return true
}

// parameter is the value that d defines, or that the options set in its place.
func (c *compiler) parameter(d syntax.Definition) (constant, *syntax.Error) {
	text, overridden := c.options.Set[d.Name.Text]
	if !overridden {
		return c.params.evaluate(d.Value)
	}
	if d.Value.Op == syntax.Words && !strings.HasPrefix(text, "'") {
		return constant{words: text}, nil // a shell has eaten the quotes
	}
	var value constant
	e, err := syntax.Parse(text)
	if e != nil {
		value, err = c.params.evaluate(e)
	} else if err == nil {
		err = d.Name.Errorf("a value is needed")
	}
	if err != nil {
		return value, d.Name.Errorf("cannot set %s to %q: %s", d.Name.Text, text, err.Message)
	}
	return value, nil
}
