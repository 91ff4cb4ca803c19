package pattern_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// culprit is the text that a place covers.
func culprit(p *pattern.Pattern, place pattern.Place) string {
	var text string
	switch place.Part {
	case pattern.Params:
		text = p.Params
	case pattern.NamedValues:
		text = p.Let
	case pattern.Measures:
		text = p.Measure
	case pattern.StateLabel:
		text = p.States[place.Index].Label
	case pattern.Guard:
		text = p.Transitions[place.Index].Guard
	case pattern.Reset:
		text = p.Transitions[place.Index].Reset
	case pattern.StateItself:
		return p.States[place.Index].Name
	case pattern.TransitionItself:
		return fmt.Sprint("transition ", place.Index)
	}
	return text[place.Offset : place.Offset+place.Length]
}

func TestErrorsNameTheirPlaceAndCure(t *testing.T) {
	for _, test := range []struct{ label, guard, reset, params, let, measure, culprit, message string }{
		{label: "v > ", message: "ends too early"},
		{label: "v = 1", culprit: "=", message: "write =="},
		{label: "v > 1 && v < 2", culprit: "&&", message: "write and"},
		{label: "abs(v > 1", culprit: "(", message: "never closed"},
		{label: "gear == 'D", culprit: "'D", message: "closing ' is missing"},
		{label: "Engine Speed > 1", culprit: "Speed", message: "backquotes"},
		{label: "v > 5 Vault", culprit: "Vault", message: "not a known unit"},
		{label: "v + 1", culprit: "v + 1", message: "not a condition"},
		{label: "(v > 1) + 1 > 0", culprit: "v > 1", message: "cannot be used as a number"},
		{label: "abz(v) > 1", culprit: "abz(v)", message: "did you mean abs?"},
		{label: "delay(v) > 1", culprit: "delay(v)", message: "delay(x, time)"},
		{label: "delay(v, lag) > 1", culprit: "lag", message: "unknown parameter lag"},
		{label: "delay(v, -1) > 1", culprit: "-1", message: "looks back"},
		{label: "rate(v, 1 ps) > 1", culprit: "1 ps", message: "at least 1 ns"},
		{label: "1 < `Engine Sped`", culprit: "`Engine Sped`", message: "did you mean `Engine Speed`?"},
		{label: "`v [mph]` > 1", culprit: "`v [mph]`", message: "unknown channel"},
		{label: "v > limt", params: "limit = 1", culprit: "limt", message: "did you mean limit?"},
		{label: "temp > 1", culprit: "temp", message: "could be Temp or TEMP"},
		{label: "x10 > 1", culprit: "x10", message: "has 10 channels"},
		{label: "gear > 1", culprit: "gear", message: "== or !="},
		{label: "gear == 3", culprit: "3", message: "as in '3'"},
		{label: "v == 'D'", culprit: "'D'", message: "holds numbers"},
		{label: "brake == 'D'", culprit: "'D'", message: "is a flag"},
		{label: "v > 1e999999999", culprit: "1e999999999", message: "exponent"},
		{label: strings.Repeat("(", 200), culprit: "(", message: "nests more than 100"},
		{label: strings.Repeat(" ", 1<<17), message: "the limit is 65536"},
		{label: strings.Repeat("rate(", 9) + "v" + strings.Repeat(",1)", 9) + ">0", culprit: strings.Repeat("rate(", 9) + "v" + strings.Repeat(",1)", 9), message: "at most 8 deep"},
		{label: "avg(v, 1) > 1", culprit: "avg(v, 1)", message: "did you mean mean?"},
		{label: "mean(v) > 1", culprit: "mean(v)", message: "mean(x, time)"},
		{label: "max(v) > 1", culprit: "max(v)", message: "write highest(x, time)"},
		{label: "mean(v, 0) > 1", culprit: "0", message: "at least 1 ns"},
		{label: "mean(v, v) > 1", culprit: "v", message: "unknown parameter v"},
		{label: "mean(gear, 1) > 1", culprit: "gear", message: "== or !="},
		{label: "count(v) > 1", culprit: "v", message: "not a condition"},
		{label: "rises(brake)", culprit: "brake", message: "write brake == 1"},
		{label: "rises(v > 1) > 0", culprit: "rises(v > 1)", message: "if(rises(v > 1), 1, 0)"},
		{label: "if(v > 1, gear, 0) == 1", culprit: "if(v > 1, gear, 0)", message: "both texts"},
		{label: "during(2, 1)", culprit: "during(2, 1)", message: "must be later"},
		{label: "first(v) > 1", culprit: "first(v)", message: "only stand in a measure"},
		{label: "in(s0)", culprit: "in(s0)", message: "only stand in a measure"},
		{label: "a > 1, a < 2", let: "a = w + 1", culprit: "w", message: "unknown channel w"},
		{label: "eror > 1", let: "error = v", culprit: "eror", message: "did you mean error?"},
		{let: "early = late, late = v", culprit: "late", message: "only use those before it"},
		{let: "a = v, a = v", culprit: "a", message: "twice"},
		{let: "a = v", params: "a = 1", culprit: "a", message: "is a parameter"},
		{let: "hot = v > 90", culprit: "v > 90", message: "if(v > 90, 1, 0)"},
		{let: "a v", culprit: "v", message: "as in error = v - v_ref"},
		{measure: "a = v", culprit: "v", message: "as in max(v)"},
		{measure: "a = mean(v, 1 s)", culprit: "mean(v, 1 s)", message: "as in max(mean(v, 1 s))"},
		{measure: "a = if(in(s0), 1)", culprit: "in(s0)", message: "as in duration(in(s0))"},
		{measure: "a = max(v - first(v))", culprit: "first(v)", message: "cannot stand within"},
		{measure: "a = duration(in(s1))", culprit: "s1", message: "did you mean s0?"},
		{measure: "a = last(gear)", culprit: "gear", message: "this is a text"},
		{measure: "a = 'x'", culprit: "'x'", message: "is a number"},
		{guard: "c < withn", params: "within = 1", culprit: "withn", message: "did you mean within?"},
		{guard: "c > 1, soon > c", culprit: "soon", message: "unknown parameter soon"},
		{guard: "c < 1 or c > 2", culprit: "c < 1 or c > 2", message: "a transition for each"},
		{guard: "c - d < 1", culprit: "c - d < 1", message: "timer on its own"},
		{guard: "c < 1e10", culprit: "1e10", message: "too long"},
		{guard: "c < 1/0", culprit: "1/0", message: "divides by zero"},
		{reset: "1.5", culprit: "1.5", message: "list of timers"},
		{reset: "a", params: "a = 1", culprit: "a", message: "is a parameter"},
		{params: "a = 1, a = 2", culprit: "a", message: "twice"},
		{params: "a = b, b = 1", culprit: "b", message: "unknown parameter b"},
		{params: "a 1", culprit: "1", message: "as in band = 10"},
		{params: "a = 1e300, b = a * a", culprit: "a * a", message: "too large"},
	} {
		p := chain(test.label)
		p.Params, p.Transitions[0].Guard, p.Transitions[0].Reset = test.params, test.guard, test.reset
		p.Let, p.Measure = test.let, test.measure
		errs := pattern.Check(p, pattern.CheckOptions{Header: &header}).Errors()
		if len(errs) != 1 || culprit(p, errs[0].Place) != test.culprit || !strings.Contains(errs[0].Message, test.message) {
			t.Errorf("%.80q: got %+v", test, []pattern.Problem(errs))
		}
	}
}

