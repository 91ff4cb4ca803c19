// Package gallery is the dialog in which a template is chosen and fitted to the log.
package gallery

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/template"
	"zonescope/internal/pane/control"
	"zonescope/internal/runner"
)

// Choice is a template as the user has set it up.
type Choice struct {
	Template template.Template
	// Pattern is the template's, with the chosen parameters.
	Pattern *pattern.Pattern
	// Bind gives each role its channel. It is empty if there is no log.
	Bind map[string]string
}

// Gallery is the open dialog.
type Gallery struct {
	cards       *grid
	form        *form
	use, cancel *widget.Button
}

const (
	formWidth = 380
	margin    = 32 // between the dialog and the edges of the window
)

var fullSize = fyne.NewSize(1090, 640)

// Show opens the gallery over window. The log may be nil; shown lists those of
// its channels that are on screen, which are offered first. The dialog closes
// before it calls choose.
func Show(window fyne.Window, templates []template.Template, log *signal.Log, shown []int, choose func(Choice)) *Gallery {
	return show(window, templates, newForm(log, shown, inBackground), choose)
}

func inBackground(work func() (finish func()), failed func(error)) {
	var finish func()
	runner.Go("trying a template", func() error {
		finish = work()
		return nil
	}, func(err error) {
		if err != nil {
			finish = func() { failed(err) }
		}
		fyne.Do(finish)
	})
}

func show(window fyne.Window, templates []template.Template, f *form, choose func(Choice)) *Gallery {
	g := &Gallery{form: f}
	g.cards = newGrid(templates)
	g.cards.OnSelected = func(i widget.GridWrapItemID) { f.setTemplate(templates[i]) }

	var modal dialog.Dialog
	g.cancel = widget.NewButton("Cancel", func() { modal.Hide() })
	g.use = &widget.Button{Text: "Use this template", Importance: widget.HighImportance, OnTapped: func() {
		modal.Hide()
		choose(f.choice())
	}}
	f.onUse = g.use.OnTapped
	g.cards.keys = map[fyne.KeyName]func(){fyne.KeyEscape: g.cancel.OnTapped, fyne.KeyReturn: f.submit, fyne.KeyEnter: f.submit}
	f.onReady = func(ready bool) {
		control.SetEnabled(g.use, ready)
	}
	footer := container.NewVBox(f.status, container.NewGridWithColumns(2, g.cancel, g.use))
	side := container.NewBorder(nil, footer, widget.NewSeparator(), nil, f.scroll)
	f.scroll.SetMinSize(fyne.NewSize(formWidth, 0))

	modal = dialog.NewCustomWithoutButtons("Templates", container.NewBorder(nil, nil, nil, side, g.cards), window)
	modal.SetOnClosed(f.stop)
	modal.Resize(fullSize.Min(window.Canvas().Size().SubtractWidthHeight(margin, margin)))
	modal.Show()
	g.cards.Select(0)
	window.Canvas().Focus(g.cards)
	return g
}

// grid shows the cards. It has the focus, so it also takes the dialog's keys.
type grid struct {
	widget.GridWrap
	keys map[fyne.KeyName]func()
}

func newGrid(templates []template.Template) *grid {
	g := &grid{}
	g.Length = func() int { return len(templates) }
	g.CreateItem = func() fyne.CanvasObject { return newCard() }
	g.UpdateItem = func(i widget.GridWrapItemID, item fyne.CanvasObject) { item.(*card).show(templates[i]) }
	g.ExtendBaseWidget(g)
	return g
}

func (g *grid) TypedKey(e *fyne.KeyEvent) {
	if act := g.keys[e.Name]; act != nil {
		act()
		return
	}
	// Fyne's arrow keys move only a highlight, which Space then selects. With two
	// marks on show, Enter would use another template than the one just arrowed to.
	g.GridWrap.TypedKey(e)
	g.GridWrap.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
}
