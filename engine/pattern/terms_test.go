package pattern_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// trace is a value at each tick of the oracle's log.
type trace [logLength]float64

// operands are what a term is calculated from, and where it is read if it slides.
type operands struct {
	e, p   trace
	d      int
	stamps [logLength]bool
}

var none = math.NaN()

// values lists the values of e at the ticks from a to b, both included.
func (x *operands) values(a, b int) []float64 {
	return slices.DeleteFunc(slices.Clone(x.e[max(a, 0):b+1]), math.IsNaN)
}

func (x *operands) lastHeld(t int) int {
	for t >= 0 && x.p[t] == 0 {
		t--
	}
	return t
}

func (x *operands) rises(a, b int) (n float64) {
	for t := max(a, 1); t <= b; t++ {
		n += max(x.p[t]-x.p[t-1], 0)
	}
	return n
}

func sum(values []float64, of func(float64) float64) (total float64) {
	for _, v := range values {
		total += of(v)
	}
	return total
}

func itself(v float64) float64 { return v }
func square(v float64) float64 { return v * v }

func mean(values []float64) float64 { return sum(values, itself) / float64(len(values)) }
func rms(values []float64) float64  { return math.Sqrt(sum(values, square) / float64(len(values))) }

func std(values []float64) float64 {
	centre := mean(values)
	return math.Sqrt(sum(values, func(v float64) float64 { return square(v - centre) }) / float64(len(values)))
}

func orNone(values []float64, of func([]float64) float64) float64 {
	if len(values) == 0 {
		return none
	}
	return of(values)
}

func windowed(statistic func([]float64) float64) func(*operands, int) float64 {
	return func(x *operands, t int) float64 {
		if values := x.values(t-x.d, t-1); len(values) > 0 {
			return statistic(values)
		}
		return orNone(x.values(t, t), statistic)
	}
}

// definitions give each term tick by tick. Seconds are scaled to ticks.
var definitions = []struct {
	form           string
	slides, window bool
	at             func(x *operands, t int) float64
}{
	{form: "highest(E, D)", at: func(x *operands, t int) float64 { return orNone(x.values(t-x.d, t), slices.Max) }},
	{form: "lowest(E, D)", at: func(x *operands, t int) float64 { return orNone(x.values(t-x.d, t), slices.Min) }},
	{form: "delay(E, D)", at: func(x *operands, t int) float64 { return x.e[max(t-x.d, 0)] }},
	{form: "ahead(E, D)", at: func(x *operands, t int) float64 { return append(x.e[:], none)[min(t+x.d, logLength)] }},
	{form: "previous(E)", at: func(x *operands, t int) float64 {
		for ; t > 0; t-- {
			if differ(x.e[t], x.e[t-1]) {
				return x.e[t-1]
			}
		}
		return none
	}},
	{form: "latest(E, P)", at: func(x *operands, t int) float64 { return append([]float64{none}, x.e[:]...)[x.lastHeld(t)+1] }},
	{form: "count(P)", at: func(x *operands, t int) float64 { return x.rises(0, t) }},
	{form: "count(P, D)", at: func(x *operands, t int) float64 { return x.rises(t-x.d+1, t) }},
	{form: "count(E > 0, P)", at: func(x *operands, t int) (n float64) {
		for ; t > max(x.lastHeld(t), 0); t-- {
			if x.e[t] > 0 && !(x.e[t-1] > 0) {
				n++
			}
		}
		return n
	}},
	{form: "steps(E, 0: 5, 2: 7)", at: func(x *operands, t int) float64 { return 0*x.e[t] + map[bool]float64{false: 5, true: 7}[x.e[t] >= 2] }},
	{form: "table(E, 0: 0, 2: 2)", at: func(x *operands, t int) float64 { return min(max(x.e[t], 0), 2) }},
	{"median(E, D)", true, true, windowed(percentile(50))},
	{form: "if(P, E)", at: func(x *operands, t int) float64 { return []float64{none, x.e[t]}[int(x.p[t])] }},
	{form: "if(P, 7, E)", at: func(x *operands, t int) float64 { return []float64{x.e[t], 7}[int(x.p[t])] }},
	{"mean(E, D)", true, true, windowed(mean)},
	{"rms(E, D)", true, true, windowed(rms)},
	{"std(E, D)", true, true, windowed(std)},
	{"lowpass(E, D)", true, false, func(x *operands, t int) float64 {
		y := orNone(x.values(0, t), func(values []float64) float64 { return values[0] })
		for _, e := range x.values(0, t-1) {
			y = e + (y-e)*math.Exp(-1/float64(x.d))
		}
		return y
	}},
	{"(1e9 * integral(E))", true, false, func(x *operands, t int) float64 { return sum(x.values(0, t-1), itself) }},
	{"(1e9 * integral(E, P))", true, false, func(x *operands, t int) float64 { return sum(x.values(x.lastHeld(t), t-1), itself) }},
	{"(1e9 * since(P))", true, false, func(x *operands, t int) float64 {
		if x.lastHeld(t) < 0 {
			return none
		}
		return float64(t - x.lastHeld(t))
	}},
	{"(1e9 * time())", true, false, func(_ *operands, t int) float64 { return float64(t) }},
}

