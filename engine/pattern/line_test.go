package pattern_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// The definition of a one-line pattern, on a grid. The log and the bounds are in whole
// seconds, and all bounds are included. So whatever a run does can be done on a grid of
// 1/n s, if the run has at most n stays: the order of the fractions is all that counts.
const (
	lineSeconds = 4
	perSecond   = 6
	gridPoints  = lineSeconds*perSecond + 1
)

// scores has the score of each stretch of the grid, also of the empty ones.
type scores [gridPoints][gridPoints]float64

type lineOracle struct {
	*rapid.T
	s pattern.Semiring
	v [lineSeconds]float64
}

func (o *lineOracle) pick(n int) int { return rapid.IntRange(0, n-1).Draw(o.T, "choice") }

func (o *lineOracle) table(at func(from, to int) float64) *scores {
	var m scores
	for from := range m {
		for to := range m {
			m[from][to] = o.s.Zero()
			if from <= to {
				m[from][to] = at(from, to)
			}
		}
	}
	return &m
}

func (o *lineOracle) then(a, b *scores) *scores {
	return o.table(func(from, to int) float64 {
		best := o.s.Zero()
		for split := from; split <= to; split++ {
			best = o.s.Plus(best, o.s.Times(a[from][split], b[split][to]))
		}
		return best
	})
}

func (o *lineOracle) either(a, b *scores) *scores {
	return o.table(func(from, to int) float64 { return o.s.Plus(a[from][to], b[from][to]) })
}

func (o *lineOracle) stay() (string, *scores) {
	limit, sign := float64(o.pick(3)), float64(o.pick(3)-1)
	text := map[float64]string{-1: fmt.Sprint("v <= ", limit), 0: "anything", 1: fmt.Sprint("v >= ", limit)}[sign]
	return text, o.table(func(from, to int) float64 {
		cost := crisp(o.s, from < to)
		for t := from; t < to && sign != 0; t++ {
			if v := o.v[t/perSecond]; t == from || v != o.v[(t-1)/perSecond] {
				cost = o.s.Times(cost, sign*(v-limit))
			}
		}
		return cost
	})
}

// step is a random step in which no run needs more than so many stays.
func (o *lineOracle) step(stays, depth int) (string, *scores) {
	choice := o.pick(1 + 5*min(depth, 1))
	switch {
	case choice == 1 && stays > 1:
		share := 1 + o.pick(stays-1)
		first, a := o.step(share, depth-1)
		second, b := o.step(stays-share, depth-1)
		return "[" + first + " then " + second + "]", o.then(a, b)
	case choice == 2:
		first, a := o.step(stays, depth-1)
		second, b := o.step(stays, depth-1)
		return "[" + first + " | " + second + "]", o.either(a, b)
	case choice == 3 || choice == 4:
		return o.length(o.step(stays, depth-1))
	case choice == 5:
		return o.repeat(stays, depth)
	}
	return o.stay()
}

func (o *lineOracle) length(text string, m *scores) (string, *scores) {
	least := o.pick(3)
	most := least + o.pick(2)
	excluded := -1 // a length within the bounds that is left out
	switch o.pick(6) {
	case 4:
		text, most, excluded = fmt.Sprintf("%s for more than %d s", text, least), lineSeconds, least*perSecond
	case 5:
		most++
		text, least, excluded = fmt.Sprintf("%s for less than %d s", text, most), 0, most*perSecond
	case 0:
		text, most = fmt.Sprintf("%s for %d s", text, least), lineSeconds
	case 1:
		text, most = fmt.Sprintf("%s for at least %d", text, least), lineSeconds
	case 2:
		text, least = fmt.Sprintf("%s for at most %d000 ms", text, most), 0
	default:
		text = fmt.Sprintf("%s for %d to %d", text, least, most)
	}
	return text, o.table(func(from, to int) float64 {
		return o.s.Times(m[from][to], crisp(o.s, least*perSecond <= to-from && to-from <= most*perSecond && to-from != excluded))
	})
}

func (o *lineOracle) repeat(stays, depth int) (string, *scores) {
	most := 1 + o.pick(min(stays, 3))
	least := o.pick(most + 1)
	text, m := o.step(stays/most, depth-1)
	switch form := o.pick(4); {
	case form == 0 && o.s == pattern.SupInf:
		text, least, most = text+" repeated", 1, gridPoints
	case form == 1 && o.s == pattern.SupInf:
		text, most = fmt.Sprintf("%s repeated %d or more", text, least), gridPoints
	case form == 2:
		text, least = fmt.Sprintf("%s repeated %d", text, most), most
	default:
		text = fmt.Sprintf("%s repeated %d to %d", text, least, most)
	}
	power := o.table(func(from, to int) float64 { return crisp(o.s, from == to) })
	all := o.table(func(int, int) float64 { return o.s.Zero() })
	for n := 0; n <= most; n, power = n+1, o.then(power, m) {
		if n >= least {
			all = o.either(all, power)
		}
	}
	return text, all
}

func TestLinesFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			checkLine(&lineOracle{T: t})
		}
	})
}

func checkLine(o *lineOracle) {
	o.s = []pattern.Semiring{pattern.SupInf, pattern.SupInf, pattern.Tropical, pattern.MaxPlus}[o.pick(4)]
	var v signal.Series
	for i := range o.v {
		o.v[i] = float64(o.pick(5) - 1)
		v.Stamps, v.Values = append(v.Stamps, signal.Time(i)*second), append(v.Values, o.v[i])
	}
	log := signal.NewLog(header, signal.Span{To: lineSeconds * second}, []signal.Series{v})
	text, want := o.step(perSecond-1, 4)
	line, err := pattern.ParseLine(text, "")
	if err != nil {
		o.Fatalf("%s: %v", text, err)
	}
	program, err := pattern.Compile(line.Pattern, header, pattern.Options{})
	if err != nil {
		o.Fatalf("%s: %v", text, err)
	}
	for from := range lineSeconds {
		for to := from + 1; to <= lineSeconds; to++ {
			verdict, err := match.Score(o.Context(), program, log, signal.Span{From: signal.Time(from) * second, To: signal.Time(to) * second}, match.Options{Semiring: o.s})
			if want := want[from*perSecond][to*perSecond]; err != nil || verdict.Score != want {
				o.Fatalf("%s on %v scores %+v from %d to %d in %v, want %v: %v", text, o.v, verdict, from, to, o.s, want, err)
			}
		}
	}
}

// sketch writes a pattern's transitions.
func sketch(p *pattern.Pattern) string {
	var parts []string
	for _, t := range p.Transitions {
		parts = append(parts, fmt.Sprintf("%s -%s/%s-> %s", p.States[t.From].Name, t.Guard, t.Reset, p.States[t.To].Name))
	}
	return strings.Join(parts, "; ")
}

func TestLinesReadWellAsDrawings(t *testing.T) {
	for text, want := range map[string]string{
		"speed > 88 for 2 s": "speed_high -c >= 2 s/-> done",
		"110 < speed THEN anything for at most hold then not `G Force [g]` >= -1": "speed_high -/c-> wait; wait -c <= hold/-> G_Force_low; G_Force_low -/-> done",
		"[rises(v > 1) then gear == 'D' for 1 to 2] repeated n for at most 80": "v_rises -/c-> gear_is_D; v_rises_2 -/c-> gear_is_D_2; " +
			"gear_is_D -c >= 1, c <= 2/-> v_rises_2; gear_is_D_2 -c >= 1, c <= 2, c2 <= 80/-> done",
		"1 < to < 2, anything > 1 repeated":         "to_between -/-> to_between; to_between -/-> done",
		"v > 9 or v < 1 then not (a > 1 and b > 1)": "v_outside -/-> a_or_b; a_or_b -/-> done",
		"v == 1 or v > 5 then 10 - v > 3":           "v_either -/-> v_low; v_low -/-> done",
		"speed":                                     "speed -/-> done",
		"mean(`1st`, 2) > then":                     "state_1st_mean_high -/-> done",
	} {
		line, err := pattern.ParseLine(text, "hold = 2 s, n = 2")
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := sketch(line.Pattern); got != want {
			t.Errorf("%s is\n%s, want\n%s", text, got, want)
		}
	}
}

func lineProblems(text, params string) pattern.Problems {
	line, err := pattern.ParseLine(text, params)
	if problems, failed := errors.AsType[pattern.Problems](err); failed {
		return problems
	}
	return line.Check(pattern.CheckOptions{Header: &header})
}

