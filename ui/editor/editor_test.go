package editor

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/edit"
)

func TestTypingInPlaceIsOneGesture(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.doubleClick("condition crest")
	u.write("abs(v - v_r")
	u.sees("v_ref", "channel, km/h")
	u.press(fyne.KeyTab)
	u.write(") < 2")
	expect(t, u.pattern.States[1].Label, "abs(v - v_ref) < 2")
	expect(t, u.steps, 0)
	u.press(fyne.KeyReturn)
	expect(t, u.steps, 1)
	expect(t, u.window.Canvas().Focused() == fyne.Focusable(u.board), true)
	expect(t, slices.ContainsFunc(u.pattern.States, func(s pattern.State) bool { return s.Placed }), false)
}

func TestTypingWritesOnTheSelection(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.click("transition 1")
	u.write("] cycle < 5\tcy\t\n") // the first two keys are the window's
	expect(t, u.pattern.Transitions[1], pattern.Transition{From: 1, To: 2, Guard: "cycle < 5", Reset: "cycle"})
}

func TestAnErrorShowsWhileTypingAndEscapeTakesAllBack(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.doubleClick("condition fall")
	u.write(", v_rf > 1")
	u.sees("did you mean v_ref?")
	u.press(fyne.KeyEscape)
	expect(t, u.pattern, panetest.Ringing())
	expect(t, u.steps, 1)
}

func TestANameThatIsTakenIsRefused(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.doubleClick("state rise")
	u.write("fall\n")
	u.sees("another state is called fall")
	u.click("state done")
	expect(t, u.pattern, panetest.Ringing())
}

func TestTouchingTheDrawingPinsItsLayout(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	shown := u.model.Pattern()
	u.click("state crest")
	u.press(fyne.KeyRight, fyne.KeyRight)
	u.board.KeyUp(&fyne.KeyEvent{Name: fyne.KeyRight})
	want := shown.Clone()
	want.States[1].Pos.X += 20
	expect(t, u.pattern, want)
	expect(t, u.steps, 1)
}

func TestClipboardCommandsGoToTheFocus(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.click("state fall")
	u.choose("Cut", "Paste", "Duplicate")
	expect(t, u.pattern.States[5].Name, "fall2")
	expect(t, len(u.pattern.Transitions), 2)

	u.press(fyne.KeyReturn)
	u.choose("Select all", "Cut")
	expect(t, len(u.pattern.States), 6)
	expect(t, u.pattern.States[5].Label, "")
}

func TestTheInspectorSetsAStay(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.click("state crest")
	u.window.Canvas().Focus(find[*textfield.Entry](u.Inspector())[2])
	u.write("20 m")
	u.sees("not a unit of time")
	u.write("s\t2 s\n")
	expect(t, u.pattern.Transitions[0].Reset, "stay")
	expect(t, u.pattern.Transitions[1].Guard, "cycle < 20, total < 80, 20 ms <= stay <= 2 s")
	expect(t, u.steps, 2)
}

func TestTheInspectorGuardsSeveralTransitionsAtOnce(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.choose("Select all")
	entries := find[*textfield.Entry](u.Inspector())
	expect(t, []string{entries[0].Text, entries[1].Text}, []string{"cycle < 20, total < 80", ""})
	u.window.Canvas().Focus(entries[0])
	u.choose("Select all")
	u.write("total < 9\n")
	want := panetest.Ringing()
	for i := range want.Transitions {
		want.Transitions[i].Guard = "total < 9"
	}
	expect(t, u.pattern, want)
}

func TestParametersHaveFieldsAndSliders(t *testing.T) {
	u := newUser(t, &pattern.Pattern{Params: "within = 150 ms, twice = 2 * within"})
	sliders := find[*widget.Slider](u.Parameters())
	expect(t, len(sliders), 1)
	sliders[0].SetValue(sliders[0].Value + 10)
	expect(t, u.pattern.Params, "within = 170 ms, twice = 2 * within")

	entries := find[*textfield.Entry](u.Parameters())
	expect(t, entries[0].Text, "170 ms")
	u.window.Canvas().Focus(entries[2])
	u.write("band = -3\n")
	expect(t, u.pattern.Params, "within = 170 ms, twice = 2 * within, band = -3")
	expect(t, u.steps, 2)
}

func TestAProblemSelectsItsCulprit(t *testing.T) {
	p := panetest.Ringing()
	p.Transitions[3].Guard = "cycle <"
	u := newUser(t, p)
	var shown fyne.CanvasObject
	u.OnShow = func(view fyne.CanvasObject) { shown = view }
	u.sees("trough to rise: ")
	test.Tap(find[*widget.Button](u.Problems())[0])
	expect(t, u.model.Selection(), edit.Transition(3))
	expect(t, shown == u.Canvas(), true)
}

func TestSourceIsNotRewrittenUnderTheCursor(t *testing.T) {
	u := newUser(t, &pattern.Pattern{})
	var typed []string
	u.OnSourceEdit = func(text string, done bool) {
		u.SetSource("something else", errors.New("1:3: unexpected end"))
		if done {
			typed = append(typed, text)
		}
	}
	u.SetSource("}", nil)
	u.window.Canvas().Focus(find[fyne.Focusable](u.Source())[0])
	u.write("a{")
	u.sees("1:3: unexpected end")
	u.Finish()
	expect(t, typed, []string{"a{}"})
}

