package importer

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/table"
)

// The settings that can be made by pointing.
const headerLine, dataLine, endLine, timeColumn = "header-line", "data-line", "end-line", "time-column"

// rawLine is a line of the file, or with the number 0 the gap between its first and its last lines.
type rawLine struct {
	number int
	text   []rune
	starts []int // of its cells, in text
}

// shown is the line up to a place, as it is drawn. A tab gets a mark.
func (l rawLine) shown(upTo int) string {
	return strings.ReplaceAll(string(l.text[:upTo]), "\t", " » ")
}

// edge is how far from the line's start a cell starts. The one after the last starts at the line's end.
func (l rawLine) edge(column int) float32 {
	upTo := len(l.text)
	if column < len(l.starts) {
		upTo = min(upTo, l.starts[column])
	}
	return rawWidth(l.shown(upTo))
}

func rawWidth(text string) float32 {
	return fyne.MeasureText(text, theme.TextSize()-1, fyne.TextStyle{Monospace: true}).Width
}

// rawText shows the lines of the file, and lets the user say what a line or a column is.
type rawText struct {
	form  *Form
	lines []rawLine
	tags  map[int]string // what the lines with some numbers are taken for
	// line is the number of the line that the user has pointed at, or 0, and column its cell there, or -1.
	line, column int
	gutter       float32
	scrolled     bool

	list    *widget.Table
	hint    *widget.Label
	buttons *fyne.Container
	content *fyne.Container
}

func newRawText(form *Form) *rawText {
	r := &rawText{form: form, hint: table.Caption(""), buttons: container.NewHBox()}
	r.list = widget.NewTable(func() (int, int) { return len(r.lines), 1 }, func() fyne.CanvasObject { return newLineView(r) },
		func(at widget.TableCellID, view fyne.CanvasObject) { view.(*lineView).show(r.lines[at.Row]) })
	r.list.HideSeparators = true
	// The strut keeps the lines from moving under the pointer when the buttons appear.
	strut := canvas.NewRectangle(color.Transparent)
	strut.SetMinSize(fyne.NewSize(0, widget.NewButton("", nil).MinSize().Height))
	r.content = container.NewBorder(container.NewBorder(nil, nil, strut, r.buttons, r.hint), nil, nil, nil, table.NewPaper(r.list))
	r.point(0, -1)
	return r
}

func (r *rawText) show(p Preview) {
	r.lines, r.tags = nil, map[int]string{}
	for i, text := range slices.Concat(p.Lines, p.Tail) {
		line := rawLine{number: i + 1, text: []rune(text)}
		if i >= len(p.Lines) {
			line.number = p.TailLine + i - len(p.Lines)
		}
		if i == len(p.Lines) && line.number > i+1 {
			r.lines = append(r.lines, rawLine{text: []rune("…")})
		}
		if i < len(p.Starts) {
			line.starts = p.Starts[i]
		}
		r.lines = append(r.lines, line)
	}
	r.content.Hidden = len(r.lines) == 0
	if r.content.Hidden {
		return
	}
	for _, tag := range [][2]string{{endLine, "last"}, {dataLine, "first"}, {headerLine, "names"}} {
		if number, err := strconv.Atoi(p.Guesses[tag[0]]); err == nil {
			r.tags[number] = tag[1]
		}
	}
	r.gutter = rawWidth(fmt.Sprint("names ", r.lines[len(r.lines)-1].number, "  "))
	longest := slices.MaxFunc(r.lines, func(a, b rawLine) int { return len(a.shown(len(a.text))) - len(b.shown(len(b.text))) })
	r.list.SetColumnWidth(0, r.gutter+longest.edge(len(longest.starts))+4*theme.InnerPadding())
	r.point(r.line, r.column)
}

