package requirement_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/internal/store/storetest"
)

// wavyLog has two noisy waves and a switch. Now and then a channel skips a row, repeats a stamp or has no value.
func wavyLog(random *rand.Rand, rows int) *signal.Log {
	series := make([]signal.Series, 3)
	for i := range rows {
		for k := range series {
			value := math.Round(40*math.Sin(float64(i)/150)+8*random.Float64()) / 4
			if k == 2 {
				value = float64(i / 700 % 2)
			}
			s, stamp := &series[k], signal.Time(3*i)
			switch random.IntN(900) {
			case 0:
				continue
			case 1:
				s.Stamps, s.Values = append(s.Stamps, stamp), append(s.Values, 99)
			case 2:
				value = math.NaN()
			}
			s.Stamps, s.Values = append(s.Stamps, stamp), append(s.Values, value)
		}
	}
	header := signal.Header{Channels: []signal.Channel{{Name: "x"}, {Name: "y"}, {Name: "on"}}}
	return signal.NewLog(header, signal.Span{To: signal.Time(3 * rows)}, series)
}

// With one row a call there are no blocks of rows, no grades are passed over, and a window shares no stamps.
func TestLongStepsGiveTheCasesOfSingleRows(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	log := storetest.Log(wavyLog(random, 4000), 1500)
	for _, text := range []string{
		"-8 < x < 9", "x < 8 or y > 9", "while `on` == 1, x * y < 100", "whenever y > 0, x < 11", "each `on` == 1, mean(x - y) < 0",
		"near(x, y, 1.5, 0, 6 ns)", "near(x, linear(y), 1, 2 %, 400 ns)", "when x > 9, within 200 ns, y < 9 for 9 ns",
	} {
		r, err := requirement.Compile(requirement.Source{Text: text}, &log.Header, requirement.Options{})
		if err != nil {
			t.Fatal(err)
		}
		inSteps := func(step func() int) (texts []string) {
			m := r.Start(signal.Always)
			note := func(cases []requirement.Case, err error) {
				if err != nil {
					t.Fatal(err)
				}
				for i, text := range full(cases) {
					texts = append(texts, fmt.Sprint(text, " ", cases[i].Closest()))
				}
			}
			for until := signal.Time(0); until < log.Span.To; until += signal.Time(step()) {
				note(m.Advance(t.Context(), log, until))
			}
			note(m.Finish(t.Context(), log, log.Span.To))
			return texts
		}
		want := inSteps(func() int { return 3 })
		for _, step := range []func() int{func() int { return 1e6 }, func() int { return []int{40, 4000}[random.IntN(2)] }} {
			if got := inSteps(step); !slices.Equal(got, want) || len(want) < 2 {
				t.Errorf("%s gives\n%q\nand row by row\n%q", text, got, want)
			}
		}
	}
}
