package pattern_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// The oracle builds a random label twice over: as text, and as the functions of
// time that the definition makes of it. Time is in whole ticks from 0.

type expression struct {
	text string
	at   func(t signal.Time) float64
}

type condition struct {
	text string
	cost func(t signal.Time, s pattern.Semiring, negated bool) float64
}

type oracle struct {
	*rapid.T
	log    *signal.Log
	series []signal.Series
	// cutting are the channels and the terms that remember, used so far.
	cutting []expression
}

const logLength = 24

func newOracle(t *rapid.T) *oracle {
	o := &oracle{T: t}
	for range 2 {
		stamps := rapid.SliceOfN(rapid.Int64Range(0, logLength-1), 1, 12).Draw(t, "stamps")
		slices.Sort(stamps)
		var series signal.Series
		for _, stamp := range stamps {
			value := rapid.SampledFrom([]float64{0, 1, 2, -1, 4, math.Copysign(0, -1), math.NaN()}).Draw(t, "value")
			series.Stamps, series.Values = append(series.Stamps, signal.Time(stamp)), append(series.Values, value)
		}
		o.series = append(o.series, series)
	}
	o.log = signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "u"}, {Name: "v"}}}, signal.Span{To: logLength}, o.series)
	return o
}

func (o *oracle) pick(n int) int { return rapid.IntRange(0, n-1).Draw(o.T, "choice") }

func (o *oracle) channel() expression {
	i := o.pick(2)
	e := expression{o.log.Channels[i].Name, o.series[i].At}
	o.cutting = append(o.cutting, e)
	return e
}

var arithmetic = []struct {
	form  string
	apply func(a, b float64) float64
}{
	{"(%s + %s)", func(a, b float64) float64 { return a + b }},
	{"(%s - %s)", func(a, b float64) float64 { return a - b }},
	{"(%s * -%s)", func(a, b float64) float64 { return a * -b }},
	{"min(abs(%s), %s)", func(a, b float64) float64 { return min(math.Abs(a), b) }},
	{"max(%s, sqrt(%s))", func(a, b float64) float64 { return max(a, math.Sqrt(b)) }},
	{"(%s / %s)", func(a, b float64) float64 {
		if b == 0 {
			return math.NaN()
		}
		return a / b
	}},
}

func (o *oracle) expression(depth int) expression {
	choice := o.pick(2 + 3*min(depth, 1))
	switch choice {
	case 0:
		return o.channel()
	case 1:
		k := o.pick(4) - 1
		return expression{fmt.Sprint(k), func(signal.Time) float64 { return float64(k) }}
	case 2:
		a, b, op := o.expression(depth-1), o.expression(depth-1), arithmetic[o.pick(len(arithmetic))]
		return expression{fmt.Sprintf(op.form, a.text, b.text), func(t signal.Time) float64 { return op.apply(a.at(t), b.at(t)) }}
	}
	now, lag := o.expression(depth-1), signal.Time(1+o.pick(7))
	then := expression{fmt.Sprintf("delay(%s, %d ns)", now.text, lag), func(t signal.Time) float64 { return now.at(max(t-lag, 0)) }}
	o.cutting = append(o.cutting, then)
	if choice == 3 {
		return then
	}
	return expression{fmt.Sprintf("rate(%s, %de-9)", now.text, lag), func(t signal.Time) float64 { return (now.at(t) - then.at(t)) / (float64(lag) / 1e9) }}
}

func crisp(s pattern.Semiring, holds bool) float64 {
	if holds {
		return s.One()
	}
	return s.Zero()
}

func (o *oracle) comparison() condition {
	ops := []string{"<", "<=", "==", ">=", ">", "!="} // each is three from its opposite
	left, right, written := o.expression(3), o.expression(1), o.pick(6)
	return condition{left.text + ops[written] + right.text, func(t signal.Time, s pattern.Semiring, negated bool) float64 {
		a, b, op := left.at(t), right.at(t), written
		if negated {
			op = (op + 3) % 6
		}
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return s.Zero()
		case s == pattern.Boolean || op%3 == 2:
			return crisp(s, []bool{a < b, a <= b, a == b, a >= b, a > b, a != b}[op])
		case op < 2:
			return b - a
		}
		return a - b
	}}
}

