//go:build windowtest

package windowtest

import (
	"strings"
	"testing"
)

func TestTheKeyboardOpensMenus(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	a.Key("F10")
	a.AwaitText("Open project…")
	a.Key("Right")
	a.AwaitText("Undo")
	a.Key("Escape")
	a.awaitGone("Undo")

	a.DoubleClick(a.Landmark("condition high")) // a text field has the focus
	a.Key("alt+h", "Down", "Return")
	a.AwaitText("Ctrl+O Open log")
}

func TestLanesStayWhenAFirstConditionIsTyped(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv")
	a.Landmark("trace temperature")
	a.AwaitIdle()
	empty := a.Widget("resultmap.Map").Area.Dy()

	a.DoubleClick(onCanvas(a, 0.45, 0.2))
	a.Key("F2")
	enter(a, "high")
	enter(a, "v > 5")
	a.Drag(a.Landmark("rim high"), onCanvas(a, 0.45, 0.7))
	a.Key("ctrl+2")
	a.AwaitText("2 events")
	a.AwaitIdle()
	a.Landmark("trace v")
	a.Landmark("trace temperature")
	if filled := a.Widget("resultmap.Map").Area.Dy(); filled <= empty {
		t.Errorf("the map has %d pixels, and had %d while it was empty", filled, empty)
	}
}

func TestATemplateIsUndone(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	a.ClickText("Templates")
	a.AwaitText("These values find")
	a.ClickText("Use this template")
	a.awaitGone("Use this template")
	if title := a.Screen().Title; strings.Contains(title, "pulse.dot") {
		t.Fatalf("the template has the pattern's file: %s", title)
	}
	a.Key("ctrl+z")
	a.awaitTitle("pulse.dot on pulses.csv")
	a.AwaitText("2 events · strongest +7 V")
}

func TestAnOldWorkspaceSaysWhereItOverrulesThePattern(t *testing.T) {
	a := withPulses(t)
	a.write("w.toml", "zonescope-workspace = 1\nlog.path = 'pulses.csv'\npattern.path = 'pulse.dot'\npattern.parameters.limit = '10'\n")
	a.Start("w.toml")
	a.AwaitText("limit is 10 here and 5 in the file")
	a.AwaitText("1 event")
	a.ClickText("Follow the file")
	a.AwaitText("2 events")
	a.Key("ctrl+s")
	a.Quit()
	a.Start("w.toml")
	a.AwaitText("2 events")
}

func TestDroppingFiles(t *testing.T) {
	a := withPulses(t)
	const awkward = "Prüfstand 3 #2 100%.csv"
	a.write(awkward, string(a.AwaitFile("pulses.csv")))
	a.Start()
	a.AwaitText("6 cases")
	a.Drop(a.Path("pulse.dot"), a.Path(awkward))
	a.awaitTitle("pulse.dot on " + awkward)
	a.AwaitText("2 events · strongest +7 V")
	a.Drop(a.Path("pulses.csv"))
	a.AwaitText("Replace the log")
	a.Key("Return")
	a.awaitTitle("pulse.dot on pulses.csv")
	a.Drop(a.Path("gone.csv"))
	a.AwaitText("gone.csv does not exist")
}

func TestMarksAndNotesAreKeptAndExported(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	a.Key("n")
	a.AwaitText("3 V to spare")
	a.Key("w", "t")
	a.AwaitText("Keep the note")
	a.Type("the relay")
	a.Key("Return")
	a.awaitGone("Keep the note")
	a.AwaitText("1 marked or noted")

	a.Key("ctrl+q")
	a.ClickText("Save")
	a.ChooseLastFile(a.Path("w.toml"))
	a.AwaitExit()
	a.Start("w.toml")
	a.AwaitText("2 events")
	a.Menu("File", "Export", "Table as CSV…")
	a.ChooseFile(a.Path("events.csv"))
	if rows := strings.Split(string(a.AwaitFile("events.csv")), "\n"); !strings.Contains(rows[1], "wrong,the relay") || strings.Contains(rows[2], "wrong") {
		t.Errorf("the events are exported as %q", rows)
	}
}

func TestAWarningAppliesItsCure(t *testing.T) {
	a := withPulses(t)
	a.write("gaps.csv", "time [s],v [V]\n"+strings.NewReplacer(",12", ",-9999").Replace(valuesOf(string(a.AwaitFile("pulses.csv")))))
	a.Start("gaps.csv", "v < -1")
	a.AwaitText("1 event")
	a.ClickText("Read -9999 as no value")
	a.AwaitText("read with missing -9999 · 0 events · never triggered")
}

// valuesOf is the first two columns of a log, without its header.
func valuesOf(log string) (rows string) {
	for _, line := range strings.Split(strings.TrimSpace(log), "\n")[1:] {
		rows += line[:strings.LastIndex(line, ",")] + "\n"
	}
	return rows
}
