package workbench

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"zonescope/engine/signal"
	"zonescope/io/atomicfile"
	"zonescope/io/workspace"
)

// SavePattern writes the pattern, with any errors it has. If that fails, a file
// that was there stays whole.
func (w *Workbench) SavePattern(path string) error {
	if err := atomicfile.WriteFile(path, []byte(w.draft.Text)); err != nil {
		return err
	}
	if w.draft.path != "" && w.draft.path != path {
		w.draft.inWorkspace = nil // a copy was saved, and the workspace goes on naming the original
	}
	w.draft.path, w.draft.filed = path, new(w.draft.Draft)
	w.watchPattern()
	if err := w.storeInWorkspace(w.draft.Draft); err != nil {
		w.host.Failed(fmt.Errorf("the pattern was saved, but the workspace still overrules it: %w", err))
	}
	w.markKept()
	return nil
}

// WorkspacePath is the file that the workspace was last read from or saved to, if any.
func (w *Workbench) WorkspacePath() string { return w.file }

// SaveWorkspace writes the whole set-up, with the panes' view. It leaves the
// pattern's file alone: changes to the pattern go into the workspace.
func (w *Workbench) SaveWorkspace(path string, view workspace.View) error {
	if err := w.workspace(view).Save(path); err != nil {
		return err
	}
	w.file, w.draft.inWorkspace, w.remarks.kept = path, new(w.draft.Draft), w.remarks.now
	w.markKept()
	return nil
}

func (w *Workbench) markKept() {
	w.draft.kept = w.draft.Text
	w.keepUnsaved()
	w.changed(DraftChanged | StatusChanged)
}

func (w *Workbench) workspace(view workspace.View) workspace.Workspace {
	ws := workspace.Workspace{Score: w.score, Threshold: w.draft.threshold, View: view}
	if w.log != nil {
		ws.Log, ws.View.Selection = w.log.Source, StretchOf(w.wanted, w.log.Tick)
		ws.Remarks = w.remarks.now.stored(w.log.Tick)
	}
	ws.Pattern = w.draft.stored()
	return ws
}

// StretchOf writes a span for a workspace.
func StretchOf(span signal.Span, tick signal.Tick) workspace.Stretch {
	if span.Length() <= 0 {
		return workspace.Stretch{}
	}
	return workspace.Stretch{From: tick.Format(span.From), To: tick.Format(span.To)}
}

// SpanOf reads a workspace's stretch. It is empty where that is none, or does not suit the log.
func SpanOf(stretch workspace.Stretch, tick signal.Tick) signal.Span {
	from, badFrom := tick.Parse(stretch.From)
	to, badTo := tick.Parse(stretch.To)
	if badFrom != nil || badTo != nil || to <= from {
		return signal.Span{}
	}
	return signal.Span{From: from, To: to}
}

// AfterCatchingUp pauses a replay, and calls then once the events, and the map if
// asked for, have taken in all rows up to the playhead, and the host has heard of it.
func (w *Workbench) AfterCatchingUp(withMap bool, then func()) {
	if w.replay.Playing {
		w.Pause()
	}
	awaited := []task{finding, seekingClosest, reviewing, phasing}
	if withMap {
		awaited = append(awaited, mapping, refining)
		w.jobs.stop(mapping.resting(), refining.resting())
		w.pump()
	}
	w.await(catchingUp, 0, awaited, func() {
		w.changedByRows(pressing)
		then()
	})
}

// Export writes a file in the background, and calls done once it is whole.
func (w *Workbench) Export(path string, write func(context.Context, io.Writer) error, done func()) {
	start(w, task{name: "Writing " + filepath.Base(path)}, func(j *job) (struct{}, error) {
		return struct{}{}, atomicfile.Write(path, func(out io.Writer) error { return write(j.ctx, out) })
	}, func(_ struct{}, err error) {
		if err != nil {
			w.host.Failed(fmt.Errorf("%s was not written: %w", filepath.Base(path), err))
			return
		}
		done()
	})
}
