package workbench

import (
	"errors"
	"testing"

	"zonescope/internal/learn"
	"zonescope/io/workspace"
)

func TestLearningIsOneStepToUndo(t *testing.T) {
	r := pulses(t)
	r.Remarks.Set(Remark{Span: seconds(6, 17), Mark: workspace.Right})
	r.Remarks.Set(Remark{Span: seconds(66, 78), Mark: workspace.Right})
	r.Editor.Learn([]string{"v", "v - 1"}, func() {})
	r.settle()
	events, right := r.Matcher.Findings().Events, 0
	for _, e := range events {
		if mark, _ := r.Remarks.On(r.Matcher.Findings())(e); mark == "right" {
			right++
		}
	}
	if right != 2 || r.Editor.Draft().Path() != "" || !r.Editor.Edited() {
		t.Errorf("the learned pattern has the file %q and the events %s", r.Editor.Draft().Path(), r.events())
	}
	r.History.Undo()
	r.wantEvents(pulseEvents)
	if r.Editor.Draft().Name() != "pulse.dot" || r.Editor.Edited() {
		t.Errorf("undoing gives %s", r.Editor.Draft().Name())
	}
}

func TestConflictingExamplesLeaveThePattern(t *testing.T) {
	r := pulses(t)
	r.Remarks.now = remarkList{{Span: seconds(6, 17), Mark: workspace.Right}, {Span: seconds(6, 17), Mark: workspace.Wrong}}
	r.Editor.Learn([]string{"v"}, func() { t.Error("something was learned") })
	r.wantEvents(pulseEvents)
	if _, conflict := errors.AsType[*learn.ConflictError](r.failure()); !conflict {
		t.Error("the examples are not said to conflict")
	}
}
