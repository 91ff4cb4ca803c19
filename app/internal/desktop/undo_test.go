package desktop_test

import (
	"errors"
	"maps"
	"os"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"pgregory.net/rapid"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/style"
	"zonescope/io/patternfile"
	"zonescope/ui/editor"
)

// Random gestures on the real editor are one step each, every step saves as what
// the editor shows, and undoing them all gives the first file back, byte for byte.
func TestUndoingRandomEditsGivesTheFirstFileBack(t *testing.T) {
	files := []string{"editor/empty.dot", "editor/annotated.dot", "bench/ringing.dot", "bench/positional/overshoot.dot"}
	d, steps := newDesk(t), 0
	rapid.Check(t, func(t *rapid.T) {
		versions := []string{d.open(t, "../../../testdata/"+rapid.SampledFrom(files).Draw(t, "file"))}
		for range rapid.IntRange(1, 12).Draw(t, "gestures") {
			rapid.SampledFrom(gestures).Draw(t, "gesture")(d, t)
			d.editor.Finish()
			if draft := d.bench.Editor.Draft(); draft.Text != versions[len(versions)-1] {
				checkSaves(t, draft)
				versions = append(versions, draft.Text)
			}
		}
		steps += len(versions) - 1
		for _, want := range slices.Backward(versions[:len(versions)-1]) {
			d.bench.History.Undo()
			d.checkText(t, want)
		}
		if d.bench.History.CanUndo() {
			t.Fatal("there are more steps than gestures")
		}
		for _, want := range versions[1:] {
			d.bench.History.Redo()
			d.checkText(t, want)
		}
	})
	if steps < 100 {
		t.Errorf("only %d gestures changed anything", steps)
	}
}

func checkSaves(t *rapid.T, draft workbench.Draft) {
	if draft.Unreadable != nil {
		return
	}
	saved, err := patternfile.Parse("saved.dot", []byte(draft.Text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, draft.Text)
	}
	if got, want := elements(saved.Pattern), elements(draft.Pattern); !maps.Equal(got, want) {
		t.Fatalf("the file says\n%v\nand the editor\n%v\n%s", got, want, draft.Text)
	}
}

type element struct {
	pattern.State
	to, guard, reset string
	bend             float64
}

// elements counts the states and transitions, whose order in a file is of no account.
func elements(p *pattern.Pattern) map[element]int {
	counts := map[element]int{}
	for _, state := range p.States {
		state.ID = 0
		counts[element{State: state}]++
	}
	for _, t := range p.Transitions {
		counts[element{pattern.State{Name: p.States[t.From].Name}, p.States[t.To].Name, t.Guard, t.Reset, t.Bend}]++
	}
	return counts
}

