package workbench

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"zonescope/io/templates"
)

func TestAGestureIsOneStep(t *testing.T) {
	r := pulses(t)
	first := r.Editor.Draft().Text
	r.setLimit("6", false)
	r.setLimit("7", false)
	r.setLimit("10", true)
	r.setLimit("11", false)
	r.setLimit("10", true) // abandoned
	r.History.Undo()
	if r.Editor.Draft().Text != first || r.History.CanUndo() || r.Project.Dirty() {
		t.Fatalf("after one undo:\n%s", r.Editor.Draft().Text)
	}
	r.wantEvents(pulseEvents)
	r.History.Redo()
	r.wantEvents("68-74:2")
	r.History.Undo()
	r.setLimit("3", true)
	if r.History.CanRedo() {
		t.Error("an edit should end what can be redone")
	}
}

func TestAnExportChangesOnlyWhatWasEdited(t *testing.T) {
	r := pulses(t)
	want := strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 6", 1)
	r.setLimit("6", true)
	if err := r.Editor.Export(r.path("no folder/pulse.dot")); err == nil || !r.Project.Dirty() || r.Editor.Draft().Path() != r.path("pulse.dot") {
		t.Fatalf("a failed save: %v, dirty %v, path %s", err, r.Project.Dirty(), r.Editor.Draft().Path())
	}
	r.must(r.Editor.Export(r.Editor.Draft().Path()))
	if r.read("pulse.dot") != want || r.Project.Dirty() {
		t.Errorf("dirty %v, saved:\n%s", r.Project.Dirty(), r.read("pulse.dot"))
	}
}

func TestTextWithErrorsSavesAndOpensAgain(t *testing.T) {
	const text = "digraph { a -> [ // half a thought\n"
	r := pulses(t)
	r.Editor.EditSource(text, true)
	r.must(r.Editor.Export(r.path("half.dot")))
	r.open("pulse.dot")
	r.open("half.dot")
	e, _ := errors.AsType[*PatternError](r.failure())
	if e == nil || !e.Mendable || r.Editor.Draft().Name() != "pulse.dot" {
		t.Fatalf("got %v, with %s open", e, r.Editor.Draft().Name())
	}
	e.Opening.AsText = true
	r.carryOut(e.Opening)
	if r.Editor.Draft().Text != text || r.Editor.Draft().Unreadable == nil || r.Project.Dirty() {
		t.Errorf("got %+v", r.Editor.Draft())
	}
}

func TestUsingATemplateIsOneStep(t *testing.T) {
	r := pulses(t)
	r.setLimit("10", true)
	r.Editor.SetThreshold(new(-2.0))
	edited := r.Editor.Draft().Text
	stepUp, _ := templates.Find("step_up")
	bindings := stepUp.Guess(r.Reader.Log().Header, nil, nil)
	r.Editor.UseTemplate(stepUp, blankDraft().typed("", stepUp.Source).Pattern, bindings)
	if r.Editor.Draft().Path() != "" || r.Editor.Draft().Name() != "step_up" || r.Editor.Draft().Threshold() != nil || !r.Project.Dirty() {
		t.Fatalf("the template is %s in %q, with the threshold %v, dirty %v", r.Editor.Draft().Name(), r.Editor.Draft().Path(), r.Editor.Draft().Threshold(), r.Project.Dirty())
	}
	r.History.Undo()
	r.wantEvents("8-13:-2 68-74:2")
	if r.Editor.Draft().Text != edited || r.Editor.Draft().Path() != r.path("pulse.dot") || r.Editor.Draft().Bindings() != nil {
		t.Errorf("undoing gave %q with the bindings %v:\n%s", r.Editor.Draft().Path(), r.Editor.Draft().Bindings(), r.Editor.Draft().Text)
	}
	r.History.Redo()
	if !reflect.DeepEqual(r.Editor.Draft().Bindings(), bindings) {
		t.Errorf("redoing gave the bindings %v", r.Editor.Draft().Bindings())
	}
}
