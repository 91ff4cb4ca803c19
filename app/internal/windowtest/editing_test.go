//go:build windowtest

package windowtest

import (
	"image"
	"os"
	"path/filepath"
	"testing"

	"zonescope/app/internal/windowtest/screen"
)

const stepPattern = `digraph step {
  // A comment.
  params="limit = 45";
  low  [init=1, label="{v < limit}", pos="0,0"];
  high [label="{v > 50}", pos="200,0"];
  done [match=1, pos="200,-130"];
  low -> high [guard="{c < 20}"];
  high -> done [guard="{c < 40}"];
}
`

func startOnStepPattern(t *testing.T) *App {
	a := startOnRingingLog(t, stepPattern)
	a.Landmark("state low")
	return a
}

// awaitSource looks for texts in the source tab.
func awaitSource(a *App, texts ...string) {
	a.t.Helper()
	a.ClickText("Source")
	for _, text := range texts {
		a.AwaitText(text)
	}
	a.ClickText("Drawing")
}

func awaitNoLandmark(a *App, name string) {
	a.t.Helper()
	a.Await("the end of "+name, func(s screen.Screen) bool {
		_, there := s.Landmarks[name]
		return !there
	})
}

func TestDrawingGesturesAreOneUndoStepEach(t *testing.T) {
	a := startOnStepPattern(t)
	a.Drag(a.Landmark("transition 0"), a.Landmark("transition 0").Add(image.Pt(0, -30)))
	a.Drag(a.Landmark("head 1"), a.Landmark("state low"))
	a.RightClick(a.Landmark("state done"))
	a.ClickText("Add loop")
	a.Click(a.Landmark("state done"))
	a.Holding("shift", func() { a.Click(a.Landmark("state high")) })
	a.Key("Right")
	awaitSource(a, "// A comment.", "bend=", "high -> low", "done -> done", `pos="210,0"`, `pos="210,-130"`)

	a.Drag(onCanvas(a, 0.02, 0.02), a.Landmark("state high"))
	a.Key("ctrl+c", "ctrl+v")
	a.Landmark("state high2")
	a.Key("Delete")
	awaitNoLandmark(a, "state high2")

	for range 6 {
		a.Key("ctrl+z")
	}
	a.Key("ctrl+0")
	low, high := a.Landmark("state low"), a.Landmark("state high")
	a.Wheel(high, 3)
	if slip := a.Landmark("state high").Sub(high); !slip.In(image.Rect(-1, -1, 2, 2)) || a.Landmark("state low").X > low.X-50 {
		t.Errorf("the wheel did not zoom about the pointer: it slipped by %v", slip)
	}
	a.Quit() // nothing is unsaved, or it would ask
}

func TestEditingAnswersAtOnce(t *testing.T) {
	a := startOnStepPattern(t)
	a.AwaitText("strongest +2.1")
	a.Click(a.Landmark("state high"))
	a.Type("v_rf > 50")
	a.AwaitText("did you mean v_ref?")
	a.Landmark("map stale")
	a.Key("ctrl+a")
	enter(a, "v > 51")
	a.AwaitText("strongest +1.1")

	a.ClickText("no limit")
	enter(a, "2 s")
	awaitSource(a, "stay <= 2 s", `reset="{stay}"`)

	a.ClickText("Parameters")
	knob := image.Pt(onCanvas(a, 0.6, 0).X, a.Text("limit").Y)
	a.Drag(knob, image.Pt(0, knob.Y))
	a.AwaitText("0 events")
	a.Key("ctrl+z")
	a.AwaitText("strongest +1.1")

	a.Drag(a.Landmark("threshold v 51"), a.Landmark("threshold v 51").Add(image.Pt(0, -20)))
	a.AwaitText("0 events")
	a.Key("ctrl+z")
	a.AwaitText("strongest +1.1")

	a.ClickText("Channels")
	a.Drag(a.Text("v_ref"), a.Landmark("state done"))
	a.Key("Return")
	a.Landmark("state found") // or the new condition would never be checked
	a.AwaitText("The match ends after done")

	a.Click(a.Landmark("state low"))
	enter(a, "v < 45")
	a.ClickText("Problems (1)")
	a.AwaitText("never used")
	a.ClickText("Remove it")
	a.AwaitText("No problems found.")

	a.ClickText("Source")
	a.ClickText("}")
	a.Key("Home")
	a.Type("done -> later ")
	a.ClickText("Drawing")
	a.Landmark("state later")
}

func TestBindingLeavesThePatternFileAlone(t *testing.T) {
	a := startOnRingingLog(t, `digraph { a [init=1, label="speed > 50"]; b [match=1]; a -> b }`)
	a.AwaitText("Bind channels")
	enter(a, "v")
	a.AwaitText("strongest +3.8")
	a.Quit()
}

func TestScreenshotsOfTheEditor(t *testing.T) {
	folder := screenshotFolder(t)
	a := startOnRingingLog(t, "digraph {}")
	a.Menu("View", "Theme", "Light")
	shoot := func(name string, below int) {
		a.Hover(image.Pt(640, 712))
		area := image.Rectangle{a.Landmark("canvas top left").Sub(image.Pt(0, 30)), a.Landmark("canvas bottom right").Add(image.Pt(0, below))}
		a.Screenshot(filepath.Join(folder, "patterns-"+name+".png"), area)
	}
	a.must(os.MkdirAll(folder, 0o755))
	drawRinging(a, func(step string) { shoot(step, 0) })

	a.Click(a.Landmark("state crest"))
	a.Type("abs(v - v_rf) < 5")
	shoot("error", 0)
	a.Key("Escape")
	a.ClickText("0")
	a.Type("500 ms\t4 s")
	a.Key("Return")
	shoot("stay", 150)

	a.Key("ctrl+z", "ctrl+z")
	a.ClickText("Parameters")
	for _, definition := range []string{"step = 10", "period = 20 s"} {
		a.ClickText("new parameter, such as limit = 10")
		enter(a, definition)
	}
	for landmark, text := range map[string]string{"state rise": "v - delay(v, 10) > step", "transition 0": "cycle < period, total < 80"} {
		a.Click(a.Landmark(landmark))
		enter(a, text)
	}
	a.Key("Escape")
	shoot("parameters", 150)
}
