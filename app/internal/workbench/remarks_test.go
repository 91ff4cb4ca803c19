package workbench

import (
	"fmt"
	"strings"
	"testing"

	"zonescope/app/internal/spec"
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
		mark, note := r.Remarks.On(r.Matcher.Findings())(e)
		got = append(got, fmt.Sprintf("%s/%s", mark, note))
	}
	if strings.Join(got, " ") != want {
		r.t.Fatalf("the events %s have the remarks %q, want %q", r.events(), got, want)
	}
}

func TestRemarksSurviveAnEdit(t *testing.T) {
	r := pulses(t)
	r.Remarks.Set(Remark{Span: seconds(8, 13), Mark: workspace.Wrong, Note: "relay"})
	r.Remarks.Set(Remark{Span: seconds(67, 73), Mark: workspace.Right}) // not quite the event
	r.wantRemarks("wrong/relay right/")
	r.setLimit("3", true)
	r.wantRemarks("wrong/relay / right/")
	r.setLimit("10", true)
	r.wantRemarks("right/")
	r.History.Undo()
	r.wantRemarks("wrong/relay / right/")

	r.Remarks.Set(Remark{Span: seconds(68, 74), Note: "fuse"})
	r.wantRemarks("wrong/relay / /fuse")
	if len(r.Remarks.All()) != 2 {
		t.Errorf("a new remark on an event should replace the old: %v", r.Remarks.All())
	}
	r.Remarks.ClearMarks()
	r.wantRemarks("/relay / /fuse")
}

func TestEachLogKeepsItsRemarks(t *testing.T) {
	r := pulses(t)
	r.write("other.csv", r.read("pulses.csv"))
	r.Remarks.Set(Remark{Span: seconds(8, 13), Mark: workspace.Right, Note: "\"größer\"\nals 5"})
	r.open("other.csv")
	r.wantRemarks("/ /")
	r.Remarks.Mark(seconds(68, 74), workspace.Wrong)
	r.open("pulses.csv")
	r.wantRemarks("right/\"größer\"\nals 5 /")
	r.must(r.Project.Save(r.path("w.toml")))

	r.restart()
	r.open("w.toml", "other.csv")
	r.wantRemarks("/ wrong/")
	r.open("w.toml")
	r.wantRemarks("right/\"größer\"\nals 5 /")
	r.wantDirty(false)
}

func TestANoteStaysOffUnrelatedEvents(t *testing.T) {
	r := newRig(t)
	r.write("log.csv", "time,a,b\n0,0,0\n10,9,9\n12,0,0\n20,0,0\n")
	r.open("log.csv")
	search := func(line string) { r.carryOut(Opening{Check: new(spec.NewCheck(spec.Find, line))}) }
	search("a > 5")
	r.must(r.Project.AddOpen(spec.Forbid))
	first := r.Project.Checks()[0]
	r.Remarks.Set(Remark{Span: seconds(10, 12), Note: "relay"})
	for line, want := range map[string]string{"a > 6": "/relay", "b > 5": "/", "a > -1": "/"} {
		search(line)
		r.wantRemarks(want)
	}

	search("a > 6")
	r.must(r.Project.AddOpen(spec.Forbid))
	r.Remarks.Set(Remark{Span: seconds(10, 12), Note: "fuse"})
	r.wantRemarks("/fuse")
	renamed := first.Check
	renamed.Name = "first"
	r.must(r.Project.Update(first, renamed))
	r.carryOut(r.Project.Opening(Place{Check: first}, signal.Span{}))
	r.wantRemarks("/relay")
}

func TestAStretchIsSelectedWithoutAPattern(t *testing.T) {
	r := newRig(t)
	r.open("pulses.csv")
	r.Selector.Select(seconds(8, 500))
	if s := r.Selector.Selection(); s.Span() != seconds(8, 100) || s.Verdict != nil {
		t.Errorf("the selection is %+v", s)
	}
}