func (o *oracle) condition(depth int) condition {
	choice := o.pick(3 + 7*min(depth, 1))
	switch choice {
	case 0, 1:
		return o.comparison()
	case 7:
		return o.instant(depth)
	case 8, 9:
		return o.onceOrAlways(o.condition(depth-1), choice == 8)
	case 2:
		e := o.channel()
		return condition{"missing(" + e.text + ")", func(t signal.Time, s pattern.Semiring, negated bool) float64 {
			return crisp(s, math.IsNaN(e.at(t)) != negated)
		}}
	}
	a := o.condition(depth - 1)
	switch choice {
	case 3:
		return condition{"not " + a.text, func(t signal.Time, s pattern.Semiring, negated bool) float64 { return a.cost(t, s, !negated) }}
	case 4:
		return condition{"when(" + a.text + ")", func(t signal.Time, s pattern.Semiring, negated bool) float64 {
			return crisp(s, a.cost(t, pattern.Boolean, negated) > 0)
		}}
	}
	b, word := o.condition(depth-1), []string{" or ", " and ", ", "}[o.pick(3)]
	return condition{"(" + a.text + word + b.text + ")", func(t signal.Time, s pattern.Semiring, negated bool) float64 {
		if (word == " or ") != negated {
			return s.Plus(a.cost(t, s, negated), b.cost(t, s, negated))
		}
		return s.Times(a.cost(t, s, negated), b.cost(t, s, negated))
	}}
}

// instant is one of the crisp conditions on the moment.
func (o *oracle) instant(depth int) condition {
	var text string
	var holds func(t signal.Time) bool
	switch choice := o.pick(4); choice {
	case 0:
		from, length := signal.Time(o.pick(logLength)-2), signal.Time(1+o.pick(9))
		text, holds = fmt.Sprintf("during(%d ns, %d ns)", from, from+length), func(t signal.Time) bool { return from <= t && t < from+length }
	case 1:
		e := o.expression(2)
		text, holds = "changes("+e.text+")", func(t signal.Time) bool { return t > 0 && differ(e.at(t-1), e.at(t)) }
	default:
		p, rises := o.condition(depth-1), choice == 2
		p.cost(0, pattern.Boolean, false)
		text, holds = map[bool]string{true: "rises(", false: "falls("}[rises]+p.text+")", func(t signal.Time) bool {
			return t > 0 && p.cost(t, pattern.Boolean, false) > 0 == rises && p.cost(t-1, pattern.Boolean, false) > 0 != rises
		}
	}
	o.cutting = append(o.cutting, expression{text, func(t signal.Time) float64 { return crisp(pattern.SupInf, holds(t)) }})
	return condition{text, func(t signal.Time, s pattern.Semiring, negated bool) float64 { return crisp(s, holds(t) != negated) }}
}

func (o *oracle) onceOrAlways(p condition, once bool) condition {
	window, underNot := signal.Time(o.pick(6)), false
	extreme := func(t signal.Time, s pattern.Semiring) float64 {
		var costs []float64
		for moment := max(t-window, 0); moment <= t; moment++ {
			costs = append(costs, p.cost(moment, s, underNot))
		}
		if once != underNot {
			return slices.Max(costs)
		}
		return slices.Min(costs)
	}
	for _, s := range []pattern.Semiring{pattern.SupInf, pattern.Boolean} {
		o.cutting = append(o.cutting, expression{at: func(t signal.Time) float64 { return extreme(t, s) }})
	}
	text := fmt.Sprintf("%s(%s, %d ns)", map[bool]string{true: "once", false: "always"}[once], p.text, window)
	return condition{text, func(t signal.Time, s pattern.Semiring, negated bool) float64 {
		underNot = negated
		if s == pattern.Boolean {
			return extreme(t, s)
		}
		margin := extreme(t, pattern.SupInf)
		if math.IsInf(margin, 0) {
			return crisp(s, margin > 0)
		}
		return margin
	}}
}

func differ(a, b float64) bool { return a != b && (!math.IsNaN(a) || !math.IsNaN(b)) }

func (o *oracle) cutsAt(t signal.Time) bool {
	return slices.ContainsFunc(o.cutting, func(e expression) bool { return differ(e.at(t-1), e.at(t)) })
}

// problem is two random labels, compiled, and a span to cut.
func (o *oracle) problem() ([]condition, *pattern.Program, signal.Span) {
	labels := []condition{o.condition(2), o.condition(1)}
	program, err := pattern.Compile(chain(labels[0].text, labels[1].text), o.log.Header, pattern.Options{})
	if err != nil {
		o.Fatalf("%s; %s: %v", labels[0].text, labels[1].text, err)
	}
	o.Log(labels[0].text, ";", labels[1].text)
	for _, label := range labels {
		label.cost(0, pattern.SupInf, false) // tells each once and always whether it stands under a not
	}
	from := o.pick(logLength)
	return labels, program, signal.Span{From: signal.Time(from), To: signal.Time(from + 1 + o.pick(logLength-from))}
}

func TestPiecesFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			checkPieces(newOracle(t))
		}
	})
}

