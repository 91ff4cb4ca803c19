//go:build windowtest

package windowtest

import (
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheTutorialWorksAsWritten(t *testing.T) {
	followTutorial(New(t), func(string) {})
}

func TestScreenshotsOfTheWindow(t *testing.T) {
	folder, a := screenshotFolder(t), New(t)
	a.must(os.MkdirAll(folder, 0o755))
	picture := func(name string) {
		a.AwaitIdle()
		a.Hover(image.Pt(700, 10)) // where it brings up no tip
		a.Screenshot(filepath.Join(folder, name+".png"))
	}
	followTutorial(a, picture)

	a.Menu("File", "Open the demo")
	a.showDemoPattern()
	a.ClickText("Hide")
	a.Menu("View", "Theme", "Dark")
	a.Key("n")
	a.AwaitText("2.71 km/h to spare")
	a.Key("equal", "equal", "c")
	a.Click(a.Landmark("map End"))
	picture("inspection-dark")
}

// followTutorial does what docs/tutorial.md says, and checks the numbers that it quotes.
func followTutorial(a *App, picture func(name string)) {
	a.must(os.MkdirAll(a.Path(".config/zonescope"), 0o700))
	a.write(".config/zonescope/preferences.toml", "zonescope-preferences = 1\ntheme = 'light'\n")
	a.Start()
	a.AwaitText("FAIL, over by 8.76 km/h")
	picture("window")
	checkAndSignOff(a)
	a.Menu("File", "New project")
	a.Menu("File", "Open the demo")
	a.showDemoPattern()
	a.ClickText("Hide")
	picture("tutorial-pattern")

	askWhy(a, picture)
	replayAndTune(a, picture)
	typeAndCompare(a, picture)
	pointAtAnExample(a, picture)
	drawHotRun(a, picture)

	a.ClickText("Templates")
	a.ClickText("Overshoot")
	a.AwaitText("These values find")
	picture("tutorial-templates")
	a.ClickText("Use this template")
	a.awaitTitle("overshoot (unsaved) on demo")
	a.AwaitMatch(`[1-9] events · strongest \+`)
}

func checkAndSignOff(a *App) {
	check := func(requirement, tally string) {
		a.Key("ctrl+r")
		enter(a, requirement)
		a.AwaitText(tally)
	}
	check(settling, "FAIL, over by 4.05 km/h")
	check(strings.Replace(settling, "12 s", "20 s", 1), "6 of 6 cases passed")

	a.must(os.CopyFS(a.Path("demo"), os.DirFS("../../../assets/demo")))
	a.ClickText("Open log")
	a.ChooseFile(a.Path("demo/bench.csv"))
	a.AwaitText("bench.csv · 4,800 rows")
	check("when target > 60, speed <= 95 for 25 s", "5 of 6 cases passed")
	a.ClickText("fail")
	a.AwaitText("FAIL, over by 1.76 km/h:")
	a.Key("v")
	a.AwaitText("The requirement is added to the checks")
	enter(a, "the rollers slipped")
	a.AwaitText("WAIVED, over by 1.76 km/h:")
	a.Key("F6")
	a.AwaitText("1 check on 1 log")
	a.Menu("Checks", "Export the report as HTML…")
	a.ChooseFile(a.Path("report.html"))
	if !strings.Contains(string(a.AwaitFile("report.html")), "the rollers slipped") {
		a.t.Error("the report lacks the waiver")
	}
	a.Key("ctrl+s")
	a.ChooseFile(a.Path("bench.toml"))
	a.AwaitFile("bench.toml")
	a.Key("F6")
}

func askWhy(a *App, picture func(string)) {
	a.slide("Near misses", 0.5)
	a.AwaitText("5 events")
	a.Key("n")
	a.AwaitText("Misses by 1.56 km/h")
	picture("tutorial-near-miss")
	a.slide("Near misses", 0.02)
	a.AwaitText("3 events")
	a.Key("Escape", "f")
}

func replayAndTune(a *App, picture func(string)) {
	a.slide("Play", 0.575)
	a.AwaitText("2 events so far")
	picture("tutorial-replay")
	a.Key("bracketright")

	line := a.Landmark("threshold speed 88")
	a.Drag(line, line.Add(image.Pt(0, -9)))
	a.AwaitText("2 events")
	a.Key("ctrl+z")
	a.AwaitText("3 events")
}

func typeAndCompare(a *App, picture func(string)) {
	a.Key("ctrl+f")
	a.Type("speed > 85 for 2 s")
	a.Key("Return")
	a.AwaitText("5 events")
	a.ClickText("Add a column")
	a.ClickText("Add the column")
	a.AwaitText("96.76")
	picture("tutorial-line")
	a.Click(a.Landmark("tab Overlay"))
	a.Key("n")
	a.AwaitText("to spare")
	picture("tutorial-overlay")
	a.Click(a.Landmark("tab Map"))
}

func pointAtAnExample(a *App, picture func(string)) {
	a.Key("Escape", "f")
	left, right := a.Landmark("plot left"), a.Landmark("plot right")
	at := func(seconds int) image.Point { return left.Add(right.Sub(left).Mul(seconds).Div(480)) }
	a.Click(a.Landmark("plot Find more like this"))
	a.Drag(at(100), at(135))
	a.AwaitText("To improve the pattern")
	found := a.AwaitMatch(`· ([3-6]) events · strongest`)[1]
	picture("tutorial-example")
	a.Key("n", "n", "n", "w")
	a.AwaitText("2 marked or noted")
	a.ClickText("Learn again")
	a.AwaitMatch(`· [^` + found + `-9] events? · strongest`) // fewer
	a.Key("f")
}

func drawHotRun(a *App, picture func(string)) {
	name := func(state string) {
		a.Key("F2")
		enter(a, state)
	}
	a.Key("ctrl+n")
	a.ClickText("Drop them")
	a.AwaitText("Double-click here to add the first state")
	a.DoubleClick(onCanvas(a, 0.45, 0.15))
	name("pulling")
	enter(a, "when(throttle > 50)")
	a.Drag(a.Landmark("rim pulling"), onCanvas(a, 0.45, 0.5))
	name("hot")
	enter(a, "coolant > 88")
	a.Drag(a.Landmark("rim hot"), onCanvas(a, 0.45, 0.85))
	name("found")
	a.Key("ctrl+2")

	a.Click(a.Landmark("state hot"))
	a.ClickText("no limit")
	enter(a, "30 s")
	a.Click(a.Text("Stay here between").Add(image.Pt(110, 0)))
	enter(a, "10 s")
	a.AwaitText("3 events · strongest +1.2 °C")
	a.AwaitIdle()
	a.Click(a.Landmark("map best"))
	a.AwaitText("1.2 °C to spare")
	a.Key("f")
	picture("tutorial-drawn")
	a.Key("ctrl+shift+e")
	a.ChooseFile(a.Path("hot.dot"))
	a.AwaitText("Exported hot.dot")
	manual, err := os.ReadFile("../../../docs/tutorial.md")
	a.must(err)
	_, listing, _ := strings.Cut(string(manual), "```dot\n")
	listing, _, _ = strings.Cut(listing, "```")
	a.write("listed.dot", listing)
	if !a.pattern("hot.dot").SameMeaning(a.pattern("listed.dot")) {
		a.t.Errorf("the tutorial lists another pattern than it draws:\n%s", a.AwaitFile("hot.dot"))
	}
}
