package charts

import (
	"image"
	"io"
	"math"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/picture"
)

// pulses has a pulse every 100 rows. The nth starts after 20 + n%5 low rows, is 10 rows long and 10 + n%7 high.
func pulses(tb testing.TB, count int) (*signal.Log, *pattern.Program, []survey.Event) {
	log := logOf(100*count, func(row int) float64 {
		switch n, since := row/100, row%100-30; {
		case since < 0 || since >= 30+n%5:
			return -5
		case since < 20+n%5:
			return 0
		default:
			return float64(10 + n%7)
		}
	})
	program := sequence(log, "", "", "when(v == 0)", "v > 5")
	events := must(survey.Events(tb.Context(), program, log, survey.EventOptions{}))
	if len(events) != count {
		tb.Fatalf("%d events, want %d", len(events), count)
	}
	return log, program, events
}

func overlayOf(tb testing.TB, count int, phase string) *Overlay {
	log, program, events := pulses(tb, count)
	o := NewOverlay(program, log, events)
	if err := o.Align(tb.Context(), program, log, phase, nil, nil); err != nil {
		tb.Fatal(err)
	}
	o.Trace, o.Color, o.View = plotOf(log).Lanes[0].Traces[0], Quantities(program, log.Tick, events)[0], o.Fit()
	return o
}

func (o *Overlay) drawn(t *testing.T) (l OverlayLayout, d *Density, pixels *image.RGBA) {
	room := OverlayRoom(area)
	d = must(o.Density(t.Context(), image.Pt(int(room.Width()), int(room.Height())), 1))
	pixels = onScreen(func(c picture.Canvas) { l = o.Draw(c, area, d) })
	return l, d, pixels
}

func TestAnOverlayLinesEventsUpAtAPhaseAndColoursThem(t *testing.T) {
	o := overlayOf(t, 7, "b")
	l, d, pixels := o.drawn(t)
	for n := range 7 {
		if want := signal.Time(100*n+50+n%5) * second; o.Origins[n] != want {
			t.Errorf("event %d is aligned at %d, want %d", n, o.Origins[n], want)
		}
		at := picture.At(l.Time.Position(7*second), l.Values.Y(float64(10+n)))
		want := present.Sequential(float64(n)/6, false)
		if !slices.ContainsFunc([]float32{-1, 0, 1}, func(dy float32) bool { return alike(colorAt(pixels, at.X, at.Y+dy), want) }) {
			t.Errorf("event %d is %v, want %v", n, colorAt(pixels, at.X, at.Y), want)
		}
		if got, ok := d.Nearest(l, at); !ok || got != n {
			t.Errorf("a click on event %d picks %d, %v", n, got, ok)
		}
	}
	if got, ok := d.Nearest(l, picture.At(l.Time.Position(7*second), l.Values.Y(3))); ok {
		t.Errorf("a click far from any trace picks %d", got)
	}
	expectWords(t, must(o.Figure(t.Context(), "")), "|v [V] in 7 events, by the time from the start of b|", "|margin [V]|5|11|")
}

func TestADensityCountsTheEventsThroughEachPixel(t *testing.T) {
	l, d, _ := overlayOf(t, 700, "").drawn(t)
	count := func(at signal.Time, value float64) tally {
		return d.pixels[d.row(value)*(d.size.X+1)+int(l.Time.Position(at*second+second/2)-l.Time.Start)]
	}
	// At 21 s two fifths have risen, and a seventh of those to each height.
	got := []int32{count(5, 0).inside, count(21, 0).inside, count(21, 12).inside, count(21, 7).inside, count(-2, -5).inside, count(-2, -5).outside}
	if want := []int32{700, 420, 40, 0, 0, 700}; !slices.Equal(got, want) {
		t.Errorf("the counts are %v, want %v", got, want)
	}
}

func TestATrendHasItsPointsStatisticsAndHistogram(t *testing.T) {
	log, program, events := pulses(t, 14)
	trend := Trend{Time: WholeLog(log), Events: FindingsOf(events), Quantity: Quantities(program, log.Tick, events)[0], Selected: -1}
	var l TrendLayout
	pixels := onScreen(func(c picture.Canvas) { l = trend.Draw(c, area) })
	for n := range 14 {
		if got := colorAt(pixels, l.Time.Position(events[n].From), l.Values.Y(float64(5+n%7))-1); !alike(got, picture.Light.Match) && n%7 != 3 { // the mean's line crosses those
			t.Errorf("event %d has no dot, but %v", n, got)
		}
	}
	if want := (Bin{Range{5, 6}, 2}); len(l.Bins) != 7 || l.Bins[0] != want {
		t.Errorf("the bins are %v", l.Bins)
	}
	expectWords(t, trend.Figure(`<a & "b">`), `|<a & "b">|`, "|count|14|mean|8|std. deviation|2.08|min|5|max|11|")
	trend.Time.View = seconds(0, 300)
	expectWords(t, trend.Figure(""), "|count|3|mean|6|")
}

func TestAwkwardQuantitiesAreDrawnAndCounted(t *testing.T) {
	log, _, events := pulses(t, 40)
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{
		{nan}, {inf}, {0}, {7}, {inf, -inf, 1, nan}, {1e308, -1e308}, {1e306, -1e306}, {5e-324, 0}, {1e15, 1e15 + 0.125}, {1e-300, 2e-300}, {0.1, 0.2, 0.3},
	} {
		q := Quantity{Name: "q", Values: slices.Repeat(values, 40)[:40]}
		if err := (Trend{Time: WholeLog(log), Events: FindingsOf(events), Quantity: q}).Figure("").WritePNG(io.Discard); err != nil {
			t.Errorf("%v: %v", values, err)
		}
		counted := 0
		bins := Histogram(q.Values, tameRange(q.Values))
		for _, bin := range bins {
			counted += bin.Count
		}
		if want := Describe(q.Values).Count; counted != want && math.Abs(values[0]) < 1e300 || len(bins) > 60 {
			t.Errorf("%v: %d bins count %d values, want %d", values, len(bins), counted, want)
		}
	}
}

func BenchmarkOverlayOfTenThousandEvents(b *testing.B) {
	o := overlayOf(b, 10_000, "")
	for b.Loop() {
		must(o.Density(b.Context(), image.Pt(830, 160), 1)).colored(picture.Light)
	}
}

func BenchmarkTrendOfTenThousandEvents(b *testing.B) {
	log, program, events := pulses(b, 10_000)
	trend := Trend{Time: WholeLog(log), Events: FindingsOf(events), Quantity: Quantities(program, log.Tick, events)[0]}
	for b.Loop() {
		onScreen(func(c picture.Canvas) { trend.Draw(c, area) })
	}
}
