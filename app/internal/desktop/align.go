package desktop

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"zonescope/app/internal/filesview"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
)

const notMoved = "The file was not moved"

// build puts the bar that aligns the added files above the plot.
func (f *files) build() fyne.CanvasObject {
	f.bar, f.moved = filesview.NewAlignBar(), -1
	f.bar.OnShift, f.bar.OnDragging, f.bar.OnTrigger, f.bar.OnLikeness = f.typeShift, f.startDragging, f.askTrigger, f.askTwins
	f.plot.OnMove = f.drag
	return container.NewBorder(f.bar, nil, nil, nil, f.plot)
}

func alignments(log *workbench.Snapshot) (list []filesview.AddedFile) {
	for i, given := range log.Source.Files.Added() {
		file := filesview.AddedFile{Title: log.Added()[i].Name, Shift: log.Tick.Format(log.Added()[i].Aligned) + " s"}
		if twins, alike := strings.CutPrefix(given.Align, "like:"); alike {
			file.By = "to where " + strings.Replace(twins, "=", " and ", 1) + " agree best"
		} else if given.Align != "" && !workbench.IsTime(given.Align) {
			file.By = "to where " + given.Align + " first holds"
		}
		list = append(list, file)
	}
	return list
}

func (f *files) align(added int, how string) {
	source := f.bench.Reader.Log().Source
	source.Files = source.Files.Edited(added, func(file *logset.File) { file.Align = how })
	f.bench.Reader.Adjust(source, f.refused(notMoved))
}

func (f *files) typeShift(added int, text string) {
	text = cmp.Or(text, "0 s")
	if !workbench.IsTime(text) {
		f.refused(notMoved)(fmt.Errorf("%q is no time: write 1.5 s to move the file later, or -20 ms to move it earlier", text))
		return
	}
	f.Canvas().Unfocus()
	f.align(added, text)
}

// startDragging makes sure that the plot shows something of the file.
func (f *files) startDragging(added int) {
	f.moved = added
	if added < 0 {
		f.plot.SetMoving("")
		return
	}
	log := f.bench.Reader.Log()
	file, own := log.Added()[added], log.ChannelsOf(added)
	f.plot.SetMoving(file.Name + ".")
	inSight := slices.ContainsFunc(slices.Concat(f.plot.Lanes()...), func(name string) bool {
		return slices.ContainsFunc(own, func(c signal.Channel) bool { return c.Name == name || file.IsReference && c.Name == file.Name+"."+name })
	})
	if !inSight && len(own) > 0 {
		f.plot.Add(own[0].Name)
	}
}

func (f *files) drag(by signal.Time, done bool) {
	log := f.bench.Reader.Log()
	if f.moved < 0 {
		return
	}
	shift := log.Tick.Format(log.Added()[f.moved].Aligned+by) + " s"
	f.bar.PreviewShift(shift)
	if done && by != 0 {
		f.align(f.moved, shift)
	}
}

func (f *files) askTrigger(added int) {
	source := f.bench.Reader.Log().Source
	file, last := source.Files.For(source.Path).Added()[added], ""
	if !workbench.IsTime(file.Align) && !strings.HasPrefix(file.Align, "like:") {
		last = file.Align
	}
	f.dialogs.askText("Move "+filepath.Base(file.Path)+" so that this first holds at the same moment",
		"a condition that both files can meet, such as speed > 5", last, "Align", func(condition string) {
			if strings.TrimSpace(condition) != "" {
				f.align(added, strings.TrimSpace(condition))
			}
		})
}

func (f *files) askTwins(added int) {
	log := f.bench.Reader.Log()
	file, theirs := log.Added()[added], slices.Clone(log.ChannelsOf(added))
	for i := range theirs {
		theirs[i].Name = strings.TrimPrefix(theirs[i].Name, file.Name+".")
	}
	form := filesview.NewTwins([2]string{"In " + log.Name(), "In " + filepath.Base(file.Path)},
		[2][]signal.Channel{log.Channels[:log.Added()[0].FirstChannel], theirs}, slices.Concat(f.plot.Lanes()...), f.dialogs.pressKey)
	f.dialogs.show("Align by likeness", form.CanvasObject, cancel, answer{"Align", func() {
		if ours, theirs := form.Chosen(); ours != "" && theirs != "" {
			f.align(added, "like:"+ours+"="+theirs)
		} else {
			f.dialogs.showError(notMoved, errors.New("one of the files has only texts: align it by a trigger"))
		}
	}})
}
