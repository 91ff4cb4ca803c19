//go:build windowtest

package windowtest

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

func TestEventsSideBySide(t *testing.T) {
	a := Start(t)
	a.showDemoPattern()

	a.Click(a.Landmark("tab Trend"))
	a.Key("n")
	a.AwaitText("Matches with 2.71 km/h to spare")
	second := a.Landmark("trend selection")
	a.Key("n")
	a.AwaitText("Matches with 5.54 km/h to spare")
	a.Click(second)
	a.AwaitText("Matches with 2.71 km/h to spare")
	a.awaitRest("on the trend")

	a.Click(a.Landmark("tab Overlay"))
	a.Click(a.Landmark("overlay Align at: start"))
	a.ClickText("stepped")
	a.Landmark("overlay Align at: stepped")
	a.AwaitIdle()
	a.awaitRest("on the overlay")

	for _, export := range []struct{ item, file, text string }{
		{"Overlay as SVG…", "overlay.svg", "speed [km/h] in 3 events, by the time from the start of stepped"},
		{"Trend as SVG…", "trend.svg", ">5.67<"},
		{"Report on what is open…", "report.html", "The events on top of each other"},
	} {
		a.Menu("File", "Export", export.item)
		a.ChooseFile(a.Path(export.file))
		if !bytes.Contains(a.AwaitFile(export.file), []byte(export.text)) {
			t.Errorf("%s lacks %q", export.file, export.text)
		}
	}
}

// drifting is a log of 10,000 pressure pulses that ring, and grow slowly higher. A few are far too high.
func drifting() string {
	random, log := rand.New(rand.NewPCG(1, 2)), []byte("time [s],pressure [bar],valve\n")
	for pulse := range 10_000 {
		height, width, decay := 8+0.5*random.NormFloat64()+float64(pulse)/8000, 56+random.Float64()*24, 8+4*random.Float64()
		if random.IntN(500) == 0 {
			height += 3
		}
		for row := range 120 {
			since, pressure, valve := float64(row-20), 0.0, 0
			if since >= width {
				pressure = height * math.Exp((width-since)/6)
			} else if since >= 0 {
				pressure, valve = height*(1-math.Exp(-since/decay)*math.Cos(since/5)), 1
			}
			log = fmt.Appendf(log, "%.3f,%.2f,%d\n", float64(120*pulse+row)/200, pressure+0.05*random.NormFloat64(), valve)
		}
	}
	return string(log)
}

func TestScreenshotsOfTenThousandEvents(t *testing.T) {
	folder, a := screenshotFolder(t), New(t)
	a.write("pulses.csv", drifting())
	a.write("pulse.dot", `digraph { measure="peak = max(pressure)"
		open [init=1, label="when(valve > 0.5)"]; high [label="pressure > 6"]; done [match=1]
		open -> high [guard="c < 0.2"]; high -> done }`)
	a.Start(a.Path("pulses.csv"), a.Path("pulse.dot"))
	a.AwaitText("10,000 events ·")
	a.AwaitIdle()
	corner := a.Landmark("tab Map").Sub(image.Pt(20, 14))
	pane := image.Rectangle{Min: corner, Max: a.Landmark("map bottom right").Add(image.Pt(14, 20))}
	for _, tab := range []string{"Overlay", "Trend"} {
		a.Click(a.Landmark("tab " + tab))
		a.Landmark(strings.ToLower(tab))
		a.AwaitIdle()
		a.Screenshot(filepath.Join(folder, "inspection-"+strings.ToLower(tab)+".png"), pane)
	}
}
