package requirement

import (
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

// leaf is a condition of a formula.
type leaf struct {
	condition *lang.Node // nil is anything
	grades    [2]term.ID // by their bound
	codes     [2]*calculation
}

// calculation gives one term from the columns of a record, and from the summaries of a turn.
type calculation struct {
	output    term.ID
	code      *term.Code
	columns   []int
	summaries []summary
}

// summary is a term that sums up a turn.
type summary struct {
	id       term.ID
	operand  *calculation
	channels []int // a gap in which leaves it without a value
}

// summaryValue is what a summary came to in one turn.
type summaryValue struct {
	id    term.ID
	value float64
}

func (r *Requirement) newCalculation(result term.ID) *calculation {
	graph, columns, c := r.builder.Graph, r.stage.Columns, &calculation{output: result}
	available := slices.Concat(columns, graph.Below([]term.ID{result}, term.Op.SumsUp))
	needed := graph.Needed([]term.ID{result}, available)
	elapsed := graph.Below([]term.ID{result}, func(op term.Op) bool { return op == term.Elapsed })
	var given []term.ID
	for place, id := range available {
		switch isColumn := place < len(columns); {
		case isColumn && (slices.Contains(needed, place) || len(elapsed) > 0): // elapsed() is read at all stamps
			c.columns, given = append(c.columns, place), append(given, id)
		case slices.Contains(needed, place):
			operand := graph.At(id).A
			c.summaries, given = append(c.summaries, summary{id, r.newCalculation(operand), r.channelsBelow(operand)}), append(given, id)
		}
	}
	c.code = graph.Compile(r.builder.Tick, []term.ID{result}, given, given[:len(c.columns)])
	return c
}

// channelsBelow lists the columns of the channels that some terms are calculated from.
func (r *Requirement) channelsBelow(roots ...term.ID) (columns []int) {
	for _, id := range r.builder.ChannelsBelow(roots...) {
		columns = append(columns, slices.Index(r.stage.Columns, id))
	}
	return columns
}

// values runs a calculation along the rows of a record.
type values struct {
	*turn
	*calculation
	machine *term.Machine
	started bool // the summaries are known
	rows    *signal.Rows
	rowsOf  *signal.Log
	placed  bool       // the rows go on from reached
	row     signal.Row // the columns, and then the summaries
	reached signal.Time
	result  float64 // up to there

	// A long pass goes on a block of rows at a time, where the code and the stamps allow that.
	taken   int // rows since it was opened
	block   *term.Block
	inputs  [][]float64   // of the block, for each of the columns
	results []float64     // of its rows that are still to be given
	ends    []signal.Time // of those
}

// valuePool lets a turn take over the values of the turn before it. A noisy log has very many turns
// of a row or two, and setting their calculations up would cost several times as much as running them.
type valuePool struct {
	list []*values
	used int // in this turn
}

// take gives values that ran a calculation in an earlier turn, or else new ones.
func (p *valuePool) take(c *calculation) *values {
	const limit = 256 // a turn that waits for rows opens some again and again
	if p == nil || p.used == limit {
		return &values{calculation: c}
	}
	i := p.used
	for i < len(p.list) && p.list[i].calculation != c {
		i++
	}
	if i == len(p.list) {
		p.list = append(p.list, &values{calculation: c})
	}
	p.list[p.used], p.list[i] = p.list[i], p.list[p.used]
	p.used++
	return p.list[p.used-1]
}

// rewind says that the streams of the last turn are no longer read.
func (p *valuePool) rewind() *valuePool {
	p.used = 0
	return p
}

func (t *turn) openValues(c *calculation, from signal.Time) *values {
	v := t.pool.take(c)
	v.turn, v.reached, v.row.To, v.started, v.placed = t, from, from, false, false
	v.taken, v.ends = 0, nil
	return v
}

// next moves on to the next span in which the result stays the same. After the first call, the machine's
// registers have its terms. It reports false at the end of the rows, and while a summary is not known.
func (v *values) next() bool {
	for len(v.ends) > 0 || v.runBlock() {
		from := v.reached
		v.reached, v.result, v.ends, v.results = v.ends[0], v.results[0], v.ends[1:], v.results[1:]
		if v.reached > from { // of rows with one stamp, the last holds
			return true
		}
	}
	if v.reached >= v.recorded || v.stopped() || !v.started && !v.start() {
		return false
	}
	if v.reached < v.row.To {
		v.machine.Advance()
	} else if !v.enterRow() {
		return false
	}
	v.reached, v.result = min(v.row.To, v.machine.Due()), v.machine.Registers[v.output]
	v.taken++
	return true
}

// runBlock calculates some of the next rows at once, and reports whether it could. It takes no more
// than have been used so far, so that a short turn does not pay for rows past its end.
func (v *values) runBlock() bool {
	const fewest = 8
	if v.taken < 2*fewest || v.rowsOf != v.log || len(v.calculation.summaries) > 0 || !v.code.Vectorises() || v.err != nil {
		return false
	}
	if v.block == nil {
		v.block, v.inputs = v.code.NewBlock([]term.ID{v.output}), make([][]float64, len(v.columns))
	}
	bounds := v.rows.NextBlock(fewest, min(v.taken, term.BlockRows), v.inputs)
	if bounds == nil {
		return false
	}
	v.ends = bounds[1:]
	v.block.Run(v.inputs, len(v.ends))
	v.results, v.taken = v.block.Columns[v.output], v.taken+len(v.ends)
	v.fail(v.ctx.Err())
	return true
}

func (v *values) start() bool {
	if v.machine == nil {
		v.machine, v.row.Values = v.code.NewMachine(), make([]float64, len(v.columns)+len(v.calculation.summaries))
	}
	for i, s := range v.calculation.summaries {
		value, ok := v.sumUp(s)
		if !ok {
			return false
		}
		v.row.Values[len(v.columns)+i] = value
	}
	v.machine.Reset()
	v.machine.Origin, v.started = v.From, true
	return true
}

func (v *values) enterRow() bool {
	rest := signal.Span{From: v.reached, To: v.recorded}
	if v.rowsOf != v.log { // the record has grown
		v.rows, v.err = v.log.Rows(v.ctx, v.columns, rest)
		if v.err != nil {
			return false
		}
	} else if !v.placed {
		v.rows.Reset(rest)
	}
	v.rowsOf, v.placed = v.log, true
	row := v.rows.Next()
	if row == nil {
		v.fail(v.rows.Err())
		return false
	}
	v.row.Span = row.Span
	if len(v.calculation.summaries) > 0 {
		copy(v.row.Values, row.Values)
		v.row.Words, v.row.Held, v.row.Residuals = row.Words, row.Held, row.Residuals
		row = &v.row
	}
	v.machine.Enter(row)
	return true
}

// sumUp is the value of a summary over the turn. It is not ok until the turn has ended.
func (t *turn) sumUp(s summary) (value float64, ok bool) {
	for _, known := range t.summaries {
		if known.id == s.id {
			return known.value, true
		}
	}
	if t.To > t.recorded || t.stretch.partial && t.To == t.stretch.To || t.hasGap(s.channels, t.Span) {
		return math.NaN(), t.To <= t.recorded || t.known == forever
	}
	sum, v := t.builder.Graph.NewSummary(s.id), t.openValues(s.operand, t.From)
	for from := t.From; from < t.To; from = v.reached {
		if !v.next() {
			return 0, false
		}
		sum.Add(signal.Span{From: from, To: min(v.reached, t.To)}, v.result)
	}
	value = sum.Result(t.builder.Tick)
	t.summaries = append(t.summaries, summaryValue{s.id, value})
	return value, true
}

// leafStream is the grades of a condition.
type leafStream struct {
	*values
	source  *formula
	unknown float64
	span    signal.Span // that is still to be given
	grade   float64     // of the last piece
	since   signal.Time // when that grade began
	// run, if set, points to the run under way that the grades go into, as those of a bound.
	run   **Case
	bound bound
}

func (t *turn) openLeaf(f *formula, b bound, span signal.Span) stream {
	return &leafStream{t.openValues(f.leaf.codes[b], span.From), f, b.unknown(), span, math.NaN(), 0, nil, b}
}

func (l *leafStream) present() float64 {
	if l.truthsOnly {
		return truthOf(l.result)
	}
	return l.result
}

// alike is the range of the grades that need not be told apart from a piece's. That is more than its
// own where none of them can change the verdict or the margin of the run under way.
func (l *leafStream) alike(grade float64) (low, high float64) {
	if l.run == nil || *l.run == nil {
		return grade, grade
	}
	switch run := *l.run; {
	case run.Verdict == Pass && grade >= run.grade:
		return run.grade, surelyTrue
	case run.Verdict == Fail && l.bound == upper && grade >= run.grade && grade < 0:
		return run.grade, term.Tie
	}
	return grade, grade
}

func (l *leafStream) next(p *piece) bool {
	from, grade, to := l.span.From, l.unknown, forever
	switch {
	case from >= l.stretch.To || from >= l.recorded && l.known == forever:
		l.grade = math.NaN()
	case from == l.reached && !l.values.next():
		return false
	default:
		end := min(l.span.To, l.stretch.To)
		grade, to = l.present(), l.reached
		for low, high := l.alike(grade); to < end && l.values.next() && l.present() >= low && l.present() <= high; {
			to = l.reached
		}
		to = min(to, l.stretch.To)
	}
	if grade != l.grade { // or else the last piece was cut only because the rows ended there
		l.grade, l.since = grade, from
	}
	l.span.From = to
	p.to, p.grade, p.source, p.negated, p.at, p.lead = to, grade, l.source, false, l.since, 0
	return true
}
