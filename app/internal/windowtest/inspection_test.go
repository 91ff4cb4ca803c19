//go:build windowtest

package windowtest

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"slices"
	"strings"
	"testing"

	"zonescope"
	"zonescope/app/internal/windowtest/screen"
	"zonescope/engine/pattern"
	"zonescope/io/patternfile"
)

// withPulses is an app whose home has pulses.csv and pulse.dot. The pattern finds
// a pulse 3 V over its limit from 10 to 13 s, and one 7 V over from 70 to 74 s.
func withPulses(t testing.TB) *App {
	a := New(t)
	a.must(os.CopyFS(a.Home, os.DirFS("../../../testdata/pulses")))
	return a
}

func (a *App) write(name, text string) {
	a.t.Helper()
	a.must(os.WriteFile(a.Path(name), []byte(text), 0o600))
}

func (a *App) pattern(name string) *pattern.Pattern {
	a.t.Helper()
	file, err := patternfile.Parse(name, a.AwaitFile(name))
	a.must(err)
	return file.Pattern
}

func (a *App) awaitTitle(title string) {
	a.t.Helper()
	a.Await("the title "+title, func(s screen.Screen) bool { return s.Title == title+" – Zonescope" })
}

func (a *App) awaitGone(text string) {
	a.t.Helper()
	a.Await("the end of "+text, func(s screen.Screen) bool { return !s.Shows(text) })
}

// slide clicks the slider beside a text, at a share of its length.
func (a *App) slide(beside string, share float64) {
	a.t.Helper()
	y := a.Text(beside).Y
	row := a.Screen().Within(image.Rect(0, y-10, 2000, y+10)).Widgets
	i := slices.IndexFunc(row, func(w screen.Item) bool { return strings.HasSuffix(strings.ToLower(w.Name), ".slider") })
	if i < 0 {
		a.t.Fatalf("there is no slider beside %q", beside)
	}
	a.Click(row[i].At(share, 0.5))
}

// showDemoPattern goes on from the demo's requirement to its drawn pattern, and selects the strongest event.
func (a *App) showDemoPattern() {
	a.t.Helper()
	a.ClickText("Show a drawn pattern")
	a.AwaitText("3 events · strongest +8.76 km/h")
	a.Key("n", "f")
	a.AwaitText("Matches with 8.76 km/h to spare")
}

func TestTheDemoExplainsItself(t *testing.T) {
	a := Start(t)
	a.AwaitText("Demo: after each step up")
	a.AwaitText("3 of 6 cases passed")
	a.AwaitText("FAIL, over by 8.76 km/h")
	a.Landmark("part speed <= 88")
	if lowest := a.Landmark("timing fails: too short"); lowest.Y > a.Text("Read as STL").Y-20 {
		t.Errorf("the timing diagram is cut off above its last lane, at %v", lowest)
	}
	a.showDemoPattern()
	a.AwaitText("Demo: the pattern on the left")
	window := a.Widget("desktop.statusBar").Area.Max
	if window != image.Pt(1280, 720) {
		t.Errorf("the panes need %v, and must fit 1280 × 720", window)
	}
	a.ClickText("Hide")
	a.awaitGone("Demo:")
	a.Quit()
}

func TestSizesAreRemembered(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv")
	a.Resize(image.Pt(1400, 900))
	plot := a.Widget("signalplot.Plot").Area
	divider := image.Pt(plot.Min.X-3, plot.Min.Y+50)
	a.Drag(divider, divider.Add(image.Pt(150, 0)))
	dragged := a.Widget("signalplot.Plot").Area
	if dragged.Max.X != 1400 || dragged.Min.X < plot.Min.X+100 {
		t.Fatalf("the plot went from %v to %v", plot, dragged)
	}
	a.Quit()

	a.Start("pulses.csv")
	a.Await("the same sizes", func(s screen.Screen) bool {
		plot, _ := screen.Frontmost(s.Widgets, "signalplot.Plot")
		return plot.Area == dragged
	})
}

func TestHelp(t *testing.T) {
	a := Start(t)
	for item, text := range map[string]string{
		"Keys and pointer": "Ctrl+O Open log", "Condition language": "The pattern language", "About Zonescope": "Zonescope " + zonescope.Version(),
	} {
		a.Menu("Help", item)
		a.AwaitText(text)
		a.ClickText("Close")
		a.awaitGone(text)
	}
}

