// Package editor is the pane in which patterns are drawn and edited, and requirements written.
//
// It takes data in and gives callbacks out. It keeps no history and touches no
// file: every change is handed to [Editor.OnEdit] as a new pattern.
package editor

import (
	"bytes"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/requirementform"
	"zonescope/internal/requirement"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// Editor holds the views of one pattern. Its methods belong to the UI thread.
type Editor struct {
	// OnEdit receives each changed pattern. The calls of one gesture, such as a
	// drag or the typing of a condition, have done false, except the last. A
	// gesture that is abandoned ends with the pattern that it began with.
	OnEdit func(next *pattern.Pattern, done bool)
	// OnSourceEdit receives the text of the source tab, with done as in OnEdit.
	OnSourceEdit func(text string, done bool)
	// OnSearch receives the pattern for each line typed in the search field, with
	// done as in OnEdit. Nil asks for the pattern from before the typing.
	OnSearch func(next *pattern.Pattern, done bool)
	// Requirement has the callbacks of the search field while its switch is on Check.
	Requirement requirementform.Callbacks
	// OnBind receives the log's channel for each of the pattern's names.
	OnBind func(bindings map[string]string)
	// OnEnlarge asks for the canvas to be given more room, or to shrink back.
	OnEnlarge func()
	// OnShow asks for one of the editor's views to be brought to the front.
	OnShow func(view fyne.CanvasObject)

	model      *model.Model
	board      *board
	search     *search
	source     *sourceView
	parameters *parameters

	canvas, drawing, inspector, values, problems fyne.CanvasObject
}

// New makes an editor of an empty pattern. Its callbacks do nothing until they are replaced.
func New() *Editor {
	e := &Editor{
		OnEdit: func(*pattern.Pattern, bool) {}, OnSourceEdit: func(string, bool) {},
		OnSearch: func(*pattern.Pattern, bool) {},
		Requirement: requirementform.Callbacks{
			OnAssert: func(string, bool, bool) {}, OnFind: func() {}, OnKeep: func() {},
			OnMode: func(bool) {}, OnPickChannel: func(fyne.Position, string) {},
		},
		OnBind: func(map[string]string) {}, OnEnlarge: func() {}, OnShow: func(fyne.CanvasObject) {},
	}
	e.model = model.New(func(next *pattern.Pattern, done bool) { e.OnEdit(next, done) })
	e.board = newBoard(e.model)
	e.drawing = container.NewBorder(e.board.Palette(func() { e.OnEnlarge() }), nil, nil, nil, e.board)
	e.search = newSearch(e)
	e.board.welcome.search.OnTapped, e.board.welcome.check.OnTapped = e.Search, e.Check
	field := container.NewBorder(nil, nil, e.search.views.switcher, nil, e.search.Entry)
	e.canvas = container.NewBorder(container.NewPadded(field), nil, nil, nil, container.NewStack(e.drawing, e.search.views.panel, e.search.help))
	e.inspector, e.parameters = newInspector(e.model), newParameters(e.model)
	e.values = newValues(e.model)
	e.problems = newProblems(e.model, e.showPlace)
	e.source = newSource(e.model, func(text string, done bool) { e.OnSourceEdit(text, done) })
	return e
}

func (e *Editor) showPlace(at pattern.Place) {
	switch at.Part {
	case pattern.Params:
		e.OnShow(e.parameters.view)
	case pattern.NamedValues, pattern.Measures:
		e.OnShow(e.values)
	default:
		e.OnShow(e.canvas)
		e.board.Reveal()
	}
}

// Canvas is the search field, and below it the drawing or the form for a requirement.
func (e *Editor) Canvas() fyne.CanvasObject { return e.canvas }

// Inspector is the form for the selected state or transition. It scrolls.
func (e *Editor) Inspector() fyne.CanvasObject { return e.inspector }

// Parameters is the table of parameters. It scrolls.
func (e *Editor) Parameters() fyne.CanvasObject { return e.parameters.view }

// Values is the tables of named values and of measures. It scrolls.
func (e *Editor) Values() fyne.CanvasObject { return e.values }

// Problems is the list of errors and warnings. It scrolls.
func (e *Editor) Problems() fyne.CanvasObject { return e.problems }

// Source is the pattern's file as editable text.
func (e *Editor) Source() fyne.CanvasObject { return e.source }

// Open shows another pattern: nothing is selected and the drawing is fitted.
func (e *Editor) Open(p *pattern.Pattern) {
	e.source.Abandon()
	e.search.Abandon()
	e.board.Open(p)
}

// SetPattern shows a later or earlier version of the open pattern.
func (e *Editor) SetPattern(p *pattern.Pattern) { e.model.Set(p) }

// SetRequirement gives the open requirement and its plain words. With an empty text, the
// pattern is what is open. Kept says that the checks have it already.
func (e *Editor) SetRequirement(text string, stl bool, words string, kept bool) {
	e.search.SetRequirement(requirement.Source{Text: text, STL: stl}, words, kept)
}

// SetHeader gives the channels to complete and to bind; nil is no log.
func (e *Editor) SetHeader(header *signal.Header) {
	e.model.Header = signal.Header{}
	if header != nil {
		e.model.Header = *header
	}
}

// SetCurves gives the reader of the files that table(x, 'curve.csv') names.
func (e *Editor) SetCurves(read func(path string) (pattern.Curve, error)) { e.model.Curves = read }

// SetBindings gives the log's channel for those of the pattern's names that are bound.
func (e *Editor) SetBindings(bindings map[string]string) { e.model.Bindings = bindings }

// SetProblems gives what is wrong with the pattern or the requirement shown.
func (e *Editor) SetProblems(problems []pattern.Problem) {
	if !slices.Equal(problems, e.model.Problems) {
		e.model.Problems = slices.Clone(problems)
		e.model.Changed()
	}
}

// SetSource gives the text of the pattern's file, and why it cannot be read, if so.
func (e *Editor) SetSource(text string, err error) { e.source.Set(text, err) }

// SetGlow makes the states that are alive glow; nil is none.
func (e *Editor) SetGlow(alive []bool) {
	if !slices.Equal(alive, e.model.Glow) {
		e.model.Glow = slices.Clone(alive)
		e.model.Changed()
	}
}

// SetRun lights up a run, given as the transitions it takes; nil is none.
func (e *Editor) SetRun(transitions []int) {
	if !slices.Equal(transitions, e.model.Run) {
		e.model.Run = slices.Clone(transitions)
		e.model.Changed()
	}
}

// Sliders lists the parameters that have a slider, for counting events along them.
// It is empty until [Editor.SetEventCount] has been given a function.
func (e *Editor) Sliders() []Slider { return e.parameters.sliders() }

// SetEventCount plots the number of events above each slider; nil is no plots.
// Call it again when more counts are known.
func (e *Editor) SetEventCount(count EventCount) {
	e.parameters.count = count
	e.parameters.update()
}

// Finish ends any typing or dragging. Call it before a save or an undo.
func (e *Editor) Finish() {
	e.board.Finish()
	e.source.Finish()
	e.search.Finish()
}

// Search brings the search field to the front and gives it the keyboard.
func (e *Editor) Search() {
	e.OnShow(e.canvas)
	e.search.Start()
}

// Check is [Editor.Search] for a requirement.
func (e *Editor) Check() {
	e.OnShow(e.canvas)
	e.search.StartRequirement()
}

// HoverChannel marks where a channel that is dragged over the window would land.
func (e *Editor) HoverChannel(absolute fyne.Position) {
	e.board.DragOver(absolute)
	e.search.views.form.DragOver(absolute)
}

// DropChannel starts a condition on a channel in the state at a position in the
// window, or in a new state there, or in that part of the form. A text channel is compared
// with word, any other with threshold. It reports whether the position is on the canvas.
func (e *Editor) DropChannel(absolute fyne.Position, channel signal.Channel, threshold float64, word string) bool {
	comparison := edit.Comparison(e.model.Pattern(), channel, threshold, word)
	if !e.drawing.Visible() {
		return e.search.views.form.Drop(absolute, comparison)
	}
	return e.board.Drop(pattern.State{Label: comparison}, absolute)
}

// AskBindings opens the dialog that binds the pattern's names to the log's channels.
func (e *Editor) AskBindings(window fyne.Window) {
	askBindings(e.model, window, func(bindings map[string]string) { e.OnBind(bindings) })
}

// EditMenu is the clipboard and selection commands. They go to the text field
// that has the focus, if one has.
func (e *Editor) EditMenu() []*fyne.MenuItem { return e.board.EditMenu(e.drawing.Visible) }

// PatternMenu is the commands that add, mark, arrange and zoom.
// They do nothing while the form hides the drawing.
func (e *Editor) PatternMenu() []*fyne.MenuItem {
	items := e.board.PatternMenu()
	for _, item := range items {
		if act := item.Action; act != nil {
			item.Action = func() {
				if e.drawing.Visible() {
					act()
				}
			}
		}
	}
	return items
}

// SVG is the drawing as a figure for a light page.
func (e *Editor) SVG() []byte {
	var file bytes.Buffer
	_ = diagram.Figure(e.model.Pattern(), 1).WriteSVG(&file) // only a writer can fail, and a buffer does not
	return file.Bytes()
}

// PNG is [Editor.SVG] in pixels.
func (e *Editor) PNG() ([]byte, error) {
	const pixelsPerPoint = 3 // sharp in print
	var file bytes.Buffer
	err := diagram.Figure(e.model.Pattern(), pixelsPerPoint).WritePNG(&file)
	return file.Bytes(), err
}

// Line is the typed line that the pattern last given to OnSearch stands for.
func (e *Editor) Line() string { return e.search.nextLine }
