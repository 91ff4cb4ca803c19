package desktop

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/internal/pane/advice"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
	"zonescope/ui/importer"
)

// changeImport offers to read the open log another way.
func (op *opener) changeImport() {
	r := workbench.Opening{Log: op.bench.Reader.Log().Source, Follow: op.bench.Reader.Following()}
	r.Log.Import = op.bench.Reader.Log().Applied()
	op.showImporter(r)
}

// showImporter lets the user settle how an opening's log is read, and then carries it out.
func (op *opener) showImporter(r workbench.Opening) {
	op.askImport(r.Log, func(o logfile.Options) {
		r.Log.Import = o
		op.bench.Open(r.AsSet())
	})
}

// askImport lets the user settle how a file is read.
func (op *opener) askImport(source spec.Log, use func(logfile.Options)) {
	var settings []importer.Setting
	values := map[string]string{}
	for _, s := range logfile.Settings() {
		settings = append(settings, importer.Setting{Name: s.Name, Label: s.Label, Help: s.Help, Choices: s.Choices, Free: s.Free, Files: s.Paths})
		if value := *s.Field(&source.Import); value != "" {
			values[s.Name] = value
		}
	}
	form := importer.New(settings, values)
	open := op.dialogs.show("How to read "+filepath.Base(source.Path), form,
		answer{"Cancel", op.bench.Reader.StopPreview}, answer{"Open", func() { use(source.Import) }})
	var shown *logfile.Preview
	form.OnRemember = func() { op.rememberImport(shown, source.Path) }
	form.OnChange = func(values map[string]string) {
		for _, s := range logfile.Settings() {
			*s.Field(&source.Import) = values[s.Name]
		}
		open.Disable()
		op.bench.Reader.Preview(source, func(p *logfile.Preview) {
			shown = p
			form.SetPreview(previewOf(p, source))
			if p.Err == nil {
				open.Enable()
			}
		})
	}
	form.OnBrowse = func(name string) {
		q := dbcFiles.beside(source.Path)
		if name == "profile" {
			q = profileFiles.titled("Use a profile")
		}
		op.dialogs.chooseToRead(q, func(path string) { form.Set(name, logfile.JoinPaths(form.Values()[name], path)) })
	}
	form.OnChange(values)
}

var profileFiles = FileQuestion{Kind: "Import profiles", Extensions: []string{strings.TrimPrefix(logfile.ProfileExtension, ".")}}

// rememberImport asks for a name, and keeps the settings of a preview as a profile.
func (op *opener) rememberImport(p *logfile.Preview, log string) {
	stem, _, _ := strings.Cut(filepath.Base(log), ".")
	op.dialogs.askText("Name this kind of file", "Such as the instrument", strings.TrimRight(stem, "0123456789_- "), "Remember", func(name string) {
		name = cmp.Or(strings.TrimSpace(name), stem)
		path := op.bench.ProfilePath(name)
		saveCopy := func() {
			op.dialogs.chooseNewFile(profileFiles.titled("Save the profile").proposing("", strings.TrimSuffix(filepath.Base(path), logfile.ProfileExtension)),
				func(path string) { op.saveProfile(p, name, path, nothing) })
		}
		save := func() {
			op.saveProfile(p, name, path, func() {
				op.dialogs.ask("The settings are remembered", "Files like this one now open with the profile “"+name+"”. "+
					"A colleague, a plan or the command line needs a copy of it.", answer{"Close", nothing}, answer{"Save a copy…", saveCopy})
			})
		}
		if _, err := os.Lstat(path); err != nil {
			save()
			return
		}
		op.dialogs.ask("Replace the profile?", "There is a profile “"+name+"” already.", cancel, answer{"Replace", save})
	})
}

func (op *opener) saveProfile(p *logfile.Preview, name, path string, saved func()) {
	runner.Go("saving a profile", func() error { return p.SaveProfile(path, name) }, func(err error) {
		fyne.Do(func() {
			op.dialogs.showError("The profile was not saved", err)
			if err == nil {
				saved()
			}
		})
	})
}

func previewOf(p *logfile.Preview, source spec.Log) importer.Preview {
	preview := importer.Preview{Guesses: map[string]string{}, Choices: p.Choices, Lines: p.Lines, Tail: p.Tail, TailLine: p.TailLine, Starts: p.Starts, Table: p.Table}
	for _, d := range p.Decisions {
		preview.Guesses[d.Name] = d.Value
	}
	cureOf := func(c logfile.Cure) importer.Cure {
		if at := slices.IndexFunc(logfile.Settings(), func(s logfile.Setting) bool { return s.Name == c.Setting }); at >= 0 && c.Value != "" {
			c.Value = *logfile.Settings()[at].Field(new(c.Apply(source.Import)))
		}
		return importer.Cure{Label: c.Label, Setting: c.Setting, Value: c.Value}
	}
	for _, r := range p.Readings {
		preview.Readings = append(preview.Readings, importer.Reading{Cure: cureOf(r.Cure), Summary: extentOf(r.File), Table: r.Table})
	}
	var cures []logfile.Cure
	switch question, ambiguous := errors.AsType[*logfile.AmbiguousError](p.Err); {
	case ambiguous:
		const mostButtons = 5 // more are left to the setting's own menu
		preview.Problem, preview.Asked = sentence(errors.New(question.Reason)), question.Setting
		if len(question.Cures) <= mostButtons {
			cures = question.Cures
		}
	case p.Err != nil:
		preview.Problem = sentence(errors.New(strings.TrimPrefix(p.Err.Error(), source.Path+": ")))
	default:
		// The buttons answer the first warning that has some, which is therefore listed first.
		warnings := slices.Clone(p.File.Warnings)
		cures = slices.DeleteFunc(slices.Clone(p.File.Cures), func(c logfile.Cure) bool { return c.Warning != p.File.Cures[0].Warning })
		if len(cures) > 0 {
			warnings = slices.Insert(slices.DeleteFunc(warnings, func(w string) bool { return w == cures[0].Warning }), 0, cures[0].Warning)
		}
		for _, warning := range warnings {
			preview.Warnings = append(preview.Warnings, warningSentence(p.File.Report, warning))
		}
		preview.Summary = extentOf(p.File)
	}
	for _, cure := range cures {
		preview.Cures = append(preview.Cures, cureOf(cure))
	}
	return preview
}

func extentOf(file *logfile.File) string {
	log := file.Log
	length := present.NewClock(log.Header, log.Span).Duration(log.Span.Length())
	return strings.Join([]string{count(file.Rows, "row"), count(len(log.Channels), "channel"), length}, " · ")
}

// labelSettings lets messages call the import settings as their dialog does.
func labelSettings() {
	for _, s := range logfile.Settings() {
		advice.LabelSetting(s.Name, s.Label)
	}
}

// warningSentence is [sentence] for a warning. Its advice is left to the buttons of its cures.
func warningSentence(report logfile.Report, warning string) string {
	if at := slices.IndexFunc(report.Cures, func(c logfile.Cure) bool { return c.Warning == warning }); at >= 0 {
		warning = report.Cures[at].Reason
	}
	return sentence(errors.New(warning))
}
