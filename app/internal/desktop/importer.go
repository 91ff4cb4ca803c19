package desktop

import (
	"errors"
	"path/filepath"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/io/logfile"
	"zonescope/ui/importer"
)

// changeImport offers to read the open log another way.
func (w *window) changeImport() {
	r := workbench.Request{Follow: w.following()}
	r.Log = w.bench.Log().Source
	w.showImporter(r)
}

// showImporter lets the user settle how a request's log is read, and then carries it out.
func (w *window) showImporter(r workbench.Request) {
	var settings []importer.Setting
	values := map[string]string{}
	for _, s := range logfile.Settings() {
		settings = append(settings, importer.Setting{Name: s.Name, Label: s.Label, Help: s.Help, Choices: s.Choices, Free: s.Free})
		if value := *s.Field(&r.Log.Import); value != "" {
			values[s.Name] = value
		}
	}
	form := importer.New(settings, values)
	open := w.showDialog("How to read "+filepath.Base(r.Log.Path), form,
		answer{"Cancel", w.bench.StopPreview}, answer{"Open", func() { w.bench.Open(r.AsSet()) }})
	form.OnChange = func(values map[string]string) {
		for _, s := range logfile.Settings() {
			*s.Field(&r.Log.Import) = values[s.Name]
		}
		open.Disable()
		w.bench.Preview(r.Log, func(p *logfile.Preview) {
			form.SetPreview(previewOf(p))
			if p.Err == nil {
				open.Enable()
			}
		})
	}
	form.OnChange(values)
}

func previewOf(p *logfile.Preview) importer.Preview {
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
		preview.Warnings = p.File.Warnings
	}
	return preview
}
