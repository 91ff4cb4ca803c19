package requirement_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
)

// inSeconds writes each case with its start and its margin.
func inSeconds(cases []requirement.Case) string {
	var texts []string
	for _, c := range cases {
		texts = append(texts, fmt.Sprintf("%s at %.6g by %.6g", c.Verdict, signal.Nanosecond.Seconds(c.From), c.Margin+0))
	}
	return strings.Join(texts, "; ")
}

func TestSlidingTermsAreSeenBetweenRows(t *testing.T) {
	const pulse, ramp = "0,0 1,10 11,0 12,0", "0,0 1,10 2,10"
	for _, test := range []struct{ rows, text, want string }{
		{pulse, "integral(a, a < 5) <= 50", "pass at 0 by 50; fail at 6 by -50; pass at 11 by 50"},
		{"0,0 1,10 11,10 12,10", "not integral(a, a < 5) > 50", "pass at 0 by 50; fail at 6 by -60"},
		{pulse, "since(a < 5) < 4 s", "pass at 0 by 4; fail at 5 by -6; pass at 11 by 4"},
		{pulse, "from 4 s to 11 s, mean(a, 4 s) < 9", "fail at 0 by -1"},
		{pulse, "when a > 5, within 2 s, mean(a, 1 s) > 5", "pass at 1 by 5"},
		{pulse, "max(integral(a, a < 5)) < 60", "fail at 0 by -40"},
		{pulse, "every 4 s, max(since(a < 5)) < 20", "pass at 0 by 20; pass at 4 by 20; pass at 8 by 10"},
		{pulse, "while a > 5, max(elapsed()) < 4", "fail at 1 by -6"},
		{pulse, "while a > 5, a > 2 * elapsed()", "pass at 1 by 10; fail at 6 by -10"},
		{pulse, "integral(a, a < 5) <= 5 * max(a)", "pass at 0 by 50; fail at 6 by -50; pass at 11 by 50"},
		{ramp, "duration(0.1 * max(a) < linear(a) < 0.9 * max(a)) < 1 s", "pass at 0 by 0.2"},
		{ramp, "duration(1 < linear(a) < 9) < 1 s", "pass at 0 by 0.2"},
		{ramp, "last(integral(a, a < 0)) <= 10", "pass at 0 by 0"},
		{ramp, "integral(a, a < 0) <= 10", "pass at 0 by 0"},
		{ramp, "ahead(a, 1 s) > 5", "pass at 0 by 5; undecided at 1 by NaN"},
		{ramp, "near(a, a, 0, 0, 0.5 s)", "pass at 0 by 0"},
		{pulse, "always within 5 s, sampled(a)", "pass at 0 by +Inf; fail at 1 by -Inf; pass at 6 by +Inf"},
	} {
		cases, _ := check(t, requirement.Source{Text: test.text}, readLog(t, "t,a\n"+strings.ReplaceAll(test.rows, " ", "\n")))
		if got := inSeconds(cases); got != test.want {
			t.Errorf("%s on %s:\n got %s\nwant %s", test.text, test.rows, got, test.want)
		}
	}
}

func TestLookingAheadChangesNoCase(t *testing.T) {
	random, header := rand.New(rand.NewPCG(3, 4)), signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}}}
	for _, text := range []string{
		"linear(a) > b", "ahead(a, 25 ns) > mean(b, 40 ns)", "near(a, linear(b), 1, 0, 15 ns)", "1e9 * integral(a, b > 2) < 50",
		"when a > 2, b > 1e8 * elapsed() until b > 2", "while a > 0, linear(b) < 0.7 * max(b)", "every 70 ns, max(1e9 * since(a > 2)) < 30",
		"median(a, 50 ns) < lowpass(b, 20 ns)", "butterworth(b, 10 MHz, 2) > 1",
	} {
		r, err := requirement.Compile(requirement.Source{Text: text}, &header, requirement.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for range 30 {
			series := make([]signal.Series, 2)
			for i := range series {
				for at := signal.Time(0); at < 400; at += signal.Time(8 + random.IntN(60-55*i)) {
					series[i].Stamps, series[i].Values = append(series[i].Stamps, at), append(series[i].Values, float64(random.IntN(4)))
				}
			}
			whole := signal.NewLog(header, signal.Span{To: 410}, series)
			want, _, err := r.Check(t.Context(), whole, 400)
			var got, more []requirement.Case
			m := r.Start(signal.Always)
			for known := signal.Time(1); known < 400 && err == nil; known += signal.Time(1 + random.IntN(30)) {
				soFar := []signal.Series{series[0].Slice(0, series[0].Index(known)+1), series[1].Slice(0, series[1].Index(known)+1)}
				more, err = m.Advance(t.Context(), signal.NewLog(header, signal.Span{To: known + 5}, soFar), known)
				got = append(got, more...)
			}
			more, finishErr := m.Finish(t.Context(), whole, 400)
			got = append(got, more...)
			if err != nil || finishErr != nil || !slices.Equal(full(got), full(want)) {
				t.Fatalf("%s on %v:\n got %v\nwant %v\n%v, %v", text, series, full(got), full(want), err, finishErr)
			}
		}
	}
}

func TestARequirementWarnsOfUnits(t *testing.T) {
	header := &signal.Header{Channels: []signal.Channel{{Name: "u", Unit: "V"}, {Name: "ripple", Unit: "mV"}}}
	r, err := requirement.Compile(requirement.Source{Text: "when u > 5 V, ripple < u in 95 % of cases"}, header, requirement.Options{})
	if err != nil || len(r.Warnings) != 1 || r.Warnings[0].Kind != pattern.DoubtfulUnit {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAGapAheadLeavesTheLogUndecided(t *testing.T) {
	file := readLog(t, "t,a\n0,1\n5,1\n10,NaN\n11,1\n30,1\n")
	if _, result := check(t, requirement.Source{Text: "while during(0, 9 s), ahead(a, 5 s) > 0"}, file); result.Verdict != requirement.Undecided {
		t.Errorf("the verdict is %v", result.Verdict)
	}
}