func (o *oracle) evaluate(p *pattern.Pattern, text string) (values trace) {
	series, _, err := pattern.Evaluate(o.Context(), o.log, p, pattern.Options{}, text)
	if err != nil {
		o.Fatal(err)
	}
	for t := range values {
		values[t] = series.At(signal.Time(t))
	}
	return values
}

// term builds a random term, and checks each level of it against its definition. The
// operands are taken as calculated, so that rounding cannot tip a comparison.
func (o *oracle) term(p *pattern.Pattern, depth int) string {
	if depth == 0 {
		return []string{"u", "v", "(u - v)"}[o.pick(3)]
	}
	def := definitions[o.pick(len(definitions))]
	e := o.term(p, o.pick(depth))
	condition := fmt.Sprintf([]string{"%s > 0", "%s <= 1", "rises(%s > 0)", "changes(%s)"}[o.pick(4)], o.term(p, o.pick(depth)))
	x := &operands{e: o.evaluate(p, e), p: o.evaluate(p, "if("+condition+", 1, 0)"), d: 1 + o.pick(9)}
	text := strings.NewReplacer("E", e, "P", condition, "D", fmt.Sprint(x.d, " ns")).Replace(def.form)
	read := (&pattern.Pattern{States: []pattern.State{{Label: text}, p.States[0]}}).Channels()
	for i, channel := range o.log.Channels {
		for _, stamp := range o.series[i].Stamps {
			x.stamps[stamp] = x.stamps[stamp] || slices.Contains(read, channel.Name)
		}
	}
	isRead := func(t int) bool {
		return t == 0 || t > 0 && (x.stamps[t] ||
			strings.Contains(def.form, "E") && differ(x.e[t], x.e[t-1]) || strings.Contains(def.form, "P") && x.p[t] != x.p[t-1])
	}
	var want float64
	for t, got := range o.evaluate(p, text) {
		if !def.slides || isRead(t) || def.window && isRead(t-x.d) {
			want = def.at(x, t)
		}
		if differ(got, want) && (!def.slides || !(math.Abs(got-want) < 1e-9)) {
			o.Fatalf("%s is %v at %d, want %v; its operands are %v", text, got, t, want, x)
		}
	}
	return text
}

func TestTermsFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			o := newOracle(t)
			o.term(chain([]string{"", "u > 0", "u > v"}[o.pick(3)]), 3)
		}
	})
}

func TestSampledHoldsAtEachSample(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := newOracle(t)
		for at, got := range o.evaluate(chain("v > mean(v, 3 ns)"), "if(sampled(u), 1, 0) + 0 * time()") {
			at := signal.Time(at)
			if want := slices.Contains(o.series[0].Stamps, at) && !math.IsNaN(o.series[0].At(at)); (got == 1) != want {
				t.Fatalf("sampled is %v at %d of %v", got, at, o.series[0])
			}
		}
	})
}

func TestMedianOfALongWindow(t *testing.T) {
	log := noisy(3000)
	v, _ := log.Series(t.Context(), 0)
	series, _, err := pattern.Evaluate(t.Context(), log, chain(""), pattern.Options{}, "median(v, 3 s)")
	for row := 1; row < len(v.Stamps); row += 7 {
		if got, want := series.At(v.Stamps[row]), percentile(50)(slices.Clone(v.Values[max(row-300, 0):row])); got != want || err != nil {
			t.Fatalf("the median in row %d is %v, want %v: %v", row, got, want, err)
		}
	}
}

// firstCosts lists the first label's cost at each of its changes.
func firstCosts(series *signal.Series) func(*pattern.Piece) bool {
	return func(piece *pattern.Piece) bool {
		if n := len(series.Values); n == 0 || series.Values[n-1] != piece.Costs[0] {
			series.Stamps, series.Values = append(series.Stamps, piece.From), append(series.Values, piece.Costs[0])
		}
		return true
	}
}

// streamed feeds the log in batches that end anywhere, also within a row, and gives
// the log of the plain program.
func streamed(t *testing.T, program *pattern.Program, log *signal.Log, batch signal.Time) *signal.Log {
	_, plainHeader := program.Plain()
	terms, columns := program.NewTerms(), make([]signal.Series, len(plainHeader.Channels))
	for from := log.Span.From; from < log.Span.To; from += batch {
		rows, err := log.Rows(t.Context(), program.Channels(), signal.Span{From: from, To: from + batch})
		if err != nil {
			t.Fatal(err)
		}
		for row := rows.Next(); row != nil; row = rows.Next() {
			terms.Feed(row, func(row *signal.Row) bool {
				for i, v := range row.Values {
					columns[i] = signal.Series{Stamps: append(columns[i].Stamps, row.From), Values: append(columns[i].Values, v), Words: row.Words[i]}
				}
				return true
			})
		}
	}
	return signal.NewLog(plainHeader, log.Span, columns)
}

