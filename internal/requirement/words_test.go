package requirement_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
)

func sourceOf(text string) requirement.Source {
	formula, isSTL := strings.CutPrefix(text, "stl ")
	return requirement.Source{Text: formula, STL: isSTL}
}

// braking has two stops, of which the second fails. Temp has a gap, and idle never moves.
const braking = `time [s],brake,speed [km/h],temp,idle
0,0,50,20,0
4,1,50,20,0
5.3,1,3.5,20,0
10,0,50,NaN,0
12,0,50,20,0
20,1,50,20,0
21,1,7.5,20,0
30,1,7.5,20,0
`

func TestVerdictsSayWhy(t *testing.T) {
	file := readLog(t, braking)
	for text, want := range map[string]string{
		"when brake == 1, within 2 s, speed < 5":                  "fail -2.5 km/h: brake became 1 at 20 s; speed had to be under 5 km/h by 22 s, and came no lower than 7.5 km/h",
		"when brake == 1, speed < 9 for 1 s within 2 s":           "pass 1.5 km/h: brake became 1 at 20 s; speed had to be under 9 km/h for 1 s, starting by 22 s, which took 1 s; its closest call was 7.5 km/h at 21 s",
		"when brake == 1, within 2 s to 3 s, speed < 9":           "fail -5.5 km/h: brake became 1 at 4 s; speed had to be at least 9 km/h until 6 s, and was 3.5 km/h at 5.3 s",
		"when brake == 1, within 2 s, speed < 5 in 50 % of cases": "pass 1.5 km/h: 50 % of the cases passed, and 50 % had to; the worst was brake became 1 at 20 s; speed had to be under 5 km/h by 22 s, and came no lower than 7.5 km/h",
		"when brake == 1, for the last 1 s, speed > 60":           "fail -10 km/h: brake became 1 at 4 s; speed had to be over 60 km/h from 3 s to 4 s, and was 50 km/h at 3 s",
		"within 40 s, speed > 60":                                 "undecided NaN : from 0 s: the log ends at 30 s, too early to tell",
		"temp < 90":                                               "undecided NaN : from 10 s to 12 s: temp has no value from 10 s to 12 s",
		"when temp > 90, speed < 5":                               "undecided NaN : temp has no value from 10 s to 12 s, so a case may have been missed",
		"while brake == 1, when temp > 90, speed < 5":             "untested NaN : never triggered: temp > 90 never came true while brake == 1",
		"when idle == 1 then temp > 90, speed < 5":                "untested NaN : never triggered: idle == 1 then temp > 90 never came true",
		"speed / idle > 100":                                      "undecided NaN : from 0 s to 30 s: speed / idle > 100 has no value to compare at 0 s",
		"speed < 60; when idle == 1, speed < 5":                   "untested NaN : never triggered: idle == 1 never came true",
		"max(speed) < 45; temp < 90":                              "fail -5 km/h: from 0 s to 30 s: max(speed) had to be under 45 km/h, and was 50 km/h",
		"stl always(brake == 1 -> eventually[0,2](speed < 9))":    "pass 1.5 km/h: from 0 s to 30 s: speed had to be under 9 km/h by 22 s; its closest call was 7.5 km/h at 21 s",
	} {
		_, r := check(t, sourceOf(text), file)
		if got := fmt.Sprintf("%v %v %s: %s", r.Verdict, r.Margin, r.Unit, r.Why); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestAGapIsNotBlamedForMoreThanItExplains(t *testing.T) {
	file := readLog(t, "time [s],go,a,b\n0,0,0,0\n1,0,NaN,0\n2,0,0,0\n3,1,0,0\n4,1,0,NaN\n5,1,0,0\n10,1,0,0\n")
	for text, want := range map[string]string{
		"when go == 1, once(a > 1, 5 s)":               "the log starts at 0 s, which may be too late to tell, and a has no value from 1 s to 2 s",
		"when go == 1, once(a > 1, 2 s)":               "a has no value from 1 s to 2 s",
		"when go == 1, within 20 s, b > 1":             "the log ends at 10 s, which may be too early to tell, and b has no value from 4 s to 5 s",
		"while time() < 6, when go == 1, for 5, b < 1": "the stretch ends at 6 s, which may be too early to tell, and b has no value from 4 s to 5 s",
		"when go == 1, within 3 s, b > 1":              "b has no value from 4 s to 5 s",
		"for 8 s, (a < 1 or go == 0) and b < 1":        "b has no value from 4 s to 5 s",
	} {
		_, r := check(t, sourceOf(text), file)
		if _, reason, _ := strings.Cut(strings.Replace(r.Why, ";", ":", 1), ": "); r.Verdict != requirement.Undecided || reason != want {
			t.Errorf("%s is %v\n got %s\nwant %s", text, r.Verdict, r.Why, want)
		}
	}
}

func TestACaseEndsAtTheLastMomentThatItRestsOn(t *testing.T) {
	cases, _ := check(t, sourceOf("when brake == 1, within 2 s, speed < 5 for 1 s"), readLog(t, braking))
	var got []string
	for _, c := range cases {
		got = append(got, fmt.Sprint(c.Verdict, " ", signal.Nanosecond.Format(c.From), " ", signal.Nanosecond.Format(c.To), " ", max(c.Took, 0)))
	}
	if want := "[pass 4 6.3 1300000000 fail 20 23 0]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestACaseIsGivenOnceNoRowCanChangeIt(t *testing.T) {
	file := readLog(t, braking)
	for text, want := range map[string]float64{
		"when brake == 1, within 2 s, speed < 5":              6,   // its margin may grow until then
		"when brake == 1, within 1 h, when(speed < 5)":        5.3, // a crisp one is settled at once
		"when brake == 1, for 1 h, when(speed > 5)":           5.3,
		"when brake == 1, within 3 s to 1 h, when(speed < 5)": 5.3,
		"when brake == 1, speed > 1 until brake == 0":         10,
		"speed > 5": 5.3,
	} {
		r, err := requirement.Compile(sourceOf(text), &file.Log.Header, requirement.Options{})
		if err != nil {
			t.Fatal(err)
		}
		m, at := r.Start(signal.Always), signal.Nanosecond.FromSeconds(want)
		early, _ := m.Advance(t.Context(), file.Log, at)
		pending, _ := m.Pending(t.Context())
		decided, _ := m.Advance(t.Context(), file.Log, at+1)
		if len(early) != 0 || len(pending) != 1 || !pending[0].Pending || len(decided) != 1 {
			t.Errorf("%s: %d cases before %v s, %d pending, and then %d", text, len(early), want, len(pending), len(decided))
		}
	}
}

func TestReadingsSpellOutTheBrackets(t *testing.T) {
	for text, want := range map[string]string{
		"a > 1 or b > 1 and c > 1": "From the start of the log: at every moment until the log ends, a > 1 or (b > 1 and c > 1).",
		"while on == 1, when go == 1 for 1, within 2 s, never x > 2": "In each stretch in which on == 1, each time that go == 1 for at least 1 s has just been matched: " +
			"at some moment within 2 s, at no moment until that happens again or the stretch ends, x > 2.",
		"every 1 min, x > 2 for at most 1 s in 99.5 % of cases": "In each window of 1 min, from the start of the window: x > 2 for at most 1 s and then no longer. " +
			"At least 99.5 % of the decided cases must pass.",
		"stl G(p > 0 -> F[0:5ms] q > 0)": "From the start of the log: at every moment until the log ends, (not (p > 0) or (at some moment from 0 ms to 5 ms later, q > 0)).",
	} {
		r, err := requirement.Compile(sourceOf(text), nil, requirement.Options{})
		if err != nil || r.Sentences[0].Reading != want {
			t.Errorf("%s: %v\n got %s\nwant %s", text, err, r.Sentences[0].Reading, want)
		}
	}
}

func TestErrorsPointAtTheirPlaceAndSuggestTheForm(t *testing.T) {
	header := readLog(t, braking).Log.Header
	for _, test := range []struct{ text, culprit, message string }{
		{"", "", "is empty"},
		{"when brake == 1", "", "what must be true are missing"},
		{"when brake == 1 within 2 s, speed < 5", "", "a comma is missing after when brake == 1"},
		{"if brake == 1 then speed < 5", "if", "write when"},
		{"speed > 1, temp < 5", ",", "write and"},
		{"speed shall be 5", "shall", "leave it out"},
		{"speed < 5 when brake == 1", "when", "trigger comes before"},
		{"when brake == 1, while temp > 1, speed < 5", "while", "one scope, then one trigger"},
		{"whenever brake == 1 for 1 s, speed < 5", "for", "write when for a line"},
		{"from 2 s, speed < 5", "from 2 s", "write after"},
		{"within 3 s to 2 s, speed < 5", "3 s to 2 s", "must come before"},
		{"for 0 s, speed < 5", "0 s", "at least 1 ns"},
		{"within limit, speed < 5", "limit", "unknown parameter limit"},
		{"sped < 5", "sped", "did you mean speed?"},
		{"when max(speed) > 5, speed < 5", "max(speed)", "highest(x, time)"},
		{"while elapsed() > 5, speed < 5", "elapsed()", "only stand in the claim"},
		{"speed < 5 in 120 % of cases", "120", "at most 100"},
		{"speed < 5 in 95 percent", "percent", "in 95 % of cases"},
		{"when pattern('x.dot'), speed < 5", "pattern('x.dot')", "no pattern"},
		{strings.Repeat("always ", 200) + "speed < 5", "always", "nests more than"},
		{"stl always speed > 1 and temp > 1", "always speed > 1", "put brackets"},
		{"stl always[0 5](speed > 1)", "5", "as in [0, 5]"},
		{"stl abs(always(speed > 1)) > 1", "always(speed > 1)", "cannot stand within"},
	} {
		source := sourceOf(test.text)
		_, err := requirement.Compile(source, &header, requirement.Options{})
		problems, _ := errors.AsType[pattern.Problems](err)
		if len(problems) != 1 || !strings.Contains(problems[0].Message, test.message) ||
			source.Text[problems[0].Place.Offset:][:problems[0].Place.Length] != test.culprit {
			t.Errorf("%.60s: got %+v", test.text, []pattern.Problem(problems))
		}
	}
}

func TestEffectOfAParameter(t *testing.T) {
	const loosens, tightens, either = "true false", "false true", "true true"
	for text, want := range map[string]string{
		"when go == 1, within p, x < 5": loosens, "when go == 1, within p to 9 s, x < 5": tightens, "within 1 s to 9 s, x < p": either,
		"x < p": loosens, "never x < p": tightens, "never x > 1 for p": loosens, "x > 1 for p": tightens, "after p, x > 1": loosens,
		"when x > p, x < 9": either, "x > 1 until y > p": tightens, "x > 1 in p % of cases": tightens, "x > 1 for at most p": loosens,
		"stl always[0,p](x > 1)": tightens, "stl always(not eventually[0,p](x > 1))": tightens, "max(x) <= p": loosens,
	} {
		r, err := requirement.Compile(sourceOf(text), nil, requirement.Options{Set: map[string]string{"p": "2"}})
		if err != nil {
			t.Fatal(text, err)
		}
		if effect := r.Effect("p"); fmt.Sprint(effect.Loosens, effect.Tightens) != want {
			t.Errorf("%s: got %+v", text, effect)
		}
	}
}

func TestADrawnPatternIsALine(t *testing.T) {
	line, err := pattern.ParseLine("brake == 1 then anything for at most 2 s then speed < limit", "limit = 5")
	if err != nil {
		t.Fatal(err)
	}
	file := readLog(t, braking)
	o := requirement.Options{Set: map[string]string{"limit": "4"}, Pattern: func(string) (*pattern.Pattern, error) { return line.Pattern, nil }}
	for text, want := range map[string]string{
		"when brake == 1, pattern('stop')": "[pass at 4000000000 by 0.5 undecided at 20000000000 by NaN]",
		"when pattern('stop'), temp < 25":  "[pass at 5300000000 by 5]",
	} {
		r, err := requirement.Compile(sourceOf(text), &file.Log.Header, o)
		if err != nil {
			t.Fatal(err)
		}
		if cases, _, err := r.Check(t.Context(), file.Log, file.LastStamp+1); err != nil || fmt.Sprint(brief(cases)) != want {
			t.Errorf("%s: got %v, %v", text, brief(cases), err)
		}
	}
}

func FuzzRequirement(f *testing.F) {
	f.Add("while brake == 1, when speed < 9 for 1 s, within 1 s to 2 s, temp > first(temp) until idle == 1 in 50 % of cases", false)
	f.Add("each [brake == 1 then brake == 0] repeated, eventually speed < 5 for at most 2 s then anything; at the end, mean(speed) > 1", false)
	f.Add("alw_[0,5] ((speed[t] > 1) => (temp > 1 U[1,2] historically(not brake == 1)))", true)
	file := readLog(f, braking)
	f.Fuzz(func(t *testing.T, text string, isSTL bool) {
		r, err := requirement.Compile(requirement.Source{Text: text, STL: isSTL}, &file.Log.Header, requirement.Options{})
		problems, _ := errors.AsType[pattern.Problems](err)
		for _, p := range problems {
			if p.Place.Offset < 0 || p.Place.Length < 0 || p.Place.Offset+p.Place.Length > len(text) {
				t.Fatalf("%+v lies outside the text", p)
			}
		}
		if err != nil {
			return
		}
		if _, result, err := r.Check(t.Context(), file.Log, file.LastStamp+1); err == nil && result.Why == "" {
			t.Fatalf("%v is not explained", result.Verdict)
		}
	})
}