var texts = rapid.SampledFrom([]string{"v > 1", "c < 20 ms", "c", "2 s", "v >", `say "hi" \`, "node", "`é b` == 'x;y'", "// ]", "k = 3"})

// outside is where rubber bands begin.
var outside = fyne.NewPos(-5000, -5000)

var gestures = []func(*desk, *rapid.T){
	(*desk).drag, (*desk).drag, (*desk).drag, (*desk).command, (*desk).command,
	func(d *desk, t *rapid.T) { // a double click, and typing in place
		at := d.anywhere(t)
		for _, from := range []fyne.Position{outside, at, at} {
			d.stroke(from, at)
		}
		if d.window.Canvas().Focused() != fyne.Focusable(d.board) {
			d.write(t)
		}
	},
	func(d *desk, t *rapid.T) { // a key
		d.pick(t)
		d.board.TypedKey(&fyne.KeyEvent{Name: rapid.SampledFrom([]fyne.KeyName{fyne.KeyLeft, fyne.KeyDown, fyne.KeyDelete}).Draw(t, "key")})
	},
	func(d *desk, t *rapid.T) { // a field of the inspector, the parameters or the source
		d.pick(t)
		view := rapid.SampledFrom([]fyne.CanvasObject{d.editor.Inspector(), d.editor.Inspector(), d.editor.Parameters(), d.editor.Source()}).Draw(t, "view")
		if fields := visible[textField](view); len(fields) > 0 {
			d.window.Canvas().Focus(fields[rapid.IntRange(0, len(fields)-1).Draw(t, "field")])
			d.write(t)
		}
	},
	func(d *desk, t *rapid.T) {
		origin := fyne.CurrentApp().Driver().AbsolutePositionForObject(d.board)
		d.editor.DropChannel(origin.Add(d.anywhere(t)), signal.Channel{Name: "Engine Speed"}, 1500, "")
	},
}

type board interface {
	fyne.CanvasObject
	fyne.Draggable
	fyne.Focusable
	desktop.Mouseable
	desktop.Keyable
	Landmarks() map[string]fyne.Position
}

type textField interface {
	fyne.Focusable
	fyne.Tabbable
}

// desk is an editor and a workbench, joined as the window joins them.
type desk struct {
	editor *editor.Editor
	bench  *workbench.Workbench
	window fyne.Window
	board  board
	posted chan func()
	opened bool
}

func newDesk(t *testing.T) *desk {
	test.NewTempApp(t).Settings().SetTheme(style.Light())
	d := &desk{editor: editor.New(), posted: make(chan func(), 1<<16)}
	d.bench = workbench.New(workbench.Host{
		Post: func(f func()) { d.posted <- f }, Changed: d.changed,
		Opened: func(workbench.Opening) { d.opened = true }, Failed: func(err error) { t.Fatal(err) },
		Showing: func() (spec.Panes, spec.View) { return spec.Panes{}, spec.View{} },
	}, t.TempDir())
	t.Cleanup(d.bench.Close)
	d.editor.OnEdit, d.editor.OnSourceEdit = d.bench.Editor.Edit, d.bench.Editor.EditSource
	d.window = test.NewTempWindow(t, container.NewGridWithColumns(2, d.editor.Canvas(), d.editor.Inspector(), d.editor.Parameters(), d.editor.Source()))
	d.window.Resize(fyne.NewSize(1000, 800))
	d.board = visible[board](d.editor.Canvas())[0]
	return d
}

func (d *desk) changed(change workbench.Change) {
	draft := d.bench.Editor.Draft()
	switch {
	case change.Has(workbench.PatternReplaced):
		d.editor.Open(draft.Pattern)
	case change.Has(workbench.DraftChanged):
		d.editor.SetPattern(draft.Pattern)
	}
	d.editor.SetProblems(d.bench.Matcher.Problems())
	d.editor.SetSource(draft.Text, draft.Unreadable)
}

// open returns what the file holds.
func (d *desk) open(t *rapid.T, path string) string {
	text, unread := os.ReadFile(path)
	request, refused := workbench.Files(path)
	if err := errors.Join(unread, refused); err != nil {
		t.Fatal(err)
	}
	d.editor.Finish()
	fyne.CurrentApp().Clipboard().SetContent("")
	d.opened, request.Project = false, workbench.NewProject().Project // which starts a new history
	d.bench.Open(request)
	for !d.opened {
		(<-d.posted)()
	}
	return string(text)
}

func (d *desk) checkText(t *rapid.T, want string) {
	if got := d.bench.Editor.Draft().Text; got != want {
		t.Fatalf("got\n%s\nwant\n%s", got, want)
	}
}

// anywhere is on a state, a rim, an arrow or a guard, or else any point of the canvas.
func (d *desk) anywhere(t *rapid.T) fyne.Position {
	marks := d.board.Landmarks()
	marks["empty"] = fyne.NewPos(float32(rapid.IntRange(0, 490).Draw(t, "x")), float32(rapid.IntRange(0, 340).Draw(t, "y")))
	return marks[rapid.SampledFrom(append([]string{"empty"}, slices.Sorted(maps.Keys(marks))...)).Draw(t, "at")]
}

func (d *desk) stroke(from, to fyne.Position) {
	d.board.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: from}, Button: desktop.MouseButtonPrimary})
	for _, at := range []fyne.Position{fyne.NewPos((from.X+to.X)/2, (from.Y+to.Y)/2), to} {
		d.board.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at}})
	}
	d.board.MouseUp(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: to}, Button: desktop.MouseButtonPrimary})
}

func (d *desk) drag(t *rapid.T) { d.stroke(d.anywhere(t), d.anywhere(t)) }

// pick clicks on something or draws a band up to it. The band comes first in any
// case, so that the click is never the second of a double one.
func (d *desk) pick(t *rapid.T) {
	at := d.anywhere(t)
	d.stroke(outside, at)
	if !rapid.Bool().Draw(t, "band") {
		d.stroke(at, at)
	}
}

func (d *desk) command(t *rapid.T) {
	d.pick(t)
	items := slices.DeleteFunc(append(d.editor.EditMenu(), d.editor.PatternMenu()...), func(item *fyne.MenuItem) bool { return item.IsSeparator })
	items[rapid.IntRange(0, len(items)-1).Draw(t, "command")].Action()
	if d.window.Canvas().Overlays().Top() != nil { // the command has opened a menu
		d.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	}
}

func (d *desk) write(t *rapid.T) {
	field := d.window.Canvas().Focused()
	for _, r := range texts.Draw(t, "text") {
		field.TypedRune(r)
	}
	field.TypedKey(&fyne.KeyEvent{Name: rapid.SampledFrom([]fyne.KeyName{fyne.KeyReturn, fyne.KeyEscape}).Draw(t, "last key")})
}

// visible lists what shows of a type within an object.
func visible[T any](root fyne.CanvasObject) (found []T) {
	if !root.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch object := any(root).(type) {
	case T:
		return []T{object}
	case *fyne.Container:
		children = object.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(object).Objects()
	}
	for _, child := range children {
		found = append(found, visible[T](child)...)
	}
	return found
}
