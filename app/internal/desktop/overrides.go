package desktop

import (
	"fmt"
	"strings"
)

// describeOverrides says where the workspace overrules the pattern's file.
func (s *saver) describeOverrides() string {
	o, name := s.bench.Workspace.Overrides(), s.bench.Editor.Draft().Name()
	if o.Drawing {
		return "The workspace has its own version of " + name + ", which differs from the file."
	}
	var values []string
	for _, p := range o.Parameters {
		values = append(values, fmt.Sprintf("%s is %s here and %s in the file", p.Name, p.InWorkspace, p.InFile))
	}
	return "The workspace overrules " + name + ": " + strings.Join(values, "; ") + "."
}

// dropOverrides reports whether it went well.
func (s *saver) dropOverrides() bool {
	s.editor.Finish()
	return s.workspaceUpdated(s.bench.Workspace.DropOverrides())
}

func (s *saver) workspaceUpdated(err error) bool {
	s.dialogs.showError("The workspace was not updated", err)
	return err == nil
}

// askAboutOverrides is for a workspace that stored every parameter, meant or not.
func (s *saver) askAboutOverrides() {
	if len(s.bench.Workspace.Overrides().Parameters) == 0 {
		return
	}
	s.dialogs.ask("Which values should hold?",
		s.describeOverrides()+"\n\nAn earlier Zonescope saved this workspace with every parameter, so the pattern may simply have been edited since. Your answer is saved in the workspace.",
		answer{"Not now", nothing},
		answer{"The workspace's", func() { s.workspaceUpdated(s.bench.Workspace.KeepOverrides()) }},
		answer{"The file's", func() { s.dropOverrides() }})
}

// afterOverrides asks before a save writes into the pattern's file what only the workspace had.
func (s *saver) afterOverrides(save func()) {
	s.editor.Finish()
	o := s.bench.Workspace.Overrides()
	if !o.Any() {
		save()
		return
	}
	answers := []answer{cancel, {"Overwrite the file", save}}
	if !o.Drawing {
		answers = append(answers, answer{"Keep the file's values", func() {
			if s.dropOverrides() {
				save()
			}
		}})
	}
	s.dialogs.ask("Save the workspace's changes into the pattern?", s.describeOverrides(), answers...)
}
