package desktop

import (
	"context"
	"io"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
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

func (w *window) exportView(extension string, write func(report.Figure, context.Context, io.Writer) error) {
	maps, view, lanes, evaluate := w.bench.Maps(), w.resultMap.View(), w.plot.Lanes(), w.bench.Evaluator()
	figure := report.Figure{
		Subject: subject(maps.Basis), Title: w.bench.PatternName() + " on " + w.bench.Log().Name(),
		Span: w.axis.View(), Map: maps.Whole, Axes: view.Axes, Y: view.Y, Until: view.Until,
	}
	if d := maps.Detail; d != nil && d.Span.From <= figure.Span.From && figure.Span.To <= d.Span.To {
		figure.Map = d
	}
	if s := w.bench.Selection(); w.current(s.Basis) {
		figure.Selection = s.Verdict
	}
	w.export("view", extension, func(ctx context.Context, out io.Writer) error {
		figure.Lanes = make([][]report.Trace, len(lanes))
		for i, lane := range lanes {
			for _, name := range lane {
				series, channel, err := evaluate(ctx, name)
				if err != nil {
					return err
				}
				figure.Lanes[i] = append(figure.Lanes[i], report.Trace{Channel: channel, Series: series})
			}
		}
		return write(figure, ctx, out)
	})
}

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
