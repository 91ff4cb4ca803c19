package editor

import (
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/textfield"
)

func labels(p *pattern.Pattern) (all []string) {
	for _, state := range p.States {
		all = append(all, state.Label)
	}
	return all
}

func TestALineIsDrawnAsItIsTyped(t *testing.T) {
	u := newUser(t, &pattern.Pattern{})
	u.tap(u.Canvas(), "Type what to look for")
	u.write("Engine Sp\t > 3")
	expect(t, labels(u.model.Pattern()), []string{"`Engine Speed` > 3", ""})
	u.write(" then v <")
	expect(t, labels(u.model.Pattern())[0], "`Engine Speed` > 3")
	u.write("\n") // is refused
	expect(t, u.steps, 0)
	u.write(" 2\n")
	expect(t, labels(u.pattern), []string{"`Engine Speed` > 3", "v < 2", ""})
	expect(t, u.steps, 1)
	expect(t, u.search.Text, "`Engine Speed` > 3 then v < 2")
}

func TestEscapeBringsTheDrawingBack(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.Search()
	u.write("v > 1 then v_rf > 1")
	u.sees("did you mean v_ref?")
	at := u.search.Problem().Place
	expect(t, u.search.Text[at.Offset:][:at.Length], "v_rf")
	u.press(fyne.KeyEscape)
	expect(t, u.pattern, panetest.Ringing())
	expect(t, u.search.Text, "")
}

func TestTheFieldShowsItsLineOnlyWhileThatIsTheDrawing(t *testing.T) {
	u := newUser(t, panetest.Ringing())
	u.Search()
	u.write("v > 1\n")
	u.Open(panetest.Ringing()) // as an undo does
	expect(t, u.search.Text, "")
	u.Search()
	u.write("\n")
	expect(t, labels(u.pattern), []string{"v > 1", ""})
}

func TestALineInheritsWhatItCanUse(t *testing.T) {
	p := panetest.Ringing()
	p.Params, p.Let, p.Measure = "band = 2, hold = 3 s, other = 4", "error = v - v_ref, lost = rpm * other", "peak = max(v)"
	u := newUser(t, p)
	u.Search()
	u.write("error > band for hold\n")
	expect(t, []string{u.pattern.Params, u.pattern.Let, u.pattern.Measure}, []string{"band = 2, hold = 3 s", "error = v - v_ref", ""})

	u.SetPattern(u.pattern.WithMeasure("peak", "max(v)").WithMeasure("gone", "duration(in(nowhere))"))
	u.Search()
	u.write("error > 5\n")
	expect(t, []string{u.pattern.Params, u.pattern.Measure}, []string{"", "peak = max(v)"})
}

func TestNamedValuesAndMeasuresAreEditedInTheirTables(t *testing.T) {
	p := panetest.Ringing()
	p.Let, p.Measure = "twice = 2 * v, error = v", "peak = max(v), low = min(v)"
	u := newUser(t, p)
	field := func(i int) *textfield.Entry { return find[*textfield.Entry](u.Values())[i] }
	u.window.Canvas().Focus(field(1))
	u.choose("Select all")
	u.write("twi\t - v_rf\n")
	at := field(1).Problem().Place
	expect(t, field(1).Text[at.Offset:][:at.Length], "v_rf")
	u.tap(u.Values(), "Write v_ref")
	expect(t, u.pattern.Let, "twice = 2 * v, error = twice - v_ref")

	u.window.Canvas().Focus(field(2))
	u.choose("Select all")
	u.write("top speed\n")
	expect(t, u.pattern.Measure, "`top speed` = max(v), low = min(v)")

	u.window.Canvas().Focus(field(0))
	u.choose("Select all")
	u.write("v, x = 1\n")
	u.sees("write one expression here")
	u.press(fyne.KeyEscape)
	expect(t, u.pattern.Let, "twice = 2 * v, error = twice - v_ref")
}

func TestACopyTakesItsNamedValuesAlong(t *testing.T) {
	u := newUser(t, &pattern.Pattern{
		Params: "gain = 2, other = 1", Let: "scaled = gain * v, unused = other, `my error` = scaled - v_ref",
		States: []pattern.State{{Name: "a", Label: "`my error` > 1"}},
	})
	u.choose("Select all", "Copy")
	u.Open(&pattern.Pattern{})
	u.choose("Paste")
	expect(t, []string{u.pattern.Params, u.pattern.Let}, []string{"gain = 2", "scaled = gain * v, `my error` = scaled - v_ref"})
}

func TestLeavingAnUnfinishedLineShowsTheOneThatIsDrawn(t *testing.T) {
	u := newUser(t, &pattern.Pattern{})
	u.Search()
	u.write("1 < v then (qq\t")
	expect(t, u.search.Focused(), true)
	u.write("\t")
	expect(t, u.search.Focused(), false)
	expect(t, u.search.Text, "1 < v ")
}

// BenchmarkLongLine times one key of a line that stands for many states.
func BenchmarkLongLine(b *testing.B) {
	for _, times := range []string{"3", "30", "200"} {
		b.Run(times, func(b *testing.B) {
			u := newUser(b, &pattern.Pattern{})
			for b.Loop() {
				u.search.typed("[v > 1 for 2 s then v < 0] repeated " + times)
			}
			b.ReportMetric(float64(len(u.pattern.States)), "states")
		})
	}
}
