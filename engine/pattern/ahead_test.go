package pattern_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// line is a series on the straight lines between its samples. The oracle's logs have no holes.
func line(s signal.Series, t signal.Time) float64 {
	i := s.Index(t)
	if i < 0 || i+1 == len(s.Stamps) || math.IsNaN(s.At(s.Stamps[i+1])) {
		return s.At(t)
	}
	return s.At(t) + (s.At(s.Stamps[i+1])-s.At(t))*float64(t-s.Stamps[i])/float64(s.Stamps[i+1]-s.Stamps[i])
}

func newOracleWithoutHoles(t *rapid.T) *oracle {
	o := newOracle(t)
	o.log.Stale = signal.MaxTime
	return o
}

func (o *oracle) isStamp(t signal.Time) bool {
	return t == 0 || slices.Contains(o.series[0].Stamps, t) || slices.Contains(o.series[1].Stamps, t)
}

func closeTo(a, b float64) bool { return !differ(a, b) || math.Abs(a-b) < 1e-9 }

func TestTheTubeFollowsTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			checkTube(newOracleWithoutHoles(t))
		}
	})
}

func checkTube(o *oracle) {
	u, v, within := o.series[0], o.series[1], signal.Time(o.pick(8))
	references := []expression{{"v", v.At}, {"linear(v)", func(t signal.Time) float64 { return line(v, t) }}}[o.pick(2):][:1]
	more := ""
	if o.pick(2) == 0 {
		references, more = append(references, expression{"u", u.At}), ", u"
	}
	label := fmt.Sprintf("near(u, %s, 0.5, 25 %%, %d ns%s)", references[0].text, within, more)
	for t, got := range o.grades(label) {
		want, sample := math.Inf(-1), u.Index(signal.Time(t))
		var values []float64
		for _, reference := range references {
			for d := -within; d <= within && sample >= 0; d++ {
				values = append(values, reference.at(u.Stamps[sample]+d))
			}
		}
		values = slices.DeleteFunc(values, math.IsNaN)
		if x := u.At(signal.Time(t)); len(values) > 0 && !math.IsNaN(x) {
			low, high := slices.Min(values), slices.Max(values)
			want = min(x-low+max(0.5, math.Abs(low)/4), high+max(0.5, math.Abs(high)/4)-x)
		}
		if !closeTo(got, want) {
			o.Fatalf("%s has the margin %v at %d, want %v; the channels are %v", label, got, t, want, o.series)
		}
	}
}

// grades is a label's grade at each tick.
func (o *oracle) grades(label string) (grades trace) {
	program, err := pattern.Compile(chain(label), o.log.Header, pattern.Options{})
	if err == nil {
		err = program.Grades(o.Context(), o.log, o.log.Span, func(piece *pattern.Piece) bool {
			for t := piece.From; t < piece.To; t++ {
				grades[t] = piece.Costs[0]
			}
			return true
		})
	}
	if err != nil {
		o.Fatalf("%s: %v", label, err)
	}
	return grades
}

func TestATextIsNearTheTextsInItsWindow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := newOracle(t)
		for i, words := range [][]string{{"a", "b", "c"}, {"c", "a", "d"}} {
			o.log.Channels[i].Kind, o.series[i].Words = signal.Text, words
			for k, value := range o.series[i].Values {
				o.series[i].Values[k] = math.Mod(math.Abs(value), 3)
			}
		}
		u, v, within := o.series[0], o.series[1], signal.Time(o.pick(5))
		for at, got := range o.grades(fmt.Sprintf("near(u, v, 0, 0, %d ns)", within)) {
			want, x := false, u.At(signal.Time(at))
			for d := -within; d <= within && !math.IsNaN(x); d++ {
				y := v.At(u.Stamps[u.Index(signal.Time(at))] + d)
				want = want || !math.IsNaN(y) && v.Words[int(y)] == u.Words[int(x)]
			}
			if got >= 0 != want {
				t.Fatalf("near is %v at %d within %d of %v", got, at, within, o.series)
			}
		}
	})
}

func TestComparisonsCrossBetweenReadings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			checkCrossings(newOracleWithoutHoles(t))
		}
	})
}

// checkCrossings compares a term with v + 0.31, which no rounding makes it equal.
func checkCrossings(o *oracle) {
	u, v := o.series[0], o.series[1]
	// value is the term at t if its operands stay as they are at a reading.
	text, isLinear := "linear(u)", o.pick(2) == 0
	value := func(reading, t signal.Time) float64 { return lineUpTo(u, reading, t) }
	if !isLinear {
		text, value = "1e9 * integral(u, u < 0)", func(reading, t signal.Time) (total float64) {
			for k := t - 1; k >= 0 && !(u.At(reading) < 0); k-- {
				if x := u.At(k); !math.IsNaN(x) {
					total += x
				}
				if u.At(k) < 0 {
					break
				}
			}
			return total
		}
	}
	form, sign := []string{"%s > v + 0.31", "not %s > v + 0.31", "v + 0.31 >= %s"}[o.pick(3)], -1.0
	if strings.HasPrefix(form, "%s") {
		sign = 1
	}
	got := o.grades(fmt.Sprintf(form, text))
	for from, to := signal.Time(0), signal.Time(1); from < logLength; from, to = to, to+1 {
		for to < logLength && !o.isStamp(to) {
			to++
		}
		margin := func(reading, t signal.Time) float64 { return sign * (value(reading, t) - v.At(reading) - 0.31) }
		first, last, next := margin(from, from), margin(from, to), margin(to, to)
		crosses := first*last < 0 && to-from > 1 && (isLinear || to < logLength && first*next > 0)
		for t := from; t < to; t++ {
			want := first
			if crosses && (isLinear || t > from) && float64(t-from) >= math.Round(first/(first-last)*float64(to-from)) {
				want = last
			}
			if !closeTo(got[t], want) && (!math.IsNaN(want) || got[t] != math.Inf(-1)) {
				o.Fatalf(form+" has the margin %v at %d, want %v; the channels are %v", text, got[t], t, want, o.series)
			}
		}
	}
}