func TestProblemsOfTheGraph(t *testing.T) {
	link := func(p *pattern.Pattern, from, to int, guard, reset string) {
		p.Transitions = append(p.Transitions, pattern.Transition{From: from, To: to, Guard: guard, Reset: reset})
	}
	guards := func(first, reset, second string) func(*pattern.Pattern) {
		return func(p *pattern.Pattern) {
			p.Transitions[0].Guard, p.Transitions[0].Reset, p.Transitions[1].Guard = first, reset, second
		}
	}
	for _, test := range []struct {
		edit             func(p *pattern.Pattern)
		culprit, message string // no message is no problem
		isError          bool
	}{
		{edit: func(*pattern.Pattern) {}},
		{func(p *pattern.Pattern) { p.States[0].Initial = false }, "", "no start state", true},
		{func(p *pattern.Pattern) { p.States[2].Accepting = false }, "", "no accepting state", true},
		{func(p *pattern.Pattern) { p.States[1].Name = "s0" }, "s0", "two states", true},
		{func(p *pattern.Pattern) { p.Transitions[1].To = 3 }, "transition 1", "does not exist", true},
		{func(p *pattern.Pattern) { p.Transitions[0].To = 2 }, "s1", "unreachable", false},
		{func(p *pattern.Pattern) { p.Transitions[1].From = 0 }, "s1", "dead end", false},
		{func(p *pattern.Pattern) { p.States[2].Label = "v > 1" }, "v > 1", "never checked", false},
		{func(p *pattern.Pattern) { p.Params = "a = 1" }, "a", "never used", false},
		{func(p *pattern.Pattern) { p.Deciding = "gone" }, "", "deciding state gone", false},
		{func(p *pattern.Pattern) { p.States[0].Label, p.States[1].Label = "time() > 5", "" }, "", "write during(", false},
		{guards("", "c", ""), "c", "never read", false},
		{guards("c >= 3, c < 3", "", ""), "c >= 3, c < 3", "never holds", false},
		{guards("c <= 0", "", ""), "c <= 0", "never holds", false},
		{guards("c >= 3", "", "c <= 3"), "c <= 3", "on the way", false},
		{guards("", "c", "c > 5, total < 5"), "c > 5, total < 5", "on the way", false},
		{edit: guards("c == 3", "c", "c <= 3")},
		{edit: guards("1 ps < c < 2 ps", "", "c < 1 h")},
		{func(p *pattern.Pattern) { link(p, 1, 0, "c > 1", "") }, "transition 0", "total infinite", false},
		{edit: func(p *pattern.Pattern) { link(p, 1, 0, "c > 1", "c") }},
		{edit: func(p *pattern.Pattern) { link(p, 0, 0, "", "") }},
	} {
		p := chain("when(v > 0)", "v > 0")
		test.edit(p)
		got := pattern.Check(p, pattern.CheckOptions{Semiring: pattern.Tropical})
		if test.message == "" && len(got) == 0 {
			continue
		}
		if len(got) != 1 || got[0].Warning == test.isError || culprit(p, got[0].Place) != test.culprit || !strings.Contains(got[0].Message, test.message) || test.message == "" {
			t.Errorf("%+v: got %+v, want %q", p, []pattern.Problem(got), test.message)
		}
	}
}

