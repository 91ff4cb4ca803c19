package workbench

import (
	"strings"
	"testing"
)

func TestChangedFilesAreOfferedForReload(t *testing.T) {
	r := pulses(t)
	r.write("pulses.csv", strings.ReplaceAll(r.read("pulses.csv"), ",12,", ",15.5,"))
	r.await("the news of the log", func() bool { return r.Reader.Outdated() })
	r.wantEvents(pulseEvents)
	r.Reader.Reload()
	r.wantEvents("8-13:3 68-74:10.5")

	r.write("pulse.dot", strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 10", 1))
	r.await("the news of the pattern", func() bool { return r.Editor.Outdated() })
	r.must(r.Editor.Reload())
	r.wantEvents("68-74:5.5")
	if r.Reader.Outdated() || r.Editor.Outdated() || r.Project.Dirty() {
		t.Errorf("outdated: the log %v, the pattern %v; dirty %v", r.Reader.Outdated(), r.Editor.Outdated(), r.Project.Dirty())
	}
	r.History.Undo()
	r.wantEvents("8-13:3 68-74:10.5")
}
