//go:build windowtest

package windowtest

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"zonescope/app/internal/cli"
	"zonescope/app/internal/windowtest/screen"
)

func TestAProjectIsSavedAndReopensAsItWasLeft(t *testing.T) {
	a := withCampaign(t, 3, 9, 12)
	a.write("spec.csv", "id,text,assert\nR1,The voltage stays low.,always v < 5\n")
	a.Start("spec.csv", "logs")
	a.Resize(image.Pt(1366, 768))
	a.AwaitText("1 check on 3 logs · 1 passed, 2 failed")
	a.Key("F8")
	a.AwaitText("run2.csv · 6 rows")
	a.AwaitIdle()
	a.ClickText("Channels")
	a.ClickText("Search, or derive a channel: power = u * i")
	a.Type("twice = 2 * v")
	a.Key("Return")
	a.Landmark("trace twice")
	a.Key("Escape")
	a.Key("c", "t")
	a.AwaitText("Keep the note")
	a.Type("the relay")
	a.Key("Return")
	a.AwaitText("1 marked or noted")

	a.Key("F8")
	a.AwaitText("run3.csv · 6 rows")
	a.awaitGone("marked or noted")
	a.Landmark("trace twice")
	a.Landmark("cursor A")
	a.AwaitIdle()
	a.Key("w")
	a.AwaitText("1 marked or noted")
	a.Key("ctrl+z")
	a.AwaitText("Undid a change to the marks on run3.csv")
	a.awaitGone("marked or noted")
	a.Key("F7")
	a.AwaitText("run2.csv · 6 rows")
	a.AwaitText("1 marked or noted")

	a.Key("ctrl+r", "ctrl+a")
	a.Type("always twice < 20")
	a.Key("Return")
	a.ClickText("Add to checks")
	a.Key("Escape", "equal")
	a.Menu("View", "Below the plot", "Trend")
	a.Menu("Checks", "Title and details of the report…")
	a.AwaitText("such as HIL 3")
	a.Type("Pump rig\tbench\tHIL 3")
	a.Key("Return")
	cursor := a.Landmark("cursor A")
	a.Key("ctrl+q")
	a.AwaitText("Save the project?")
	a.ClickText("Save")
	a.ChooseLastFile(a.Path("bench.toml"))
	a.AwaitExit()

	var out bytes.Buffer
	cli.Run(t.Context(), []string{"check", "--plan", a.Path("bench.toml")}, cli.Streams{Out: &out, Err: &out})
	if !strings.Contains(out.String(), "3 passed, 3 failed") {
		t.Errorf("the command says:\n%s", &out)
	}
	if saved := string(a.AwaitFile("bench.toml")); !strings.Contains(saved, "[about]\ntitle = 'Pump rig'\nbench = 'HIL 3'\n") {
		t.Errorf("it saved:\n%s", saved)
	}

	a.Start()
	a.awaitTitle("bench.toml: always twice < 20 on run2.csv")
	a.AwaitText("1 marked or noted")
	a.Landmark("trace twice")
	a.Landmark("histogram")
	a.Await("the same zoom and cursors", func(s screen.Screen) bool { return s.Landmarks["cursor A"].X == cursor.X })
	a.Key("F6")
	a.AwaitText("bench.toml · 2 checks on 3 logs · 3 passed, 3 failed")
	a.Quit()
}

func TestGoingOnAsksAboutAnEditedCheck(t *testing.T) {
	a := withCampaign(t, 9, 12)
	a.Start("logs", "high.dot")
	a.AwaitText("0 passed, 2 failed")
	a.Key("F8")
	a.awaitTitle("high.dot on run1.csv")
	a.DoubleClick(a.Landmark("condition high"))
	a.Key("ctrl+a")
	a.Type("v > 10")
	a.Key("Return", "F8")
	a.AwaitText("Keep the changes?")
	a.Key("Return")
	a.AwaitText("run2.csv · 6 rows")
	a.AwaitText("2 events, over by 2 V")
	a.Key("F6")
	a.AwaitText("1 passed, 1 failed")
	a.Key("ctrl+z")
	a.AwaitText("0 passed, 2 failed")
}
