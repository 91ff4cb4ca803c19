//go:build windowtest

package windowtest

import (
	"io"
	"strings"
	"testing"
)

func TestABenchPipedIntoTheWindow(t *testing.T) {
	a := withPulses(t)
	lines := strings.SplitAfter(string(a.AwaitFile("pulses.csv")), "\n")
	send := func(lines []string) {
		_, err := io.WriteString(a.Input, strings.Join(lines, ""))
		a.must(err)
	}
	a.Start("-", "pulse.dot", "--last", "40s")
	a.AwaitText("Waiting for the first rows of standard input")
	send(lines[:30])
	a.AwaitText("1 event so far · strongest +3 V · following")
	a.awaitRest("while the bench is silent")
	send(lines[30:])
	a.AwaitText("2 events so far · strongest +7 V")
	a.AwaitText("plays what is in view")
	a.Key("ctrl+s")
	a.ChooseFile(a.Path("w.toml"))
	if saved := string(a.AwaitFile("w.toml")); !strings.Contains(saved, "from = '60', to = '100'") {
		t.Errorf("the last 40 s are not in view:\n%s", saved)
	}
	a.must(a.Input.Close())
	a.AwaitText("2 events · strongest +7 V")
	a.Quit()
}

func TestFollowingFromTheCommandLine(t *testing.T) {
	a := withPulses(t)
	a.write("live.csv", "")
	a.Start("--follow", "live.csv", "pulse.dot")
	a.AwaitText("Waiting for")
	a.write("live.csv", string(a.AwaitFile("pulses.csv")))
	a.AwaitText("2 events so far · strongest +7 V · following")
	a.Quit()
}

func TestAReportDuringAReplayEndsAtThePlayhead(t *testing.T) {
	a := withPulses(t)
	a.Start("pulses.csv", "pulse.dot")
	a.AwaitText("2 events")
	a.slide("Play", 0.5)
	a.AwaitText("1 event so far")
	a.Menu("File", "Export", "Report on what is open…")
	a.ChooseFile(a.Path("report.html"))
	report := string(a.AwaitFile("report.html"))
	for text, wanted := range map[string]bool{"replayed up to": true, "1 event": true, "3 V": true, "7 V": false, ">FAIL": false, "forbidden": false} {
		if strings.Contains(report, text) != wanted {
			t.Errorf("whether the report says %q should be %v", text, wanted)
		}
	}
}
