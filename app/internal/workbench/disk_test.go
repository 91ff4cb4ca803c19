package workbench

import (
	"os"
	"strings"
	"testing"
)

func (r *rig) awaitEvents(want string) {
	r.t.Helper()
	r.await(want, func() bool { return r.events() == want })
}

func TestFollowing(t *testing.T) {
	r := pulses(t)
	r.Follow(true)
	file, err := os.OpenFile(r.path("pulses.csv"), os.O_APPEND|os.O_WRONLY, 0)
	r.must(err)
	defer file.Close()
	r.changes = 0

	_, err = file.WriteString("100,9,30\n101,0,30\n102,2") // the bench is in the middle of a line
	r.must(err)
	r.awaitEvents(pulseEvents + " 98-101:4")
	_, err = file.WriteString("5,30\n103,0,30\n")
	r.must(err)
	r.awaitEvents(pulseEvents + " 98-101:4 101-103:20")
	if r.changes.Has(LogReplaced) || r.Stale(r.Findings().Basis) {
		t.Error("a log that grows should stay the same log")
	}

	r.write("new.csv", "time,v [V],temperature [°C]\n0,0,20\n1,6,20\n2,0,20\n")
	r.must(os.Rename(r.path("new.csv"), r.path("pulses.csv")))
	if r.awaitEvents("0-2:1"); !r.changes.Has(LogReplaced) {
		t.Error("a shorter log is another")
	}
}

func TestChangedFilesAreOfferedForReload(t *testing.T) {
	r := pulses(t)
	r.write("pulses.csv", strings.ReplaceAll(r.read("pulses.csv"), ",12,", ",15.5,"))
	r.await("the news of the log", func() bool { return r.Outdated().Log })
	r.wantEvents(pulseEvents)
	r.ReloadLog()
	r.wantEvents("8-13:3 68-74:10.5")

	r.write("pulse.dot", strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 10", 1))
	r.await("the news of the pattern", func() bool { return r.Outdated().Pattern })
	r.must(r.ReloadPattern())
	if r.wantEvents("68-74:5.5"); r.Outdated() != (Outdated{}) || r.Dirty() {
		t.Errorf("outdated %+v, dirty %v", r.Outdated(), r.Dirty())
	}
	r.Undo()
	r.wantEvents("8-13:3 68-74:10.5")
}
