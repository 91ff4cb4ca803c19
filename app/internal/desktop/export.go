package desktop

import (
	"context"
	"io"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/internal/charts"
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
		sheet.Headline = explainer(s.Basis).Verdict(s.Verdict).Headline
	}
	w.export("view", extension, func(ctx context.Context, out io.Writer) (err error) {
		if sheet.Plot, err = plot(ctx); err != nil {
			return err
		}
		return write(sheet.Figure(), out)
	})
}

func (w *window) figureTitle() string { return w.bench.PatternName() + " on " + w.bench.Log().Name() }

func (w *window) exportEvents() {
	found := w.bench.Findings()
	w.export("events", "csv", func(_ context.Context, out io.Writer) error {
		return subject(found.Basis).WriteEvents(out, found.Events)
	})
}

func (w *window) exportSelection() {
	s := w.bench.Selection()
	w.export("selection", "csv", func(ctx context.Context, out io.Writer) error {
		return subject(s.Basis).WriteStretch(ctx, out, s.Verdict.Stretch)
	})
}

func (w *window) exportReport() {
	b := w.bench.Basis()
	open := batch.Open{
		Subject: subject(b), PatternName: w.bench.PatternName(), LogName: w.bench.Log().Name(),
		Options: pattern.Options{Bind: b.Bindings}, Threshold: w.bench.Threshold(), Import: w.bench.Log().Report,
		Events: w.bench.Findings().Events,
	}
	w.export("report", "html", func(ctx context.Context, out io.Writer) error { return batch.WriteReport(ctx, out, open) })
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
