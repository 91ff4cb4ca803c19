//go:build windowtest

package windowtest

import (
	"image"
	"path/filepath"
	"testing"
)

func TestRequirementsAreTypedBuiltAndKept(t *testing.T) {
	a := startOnLaps(t)
	a.Key("ctrl+f")
	enter(a, "when G Fo\t < 0, within 3 s, GPS Sp\t < 50")
	a.AwaitText("at some moment within 3 s, `GPS Speed` < 50")
	a.Landmark("timing fails: too late")
	a.Drag(a.Text("GPS Speed"), a.Landmark("part while"))
	a.AwaitText("In each stretch in which `GPS Speed` > 60")
	a.Key("ctrl+z")
	a.ClickText("Add to checks")

	a.Key("F6")
	a.AwaitText("0 of 5 · over by 10 km/h")
	a.ClickText("+ New requirement")
	enter(a, "GPS Sp\t <= 130\tTOP-1")
	a.AwaitText("1 of 1 · 10 km/h to spare")
	a.Key("Escape", "ctrl+z") // which takes the check out, and must not reach the hidden field
	a.AwaitText("1 check on 1 log")
	a.Menu("Edit", "Redo")
	a.RightClick(a.Text("TOP-1"))
	a.ClickText("Edit…")
	a.Key("BackSpace", "BackSpace")
	enter(a, "15")
	a.AwaitText("over by 5 km/h")

	a.RightClick(a.Text("laps.csv"))
	a.ClickText("Take this log out")
	a.AwaitText("2 checks on 0 logs · 1 log taken out")
	a.Key("F6")
	a.AwaitText("at some moment within 3 s")
}

func TestScreenshotsOfARequirement(t *testing.T) {
	folder := screenshotFolder(t)
	a := startOnLaps(t)
	a.Menu("View", "Theme", "Light")
	a.Key("ctrl+r")
	enter(a, "when G Fo\t < 0, within 6 s, GPS Sp\t < 5 for 10 s")
	a.AwaitIdle()
	a.Screenshot(filepath.Join(folder, "patterns-requirement.png"), image.Rectangle{a.Text("Find").Sub(image.Pt(26, 20)), a.Text("Add to checks").Add(image.Pt(56, 20))})
}
