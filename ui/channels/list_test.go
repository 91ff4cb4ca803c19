package channels

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"zonescope/engine/signal"
	"zonescope/internal/pane/channellist"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/table"
)

// newList lists 2,000 channels, and notes what is toggled.
func newList(t *testing.T) (list *List, window fyne.Window, toggled *[]string) {
	window, toggled = panetest.Window(t, func() fyne.CanvasObject {
		list = New()
		return list
	}, 440, 260), new([]string)
	channels := make([]signal.Channel, 2000)
	for i := range channels {
		channels[i] = signal.Channel{Name: fmt.Sprintf("Cell_%d", i/2), Unit: "V"}
		if i%2 == 1 {
			channels[i] = signal.Channel{Name: fmt.Sprintf("Cell_%d_Temp", i/2), Unit: "°C"}
		}
	}
	list.SetChannels(channels)
	list.OnToggle = func(name string) { *toggled = append(*toggled, name) }
	list.Validate = func(expression string) error {
		if strings.HasSuffix(expression, "-") {
			return errors.New("a value is missing")
		}
		return nil
	}
	return list, window, toggled
}

func TestSearchByWordsOfNameAndUnit(t *testing.T) {
	list, window, toggled := newList(t)
	if shown := strings.Count(panetest.Text(window), "Cell_"); shown < 5 || shown > 20 {
		t.Errorf("%d rows exist, want only those in view", shown)
	}
	test.Type(list.search, "°c 987")
	panetest.ExpectText(t, window, "Cell_987_Temp °C", "1 found")
	panetest.TapText(t, window, "Cell_987_Temp")
	list.search.SetText("cell_98")
	list.search.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	if want := []string{"Cell_987_Temp", "Cell_98"}; !slices.Equal(*toggled, want) {
		t.Errorf("toggled %q, want %q", *toggled, want)
	}
}

func TestAnExpressionCanBeTypedAndStaysListedWhilePlotted(t *testing.T) {
	list, window, toggled := newList(t)
	test.Type(list.search, "Cell_1 -")
	panetest.ExpectText(t, window, "a value is missing")
	test.Type(list.search, " Cell_2")
	list.search.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	list.SetShown([][]string{*toggled})
	list.search.SetText("")
	panetest.ExpectText(t, window, "Cell_1 - Cell_2 expression")
}

func TestADragReportsItsWayAndWhereItEnds(t *testing.T) {
	list, window, toggled := newList(t)
	var heard []string
	list.OnDrag = func(at fyne.Position, name string) { heard = append(heard, fmt.Sprint("over ", at.X, " ", name)) }
	list.OnDrop = func(at fyne.Position, name string) { heard = append(heard, fmt.Sprint("drop ", at.X, " ", name)) }
	row := table.NewRow()
	list.fill(2, row)
	drag := func(x, dx float32) {
		row.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{AbsolutePosition: fyne.NewPos(x, 80)}, Dragged: fyne.NewDelta(dx, 0)})
	}
	drag(100, 50)
	list.fill(7, row) // the list scrolls meanwhile
	drag(600, 500)
	row.DragEnd()
	if want := []string{"over 100 Cell_1", "over 600 Cell_1", "drop 600 Cell_1"}; !slices.Equal(heard, want) || window.Canvas().Overlays().Top() != nil {
		t.Errorf("heard %q, want %q and no label left", heard, want)
	}
	drag(52, 2)
	row.DragEnd()
	if !slices.Equal(*toggled, []string{"Cell_3_Temp"}) {
		t.Errorf("a slip of the hand toggled %q", *toggled)
	}
}

func TestEnterPlotsWhatTheArrowKeysHighlight(t *testing.T) {
	list, _, toggled := newList(t)
	test.Type(list.search, "temp 99")
	for _, key := range []fyne.KeyName{fyne.KeyDown, fyne.KeyDown, fyne.KeyUp, fyne.KeyReturn} {
		list.search.TypedKey(&fyne.KeyEvent{Name: key})
	}
	if want := []string{"Cell_199_Temp"}; !slices.Equal(*toggled, want) {
		t.Errorf("toggled %q, want %q", *toggled, want)
	}
}

func TestANamedValueIsListedOnceAboveTheChannels(t *testing.T) {
	list, window, _ := newList(t)
	list.SetNamedValues([]signal.Channel{{Name: "cell spread", Unit: "V"}})
	list.SetExpressions([]string{"`cell spread`"})
	panetest.ExpectText(t, window, "`cell spread` V, named value  Cell_0 V")
}

func TestWordsThatFindNothingAreNotTakenForAnExpression(t *testing.T) {
	list, window, _ := newList(t)
	list.Validate = func(string) error { return errors.New("expected an operator") }
	test.Type(list.search, "oil pressure")
	panetest.ExpectText(t, window, "No channel has that name.")
}

// notedDeriver notes what it is asked to do.
type notedDeriver struct{ done []string }

func (d *notedDeriver) CanDerive(definition string) error {
	if strings.HasSuffix(definition, "*") {
		return errors.New("a value is missing")
	}
	return nil
}
func (d *notedDeriver) Derive(definition string) { d.done = append(d.done, definition) }
func (d *notedDeriver) Remove(name string)       { d.done = append(d.done, "remove "+name) }

func TestAChannelIsDerivedInTheSearchField(t *testing.T) {
	list, window, toggled := newList(t)
	deriver := &notedDeriver{}
	list.Deriver = deriver
	test.Type(list.search, "`cell power` = Cell_1 *")
	panetest.ExpectText(t, window, "a value is missing")
	test.Type(list.search, " 2")
	list.search.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	list.SetDerived([]channellist.Derived{{Name: "cell power", Unit: "V", Definition: deriver.done[0]}})
	list.SetNamedValues([]signal.Channel{{Name: "cell power"}})
	panetest.ExpectText(t, window, "`cell power` V, derived  Cell_0 V")

	menu := list.derivedMenu(list.found[0])
	menu[0].Action()
	panetest.ExpectText(t, window, "Enter changes it")
	menu[1].Action()
	if !slices.Equal(deriver.done, []string{"`cell power` = Cell_1 * 2", "remove cell power"}) || !slices.Equal(*toggled, []string{"`cell power`"}) {
		t.Errorf("it did %q, and toggled %q", deriver.done, *toggled)
	}
}
