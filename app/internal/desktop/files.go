package desktop

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/filesview"
	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
	"zonescope/internal/logpath"
	"zonescope/internal/logset"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/channellist"
	"zonescope/io/logfile"
)

// files joins further files to the open log, shows them, and takes them out again. Moving them is in align.go.
type files struct {
	*window
	bar   *filesview.AlignBar
	moved int      // the index of the added file that a drag moves, or −1
	quiet []string // the added files whose notice the user has hidden
}

func (f *files) commands() []command {
	choose := func(label, title string, role workbench.Role) command {
		return command{label: label, act: func() {
			f.dialogs.chooseToRead(FileQuestion{Title: title}, func(path string) { f.add(role, path) })
		}}
	}
	return []command{
		choose("Its next part…", "Continue the log", workbench.Continues),
		choose("A file with more channels…", "Add the channels of a file", workbench.AddsChannels),
		choose("A reference run…", "Compare with a reference", workbench.IsReference),
	}
}

// ask asks what some dropped logs are for. It reports false where there is only one thing that they can be.
func (f *files) ask(paths []string) (asked bool) {
	if len(paths) == 0 || slices.ContainsFunc(paths, func(path string) bool { return !workbench.IsLog(path) }) {
		return false
	}
	paths, numbered := workbench.NumberedParts(paths)
	title, choices := filepath.Base(paths[0]), f.waysToOpen(paths, numbered)
	if len(paths) > 1 {
		title += " and " + count(len(paths)-1, "more file")
	}
	if f.bench.Reader.HasFile() {
		open := shorten(f.bench.Reader.Log().Name(), longestNote)
		choices = append(choices,
			answer{"Continue " + open + ", as a logger's next part does", func() { f.add(workbench.Continues, paths...) }},
			answer{"Add channels that were recorded at the same time", func() { f.add(workbench.AddsChannels, paths...) }},
			answer{"Be the reference that " + open + " is compared with", func() { f.add(workbench.IsReference, paths...) }})
	}
	if len(choices) == 1 {
		return false
	}
	group := &widget.RadioGroup{Required: true, Selected: choices[0].label}
	for _, choice := range choices {
		group.Options = append(group.Options, choice.label)
	}
	group.OnChanged = func(string) { f.Canvas().Unfocus() } // so that Enter and Escape reach the dialog
	f.Canvas().Unfocus()
	f.dialogs.show("What should "+title+" do?", group, cancel, answer{"OK", func() { choices[slices.Index(group.Options, group.Selected)].act() }})
	return true
}

// waysToOpen lists what dropped logs can do without the open one, the likeliest first.
func (f *files) waysToOpen(paths []string, numbered bool) (choices []answer) {
	var kept logset.Set
	replace := "Replace the log"
	if log := f.bench.Reader.Log(); log != nil && len(log.Source.Files.Reference) > 0 && !slices.ContainsFunc(log.Source.Files.Reference, func(r logset.File) bool { return r.Path == paths[0] }) {
		kept.Reference, replace = workbench.ForAnyLog(log.Source.Files.Reference), replace+", and keep its reference"
	}
	open := func(files logset.Set) func() {
		return func() {
			r, err := workbench.Files(paths[0])
			if err != nil {
				f.dialogs.showError("The file was not opened", err)
				return
			}
			r.Log.Files = files
			f.opener.open(r)
		}
	}
	switch {
	case len(paths) == 1:
		return []answer{{replace, open(kept)}}
	case numbered:
		choices = append(choices, answer{"Open as one log, joined in the order of their numbers", open(logset.Set{Then: paths[1:]})})
	case len(paths) == 2 && logpath.Stem(paths[0]) == logpath.Stem(paths[1]):
		choices = append(choices, answer{"Open as one log, with the channels of both", open(workbench.Joining(logset.Set{}, workbench.AddsChannels, paths[1]))})
	}
	return append(choices, answer{"Be checked one by one, in the Checks view", func() { f.opener.openOrSay(workbench.FilesAsChecks(paths...)) }})
}

func (f *files) add(role workbench.Role, paths ...string) {
	source := f.bench.Reader.Log().Source
	source.Files = workbench.Joining(source.Files, role, paths...)
	f.bench.Reader.Adjust(source, func(err error) {
		if _, ambiguous := errors.AsType[*logfile.AmbiguousError](err); ambiguous && role != workbench.Continues && len(paths) == 1 {
			last := len(source.Files.With) - 1
			if role == workbench.IsReference {
				last += len(source.Files.Reference)
			}
			f.changeImport(source, last)
		} else {
			f.refused("The file was not added")(err)
		}
	})
}

