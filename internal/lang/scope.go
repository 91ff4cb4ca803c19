package lang

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/unit"
)

// MaxFaults is how many faults a scope looks for. Each may cost a search for a similar name.
const MaxFaults = 100

// Faults are what is wrong with a text, in the order of their finding.
type Faults []*syntax.Error

// Level says over what time an expression has its value, and so what it may call.
type Level uint8

// The levels.
const (
	AtMoment  Level = iota // a label, a named value, a scope or a trigger
	OverEvent              // a measure, where every channel must be summed up
	InClaim                // a claim of a requirement, where summaries mix with channels

	withinEventSummary // the argument of a summary in a measure
	withinTurnSummary  // the argument of a summary in a claim
	beforehand         // a parameter or a time, which reads no log
)

// Scope is the names that some texts can use: parameters, named values, measures, states
// and a log's channels. Its lists are to be defined in that order.
type Scope struct {
	// Header is that of the log. Without it, any channel is taken to exist.
	Header *signal.Header
	Tick   signal.Tick
	// Bind maps names in the texts to channels of the log.
	Bind map[string]string
	// States are the names that in(…) can take.
	States []string
	// Curves reads the file that table(x, 'curve.csv') names. Its error names the file.
	Curves func(path string) (Curve, error)
	// Derived are used like channels, and hide those of the same name.
	Derived Derived

	// Parameters, Values and Measures are the definitions so far, in their order.
	Parameters, Values, Measures []*Definition
	// Overflowed says that a time did not fit the tick.
	Overflowed bool

	defined  [Measure + 1]map[string]*Definition
	channels map[string]int // that have been looked up
	derived  map[string]derivedChannel
	later    []string // the named values that are not yet defined
	faults   int
	warnings Faults
}

// TakeWarnings gives what is doubtful in the texts that were checked since the last call.
// They can be used all the same.
func (s *Scope) TakeWarnings() Faults {
	warnings := s.warnings
	s.warnings = nil
	return warnings
}

func (s *Scope) warn(warning *syntax.Error) {
	if len(s.warnings) < MaxFaults {
		s.warnings = append(s.warnings, warning)
	}
}

// Lookup is the definition with a role and a name, or nil.
func (s *Scope) Lookup(role Role, name string) *Definition { return s.defined[role][name] }

func (s *Scope) enter(d *Definition) {
	if s.defined[d.Role] == nil {
		s.defined[d.Role] = map[string]*Definition{}
	}
	s.defined[d.Role][d.Name] = d
	list := [...]*[]*Definition{&s.Parameters, &s.Values, &s.Measures}[d.Role]
	*list = append(*list, d)
}

// Condition checks a condition that was parsed from text.
func (s *Scope) Condition(text string, e *syntax.Expr, level Level) (*Node, Faults) {
	c := s.newChecker(text, level)
	return c.condition(e), c.faults
}

// Value checks a number or a text.
func (s *Scope) Value(text string, e *syntax.Expr, level Level) (*Node, Faults) {
	c := s.newChecker(text, level)
	return c.value(e), c.faults
}

// Time checks a length of time that is known beforehand, and sets [Node.Time].
func (s *Scope) Time(text string, e *syntax.Expr) (*Node, Faults) {
	c := s.newChecker(text, beforehand)
	return c.time(e), c.faults
}

// Number checks a number that is known beforehand. It is nil if there is a fault.
func (s *Scope) Number(text string, e *syntax.Expr) (*Node, *big.Rat, Faults) {
	c := s.newChecker(text, beforehand)
	n, number := c.exactNumber(e)
	return n, number, c.faults
}

// DefineParameters checks a list such as "band = 10, within = 150 s", in which each may use
// those before it. Set has values that take the place of those in the list. If the list
// cannot be parsed to its end, that is the only fault.
func (s *Scope) DefineParameters(list string, set map[string]string) (faults Faults, parsed bool) {
	definitions, syntaxErr := syntax.ParseDefinitions(list)
	for _, written := range definitions {
		d := &Definition{Role: Parameter, Name: written.Name.Text, Place: written.Name.Range, Written: written.Value.Of(list), timed: unit.IsTime(written.Value.Unit)}
		if s.Lookup(Parameter, d.Name) != nil {
			faults = append(faults, d.Place.Errorf("the parameter %s is defined twice", d.Name))
		}
		if text, overridden := set[d.Name]; overridden {
			s.override(d, text, written.Value)
		} else {
			s.evaluate(d, list, written.Value)
		}
		if d.fault != nil {
			faults = append(faults, d.fault)
			d.constant = constant{number: big.NewRat(1, 1)} // spares each of its uses an error
		}
		s.enter(d)
	}
	if syntaxErr != nil {
		return Faults{syntaxErr}, false
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if s.Lookup(Parameter, name) == nil {
			faults = append(faults, syntax.Range{}.Errorf("cannot set %s: the pattern has no such parameter%s", name, Suggest(name, s.parameterNames())))
		}
	}
	return faults, true
}

