package desktop

import (
	"slices"
	"strings"

	"zonescope/app/internal/filesview"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/internal/pane/control"
)

// channelTable asks which channels to export over what stretch, and then for the file.
func (x *exporter) channelTable() {
	log, plotted := x.bench.Reader.Log(), slices.Concat(x.plot.Lanes()...)
	stretches := slices.DeleteFunc([]filesview.Stretch{
		{Title: "Between the cursors", Span: x.plot.BetweenCursors()},
		{Title: "The part in view", Span: x.axis.View()},
		{Title: "The selection", Span: x.plot.Stretch()},
		{Title: "The whole log", Span: log.Span},
	}, func(s filesview.Stretch) bool {
		return s.Length() <= 0 || s.Span == log.Span && s.Title != "The whole log"
	})
	form := filesview.NewExportForm(log.Log, x.exportable(plotted), plotted, stretches)
	button := x.dialogs.show("Export channels", form.CanvasObject, cancel, answer{"Export…", func() {
		names, table, _ := form.Choice()
		extension := string(form.Format())
		q := FileQuestion{Title: "Export the channels", Kind: strings.ToUpper(extension) + " files", Extensions: []string{extension}}
		x.dialogs.chooseNewFile(q.proposing("", logpath.Stem(log.Name())+"-channels"), func(path string) {
			x.bench.Channels.Export(path, names, table, func() { x.statusBar.announce("Exported", path) })
		})
	}})
	form.OnChange = func(ready bool) {
		control.SetEnabled(button, ready)
	}
	form.OnChange(len(plotted) > 0)
}

// exportable lists what is calculated, with the plotted expressions, and then the log's channels.
func (x *exporter) exportable(plotted []string) (offered []signal.Channel) {
	for _, value := range x.bench.Channels.NamedValues() {
		value.Name = pattern.QuoteName(value.Name)
		offered = append(offered, value)
	}
	recorded := x.bench.Reader.Log().Channels
	for _, name := range plotted {
		if !slices.ContainsFunc(slices.Concat(offered, recorded), func(c signal.Channel) bool { return c.Name == name }) {
			offered = append(offered, signal.Channel{Name: name})
		}
	}
	return append(offered, recorded...)
}