func TestBindingLeavesThePatternAlone(t *testing.T) {
	u := newUser(t, &pattern.Pattern{States: []pattern.State{{Name: "a", Label: "v > vref, rpm > 1"}}})
	var bound map[string]string
	u.OnBind = func(bindings map[string]string) { bound = bindings }
	u.AskBindings(u.window)
	u.write("\n")
	u.sees("choose a channel for rpm")
	u.write("speed\t\n")
	expect(t, bound, map[string]string{"vref": "v_ref", "rpm": "Engine Speed"})
	expect(t, u.steps, 0)
}

func TestAChannelLandsOnlyOnACanvasThatShows(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject(u.board).Add(u.board.Landmarks()["state crest"])
	expect(t, u.DropChannel(at, signal.Channel{Name: "Engine Speed"}, 1500, ""), true)
	expect(t, u.pattern.States[1].Label, "`Engine Speed` > 1500")
	u.window.SetContent(container.NewStack(u.Source()))
	expect(t, u.DropChannel(at, signal.Channel{Name: "v"}, 1, ""), false)
}

func TestGlowAndRunShowAndGo(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	picture := func() []byte {
		var file bytes.Buffer
		if err := png.Encode(&file, u.window.Canvas().Capture()); err != nil {
			t.Fatal(err)
		}
		return file.Bytes()
	}
	plain := picture()
	u.SetGlow([]bool{false, true})
	expect(t, bytes.Equal(picture(), plain), false)
	u.SetGlow(nil)
	u.SetRun([]int{0, 1, 4, 99})
	expect(t, bytes.Equal(picture(), plain), false)
	u.SetRun(nil)
	expect(t, bytes.Equal(picture(), plain), true)
}

func TestFiguresAgree(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	var svg struct {
		Width int      `xml:"width,attr"`
		Texts []string `xml:"text>tspan"`
	}
	if err := xml.Unmarshal(u.SVG(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"trough", "v - delay(v, 10) < -10", "reset cycle"} {
		expect(t, strings.Contains(strings.Join(svg.Texts, "\n"), text), true)
	}
	file, err := u.PNG()
	if err != nil {
		t.Fatal(err)
	}
	pixels, err := png.Decode(bytes.NewReader(file))
	if err != nil || (pixels.Bounds().Dx()+1)/3 != svg.Width {
		t.Errorf("the PNG is %v for an SVG of width %d: %v", pixels.Bounds(), svg.Width, err)
	}
}

func TestTheKeyboardAloneDrawsAPattern(t *testing.T) {
	u := newUser(t, &pattern.Pattern{})
	u.choose("Add state")
	u.write("v > 9\n")
	u.choose("Connect to…")
	u.press(fyne.KeyReturn) // a new state
	u.write("v < 3\n")
	u.choose("Connect to…")
	u.press(fyne.KeyDown, fyne.KeyReturn) // the first state
	u.write("c < 5\n")
	u.press(fyne.KeyEscape, fyne.KeyTab, fyne.KeyTab, fyne.KeyTab, desktop.KeyMenu)
	u.sees("Edit guard", "Reverse")
	u.press(fyne.KeyReturn)
	u.write("c > 1\n")
	expect(t, u.pattern.Transitions, []pattern.Transition{{From: 0, To: 1, Guard: "c > 1"}, {From: 1, To: 0, Guard: "c < 5"}})
	expect(t, u.pattern.States[1].Label, "v < 3")
	u.press(fyne.KeyTab, fyne.KeyTab)
	expect(t, u.window.Canvas().Focused() == fyne.Focusable(u.board), false)
}

func TestTwoStatesOfWhichTheSecondAcceptsCheckBothConditions(t *testing.T) {
	u := newUser(t, &pattern.Pattern{
		States:      []pattern.State{{Name: "fast", Label: "v > 9", Initial: true}, {Name: "braking", Label: "v < 3"}},
		Transitions: []pattern.Transition{{From: 0, To: 1}},
	})
	u.click("state braking")
	u.choose("Accepting state")
	u.sees("The match ends after braking", "No problems found.")
	expect(t, u.pattern.Transitions, []pattern.Transition{{From: 0, To: 1}, {From: 1, To: 2}})
	expect(t, []bool{u.pattern.States[1].Accepting, u.pattern.States[2].Accepting}, []bool{false, true})
	expect(t, u.steps, 1)
}

func TestAButtonCuresAProblem(t *testing.T) {
	for _, view := range []func(*Editor) fyne.CanvasObject{(*Editor).Problems, (*Editor).Inspector} {
		p := panetest.Ringing()
		p.States[4].Label = "v > 1"
		u := newUser(t, p)
		u.click("state done")
		u.tap(view(u.Editor), "End after done")
		u.sees("No problems found.")
		expect(t, len(u.pattern.States), 6)
		expect(t, u.steps, 1)
	}
}

func TestTabStaysInAConditionThatHasAnError(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.click("state crest")
	u.write("Boost Pre\t\t > 1\n")
	expect(t, []string{u.pattern.States[1].Name, u.pattern.States[1].Label}, []string{"crest", "Boost Pre > 1"})
}
