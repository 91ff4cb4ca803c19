package workbench

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestAGestureIsOneStep(t *testing.T) {
	r := pulses(t)
	first := r.Editor.Draft().Text
	r.setLimit("6", false)
	r.setLimit("7", false)
	r.setLimit("10", true)
	r.setLimit("11", false)
	r.setLimit("10", true) // abandoned
	r.Editor.Undo()
	if r.Editor.Draft().Text != first || r.Editor.CanUndo() || r.Editor.Dirty() {
		t.Fatalf("after one undo:\n%s", r.Editor.Draft().Text)
	}
	r.wantEvents(pulseEvents)
	r.Editor.Redo()
	r.wantEvents("68-74:2")
	r.Editor.Undo()
	r.setLimit("3", true)
	if r.Editor.CanRedo() {
		t.Error("an edit should end what can be redone")
	}
}

func TestSavingChangesOnlyWhatWasEdited(t *testing.T) {
	r := pulses(t)
	want := strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 6", 1)
	r.setLimit("6", true)
	if err := r.Editor.Save(r.path("no folder/pulse.dot")); err == nil || !r.Editor.Dirty() || r.Editor.Draft().Path() != r.path("pulse.dot") {
		t.Fatalf("a failed save: %v, dirty %v, path %s", err, r.Editor.Dirty(), r.Editor.Draft().Path())
	}
	r.must(r.Editor.Save(r.Editor.Draft().Path()))
	if r.read("pulse.dot") != want || r.Editor.Dirty() {
		t.Errorf("dirty %v, saved:\n%s", r.Editor.Dirty(), r.read("pulse.dot"))
	}
}

func TestTextWithErrorsSavesAndOpensAgain(t *testing.T) {
	const text = "digraph { a -> [ // half a thought\n"
	r := pulses(t)
	r.Editor.EditSource(text, true)
	r.must(r.Editor.Save(r.path("half.dot")))
	r.open("pulse.dot")
	r.open("half.dot")
	e, _ := errors.AsType[*PatternError](r.failure())
	if e == nil || !e.Mendable || r.Editor.Draft().Name() != "pulse.dot" {
		t.Fatalf("got %v, with %s open", e, r.Editor.Draft().Name())
	}
	e.Opening.AsText = true
	r.carryOut(e.Opening)
	if r.Editor.Draft().Text != text || r.Editor.Draft().Unreadable == nil || r.Editor.Dirty() {
		t.Errorf("got %+v", r.Editor.Draft())
	}
}

func TestUnsavedWorkOutlivesACrash(t *testing.T) {
	crashed := pulses(t)
	crashed.setLimit("10", true)
	crashed.settle()
	unsaved := Abandoned(crashed.path("unsaved"))
	if len(unsaved) != 1 || unsaved[0].Opening.Check.Path != crashed.path("pulse.dot") {
		t.Fatalf("found %+v", unsaved)
	}

	next := newRig(t)
	next.recovery = newRecovery(next.Workbench, crashed.path("unsaved"))
	next.carryOut(unsaved[0].Opening)
	next.wantEvents("68-74:2")
	if !next.Editor.Dirty() || next.Editor.Draft().Path() != crashed.path("pulse.dot") {
		t.Errorf("dirty %v, path %s", next.Editor.Dirty(), next.Editor.Draft().Path())
	}
	if files, _ := os.ReadDir(crashed.path("unsaved")); len(files) != 1 {
		t.Errorf("work that is still unsaved should be kept once, not in %v", files)
	}
	next.must(next.Editor.Save(next.Editor.Draft().Path()))
	next.settle()
	if len(Abandoned(crashed.path("unsaved"))) > 0 {
		t.Error("saved work is offered back")
	}
}

func TestTheWorkOfAnOpenWindowIsNotAbandoned(t *testing.T) {
	if _, err := os.FindProcess(os.Getppid()); err != nil {
		t.Skip("the parent cannot stand for another window, as under Wine")
	}
	r := pulses(t)
	r.recovery.workspace = r.path(fmt.Sprintf("unsaved/"+copyName, 1, os.Getppid()))
	r.setLimit("10", true)
	r.settle()
	if _, err := os.Stat(r.recovery.workspace); err != nil {
		t.Fatal(err)
	}
	if len(Abandoned(r.path("unsaved"))) > 0 {
		t.Error("it is offered")
	}
}