// lineUpTo is at t on the line that runs through a reading.
func lineUpTo(s signal.Series, reading, t signal.Time) float64 {
	if i := s.Index(reading); i < 0 || s.Index(t) > i && (math.IsNaN(s.At(t)) || math.IsNaN(s.At(reading))) {
		return s.At(reading)
	}
	return line(s, t)
}

// logOf has one channel, v, from pairs of seconds and values.
func logOf(rows ...float64) *signal.Log {
	var v signal.Series
	for row := range slices.Chunk(rows, 2) {
		v.Stamps, v.Values = append(v.Stamps, signal.Nanosecond.FromSeconds(row[0])), append(v.Values, row[1])
	}
	return signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "v"}}}, signal.Span{To: slices.Max(v.Stamps) + second}, []signal.Series{v})
}

// holdsIn lists the stretches in which a label holds, in seconds.
func holdsIn(t *testing.T, log *signal.Log, label string) string {
	var edges []string
	err := compileFor(t, log, label).Grades(t.Context(), log, log.Span, func(piece *pattern.Piece) bool {
		if piece.Costs[0] >= 0 != (len(edges)%2 == 1) {
			edges = append(edges, log.Tick.Format(piece.From))
		}
		return true
	})
	if err != nil {
		return err.Error()
	}
	return strings.Join(edges, " ")
}

func TestTimesBetweenRows(t *testing.T) {
	var steady []float64
	for second := range 20 {
		steady = append(steady, float64(second), 0)
	}
	for _, test := range []struct {
		rows        []float64
		label, want string
	}{
		{[]float64{0, 0, 1, 10}, "1 < linear(v) < 9", "0.1 0.9"},
		{[]float64{0, 0, 1, 10, 11, 0, 12, 0}, "integral(v, v < 5) > 50", "6 11"},
		{[]float64{0, 0, 1, 10, 11, 10, 12, 0}, "integral(v, v < 5) > 50", "11 12"},
		{[]float64{0, 0, 1, 10, 11, 0, 12, 0}, "since(v < 5) > 4", "4.999999999 11"},
		{[]float64{0, 0, 1, 10, 2, 0}, "once(rises(linear(2 * v) > 5), 0.5 s)", "0.25 0.750000001"},
		{append(slices.Clone(steady), 29, 10), "linear(v) > 5", "24"},
		{append(slices.Clone(steady), 30, 10), "linear(v) > 5", "30"}, // a hole
		{[]float64{0, 0, 1, 0, 101, 10}, "linear(v) > 5", "51"},       // no hole, as the steps are not regular
		{[]float64{0, 0, 3, 10, 4, 0}, "missing(ahead(v, 2)) or ahead(v, 2) > 5", "1 2 3"},
		{steady[:20], "butterworth(v, 0.1, 4) > 0", "butterworth(v, 0.1, 4) needs more than 15 samples, and the log has 10: use a lower order"},
		{steady, "butterworth(v, 1 kHz, 4) > 0", "butterworth(v, 1 kHz, 4) needs a frequency under 0.5 Hz, which is half the sampling rate"},
	} {
		if got := holdsIn(t, logOf(test.rows...), test.label); got != test.want {
			t.Errorf("%s on %v holds in %s, want %s", test.label, test.rows, got, test.want)
		}
	}
	if got := holdsIn(t, logOf(append(steady, 25, 0, 30, 0, 35, 0)...), "butterworth(v, 0.1, 1) > 0"); !strings.Contains(got, "needs regular samples") {
		t.Errorf("irregular samples give %s", got)
	}
}

