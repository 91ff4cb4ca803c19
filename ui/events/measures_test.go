package events

import (
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/survey"
	"zonescope/internal/pane/panetest"
)

// The first event lasts from 20 s to 40 s. At 30 s, v_ref steps from 20 to 50 and the phase "astray" begins.
func TestEveryOfferedMeasureHasItsValue(t *testing.T) {
	for phase, want := range map[string][]float64{
		"":       {50, 20, 20, 50, 30, 30, 35, math.Sqrt(1450), 15, 700, 30, 20, 20},
		"astray": {50, 50, 50, 50, 0, 0, 50, 50, 0, 500, 30, 30, 10},
	} {
		p := panetest.Pattern()
		for _, s := range statistics {
			p = p.WithMeasure(measureOf(p, s, "v_ref", phase))
		}
		program := panetest.Must(pattern.Compile(p, log.Header, pattern.Options{}))
		got := panetest.Must(survey.Events(t.Context(), program, log, survey.EventOptions{}))[0].Measures
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("over %q the measures are %v, want %v", phase, got, want)
		}
	}
}

func TestAColumnIsAddedWithoutTypingAndSorts(t *testing.T) {
	table, window, _ := newTable(t)
	window.Resize(fyne.NewSize(900, 600))
	table.OnAddColumn = func() {
		AskColumn(window, panetest.Pattern(), log.Channels, func(p *pattern.Pattern) {
			program := panetest.Must(pattern.Compile(p, log.Header, pattern.Options{}))
			table.SetMeasures(program.Measures(), log.Tick)
			table.SetEvents(explainer, panetest.Must(survey.Events(t.Context(), program, log, survey.EventOptions{})), nil)
		})
	}
	panetest.TapText(t, window, "Add a column")
	press := func(key fyne.KeyName) { window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key}) }
	for range 3 { // to the phases
		window.Canvas().FocusNext()
	}
	press(fyne.KeyDown)
	press(fyne.KeyDown)
	press(fyne.KeyReturn)
	panetest.TapText(t, window, "highest v in astray")
	panetest.ExpectText(t, window, "120 s 140 s 20 s +5 km/h 35 km/h astray: abs(v - v_ref) > band 20 s 40 s 20 s +10 km/h 20 km/h")
}

func TestMeasuresOfTimeAreWrittenAsTheOtherTimes(t *testing.T) {
	table, window, _ := newTable(t)
	event := table.events[0]
	event.Measures = []float64{30.1, 0.25, math.NaN()}
	table.SetMeasures([]pattern.Measure{{Name: "at", Unit: "s", Moment: true}, {Name: "for", Unit: "s"}, {Name: "none"}}, log.Tick)
	table.SetEvents(explainer, []survey.Event{event}, nil)
	panetest.ExpectText(t, window, "30.1 s 250 ms no value")
}
