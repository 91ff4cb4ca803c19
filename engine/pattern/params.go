package pattern

import (
	"strconv"
	"strings"

	"zonescope/internal/lang"
	"zonescope/internal/lang/unit"
)

// Parameter is one entry of [Pattern.Params].
type Parameter struct {
	Name string
	// Text is the value as written, such as "150 ms".
	Text string
	// Value is the number: in seconds for a time, and otherwise in Unit. It is NaN for a
	// text or an error.
	Value float64
	// Unit is the one that Text ends in, if it is a number with one.
	Unit string
}

// Format writes a new [Parameter.Value] as a Text in the parameter's unit.
func (p Parameter) Format(value float64) string {
	if unit.IsTime(p.Unit) {
		value = lang.InSuffix(value, p.Unit)
	}
	return formatNumber(value, p.Unit)
}

func formatNumber(number float64, suffix string) string {
	// Twelve digits drop the dust of binary arithmetic.
	return strings.TrimSpace(strconv.FormatFloat(number+0, 'g', 12, 64) + " " + suffix)
}

// Parameters lists p's parameters in their order, up to any error of syntax.
func (p *Pattern) Parameters() (list []Parameter) {
	for _, d := range p.parameterScope().Parameters {
		parameter := Parameter{d.Name, d.Written, d.Float(), d.Value.Suffix}
		if !unit.IsTime(parameter.Unit) {
			parameter.Value = lang.InSuffix(parameter.Value, parameter.Unit)
		}
		list = append(list, parameter)
	}
	return list
}

// parameterScope has only p's parameters.
func (p *Pattern) parameterScope() *lang.Scope {
	scope := &lang.Scope{}
	scope.DefineParameters(p.Params, nil)
	return scope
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
