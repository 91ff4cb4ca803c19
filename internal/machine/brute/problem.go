// Package brute is the truth that the engine's tests compare with: random small
// problems, and their scores worked out from the definition with no zones.
package brute

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Problem is a pattern and a log, with all times counted in steps. Rows and
// guards last an even number of steps, so that odd ones lie strictly between.
type Problem struct {
	Step      signal.Time
	Rows      []Row
	Locations []Location
	Edges     []Edge
}

// Row is the values of the channels u and v for some steps.
type Row struct {
	Steps  int
	Values [2]float64
}

// Location has a conjunction of tests on channels as its label.
type Location struct {
	Initial, Accepting bool
	Label              []Test
}

// Edge has a conjunction of tests on clocks as its guard.
type Edge struct {
	From, To int
	Guard    []Test
	Reset    []int
}

// Test compares a channel or a clock with a constant.
type Test struct {
	Subject int
	Op      string
	Limit   int
}

const clocks = 3

// Size bounds a random problem.
type Size struct {
	Rows, Locations, Limit int
	// Windows gives most guards both a lower and an upper bound on one clock.
	Windows bool
}

// Random makes a problem that may have loops, bounds of both kinds on several
// clocks, crisp tests, repeated rows and decimal times.
func Random(r *rand.Rand, size Size) *Problem {
	p := &Problem{Step: []signal.Time{500_000_000, 50_000_000, 350_000_000, 1_500}[r.IntN(4)]}
	var row Row
	for range 1 + size.Rows/2 + r.IntN((size.Rows+1)/2) {
		row.Steps = 2 + 2*(r.IntN(4)/3)
		for i := range row.Values {
			if r.IntN(4) > 0 {
				row.Values[i] = float64(r.IntN(9) - 4)
			}
		}
		p.Rows = append(p.Rows, row)
	}
	n := 2 + r.IntN(size.Locations-1)
	for i := range n {
		l := Location{Initial: i == 0 || r.IntN(6) == 0, Accepting: i == n-1 || r.IntN(6) == 0}
		for range []int{0, 1, 1, 1, 2}[r.IntN(5)] {
			l.Label = append(l.Label, Test{r.IntN(2), []string{"<", "<=", ">", ">=", "<", ">", "!="}[r.IntN(7)], r.IntN(7) - 3})
		}
		p.Locations = append(p.Locations, l)
	}
	for i := range n - 1 + r.IntN(3) {
		e := Edge{From: i, To: i + 1}
		if i >= n-1 {
			e = Edge{From: r.IntN(n), To: r.IntN(n)}
		}
		bounds := r.IntN(3)
		if size.Windows && bounds > 0 {
			clock, least := r.IntN(clocks), 2*r.IntN(size.Limit)
			e.Guard = []Test{{clock, []string{">", ">="}[r.IntN(2)], least}, {clock, []string{"<", "<="}[r.IntN(2)], least + 2 + 2*r.IntN(size.Limit)}}
			bounds = r.IntN(3) / 2
		}
		for range bounds {
			op := []string{"<", "<=", "<", "<=", ">", ">=", "=="}[r.IntN(7)]
			e.Guard = append(e.Guard, Test{r.IntN(clocks), op, 2 + 2*r.IntN(size.Limit)})
		}
		for clock := range clocks - 1 {
			if r.IntN(3) == 0 {
				e.Reset = append(e.Reset, clock)
			}
		}
		p.Edges = append(p.Edges, e)
	}
	if r.IntN(3) == 0 {
		p.timeStays(r)
	}
	return p
}

// timeStays makes the pattern like a typed line: one clock times each stay, and another may
// bound the whole. The engine has a quicker way for those, which few random patterns would take.
func (p *Problem) timeStays(r *rand.Rand) {
	for i := range p.Edges {
		e := &p.Edges[i]
		e.Reset = []int{0}
		for j := range e.Guard {
			if test := &e.Guard[j]; test.Subject == clocks-1 && test.Op[0] == '<' && r.IntN(2) == 0 {
				test.Limit *= 2
			} else {
				test.Subject = 0
			}
		}
	}
}

// Steps is the length of the log.
func (p *Problem) Steps() (steps int) {
	for _, row := range p.Rows {
		steps += row.Steps
	}
	return steps
}

// Span is the stretch between two steps.
func (p *Problem) Span(from, to int) signal.Span {
	return signal.Span{From: signal.Time(from) * p.Step, To: signal.Time(to) * p.Step}
}

// Compile gives the problem as the engine takes it, by way of its text.
func (p *Problem) Compile() (*pattern.Program, *signal.Log, error) {
	series := make([]signal.Series, 2)
	var end signal.Time
	for _, row := range p.Rows {
		for i, value := range row.Values {
			series[i].Stamps, series[i].Values = append(series[i].Stamps, end), append(series[i].Values, value)
		}
		end += signal.Time(row.Steps) * p.Step
	}
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "u"}, {Name: "v"}}}, signal.Span{To: end}, series)
	program, err := pattern.Compile(p.pattern(), log.Header, pattern.Options{})
	return program, log, err
}

func (p *Problem) pattern() *pattern.Pattern {
	written := &pattern.Pattern{}
	for i, l := range p.Locations {
		var label []string
		for _, t := range l.Label {
			label = append(label, fmt.Sprintf("%c %s %d", 'u'+t.Subject, t.Op, t.Limit))
		}
		written.States = append(written.States, pattern.State{
			Name: fmt.Sprint("l", i), Label: strings.Join(label, ", "), Initial: l.Initial, Accepting: l.Accepting,
		})
	}
	for _, e := range p.Edges {
		var guard, reset []string
		for _, t := range e.Guard {
			guard = append(guard, fmt.Sprintf("c%d %s %s", t.Subject, t.Op, signal.Nanosecond.Format(signal.Time(t.Limit)*p.Step)))
		}
		for _, clock := range e.Reset {
			reset = append(reset, fmt.Sprint("c", clock))
		}
		written.Transitions = append(written.Transitions, pattern.Transition{
			From: e.From, To: e.To, Guard: strings.Join(guard, ", "), Reset: strings.Join(reset, ", "),
		})
	}
	return written
}

// String prints the problem, for a test that fails.
func (p *Problem) String() string {
	return fmt.Sprintf("step %d\n%v\n%+v", p.Step, p.Rows, *p.pattern())
}

// Holds reports whether a test passes, given the sign of its subject less its limit.
func (t Test) Holds(sign int) bool {
	return sign < 0 && strings.ContainsAny(t.Op, "<!") || sign > 0 && strings.ContainsAny(t.Op, ">!") ||
		sign == 0 && t.Op != "!=" && strings.Contains(t.Op, "=")
}
