package editor

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/requirementform"
	"zonescope/internal/requirement"
)

// This file is the search field while its switch is on Check.

type requirementState struct {
	// checking is the switch. Flipped says that the typing under way has set it, and so may set it back.
	checking, flipped bool
	// stl says that the user has chosen STL for a text that could be a sentence too.
	stl bool
	// asserting says that a gesture is under way, whose last text is asserted.
	asserting bool
	asserted  requirement.Source

	// open is the requirement that is open, if its text is not empty.
	open  requirement.Source
	words string
	kept  bool
	// setAside is the one that was open when the user chose Find. Choosing Check brings it back.
	setAside requirement.Source
}

// requirementViews are the switch, and the panel that takes the place of the drawing.
type requirementViews struct {
	switcher, panel   *fyne.Container
	find, check, keep *widget.Button
	stl               *widget.Check
	reading           *requirementform.Reading
	form              *requirementform.Form
}

func (s *search) makeViews() {
	v := &s.views
	v.find, v.check = widget.NewButton("Find", s.chooseFind), widget.NewButton("Check", s.chooseCheck)
	v.switcher = container.NewVBox(container.New(layout.NewCustomPaddedHBoxLayout(1), v.find, v.check))
	v.reading = requirementform.NewReading(func(text string) { s.replace(s.source(text)) })
	v.form = requirementform.New(requirementform.Host{
		Typed: func(sentence string) {
			s.checking, s.stl = true, false
			s.Display(sentence)
			s.assert(requirement.Source{Text: sentence})
		},
		Left: s.left,
		Complete: func(sentence string, offset int) pattern.Completions {
			return s.completeRequirement(requirement.Source{Text: sentence}, offset)
		},
		Channels: func() (names []string) {
			for _, channel := range s.model.Header.Channels {
				names = append(names, channel.Name)
			}
			return names
		},
		Picked:     func(at fyne.Position, name string) { s.editor.Requirement.OnPickChannel(at, name) },
		HasDrawing: func() bool { return len(s.model.Pattern().States) > 0 },
	})
	v.stl = widget.NewCheck("Read as STL", func(on bool) {
		s.stl = on
		s.replace(s.source(s.Text))
	})
	v.keep = &widget.Button{Text: "Add to checks", Icon: theme.ContentAddIcon(), OnTapped: func() { s.editor.Requirement.OnKeep() }}
	// The read-back has room for two lines, so that the form stands still as it is filled in.
	room := note("\n")
	page := container.NewBorder(container.NewStack(room, v.reading.Container), nil, nil, nil, v.form)
	footer := container.NewBorder(nil, nil, v.stl, v.keep)
	v.panel = container.NewPadded(container.NewBorder(nil, footer, nil, nil, container.NewVScroll(page)))
	v.panel.Hide()
}

func (s *search) source(text string) requirement.Source {
	if strings.TrimSpace(text) == "" {
		return requirement.Source{}
	}
	return requirement.Source{Text: text, STL: s.stl || syntax.LooksLikeFormula(text)}
}

func (s *search) completeRequirement(source requirement.Source, offset int) pattern.Completions {
	return requirement.Complete(source, s.model.Pattern(), headerWithBindings(s.model), offset)
}

// flipFor turns the switch to Check for a text that only a requirement can be, and back
// if the same typing makes it a line after all.
func (s *search) flipFor(text string) {
	_, notLine := syntax.ParseLine(text)
	_, notSentence := syntax.ParseSentences(text)
	onlyRequirement := syntax.LooksLikeSentence(text) || syntax.LooksLikeFormula(text) || notLine != nil && notSentence == nil
	switch {
	case !s.checking && onlyRequirement:
		s.checking, s.flipped, s.asserting, s.stl = true, true, true, false
		if s.before != nil {
			s.next = nil
			s.send(false)
			s.before = nil
		}
	case s.flipped && !onlyRequirement && (notLine == nil || text == ""):
		s.assert(requirement.Source{})
		s.before, s.refining, s.next = s.model.Pattern(), s.showsLine(), nil
		s.checking, s.flipped, s.asserting = false, false, false
	}
	s.showRequirement()
}

