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
	first := r.Draft().Text
	r.setLimit("6", false)
	r.setLimit("7", false)
	r.setLimit("10", true)
	r.setLimit("11", false)
	r.setLimit("10", true) // abandoned
	r.Undo()
	if r.Draft().Text != first || r.CanUndo() || r.Dirty() {
		t.Fatalf("after one undo:\n%s", r.Draft().Text)
	}
	r.wantEvents(pulseEvents)
	r.Redo()
	r.wantEvents("68-74:2")
	r.Undo()
	if r.setLimit("3", true); r.CanRedo() {
		t.Error("an edit should end what can be redone")
	}
}

func TestSavingChangesOnlyWhatWasEdited(t *testing.T) {
	r := pulses(t)
	want := strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 6", 1)
	r.setLimit("6", true)
	if err := r.SavePattern(r.path("no folder/pulse.dot")); err == nil || !r.Dirty() || r.PatternPath() != r.path("pulse.dot") {
		t.Fatalf("a failed save: %v, dirty %v, path %s", err, r.Dirty(), r.PatternPath())
	}
	if r.must(r.SavePattern(r.PatternPath())); r.read("pulse.dot") != want || r.Dirty() {
		t.Errorf("dirty %v, saved:\n%s", r.Dirty(), r.read("pulse.dot"))
	}
}

func TestTextWithErrorsSavesAndOpensAgain(t *testing.T) {
	const text = "digraph { a -> [ // half a thought\n"
	r := pulses(t)
	r.EditSource(text, true)
	r.must(r.SavePattern(r.path("half.dot")))
	r.open("pulse.dot")
	r.open("half.dot")
	e, _ := errors.AsType[*PatternError](r.failure())
	if e == nil || !e.Mendable || r.PatternName() != "pulse.dot" {
		t.Fatalf("got %v, with %s open", e, r.PatternName())
	}
	e.Request.AsText = true
	if r.carryOut(e.Request); r.Draft().Text != text || r.Draft().Unreadable == nil || r.Dirty() {
		t.Errorf("got %+v", r.Draft())
	}
}

func TestUnsavedWorkOutlivesACrash(t *testing.T) {
	crashed := pulses(t)
	crashed.setLimit("10", true)
	crashed.settle()
	unsaved, found := Abandoned(crashed.path("unsaved"))
	if !found || unsaved.Name != "pulse.dot" {
		t.Fatalf("found %v: %+v", found, unsaved)
	}

	next := newRig(t)
	next.recovery = RecoveryFile(crashed.path("unsaved"))
	next.carryOut(unsaved.Request)
	if next.wantEvents("68-74:2"); !next.Dirty() || next.PatternPath() != crashed.path("pulse.dot") {
		t.Errorf("dirty %v, path %s", next.Dirty(), next.PatternPath())
	}
	if files, _ := os.ReadDir(crashed.path("unsaved")); len(files) != 1 {
		t.Errorf("work that is still unsaved should be kept once, not in %v", files)
	}
	next.must(next.SavePattern(next.PatternPath()))
	next.settle()
	if _, found := Abandoned(crashed.path("unsaved")); found {
		t.Error("saved work is offered back")
	}
}

func TestTheWorkOfAnOpenWindowIsNotAbandoned(t *testing.T) {
	if _, err := os.FindProcess(os.Getppid()); err != nil {
		t.Skip("the parent cannot stand for another window, as under Wine")
	}
	r := pulses(t)
	r.recovery = r.path(fmt.Sprintf("unsaved/"+recoveryName, 1, os.Getppid()))
	r.setLimit("10", true)
	r.settle()
	if _, err := os.Stat(r.recovery); err != nil {
		t.Fatal(err)
	}
	if _, found := Abandoned(r.path("unsaved")); found {
		t.Error("it is offered")
	}
}