// skipSettings scrolls to the start of the table, if a long header would hide it. The list must have been laid out.
func (r *rawText) skipSettings(p Preview) {
	const above, screenful = 4, 25
	if first, _ := strconv.Atoi(p.Guesses[dataLine]); !r.scrolled && first > 2*above && first+screenful < len(r.lines) {
		r.list.ScrollToOffset(fyne.NewPos(0, float32(first-above)*(lineHeight()+theme.Padding())))
	}
	r.scrolled = len(r.lines) > 0
}

// point offers what can be said of a line, and of one of its cells.
func (r *rawText) point(line, column int) {
	r.line, r.column = line, column
	r.buttons.RemoveAll()
	r.hint.SetText("As it is in the file. Click a line or a cell to say what it is.")
	offer := func(label, setting, value string) {
		r.buttons.Add(widget.NewButton(label, func() { r.form.Set(setting, value) }))
	}
	if number := strconv.Itoa(line); line > 0 {
		r.hint.SetText("Line " + number)
		offer("Has the names", headerLine, number)
		offer("Data start here", dataLine, number)
		offer("Data end here", endLine, number)
	}
	if number, time := strconv.Itoa(column+1), r.form.values[timeColumn]; column >= 0 && !slices.Contains(strings.Split(time, "+"), number) {
		offer("Column "+number+" is the time", timeColumn, number)
		if time != "" {
			offer("Is part of it", timeColumn, time+"+"+number)
		}
	}
	r.list.Refresh()
}

func lineHeight() float32 {
	return fyne.MeasureText("0", theme.TextSize()-1, fyne.TextStyle{Monospace: true}).Height
}

// lineView draws one line.
type lineView struct {
	widget.BaseWidget
	owner             *rawText
	line              rawLine
	tag, number, text *canvas.Text
	mark              *canvas.Rectangle
}

func newLineView(owner *rawText) *lineView {
	v := &lineView{owner: owner, tag: &canvas.Text{}, number: &canvas.Text{}, text: &canvas.Text{}, mark: &canvas.Rectangle{CornerRadius: 2}}
	v.ExtendBaseWidget(v)
	return v
}

// CreateRenderer is for Fyne.
func (v *lineView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout(v.mark, v.tag, v.number, v.text))
}

// MinSize is for Fyne.
func (v *lineView) MinSize() fyne.Size { return fyne.NewSize(1, lineHeight()) }

func (v *lineView) show(line rawLine) {
	r := v.owner
	v.line = line
	place := func(t *canvas.Text, text string, x float32, ink fyne.ThemeColorName) {
		t.Text, t.Color, t.TextSize, t.TextStyle.Monospace = text, theme.Color(ink), theme.TextSize()-1, true
		t.Move(fyne.NewPos(x, 0))
		t.Resize(fyne.NewSize(rawWidth(text), lineHeight()))
	}
	number := ""
	if line.number > 0 {
		number = strconv.Itoa(line.number) + " "
	}
	place(v.tag, r.tags[line.number], theme.Padding(), theme.ColorNamePrimary)
	place(v.number, number, r.gutter-rawWidth(number), theme.ColorNamePlaceHolder)
	place(v.text, line.shown(len(line.text)), r.gutter, theme.ColorNameForeground)
	from, to := float32(0), r.gutter+line.edge(len(line.starts))
	if r.column >= 0 {
		from, to = r.gutter+line.edge(r.column), r.gutter+line.edge(r.column+1)
	}
	v.mark.FillColor, v.mark.Hidden = theme.Color(theme.ColorNameSelection), line.number == 0 || line.number != r.line
	v.mark.Move(fyne.NewPos(from, 0))
	v.mark.Resize(fyne.NewSize(to-from, lineHeight()))
	v.Refresh()
}

// Tapped is for Fyne.
func (v *lineView) Tapped(e *fyne.PointEvent) {
	x, column := e.Position.X-v.owner.gutter, -1
	for column+1 < len(v.line.starts) && x >= v.line.edge(column+1) {
		column++
	}
	if x > v.line.edge(len(v.line.starts)) || len(v.line.starts) < 2 {
		column = -1
	}
	v.owner.point(v.line.number, column)
}
