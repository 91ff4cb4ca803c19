package present

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

const second signal.Time = 1e9

func TestWords(t *testing.T) {
	long := NewClock(signal.Header{}, signal.Span{To: 1000 * second})
	days := NewClock(signal.Header{}, signal.Span{To: 200_000 * second})
	scope := NewClock(signal.Header{Tick: signal.Femtosecond}, signal.Span{From: -1e9, To: 1e9})
	dated := NewClock(signal.Header{Origin: time.Date(2024, 3, 9, 23, 59, 0, 0, time.FixedZone("", 3600))}, signal.Span{To: 1000 * second})
	undated := NewClock(signal.Header{Origin: time.Date(0, 1, 1, 8, 0, 0, 0, time.UTC)}, signal.Span{To: second})
	for _, c := range [][2]string{
		{Number(2.4000000000000004), "2.4"},
		{Number(123456.7), "123457"},
		{Number(-0.00123456), "-0.001235"},
		{Number(9.99996), "10"},
		{Number(1.5e-7), "1.5e-7"},
		{Number(pattern.Barely), "0"},
		{Score(pattern.SupInf, 9.8, "km/h"), "+9.8 km/h"},
		{Score(pattern.SupInf, math.Inf(1), "V"), "match"},
		{Score(pattern.Boolean, math.Inf(-1), ""), "no match"},
		{Score(pattern.Tropical, math.Inf(1), ""), "no run"},
		{Score(pattern.Tropical, math.Inf(-1), ""), "-∞"},
		{long.Time(512_304_000_001, 0), "512.304000001 s"},
		{long.Time(512_304_000_001, 150*second), "512.3 s"},
		{long.Time(-40e6, second), "-0.04 s"},
		{scope.Time(-250e6, 1e9), "-250 ns"},
		{scope.Duration(1500), "1.5 ps"},
		{long.Duration(999_999_999), "999.999999 ms"},
		{long.Duration(5403 * second), "1 h 30 min 3 s"},
		{long.Time(111_853*second, 100_000*second), "111853 s"},
		{days.Moment(111_853 * second), "1 d 7 h 4 min 13 s"},
		{days.Moment(-60*second - 5e6), "-1 min 0.005 s"},
		{labels(days.Ticks(signal.Span{From: 111_850 * second, To: 111_860 * second}, 4)), "1 d 7 h 4 min 10 s|1 d 7 h 4 min 15 s|1 d 7 h 4 min 20 s"},
		{labels(days.DurationTicks(signal.Span{To: 900 * second}, 2)), "0 s|500 s"},
		{long.Duration(-20e6), "-20 ms"},
		{long.Duration(5400 * second), "1 h 30 min"},
		{long.Duration(50 * 3600 * second), "2 d 2 h"},
		{dated.Wall(61_500e6, second), "2024-03-10 00:00:01.5"},
		{dated.BriefWall(61_500e6, second), "00:00:01.5"},
		{undated.Wall(second, second), "08:00:01"},
		{long.Wall(0, 0), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestTimesThatDifferNeverLookAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		header := signal.Header{Tick: signal.Tick(rapid.IntRange(0, 2).Draw(t, "tick"))}
		a := signal.Time(rapid.Int64Range(-1<<58, 1<<58).Draw(t, "a"))
		b := a + signal.Time(rapid.Int64Range(1, 1<<58).Draw(t, "difference"))
		clock := NewClock(header, signal.Span{From: min(a, 0), To: b})
		if clock.Moment(a) == clock.Moment(b) || clock.Duration(a) == clock.Duration(b) {
			t.Fatalf("%d and %d are %s and %s, or last %s and %s", a, b, clock.Moment(a), clock.Moment(b), clock.Duration(a), clock.Duration(b))
		}
	})
}

func labels(ticks []TimeTick) string {
	var all []string
	for _, tick := range ticks {
		all = append(all, tick.Label)
	}
	return strings.Join(all, "|")
}

