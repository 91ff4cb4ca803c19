package desktop

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/app/internal/compareview"
	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
	"zonescope/internal/listing"
	"zonescope/internal/picture"
	"zonescope/io/report"
)

// exporter writes figures, tables and reports.
type exporter struct{ *window }

// A writer writes an export. It runs in the background, so it holds all that it needs.
type writer = func(context.Context, io.Writer) error

// export asks for a file, and writes to it what the window shows now.
func (x *exporter) export(what, extension string, write writer) {
	x.exportAs(resultName(x.bench)+"-"+what, what, extension, write)
}

func (x *exporter) exportAs(stem, what, extension string, write writer) {
	q := FileQuestion{Title: "Export the " + what, Kind: strings.ToUpper(extension) + " files", Extensions: []string{extension}}
	x.dialogs.chooseNewFile(q.proposing("", stem), func(path string) {
		x.bench.Export(path, write, func() { x.statusBar.announce("Exported", path) })
	})
}

func subject(b *workbench.Basis) report.Subject {
	return report.Subject{Pattern: b.Pattern, Program: b.Program, Log: b.Log}
}

// view writes the plot and the map as their panes show them.
func (x *exporter) view(extension string, write func(picture.Figure, io.Writer) error) {
	sheet, plot := charts.Sheet{Title: x.figureTitle(), Map: *x.resultMap.Chart()}, x.plot.Snapshot()
	sheet.Margins = x.resultMap.Margins()
	if s := x.bench.Selector.Selection(); s.Verdict != nil {
		sheet.Headline = explainer(s.Basis).OnWallClock(x.axis.Wall()).Verdict(s.Verdict).Headline
	} else if s.Case != nil {
		sheet.Headline = strings.ToUpper(s.Case.Outcome.String()) + ": " + s.Case.WhyOn(x.axis.Wall())
	}
	x.export("view", extension, func(ctx context.Context, out io.Writer) (err error) {
		sheet.Plot, err = plot(ctx)
		if err != nil {
			return err
		}
		return write(sheet.Figure(), out)
	})
}

func (x *exporter) figureTitle() string {
	return x.patternTitle() + " on " + x.bench.Reader.Log().Name()
}

// hasFindings reports whether there are events to export. Those of a search that
// stopped halfway would pass for all, unless a playhead or a growing log explains them.
func (x *exporter) hasFindings() bool {
	found := x.bench.Matcher.Findings()
	return x.bench.Matcher.Current(found.Basis) && (found.Complete || x.bench.Matcher.Searching() || x.bench.Player.Replay().At != nil || x.bench.Reader.Following())
}

// hasMap also counts the margins that stand in for one.
func (x *exporter) hasMap() bool {
	return x.bench.Matcher.Current(x.bench.Matcher.Maps().Basis) || x.resultMap.Margins() != nil
}

// caughtUp puts an export off until all panes show the same rows.
func (x *exporter) caughtUp(withMap bool, export func()) func() {
	return func() {
		x.bench.Matcher.AfterCatchingUp(withMap, func() {
			if x.hasFindings() && (!withMap || x.hasMap()) { // the wait may have ended in an error
				export()
			}
		})
	}
}

// remarksOn is nil where there is nothing to say, which spares the export two columns.
func (x *exporter) remarksOn(found workbench.Findings) listing.Remarks {
	if len(x.bench.Remarks.All()) == 0 {
		return nil
	}
	return x.bench.Remarks.On(found)
}

func (x *exporter) eventTable() {
	found := x.bench.Matcher.Findings()
	if cs := found.Cases; cs != nil {
		list := listing.Cases{Log: cs.Log, View: cs.View, Remarks: x.remarksOn(found), Waivers: waiversOn(found)}
		x.export("cases", "csv", func(ctx context.Context, out io.Writer) error { return list.WriteCSV(ctx, out, cs.List) })
		return
	}
	list := listing.Events{Pattern: found.Pattern, Program: found.Program, Log: found.Log, Remarks: x.remarksOn(found)}
	x.export("events", "csv", func(_ context.Context, out io.Writer) error { return list.WriteCSV(out, found.Events) })
}

func (x *exporter) selection() {
	s := x.bench.Selector.Selection()
	x.export("selection", "csv", func(ctx context.Context, out io.Writer) error {
		return subject(s.Basis).WriteStretch(ctx, out, s.Verdict.Stretch)
	})
}

