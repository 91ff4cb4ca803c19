package filesview

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/export"
	"zonescope/internal/pane/table"
	"zonescope/internal/wording"
)

// Stretch is a part of the log that can be chosen by its title.
type Stretch struct {
	Title string
	signal.Span
}

// ExportForm asks which channels to export, over what stretch, and how.
type ExportForm struct {
	fyne.CanvasObject
	// OnChange, unless nil, hears whether the form can be carried out.
	OnChange func(ready bool)

	log            *signal.Log
	offered, found []signal.Channel
	chosen         map[string]bool

	search      *table.Search
	list        *table.List
	from, to    *widget.Entry
	format      *widget.RadioGroup
	fill, dates *widget.Check
	words       *widget.Check
	status      *widget.Label
}

// NewExportForm offers channels and expressions, of which the plotted ones are chosen. It starts with the first stretch.
func NewExportForm(log *signal.Log, offered []signal.Channel, plotted []string, stretches []Stretch) *ExportForm {
	f := &ExportForm{log: log, offered: offered, found: offered, search: table.NewSearch(), from: widget.NewEntry(), to: widget.NewEntry(), status: table.Caption("")}
	f.list = table.NewList(func() int { return len(f.found) }, f.fillRow)
	f.format = &widget.RadioGroup{Options: []string{"CSV", "Parquet"}, Selected: "CSV", Horizontal: true, Required: true}
	f.fill, f.dates = widget.NewCheck("Repeat a value until its next sample", nil), widget.NewCheck("Write the times as dates", nil)
	f.dates.Hidden = log.Origin.IsZero() || log.Tick != signal.Nanosecond
	f.words = widget.NewCheck("Write words for values that have them", nil)
	f.words.Hidden = !slices.ContainsFunc(offered, func(c signal.Channel) bool { return c.Names != "" })
	f.search.PlaceHolder, f.search.OnStep = "Search", func(int) {}
	f.search.OnChanged = func(query string) {
		f.found = slices.DeleteFunc(slices.Clone(offered), func(c signal.Channel) bool { return !pattern.MatchesWords(c.Name+" "+c.Unit, query) })
		f.update()
	}
	f.from.OnChanged, f.to.OnChanged = func(string) { f.update() }, func(string) { f.update() }
	stretch := widget.NewSelect(nil, nil)
	for _, s := range stretches {
		stretch.Options = append(stretch.Options, s.Title)
	}
	stretch.OnChanged = func(string) {
		span := stretches[stretch.SelectedIndex()].Span
		f.from.SetText(log.Tick.Format(span.From) + " s")
		f.to.SetText(log.Tick.Format(span.To) + " s")
	}
	only := func(names []string) func() {
		return func() {
			f.chosen = map[string]bool{}
			for _, name := range names {
				f.chosen[name] = true
			}
			f.update()
		}
	}
	only(plotted)()
	stretch.SetSelectedIndex(0)

	buttons := container.NewHBox(widget.NewButton("All listed", f.chooseFound), widget.NewButton("Plotted", only(plotted)), widget.NewButton("None", only(nil)))
	channels := container.NewBorder(f.search, buttons, nil, nil, table.NewPaper(f.list))
	options := container.NewVBox(widget.NewForm(widget.NewFormItem("Stretch", stretch), widget.NewFormItem("From", f.from), widget.NewFormItem("To", f.to),
		widget.NewFormItem("Format", f.format)), f.fill, f.dates, f.words)
	f.CanvasObject = container.NewVBox(container.NewGridWrap(fyne.NewSize(680, 330), container.NewGridWithColumns(2, channels, options)), f.status)
	return f
}

func (f *ExportForm) chooseFound() {
	for _, c := range f.found {
		f.chosen[c.Name] = true
	}
	f.update()
}

func (f *ExportForm) fillRow(index int, row *table.Row) {
	c, box := f.found[index], theme.CheckButtonIcon()
	if f.chosen[c.Name] {
		box = theme.CheckButtonCheckedIcon()
	}
	row.OnTap = func(int) {
		f.chosen[c.Name] = !f.chosen[c.Name]
		f.update()
	}
	row.Set([]table.Column{{Width: 16}, {}, {Width: 60, Trailing: true}}, []table.Cell{{Icon: box}, {Text: c.Name, Bold: f.chosen[c.Name]}, {Text: c.Unit, Ink: table.Muted}}, false)
}

func (f *ExportForm) update() {
	f.list.Refresh()
	names, t, err := f.Choice()
	if err != nil {
		f.status.SetText(err.Error())
	} else {
		f.status.SetText(wording.Count(len(names), "channel") + " over " + present.NewClock(f.log.Header, f.log.Span).Duration(t.Span.Length()))
	}
	if f.OnChange != nil {
		f.OnChange(err == nil)
	}
}

// Format is the kind of file that has been chosen.
func (f *ExportForm) Format() export.Format { return export.Format(strings.ToLower(f.format.Selected)) }

// Choice gives the chosen names, and a table with the stretch and the options.
func (f *ExportForm) Choice() (names []string, t export.Table, err error) {
	for _, c := range f.offered {
		if f.chosen[c.Name] {
			names = append(names, c.Name)
		}
	}
	from, errFrom := f.log.Tick.Parse(strings.TrimSpace(f.from.Text))
	to, errTo := f.log.Tick.Parse(strings.TrimSpace(f.to.Text))
	t = export.Table{Span: signal.Span{From: from, To: to}.Clip(f.log.Span), Fill: f.fill.Checked, Dates: f.dates.Checked, Words: f.words.Checked}
	switch {
	case errFrom != nil || errTo != nil:
		err = errors.New("write From and To as times, such as 12.5 s or 2 min")
	case t.Span.Length() <= 0:
		err = fmt.Errorf("choose a stretch between %s s and %s s, with From before To", f.log.Tick.Format(f.log.Span.From), f.log.Tick.Format(f.log.Span.To))
	case names == nil:
		err = errors.New("choose at least one channel")
	}
	return names, t, err
}