func TestButterworthGivesWhatSciPyDoes(t *testing.T) {
	var recorded struct {
		X     []float64
		Cases []struct {
			Hertz float64
			Order int
			Want  []float64
		}
	}
	text, err := os.ReadFile("testdata/butterworth.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &recorded); err != nil {
		t.Fatal(err)
	}
	// The samples come many times, and fill several chunks. Holes and missing values part them.
	const runs = 300
	var rows []float64
	for run := range runs {
		for i, x := range recorded.X {
			rows = append(rows, float64(run)+float64(i)/100, x)
		}
		if run%2 == 0 {
			rows = append(rows, float64(run)+0.6, math.NaN(), float64(run)+0.61, 5)
		}
	}
	for _, c := range recorded.Cases {
		got, _, err := pattern.Evaluate(t.Context(), logOf(rows...), chain(""), pattern.Options{}, fmt.Sprintf("butterworth(v, %v Hz, %d)", c.Hertz, c.Order))
		if err != nil {
			t.Fatal(err)
		}
		for run := range signal.Time(runs) {
			for i, want := range c.Want {
				if y := got.At(run*second + signal.Time(i)*second/100); !closeTo(y, want) {
					t.Fatalf("%v Hz, order %d: sample %d of run %d is %v, want %v", c.Hertz, c.Order, i, run, y, want)
				}
			}
		}
		if y := got.At(second * 61 / 100); !math.IsNaN(y) {
			t.Errorf("a run of one sample is filtered to %v", y)
		}
	}
}

var laggingLabels = []string{
	"ahead(u, 3 ns) > v", "linear(u) > v + 0.3", "near(u, linear(v), 1, 0, 2 ns)", "1e9 * since(u > 0) > 2 + v", "1e9 * integral(u, v > 1) > 3",
	"mean(ahead(u + v, 2 ns), 3 ns) > linear(v - u)", "once(rises(1e9 * since(linear(u) > 1) > 2), 4 ns)", "median(u, 5 ns) > ahead(ahead(v, 1 ns), 4 ns)",
}

// upTo is the log as a pipe has it when the rows before a time are final.
func (o *oracle) upTo(known signal.Time) *signal.Log {
	var series []signal.Series
	for _, s := range o.series {
		series = append(series, s.Slice(0, s.Index(known)+1))
	}
	return signal.NewLog(o.log.Header, signal.Span{To: known + signal.Time(1+o.pick(5))}, series)
}

func TestLookingAheadGivesOneResultHoweverTheRowsCome(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, label := range laggingLabels {
			o := newOracle(t)
			program, err := pattern.Compile(chain(label), o.log.Header, pattern.Options{})
			if err != nil {
				t.Fatal(err)
			}
			want := o.grades(label)
			o.checkGrowingSurvey(program, want)
			o.checkMatcher(program, want)
		}
	})
}

func (o *oracle) must(err error) {
	if err != nil {
		o.Fatal(err)
	}
}

func (o *oracle) checkGrowingSurvey(program *pattern.Program, want trace) {
	s, err := survey.New(program, o.log.Header, survey.Options{Stream: o.pick(2) == 0})
	o.must(err)
	for known := signal.Time(o.pick(4)); known < logLength; known += signal.Time(1 + o.pick(6)) {
		o.must(s.Advance(o.Context(), o.upTo(known), known))
		_, err := s.UnderWay(o.Context())
		o.must(err)
	}
	o.must(s.Advance(o.Context(), o.log, logLength))
	events, err := s.Finish(o.Context())
	o.must(err)
	for t, grade := range want {
		inEvent := slices.ContainsFunc(events, func(e survey.Event) bool { return e.From <= signal.Time(t) && signal.Time(t) < e.To })
		if inEvent != (grade >= 0) {
			o.Fatalf("the grades %v give the events %v", want, events)
		}
	}
}

// checkMatcher cuts the rows anywhere, and flushes after each part.
func (o *oracle) checkMatcher(program *pattern.Program, want trace) {
	var zones []match.Zone
	m := match.New(program, match.Options{Semiring: pattern.Boolean, Finishes: true}, func(z match.Zone) { zones = append(zones, z) })
	for from, to := signal.Time(0), signal.Time(0); from < logLength; from = to {
		to += signal.Time(1 + o.pick(6))
		rows, err := o.log.Rows(o.Context(), program.Channels(), signal.Span{From: from, To: to})
		o.must(err)
		for row := rows.Next(); row != nil; row = rows.Next() {
			o.must(m.Feed(o.Context(), row))
		}
		o.must(m.Flush(o.Context()))
	}
	o.must(m.Finish(o.Context()))
	for t, grade := range want {
		tick := signal.Span{From: signal.Time(t), To: signal.Time(t + 1)}
		if slices.ContainsFunc(zones, func(z match.Zone) bool { return z.Contains(tick) }) != (grade >= 0) {
			o.Fatalf("the grades %v give the zones %v", want, zones)
		}
	}
}

func TestAPipeWaitsOnlyForWhatIsRead(t *testing.T) {
	log := noisy(1000) // a row every 10 ms
	for label, lag := range map[string]signal.Time{
		"mean(v, 1 s) > 0": 0, "ahead(v, 2 s) > 0": 2 * second, "near(v, v, 0, 0, 1 s)": second,
		"linear(v) > 0": second / 100, "since(v > 40) > 1": second / 100, "butterworth(v, 1, 2) > 0": 5 * second,
	} {
		_, plain, err := compile(t, chain(label), pattern.Options{}).NewPlainReader(true).SoFar(t.Context(), log, 5*second, 5*second)
		if err != nil || 5*second-plain.Span.To != lag {
			t.Errorf("%s reaches %v of 5 s: %v", label, plain.Span, err)
		}
	}
}
