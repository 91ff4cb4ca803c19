package desktop

import (
	"fmt"
	"strings"
)

// describeOverrides says where the workspace overrules the pattern's file.
func (w *window) describeOverrides() string {
	o, name := w.bench.Overrides(), w.bench.PatternName()
	if o.Drawing {
		return "The workspace has its own version of " + name + ", which differs from the file."
	}
	var values []string
	for _, p := range o.Parameters {
		values = append(values, fmt.Sprintf("%s is %s here and %s in the file", p.Name, p.InWorkspace, p.InFile))
	}
	return "The workspace overrules " + name + ": " + strings.Join(values, "; ") + "."
}

func (w *window) overridesNotice() notice {
	return notice{w.describeOverrides(), []answer{
		{"Follow the file", func() { w.dropOverrides() }},
		{"Keep", func() {
			w.notice.overridesSeen = true
			w.showNotice()
		}},
	}}
}

// dropOverrides reports whether it went well.
func (w *window) dropOverrides() bool {
	w.editor.Finish()
	return w.workspaceUpdated(w.bench.DropOverrides())
}

func (w *window) workspaceUpdated(err error) bool {
	if err != nil {
		w.showError("The workspace was not updated", err)
	}
	return err == nil
}

// askAboutOverrides is for a workspace that stored every parameter, meant or not.
func (w *window) askAboutOverrides() {
	if len(w.bench.Overrides().Parameters) == 0 {
		return
	}
	w.ask("Which values should hold?",
		w.describeOverrides()+"\n\nAn earlier Zonescope saved this workspace with every parameter, so the pattern may simply have been edited since. Your answer is saved in the workspace.",
		answer{"Not now", func() {}},
		answer{"The workspace's", func() { w.workspaceUpdated(w.bench.KeepOverrides()) }},
		answer{"The file's", func() { w.dropOverrides() }})
}

// afterOverrides asks before a save writes into the pattern's file what only the workspace had.
func (w *window) afterOverrides(save func()) {
	w.editor.Finish()
	o := w.bench.Overrides()
	if !o.Any() {
		save()
		return
	}
	answers := []answer{cancel, {"Overwrite the file", save}}
	if !o.Drawing {
		answers = append(answers, answer{"Keep the file's values", func() {
			if w.dropOverrides() {
				save()
			}
		}})
	}
	w.ask("Save the workspace's changes into the pattern?", w.describeOverrides(), answers...)
}
