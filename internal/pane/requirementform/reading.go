package requirementform

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/surface"
)

// Reading says a requirement back in plain words, or what is wrong with it.
type Reading struct {
	*fyne.Container
	label   *widget.Label
	cure    *widget.Button
	rewrite func(text string)
}

// NewReading makes one that calls rewrite with the mended text when a suggestion is taken.
func NewReading(rewrite func(text string)) *Reading {
	r := &Reading{label: &widget.Label{Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText}, cure: &widget.Button{}, rewrite: rewrite}
	r.Container = container.NewBorder(nil, nil, nil, container.NewVBox(r.cure), r.label)
	r.Hint("")
	return r
}

// Gravest is the first error, or else the first warning, or nil. One that is about no
// part of the text is placed on all of it.
func Gravest(text string, problems pattern.Problems) *pattern.Problem {
	if errors := problems.Errors(); len(errors) > 0 {
		problems = errors
	}
	if len(problems) == 0 {
		return nil
	}
	problem := problems[0]
	if at := problem.Place; at.Part != pattern.OneLine || at.Offset < 0 || at.Offset+at.Length > len(text) {
		problem.Place, problem.Suggestion = pattern.Place{Length: len(text)}, ""
	}
	return &problem
}

// Hint shows what to do next.
func (r *Reading) Hint(text string) { r.set(text, widget.MediumImportance, "") }

// Read shows the words for a text, and below them its problem, if it has one.
func (r *Reading) Read(text, words string, problem *pattern.Problem) {
	if problem == nil {
		r.Hint(words)
		return
	}
	importance, cure := widget.DangerImportance, ""
	if problem.Warning {
		importance = widget.WarningImportance
	}
	if at := problem.Place; problem.Suggestion != "" {
		const widest = 150
		mended := text[:at.Offset] + problem.Suggestion + text[at.Offset+at.Length:]
		cure = surface.Elide("Write "+strings.TrimSpace(problem.Suggestion), widest, theme.TextSize(), fyne.TextStyle{Bold: true})
		if problem.Suggestion == "," {
			cure = "Add the comma"
		}
		r.cure.OnTapped = func() { r.rewrite(mended) }
	}
	r.set(strings.TrimSpace(words+"\n"+advice.Reword(problem.Message)), importance, cure)
}

func (r *Reading) set(text string, importance widget.Importance, cure string) {
	if r.label.Text != text || r.label.Importance != importance || r.cure.Text != cure || r.cure.Hidden != (cure == "") {
		r.label.Text, r.label.Importance, r.cure.Text, r.cure.Hidden = text, importance, cure, cure == ""
		r.Refresh()
	}
}