func TestProblemsOfALineLieInTheLine(t *testing.T) {
	for _, test := range [][3]string{
		{" ", "", "is empty"},
		{"v > 1 then", "", "a condition, anything or ["},
		{"then v > 1", "then", "must come before then"},
		{"v > for 2 s", "for", "expected a number or a name"},
		{"v > 1 for", "", "as in for 2 s"},
		{"v > 1 for 2 sec", "sec", "did you mean s?"},
		{"v > 5 Vault for 2 s", "Vault", "not a known unit"},
		{"v > 88 fr 2 s", "fr", "did you mean for?"},
		{"v > 88 for 2 s tehn v < 1", "tehn", "did you mean then?"},
		{"v > 88 then v < 1 within 2 s", "within", "anything for at most"},
		{"v > 1 for longer than 2 s", "longer", "at least or at most"},
		{"v > 1 for hold", "hold", "unknown parameter hold"},
		{"v > 1 for -1", "-1", "negative"},
		{"v > 1 for 20 to 30 ms", "for 20 to 30 ms", "longer than the second"},
		{"v > 1 for 1 to 2 min", "1", "did you mean 1 min?"},
		{"v > 1 for 2 s and v < 3", "and", "after the whole condition"},
		{"v > 1 for 1e12", "for 1e12", "too long"},
		{"v > 1 for at most 0 then v < 1", "for at most 0", "never holds"},
		{"v > 1 | v < 0", "|", "square brackets"},
		{"(v > 1 then v < 0) repeated 2", "then", "square ones"},
		{"[v > 1 then v < 0", "[", "never closed"},
		{"v > 1 repeated 3 times", "times", "leave out"},
		{"v > 1 repeated 2.5", "2.5", "whole number"},
		{"v > 1 repeated 3 to 2", "repeated 3 to 2", "larger than the second"},
		{"v > 1 repeated 0", "repeated 0", "nothing to match"},
		{"v > 1 repeated 1e18", "1e18", "under 2000"},
		{"v > 1 repeated 1000 repeated 1000 repeated 1000", "v > 1", "more than 2000 states"},
		{"v > 1 repeated 0 repeated 1000 repeated 1000 repeated 1000", "repeated 0", "drawn out"},
		{"v > 1" + strings.Repeat(" for 1", 33), "for 1", "at most 32 lengths"},
		{strings.Repeat("[", 1000), "[", "nests more than 100"},
		{"[v > 1 then geer == 'D'] repeated 5", "geer", "did you mean gear?"},
		{"v for 2 s", "v", "not a condition"},
		{"Engine Speed > 1", "Speed", "backquotes"},
	} {
		text, problems := test[0], lineProblems(test[0], "")
		if len(problems) != 1 || problems[0].Place.Part != pattern.OneLine {
			t.Errorf("%.80s: got %+v", text, []pattern.Problem(problems))
		} else if p := problems[0]; text[p.Place.Offset:][:p.Place.Length] != test[1] || !strings.Contains(p.Message, test[2]) {
			t.Errorf("%.80s: got %+v", text, p)
		}
	}
}

func TestACountCannotChangeAfterTheLineIsDrawn(t *testing.T) {
	const text = "gear == mode for twice repeated n"
	params := pattern.LineParameters(text, map[string]string{"n": "3", "mode": "D", "twice": "2 * unit", "unit": "1 s", "other": "1"})
	if want := "mode = 'D', unit = 1 s, twice = 2 * unit, n = 3"; params != want {
		t.Fatalf("the parameters are %s", params)
	}
	line, err := pattern.ParseLine(text, params)
	if err != nil {
		t.Fatal(err)
	}
	for n, want := range map[string]string{"3": "", "4": "n must stay 3"} {
		got := line.Check(pattern.CheckOptions{Options: pattern.Options{Set: map[string]string{"n": n, "unit": "5"}}}).Error()
		if !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("with n = %s: %s", n, got)
		}
	}
}

func TestLinesAreToldFromFileNames(t *testing.T) {
	for text, want := range map[string]bool{
		"speed > 88": true, "v≥1.5": true, "gear = 3": true, "rises(brake)": true, "anything": true, "speed for 2 s": true, "a.b > c.csv": true,
		"overshot": false, "my pattern.dot": false, "limit=5.dot": false, "run=1.csv": false, `C:\patterns (old)\peak`: false,
		"step up": false, "rules/for/peak": false, "wait for it.DOT": false, "copy(2)": false, "": false,
	} {
		if got := pattern.IsLine(text); got != want {
			t.Errorf("%q is a line: %v", text, got)
		}
	}
}

func FuzzLine(f *testing.F) {
	f.Add("v > 110 then anything for at most 2 s then rate(v, 1) < -1", "")
	f.Add("[v > 55 then anything | gear == 'D' repeated 0 to 2 for t] repeated n or more for 1 ms to 80 s", "n = 2, t = 1 s")
	f.Fuzz(func(t *testing.T, text, params string) {
		pattern.IsLine(text)
		pattern.Complete(&pattern.Pattern{Params: params}, header, pattern.OneLine, text, len(params))
		problems := lineProblems(text, params)
		for _, p := range problems {
			if place := p.Place; place.Part == pattern.OneLine && (place.Offset < 0 || place.Length < 0 || place.Offset+place.Length > len(text)) {
				t.Fatalf("%+v lies outside the line", p)
			}
		}
		if len(problems.Errors()) > 0 {
			return
		}
		line, _ := pattern.ParseLine(text, params)
		for _, p := range problems {
			if p.Kind == pattern.Unreachable || p.Kind == pattern.DeadEnd || p.Kind == pattern.UnreadTimer {
				t.Fatalf("the automaton is ill made: %+v", p)
			}
		}
		if math.IsNaN(lastCost(t, compile(t, line.Pattern, pattern.Options{}))) {
			t.Fatal("the cost is NaN")
		}
	})
}
