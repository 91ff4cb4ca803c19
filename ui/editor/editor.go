// Package editor is the pane in which patterns are drawn and edited.
//
// It takes data in and gives callbacks out. It keeps no history and touches no
// file: every change is handed to [Editor.OnEdit] as a new pattern.
package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Editor holds the views of one pattern. Its methods belong to the UI thread.
type Editor struct {
	// OnEdit receives each changed pattern. The calls of one gesture, such as a
	// drag or the typing of a condition, have done false but for the last. A
	// gesture that is abandoned ends with the pattern that it began with.
	OnEdit func(next *pattern.Pattern, done bool)
	// OnSourceEdit receives the text of the source tab, with done as in OnEdit.
	OnSourceEdit func(text string, done bool)
	// OnBind receives the log's channel for each of the pattern's names.
	OnBind func(bindings map[string]string)
	// OnEnlarge asks for the canvas to fill the window, or to shrink back.
	OnEnlarge func()
}

// New makes an editor of an empty pattern.
func New() *Editor { return &Editor{} }

// Canvas is the drawing, with its palette.
func (e *Editor) Canvas() fyne.CanvasObject { return container.NewStack() }

// Inspector is the form for the selected state or transition. It scrolls.
func (e *Editor) Inspector() fyne.CanvasObject { return container.NewStack() }

// Parameters is the table of parameters. It scrolls.
func (e *Editor) Parameters() fyne.CanvasObject { return container.NewStack() }

// Problems is the list of errors and warnings. It scrolls.
func (e *Editor) Problems() fyne.CanvasObject { return container.NewStack() }

// Source is the pattern's file as editable text.
func (e *Editor) Source() fyne.CanvasObject { return container.NewStack() }

// Open shows another pattern: nothing is selected and the drawing is fitted.
func (e *Editor) Open(p *pattern.Pattern) {}

// SetPattern shows a later or earlier version of the open pattern.
func (e *Editor) SetPattern(p *pattern.Pattern) {}

// SetHeader gives the channels to complete and to bind; nil is no log.
func (e *Editor) SetHeader(header *signal.Header) {}

// SetBindings gives the log's channel for those of the pattern's names that are bound.
func (e *Editor) SetBindings(bindings map[string]string) {}

// SetProblems gives what is wrong with the pattern shown.
func (e *Editor) SetProblems(problems []pattern.Problem) {}

// SetSource gives the text of the pattern's file, and why it cannot be read, if so.
func (e *Editor) SetSource(text string, err error) {}

// SetGlow makes the states that are alive glow; nil is none.
func (e *Editor) SetGlow(alive []bool) {}

// SetRun lights up a run, given as the transitions it takes; nil is none.
func (e *Editor) SetRun(transitions []int) {}

// Finish ends any typing or dragging, as is due before a save or an undo.
func (e *Editor) Finish() {}

// HoverChannel marks where a channel that is dragged over the window would land.
func (e *Editor) HoverChannel(absolute fyne.Position) {}

// DropChannel starts a condition on a channel in the state at a position in the
// window, or in a new state there. A text channel is compared with word, any
// other with threshold. It reports whether the position is on the canvas.
func (e *Editor) DropChannel(absolute fyne.Position, channel signal.Channel, threshold float64, word string) bool {
	return false
}

// AskBindings opens the dialog that binds the pattern's names to the log's channels.
func (e *Editor) AskBindings(window fyne.Window) {}

// EditMenu is the clipboard and selection commands. They go to the text field
// that has the focus, if one has.
func (e *Editor) EditMenu() []*fyne.MenuItem { return nil }

// PatternMenu is the commands that add, mark, arrange and zoom.
func (e *Editor) PatternMenu() []*fyne.MenuItem { return nil }

// SVG is the drawing as a figure for a light page.
func (e *Editor) SVG() []byte { return nil }

// PNG is [Editor.SVG] in pixels.
func (e *Editor) PNG() ([]byte, error) { return nil, nil }
