package workbench

import (
	"maps"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// This file keeps in the project which files make up each of its logs, and how it is read.

// followSource is due when the user has the open log read in another way. If that is one
// of the project's logs, it is checked that way from now on.
func (p *Project) followSource(log spec.Log) {
	if p.plan.Covers(log.Path) && !sameSource(log, p.plan.SourceOf(log.Path)) {
		p.setImport(log)
		p.setFiles(log)
		p.edited()
	}
}

// setImport notes the settings of a log. Those of the only log are those for any that are added.
func (p *Project) setImport(log spec.Log) {
	own := map[string]logfile.Options{}
	maps.Copy(own, p.plan.OwnImport)
	delete(own, log.Path)
	p.plan.OwnImport = own
	if slices.Equal(p.plan.Logs, []string{log.Path}) {
		p.plan.Import = log.Import
	}
	if SameImport(p.plan.ImportOf(log.Path), log.Import) {
		return
	}
	own[log.Path] = log.Import
	if !slices.Contains(p.plan.Logs, log.Path) {
		p.plan.Logs = append(slices.Clip(p.plan.Logs), log.Path)
	}
}

// setFiles notes the files of a log, as far as they are not those that all logs share.
func (p *Project) setFiles(log spec.Log) {
	own, shared := log.Files, p.plan.Files
	if sameFiles(logset.Set{Reference: own.Reference, Align: own.Align}, logset.Set{Reference: shared.Reference, Align: shared.Align}) {
		own.Reference = nil // so that it follows a later change of those
	}
	all := map[string]logset.Set{log.Path: own}
	for path, files := range p.plan.OwnFiles {
		if path != log.Path {
			all[path] = files
		}
	}
	if own.IsZero() || sameFiles(log.Files, shared) {
		delete(all, log.Path)
	} else if !slices.Contains(p.plan.Logs, log.Path) { // only a log that is named can have files of its own
		p.plan.Logs = append(slices.Clip(p.plan.Logs), log.Path)
	}
	p.plan.OwnFiles = all
}

// OtherReference is a reference of the project that [Reference.Keep] would replace. It is empty if there is none.
func (p *Project) OtherReference() string {
	open := p.w.Reader.Log().Source.Files.Reference
	for _, f := range p.plan.Files.Reference {
		if !slices.ContainsFunc(open, func(g logset.File) bool { return g.Path == f.Path }) {
			return f.Path
		}
	}
	return ""
}

// shareReferences gives all logs the references of one.
func (p *Project) shareReferences(log spec.Log) {
	p.plan.Files.Reference = ForAnyLog(log.Files.Reference)
	if p.plan.Covers(log.Path) {
		p.setFiles(log)
	}
}

// ForAnyLog is some added files without their fixed shifts, which suit only one log. A trigger or a likeness suits all.
func ForAnyLog(files []logset.File) []logset.File {
	files = slices.Clone(files)
	for i, f := range files {
		if IsTime(f.Align) {
			files[i].Align = ""
		}
	}
	return files
}

// IsTime reports whether an alignment is a fixed shift.
func IsTime(alignment string) bool {
	_, err := signal.Nanosecond.Parse(alignment)
	return err == nil
}
