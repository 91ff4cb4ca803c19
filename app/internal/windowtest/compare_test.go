//go:build windowtest

package windowtest

import (
	"bytes"
	"testing"
)

func TestEventsSideBySide(t *testing.T) {
	a := Start(t)
	a.AwaitText("Matches with 8.76 km/h to spare")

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
		{"Report as HTML…", "report.html", "The events on top of each other"},
	} {
		a.Menu("File", "Export", export.item)
		a.ChooseFile(a.Path(export.file))
		if !bytes.Contains(a.AwaitFile(export.file), []byte(export.text)) {
			t.Errorf("%s lacks %q", export.file, export.text)
		}
	}
}
