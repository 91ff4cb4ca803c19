//go:build windowtest

package windowtest

import (
	"fmt"
	"image"
	"path/filepath"
	"strings"
	"testing"
)

// startOnLaps opens a log of five laps, in each of which the car speeds up to 120 and then brakes.
func startOnLaps(t *testing.T) *App {
	var log strings.Builder
	log.WriteString("time [s],GPS Speed [km/h],G Force Long [g]\n")
	for second := range 300 {
		speed, force := 0, 0.0
		if lap := second % 60; lap < 30 {
			speed, force = 4*lap, 0.1
		} else if lap < 36 {
			speed, force = 120-20*(lap-30), -0.5
		}
		fmt.Fprintf(&log, "%d,%d,%g\n", second, speed, force)
	}
	a := New(t)
	a.write("laps.csv", log.String())
	a.Start(a.Path("laps.csv"))
	a.AwaitText("300 rows")
	return a
}

func TestALineFindsEventsAndAColumnMeasuresThem(t *testing.T) {
	a := startOnLaps(t)
	a.ClickText("Type what to look for")
	a.Type("GPS Sp\t > 500")
	a.AwaitText("Never triggered")
	a.Key("ctrl+a")
	enter(a, "GPS Sp\t > 100 then anything then G Fo\t < -0.3")
	a.AwaitText("The shortest matches give 5")
	a.ClickText("Use the shortest")
	a.AwaitText("5 events")

	a.ClickText("Add a column")
	a.ClickText("Range, from lowest to highest")
	a.ClickText("Add the column")
	a.AwaitText("GPS Speed range")
	a.AwaitText("100 km/h")
	a.awaitRest("with a column of measures")

	a.Key("ctrl+z", "ctrl+z", "ctrl+z")
	a.AwaitText("Type what to look for")
	a.Quit() // nothing is unsaved, or it would ask
}

func TestTheKeyboardDrawsFastThenBraking(t *testing.T) {
	a := startOnLaps(t)
	a.Key("ctrl+shift+n")
	enter(a, "GPS Sp\t > 100")
	a.Key("ctrl+k", "Return")
	enter(a, "G Fo\t < -0.3")
	a.Key("ctrl+2")
	a.Landmark("state found")
	a.AwaitText("5 events · strongest +0.2 g")
	a.Key("Tab", "shift+F10")
	a.AwaitText("Connect to")
}

func TestASliderPlotsItsEvents(t *testing.T) {
	a := Start(t)
	a.showDemoPattern()
	a.ClickText("Parameters")
	a.Landmark("events along limit: up to 6 events")
	a.Landmark("events along within: up to 3 events")
	a.awaitRest("after counting")
}

func TestScreenshotsOfSearching(t *testing.T) {
	folder := screenshotFolder(t)
	a := startOnLaps(t)
	a.Menu("View", "Theme", "Light")
	a.Key("ctrl+f")
	enter(a, "GPS Sp\t > 100 for 2 s then G Fo\t < -0.3")
	a.AwaitText("5 events")
	a.Screenshot(filepath.Join(folder, "patterns-search.png"), image.Rectangle{a.Landmark("canvas top left").Sub(image.Pt(0, 66)), a.Landmark("canvas bottom right")})
	a.Key("ctrl+m", "Down", "Down", "Down", "Down", "Tab", "Tab", "Tab", "Down", "Down")
	a.Screenshot(filepath.Join(folder, "patterns-column.png"), image.Rectangle{a.Text("Measure").Sub(image.Pt(50, 58)), a.Text("Add the column").Add(image.Pt(350, 32))})
}
