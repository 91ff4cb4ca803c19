package desktop

import (
	"context"
	"io"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/internal/charts"
	"zonescope/internal/listing"
	"zonescope/internal/picture"
	"zonescope/io/report"
)

// A writer writes an export. It runs in the background, so it holds all that it needs.
type writer = func(context.Context, io.Writer) error

// export asks for a file, and writes to it what the window shows now.
func (w *window) export(what, extension string, write writer) {
	q := FileQuestion{Title: "Export the " + what, Kind: strings.ToUpper(extension) + " files", Extensions: []string{extension}}
	w.chooseNewFile(q.proposing("", w.resultName()+"-"+what), func(path string) {
		w.bench.Export(path, write, func() { w.announce("Exported", path) })
	})
}

func subject(b *workbench.Basis) report.Subject {
	return report.Subject{Pattern: b.Pattern, Program: b.Program, Log: b.Log}
}

// current reports whether there is a result with this basis, and it is of the pattern as it stands.
func (w *window) current(b *workbench.Basis) bool { return b != nil && !w.bench.Stale(b) }

// exportView writes the plot and the map as their panes show them.
func (w *window) exportView(extension string, write func(picture.Figure, io.Writer) error) {
	sheet, plot := charts.Sheet{Title: w.figureTitle(), Map: *w.resultMap.Chart()}, w.plot.Snapshot()
	if s := w.bench.Selection(); s.Verdict != nil {
		sheet.Headline = explainer(s.Basis).OnWallClock(w.axis.Wall()).Verdict(s.Verdict).Headline
	}
	w.export("view", extension, func(ctx context.Context, out io.Writer) (err error) {
		if sheet.Plot, err = plot(ctx); err != nil {
			return err
		}
		return write(sheet.Figure(), out)
	})
}

func (w *window) figureTitle() string { return w.patternTitle() + " on " + w.bench.Log().Name() }

// patternTitle is what an export calls the pattern. A typed line has no name, but is its own description.
func (w *window) patternTitle() string {
	const longest = 80
	if p := w.bench.Draft().Pattern; w.bench.PatternPath() == "" && p.Name == "" && p.Description != "" {
		return shorten(p.Description, longest)
	}
	return w.bench.PatternName()
}

// hasFindings reports whether there are events to export. Those of a search that
// stopped halfway would pass for all, unless a playhead or a growing log explains them.
func (w *window) hasFindings() bool {
	found := w.bench.Findings()
	return w.current(found.Basis) && (found.Complete || w.bench.Searching() || w.bench.Replay().At != nil || w.following())
}

// caughtUp puts an export off until all panes show the same rows.
func (w *window) caughtUp(withMap bool, export func()) func() {
	return func() {
		w.bench.AfterCatchingUp(withMap, func() {
			if w.hasFindings() && (!withMap || w.current(w.bench.Maps().Basis)) { // the wait may have ended in an error
				export()
			}
		})
	}
}

// remarksOn is nil where there is nothing to say, which spares the export two columns.
func (w *window) remarksOn(found workbench.Findings) listing.Remarks {
	if len(w.bench.Remarks()) == 0 {
		return nil
	}
	return w.bench.Remarks().On(found.Events)
}

func (w *window) exportEvents() {
	found := w.bench.Findings()
	list := listing.Events{Pattern: found.Pattern, Program: found.Program, Log: found.Log, Remarks: w.remarksOn(found)}
	w.export("events", "csv", func(_ context.Context, out io.Writer) error { return list.WriteCSV(out, found.Events) })
}

func (w *window) exportSelection() {
	s := w.bench.Selection()
	w.export("selection", "csv", func(ctx context.Context, out io.Writer) error {
		return subject(s.Basis).WriteStretch(ctx, out, s.Verdict.Stretch)
	})
}

func (w *window) exportReport() {
	found, lanes, pictures := w.bench.Findings(), w.traces(), w.comparePictures()
	open := batch.Open{
		Subject: subject(found.Basis), PatternName: w.patternTitle(), LogName: w.bench.Log().Name(),
		Options: pattern.Options{Bind: found.Bindings}, Threshold: w.bench.Threshold(), Import: w.bench.Log().Report,
		Events: found.Events, NeverTriggered: found.Untriggered, Remarks: w.remarksOn(found),
	}
	if check := w.checks.open; check != nil && !w.checkEdited() {
		open.Judged, open.Require = true, check.Require
	}
	if !found.Complete {
		open.Until = &found.Until
	}
	w.export("report", "html", func(ctx context.Context, out io.Writer) (err error) {
		if open.Lanes, err = lanes(ctx); err != nil {
			return err
		}
		if open.Pictures, err = pictures(ctx); err != nil {
			return err
		}
		return batch.WriteReport(ctx, out, open)
	})
}

// traces reads what the plot shows now. The reading may be slow.
func (w *window) traces() func(context.Context) ([][]report.Trace, error) {
	lanes, evaluate := w.plot.Lanes(), w.bench.Evaluator()
	return func(ctx context.Context) ([][]report.Trace, error) {
		traces := make([][]report.Trace, len(lanes))
		for i, lane := range lanes {
			for _, name := range lane {
				series, channel, err := evaluate(ctx, name)
				if err != nil {
					return nil, err
				}
				traces[i] = append(traces[i], report.Trace{Channel: channel, Series: series})
			}
		}
		return traces, nil
	}
}

func (w *window) exportDrawing(extension string, draw func() ([]byte, error)) {
	w.editor.Finish()
	picture, err := draw()
	if err != nil {
		w.showError("The drawing was not exported", err)
		return
	}
	w.export("drawing", extension, func(_ context.Context, out io.Writer) error {
		_, err := out.Write(picture)
		return err
	})
}
