package desktop

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"zonescope/app/internal/compareview"
	"zonescope/app/internal/workbench"
	"zonescope/internal/picture"
	"zonescope/io/report"
)

// makeCompare puts the overlay and the trend behind the map.
func (w *window) makeCompare() {
	w.compare = compareview.New(w.axis, w.resultMap)
	w.compare.OnPick = w.bench.Pick
	w.compare.Plotted = func() []string { return slices.Concat(w.plot.Lanes()...) }
	w.compare.OnHover = w.plot.SetPreview
	w.compare.OnTab = func() { w.menus.update() }
}

// showCompare passes on what has changed, once the plot has been told.
func (w *window) showCompare(c workbench.Change) {
	if c.Has(workbench.EventsChanged | workbench.BasisChanged | workbench.Halted) {
		var subject compareview.Subject
		if found := w.bench.Findings(); found.Basis != nil {
			subject = compareview.Subject{Log: found.Log, Program: found.Program, Events: found.Events, Stale: w.bench.Stale(found.Basis)}
		}
		w.compare.SetSubject(subject)
	}
	if c.Has(workbench.SelectionChanged) {
		w.compare.SetSelection(w.plot.Stretch())
	}
	if c.Has(workbench.ReplayChanged) {
		w.compare.SetPlayhead(w.bench.Replay().At)
	}
}

// tabCommands bring the map, the overlay or the trend to the front.
func (w *window) tabCommands() (commands []command) {
	for _, tab := range []string{compareview.MapTab, compareview.OverlayTab, compareview.TrendTab} {
		commands = append(commands, command{label: tab, act: func() { w.compare.Select(tab) }, checked: func() bool { return w.compare.Selected() == tab }})
	}
	return commands
}

func (w *window) comparable() bool { return w.hasEvents() && w.current(w.bench.Findings().Basis) }

// compareExports write the overlay and the trend, whichever tab is in front.
func (w *window) compareExports() []command {
	export := func(tab, format string, figure func() compareview.Figure, write func(picture.Figure, io.Writer) error) command {
		return command{label: tab + " as " + format + "…", enabled: w.comparable, act: w.caughtUp(false, func() {
			draw, title := figure(), w.figureTitle()
			w.export(strings.ToLower(tab), strings.ToLower(format), func(ctx context.Context, out io.Writer) error {
				drawn, err := draw(ctx, title)
				if err != nil {
					return err
				}
				return write(drawn, out)
			})
		})}
	}
	return []command{
		export(compareview.OverlayTab, "PNG", w.compare.OverlayFigure, picture.Figure.WritePNG),
		export(compareview.OverlayTab, "SVG", w.compare.OverlayFigure, picture.Figure.WriteSVG),
		export(compareview.TrendTab, "PNG", w.compare.TrendFigure, picture.Figure.WritePNG),
		export(compareview.TrendTab, "SVG", w.compare.TrendFigure, picture.Figure.WriteSVG),
	}
}

// comparePictures gives a function that draws both tabs as they are now, for a
// report. One event alone has nothing to be compared with, and gets no pictures.
func (w *window) comparePictures() func(context.Context) ([]report.Picture, error) {
	if !w.comparable() || len(w.bench.Findings().Events) < 2 {
		return func(context.Context) ([]report.Picture, error) { return nil, nil }
	}
	drawOverlay, drawTrend := w.compare.OverlayFigure(), w.compare.TrendFigure()
	return func(ctx context.Context) ([]report.Picture, error) {
		overlay, noOverlay := drawOverlay(ctx, "")
		trend, noTrend := drawTrend(ctx, "")
		if err := cmp.Or(noOverlay, noTrend); err != nil {
			return nil, err
		}
		return report.ComparisonPictures(overlay, trend)
	}
}