func checkPieces(o *oracle) {
	labels, program, span := o.problem()
	s, next := pattern.Semiring(o.pick(4)), span.From
	err := program.Pieces(o.Context(), o.log, span, s, func(piece *pattern.Piece) bool {
		if piece.From != next || piece.To <= piece.From {
			o.Fatalf("the piece after %d is %v", next, piece.Span)
		}
		for t := piece.From; t < piece.To; t++ {
			if got, want := t == piece.From && !piece.Continues, t == span.From || o.cutsAt(t); got != want {
				o.Fatalf("a piece begins at %d: %v, want %v", t, got, want)
			}
			for i, label := range labels {
				if want := label.cost(t, s, false); piece.Costs[i] != want {
					o.Fatalf("label %d costs %v at %d in %v, want %v", i, piece.Costs[i], t, s, want)
				}
			}
		}
		next = piece.To
		return true
	})
	if err != nil || next != span.To {
		o.Fatalf("the pieces of %v end at %d: %v", span, next, err)
	}
}

// A long table is calculated by columns, and a stream by rows.
func TestATableGivesThePiecesOfItsRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := newOracle(t)
		_, program, _ := o.problem()
		plain, header := program.Plain()
		random := rand.New(rand.NewPCG(uint64(o.pick(1000)), 0))
		stamps := []signal.Time{0}
		for range 600 {
			stamps = append(stamps, stamps[len(stamps)-1]+signal.Time(random.IntN(4)))
		}
		series := make([]signal.Series, len(header.Channels))
		for i := range series {
			series[i].Stamps = stamps
			for row := range stamps {
				series[i].Values = append(series[i].Values, []float64{0, 1, -2, math.NaN(), inf}[(row/(3+i)+random.IntN(9)/8)%5])
			}
		}
		log, s := signal.NewLog(header, signal.Span{To: 1000}, series), pattern.Semiring(o.pick(4))
		span := signal.Span{From: signal.Time(o.pick(100)), To: signal.Time(700 + o.pick(400))}
		var got, want []string
		into := func(list *[]string) func(*pattern.Piece) bool {
			return func(piece *pattern.Piece) bool {
				*list = append(*list, fmt.Sprint(*piece))
				return true
			}
		}
		rows, err := log.Rows(t.Context(), plain.Channels(), span)
		if err = cmp.Or(err, plain.Pieces(t.Context(), log, span, s, into(&got))); err != nil {
			t.Fatal(err)
		}
		for cutter, row := plain.NewCutter(s), rows.Next(); row != nil; row = rows.Next() {
			cutter.Feed(row, into(&want))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		checkGrader(t, plain, log, span)
	})
}

func checkGrader(t *rapid.T, p *pattern.Program, log *signal.Log, span signal.Span) {
	var got, want []string
	err := p.Grades(t.Context(), log, span, func(piece *pattern.Piece) bool {
		want = append(want, fmt.Sprint(piece.To, piece.Costs))
		return true
	})
	grader := p.NewGrader(log)
	err = cmp.Or(err, grader.Read(t.Context(), span, func(ends []signal.Time, grades [][]float64) bool {
		for row, end := range ends {
			var costs []float64
			for _, column := range grader.Columns {
				costs = append(costs, grades[column][row])
			}
			got = append(got, fmt.Sprint(end, costs))
		}
		return true
	}))
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("the grader gives %v, %v; want %v", got, err, want)
	}
}

func TestGradesAndDecidingFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			checkGrades(newOracle(t))
		}
	})
}

func checkGrades(o *oracle) {
	labels, program, span := o.problem()
	err := program.Grades(o.Context(), o.log, span, func(piece *pattern.Piece) bool {
		at, grade := piece.From, piece.Costs[0]
		margin, holds := labels[0].cost(at, pattern.SupInf, false), labels[0].cost(at, pattern.Boolean, false) > 0
		if holds == math.Signbit(grade) || grade != margin && (grade != pattern.Barely || margin != 0) {
			o.Fatalf("the grade at %d is %v, for a margin of %v that holds: %v", at, grade, margin, holds)
		}
		c, found, err := program.Deciding(o.Context(), o.log, 0, at)
		if err != nil || !found || c.Margin != margin {
			o.Fatalf("at %d, %+v decides a margin of %v: %v, %v", at, c, margin, found, err)
		}
		if gap := math.Abs(c.Value - c.Threshold); !c.Crisp && !math.IsNaN(gap) && gap != math.Abs(margin) {
			o.Fatalf("at %d, %+v does not account for a margin of %v", at, c, margin)
		}
		return true
	})
	if err != nil {
		o.Fatal(err)
	}
}
