//go:build windowtest

package windowtest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// raiseLimit edits the pulse's condition so that only the larger pulse matches.
func raiseLimit(a *App) {
	a.t.Helper()
	a.AwaitText("2 events")
	a.DoubleClick(a.Landmark("condition high"))
	a.Key("ctrl+a")
	a.Type("v > 10")
	a.Key("Return")
	a.AwaitText("1 event · strongest +2 V")
}

func TestClosingAsksFirst(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	raiseLimit(a)
	a.Key("ctrl+z")
	a.AwaitText("2 events")
	a.Key("ctrl+y", "ctrl+q")
	a.AwaitText("Save the project?")
	a.Key("Escape")
	a.awaitGone("Save the project?")
	a.Key("ctrl+q")
	a.ClickText("Save")
	a.ChooseLastFile(a.Path("p.toml"))
	a.AwaitExit()
	if project := string(a.AwaitFile("p.toml")); !strings.Contains(project, "v > 10") || a.pattern("pulse.dot").States[1].Label == "v > 10" {
		t.Errorf("the edit should be in the project alone:\n%s", project)
	}
}

func TestWorkComesBackAfterAKill(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	raiseLimit(a)
	a.poll("the copy of the unsaved work", func() bool {
		copies, _ := filepath.Glob(a.Path(".config/zonescope/unsaved/[0-9]*.toml"))
		return len(copies) == 1 && strings.Contains(string(a.AwaitFile(strings.TrimPrefix(copies[0], a.Home))), "v > 10")
	})
	a.Kill()

	a.Start()
	a.ClickText("Restore")
	a.awaitTitle("pulse.dot (unsaved) on pulses.csv")
	a.AwaitText("1 event · strongest +2 V")
}

func TestErrorsLeaveWhatIsOpen(t *testing.T) {
	a := withPulses(t)
	a.write("picture.csv", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")
	a.write("future.toml", "zonescope-workspace = 99\n")
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	for name, message := range map[string]string{"picture.csv": "The log was not opened", "future.toml": "saved by a newer Zonescope"} {
		a.Key("ctrl+o")
		a.ChooseFile(a.Path(name))
		a.AwaitText(message)
		a.Key("Escape")
		a.awaitGone(message)
		a.AwaitText("pulses.csv · 100 rows · 2 channels · 2 events")
	}
}

func TestAMovedLogIsAskedFor(t *testing.T) {
	a := withPulses(t)
	a.write("bench.toml", "zonescope-workspace = 1\nlog.path = 'old/pulses.csv'\npattern.path = 'pulse.dot'\n")
	a.Start("bench.toml")
	a.AwaitText("pulses.csv is no longer in")
	a.ClickText("Find it…")
	a.ChooseFile(a.Path("pulses.csv"))
	a.AwaitText("2 events · strongest +7 V")
}

func TestAGrowingLogCanBeFollowed(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	log, err := os.OpenFile(a.Path("pulses.csv"), os.O_APPEND|os.O_WRONLY, 0)
	a.must(err)
	defer log.Close()

	a.awaitRest("before the file changes") // the notice alone has to wake it
	_, err = log.WriteString("100,9,30\n101,0,30\n")
	a.must(err)
	a.AwaitText("pulses.csv has changed on disk")
	a.ClickText("Follow")
	a.AwaitText("3 events")
	_, err = log.WriteString("102,25,30\n103,0,30\n")
	a.must(err)
	a.AwaitText("4 events so far · strongest +20 V · following")
}

func TestWithoutADisplay(t *testing.T) {
	for display, why := range map[string]string{"": "DISPLAY is not set", "no display": "does not answer"} {
		a := App{Home: t.TempDir(), display: display}
		output, err := a.command(program).CombinedOutput()
		if err != nil || !strings.Contains(string(output), why) || !strings.Contains(string(output), "speed > limit") {
			t.Errorf("%v:\n%s", err, output)
		}
	}
}

func TestShortcutsDoNotEditBehindADialog(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	a.Key("F1")
	a.AwaitText("Keys and pointer")
	a.Key("ctrl+a", "ctrl+x", "Escape")
	a.awaitGone("Keys and pointer")
	a.AwaitIdle()
	a.awaitTitle("pulse.dot on pulses.csv")
}
