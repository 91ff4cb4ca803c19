// Package textfield is the field in which conditions, patterns and requirements are typed.
// It offers completions and underlines a problem.
package textfield

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/surface"
)

// Entry is a line of text with completions and at most one problem. An [Assist] shows both.
type Entry struct {
	widget.Entry
	// Complete offers what may be typed at a byte offset. It may be nil.
	Complete func(text string, offset int) pattern.Completions
	// OnTyped is called when the user changes the text, but not when Display does.
	OnTyped func(text string)
	// OnLeave is called when typing ends.
	OnLeave func(how Exit)
	// KeepsTab makes the tab key end typing, instead of moving the focus on.
	KeepsTab bool
	// Eager lists the choices whenever the entry is entered, and not only while it is empty.
	Eager bool

	assist  *Assist
	focused bool
	showing bool // Display is changing the text
	edited  bool // the last key has changed the text
	problem *pattern.Problem
	// shownRows is the height, in rows, of an entry that grows. It is 0 for any other.
	shownRows int

	offered        pattern.Completions
	chosen         int  // the item that the tab key takes, or -1
	chosenByArrows bool // the arrow keys chose it, so the return key takes it too
}

// Exit is a way to end typing.
type Exit uint8

// The ways to end typing.
const (
	Returned Exit = iota
	Escaped
	Tabbed
	Unfocused
)

// NewEntry makes an entry that is helped by an assist.
func NewEntry(assist *Assist) *Entry {
	e := &Entry{assist: assist, OnTyped: func(string) {}, OnLeave: func(Exit) {}, chosen: -1}
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // as widget.NewEntry: a long text scrolls
	e.ExtendBaseWidget(e)
	e.OnChanged = func(text string) {
		if !e.showing {
			e.edited = true
			e.fitRows()
			e.OnTyped(text)
			e.offer(text == "")
		}
	}
	return e
}

// Display replaces the text.
func (e *Entry) Display(text string) {
	e.showing, e.CursorRow, e.CursorColumn = true, 0, 0
	e.SetText(text)
	e.fitRows()
	e.showing = false
	e.hideCompletions()
}

// Begin readies the entry for typing at the end of its text, or in the place of all of it.
func (e *Entry) Begin(replacing bool) {
	e.Entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd}) // also drops the selection
	e.moveCursor(len(e.Text))
	if replacing {
		e.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
	e.offerOnEntry()
}

func (e *Entry) offerOnEntry() {
	if e.Eager || e.Text == "" {
		e.offer(true)
	}
}

// Mark points out a problem, whose place is in bytes of the text; nil is none.
func (e *Entry) Mark(problem *pattern.Problem) {
	if sameProblem(problem, e.problem) {
		return
	}
	e.problem = problem
	e.Refresh()
	e.assist.update()
}

// Problem is the one that is marked, or nil.
func (e *Entry) Problem() *pattern.Problem { return e.problem }

// Focused reports whether the entry has the keyboard.
func (e *Entry) Focused() bool { return e.focused }

// offer lists the completions of the word at the cursor. If the cursor is not in a
// word, it lists them only if asked is set, and preselects none.
func (e *Entry) offer(asked bool) {
	e.offered, e.chosen, e.chosenByArrows = pattern.Completions{}, -1, false
	if e.Complete != nil && e.focused {
		found := e.Complete(e.Text, e.offset())
		word := e.Text[found.Start:found.End]
		finished := slices.ContainsFunc(found.Items, func(item pattern.Completion) bool { return item.Text == word })
		if asked || word != "" && (!finished || len(found.Items) > 1) {
			e.offered = found
		}
		if word != "" && !finished && len(e.offered.Items) > 0 {
			e.chosen = 0
		}
	}
	e.assist.update()
}

func (e *Entry) hideCompletions() {
	if len(e.offered.Items) > 0 {
		e.offered, e.chosen, e.chosenByArrows = pattern.Completions{}, -1, false
		e.Refresh()
		e.assist.update()
	}
}

// accept puts an offered item in the place of the word.
func (e *Entry) accept(item int) {
	head := e.Text[:e.offered.Start] + e.offered.Items[item].Text
	e.Display(head + e.Text[e.offered.End:])
	e.moveCursor(len(head))
	e.OnTyped(e.Text)
	e.Refresh()
}

// TypedKey gives a key to the list of completions first, and otherwise to the text.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	items, enter := len(e.offered.Items), key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter
	switch {
	case key.Name == fyne.KeyDown && items == 0 && e.CursorRow == len(e.rowStarts())-1:
		e.offer(true)
	case key.Name == fyne.KeyDown && items > 0:
		e.choose((e.chosen + 1) % items)
	case key.Name == fyne.KeyUp && items > 0:
		e.choose((max(e.chosen, 0) + items - 1) % items)
	case key.Name == fyne.KeyTab && e.chosen >= 0, enter && e.chosenByArrows:
		e.accept(e.chosen)
	case key.Name == fyne.KeyEscape && e.chosen >= 0:
		e.hideCompletions()
	case key.Name == fyne.KeyEscape:
		e.leave(Escaped)
	case key.Name == fyne.KeyTab && e.unfinished():
		// Tab was meant to finish a word. Going on would send the next keys to another
		// text, such as the state's name, or to the window's shortcuts.
		e.edited = false
	case key.Name == fyne.KeyTab:
		e.leave(Tabbed)
	case enter:
		e.leave(Returned)
	case len(key.Name) > 1 && key.Name[0] == 'F': // function keys mean nothing in a text, and Fyne would drop them
		surface.PassOn(e, key)
	case slices.Contains([]fyne.KeyName{fyne.KeyLeft, fyne.KeyRight, fyne.KeyHome, fyne.KeyEnd}, key.Name):
		e.hideCompletions()
		fallthrough
	default:
		e.Entry.TypedKey(key)
	}
}

func (e *Entry) choose(item int) {
	e.chosen, e.chosenByArrows = item, true
	e.assist.update()
}

func (e *Entry) leave(how Exit) {
	e.edited = false
	e.hideCompletions()
	e.OnLeave(how)
}

// MouseDown moves the cursor away from the word that was being completed.
func (e *Entry) MouseDown(event *desktop.MouseEvent) {
	e.hideCompletions()
	e.Entry.MouseDown(event)
	e.offerOnEntry()
}

// AcceptsTab implements fyne.Tabbable.
func (e *Entry) AcceptsTab() bool { return e.KeepsTab || e.chosen >= 0 || e.unfinished() }

// unfinished reports whether the tab key is blocked because the text has an error. In a form
// only the first press after typing is blocked, so that the key can still leave the field.
func (e *Entry) unfinished() bool {
	return (e.edited || e.KeepsTab) && e.problem != nil && !e.problem.Warning
}

// FocusGained implements fyne.Focusable.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	e.focused, e.assist.entry = true, e
	e.offerOnEntry()
	e.assist.update()
}

// FocusLost implements fyne.Focusable.
func (e *Entry) FocusLost() {
	e.Entry.FocusLost()
	e.focused = false
	e.leave(Unfocused)
	e.assist.update()
}