func TestTimeTicksAreRoundFromNanosecondsToDays(t *testing.T) {
	clock := NewClock(signal.Header{Origin: time.Date(2024, 3, 9, 22, 10, 7, 0, time.UTC)}, signal.Span{To: second})
	for _, c := range [][2]string{
		{labels(clock.Ticks(signal.Span{From: -7, To: 13}, 4)), "-5 ns|0 ns|5 ns|10 ns"},
		{labels(clock.Ticks(signal.Span{To: 1500}, 4)), "0 ns|500 ns|1000 ns|1500 ns"},
		{labels(clock.Ticks(signal.Span{From: 512e9, To: 512e9 + 4e6}, 2)), "512 s|512.002 s|512.004 s"},
		{labels(clock.Ticks(signal.Span{To: 130_000 * second}, 4)), "0|12 h|1 d|1 d 12 h"},
		{labels(clock.Ticks(signal.Span{To: 12 * 86400 * second}, 3)), "0|5 d|10 d"},
		{labels(clock.WallTicks(signal.Span{To: 3 * 3600 * second}, 4)), "9 Mar 23:00|10 Mar|01:00"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestTimeTicksFitAnyView(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		header := signal.Header{Tick: signal.Tick(rapid.IntRange(0, 2).Draw(t, "tick")), Origin: time.Unix(1700000007, 5)}
		from := signal.Time(rapid.Int64Range(-1<<58, 1<<58).Draw(t, "from"))
		span := signal.Span{From: from, To: from + signal.Time(rapid.Int64Range(10, 1<<59).Draw(t, "length"))}
		most, clock := rapid.IntRange(8, 20).Draw(t, "most"), NewClock(header, span)
		for _, ticks := range [][]TimeTick{clock.Ticks(span, most), clock.WallTicks(span, most)} {
			if len(ticks) == 0 || len(ticks) > most+1 {
				t.Fatalf("%d ticks for at most %d steps", len(ticks), most)
			}
			for i, tick := range ticks {
				if tick.At < span.From || tick.At > span.To || i > 0 && tick.Label == ticks[i-1].Label {
					t.Fatalf("tick %d of %v", i, ticks)
				}
			}
		}
	})
}

func TestValueTicks(t *testing.T) {
	for _, c := range []struct {
		lo, hi float64
		want   string
	}{
		{-3, 47, "0|20|40"},
		{-0.0062, 0.0001, "-6m|-4m|-2m|0"},
		{3.41, 3.45, "3.41|3.42|3.43|3.44|3.45"},
		{0, 60_000, "0|20k|40k|60k"},
		{5, 5, ""},
		{math.Inf(-1), 0, ""},
	} {
		var got []string
		for _, tick := range ValueTicks(c.lo, c.hi, 4) {
			got = append(got, tick.Label)
		}
		if got := strings.Join(got, "|"); got != c.want {
			t.Errorf("%v to %v: got %q, want %q", c.lo, c.hi, got, c.want)
		}
	}
}

func TestScalePartsMatchesFromMisses(t *testing.T) {
	for _, dark := range []bool{false, true} {
		scale := Scale{Lowest: -40, Highest: 10, Dark: dark}
		for _, score := range []float64{math.Inf(-1), -40, -1, pattern.Barely, 0, 1, 10, math.Inf(1)} {
			if c := scale.Color(score); (c.R > c.B) != (score >= 0) || c.A != 0xff {
				t.Errorf("%v is %v", score, c)
			}
		}
		if scale.Color(math.Inf(1)) != scale.Color(10) || scale.Color(math.Inf(-1)) != scale.Color(-40) {
			t.Error("infinite scores do not take the ends of the scale")
		}
		lowest := Scale{Semiring: pattern.Tropical, Lowest: -10, Highest: 40, Dark: dark}
		if lowest.Color(-10) != scale.Color(10) || scale.Color(math.NaN()).A != 0 {
			t.Error("the best lowest total, or no run, has the wrong colour")
		}
	}
}

// randomSeries has gaps and repeated stamps, and can be long enough for summaries.
func randomSeries(t *rapid.T) (signal.Series, signal.Time) {
	var series signal.Series
	at := signal.Time(rapid.IntRange(0, 5).Draw(t, "start"))
	for range rapid.SampledFrom([]int{0, 1, 2, 16, 17, 33, 257, 700, 2000}).Draw(t, "samples") {
		value := float64(rapid.IntRange(-50, 55).Draw(t, "value"))
		if value > 50 {
			value = math.NaN()
		}
		series.Stamps, series.Values = append(series.Stamps, at), append(series.Values, value)
		at += signal.Time(rapid.IntRange(0, 3).Draw(t, "length"))
	}
	return series, at + 1
}

func TestSummaryEqualsATickByTickWalk(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		series, end := randomSeries(t)
		span := signal.Span{
			From: signal.Time(rapid.Int64Range(-2, int64(end)).Draw(t, "from")),
			To:   end + 2 - signal.Time(rapid.Int64Range(0, int64(end)).Draw(t, "short")),
		}
		want, sum := Summary{Min: math.Inf(1), Max: math.Inf(-1)}, 0.0
		for at := span.From; at < min(span.To, end); at++ {
			if v := series.At(at); !math.IsNaN(v) {
				want.Min, want.Max, want.Held, sum = min(want.Min, v), max(want.Max, v), want.Held+1, sum+v
			}
		}
		got := NewTrace(series, end).Summarize(span)
		if got.Min != want.Min || got.Max != want.Max || got.Held != want.Held || got.Held > 0 && got.Mean() != sum/float64(want.Held) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestOneRowShowsAtEveryZoom(t *testing.T) {
	const rows, spike, gap = 100_000, 61_803, 61_900
	series := signal.Series{Stamps: make([]signal.Time, rows), Values: make([]float64, rows)}
	for i := range rows {
		series.Stamps[i] = signal.Time(i) * 1000
	}
	series.Values[spike], series.Values[gap] = 7, math.NaN()
	trace := NewTrace(series, rows*1000)
	for reach := signal.Time(100); reach < rows; reach *= 3 {
		var spiked, gapped bool
		for _, column := range trace.Columns(signal.Span{From: max(spike-reach, 0) * 1000, To: (spike + reach) * 1000}, 333, nil) {
			spiked, gapped = spiked || column.Max == 7, gapped || column.Gap
			if column.Min <= column.Max && column.Max != 0 && column.Max != 7 {
				t.Fatalf("a column reaches %v, which the signal never is", column.Max)
			}
		}
		if !spiked || !gapped {
			t.Errorf("%d rows each way: spike shown %v, gap shown %v", reach, spiked, gapped)
		}
	}
}

func TestSmallQuantitiesGetAPrefixWhereTheirUnitTakesOne(t *testing.T) {
	for want, got := range map[string]string{
		"248.7 µA": Quantity(0.0002487, "A"), "-99.64 µA": Quantity(-9.964e-5, "A"), "3 nV": Quantity(3e-9, "V"),
		"0.0384 V": Quantity(0.0384, "V"), "0 A": Quantity(0, "A"), "0.0002 mA": Quantity(0.0002, "mA"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAGrownTraceSummarisesAsItsRowsDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var all signal.Series
		for i := range 3000 {
			value := float64(random.IntN(100))
			if i == 700 || i == 2500 {
				value = -9999
			}
			all.Stamps, all.Values = append(all.Stamps, signal.Time(i)), append(all.Values, value)
		}
		traces := []*Trace{NewTrace(signal.Series{}, 0)}
		for _, rows := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(1, 3000), 1, 12).Draw(t, "rows"))) {
			// Growing an earlier trace again must leave the later ones as they are.
			from := traces[max(len(traces)-1-random.IntN(2), 0)]
			traces = append(traces, from.Grown(signal.Series{Stamps: all.Stamps[:rows], Values: all.Values[:rows]}, signal.Time(rows)))
		}
		for _, trace := range traces[1:] {
			from := random.IntN(len(trace.Values))
			rows, span := trace.Values[from:], signal.Span{From: signal.Time(from), To: 3000}
			if got := trace.Summarize(span); got.Min != slices.Min(rows) || got.Max != slices.Max(rows) || got.Held != signal.Time(len(rows)) {
				t.Fatalf("rows %d to %d give %+v", from, len(trace.Values), got)
			}
			tame := slices.DeleteFunc(slices.Clone(rows), func(v float64) bool { return v < 0 })
			if got := trace.Tame().Summarize(span); got.Held != signal.Time(len(tame)) {
				t.Fatalf("rows %d to %d have %d tame values, want %d", from, len(trace.Values), got.Held, len(tame))
			}
		}
	})
}

func TestFencesLeaveOutAPlaceholder(t *testing.T) {
	fences := FencesOf(append(slices.Repeat([]float64{1, 2}, 100), -9999))
	if want := (Fences{1 - WildGap, 2 + WildGap}); fences != want || fences.Tame(-9999) || !fences.Tame(2) {
		t.Errorf("the fences are %v, want %v", fences, want)
	}
}
