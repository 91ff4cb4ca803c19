package desktop

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/io/logfile"
	"zonescope/io/workspace"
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
func (op *opener) askImport(source workspace.Log, use func(logfile.Options)) {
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
	form.OnChange = func(values map[string]string) {
		for _, s := range logfile.Settings() {
			*s.Field(&source.Import) = values[s.Name]
		}
		open.Disable()
		op.bench.Reader.Preview(source, func(p *logfile.Preview) {
			form.SetPreview(previewOf(p, source.Import))
			if p.Err == nil {
				open.Enable()
			}
		})
	}
	form.OnBrowse = func(name string) {
		q := FileQuestion{Title: "Add a CAN database", Folder: filepath.Dir(source.Path), Kind: "CAN databases", Extensions: []string{"dbc", "DBC"}}
		op.dialogs.chooseToRead(q, func(path string) { form.Set(name, logfile.JoinPaths(form.Values()[name], path)) })
	}
	form.OnChange(values)
}

func previewOf(p *logfile.Preview, o logfile.Options) importer.Preview {
	preview := importer.Preview{Guesses: map[string]string{}, Choices: p.Choices, Lines: p.Lines, Table: p.Table}
	for _, d := range p.Decisions {
		preview.Guesses[d.Name] = d.Value
	}
	switch question, ambiguous := errors.AsType[*logfile.AmbiguousError](p.Err); {
	case ambiguous:
		preview.Problem, preview.Asked, preview.Answers = sentence(errors.New(question.Reason)), question.Setting, question.Choices
	case p.Err != nil:
		preview.Problem = sentence(p.Err)
	default:
		log := p.File.Log
		length := present.NewClock(log.Header, log.Span).Duration(log.Span.Length())
		preview.Summary = strings.Join([]string{count(p.File.Rows, "row"), count(len(log.Channels), "channel"), length}, " · ")
		preview.Warnings, preview.Cures = curesOf(p.File.Report, o)
	}
	return preview
}

// curesOf gives the buttons for the first warning that has some, and the warnings with that one first.
func curesOf(report logfile.Report, o logfile.Options) (warnings []string, cures []importer.Cure) {
	first := ""
	for _, cure := range report.Cures {
		for _, s := range logfile.Settings() {
			if s.Name == cure.Setting && cure.Value != "" && cure.Warning == cmp.Or(first, cure.Warning) {
				first, cures = cure.Warning, append(cures, importer.Cure{Label: cure.Label, Setting: s.Name, Value: s.With(*s.Field(&o), cure.Value)})
			}
		}
	}
	warnings = slices.Clone(report.Warnings)
	if first != "" {
		warnings = slices.Insert(slices.DeleteFunc(warnings, func(warning string) bool { return warning == first }), 0, first)
	}
	return warnings, cures
}
