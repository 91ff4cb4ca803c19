package cli

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// plainQtpm is a block by way of fmt and exact fractions.
func plainQtpm(z match.Zone, tick signal.Tick) string {
	seconds := func(t signal.Time) string { return big.NewRat(int64(t), int64(tick.PerSecond())).FloatString(6) }
	line := func(name string, i match.Interval) string {
		return fmt.Sprintf("%10s %8s %s %s %10s\n", seconds(i.Lo), either(i.LoOpen, "<", "<="), name, either(i.HiOpen, "<", "<="), seconds(i.Hi))
	}
	weight := strings.NewReplacer("+Inf", "inf", "-Inf", "-inf").Replace(fmt.Sprintf("%f", z.Score+0))
	return "----- Weight: " + weight + " -----\n" + line("t", z.Start) + line("t'", z.End) + line("t' - t", z.Duration) + strings.Repeat("=", 29) + "\n"
}

func randomZones() *rapid.Generator[[]match.Zone] {
	times := rapid.Int64Range(-int64(signal.MaxTime), int64(signal.MaxTime))
	interval := rapid.Custom(func(t *rapid.T) match.Interval {
		return match.Interval{
			Lo: signal.Time(times.Draw(t, "lo")), Hi: signal.Time(times.Draw(t, "hi")),
			LoOpen: rapid.Bool().Draw(t, "lo open"), HiOpen: rapid.Bool().Draw(t, "hi open"),
		}
	})
	scores := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-100, 100), rapid.SampledFrom([]float64{math.Inf(1), math.Inf(-1)}))
	return rapid.SliceOf(rapid.Custom(func(t *rapid.T) match.Zone {
		region := match.Region{Start: interval.Draw(t, "start"), End: interval.Draw(t, "end"), Duration: interval.Draw(t, "duration")}
		return match.Zone{Region: region, Score: scores.Draw(t, "score")}
	}))
}

func TestQtpmBlocksAreThoseOfPrintf(t *testing.T) {
	for _, tick := range []signal.Tick{signal.Nanosecond, signal.Femtosecond} {
		format := newZoneFormat("qtpm", signal.Header{Tick: tick}, pattern.SupInf) // one cache for all, so that slots are reused
		rapid.Check(t, func(t *rapid.T) {
			for _, zone := range randomZones().Draw(t, "zones") {
				if got, want := string(format(nil, &zone)), plainQtpm(zone, tick); got != want {
					t.Fatalf("got\n%swant\n%s", got, want)
				}
			}
		})
	}
}

func TestJSONZonesReadBackExactly(t *testing.T) {
	format := newZoneFormat("jsonl", signal.Header{}, pattern.SupInf)
	printed := func(i match.Interval) printedInterval {
		return printedInterval{printedTime(i.Lo), printedTime(i.Hi), i.LoOpen, i.HiOpen}
	}
	rapid.Check(t, func(r *rapid.T) {
		for _, zone := range randomZones().Draw(r, "zones") {
			want := printedZone{printedScore(zone.Score), printed(zone.Start), printed(zone.End), printed(zone.Duration)}
			if got := decodeLines[printedZone](t, format(nil, &zone))[0]; got != want && zone.Score != pattern.Barely {
				r.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

// nthZone is like those of a real log, whose neighbours share most bounds.
func nthZone(n int) match.Zone {
	at := signal.Time(n/20) * 1e10
	return match.Zone{Score: float64(n%50) / 7, Region: match.Region{
		Start:    match.Interval{Lo: at, Hi: at + 1e10, HiOpen: true},
		End:      match.Interval{Lo: at + signal.Time(n%20)*1e10, Hi: at + 3e11, LoOpen: true},
		Duration: match.Interval{Hi: 15e10, LoOpen: true},
	}}
}

var zoneFormats = []string{"text", "jsonl", "csv", "qtpm"}

func TestZoneFormatsDoNotAllocate(t *testing.T) {
	for _, name := range zoneFormats {
		format, text, zone, n := newZoneFormat(name, signal.Header{}, pattern.SupInf), make([]byte, 0, 1000), new(match.Zone), 0
		if allocations := testing.AllocsPerRun(100, func() {
			n += 101
			*zone = nthZone(n)
			format(text, zone)
		}); allocations > 0 {
			t.Errorf("%s: %v allocations a zone", name, allocations)
		}
	}
}

func TestThePrinterKeepsEveryZoneInOrder(t *testing.T) {
	var got, want strings.Builder
	printer := newZonePrinter(&got, newZoneFormat("qtpm", signal.Header{}, pattern.SupInf), func(err error) { t.Error(err) })
	for n := range 3 * batchCount * zonesPerBatch {
		printer.print(nthZone(n))
		want.WriteString(plainQtpm(nthZone(n), signal.Nanosecond))
		if n%1999 == 0 {
			printer.flush()
		}
	}
	if err := printer.close(); err != nil || got.String() != want.String() {
		t.Errorf("error %v, and %d bytes that are not the %d wanted", err, got.Len(), want.Len())
	}
}

func BenchmarkZones(b *testing.B) {
	for _, name := range zoneFormats {
		b.Run(name, func(b *testing.B) {
			printer := newZonePrinter(io.Discard, newZoneFormat(name, signal.Header{}, pattern.SupInf), nil)
			for n := 0; b.Loop(); n++ {
				printer.print(nthZone(n))
			}
			if err := printer.close(); err != nil {
				b.Fatal(err)
			}
		})
	}
}
