package pattern

import (
	"slices"

	"zonescope/engine/pattern/internal/syntax"
)

// definition is a compiled named value or measure.
type definition struct {
	value
	fault *syntax.Error // the first, if it has any
	lines []Threshold
}

// defineNamedValues compiles them in order, so that each may use those before it.
// It reports whether their list could be read.
func (c *compiler) defineNamedValues() bool {
	formulas, syntaxErr := syntax.ParseFormulas(c.pattern.Let, "error = v - v_ref")
	for _, f := range formulas {
		s := &scope{compiler: c, text: c.pattern.Let}
		d, faults := s.define(f, c.named)
		for i := range d.lines {
			d.lines[i].inLet = true
		}
		for _, fault := range faults {
			c.report(NamedValues, 0, fault)
		}
	}
	return !c.report(NamedValues, 0, syntaxErr)
}

// define compiles a formula and enters it among the others of its list.
func (s *scope) define(f syntax.Definition, list map[string]*definition) (*definition, []*syntax.Error) {
	name := f.Name.Text
	v, err := s.value(f.Value)
	switch {
	case name == "":
		err = f.Name.Errorf("a name is needed")
	case list[name] != nil:
		err = f.Name.Errorf("%s is defined twice", QuoteName(name))
	case s.params.has(name) && s.level == atMoment:
		err = f.Name.Errorf("%s is a parameter already: give the value another name", name)
	}
	d, faults := &definition{value: v, lines: s.lines}, s.faultsWith(err)
	if len(faults) > 0 {
		d.fault = faults[0]
	}
	list[name] = d
	return d, faults
}

func (s *scope) faultsWith(last *syntax.Error) []*syntax.Error {
	if last == nil {
		return s.faults
	}
	return append(s.faults, last)
}

// maxLines is how many thresholds a text takes over from the named values that it
// uses. No plot has room for more.
const maxLines = 32

// use is the value of a definition where e names it.
func (s *scope) use(d *definition, e *syntax.Expr) (value, *syntax.Error) {
	if d.fault != nil {
		err := e.Errorf("%s", d.fault.Message)
		err.Repeats = true
		return value{}, err
	}
	for _, line := range d.lines {
		if len(s.lines) >= maxLines {
			break
		}
		if !slices.Contains(s.lines, line) {
			s.lines = append(s.lines, line)
		}
	}
	return d.value, nil
}
