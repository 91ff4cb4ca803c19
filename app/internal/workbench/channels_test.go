package workbench

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func (r *rig) wantFirstChannels(want ...string) {
	r.t.Helper()
	var got []string
	r.Channels.First(len(want), func(names []string) { got = names })
	r.settle()
	if !slices.Equal(got, want) {
		r.t.Errorf("the first channels are %q, want %q", got, want)
	}
}

func TestFirstChannelsAreNoCounters(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,sample,Step_Index,uptime,spare,switch,flow,level\n")
	for i := range 100 {
		fmt.Fprintf(&text, "%d,%d,%d,%d,0,%d,%d,%d\n", i, i+1, i/7%3, 250*i, i/50, i*i%17, i*i%5)
	}
	r := newRig(t)
	r.write("log.csv", text.String())
	r.open("log.csv")
	r.wantFirstChannels("switch", "flow", "level")
}

func TestFirstChannelsOfARealBatteryLog(t *testing.T) {
	const path = "../../../../shared/logs/battery-neware.csv"
	if _, err := os.Stat(path); err != nil {
		t.Skip("the shared logs are absent")
	}
	r := newRig(t)
	request, err := Files(path)
	r.must(err)
	r.carryOut(request)
	r.wantFirstChannels("Current", "Voltage")
}