func TestDragReplayAndClick(t *testing.T) {
	a := withPulses(t)
	a.Start("pulse.dot", "pulses.csv")
	a.AwaitText("2 events · strongest +7 V")

	before, from := a.pattern("pulse.dot"), a.Landmark("state done")
	a.Drag(from, from.Add(image.Pt(-120, 0)))
	a.awaitTitle("pulse.dot (unsaved) on pulses.csv")
	a.Key("ctrl+shift+e")
	a.ChooseFile(a.Path("moved.dot"))
	a.awaitTitle("pulse.dot on pulses.csv")
	if after := a.pattern("moved.dot"); !after.SameMeaning(before) || after.States[2].Pos.X > before.States[2].Pos.X-50 {
		t.Errorf("dragging done to the left turned %+v into %+v", before, after)
	}

	a.Key("Escape", "bracketleft") // with a state selected, typing would edit it
	a.AwaitText("0 events so far")
	a.Key("period", "period")
	a.AwaitText("2 s of 100 s")
	a.slide("Play", 0.5)
	a.AwaitText("1 event so far · strongest +3 V")
	a.Click(a.Landmark("map best")) // the better pulse is still to come
	a.AwaitText("Matches with 3 V to spare")

	a.ClickText("Play")
	a.AwaitText("2 events · strongest +7 V")
	a.Key("f")
	a.Click(a.Landmark("map best"))
	a.AwaitText("Matches with 7 V to spare")
	a.Quit()
}

func TestADaysWork(t *testing.T) {
	a := withPulses(t)
	a.Start()
	a.AwaitText("Demo:")
	a.ClickText("Open log")
	a.ChooseFile(a.Path("pulses.csv"))
	a.AwaitText("pulses.csv · 100 rows · 2 channels")
	a.Menu("File", "Open pattern…")
	a.ChooseFile(a.Path("pulse.dot"))
	a.AwaitText("2 events")

	a.ClickText("10×")
	a.ClickText("Fastest")
	a.Key("bracketleft")
	a.AwaitText("0 events so far")
	a.Key("space")
	a.AwaitText("2 events · strongest +7 V")

	a.Click(a.Landmark("map best"))
	a.AwaitText("Matches with 7 V to spare")
	a.Key("n")
	a.AwaitText("Matches with 3 V to spare")
	a.ClickText("Channels")
	a.ClickText("temperature")
	a.Landmark("trace temperature")

	checkExports(t, a)

	a.Menu("View", "Theme", "Dark")
	a.Menu("File", "Save as…")
	a.ChooseFile(a.Path("bench")) // the extension is added
	a.AwaitText("Saved bench.toml")
	selection := a.Landmark("map selection")
	a.Quit()

	a.Start()
	a.awaitTitle("bench.toml: pulse.dot on pulses.csv")
	a.AwaitText("2 events · strongest +7 V")
	a.AwaitText("Matches with 3 V to spare")
	a.Landmark("trace temperature")
	a.Await("the same view", func(s screen.Screen) bool { return s.Landmarks["map selection"].X == selection.X })
	if preferences := string(a.AwaitFile(".config/zonescope/preferences.toml")); !strings.Contains(preferences, "theme = 'dark'") {
		t.Errorf("the preferences are:\n%s", preferences)
	}
	a.Quit()
}

// checkExports expects the first pulse to be selected.
func checkExports(t *testing.T, a *App) {
	export := func(item, name string) []byte {
		t.Helper()
		a.Menu("File", "Export", item)
		a.ChooseFile(a.Path(name))
		a.AwaitText("Exported " + name)
		return a.AwaitFile(name)
	}
	if rows := strings.Split(string(export("Table as CSV…", "events.csv")), "\n"); len(rows) != 4 ||
		!strings.HasPrefix(rows[1], "8,13,3,") || !strings.HasPrefix(rows[2], "68,74,7,") {
		t.Errorf("the events are %q", rows)
	}
	if picture, err := png.Decode(bytes.NewReader(export("View as PNG…", "view.png"))); err != nil || picture.Bounds().Dx() < 1000 {
		t.Errorf("the view is no large picture: %v", err)
	}
	for _, c := range []struct{ item, name, want string }{
		{"View as SVG…", "view.svg", "temperature"},
		{"Selection as CSV…", "selection.csv", "\n10,8"},
		{"Report on what is open…", "report.html", "Matches with 7 V to spare"},
		{"Drawing as SVG…", "drawing.svg", "v &gt; limit"},
	} {
		if text := string(export(c.item, c.name)); !strings.Contains(text, c.want) {
			t.Errorf("%s lacks %q:\n%.1000s", c.name, c.want, text)
		}
	}
}
