package learn

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

var oneNumber = []signal.Channel{{Name: "v"}}

func wantExactly(t *testing.T, p *pattern.Pattern, found []survey.Event, truth []signal.Span) {
	t.Helper()
	if f1(found, truth) != 1 {
		t.Errorf("%d events, at %d of the %d true places, of\n%+v", len(found), hits(found, truth), len(truth), p)
	}
}

// track builds a channel stretch by stretch.
type track []float64

func (c *track) hold(value float64, n int) { *c = append(*c, slices.Repeat([]float64{value}, n)...) }

func (c *track) draw(at func(float64) float64, height float64, n int) signal.Span {
	for i := range n {
		*c = append(*c, height*at(float64(i)/float64(n)))
	}
	return rows(len(*c)-n, len(*c))
}

func (c track) noisy(deviation float64) []float64 {
	random := rand.New(rand.NewPCG(7, uint64(len(c))))
	values := slices.Clone(c)
	for i := range values {
		values[i] += deviation * random.NormFloat64()
	}
	return values
}

// With so few occurrences nothing can be averaged, and the one example must do.
func TestAFifthLongerShorterHigherOrLower(t *testing.T) {
	for _, s := range slices.Concat(families...) {
		var v track
		var truth []signal.Span
		for _, variant := range [][2]float64{{1, 1}, {0.8, 0.8}, {1.2, 0.8}, {0.8, 1.2}} {
			v.hold(0, 150)
			truth = append(truth, v.draw(s.at, variant[0], int(100*variant[1])))
		}
		v.hold(0, 150)
		v.draw(s.at, -1, 100)
		v.hold(0, 150)
		p, found := learned(t, logOf(oneNumber, v.noisy(0.02)), Examples{Like: []signal.Span{selected(truth[0])}})
		wantExactly(t, p, found, truth)
	}
}

func TestAnOvershootIsMoreThanAStep(t *testing.T) {
	var v track
	var truth []signal.Span
	for i := range 6 {
		damping := []float64{7, 25}[i%2]
		v.hold(0, 200)
		step := v.draw(func(u float64) float64 { return 1 - math.Exp(-damping*u)*math.Cos(18*u) }, 40, 300)
		v.hold(40, 100)
		if i%2 == 0 {
			truth = append(truth, selected(step))
		}
	}
	p, found := learned(t, logOf(oneNumber, v.noisy(0.3)), Examples{Like: truth[:1]})
	wantExactly(t, p, found, truth)
}

func TestNeighboursStayApart(t *testing.T) {
	for _, s := range families[0] {
		for _, gap := range []int{0, 15} {
			if gap == 0 && s.name == "double dip" {
				continue // a run of dips, any two of which are the shape
			}
			var v track
			var truth []signal.Span
			for v.hold(0, 100); len(truth) < 12; v.hold(0, gap) {
				truth = append(truth, v.draw(s.at, 5, 100))
			}
			v.hold(0, 100)
			example := signal.Span{From: truth[3].From - 3*period, To: truth[3].To + 3*period}
			p, found := learned(t, logOf(oneNumber, v.noisy(0.1)), Examples{Like: []signal.Span{example}})
			// The first and the last lack a neighbour, whose edge is in the example.
			inner := slices.DeleteFunc(found, func(e survey.Event) bool { return hits([]survey.Event{e}, []signal.Span{truth[0], truth[11]}) > 0 })
			wantExactly(t, p, inner, truth[1:11])
		}
	}
}

func TestFlagsAndTexts(t *testing.T) {
	channels := []signal.Channel{{Name: "row"}, {Name: "hum"}, {Name: "brake on", Kind: signal.Flag}, {Name: "gear", Kind: signal.Text}, {Name: "change"}}
	var row, hum, brake, gear, speed track
	var truth []signal.Span
	for i := range 24 {
		brake.hold(0, 230)
		brake.hold(oneIf(i%4 != 1), 40+i%5)
		brake.hold(0, 500*(i+1)-len(brake))
		gear.hold(3, 320+i%7)
		gear.hold(2-oneIf(i%4 == 2), 180-i%7)
		speed.hold(0, 240)
		speed.draw(polyline(0, 0, 0.3, -1, 1, 0), 20*oneIf(i%4 != 3), 60)
		speed.hold(0, 200)
		if i%4 == 0 {
			truth = append(truth, rows(500*i+200, 500*i+360))
		}
	}
	row.draw(func(u float64) float64 { return u }, 12000, 12000)
	hum.draw(func(u float64) float64 { return math.Sin(777 * u) }, 1, 12000)
	log := logOf(channels, row, hum, brake, gear, speed.noisy(0.5))
	p, found := learned(t, log, Examples{Like: truth[:1]})
	wantExactly(t, p, found, truth)
	if got := slices.Sorted(slices.Values(p.Channels())); !slices.Equal(got, []string{"brake on", "change", "gear"}) {
		t.Errorf("the pattern uses %q", got)
	}
	_, found = learned(t, log, Examples{Like: truth[:1], Channels: []int{2}})
	if len(found) != 18 {
		t.Errorf("the flag alone has %d events, want one for each of its 18 pulses", len(found))
	}
}

