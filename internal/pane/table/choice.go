package table

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Choice is a list of which one row is always chosen, by a click or the arrow keys.
// A row has a name and a remark.
type Choice struct {
	widget.BaseWidget
	// OnChanged is called when the user chooses a row, and OnEnter and OnEscape when those keys are pressed.
	OnChanged, OnEnter, OnEscape func()

	rows    [][2]Cell
	columns []Column
	chosen  int
	dimmed  bool
	list    *List
	paper   *Paper
}

// NewChoice is an empty list, whose callbacks must all be set.
func NewChoice() *Choice {
	c := &Choice{}
	c.list = NewList(func() int { return len(c.rows) }, c.fill)
	c.paper = NewPaper(c.list)
	c.ExtendBaseWidget(c)
	return c
}

// SetRows replaces the rows, and chooses the first.
func (c *Choice) SetRows(rows [][2]Cell) {
	const widestRemark = 150
	c.rows, c.chosen, c.columns = rows, 0, []Column{{}, {Width: 1, Trailing: true}}
	for _, row := range rows {
		c.columns[1].Fit(row[1].Text)
	}
	c.columns[1].Width = min(c.columns[1].Width, widestRemark)
	c.list.Refresh()
	c.list.ScrollToTop()
}

// Chosen is the index of the chosen row, and 0 if there are none.
func (c *Choice) Chosen() int { return c.chosen }

// SetDimmed greys the list out while its choice has no effect.
func (c *Choice) SetDimmed(dimmed bool) {
	c.dimmed = dimmed
	c.list.Refresh()
}

// Step chooses a later row, or with a negative number an earlier one.
func (c *Choice) Step(by int) {
	c.chosen = max(min(c.chosen+by, len(c.rows)-1), 0)
	c.list.ScrollTo(c.chosen)
	c.list.Refresh()
	c.OnChanged()
}

func (c *Choice) fill(index int, row *Row) {
	cells := c.rows[index]
	if c.dimmed {
		cells[0].Ink = Muted
	}
	row.OnTap = func(int) {
		fyne.CurrentApp().Driver().CanvasForObject(c).Focus(c)
		c.Step(index - c.chosen)
	}
	row.Set(c.columns, cells[:], index == c.chosen && !c.dimmed)
}

// CreateRenderer implements fyne.Widget.
func (c *Choice) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(c.paper) }

// TypedKey implements fyne.Focusable.
func (c *Choice) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyDown:
		c.Step(1)
	case fyne.KeyUp:
		c.Step(-1)
	case fyne.KeyReturn, fyne.KeyEnter:
		c.OnEnter()
	case fyne.KeyEscape:
		c.OnEscape()
	}
}

// TypedRune implements fyne.Focusable.
func (c *Choice) TypedRune(rune) {}

// FocusGained implements fyne.Focusable.
func (c *Choice) FocusGained() { c.paper.setFocused(true) }

// FocusLost implements fyne.Focusable.
func (c *Choice) FocusLost() { c.paper.setFocused(false) }
