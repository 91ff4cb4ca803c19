package editor

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// mostProblems bounds the rows of the list; the rest are counted.
const mostProblems = 50

// cureWidth is the most room that the label of a cure takes from its problem.
const cureWidth = 170

type problemRow struct {
	pattern.Problem
	text string
	cure string // the label of its button, if it has one
}

// newProblems makes the list of errors and warnings. A click on one selects the state
// or transition that it is about, and calls show with its place.
func newProblems(m *model.Model, show func(pattern.Place)) fyne.CanvasObject {
	list, footer := container.NewVBox(), note("")
	var listed []problemRow
	m.Watch(func() {
		rows := problemRows(m)
		if len(rows) == 0 {
			control.SetText(footer, "No problems found.")
		} else {
			control.SetText(footer, fmt.Sprintf("and %d more", len(m.Problems)-len(rows)))
		}
		control.SetVisible(footer, len(rows) == 0 || len(rows) < len(m.Problems))
		if slices.Equal(rows, listed) {
			return
		}
		listed, list.Objects = rows, nil
		for _, row := range rows {
			list.Objects = append(list.Objects, row.view(func() {
				m.Commit()
				m.Select(edit.Owner(row.Place.Part, row.Place.Index))
				show(row.Place)
			}, func() { m.Cure(row.Problem) }))
		}
		list.Refresh()
	})
	return container.NewVScroll(container.NewPadded(container.NewVBox(list, footer)))
}

// problemRows has the errors before the warnings.
func problemRows(m *model.Model) (rows []problemRow) {
	ofRequirement := func(p pattern.Problem) bool { return p.Place.Part == pattern.OneLine }
	if len(m.Pattern().States) == 0 && !slices.ContainsFunc(m.Problems, ofRequirement) {
		return nil // an empty pattern shows no problems
	}
	for _, warnings := range []bool{false, true} {
		for _, problem := range m.Problems {
			if problem.Warning == warnings && len(rows) < mostProblems {
				rows = append(rows, problemRow{problem, placePrefix(m.Base(), problem.Place) + advice.Reword(problem.Message), edit.CureFor(m.Pattern(), problem).Label})
			}
		}
	}
	return rows
}

// placePrefix names the state or transition of a problem, to go before its message.
// A message about a state itself already has the name, and needs none.
func placePrefix(p *pattern.Pattern, at pattern.Place) string {
	switch owner := edit.Owner(at.Part, at.Index); {
	case !owner.In(p):
		return ""
	case len(owner.Transitions) > 0:
		return ends(p, at.Index) + ": "
	case at.Part == pattern.StateLabel:
		return p.States[at.Index].Name + ": "
	}
	return ""
}

func (r problemRow) view(tapped, cure func()) fyne.CanvasObject {
	icon := fyne.Resource(theme.NewErrorThemedResource(theme.ErrorIcon()))
	if r.Warning {
		icon = theme.NewWarningThemedResource(theme.WarningIcon())
	}
	var button fyne.CanvasObject
	if r.cure != "" {
		button = container.NewCenter(widget.NewButton(shorten(r.cure, cureWidth), cure))
	}
	return container.NewStack(
		&widget.Button{Importance: widget.LowImportance, OnTapped: tapped},
		container.NewBorder(nil, nil, container.NewPadded(widget.NewIcon(icon)), button, &widget.Label{Text: r.text, Wrapping: fyne.TextWrapWord}),
	)
}
