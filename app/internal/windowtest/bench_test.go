//go:build windowtest && linux

package windowtest

import (
	"flag"
	"fmt"
	"image"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"zonescope/app/internal/windowtest/screen"
)

// processorTime is what the program has used so far, in all its threads.
func (a *App) processorTime() time.Duration {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", a.process.Process.Pid))
	a.must(err)
	const userTime, tick = 13, 10 * time.Millisecond // the field's index, and its unit; the system time follows
	var user, system int
	_, err = fmt.Sscan(strings.Join(strings.Fields(string(stat))[userTime:], " "), &user, &system)
	a.must(err)
	return time.Duration(user+system) * tick
}

// shareOfACore watches the program for a while, without disturbing it.
func (a *App) shareOfACore() float64 {
	const watch = 10 * time.Second
	before := a.processorTime()
	time.Sleep(watch)
	return float64(a.processorTime()-before) / float64(watch)
}

func BenchmarkRest(b *testing.B) {
	a := Start(b)
	a.awaitRest("on the demo")
	for b.Loop() {
		b.ReportMetric(100*a.shareOfACore(), "%core")
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkFollowing appends 100 noisy rows a second to a log that the window
// follows. It reports the window's share of a core, and the time from writing a
// pulse until the window shows its event.
func BenchmarkFollowing(b *testing.B) {
	for _, rows := range []int{10_000, 2_000_000} {
		for _, view := range []string{"whole", "last"} {
			b.Run(fmt.Sprintf("%d/%s", rows, view), func(b *testing.B) {
				a := withPulses(b)
				pulse := writeLive(b, a.Path("live.csv"), rows)
				args := []string{"--follow", "live.csv", "pulse.dot"}
				if view == "last" {
					args = append(args, "--last", "30s")
				}
				a.Start(args...)
				a.AwaitText("0 events so far")
				a.AwaitIdle()
				time.Sleep(3 * time.Second)
				share := a.shareOfACore()
				var waits []time.Duration
				for b.Loop() {
					time.Sleep(2500*time.Millisecond + rand.N(time.Second)) // so that the events stay apart
					written, count := pulse(), fmt.Sprintf("· %d event", len(waits)+1)
					a.Await(count, func(s screen.Screen) bool { return s.Shows(count) })
					waits = append(waits, time.Since(written))
				}
				slices.Sort(waits)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(100*share, "%core")
				b.ReportMetric(1000*waits[len(waits)/2].Seconds(), "median-ms")
				b.ReportMetric(1000*waits[len(waits)-1].Seconds(), "worst-ms")
			})
		}
	}
}

// writeLive writes so many rows at once, and then 100 a second until the benchmark
// ends. A call of pulse has a pulse written, and returns when that was done.
func writeLive(b *testing.B, path string, rows int) (pulse func() time.Time) {
	row := func(text []byte, i int, level float64) []byte {
		return fmt.Appendf(text, "%d.%02d,%.2f\n", i/100, i%100, level+0.3*rand.NormFloat64())
	}
	text := []byte("time [s],v [V]\n")
	for i := range rows {
		text = row(text, i, 0)
	}
	file, err := os.Create(path)
	if err == nil {
		_, err = file.Write(text)
	}
	if err != nil {
		b.Fatal(err)
	}
	var wanted atomic.Bool
	written := make(chan time.Time)
	go func() {
		defer file.Close()
		clock := time.NewTicker(10 * time.Millisecond)
		defer clock.Stop()
		for i := rows; b.Context().Err() == nil; i++ {
			<-clock.C
			if !wanted.Swap(false) {
				_, _ = file.Write(row(nil, i, 0)) // a failure shows as an event that never comes
				continue
			}
			_, _ = file.Write(row(row(nil, i, 9), i+1, 0))
			i++
			written <- time.Now()
		}
	}()
	return func() time.Time {
		wanted.Store(true)
		return <-written
	}
}

var longLog = flag.String("log", "", "the `file` that BenchmarkLongLog opens; its channel v should pass 5 now and then")

// BenchmarkLongLog reports the time until the first rows of a long log are plotted, and
// until all are matched. It then zooms, pans and clicks, and reports the peak memory.
func BenchmarkLongLog(b *testing.B) {
	if *longLog == "" {
		b.Skip("name a log with -log")
	}
	for b.Loop() {
		a, began := withPulses(b), time.Now()
		a.Start(*longLog, "pulse.dot")
		b.ReportMetric(time.Since(began).Seconds(), "window-s")
		a.Landmark("trace v")
		b.ReportMetric(time.Since(began).Seconds(), "first-s")
		for busy := true; busy; time.Sleep(time.Second) { // this may take longer than a test waits
			_, busy = a.Screen().Landmarks["busy"]
		}
		b.ReportMetric(time.Since(began).Seconds(), "all-s")
		loaded := a.processorTime()
		b.ReportMetric(loaded.Seconds(), "all-cpu-s")

		plot := a.Widget("signalplot.Plot").Area
		middle := plot.Min.Add(plot.Max).Div(2)
		a.Click(a.Landmark("map best"))
		a.AwaitMatch("Matches with|Misses by")
		a.Wheel(middle, 20)
		a.Drag(middle, middle.Add(image.Pt(200, 0)))
		a.AwaitIdle()
		b.ReportMetric((a.processorTime() - loaded).Seconds(), "gestures-cpu-s")

		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", a.process.Process.Pid))
		a.must(err)
		var kilobytes float64
		_, peak, _ := strings.Cut(string(status), "VmHWM:")
		_, err = fmt.Sscan(peak, &kilobytes)
		a.must(err)
		b.ReportMetric(kilobytes/1024, "peak-MB")
		b.ReportMetric(0, "ns/op")
		if *screenshots != "" {
			a.Screenshot(filepath.Join(*screenshots, "long-log.png"))
		}
	}
}
