package workbench

import (
	"reflect"
	"strings"
	"testing"

	"zonescope/io/templates"
	"zonescope/io/workspace"
)

func (r *rig) wantLimit(want string) {
	r.t.Helper()
	if got := parametersOf(r.Draft().Pattern)["limit"]; got != want {
		r.t.Fatalf("the limit is %s, want %s", got, want)
	}
}

func (r *rig) wantOverrides(want ...Override) {
	r.t.Helper()
	if got := r.Overrides(); !reflect.DeepEqual(got, Overrides{Parameters: want}) {
		r.t.Fatalf("the overrides are %+v, want %+v", got, want)
	}
}

func (r *rig) editLimitOnDisk(to string) {
	r.write("pulse.dot", strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = "+to, 1))
}

func TestAWorkspaceDoesNotUndoASavedEdit(t *testing.T) {
	for name, before := range map[string]func(*rig){
		"nothing overruled":     func(*rig) {},
		"a parameter overruled": func(r *rig) { r.setLimit("9", true) },
		"the drawing overruled": func(r *rig) { r.EditSource(strings.Replace(r.Draft().Text, "v > limit", "v >= limit", 1), true) },
		"no file yet": func(r *rig) {
			r.carryOut(Request{Workspace: workspace.Workspace{Pattern: workspace.Pattern{Source: r.Draft().Text}}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := pulses(t)
			before(r)
			r.must(r.SaveWorkspace(r.path("w.toml"), workspace.View{ByEnd: true}))
			r.setLimit("10", true)
			r.must(r.SavePattern(r.path("pulse.dot")))
			r.carryOut(Demo())
			r.open("w.toml")
			r.wantLimit("10")
			if r.wantOverrides(); !r.request("w.toml").View.ByEnd {
				t.Error("the workspace has lost its view")
			}
		})
	}
}

func TestAWorkspaceFollowsThePatternUnlessItOverrulesIt(t *testing.T) {
	r := pulses(t)
	r.must(r.SaveWorkspace(r.path("follows.toml"), workspace.View{}))
	r.setLimit("9", true)
	r.must(r.SaveWorkspace(r.path("overrules.toml"), workspace.View{}))
	r.editLimitOnDisk("10")

	r.open("follows.toml")
	r.wantLimit("10")
	r.wantOverrides()

	r.open("overrules.toml")
	r.wantLimit("9")
	r.wantOverrides(Override{"limit", "9", "10"})
	r.must(r.DropOverrides())
	if r.wantLimit("10"); r.Dirty() {
		t.Error("the pattern is as its file has it, and yet unsaved")
	}
	r.open("overrules.toml")
	r.wantLimit("10")
}

func TestAWorkspaceOfVersion1IsAskedAboutOnce(t *testing.T) {
	for want, answer := range map[string]func(*Workbench) error{"5": (*Workbench).KeepOverrides, "10": (*Workbench).DropOverrides} {
		r := newRig(t)
		r.write("w.toml", "zonescope-workspace = 1\nscore = 'supinf'\n[log]\npath = 'pulses.csv'\n[pattern]\npath = 'pulse.dot'\n[pattern.parameters]\nlimit = '5'\n")
		r.editLimitOnDisk("10")
		if r.open("w.toml"); !r.request("w.toml").Ambiguous {
			t.Fatal("nobody would be asked")
		}
		r.wantOverrides(Override{"limit", "5", "10"})
		r.must(answer(r.Workbench))
		r.open("w.toml")
		if r.wantLimit(want); r.request("w.toml").Ambiguous || !strings.Contains(r.read("pulse.dot"), "limit = 10") {
			t.Errorf("after the answer the files read:\n%s\n%s", r.read("w.toml"), r.read("pulse.dot"))
		}
	}
}

func TestUsingATemplateIsOneStep(t *testing.T) {
	r := pulses(t)
	r.setLimit("10", true)
	r.SetThreshold(new(-2.0))
	edited := r.Draft().Text
	stepUp, _ := templates.Find("step_up")
	bindings := stepUp.Guess(r.Log().Header, nil, nil)
	r.UseTemplate(stepUp, blankDraft().typed("", stepUp.Source).Pattern, bindings)
	if r.PatternPath() != "" || r.PatternName() != "step_up" || r.Threshold() != nil || !r.Dirty() {
		t.Fatalf("the template is %s in %q, with the threshold %v, dirty %v", r.PatternName(), r.PatternPath(), r.Threshold(), r.Dirty())
	}
	r.Undo()
	if r.wantEvents("8-13:-2 68-74:2"); r.Draft().Text != edited || r.PatternPath() != r.path("pulse.dot") || r.Bindings() != nil {
		t.Errorf("undoing gave %q with the bindings %v:\n%s", r.PatternPath(), r.Bindings(), r.Draft().Text)
	}
	if r.Redo(); !reflect.DeepEqual(r.Bindings(), bindings) {
		t.Errorf("redoing gave the bindings %v", r.Bindings())
	}
}
