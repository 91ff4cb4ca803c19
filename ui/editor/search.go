package editor

import (
	"cmp"
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/requirementform"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/requirement"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// search is the field above the canvas in which a pattern is typed as one line, or a
// requirement. All the typing, until the field is left, is one gesture.
type search struct {
	*textfield.Entry
	assist *textfield.Assist
	editor *Editor // for its callbacks
	model  *model.Model
	board  *board
	// help lies over the top of the canvas, so that the drawing does not jump as it comes and goes.
	help  *fyne.Container
	paper *canvas.Rectangle

	// before is the pattern that the typing of a line replaces. It is nil between gestures.
	before *pattern.Pattern
	// refining says that before was made from a line too.
	refining bool
	// next is the pattern of nextLine, the last text that could be parsed. Nil means to restore before.
	next     *pattern.Pattern
	nextLine string
	sending  bool // a callback is under way

	// line is the last line that the user finished, and drawn its pattern. The field
	// shows the line as long as the canvas shows that pattern.
	line  string
	drawn *pattern.Pattern

	requirementState
	views requirementViews
}

func newSearch(e *Editor) *search {
	assist := textfield.NewAssist()
	s := &search{
		Entry: textfield.NewEntry(assist), assist: assist, editor: e, model: e.model, board: e.board,
		paper: &canvas.Rectangle{StrokeWidth: 1, CornerRadius: 4},
	}
	s.Grow()
	s.OnTyped, s.OnLeave = s.typed, s.left
	s.Complete = func(text string, offset int) pattern.Completions {
		if s.checking {
			return s.completeRequirement(s.source(text), offset)
		}
		return complete(s.model, cmp.Or(s.before, s.model.Pattern()), pattern.OneLine, text, offset)
	}
	s.paper.SetMinSize(fyne.NewSize(0, paletteHeight)) // so that no strip of the palette shows below it
	s.help = container.NewVBox(container.NewStack(s.paper, s.assist.Container))
	s.assist.OnResize = s.showHelp
	s.showHelp()
	s.makeViews()
	s.model.Watch(s.follow)
	return s
}

func (s *search) showHelp() {
	s.paper.FillColor, s.paper.StrokeColor = style.Colors().Raised, style.Colors().Border
	s.help.Hidden = !s.Focused() || !s.assist.HasContent()
	s.help.Refresh()
}

// follow keeps the field in step with what is open, as after an undo. It empties the field
// when the canvas no longer shows the line's pattern.
func (s *search) follow() {
	defer s.showRequirement()
	if s.before != nil || s.asserting {
		return
	}
	if s.open.Text != "" && !s.Focused() {
		s.checking = true // a line was asked for, and none was typed
	}
	text := ""
	if s.checking {
		text = s.open.Text
	} else if s.showsLine() {
		text = s.line
	}
	if offered := !s.checking && s.Focused() && s.Text == s.line; text != s.Text && !offered {
		s.Display(text)
		s.Mark(nil)
	}
}

func (s *search) showsLine() bool {
	return s.drawn != nil && edit.SameAutomaton(s.drawn, s.model.Pattern())
}

// Start readies the field for a new line. It offers the last one, to be changed or typed
// over. An open requirement stays until a line is typed.
func (s *search) Start() {
	s.board.Finish()
	s.focus()
	if s.checking {
		s.Finish()
		s.checking = false
		s.follow()
	}
	if s.Text == "" {
		s.Display(s.line)
	}
	s.Begin(true)
}

func (s *search) typed(text string) {
	s.flipFor(text)
	if s.checking {
		s.assert(s.source(text))
	} else {
		s.typedLine(text)
	}
}

func (s *search) typedLine(text string) {
	if s.before == nil {
		s.model.Commit()
		s.before, s.refining, s.next = s.model.Pattern(), s.showsLine(), nil
	}
	var problems pattern.Problems
	if strings.TrimSpace(text) == "" {
		s.next = nil
	} else {
		problems = s.compile(text)
	}
	s.send(false)
	s.board.Fit()
	s.Mark(requirementform.Gravest(text, problems))
}

// compile makes the line's pattern the next one. A line that cannot be read
// leaves the drawing of the last that could.
func (s *search) compile(text string) pattern.Problems {
	line, err := pattern.ParseLine(text, s.before.Params)
	if problems, _ := errors.AsType[pattern.Problems](err); len(problems) > 0 && problems[0].Place.Part == pattern.Params {
		line, err = pattern.ParseLine(text, "") // parameters with an error are not inherited
	}
	if problems, failed := errors.AsType[pattern.Problems](err); failed {
		return problems
	}
	o := pattern.CheckOptions{Options: pattern.Options{Bind: s.model.Bindings, Curves: s.model.Curves}}
	if len(s.model.Header.Channels) > 0 {
		o.Header = &s.model.Header
	}
	line.Pattern = edit.Inherit(line.Pattern, s.before, s.refining, o)
	s.next, s.nextLine = line.Pattern, text
	return line.Check(o)
}

func (s *search) left(how textfield.Exit) {
	if how == textfield.Returned && !s.checking && s.before == nil && (!s.showsLine() || s.open.Text != "") {
		s.typed(s.Text) // the line that Start has offered
	}
	switch {
	case how == textfield.Returned && s.Problem() != nil && !s.Problem().Warning:
		return // stay in the field, which shows the error
	case how == textfield.Escaped:
		s.next, s.asserted = nil, requirement.Source{}
		s.checking = s.checking && !s.flipped
	}
	s.Finish()
	switch window := s.window(); {
	case how == textfield.Unfocused || window == nil:
	case s.views.panel.Visible():
		window.Unfocus()
	default:
		window.Focus(s.board)
	}
}

func (s *search) window() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(s.Entry) }

func (s *search) focus() {
	if window := s.window(); window != nil {
		window.Focus(s.Entry)
	}
}

func (s *search) send(done bool) {
	s.sending = true
	s.editor.OnSearch(s.next, done)
	s.sending = false
}

// Abandon discards the typing when another pattern is opened, unless the typing itself opened it.
func (s *search) Abandon() {
	if !s.sending {
		s.before, s.asserting, s.flipped, s.checking = nil, false, false, s.open.Text != ""
	}
}

// Finish ends the typing.
func (s *search) Finish() {
	if s.before != nil {
		if s.next != nil {
			s.line, s.drawn = s.nextLine, s.next
		}
		if s.next != nil && !strings.Contains(s.setAside.Text, requirement.DrawnLine) {
			s.setAside = requirement.Source{}
		}
		s.send(true)
		s.before = nil
	}
	if s.asserting {
		s.sendRequirement(true)
		s.asserting, s.flipped = false, false
	}
	s.follow()
}
