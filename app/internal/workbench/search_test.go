package workbench

import "testing"

func TestASearchIsOneStepAndLeavesThePatternsFileAlone(t *testing.T) {
	r := pulses(t)
	opened := r.Draft()
	typed := func(limit string, done bool) { r.Search(opened.Pattern.WithParameter("limit", limit), done) }
	typed("1", false)
	if r.Search(nil, true); r.Draft().Text != opened.Text || r.CanUndo() {
		t.Errorf("an abandoned search leaves a step, or the text %s", r.Draft().Text)
	}
	typed("1", false)
	typed("100", true)
	r.settle()
	if r.Draft().path != "" || r.Dirty() || len(r.Findings().Events) != 0 {
		t.Errorf("the search has the file %q and %d events, and is unsaved: %v", r.Draft().path, len(r.Findings().Events), r.Dirty())
	}
	if r.Undo(); r.Draft().Text != opened.Text || r.Draft().path != opened.path || r.CanUndo() {
		t.Errorf("one undo gives %s in the file %q", r.Draft().Text, r.Draft().path)
	}
	r.setLimit("3", true)
	if typed("100", true); !r.Dirty() {
		t.Error("the unsaved edit in the history is forgotten")
	}
}
