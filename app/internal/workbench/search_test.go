package workbench

import "testing"

func TestASearchIsOneStepAndLeavesThePatternsFileAlone(t *testing.T) {
	r := pulses(t)
	opened := r.Editor.Draft()
	typed := func(limit string, done bool) { r.Editor.Search("", opened.Pattern.WithParameter("limit", limit), done) }
	typed("1", false)
	r.Editor.Search("", nil, true)
	if r.Editor.Draft().Text != opened.Text || r.History.CanUndo() {
		t.Errorf("an abandoned search leaves a step, or the text %s", r.Editor.Draft().Text)
	}
	typed("1", false)
	typed("100", true)
	r.settle()
	if r.Editor.Draft().Path() != "" || r.Project.Dirty() || len(r.Matcher.Findings().Events) != 0 {
		t.Errorf("the search has the file %q and %d events, and is unsaved: %v", r.Editor.Draft().Path(), len(r.Matcher.Findings().Events), r.Project.Dirty())
	}
	r.History.Undo()
	if r.Editor.Draft().Text != opened.Text || r.Editor.Draft().Path() != opened.Path() || r.History.CanUndo() {
		t.Errorf("one undo gives %s in the file %q", r.Editor.Draft().Text, r.Editor.Draft().Path())
	}
	r.setLimit("3", true)
	typed("100", true)
	if !r.Project.Dirty() {
		t.Error("the unsaved edit in the history is forgotten")
	}
}
