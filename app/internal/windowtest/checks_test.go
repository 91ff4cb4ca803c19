//go:build windowtest

package windowtest

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"zonescope/app/internal/cli"
)

// withCampaign has a folder with a log for each peak.
func withCampaign(t *testing.T, peaks ...int) *App {
	a := New(t)
	a.must(os.Mkdir(a.Path("logs"), 0o700))
	for i, peak := range peaks {
		a.writePeaks(fmt.Sprintf("logs/run%d.csv", i+1), peak)
	}
	a.write("high.dot", `digraph { params="limit = 5"; high [init=1, label="v > limit"]; done [match=1]; high -> done }`)
	return a
}

func (a *App) writePeaks(name string, peak int) {
	a.write(name, fmt.Sprintf("time [s],v [V]\n0,0\n1,%d\n2,0\n3,%d\n4,0\n5,0\n", peak-1, peak))
}

func TestACampaignFromADropToASavedPlan(t *testing.T) {
	a := withCampaign(t, 3, 9, 12)
	a.Start()
	a.AwaitText("6 cases")
	a.Drop(a.Path("logs"), a.Path("high.dot"))
	a.AwaitText("1 check on 3 logs · 1 passed, 2 failed, 0 errors")

	a.ClickText("2 events · over by 4 V")
	a.awaitTitle("high.dot on run2.csv")
	a.AwaitText("FAIL, over by 4 V")
	a.Key("F8")
	a.awaitTitle("high.dot on run3.csv")
	a.AwaitText("FAIL, over by 7 V")

	a.DoubleClick(a.Landmark("condition high"))
	a.Key("ctrl+a")
	a.Type("v > limit + 5")
	a.Key("Return")
	a.ClickText("Update the check")
	a.Key("ctrl+f")
	a.Type("v < 1")
	a.Key("Return")
	a.AwaitText("3 events")
	a.Key("F6")
	a.ClickText("Add what is open")
	a.ClickText("Must occur at least once")
	a.AwaitText("2 checks on 3 logs · 5 passed, 1 failed, 0 errors")
	a.writePeaks("logs/run4.csv", 20)
	a.AwaitText("2 checks on 4 logs · 6 passed, 2 failed, 0 errors")

	a.ClickText("2 events · over by 10 V")
	a.Landmark("other v < 1")
	a.Key("F6", "ctrl+s")
	a.ChooseFile(a.Path("plan.toml"))
	a.AwaitFile("plan.toml")
	var out bytes.Buffer
	status := cli.Run(t.Context(), []string{"check", "--plan", a.Path("plan.toml")}, cli.Streams{Out: &out, Err: &out})
	if status != 1 || !strings.Contains(out.String(), "2 patterns on 4 logs: 6 passed, 2 failed, 0 errors") {
		t.Errorf("the command has the status %d and says:\n%s", status, &out)
	}
}

func TestManyChecksOnOneLogReadAsAList(t *testing.T) {
	a := withCampaign(t, 9)
	plan := "logs = ['logs']\n"
	for limit := 5; limit < 17; limit++ {
		plan += fmt.Sprintf("[[check]]\nassert = 'v < %d'\n", limit)
	}
	a.write("plan.toml", plan)
	a.Start("plan.toml")
	a.AwaitText("12 checks on 1 log · 7 passed, 5 failed")
	if first, last := a.Text("v < 5"), a.Text("v < 16"); last.Y <= first.Y || a.Text("1 of 1 · 7 V to spare").Y != last.Y {
		t.Errorf("the first check is at %v, and the last at %v", first, last)
	}
	a.Key("Down", "Down")
	a.AwaitText("FAIL: v < 6 on run1.csv")
	a.Menu("Report", "Export the verdicts as CSV…")
	a.ChooseFile(a.Path("verdicts.csv"))
	a.AwaitFile("verdicts.csv")
}

func TestKeysDoNotReachADrawingBehindAnotherTab(t *testing.T) {
	a := withCampaign(t, 9)
	a.Start("logs/run1.csv", "high.dot")
	a.AwaitText("2 events")
	a.ClickText("Source")
	a.ClickText("Why this score")
	a.Key("ctrl+a", "ctrl+x")
	a.ClickText("Drawing")
	a.Landmark("condition high")
}

func TestScreenshotsOfTheChecks(t *testing.T) {
	folder, a := screenshotFolder(t), New(t)
	a.must(os.MkdirAll(a.Path(".config/zonescope"), 0o700))
	a.write(".config/zonescope/preferences.toml", "zonescope-preferences = 1\ntheme = 'light'\n")
	a.must(os.CopyFS(a.Home, os.DirFS("../../../assets/demo")))
	a.must(os.Mkdir(a.Path("logs"), 0o700))
	rows := strings.SplitAfter(string(a.AwaitFile("bench.csv")), "\n")
	for i, day := range []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday"} {
		a.write(fmt.Sprintf("logs/%d-%s.csv", i+1, day), rows[0]+strings.Join(rows[1+800*i:1+800*(i+1)], ""))
	}
	a.write("nightly.toml", `logs = ["logs"]
[[check]]
forbid = "overshoot.dot"
[[check]]
name = "reaches speed"
require = "speed > 78 for 10 s"
[[check]]
name = "hot under load"
forbid = "coolant > 85 then throttle > 60"
[[check]]
forbid = "speed > 95"
`)
	a.Start("nightly.toml")
	a.Resize(image.Pt(1280, 640))
	a.AwaitText("4 checks on 6 logs")
	a.AwaitIdle()
	a.Key("Down", "Down")
	a.Hover(image.Pt(700, 10))
	a.Screenshot(filepath.Join(folder, "checks.png"), image.Rect(0, 0, 1280, 340))
}