func (s *search) assert(source requirement.Source) {
	if !s.asserting {
		s.asserting = true
		s.model.Commit()
	}
	s.asserted = source
	s.sendRequirement(false)
	s.showRequirement()
}

func (s *search) sendRequirement(done bool) {
	s.sending = true
	s.editor.Requirement.OnAssert(s.asserted.Text, s.asserted.STL, done)
	s.sending = false
}

// replace opens a requirement in one step.
func (s *search) replace(source requirement.Source) {
	s.Finish()
	if source.Text != "" {
		s.Display(source.Text)
		s.assert(source)
		s.Finish()
	}
}

// SetRequirement follows the requirement that is open.
func (s *search) SetRequirement(source requirement.Source, words string, kept bool) {
	if source != s.open && !s.sending {
		s.asserting, s.flipped, s.checking = false, false, source.Text != ""
	}
	if source != s.open && source.Text != "" && !s.asserting {
		s.stl = source.STL && !syntax.LooksLikeFormula(source.Text)
	}
	s.open, s.words, s.kept = source, words, kept
	s.follow()
}

// StartRequirement readies the field for one. It offers the open one, to be changed or typed over.
func (s *search) StartRequirement() {
	s.board.Finish()
	s.Finish()
	s.checking = true
	s.follow()
	s.focus()
	s.Begin(true)
}

// chooseCheck brings back the requirement that was set aside, or else reads the field's line as one.
func (s *search) chooseCheck() {
	s.Finish()
	if s.open.Text == "" && !s.checking {
		s.checking = true
		s.replace(cmp.Or(s.setAside, s.source(s.Text)))
	}
	s.checking = true
	s.follow()
}

// chooseFind goes back to the drawing.
func (s *search) chooseFind() {
	s.Finish()
	if s.open.Text != "" {
		s.setAside = s.open
		s.editor.Requirement.OnFind()
	}
	s.checking = false
	s.follow()
}

// showRequirement brings the switch and the panel up to date.
func (s *search) showRequirement() {
	v := &s.views
	s.showSwitch()
	if shown := s.checking || s.open.Text != ""; shown != v.panel.Visible() {
		control.SetVisible(s.editor.drawing, !shown)
		control.SetVisible(v.panel, shown)
		s.editor.Requirement.OnMode(shown)
	}
	if !v.panel.Visible() {
		return
	}
	source := s.open
	if s.asserting {
		source = s.asserted
	}
	var problem *pattern.Problem
	if source.Text != "" {
		problem = requirementform.Gravest(source.Text, s.model.Problems)
	}
	if s.checking {
		s.Mark(problem)
	}
	v.form.Fill(source, problem)
	switch {
	case source.Text == "":
		v.reading.Hint("A requirement says what must be true, and gets a verdict. Type it above, or fill in the form. " +
			"You can pick channels with the arrows, or drag them from the list below.")
	case v.form.LacksClaim() && v.form.Holds(source.Text):
		v.reading.Hint("Now say what must be true, after “then”.")
	default:
		v.reading.Read(source.Text, s.words, problem)
	}
	if stl := source.STL || s.stl; stl != v.stl.Checked {
		v.stl.Checked = stl
		v.stl.Refresh()
	}
	control.SetEnabled(v.stl, !syntax.LooksLikeFormula(source.Text))
	control.SetEnabled(v.keep, source.Text != "" && s.words != "" && !s.kept)
}

func (s *search) showSwitch() {
	on, off, placeholder := s.views.find, s.views.check, "Ctrl+F, such as: speed > 88 for 2 s"
	if s.checking {
		on, off, placeholder = off, on, "Ctrl+R, such as: when brake == 1, within 2 s, speed < 5"
	}
	if s.PlaceHolder != placeholder {
		on.Importance, off.Importance, s.assist.OnlyCompletions = widget.HighImportance, widget.MediumImportance, s.checking
		s.views.switcher.Refresh()
		s.SetPlaceHolder(placeholder)
	}
}
