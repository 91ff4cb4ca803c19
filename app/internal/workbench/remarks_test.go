package workbench

import (
	"fmt"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/io/workspace"
)

func seconds(from, to signal.Time) signal.Span {
	return signal.Span{From: from * second, To: to * second}
}

// wantRemarks compares each event's mark and note, written as mark/note.
func (r *rig) wantRemarks(want string) {
	r.t.Helper()
	r.settle()
	var got []string
	events := r.Matcher.Findings().Events
	for _, e := range events {
		mark, note := r.Remarks.On(Findings{Events: events})(e)
		got = append(got, fmt.Sprintf("%s/%s", mark, note))
	}
	if strings.Join(got, " ") != want {
		r.t.Fatalf("the events %s have the remarks %q, want %q", r.events(), got, want)
	}
}

func TestRemarksSurviveAnEdit(t *testing.T) {
	r := pulses(t)
	r.Remarks.Set(Remark{seconds(8, 13), workspace.Wrong, "relay"})
	r.Remarks.Set(Remark{Span: seconds(67, 73), Mark: workspace.Right}) // not quite the event
	r.wantRemarks("wrong/relay right/")
	r.setLimit("3", true)
	r.wantRemarks("wrong/relay / right/")
	r.setLimit("10", true)
	r.wantRemarks("right/")
	r.Editor.Undo()
	r.wantRemarks("wrong/relay / right/")

	r.Remarks.Set(Remark{Span: seconds(68, 74), Note: "fuse"})
	r.wantRemarks("wrong/relay / /fuse")
	if len(r.Remarks.All()) != 2 {
		t.Errorf("a new remark on an event should replace the old: %v", r.Remarks.All())
	}
	r.Remarks.ClearMarks()
	r.wantRemarks("/relay / /fuse")
}

func TestRemarksAreKeptInTheWorkspace(t *testing.T) {
	r := pulses(t)
	r.Remarks.Set(Remark{seconds(8, 13), workspace.Right, "\"größer\"\nals 5"})
	r.settle()
	if unsaved := Abandoned(r.path("unsaved")); !r.Remarks.Dirty() || len(unsaved) != 1 || len(unsaved[0].Opening.Setup.Remarks) != 1 {
		t.Fatalf("a crash would lose the remark: %+v", unsaved)
	}
	r.open("pulses.csv") // the same log again
	r.must(r.Workspace.Save(r.path("w.toml"), workspace.View{}))

	r.write("other.csv", r.read("pulses.csv"))
	r.open("other.csv")
	r.wantRemarks("/ /")
	r.open("w.toml", "other.csv")
	r.wantRemarks("/ /")
	r.open("w.toml", "pulses.csv")
	r.wantRemarks("right/\"größer\"\nals 5 /")
	r.open("w.toml")
	r.wantRemarks("right/\"größer\"\nals 5 /")
	if r.Remarks.Dirty() {
		t.Error("remarks that were just read count as unsaved")
	}
}

func TestAStretchIsSelectedWithoutAPattern(t *testing.T) {
	r := newRig(t)
	r.open("pulses.csv")
	r.Selector.Select(seconds(8, 500))
	if s := r.Selector.Selection(); s.Span() != seconds(8, 100) || s.Verdict != nil {
		t.Errorf("the selection is %+v", s)
	}
}
