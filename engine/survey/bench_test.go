package survey

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/io/patternfile"
)

func benchPattern(tb testing.TB, name string, log *signal.Log) *pattern.Program {
	tb.Helper()
	file, err := patternfile.Load("../../testdata/bench/" + name + ".dot")
	if err != nil {
		tb.Fatal(err)
	}
	p, err := file.Compile(log.Header, pattern.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func onDenseLogs(b *testing.B, run func(*testing.B, *pattern.Program, *signal.Log)) {
	for _, noise := range []float64{0.3, 1.5} {
		log := signaltest.Cruise(1_000_000, 100, noise)
		for _, name := range []string{"overshoot", "ringing", "overshoot_unbounded"} {
			b.Run(fmt.Sprint(name, "/", noise), func(b *testing.B) { run(b, benchPattern(b, name, log), log) })
		}
	}
}

func BenchmarkEvents(b *testing.B) {
	onDenseLogs(b, func(b *testing.B, p *pattern.Program, log *signal.Log) {
		for b.Loop() {
			events, err := Events(b.Context(), p, log, EventOptions{})
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(len(events)), "events")
		}
	})
}

func BenchmarkMap(b *testing.B) {
	onDenseLogs(b, func(b *testing.B, p *pattern.Program, log *signal.Log) {
		for _, s := range []pattern.Semiring{pattern.SupInf, pattern.Boolean, pattern.Tropical, pattern.MaxPlus} {
			b.Run(s.String(), func(b *testing.B) { benchmarkMap(b, p, log, s) })
		}
	})
}

func benchmarkMap(b *testing.B, p *pattern.Program, log *signal.Log, s pattern.Semiring) {
	var m *Map
	b.Run("draw", func(b *testing.B) {
		for b.Loop() {
			var err error
			m, err = Draw(b.Context(), p, log, MapOptions{Semiring: s})
			if err != nil {
				b.Fatal(err)
			}
		}
		zones := 0
		for _, l := range m.layers {
			zones += len(l)
		}
		for _, c := range m.contours {
			zones += len(c.regions.pages)*pageRegions + len(c.regions.head)
		}
		b.Logf("%d zones, scores from %.4g to %.4g. %s", zones, m.Lowest, m.Highest, m.Accuracy())
	})
	if m == nil {
		return
	}
	view := m.Overview(ByDuration, 1000, 300)
	b.Run("render", func(b *testing.B) {
		var scores []float64
		for b.Loop() {
			scores = m.Render(view, scores)
		}
	})
	b.Run("select", func(b *testing.B) {
		cells := slices.Collect(m.Cells(view))
		var slowest time.Duration
		for i := 0; b.Loop(); i++ {
			began, cell := time.Now(), cells[i*7919%len(cells)]
			if _, err := m.Select(b.Context(), view, cell.Column, cell.Row); err != nil {
				b.Fatal(err)
			}
			slowest = max(slowest, time.Since(began))
		}
		b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
	})
}

// BenchmarkFollow takes ten rows and looks at the events, as the window does when it
// follows a log. The ratio of the two lengths should be near 1.
func BenchmarkFollow(b *testing.B) {
	const look = 100 * signal.Time(time.Millisecond)
	log := signaltest.Cruise(2_200_000, 100, 0.3)
	for _, name := range []string{"overshoot", "ringing", "overshoot_unbounded"} {
		for _, rows := range []signal.Time{100_000, 2_000_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				ctx, now := b.Context(), rows*look/10
				s, err := New(benchPattern(b, name, log), log.Header, Options{Map: &MapOptions{}})
				if err = errors.Join(err, s.Advance(ctx, log, now)); err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					now += look
					err := s.Advance(ctx, log, now)
					_, decidedErr := s.Decided(ctx)
					_, underWayErr := s.UnderWay(ctx)
					if err = errors.Join(err, decidedErr, underWayErr); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
