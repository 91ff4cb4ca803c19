package workbench

import (
	"reflect"
	"strings"
	"testing"

	"zonescope/app/internal/spec"
	"zonescope/io/templates"
	"zonescope/io/workspace"
)

func (r *rig) wantLimit(want string) {
	r.t.Helper()
	if got := parametersOf(r.Editor.Draft().Pattern)["limit"]; got != want {
		r.t.Fatalf("the limit is %s, want %s", got, want)
	}
}

func (r *rig) wantOverrides(want ...Override) {
	r.t.Helper()
	if got := r.Workspace.Overrides(); !reflect.DeepEqual(got, Overrides{Parameters: want}) {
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
		"the drawing overruled": func(r *rig) {
			r.Editor.EditSource(strings.Replace(r.Editor.Draft().Text, "v > limit", "v >= limit", 1), true)
		},
		"no file yet": func(r *rig) {
			r.carryOut(Opening{Check: &spec.Check{Source: spec.Source{Digraph: r.Editor.Draft().Text}}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := pulses(t)
			before(r)
			r.must(r.Workspace.Save(r.path("w.toml"), workspace.View{ByEnd: true}))
			r.setLimit("10", true)
			r.must(r.Editor.Save(r.path("pulse.dot")))
			r.carryOut(Demo())
			r.open("w.toml")
			r.wantLimit("10")
			r.wantOverrides()
			if !r.request("w.toml").Setup.View.ByEnd {
				t.Error("the workspace has lost its view")
			}
		})
	}
}

func TestAWorkspaceFollowsThePatternUnlessItOverrulesIt(t *testing.T) {
	r := pulses(t)
	r.must(r.Workspace.Save(r.path("follows.toml"), workspace.View{}))
	r.setLimit("9", true)
	r.must(r.Workspace.Save(r.path("overrules.toml"), workspace.View{}))
	r.editLimitOnDisk("10")

	r.open("follows.toml")
	r.wantLimit("10")
	r.wantOverrides()

	r.open("overrules.toml")
	r.wantLimit("9")
	r.wantOverrides(Override{"limit", "9", "10"})
	r.must(r.Workspace.DropOverrides())
	r.wantLimit("10")
	if r.Editor.Dirty() {
		t.Error("the pattern is as its file has it, and yet unsaved")
	}
	r.open("overrules.toml")
	r.wantLimit("10")
}

func TestAWorkspaceOfVersion1IsAskedAboutOnce(t *testing.T) {
	for want, answer := range map[string]func(*Workspace) error{"5": (*Workspace).KeepOverrides, "10": (*Workspace).DropOverrides} {
		r := newRig(t)
		r.write("w.toml", "zonescope-workspace = 1\nscore = 'supinf'\n[log]\npath = 'pulses.csv'\n[pattern]\npath = 'pulse.dot'\n[pattern.parameters]\nlimit = '5'\n")
		r.editLimitOnDisk("10")
		r.open("w.toml")
		if !r.request("w.toml").Setup.Ambiguous {
			t.Fatal("nobody would be asked")
		}
		r.wantOverrides(Override{"limit", "5", "10"})
		r.must(answer(r.Workspace))
		r.open("w.toml")
		r.wantLimit(want)
		if r.request("w.toml").Setup.Ambiguous || !strings.Contains(r.read("pulse.dot"), "limit = 10") {
			t.Errorf("after the answer the files read:\n%s\n%s", r.read("w.toml"), r.read("pulse.dot"))
		}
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
	if r.Editor.Draft().Path() != "" || r.Editor.Draft().Name() != "step_up" || r.Editor.Draft().Threshold() != nil || !r.Editor.Dirty() {
		t.Fatalf("the template is %s in %q, with the threshold %v, dirty %v", r.Editor.Draft().Name(), r.Editor.Draft().Path(), r.Editor.Draft().Threshold(), r.Editor.Dirty())
	}
	r.Editor.Undo()
	r.wantEvents("8-13:-2 68-74:2")
	if r.Editor.Draft().Text != edited || r.Editor.Draft().Path() != r.path("pulse.dot") || r.Editor.Draft().Bindings() != nil {
		t.Errorf("undoing gave %q with the bindings %v:\n%s", r.Editor.Draft().Path(), r.Editor.Draft().Bindings(), r.Editor.Draft().Text)
	}
	r.Editor.Redo()
	if !reflect.DeepEqual(r.Editor.Draft().Bindings(), bindings) {
		t.Errorf("redoing gave the bindings %v", r.Editor.Draft().Bindings())
	}
}
