//go:build windowtest

package windowtest

import (
	"fmt"
	"image"
	"math"
	"os"
	"strings"
	"testing"

	"zonescope/app/internal/windowtest/screen"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
)

// startOnRingingLog opens a pattern on a log of v that rings twice, once too weakly.
func startOnRingingLog(t *testing.T, source string) *App {
	var log strings.Builder
	log.WriteString("time [s],v [km/h],v_ref [km/h]\n")
	for second := range 300 {
		amplitude := map[int]float64{1: 14, 3: 4}[second/60]
		fmt.Fprintf(&log, "%d,%.1f,40\n", second, 40+amplitude*math.Sin(float64(second)*math.Pi/9))
	}
	a := New(t)
	a.must(os.WriteFile(a.Path("bench.csv"), []byte(log.String()), 0o644))
	a.must(os.WriteFile(a.Path("pattern.dot"), []byte(source), 0o644))
	a.Start(a.Path("bench.csv"), a.Path("pattern.dot"))
	a.AwaitText("300 rows")
	return a
}

// onCanvas is the point at fractions of the canvas's width and height.
func onCanvas(a *App, x, y float64) image.Point {
	return screen.Item{Area: image.Rectangle{a.Landmark("canvas top left"), a.Landmark("canvas bottom right")}}.At(x, y)
}

func enter(a *App, text string) {
	a.Type(text)
	a.Key("Return")
}

// drawRinging draws as docs/patterns.md tells, and calls pause after each of its steps.
func drawRinging(a *App, pause func(step string)) {
	rename := func(name string) {
		a.Key("F2")
		enter(a, name)
	}
	a.DoubleClick(onCanvas(a, 0.3, 0.2))
	rename("rise")
	a.Type("v - de")
	a.AwaitText("delay(")
	pause("condition")
	enter(a, "\tv, 10) > 10")

	a.Drag(a.Landmark("rim rise"), onCanvas(a, 0.78, 0.2))
	rename("crest")
	a.Drag(a.Landmark("rim crest"), onCanvas(a, 0.78, 0.52))
	rename("fall")
	enter(a, "v - delay(v, 10) < -10")
	a.Drag(a.Landmark("rim fall"), image.Pt(a.Landmark("state rise").X, a.Landmark("condition fall").Y-7))
	rename("trough")
	a.Drag(a.Landmark("rim trough"), a.Landmark("state rise"))
	a.Drag(a.Landmark("palette Accepting"), image.Pt(a.Landmark("state fall").X, onCanvas(a, 0, 0.86).Y))
	rename("done")
	a.Drag(a.Landmark("rim fall"), a.Landmark("state done"))
	pause("states")

	for i := range 5 {
		a.Click(a.Landmark(fmt.Sprint("transition ", i)))
		a.Type("cycle < 20, total < 80")
		if i == 2 {
			a.Type("\tcycle")
		}
		a.Key("Return")
	}
	a.Key("Escape")
	pause("ringing")
}

func TestRingingDrawnFromAnEmptyCanvasScoresAsTheBenchmark(t *testing.T) {
	a := startOnRingingLog(t, "digraph { old }")
	a.Key("ctrl+n")
	a.AwaitText("Double-click here to add the first state")
	drawRinging(a, func(string) {})
	a.AwaitMatch(`\b[1-9]\d* events?\b`)
	a.Key("ctrl+shift+e")
	a.ChooseFile(a.Path("drawn.dot"))
	saved := a.AwaitFile("drawn.dot")

	log, err := logfile.Load(t.Context(), a.Path("bench.csv"), logfile.Options{})
	a.must(err)
	drawn, reference := scorer(a, a.Path("drawn.dot"), log.Log), scorer(a, "../../../testdata/bench/ringing.dot", log.Log)
	margins := map[float64]bool{}
	for from := 40.0; from < 215; from += 6.5 {
		for length := 4.0; length < 90; length += 7.5 {
			stretch := signal.Span{From: log.Log.Tick.FromSeconds(from), To: log.Log.Tick.FromSeconds(from + length)}
			if got, want := drawn(stretch), reference(stretch); got != want {
				t.Fatalf("from %g s for %g s the score is %g, want %g\n%s", from, length, got, want, saved)
			}
			margins[reference(stretch)] = true
		}
	}
	if len(margins) < 20 || !margins[math.Inf(-1)] {
		t.Errorf("the stretches tell too little apart: %v", margins)
	}
}

func scorer(a *App, path string, log *signal.Log) func(signal.Span) float64 {
	file, err := patternfile.Load(path)
	a.must(err)
	program, err := file.Compile(log.Header, pattern.Options{})
	a.must(err)
	return func(stretch signal.Span) float64 {
		verdict, err := match.Score(a.t.Context(), program, log, stretch, match.Options{})
		a.must(err)
		return verdict.Score
	}
}
