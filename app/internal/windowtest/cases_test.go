//go:build windowtest

package windowtest

import (
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const settling = "when target > 60, within 12 s, 77 < speed < 83 for 10 s"

// startOnBench checks a requirement on a file with the demo's rows.
func startOnBench(t *testing.T, requirement string) *App {
	a := New(t)
	a.must(os.CopyFS(a.Home, os.DirFS("../../../assets/demo")))
	a.Start("bench.csv")
	a.AwaitText("bench.csv · 4,800 rows")
	a.Key("ctrl+r")
	enter(a, requirement)
	return a
}

func TestCasesAreExplainedReplayedAndWaived(t *testing.T) {
	a := startOnBench(t, "when target > 60, speed <= 95 for 25 s")
	a.AwaitText("5 of 6 cases passed")
	a.ClickText("fail")
	a.AwaitText("FAIL, over by 1.76 km/h:")
	a.Landmark("part speed <= 95")
	a.Landmark("phase hold")
	a.awaitRest("on an open case")

	a.Key("bracketleft")
	a.slide("Play", 0.1) // within the first case
	a.AwaitText("1 pending")
	a.AwaitText("PENDING")
	a.Key("bracketright")
	a.AwaitText("FAIL, over by 1.76 km/h:")

	a.Click(a.Landmark("tab Overlay"))
	a.Landmark("overlay Show: speed")
	a.Click(a.Landmark("tab Trend"))
	a.Landmark("trend selection")

	a.Key("v")
	a.AwaitText("The requirement is added to the checks")
	a.Key("Return") // which does nothing without a reason
	enter(a, "=the rollers slipped")
	a.AwaitText("WAIVED, over by 1.76 km/h:")
	a.AwaitText("5 of 6 cases passed, 1 waived")
	a.Menu("File", "Export", "Table as CSV…")
	a.ChooseFile(a.Path("cases.csv"))
	rows := strings.Split(string(a.AwaitFile("cases.csv")), "\n")
	if len(rows) != 8 || !strings.HasPrefix(rows[2], "waived,1,105,") || !strings.HasSuffix(rows[2], ",'=the rollers slipped") {
		t.Errorf("the cases are %q", rows)
	}
	a.Menu("File", "Export", "View as SVG…")
	a.ChooseFile(a.Path("view.svg"))
	if view := string(a.AwaitFile("view.svg")); !strings.Contains(view, "WAIVED: target rose above 60 at 105 s") {
		t.Errorf("the view does not explain the case:\n%.1000s", view)
	}

	a.Menu("Marks", "Withdraw the waiver…")
	a.ClickText("Withdraw")
	a.AwaitText("FAIL, over by 1.76 km/h:")
}

func TestScreenshotsOfCases(t *testing.T) {
	folder := screenshotFolder(t)
	a := startOnBench(t, settling)
	a.Resize(image.Pt(1366, 768))
	a.Menu("View", "Theme", "Light")
	a.ClickText("pass")
	a.Landmark("phase hold")
	a.AwaitIdle()
	a.Screenshot(filepath.Join(folder, "inspection-cases.png"))
}
