package pattern

import (
	"context"
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// Measure describes a number that each event gets.
type Measure struct {
	Name string
	// Text is the expression as written.
	Text string
	Unit string
	// Moment says that the number is a time on the log's axis, in seconds.
	Moment bool
}

type measure struct {
	Measure
	term term.ID
}

// Measures lists the pattern's measures and then those that the options add, in the
// order of the numbers that [Program.Measure] gives.
func (p *Program) Measures() []Measure {
	var list []Measure
	for _, m := range p.measures {
		list = append(list, m.Measure)
	}
	return list
}

// MeasuresPhases reports whether a measure asks which state the event is in.
func (p *Program) MeasuresPhases() bool { return p.measureCode != nil && len(p.measureCode.phases) > 0 }

const measureExample = "peak = max(v)"

// formula is a measure as it was written.
type formula struct {
	syntax.Definition
	text    string // that the definition lies in
	added   bool   // by the options
	checked *lang.Definition
}

func (t *tree) checkMeasures() {
	t.formulas = t.measureFormulas()
	for i := range t.formulas {
		f := &t.formulas[i]
		var faults lang.Faults
		f.checked, faults = t.scope.DefineMeasure(f.text, f.Definition)
		t.reportMeasure(f, faults...)
	}
}

func (t *tree) reportMeasure(f *formula, faults ...*syntax.Error) {
	if !f.added {
		t.report(Measures, 0, faults...)
		return
	}
	for _, warning := range t.scope.TakeWarnings() {
		t.warnOfUnits(Problem{Place: Place{Part: AddedMeasures}, Message: fmt.Sprintf("in the measure %.100q: %s", f.text, warning.Message)})
	}
	for _, fault := range faults {
		if fault != nil && !fault.Repeats {
			t.errorf(Place{Part: AddedMeasures}, "cannot measure %.100q: %s", f.text, fault.Message)
		}
	}
}

// measureFormulas lists the pattern's measures, as the options replace and extend them.
func (t *tree) measureFormulas() (list []formula) {
	own, err := syntax.ParseFormulas(t.source.Measure, measureExample)
	t.report(Measures, 0, err)
	for _, d := range own {
		list = append(list, formula{Definition: d, text: t.source.Measure})
	}
	for _, text := range t.given.Measures {
		added, err := syntax.ParseFormulas(text, measureExample)
		t.reportMeasure(&formula{text: text, added: true}, err)
		for _, d := range added {
			next := formula{Definition: d, text: text, added: true}
			if i := slices.IndexFunc(list, func(f formula) bool { return f.Name.Text == d.Name.Text }); i >= 0 {
				list[i] = next
			} else {
				list = append(list, next)
			}
		}
	}
	if len(list) > syntax.MaxItems {
		t.errorf(Place{}, "a pattern has at most %d measures", syntax.MaxItems)
		return nil
	}
	return list
}

func (c *compiler) buildMeasures() {
	for _, f := range c.formulas {
		value := f.checked.Value
		called := value.Resolved().Function
		described := Measure{f.checked.Name, f.checked.Written, value.Unit, called != nil && called.IsMoment()}
		c.measures = append(c.measures, measure{described, c.builder.Value(value)})
		c.reportMeasure(&f, c.builder.TakeFault())
	}
}

func isPhaseOp(op term.Op) bool { return op == term.Phase }

func (p *Program) measureTerms() (ids []term.ID) {
	for _, m := range p.measures {
		ids = append(ids, m.term)
	}
	return ids
}

// measureCode calculates the measures in two steps: within gives what the summaries
// take at each moment, and over combines their results.
type measureCode struct {
	within, over      *term.Code
	phases, summaries []term.ID
}

func (p *Program) compileMeasures() *measureCode {
	if len(p.measures) == 0 {
		return nil
	}
	g, measures := p.graph, p.measureTerms()
	c := &measureCode{phases: g.Below(measures, isPhaseOp), summaries: g.Below(measures, term.Op.SumsUp)}
	var operands []term.ID
	for _, id := range c.summaries {
		operands = append(operands, g.At(id).A)
	}
	c.within = g.Compile(p.Tick, operands, slices.Concat(p.stage.Columns, c.phases), nil)
	c.over = g.Compile(p.Tick, measures, c.summaries, nil)
	return c
}

// Measure gives the numbers of the event that covers span, in the order of
// [Program.Measures]; NaN is no value. Phases gives the stretches, in order and apart,
// in which some match of the event is in a location. It is called once for each
// location that a measure names, and may be nil unless [Program.MeasuresPhases].
func (p *Program) Measure(ctx context.Context, log *signal.Log, span signal.Span, phases func(location int) []signal.Span) ([]float64, error) {
	code := p.measureCode
	if code == nil {
		return nil, nil
	}
	m := &measuring{machine: code.within.NewMachine(), columns: len(p.stage.Columns)}
	m.row.Values = make([]float64, len(p.stage.Columns)+len(code.phases))
	for _, id := range code.phases {
		m.phases = append(m.phases, phases(p.graph.At(id).Index))
	}
	for _, id := range code.summaries {
		m.operands, m.summaries = append(m.operands, p.graph.At(id).A), append(m.summaries, p.graph.NewSummary(id))
	}
	if err := p.plainRows(ctx, log, span, m.feed); err != nil {
		return nil, err
	}
	var results signal.Row
	for _, summary := range m.summaries {
		results.Values = append(results.Values, summary.Result(p.Tick))
	}
	over := code.over.NewMachine()
	over.Enter(&results)
	numbers := make([]float64, len(p.measures))
	for i, measure := range p.measures {
		numbers[i] = over.Registers[measure.term] + 0 // which turns −0 into 0
	}
	return numbers, nil
}

// measuring goes through the rows of one event.
type measuring struct {
	machine   *term.Machine
	columns   int
	row       signal.Row      // the columns, and then a truth for each phase
	phases    [][]signal.Span // what is still to come of each
	operands  []term.ID
	summaries []term.Summary
	started   bool
}

func (m *measuring) feed(row *signal.Row) bool {
	copy(m.row.Values, row.Values[:m.columns])
	lang.CopyResiduals(&m.row, row, m.columns)
	m.row.Words = row.Words
	if !m.started && len(m.phases) > 0 {
		// No state is active a tick before the event, so that in(first) rises at its start.
		m.row.Span = signal.Span{From: row.From - 1, To: row.From}
		m.machine.Enter(&m.row)
	}
	m.started = true
	for m.row.From = row.From; m.row.From < row.To; m.row.From = m.row.To {
		m.row.To = min(row.To, m.setPhases(m.row.From))
		m.machine.Enter(&m.row)
		for part := m.row.Span; ; part.From = part.To {
			part.To = min(m.row.To, m.machine.Due())
			for i, id := range m.operands {
				m.summaries[i].Add(part, m.machine.Registers[id])
			}
			if part.To == m.row.To {
				break
			}
			m.machine.Advance()
		}
	}
	return true
}

// setPhases puts into the row which phases hold now, and says when that next changes.
func (m *measuring) setPhases(now signal.Time) signal.Time {
	next := term.Never
	for i, spans := range m.phases {
		for len(spans) > 0 && spans[0].To <= now {
			spans = spans[1:]
		}
		m.phases[i], m.row.Values[m.columns+i] = spans, 0
		switch {
		case len(spans) == 0:
		case spans[0].From > now:
			next = min(next, spans[0].From)
		default:
			m.row.Values[m.columns+i], next = 1, min(next, spans[0].To)
		}
	}
	return next
}
