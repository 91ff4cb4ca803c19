package term

import (
	"maps"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// Never is when a value that waits for nothing changes by itself.
const Never = signal.Time(math.MaxInt64)

// Code calculates some terms of a graph. It never changes.
type Code struct {
	graph     *Graph
	tick      signal.Tick
	registers []float64 // with the constants in place
	numbers   []input
	texts     []input
	residuals []input
	steps     []step
	last      []instruction // what follows the last step
	slides    bool
	places    map[ID]int // of the given terms
}

// input leads from a place in a row to a register.
type input struct {
	place    int
	register ID
}

// step is a term that remembers, with the instructions that come before it.
type step struct {
	before       []instruction
	result, a, b ID
	// sampled has the places of the channels at whose stamps the term is read.
	sampled []int
	// onlyStamps says that the start of the log does not count as one.
	onlyStamps bool
	outlook    *outlook // of a term that foresees
}

// Compile makes the code for outputs. Given has the terms whose values come in a
// row, in the row's order; they are not calculated. A sliding term is read at the
// stamps of the sampled terms, and of those that it is calculated from.
func (g *Graph) Compile(tick signal.Tick, outputs, given, sampled []ID) *Code {
	places := placesOf(given)
	c := &Code{graph: g, tick: tick, places: places, registers: make([]float64, len(g.terms))}
	for i, needed := range g.needs(outputs, places) {
		id, t := ID(i), g.terms[i]
		place, isGiven := places[id]
		switch {
		case t.Op == Constant:
			c.registers[id] = g.Value(id)
		case !needed:
		case isGiven && t.Text:
			c.texts = append(c.texts, input{place, id})
		case isGiven:
			c.numbers = append(c.numbers, input{place, id})
		case t.Op == Residual:
			c.residuals = append(c.residuals, input{places[t.A], id})
		case t.Op.instant():
			c.last = append(c.last, g.instruction(id))
		default:
			s := step{before: c.last, result: id, a: t.A, b: t.B, onlyStamps: t.Op == Sampled}
			switch {
			case t.Op == Sampled:
				s.sampled, c.slides = g.stampsBelow([]ID{id}, given), true
			case t.Op.Slides() || t.Op.Foresees():
				s.sampled, c.slides = g.stampsBelow(append(slices.Clip(sampled), id), given), true
			}
			if t.Op.Foresees() {
				s.outlook = c.newOutlook(id, s.sampled, places)
			}
			c.steps, c.last = append(c.steps, s), nil
		}
	}
	return c
}

func (g *Graph) instruction(id ID) instruction {
	t := g.terms[id]
	return instruction{t.Op, id, t.A, t.B, t.C, t.Yes, t.No, t.Points}
}

// stampsBelow lists the places at whose samples some terms are read. A column that looks
// ahead is none of them, but the channels that it comes from are.
func (g *Graph) stampsBelow(roots, given []ID) []int {
	places := placesOf(given)
	maps.DeleteFunc(places, func(id ID, _ int) bool { return g.terms[id].Op.LooksAhead() })
	return slices.DeleteFunc(g.placesBelow(roots, given, places), func(place int) bool { return g.terms[given[place]].Op.LooksAhead() })
}

// Needed lists the places of those of the given terms that code for some outputs would load.
func (g *Graph) Needed(outputs, given []ID) []int {
	return g.placesBelow(outputs, given, placesOf(given))
}

func placesOf(given []ID) map[ID]int {
	places := map[ID]int{}
	for place, id := range given {
		places[id] = place
	}
	return places
}

func (g *Graph) placesBelow(roots, given []ID, places map[ID]int) (below []int) {
	needed := g.needs(roots, places)
	for place, id := range given {
		if needed[id] {
			below = append(below, place)
		}
	}
	return below
}

// Machine runs code on consecutive rows.
type Machine struct {
	// Registers has the present value of each term that the code calculates or loads.
	Registers []float64
	// Origin is the time from which [Elapsed] counts. Set it before the first row.
	Origin signal.Time
	// Around is [signal.Rows.Around] for the present row, and End is the log's end. Without
	// them, the end of each row is taken for the next reading.
	Around func(place int) signal.Span
	End    signal.Time

	code     *Code
	memories []memory // one a step, once the first row has come
	words    words
	recent   []recentWord // one a text input
	rounded  bool         // some row has had residuals
	started  bool
	due      signal.Time   // when a term next changes by itself
	dues     []signal.Time // the same for each step
	rowEnd   signal.Time
	scratch  []float64 // registers for a later time
}

// recentWord spares most rows a look-up.
type recentWord struct {
	text   string
	number float64
}

// NewMachine is ready for the first row.
func (c *Code) NewMachine() *Machine {
	m := &Machine{Registers: slices.Clone(c.registers), code: c, words: c.graph.words, due: Never, dues: make([]signal.Time, len(c.steps))}
	if len(c.texts) > 0 {
		m.words = m.words.clone()
		m.recent = slices.Repeat([]recentWord{{"", m.words.number("")}}, len(c.texts))
	}
	return m
}

// Reset makes the machine ready for a first row again.
func (m *Machine) Reset() {
	copy(m.Registers, m.code.registers)
	m.memories, m.rounded, m.started, m.due = m.memories[:0], false, false, Never
	clear(m.dues)
}

// Words has the texts that the registers of text terms index. It only ever grows.
func (m *Machine) Words() []string { return m.words.list }

// Enter works out the values at the start of row. It reports whether any of the
// inputs changed, as they do in the first row.
func (m *Machine) Enter(row *signal.Row) (changed bool) {
	registers := m.Registers
	changed, m.rowEnd = !m.started, row.To
	for _, in := range m.code.numbers {
		v := row.Values[in.place]
		changed = changed || Differ(v, registers[in.register])
		registers[in.register] = v
	}
	if len(m.recent) > 0 {
		changed = m.loadTexts(row) || changed
	}
	if row.Residuals != nil || m.rounded {
		changed = m.loadResiduals(row) || changed
	}
	if changed || m.code.slides || m.due <= row.From {
		m.update(row.From, row)
	}
	return changed
}

// Due is when a value next changes, if the inputs do not.
func (m *Machine) Due() signal.Time { return m.due }

// Advance works out the values at [Machine.Due], which lies within the last row.
func (m *Machine) Advance() { m.update(m.due, nil) }

func (m *Machine) loadResiduals(row *signal.Row) (changed bool) {
	m.rounded = row.Residuals != nil
	for _, in := range m.code.residuals {
		v := 0.0
		if m.rounded {
			v = row.Residuals[in.place]
		}
		changed = changed || v != m.Registers[in.register]
		m.Registers[in.register] = v
	}
	return changed
}

func (m *Machine) loadTexts(row *signal.Row) (changed bool) {
	for i, in := range m.code.texts {
		v := row.Values[in.place]
		if !math.IsNaN(v) {
			recent := &m.recent[i]
			if text := row.Words[in.place][int(v)]; text != recent.text {
				*recent = recentWord{text, m.words.number(text)}
			}
			v = recent.number
		}
		changed = changed || Differ(v, m.Registers[in.register])
		m.Registers[in.register] = v
	}
	return changed
}

// update calculates every term. Row is the one that begins now, if any does.
func (m *Machine) update(now signal.Time, row *signal.Row) {
	registers, due := m.Registers, Never
	for i := range m.code.steps {
		s := &m.code.steps[i]
		if len(s.before) > 0 {
			run(s.before, registers)
		}
		a, b := registers[s.a], registers[s.b]
		if !m.started {
			m.memories = append(m.memories, m.newMemory(s, now, a, b))
		}
		value, next := m.memories[i].step(now, a, b, !m.started && !s.onlyStamps || s.stamped(row))
		registers[s.result], m.dues[i], due = value, next, min(due, next)
	}
	run(m.code.last, registers)
	m.started, m.due = true, due
}

func (s *step) stamped(row *signal.Row) bool {
	for _, place := range s.sampled {
		if row != nil && (row.Held == nil || !row.Held[place]) {
			return true
		}
	}
	return false
}