func (s *Scope) parameterNames() []string { return slices.Sorted(maps.Keys(s.defined[Parameter])) }

func (s *Scope) evaluate(d *Definition, text string, e *syntax.Expr) {
	c := s.newChecker(text, beforehand)
	d.Value, d.constant = c.exact(e)
	if len(c.faults) > 0 {
		d.fault = c.faults[0]
	}
}

// override gives a parameter the value that a user has set.
// A bare number has the unit of the value in the list, unless that is a time.
func (s *Scope) override(d *Definition, text string, listed *syntax.Expr) {
	source := text
	if listed.Op == syntax.Words && !strings.HasPrefix(text, "'") {
		source = QuoteText(text) // a shell has eaten the quotes
	}
	e, err := syntax.Parse(source)
	d.Value, d.fault = &Node{}, err
	if e != nil {
		if e.Op == syntax.Number && e.Unit == "" && !d.timed {
			e.Unit = listed.Unit
		}
		earlier := len(s.warnings)
		s.evaluate(d, source, e)
		for _, warning := range s.warnings[earlier:] {
			warning.Range = d.Place // its own place lies in no text of the scope
		}
	} else if err == nil {
		d.fault = d.Place.Errorf("a value is needed")
	}
	if d.fault != nil {
		d.fault = d.Place.Errorf("cannot set %s to %q: %s", d.Name, text, d.fault.Message)
	}
}

// DefineValues checks a list such as "error = v - v_ref, smooth = mean(error, 1 s)", in
// which each may use those before it. A list that cannot be parsed to its end is still
// defined as far as its entries can be told apart.
func (s *Scope) DefineValues(list string) (faults Faults, parsed bool) {
	formulas, syntaxErr := syntax.ParseFormulas(list, "error = v - v_ref")
	for _, f := range formulas {
		s.later = append(s.later, f.Name.Text)
	}
	for _, f := range formulas {
		_, own := s.define(NamedValue, list, f)
		faults = append(faults, own...)
	}
	if syntaxErr != nil {
		faults = append(faults, syntaxErr)
	}
	return faults, syntaxErr == nil
}

// DefineMeasure checks a formula that was parsed from text. Later measures may use it.
func (s *Scope) DefineMeasure(text string, f syntax.Definition) (*Definition, Faults) {
	d, faults := s.define(Measure, text, f)
	if len(faults) == 0 && d.Value.Kind == Text {
		faults = Faults{f.Value.Errorf("a measure is a number, not a text")}
	}
	return d, faults
}

func (s *Scope) define(role Role, text string, f syntax.Definition) (*Definition, Faults) {
	level := AtMoment
	if role == Measure {
		level = OverEvent
	}
	d := &Definition{Role: role, Name: f.Name.Text, Place: f.Name.Range, Value: &Node{}}
	var faults Faults
	if f.Value != nil {
		d.Value, faults = s.Value(text, f.Value, level)
		d.Written = f.Value.Of(text)
	}
	switch {
	case d.Name == "":
		faults = append(faults, d.Place.Errorf("a name is needed"))
	case s.Lookup(role, d.Name) != nil:
		faults = append(faults, d.Place.Errorf("%s is defined twice", QuoteName(d.Name)))
	case role == NamedValue && s.Lookup(Parameter, d.Name) != nil:
		faults = append(faults, d.Place.Errorf("%s is a parameter already: give the value another name", d.Name))
	}
	if len(faults) > 0 {
		d.fault = faults[0]
	} else if f.Value == nil {
		d.fault = d.Place.Errorf("the value of %s is unfinished", QuoteName(d.Name))
	}
	s.enter(d)
	if f.Recovered { // the error in the list is to be mended first
		return d, nil
	}
	return d, faults
}

// ParametersFor writes, as a list for [Scope.DefineParameters], those of the values in set
// that text uses. A word that names no other parameter is taken for a text.
func ParametersFor(text string, set map[string]string) string {
	var list []string
	left := maps.Clone(set)
	var define func(text string)
	define = func(text string) {
		for _, name := range syntax.Names(text) {
			value, wanted := left[name]
			if !wanted {
				continue
			}
			delete(left, name)
			if _, isParameter := set[value]; syntax.IsName(value) && !isParameter {
				value = QuoteText(value) // a shell has eaten the quotes
			}
			define(value)
			list = append(list, name+" = "+value)
		}
	}
	define(text)
	return strings.Join(list, ", ")
}
