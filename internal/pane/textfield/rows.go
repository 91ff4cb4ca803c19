package textfield

import (
	"slices"
	"unicode/utf8"

	"fyne.io/fyne/v2"
)

// tallest is the most rows that an entry grows to. A longer text scrolls.
const tallest = 6

// Grow makes a new entry wrap a long text, and become as tall as that needs.
func (e *Entry) Grow() {
	e.MultiLine, e.Wrapping, e.shownRows = true, fyne.TextWrapWord, 1
	e.SetMinRowsVisible(1)
}

// Resize implements fyne.Widget.
func (e *Entry) Resize(size fyne.Size) {
	offset := e.offset()
	e.Entry.Resize(size)
	if e.shownRows > 0 && offset != e.offset() {
		e.moveCursor(offset)
	}
	e.fitRows()
}

// TypedRune implements fyne.Focusable. Fyne can put the cursor in the wrong row when a
// word wraps, and the next letters would then land in the wrong place.
func (e *Entry) TypedRune(r rune) {
	after, selected := len(e.Text)-e.offset(), e.SelectedText() != ""
	e.Entry.TypedRune(r)
	if offset := len(e.Text) - after; e.shownRows > 0 && !selected && offset >= 0 && offset != e.offset() {
		e.moveCursor(offset)
		e.offer(false)
	}
}

func (e *Entry) fitRows() {
	if e.shownRows == 0 || e.Size().Width <= 0 {
		return
	}
	if rows := min(len(e.rowStarts()), tallest); rows != e.shownRows {
		e.shownRows = rows
		e.SetMinRowsVisible(rows)
	}
}

// rowStarts gives the byte at which each row of the wrapped text starts. Fyne tells
// that only of the cursor, and gives 0 for a row that does not exist.
func (e *Entry) rowStarts() []int {
	row, column := e.CursorRow, e.CursorColumn
	defer func() { e.CursorRow, e.CursorColumn = row, column }()
	starts := []int{0}
	for e.MultiLine {
		e.CursorRow, e.CursorColumn = len(starts), 0
		if e.offset() <= starts[len(starts)-1] {
			break
		}
		starts = append(starts, e.offset())
	}
	return starts
}

// offset is the cursor's place in bytes.
func (e *Entry) offset() int {
	runes := []rune(e.Text)
	return len(string(runes[:min(e.CursorTextOffset(), len(runes))]))
}

// moveCursor puts the cursor at a byte of the text.
func (e *Entry) moveCursor(offset int) {
	starts := e.rowStarts()
	after, _ := slices.BinarySearch(starts, offset+1)
	e.CursorRow, e.CursorColumn = after-1, utf8.RuneCountInString(e.Text[starts[after-1]:offset])
	e.Refresh()
}
