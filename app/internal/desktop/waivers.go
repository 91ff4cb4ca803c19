package desktop

import (
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/pane/control"
)

// waivers is the commands that excuse a case or an event, and that take an excuse back.
type waivers struct {
	*window
	by string // who signed the last one
}

// commands act on the selection.
func (wv *waivers) commands() []command {
	project := wv.bench.Project
	waivable := func() bool { _, err := project.Waivable(); return err == nil }
	return []command{
		{label: "Waive…", key: plain(fyne.KeyV), act: wv.ask, enabled: waivable},
		{label: "Withdraw the waiver…", act: wv.withdrawSelected, enabled: func() bool { return len(project.SelectedWaivers()) > 0 }},
	}
}

func (wv *waivers) ask() {
	const refused = "It cannot be waived"
	project := wv.bench.Project
	span, err := project.Waivable()
	if err == nil {
		err = project.CanTieWaiver()
	}
	if err != nil {
		wv.dialogs.showError(refused, err)
		return
	}
	reason, by := wv.dialogs.newField("Why is this acceptable?", ""), wv.dialogs.newField("Your name (optional)", wv.by)
	form := widget.NewForm(widget.NewFormItem("Reason", reason), widget.NewFormItem("By", by))
	waive := wv.dialogs.show("Waive "+wv.marks.spanName(span), container.NewVBox(wrapped(wv.consequences()), form), cancel, answer{"Waive", func() {
		wv.by = strings.TrimSpace(by.Text)
		wv.dialogs.showError(refused, project.Waive(span, strings.TrimSpace(reason.Text), wv.by))
	}})
	waive.Disable()
	reason.OnChanged = func(text string) { control.SetEnabled(waive, strings.TrimSpace(text) != "") }
	wv.dialogs.focus(reason)
}

func (wv *waivers) consequences() string {
	text := "What fails within these times of " + wv.bench.Reader.Log().Name() + " then counts as WAIVED, for as long as none of its files is changed, added or taken out."
	switch check, edited := wv.bench.Project.OpenCheck(); {
	case edited:
		return text + " What is open differs from the check “" + shorten(check.Title(), 60) + "”, and is added as a new one. To change that check instead, update it first."
	case check == nil && wv.bench.Editor.Draft().IsRequirement():
		return text + " The requirement is added to the checks, which keep the waiver."
	case check == nil:
		return text + " The pattern is added to the checks, as one that must never occur."
	}
	return text
}

func (wv *waivers) withdrawSelected() {
	waivers := wv.bench.Project.SelectedWaivers()
	wv.dialogs.ask("Withdraw the waiver?", strings.Join(wv.describeSelected(), "\n"), cancel, answer{"Withdraw", func() { wv.bench.Project.Withdraw(waivers...) }})
}

// describeSelected has a sentence for each waiver on the selection.
func (wv *waivers) describeSelected() (lines []string) {
	for _, w := range wv.bench.Project.SelectedWaivers() {
		lines = append(lines, "Waived: "+signedReason(w))
	}
	return lines
}

func signedReason(w spec.Waiver) string {
	if w.By == "" {
		return w.Reason
	}
	return w.Reason + " (" + w.By + ")"
}

// waiversOn gives the reasons for which an event or a case is waived. It is nil if no waiver holds.
func waiversOn(found workbench.Findings) func(signal.Span) string {
	if len(found.Excuses) == 0 {
		return nil
	}
	return func(span signal.Span) string {
		var reasons []string
		for _, e := range found.ExcusesOf(span) {
			reasons = append(reasons, signedReason(e.Waiver))
		}
		return strings.Join(reasons, "; ")
	}
}

// list lists the waivers of all checks and logs, also those that have no effect.
func (wv *waivers) list() {
	project := wv.bench.Project
	var list *widget.List
	list = widget.NewList(func() int { return len(project.Waivers()) }, func() fyne.CanvasObject {
		withdraw := container.NewCenter(control.FlatButton("Withdraw", theme.DeleteIcon(), nil))
		return container.NewBorder(nil, nil, nil, withdraw, &widget.Label{Text: "\n", Truncation: fyne.TextTruncateEllipsis})
	}, func(i int, row fyne.CanvasObject) {
		w, parts := project.Waivers()[i], row.(*fyne.Container).Objects
		parts[0].(*widget.Label).SetText(fmt.Sprintf("%s, %s · %s\n%s", filepath.Base(w.Log), campaign.Waiver{From: w.From, To: w.To}.Times(), w.Check, strings.Join(strings.Fields(signedReason(w)), " ")))
		parts[1].(*fyne.Container).Objects[0].(*widget.Button).OnTapped = func() {
			project.Withdraw(w)
			list.Refresh()
		}
	})
	wv.dialogs.show("Waivers", container.NewGridWrap(fyne.NewSize(700, 300), list), answer{"Close", nothing})
}
