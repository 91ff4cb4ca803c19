package match_test

import (
	"fmt"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal/signaltest"
	"zonescope/io/patternfile"
)

// BenchmarkMatcher is the paper's experiments, without reading or printing.
func BenchmarkMatcher(b *testing.B) {
	for _, c := range []struct {
		pattern  string
		semiring pattern.Semiring
		rows     int
		hz       float64
	}{
		{"overshoot", pattern.SupInf, 30_000, 0.1},
		{"overshoot", pattern.Tropical, 30_000, 0.1},
		{"ringing", pattern.SupInf, 6_000, 0.1},
		{"overshoot", pattern.SupInf, 1_000, 1},
		{"overshoot_unbounded", pattern.SupInf, 600, 0.1},
		{"overshoot_unbounded", pattern.SupInf, 60_000, 0.1},
		{"overshoot_unbounded", pattern.SupInf, 600_000, 0.1},
	} {
		b.Run(fmt.Sprint(c.pattern, "/", c.semiring, "/", c.rows), func(b *testing.B) {
			log := signaltest.Cruise(c.rows, c.hz, 0.2)
			file, err := patternfile.Load("../../testdata/bench/" + c.pattern + ".dot")
			if err != nil {
				b.Fatal(err)
			}
			p, err := file.Compile(log.Header, pattern.Options{})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				zones := 0
				m := match.New(p, match.Options{Semiring: c.semiring}, func(match.Zone) { zones++ })
				if err := feedAll(m, p, log, nil); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(zones), "zones")
			}
		})
	}
}