// TestARowForEachEdge has a log with no even spacing.
func TestARowForEachEdge(t *testing.T) {
	var series signal.Series
	var truth []signal.Span
	for i, width := range []int{10, 11, 40, 9, 3, 10} {
		pulse := rows(100*i+50, 100*i+50+width)
		series.Stamps, series.Values = append(series.Stamps, pulse.From-50*period, pulse.From, pulse.To), append(series.Values, 0, 24, 0)
		if 9 <= width && width <= 11 {
			truth = append(truth, signal.Span{From: pulse.From - 4*period, To: pulse.To + 4*period})
		}
	}
	p, found := learned(t, signal.NewLog(signal.Header{Channels: oneNumber}, rows(0, 700), []signal.Series{series}), Examples{Like: truth[:1]})
	wantExactly(t, p, found, truth)
}

// bumps has ten each of some kinds of bump, given by their height, length and level.
func bumps(kinds ...[3]float64) (*signal.Log, [][]signal.Span) {
	var v track
	truth := make([][]signal.Span, len(kinds))
	for i := range 10 * len(kinds) {
		height, length, level := kinds[i%len(kinds)][0], kinds[i%len(kinds)][1], kinds[i%len(kinds)][2]
		v.draw(polyline(0, append(track{0}, v...)[len(v)], 0.8, level, 1, level), 1, 500)
		bump := v.draw(polyline(0, level, 0.15, level+height, 0.85, level+height, 1, level), 1, int(length))
		v.hold(level, 100)
		truth[i%len(kinds)] = append(truth[i%len(kinds)], selected(bump))
	}
	return logOf(oneNumber, v.noisy(0.1)), truth
}

func TestAWrongExampleTurnsItsKindAway(t *testing.T) {
	for name, other := range map[string][3]float64{"lower": {8, 60, 0}, "higher": {12.5, 60, 0}, "longer": {10, 76, 0}, "on another level": {10, 60, 6}} {
		t.Run(name, func(t *testing.T) {
			log, truth := bumps([3]float64{10, 60, 0}, other)
			p, found := learned(t, log, Examples{Like: truth[0][:1]})
			wantExactly(t, p, found, slices.Concat(truth...))
			p, found = learned(t, log, Examples{Like: []signal.Span{truth[0][0], found[2].Span}, Unlike: []signal.Span{found[1].Span}})
			wantExactly(t, p, found, truth[0])
		})
	}
}

func TestAMissedExampleBringsItsKindIn(t *testing.T) {
	for name, other := range map[string][3]float64{"lower": {3, 60, 0}, "longer": {10, 150, 0}} {
		t.Run(name, func(t *testing.T) {
			log, truth := bumps([3]float64{10, 60, 0}, other, [3]float64{-10, 60, 0})
			p, found := learned(t, log, Examples{Like: truth[0][:1]})
			wantExactly(t, p, found, truth[0])
			p, found = learned(t, log, Examples{Like: []signal.Span{truth[0][0], truth[1][0]}})
			wantExactly(t, p, found, slices.Concat(truth[0], truth[1]))
		})
	}
}

