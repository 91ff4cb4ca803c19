package workbench

import (
	"strings"
	"testing"
)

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
