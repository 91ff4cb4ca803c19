package pattern

import (
	"strconv"
	"strings"

	"zonescope/internal/lang"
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
	seconds, _ := lang.UnitSeconds(unit).Float64()
	// Twelve digits drop the dust of binary arithmetic.
	return strings.TrimSpace(strconv.FormatFloat(value/seconds+0, 'g', 12, 64) + " " + unit)
}

// Parameters lists p's parameters in their order, up to any error of syntax.
func (p *Pattern) Parameters() (list []Parameter) {
	for _, d := range p.parameterScope().Parameters {
		list = append(list, Parameter{d.Name, d.Written, d.Float(), d.Value.Suffix})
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