func TestConflicts(t *testing.T) {
	log, truth := bumps([3]float64{10, 60, 0}, [3]float64{-10, 60, 0})
	up, down := truth[0], truth[1]
	for name, c := range map[string]struct {
		Examples
		want ConflictError
	}{
		"both right and wrong": {Examples{Like: up[:3], Unlike: []signal.Span{down[0], up[1]}}, ConflictError{Like: up[1], Unlike: up[1]}},
		"opposite shapes":      {Examples{Like: []signal.Span{up[0], up[1], down[4]}}, ConflictError{Like: up[0], Unlike: down[4], BothRight: true}},
	} {
		_, err := Learn(t.Context(), log, c.Examples)
		if got, ok := errors.AsType[*ConflictError](err); !ok || *got != c.want {
			t.Errorf("%s: got %v, want %v", name, err, &c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	log, truth := bumps([3]float64{10, 60, 0})
	for phrase, like := range map[string][]signal.Span{
		"no example": nil, "outside the log": {rows(-9, -1)}, "more than its noise": {rows(100, 300)}, "limit": make([]signal.Span, MaxExamples+1),
	} {
		if _, err := Learn(t.Context(), log, Examples{Like: like}); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Learn(ctx, log, Examples{Like: truth[0]}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v when cancelled", err)
	}
}

func TestToleranceGoesFromStrictToLoose(t *testing.T) {
	log, truth := planting{families[0], 10, 100, 0.03, 1}.log()
	p, _ := learned(t, log, Examples{Like: []signal.Span{selected(truth["decay"][0])}})
	var counts []int
	for _, tolerance := range []string{"0", "0.15", "0.4", "0.9"} {
		counts = append(counts, len(events(t, log, p, map[string]string{"tolerance": tolerance})))
	}
	if !slices.IsSorted(counts) || counts[0] >= 10 || counts[3] <= 10 {
		t.Errorf("the numbers of events are %v", counts)
	}
}

// TestAnyStretch selects at random, in channels with gaps, steps and wild values.
func TestAnyStretch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 150 {
		columns := make([][]float64, 2)
		for c := range columns {
			level, size := 0.0, math.Pow10(random.IntN(13)-6)
			for range 1500 {
				if random.IntN(40) == 0 {
					level = []float64{0, 1, 2, 3, 3, math.NaN()}[random.IntN(6)]
				}
				columns[c] = append(columns[c], []float64{size * (level + 0.1*float64(round%3)*random.NormFloat64()), level}[c])
			}
		}
		log := logOf([]signal.Channel{{Name: "tolerance"}, {Name: "2 gear", Kind: signal.Text}}, columns...)
		from := random.IntN(1500)
		example := rows(from, from+1+random.IntN(1<<random.IntN(11)))
		p, err := Learn(t.Context(), log, Examples{Like: []signal.Span{example}})
		if err != nil && !strings.Contains(err.Error(), "more than its noise") {
			t.Errorf("round %d: %v", round, err)
		}
		if err == nil && !slices.ContainsFunc(events(t, log, p, nil), func(e survey.Event) bool { return e.Span.Clip(example).Length() > 0 }) {
			t.Errorf("round %d: the example is no event of %+v", round, p)
		}
	}
}

func TestStayAgainstItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) (values []float64) {
		for range n {
			values = append(values, []float64{-never, 0, 1, 2, 3, 4, never}[random.IntN(7)])
		}
		return values
	}
	for range 500 {
		before, inCell, after, least := draw(41), draw(40), make([]float64, 41), 1+random.IntN(5)
		most := least + random.IntN(9)
		stay(before, after, inCell, least, most)
		for end, got := range after {
			want := never
			for start := max(end-most, 0); start <= end-least; start++ {
				want = min(want, max(before[start], slices.Max(inCell[start:end])))
			}
			if got != want {
				t.Fatalf("%v, %v, %d to %d cells: at %d got %v, want %v", before, inCell, least, most, end, got, want)
			}
		}
	}
}

// TestHeartbeats uses a real recording, which is not ours to ship. Its beats are where it rises above 1.5 mV.
func TestHeartbeats(t *testing.T) {
	text, err := os.ReadFile("../../../shared/logs/ecg-headerless.csv")
	if err != nil {
		t.Skip("no real logs beside the checkout")
	}
	var v track
	var beats []int
	for i, field := range strings.Fields(string(text)) {
		value, _ := strconv.ParseFloat(field, 64)
		v = append(v, value)
		if i > 0 && value > 1.5 && v[i-1] <= 1.5 {
			beats = append(beats, i)
		}
	}
	log := logOf(oneNumber, v)
	for i, around := range [][2]int{{60, 120}, {20, 20}, {120, 120}, {10, 110}} {
		beat := beats[5+29*i]
		p, found := learned(t, log, Examples{Like: []signal.Span{rows(beat-around[0], beat+around[1])}})
		if len(found) != 120 || len(beats) != 120 {
			t.Fatalf("%d events for %d beats of %+v", len(found), len(beats), p)
		}
		for j, e := range found {
			if e.Span.Clip(rows(beats[j], beats[j]+5)).Length() <= 0 {
				t.Fatalf("event %d misses its beat", j)
			}
		}
	}
}

// BenchmarkMillionRows learns a pattern, and finds its events.
func BenchmarkMillionRows(b *testing.B) {
	log, truth := planting{families[0], 800, 100, 0.05, 1}.log()
	for _, s := range families[0] {
		examples := Examples{Like: []signal.Span{selected(truth[s.name][400])}}
		var p *pattern.Pattern
		b.Run(s.name+"/learn", func(b *testing.B) {
			for b.Loop() {
				p, _ = Learn(b.Context(), log, examples)
			}
		})
		b.Run(s.name+"/events", func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(f1(events(b, log, p, nil), truth[s.name]), "F1")
			}
		})
	}
}
