package importer

import (
	"maps"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

func newTestForm(t *testing.T, values map[string]string) (form *Form, changes *[]map[string]string) {
	test.NewTempApp(t)
	form = New([]Setting{
		{Name: "separator", Label: "Separator", Choices: []string{"comma", "tab"}, Free: true},
		{Name: "date-order", Label: "Date order", Choices: []string{"dmy", "mdy"}},
		{Name: "rate", Label: "Rate", Free: true},
	}, values)
	changes = new([]map[string]string)
	form.OnChange = func(values map[string]string) { *changes = append(*changes, values) }
	test.NewTempWindow(t, form)
	return form, changes
}

func wantLast(t *testing.T, changes []map[string]string, want map[string]string) {
	t.Helper()
	if len(changes) == 0 || !maps.Equal(changes[len(changes)-1], want) {
		t.Errorf("changes = %v, want the last to be %v", changes, want)
	}
}

func TestGuessIsShownButNotSet(t *testing.T) {
	form, changes := newTestForm(t, nil)
	form.SetPreview(Preview{Guesses: map[string]string{"separator": "tab"}, Table: [][]string{{"time [s]", "v"}, {"0", "1"}}, Lines: []string{"t\tv"}})
	if got := form.fields[0].input.PlaceHolder; got != "Auto: tab" || len(*changes) > 0 || len(form.Values()) > 0 {
		t.Errorf("placeholder %q, changes %v, values %v", got, *changes, form.Values())
	}
	test.Type(form.fields[0].input, ";")
	wantLast(t, *changes, map[string]string{"separator": ";"})
}

func TestAnswerSetsWhatIsAsked(t *testing.T) {
	form, changes := newTestForm(t, map[string]string{"rate": "5"})
	form.SetPreview(Preview{Problem: "Day or month first?", Asked: "date-order", Answers: []string{"dmy", "mdy"}})
	test.Tap(form.status.answers.Objects[1].(*widget.Button))
	wantLast(t, *changes, map[string]string{"rate": "5", "date-order": "mdy"})
}

func TestAutomaticClearsAValue(t *testing.T) {
	form, changes := newTestForm(t, map[string]string{"separator": "tab", "date-order": "dmy"})
	form.fields[1].input.SetText(automatic)
	wantLast(t, *changes, map[string]string{"separator": "tab"})
	form.fields[0].input.SetText(automatic)
	wantLast(t, *changes, map[string]string{})
}

func TestOnlyRelevantFieldsShow(t *testing.T) {
	form, _ := newTestForm(t, nil)
	visible := func() (shown [3]bool) {
		for i, field := range form.fields {
			shown[i] = field.input.Visible()
		}
		return shown
	}
	form.SetPreview(Preview{Guesses: map[string]string{"separator": "tab"}, Warnings: []string{"stamps repeat: use “Rate”"}})
	if got := visible(); got != [3]bool{true, false, true} {
		t.Errorf("visible = %v", got)
	}
	test.Tap(form.all)
	if visible() != [3]bool{true, true, true} {
		t.Errorf("with all settings, visible = %v", visible())
	}
}

func TestCureSetsItsValue(t *testing.T) {
	form, changes := newTestForm(t, nil)
	form.SetPreview(Preview{Warnings: []string{"a guess"}, Cures: []Cure{{"Month first", "date-order", "mdy"}}})
	test.Tap(form.status.answers.Objects[0].(*widget.Button))
	wantLast(t, *changes, map[string]string{"date-order": "mdy"})
}

func TestARefusedSettingCanBeCleared(t *testing.T) {
	form, changes := newTestForm(t, map[string]string{"separator": "tab"})
	form.SetPreview(Preview{Problem: "It does not apply.", Asked: "separator"})
	test.Tap(form.status.answers.Objects[0].(*widget.Button))
	wantLast(t, *changes, map[string]string{})
}

func TestFilesAreBrowsedFor(t *testing.T) {
	test.NewTempApp(t)
	form := New([]Setting{{Name: "dbc", Files: true, Free: true}}, nil)
	form.OnBrowse = func(name string) { form.Set(name, "a.dbc") }
	test.Tap(form.fields[0].row.(*fyne.Container).Objects[1].(*widget.Button))
	if got := form.Values()["dbc"]; got != "a.dbc" {
		t.Errorf("got %q", got)
	}
}

func TestAReadingIsACardInPlaceOfItsButton(t *testing.T) {
	form, changes := newTestForm(t, nil)
	cure := Cure{"Month first", "date-order", "mdy"}
	form.SetPreview(Preview{Problem: "Day or month first?", Cures: []Cure{cure}, Readings: []Reading{{cure, "2 rows", [][]string{{"time [s]", "v"}, {"0", "1"}}}}})
	if len(form.status.answers.Objects) > 0 {
		t.Error("the cure has a button too")
	}
	test.Tap(form.readings.cards.Objects[0].(*fyne.Container).Objects[0].(*widget.Button))
	wantLast(t, *changes, map[string]string{"date-order": "mdy"})
}

func TestPointingAtTheText(t *testing.T) {
	test.NewTempApp(t)
	form := New([]Setting{{Name: headerLine}, {Name: dataLine}, {Name: endLine}, {Name: timeColumn}}, nil)
	test.NewTempWindow(t, form)
	form.SetPreview(Preview{Lines: []string{"a\tbb\tc"}, Tail: []string{"1\t22\t3"}, TailLine: 90, Starts: [][]int{{0, 2, 5}, {0, 2, 5}}})
	raw := form.pane.raw
	say := func(row int, before, button string) {
		view := newLineView(raw)
		view.show(raw.lines[row])
		view.Tapped(&fyne.PointEvent{Position: fyne.NewPos(raw.gutter+rawWidth(before)+1, 0)})
		for _, object := range raw.buttons.Objects {
			if b := object.(*widget.Button); b.Text == button {
				test.Tap(b)
			}
		}
	}
	say(0, "", "Has the names")
	say(2, "1 » 2", "Column 2 is the time")
	say(2, "1 » 22 » ", "Is part of it")
	say(2, "", "Data end here")
	if want := map[string]string{headerLine: "1", timeColumn: "2+3", endLine: "90"}; !maps.Equal(form.Values(), want) {
		t.Errorf("got %v, want %v", form.Values(), want)
	}
}
