package workbench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/engine/survey"
)

// cruise is a rig whose folder has the benchmark patterns and cruise.csv, a noisy log at 100 Hz.
func cruise(t testing.TB, rows int) *rig {
	r := newRig(t)
	r.must(os.CopyFS(r.folder, os.DirFS("../../../testdata/bench")))
	log := signaltest.Cruise(rows, 100, 0.3)
	v, err := log.Series(t.Context(), 0)
	r.must(err)
	reference, err := log.Series(t.Context(), 1)
	r.must(err)
	text := []byte("time,v,v_ref\n")
	for i, stamp := range v.Stamps {
		text = fmt.Appendf(log.Tick.Append(text, stamp), ",%.10g,%g\n", v.Values[i], reference.At(stamp))
	}
	r.write("cruise.csv", string(text))
	return r
}

// onAMillionRows runs a benchmark for each pattern. It reports the median and
// the worst of the waits that each round returns.
func onAMillionRows(b *testing.B, round func(r *rig, random *rand.Rand) time.Duration) {
	r := cruise(b, 1_000_000)
	for _, name := range []string{"overshoot", "ringing"} {
		b.Run(name, func(b *testing.B) {
			r.t = b
			r.open("cruise.csv", name+".dot")
			random := rand.New(rand.NewPCG(1, 2))
			var waits []time.Duration
			for b.Loop() {
				waits = append(waits, round(r, random))
			}
			slices.Sort(waits)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1000*waits[len(waits)/2].Seconds(), "median-ms")
			b.ReportMetric(1000*waits[len(waits)-1].Seconds(), "worst-ms")
		})
	}
}

func timed(f func()) time.Duration {
	began := time.Now()
	f()
	return time.Since(began)
}

// BenchmarkFirstPicture is the time from opening the log to the first map.
func BenchmarkFirstPicture(b *testing.B) {
	onAMillionRows(b, func(r *rig, _ *rand.Rand) time.Duration {
		defer r.settle()
		defer r.Cancel()
		before := r.Matcher.Maps().Whole
		return timed(func() {
			r.Open(r.request("cruise.csv"))
			r.await("a map", func() bool { return r.Matcher.Maps().Whole != nil && r.Matcher.Maps().Whole != before })
		})
	})
}

// BenchmarkClick is the time from a click on any coloured cell of the whole map to its exact score.
func BenchmarkClick(b *testing.B) {
	onAMillionRows(b, func(r *rig, random *rand.Rand) time.Duration {
		m := r.Matcher.Maps().Whole
		view := m.Overview(survey.ByDuration, 800, 150)
		column, row := 0, 0
		for coloured := false; !coloured; _, coloured = m.Point(view, column, row) {
			column, row = random.IntN(view.Width), random.IntN(view.Height)
		}
		return timed(func() {
			r.Selector.PickCell(m, view, column, row)
			r.settle()
		})
	})
}

// BenchmarkPlay is the time that Play takes for a frame while it draws the map of a total.
func BenchmarkPlay(b *testing.B) {
	onAMillionRows(b, func(r *rig, _ *rand.Rand) time.Duration {
		r.Matcher.SetScore(pattern.MaxPlus)
		frames, last := 0, signal.Time(0)
		taken := timed(func() {
			r.Player.Play()
			r.await("the end", func() bool {
				at := r.Player.Replay().At
				if at != nil && *at != last {
					frames, last = frames+1, *at
				}
				return at == nil
			})
		})
		return taken / time.Duration(frames)
	})
}

// BenchmarkCancel is the time from cancelling, at any moment of loading or
// matching, until the last goroutine has stopped.
func BenchmarkCancel(b *testing.B) {
	onAMillionRows(b, func(r *rig, random *rand.Rand) time.Duration {
		r.Open(r.request("cruise.csv"))
		due := false
		time.AfterFunc(time.Duration(random.IntN(500))*time.Millisecond, func() { r.post(func() { due = true }) })
		r.await("the moment", func() bool { return due })
		return timed(func() {
			r.Cancel()
			r.settle()
		})
	})
}
