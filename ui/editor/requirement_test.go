package editor

import (
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/requirement"
)

func (u *user) formField(placeholder string) *textfield.Entry {
	for _, e := range find[*textfield.Entry](u.search.views.form) {
		if e.PlaceHolder == placeholder {
			return e
		}
	}
	u.t.Fatalf("the form has no field for %s", placeholder)
	return nil
}

const trigger, claim = "optional: the trigger, such as brake == 1", "what must be true"

func TestASentenceFlipsTheSwitchAndKeepsTheDrawing(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.Search()
	u.write("when Engine Sp\t > 3, wit\t2 s, v < 5\n")
	expect(t, u.required, requirement.Source{Text: "when `Engine Speed` > 3, within 2 s, v < 5"})
	expect(t, u.pattern, panetest.Ringing())
	expect(t, u.steps, 1)
	expect(t, u.drawing.Visible(), false)
	expect(t, u.formField(claim).Text, "v < 5")
	u.sees("at some moment within 2 s, v < 5")

	u.choose("Select all", "Delete", "Add state")
	expect(t, u.pattern, panetest.Ringing())

	u.tap(u.Canvas(), "Find")
	expect(t, []any{u.required.Text, u.search.Text, u.drawing.Visible()}, []any{"", "", true})
	u.tap(u.Canvas(), "Check")
	expect(t, u.required.Text, "when `Engine Speed` > 3, within 2 s, v < 5")
}

func TestWhatIsTypedDecidesBetweenLineSentenceAndFormula(t *testing.T) {
	for text, want := range map[string]requirement.Source{
		"always(v > 1, 2 s) then v < 0":           {},
		"when(v > 1) for 2 s":                     {},
		"v > 1 until v_ref > 1":                   {Text: "v > 1 until v_ref > 1"},
		"always(v > 1)":                           {Text: "always(v > 1)"},
		"always(v > 1 -> eventually[0,2](v < 0))": {Text: "always(v > 1 -> eventually[0,2](v < 0))", STL: true},
	} {
		u := newUser(t, &pattern.Pattern{})
		u.Search()
		u.write(text + "\n")
		expect(t, u.required, want)
		expect(t, []any{u.search.Text, u.steps, len(u.pattern.States) > 0}, []any{text, 1, want.Text == ""})
	}
}

func TestEscapeTakesBackARequirementOrALineOverOne(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.Search()
	u.write("always v > 1")
	u.press(fyne.KeyEscape)
	expect(t, []any{u.required.Text, u.search.Text, u.drawing.Visible()}, []any{"", "", true})

	u.Check()
	u.write("v > 1\n")
	u.Search()
	u.write("v < 0")
	expect(t, []any{u.required.Text, u.drawing.Visible()}, []any{"", true})
	u.press(fyne.KeyEscape)
	expect(t, []any{u.required.Text, u.search.Text, u.search.checking}, []any{"v > 1", "v > 1", true})
}

func TestAnErrorIsPointedAtAndMended(t *testing.T) {
	u := newUser(t, &pattern.Pattern{})
	u.Search()
	u.write("when v > 1, v_rf < 5\n")
	expect(t, u.search.Problem().Place.Offset, len("when v > 1, "))
	expect(t, u.formField(claim).Problem().Place.Offset, 0)
	u.tap(u.Canvas(), "Write v_ref")
	expect(t, []string{u.required.Text, u.search.Text}, []string{"when v > 1, v_ref < 5", "when v > 1, v_ref < 5"})
}

func TestTheFormBuildsTheSentence(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.tap(u.Canvas(), "Check")
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject(u.formField(trigger)).AddXY(5, 5)
	expect(t, u.DropChannel(at, signal.Channel{Name: "Engine Speed"}, 30, ""), true)
	u.sees("Now say what must be true")
	u.window.Canvas().Focus(u.formField(claim))
	u.write("patt\t\n")
	expect(t, u.required.Text, "when `Engine Speed` > 30, pattern('drawing')")
	expect(t, u.search.Text, u.required.Text)
	u.sees("the pattern drawing")

	u.Check()
	u.write("never v > 1\n")
	u.tap(u.Canvas(), "Start anew with the form")
	u.write("v > 2")
	expect(t, u.required.Text, "when v > 2")
}