func TestEveryoneSeesTheSameFloat(t *testing.T) {
	v, _ := noisy(9000).Series(t.Context(), 0)
	other := signal.Series{Stamps: []signal.Time{3, 40*second + 5, 70*second + 5}, Values: []float64{1, 2, 3}}
	log := signal.NewLog(header, signal.Span{To: 90 * second}, []signal.Series{v, other})
	for _, text := range []string{
		"mean(v, 333 ms)", "std(v - lowpass(v, 2), 25)", "integral(v, rises(v > 45))", "highest(v, 30) - delay(v, 5 ms)",
		"lowest(v, 1)", "count(v > 40) + time()", "previous(round(v / 10))",
	} {
		p := chain("value > 0")
		p.Let, p.Measure = "value = "+text, "other = max(mean(`Engine Speed` * value, 1))"
		program := compile(t, p, pattern.Options{})
		plotted, _, err := program.Evaluate(t.Context(), log, "value")
		if err != nil {
			t.Fatal(err)
		}
		check := func(who string, program *pattern.Program, log *signal.Log, span signal.Span) {
			var seen signal.Series
			if err := program.Pieces(t.Context(), log, span, pattern.SupInf, firstCosts(&seen)); err != nil || len(seen.Stamps) == 0 {
				t.Errorf("%s of %s gives nothing: %v", who, text, err)
			}
			for _, at := range slices.Concat(seen.Stamps, plotted.Stamps) {
				if want := plotted.At(at); at >= span.From && at < span.To && !math.IsNaN(want) && seen.At(at) != want {
					t.Errorf("%s sees %s as %v at %d, and the plot as %v", who, text, seen.At(at), at, want)
					return
				}
			}
		}
		var clicks sync.WaitGroup
		for _, from := range []signal.Time{50*second + 1234, 3 * second, 89 * second, 40 * second, 25*second + 7} {
			clicks.Go(func() { check("a click", program, log, signal.Span{From: from, To: from + second}) })
		}
		clicks.Wait()
		check("a whole pass", program, log, log.Span)
		plain, _ := program.Plain()
		check("a stream", plain, streamed(t, program, log, 7*second+1), log.Span)
	}
}

func TestSlidingTermsAreExactWhereTheyCanBe(t *testing.T) {
	for _, test := range []struct {
		text  string
		value func(row int) float64
		want  float64
	}{
		{"mean(v, 1 s)", func(row int) float64 { return map[bool]float64{true: 9.9e37, false: 0.1}[row == 700] }, 0.1},
		{"std(v, 1 s)", func(row int) float64 { return map[bool]float64{true: 1e300, false: float64(row % 2)}[row == 890] }, 0.5},
		{"rms(v, 1 s)", func(row int) float64 { return map[bool]float64{true: inf, false: float64(row%2*6 - 3)}[row == 897] }, 3},
		{"std(v, 1 s)", func(row int) float64 { return 1e9 + float64(row%2) }, 0.5},
		{"mean(v, 1 s)", func(row int) float64 { return map[bool]float64{true: 1}[row%10 < 3] }, 0.3},
		{"integral(v)", func(int) float64 { return 100 }, 999},
	} {
		var v signal.Series
		for row := range 1000 {
			v.Stamps, v.Values = append(v.Stamps, signal.Time(row)*second/100), append(v.Values, test.value(row))
		}
		log := signal.NewLog(header, signal.Span{To: 10 * second}, []signal.Series{v})
		series, _, err := pattern.Evaluate(t.Context(), log, chain(""), pattern.Options{}, test.text)
		if got := series.At(10*second - 1); got != test.want || err != nil {
			t.Errorf("%s ends at %v, want %v: %v", test.text, got, test.want, err)
		}
	}
}

// BenchmarkTerms shows that the cost of a row does not depend on the window.
func BenchmarkTerms(b *testing.B) {
	log := noisy(1_000_000)
	for _, form := range []string{"highest(v, %s)", "mean(v, %s)", "std(v, %s)", "lowpass(v, %s)", "count(v > 40, %s)", "median(v, %s)"} {
		for _, window := range []string{"100 ms", "1 h", "1005 ms"} {
			text := fmt.Sprintf(form, window)
			program := compile(b, chain(text+" > 0"), pattern.Options{})
			b.Run(text, func(b *testing.B) {
				for b.Loop() {
					if err := program.Grades(b.Context(), log, log.Span, func(*pattern.Piece) bool { return true }); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