func TestSuggestionsMendTheText(t *testing.T) {
	for label, want := range map[string]string{
		"abz(v) > 1": "abs(v) > 1", "AVG (v, 1) > 1": "mean(v, 1) > 1", "v > limt": "v > limit", "delay(v, limt) > 1": "delay(v, limit) > 1",
		"`Engine Sped` > 1": "`Engine Speed` > 1", "rises(brake)": "rises(brake == 1)",
	} {
		p := chain(label)
		p.Params = "limit = 1"
		problem := pattern.Check(p, pattern.CheckOptions{Header: &header})[0]
		if got := label[:problem.Place.Offset] + problem.Suggestion + label[problem.Place.Offset+problem.Place.Length:]; got != want {
			t.Errorf("%s becomes %s", label, got)
		}
	}
}

// The guards are made to admit a random run, so none of them never holds.
func TestNoGuardOfARunIsCalledImpossible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := chain("", "", "")
		p.Transitions = nil
		var clocks [2]int
		for at, steps := 0, rapid.IntRange(1, 30).Draw(t, "steps"); steps > 0; steps-- {
			stay, slack := rapid.IntRange(1, 3).Draw(t, "stay"), rapid.IntRange(0, 1).Draw(t, "slack")
			next := pattern.Transition{From: at, To: rapid.IntRange(0, 3).Draw(t, "to")}
			clocks[0], clocks[1] = clocks[0]+stay, clocks[1]+stay
			next.Guard = fmt.Sprintf("%d <= x0 <= %d, x1 == %d", clocks[0]-slack, clocks[0]+slack, clocks[1])
			if reset := rapid.IntRange(0, 2).Draw(t, "reset"); reset < 2 {
				next.Reset, clocks[reset] = fmt.Sprint(reset), 0
			}
			p.Transitions, at = append(p.Transitions, next), next.To
		}
		if problems := pattern.Check(p, pattern.CheckOptions{}); strings.Contains(problems.Error(), "never holds") {
			t.Fatal(problems)
		}
	})
}

func FuzzTexts(f *testing.F) {
	f.Add("10 < v < 20 or not (gear == 'D')", "c < 150, 20 ms <= d <= 2 min", "c, 0", "band = 10, within = 150 s", "", "")
	f.Add("when(`Engine Speed` - delay(x1, lag) > -2 * lag), missing(v), rate(v, 1e-3) != 0", "c == lag / 3", "", "lag = .2, m = 'x'", "", "")
	f.Add("once(e > 1, 2) or not rises(latest(gear, n >= 2) == 'D')", "", "", "", "e = std(v, 1) - lowpass(v, 3), n = count(e > 5, 1 min)",
		"a = max(if(in(s0), e)) / duration(), b = a + last(integral(v, falls(in(s0))))")
	f.Fuzz(func(t *testing.T, label, guard, reset, params, let, measure string) {
		p := chain(label)
		p.Params, p.Transitions[0].Guard, p.Transitions[0].Reset = params, guard, reset
		p.Let, p.Measure = let, measure
		problems := pattern.Check(p, pattern.CheckOptions{Header: &header, Semiring: pattern.MaxPlus})
		for _, problem := range append(problems, pattern.Check(p, pattern.CheckOptions{})...) {
			culprit(p, problem.Place) // panics if the place is outside its text
		}
		pattern.Complete(p, header, pattern.StateLabel, label, len(guard))
		p.Bounds(guard)
		program, err := pattern.Compile(p, header, pattern.Options{})
		if (err != nil) != (len(problems.Errors()) > 0) {
			t.Fatalf("Compile says %v, and Check %v", err, problems)
		}
		if err != nil {
			return
		}
		if cost := lastCost(t, program); math.IsNaN(cost) {
			t.Fatal("the cost is NaN")
		}
		if _, _, err := program.Deciding(t.Context(), bench(), 0, signal.Time(len(reset))); err != nil {
			t.Fatal(err)
		}
		phases := func(int) []signal.Span { return []signal.Span{{From: 5, To: second}} }
		if _, err := program.Measure(t.Context(), bench(), bench().Span, phases); err != nil {
			t.Fatal(err)
		}
		for _, threshold := range program.Thresholds() {
			p.WithThreshold(threshold, 1)
		}
		for _, text := range p.Expressions() {
			if _, _, err := pattern.Evaluate(t.Context(), bench(), p, pattern.Options{}, text); err != nil {
				t.Fatal(err)
			}
		}
	})
}
