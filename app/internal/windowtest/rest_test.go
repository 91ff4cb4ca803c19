//go:build windowtest

package windowtest

import (
	"testing"
	"time"

	"zonescope/app/internal/windowtest/screen"
)

// awaitRest waits until the window has painted nothing for a while. A window that
// keeps painting, however seldom, fails the test.
func (a *App) awaitRest(when string) {
	a.t.Helper()
	const calm = 1500 * time.Millisecond // longer than a caret's blink
	frames, since := -1, time.Now()
	a.Await("the window to stop painting "+when, func(s screen.Screen) bool {
		if s.Frames != frames {
			frames, since = s.Frames, time.Now()
		}
		return time.Since(since) > calm
	})
}

func TestTheWindowRests(t *testing.T) {
	a := Start(t)
	a.AwaitText("FAIL, over by 8.76 km/h")
	a.awaitRest("on the demo, with its progress bar hidden")
	a.showDemoPattern()
	a.awaitRest("on the demo's pattern")

	before := a.Screen().Frames
	a.Key("space")
	a.Await("a replay to be counted as frames", func(s screen.Screen) bool { return s.Frames > before+5 })
	a.Key("space")
	a.awaitRest("in a paused replay")
	a.Key("bracketright")
	a.awaitRest("after a replay")

	a.Key("ctrl+t")
	a.AwaitText("Use this template")
	a.awaitRest("with a dialog open")
	a.Key("Escape")
	a.awaitGone("Use this template")
	a.awaitRest("after a dialog")

	a.DoubleClick(a.Landmark("condition too_fast"))
	a.Key("ctrl+a")
	a.Type("sp")
	a.awaitRest("with the focus in a text field that offers completions")
	a.Key("Escape", "Escape")

	for _, tab := range []string{"Source", "Parameters", "Channels"} {
		a.ClickText(tab)
		a.awaitRest("on the tab " + tab)
	}
}
