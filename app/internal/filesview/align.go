// Package filesview has the widgets for a log of several files: the bar that aligns an added
// file, the table of a run against its reference, and the form that exports channels.
package filesview

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/signal"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/table"
)

// AddedFile is a file that can be moved along the log's axis.
type AddedFile struct {
	Title string
	// Shift is how far it has been moved, as the user would type that.
	Shift string
	// By says what found the shift. It is empty for one that was given as a time.
	By string
}

// AlignBar shows by how much an added file is moved, and the ways to change that. It
// hides while there is no such file. Its callbacks must all be set, and get the file's index.
type AlignBar struct {
	widget.BaseWidget
	// OnShift hears of a shift that was typed.
	OnShift func(file int, text string)
	// OnDragging hears when a drag in the plot starts to move a file, or stops with −1.
	OnDragging            func(file int)
	OnTrigger, OnLikeness func(file int)

	files    []AddedFile
	dragging bool

	choice *widget.Select
	shift  *widget.Entry
	drag   *widget.Button
	by     *widget.Label
}

// NewAlignBar is a bar without files.
func NewAlignBar() *AlignBar {
	b := &AlignBar{shift: widget.NewEntry(), by: table.Caption("")}
	b.choice = widget.NewSelect(nil, func(string) { b.show() })
	b.shift.OnSubmitted = func(text string) { b.OnShift(b.chosen(), strings.TrimSpace(text)) }
	b.drag = widget.NewButton("Drag it", func() { b.SetDragging(b.chosen(), !b.dragging) })
	b.ExtendBaseWidget(b)
	b.Hide()
	return b
}

// CreateRenderer is for Fyne.
func (b *AlignBar) CreateRenderer() fyne.WidgetRenderer {
	row := container.NewHBox(control.FixedWidth(130, b.choice), widget.NewLabel("is moved by"), control.FixedWidth(100, b.shift), b.drag,
		widget.NewButton("By a trigger…", func() { b.OnTrigger(b.chosen()) }),
		widget.NewButton("By likeness…", func() { b.OnLikeness(b.chosen()) }))
	return widget.NewSimpleRenderer(container.NewPadded(container.NewBorder(nil, nil, row, nil, b.by)))
}

func (b *AlignBar) chosen() int { return b.choice.SelectedIndex() }

// SetFiles lists the files, whose titles must differ. A new one becomes the chosen one.
func (b *AlignBar) SetFiles(files []AddedFile) {
	if slices.Equal(files, b.files) {
		return
	}
	before, chosen := b.choice.Options, b.choice.Selected
	b.files, b.choice.Options = files, nil
	for _, f := range files {
		b.choice.Options = append(b.choice.Options, f.Title)
		if !slices.Contains(before, f.Title) {
			chosen = f.Title
		}
	}
	b.dragging = b.dragging && slices.Equal(before, b.choice.Options)
	if len(files) == 0 {
		b.OnDragging(-1)
		b.Hide()
		return
	}
	b.choice.SetSelectedIndex(max(slices.Index(b.choice.Options, chosen), 0))
	b.Show()
}

// SetDragging chooses a file, and says whether a drag in the plot moves it.
func (b *AlignBar) SetDragging(file int, on bool) {
	b.dragging = on
	b.choice.SetSelectedIndex(file)
}

// PreviewShift shows a shift that is not yet the file's. An empty one brings that back.
func (b *AlignBar) PreviewShift(text string) {
	if text == "" && len(b.files) > 0 {
		text = b.files[b.chosen()].Shift
	}
	b.shift.SetText(text)
}

func (b *AlignBar) show() {
	moved, by := -1, b.files[b.chosen()].By
	b.drag.Importance = widget.MediumImportance
	if b.dragging {
		moved, by, b.drag.Importance = b.chosen(), "Drag in the plot, then click Drag it again.", widget.HighImportance
	}
	b.drag.Refresh()
	b.by.SetText(by)
	b.PreviewShift("")
	b.OnDragging(moved)
}

// Twins is the form that chooses a channel of the log, and the one of an added file that is like it.
type Twins struct {
	fyne.CanvasObject
	names [2][]string
	lists [2]*table.Choice
}

// NewTwins lists the channels of numbers, by their names within their own files. It starts
// with the first of some preferred names that both files have, or else with any such name.
func NewTwins(titles [2]string, channels [2][]signal.Channel, preferred []string, onKey func(fyne.KeyName)) *Twins {
	t := &Twins{}
	var columns []fyne.CanvasObject
	for side := range t.lists {
		var rows [][2]table.Cell
		for _, c := range channels[side] {
			if c.Kind != signal.Text {
				t.names[side], rows = append(t.names[side], c.Name), append(rows, [2]table.Cell{{Text: c.Name}, {Text: c.Unit, Ink: table.Muted}})
			}
		}
		list := table.NewChoice()
		list.OnChanged, list.OnEnter, list.OnEscape = func() {}, func() { onKey(fyne.KeyReturn) }, func() { onKey(fyne.KeyEscape) }
		list.SetRows(rows)
		t.lists[side], columns = list, append(columns, container.NewBorder(table.Caption(titles[side]), nil, nil, nil, list))
	}
	twinOf := func(name string) int {
		return slices.IndexFunc(t.names[1], func(other string) bool { return strings.EqualFold(other, name) })
	}
	t.lists[0].OnChanged = func() {
		if ours, _ := t.Chosen(); twinOf(ours) >= 0 {
			t.lists[1].Step(twinOf(ours) - t.lists[1].Chosen())
		}
	}
	for _, name := range slices.Concat(preferred, t.names[0]) {
		if i := slices.Index(t.names[0], name); i >= 0 && twinOf(name) >= 0 {
			t.lists[0].Step(i)
			break
		}
	}
	about := widget.NewLabel("Choose a quantity that both files have recorded. The file is moved to where the two agree best.")
	t.CanvasObject = container.NewVBox(about, container.NewGridWrap(fyne.NewSize(about.MinSize().Width, 240), container.NewGridWithColumns(2, columns...)))
	return t
}

// Chosen gives the two names. One is empty if its file has no channel of numbers.
func (t *Twins) Chosen() (ours, theirs string) {
	var names [2]string
	for side, list := range t.lists {
		if len(t.names[side]) > 0 {
			names[side] = t.names[side][list.Chosen()]
		}
	}
	return names[0], names[1]
}