func (f *files) refused(title string) func(error) {
	return func(err error) {
		f.plot.MoveBack()
		f.bar.PreviewShift("")
		f.dialogs.showError(title, err)
	}
}

// changeImport lets the user settle how the added file at an index is read.
func (f *files) changeImport(source spec.Log, added int) {
	file := source.Files.For(source.Path).Added()[added]
	f.opener.askImport(spec.Log{Path: file.Path, Import: file.Import}, f.setImport(source, added))
}

func (f *files) setImport(source spec.Log, added int) func(logfile.Options) {
	return func(o logfile.Options) {
		source.Files = source.Files.Edited(added, func(file *logset.File) { file.Import = o })
		f.bench.Reader.Adjust(source, f.refused("The file was not read"))
	}
}

// cureNotice is the first warning about an added file that a setting would answer, such as that it needs a DBC file.
func (f *files) cureNotice() notice {
	if !f.hasLog() {
		return notice{}
	}
	for i, file := range f.bench.Reader.Log().Added() {
		if len(file.Cures) == 0 || slices.Contains(f.quiet, file.Path) {
			continue
		}
		var answers []answer
		for _, cure := range file.Cures {
			if cure.Warning == file.Cures[0].Warning {
				answers = append(answers, answer{cure.Label, func() { f.applyCure(cure, i) }})
			}
		}
		return notice{filepath.Base(file.Path) + ": " + advice.Reword(file.Cures[0].Reason) + ".", append(answers, answer{"Hide", func() {
			f.quiet = append(f.quiet, file.Path)
			f.notice.refresh()
		}})}
	}
	return notice{}
}

func (f *files) applyCure(cure logfile.Cure, added int) {
	source := f.bench.Reader.Log().Source
	file := source.Files.For(source.Path).Added()[added]
	f.opener.completeCure(cure, spec.Log{Path: file.Path, Import: file.Import}, func() { f.changeImport(source, added) }, f.setImport(source, added))
}

// askWhere asks for one of a log's further files that has moved.
func (f *files) askWhere(r workbench.Opening, missing string) {
	f.opener.askWhere("file", missing, func(path string) {
		r.Log.Files = r.Log.Files.For(r.Log.Path).Moved(missing, path)
		f.bench.Open(r)
	})
}

// show lists the open log's files wherever they are seen.
func (f *files) show() {
	log := f.bench.Reader.Log()
	parts, groups := log.Parts(), []channellist.Group{{Title: log.Name()}}
	var seams []charts.Seam
	if len(parts) > 1 {
		groups[0].About, groups[0].Menu = "and "+count(len(parts)-1, "more part"), f.partsMenu
		for _, part := range parts[1:] {
			seams = append(seams, charts.Seam{At: part.Span.From, Name: filepath.Base(part.Path)})
		}
	}
	for i, file := range log.Added() {
		group := channellist.Group{Title: filepath.Base(file.Path), About: "added", First: file.FirstChannel, Menu: func() []*fyne.MenuItem { return f.addedMenu(i) }}
		if file.IsReference {
			group.About, group.Folded = "reference", true
		}
		groups = append(groups, group)
	}
	if len(log.Report.Sources) < 2 {
		groups = nil
	}
	f.channels.SetGroups(groups)
	f.plot.SetSeams(seams)
	f.bar.SetFiles(alignments(log))
}

func (f *files) takeOut(index int) func() {
	return func() {
		f.bench.Reader.Adjust(f.bench.Reader.Log().Without(index), f.refused("The file was not taken out"))
	}
}

func (f *files) partsMenu() (items []*fyne.MenuItem) {
	const atEachEnd = 8 // a menu cannot hold a thousand
	parts := f.bench.Reader.Log().Parts()
	for i, part := range parts {
		if i < atEachEnd || i >= len(parts)-atEachEnd {
			items = append(items, fyne.NewMenuItem(fmt.Sprintf("Take out %s", shorten(filepath.Base(part.Path), longestNote)), f.takeOut(i)))
		}
	}
	return items
}

func (f *files) addedMenu(added int) []*fyne.MenuItem {
	log := f.bench.Reader.Log()
	return []*fyne.MenuItem{
		fyne.NewMenuItem("Align by dragging", func() { f.bar.SetDragging(added, true) }),
		fyne.NewMenuItem("Align by a trigger…", func() { f.askTrigger(added) }),
		fyne.NewMenuItem("Align by likeness…", func() { f.askTwins(added) }),
		fyne.NewMenuItemSeparator(),
		fyne.NewMenuItem("Import settings…", func() { f.changeImport(log.Source, added) }),
		fyne.NewMenuItem("Take this file out", f.takeOut(len(log.Parts())+added)),
	}
}