func (x *exporter) drawing(extension string, draw func() ([]byte, error)) {
	x.editor.Finish()
	picture, err := draw()
	if err != nil {
		x.dialogs.showError("The drawing was not exported", err)
		return
	}
	x.export("drawing", extension, func(_ context.Context, out io.Writer) error {
		_, err := out.Write(picture)
		return err
	})
}

func (x *exporter) patternTitle() string {
	const longest = 80
	return shorten(x.bench.Editor.Draft().Title(), longest)
}

func (x *exporter) commands() []command {
	mapped := func() bool { return x.hasMap() && x.hasFindings() }
	scored := func() bool {
		s := x.bench.Selector.Selection()
		return s.Verdict != nil && x.bench.Matcher.Current(s.Basis)
	}
	drawn := func() bool { return len(x.bench.Editor.Draft().Pattern.States) > 0 }
	svg := func() ([]byte, error) { return x.editor.SVG(), nil }
	return slices.Insert([]command{
		{label: "View as PNG…", key: ctrl(fyne.KeyE), act: x.caughtUp(true, func() { x.view("png", picture.Figure.WritePNG) }), enabled: mapped},
		{label: "View as SVG…", act: x.caughtUp(true, func() { x.view("svg", picture.Figure.WriteSVG) }), enabled: mapped},
		{label: "Table as CSV…", act: x.caughtUp(false, x.eventTable), enabled: x.hasFindings},
		{label: "Channels as CSV or Parquet…", act: x.channelTable, enabled: x.hasLog},
		{label: "Selection as CSV…", act: x.selection, enabled: scored},
		{label: "Report on what is open…", act: x.caughtUp(false, x.report), enabled: x.hasFindings},
		{label: "Report on all checks", children: x.plans.reportCommands()},
		separator,
		{label: "Pattern as DOT…", key: ctrlShift(fyne.KeyE), act: x.saver.exportPattern},
		{label: "Drawing as PNG…", act: func() { x.drawing("png", x.editor.PNG) }, enabled: drawn},
		{label: "Drawing as SVG…", act: func() { x.drawing("svg", svg) }, enabled: drawn},
	}, 2, x.compareExports()...)
}

func (x *exporter) comparable() bool {
	return x.hasEvents() && x.bench.Matcher.Current(x.bench.Matcher.Findings().Basis)
}

// compareExports write the overlay and the trend, whichever tab is in front.
func (x *exporter) compareExports() []command {
	export := func(tab, format string, figure func() compareview.Figure, write func(picture.Figure, io.Writer) error) command {
		return command{label: tab + " as " + format + "…", enabled: x.comparable, act: x.caughtUp(false, func() {
			draw, title := figure(), x.figureTitle()
			x.export(strings.ToLower(tab), strings.ToLower(format), func(ctx context.Context, out io.Writer) error {
				drawn, err := draw(ctx, title)
				if err != nil {
					return err
				}
				return write(drawn, out)
			})
		})}
	}
	return []command{
		export(compareview.OverlayTab, "PNG", x.compare.OverlayFigure, picture.Figure.WritePNG),
		export(compareview.OverlayTab, "SVG", x.compare.OverlayFigure, picture.Figure.WriteSVG),
		export(compareview.TrendTab, "PNG", x.compare.TrendFigure, picture.Figure.WritePNG),
		export(compareview.TrendTab, "SVG", x.compare.TrendFigure, picture.Figure.WriteSVG),
	}
}

// comparePictures gives a function that draws both tabs as they are now, for a
// report. One event alone has nothing to be compared with, and gets no pictures.
func (x *exporter) comparePictures() func(context.Context) ([]report.Picture, error) {
	if !x.comparable() || x.bench.Matcher.Findings().Len() < 2 {
		return func(context.Context) ([]report.Picture, error) { return nil, nil }
	}
	drawOverlay, drawTrend := x.compare.OverlayFigure(), x.compare.TrendFigure()
	return func(ctx context.Context) ([]report.Picture, error) {
		overlay, noOverlay := drawOverlay(ctx, "")
		trend, noTrend := drawTrend(ctx, "")
		if err := cmp.Or(noOverlay, noTrend); err != nil {
			return nil, err
		}
		return report.ComparisonPictures(overlay, trend)
	}
}
