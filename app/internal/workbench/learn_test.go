package workbench

import (
	"errors"
	"testing"

	"zonescope/internal/learn"
	"zonescope/io/workspace"
)

func TestLearningIsOneStepToUndo(t *testing.T) {
	r := pulses(t)
	r.SetRemark(Remark{Span: seconds(6, 17), Mark: workspace.Right})
	r.SetRemark(Remark{Span: seconds(66, 78), Mark: workspace.Right})
	r.Learn([]string{"v", "v - 1"}, func() {})
	r.settle()
	events, right := r.Findings().Events, 0
	for _, e := range events {
		if mark, _ := r.Remarks().On(events)(e); mark == "right" {
			right++
		}
	}
	if right != 2 || r.PatternPath() != "" || !r.Dirty() {
		t.Errorf("the learned pattern has the file %q and the events %s", r.PatternPath(), r.events())
	}
	r.Undo()
	if r.wantEvents(pulseEvents); r.PatternName() != "pulse.dot" || r.Dirty() {
		t.Errorf("undoing gives %s", r.PatternName())
	}
}

func TestConflictingExamplesLeaveThePattern(t *testing.T) {
	r := pulses(t)
	r.remarks.now = Remarks{{Span: seconds(6, 17), Mark: workspace.Right}, {Span: seconds(6, 17), Mark: workspace.Wrong}}
	r.Learn([]string{"v"}, func() { t.Error("something was learned") })
	r.wantEvents(pulseEvents)
	if _, conflict := errors.AsType[*learn.ConflictError](r.failure()); !conflict {
		t.Error("the examples are not said to conflict")
	}
}
