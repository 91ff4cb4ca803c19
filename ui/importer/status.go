package importer

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// status says whether the file reads, and if it does not, offers the answers.
type status struct {
	icon     *widget.Icon
	headline *widget.Label
	details  *widget.Label
	answers  *fyne.Container
	apply    func(Cure)
	set      func(name, value string)
	content  *fyne.Container
}

func newStatus(apply func(Cure), set func(name, value string)) *status {
	s := &status{icon: widget.NewIcon(nil), headline: widget.NewLabel(""), details: widget.NewLabel(""), answers: container.NewHBox(), apply: apply, set: set}
	s.headline.TextStyle.Bold = true
	s.headline.Wrapping, s.details.Wrapping = fyne.TextWrapWord, fyne.TextWrapWord
	s.details.Hide()
	s.content = container.New(layout.NewCustomPaddedVBoxLayout(-theme.Padding()), container.NewBorder(nil, nil, s.icon, nil, s.headline), s.details, s.answers)
	return s
}

// setBusy leaves the rest as it is, so that nothing jumps while the user types.
func (s *status) setBusy() {
	s.icon.SetResource(theme.ViewRefreshIcon())
	if s.headline.Text == "" {
		s.headline.SetText("Reading…")
	}
}

// show describes a preview. If the setting that it asks for already has a value, isSet
// adds a button to clear that, as the value may be the cause of the problem.
func (s *status) show(p Preview, asked Setting, isSet bool) {
	headline, details, icon := p.Summary, warningText(p.Warnings), fyne.Resource(theme.NewSuccessThemedResource(theme.ConfirmIcon()))
	switch {
	case p.Problem != "" && len(p.Readings) > 0:
		headline, details, icon = p.Problem, "", theme.NewPrimaryThemedResource(theme.QuestionIcon())
	case p.Problem != "" && asked.Name != "":
		headline, details, icon = p.Problem, asked.Label+": "+asked.Help, theme.NewPrimaryThemedResource(theme.QuestionIcon())
	case p.Problem != "":
		headline, details, icon = p.Problem, "", theme.NewErrorThemedResource(theme.ErrorIcon())
	case len(p.Warnings) > 0:
		icon = theme.NewWarningThemedResource(theme.WarningIcon())
	}
	s.icon.SetResource(icon)
	s.headline.SetText(headline)
	s.details.Hidden = details == ""
	s.details.SetText(details)
	s.answers.RemoveAll()
	for _, cure := range slices.Concat(p.Cures, answersAsCures(p.Asked, p.Answers)) {
		if !slices.ContainsFunc(p.Readings, func(r Reading) bool { return r.Cure == cure }) {
			s.answers.Add(widget.NewButton(shorten(cure.Label, longestCell), func() { s.apply(cure) }))
		}
	}
	if isSet {
		s.answers.Add(widget.NewButton("Clear this setting", func() { s.set(p.Asked, "") }))
	}
	s.answers.Hidden = len(s.answers.Objects) == 0
}

// answersAsCures makes buttons of a few answers. Many are left to the setting's own menu.
func answersAsCures(setting string, answers []string) (cures []Cure) {
	const most, room = 5, 60
	if len(answers) > most || len(strings.Join(answers, "")) > room {
		return nil
	}
	for _, answer := range answers {
		cures = append(cures, Cure{answer, setting, answer})
	}
	return cures
}

func warningText(warnings []string) string {
	const most = 2
	text := strings.Join(warnings[:min(most, len(warnings))], "\n")
	if len(warnings) > most {
		text += fmt.Sprintf(" (%d of %d warnings)", most, len(warnings))
	}
	return text
}
