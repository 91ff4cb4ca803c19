package gallery

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/template"
)

// peak stands in for the built-in template of that name.
func peak() template.Template {
	return template.New("peak", "", &pattern.Pattern{
		Params:      "limit = 90, rearm = 80",
		States:      []pattern.State{{Name: "above", Initial: true, Label: "signal > limit"}, {Name: "found", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1}},
	}, func(string) string { return "" })
}

// bench has peaks of 10 in its channel "one", of 50 in "two", and more channels that are flat.
func bench(flat int) *signal.Log {
	header := signal.Header{Channels: []signal.Channel{{Name: "one"}, {Name: "two", Unit: "V"}}}
	series := make([]signal.Series, 2+flat)
	for i := range flat {
		header.Channels = append(header.Channels, signal.Channel{Name: fmt.Sprint("flat", i)})
	}
	for i := range series {
		for row := range 100 {
			series[i].Stamps, series[i].Values = append(series[i].Stamps, signal.Time(row)*1e9), append(series[i].Values, 0)
		}
	}
	series[0].Values[20], series[1].Values[20], series[1].Values[60] = 10, 50, 50
	return signal.NewLog(header, signal.Span{To: 100e9}, series)
}

// fixture is an open gallery whose background work waits until the test lets it finish.
type fixture struct {
	*Gallery
	t       *testing.T
	window  fyne.Window
	pending []func()
	chosen  []Choice
}

func open(t *testing.T, log *signal.Log) *fixture {
	test.NewTempApp(t)
	f := &fixture{t: t, window: test.NewTempWindow(t, widget.NewLabel(""))}
	f.window.Resize(fyne.NewSize(1280, 720))
	second := peak()
	second.Title = "Second"
	form := newForm(log, nil, func(work func() func(), _ func(error)) { f.pending = append(f.pending, work()) })
	f.Gallery = show(f.window, []template.Template{peak(), second}, form, func(c Choice) { f.chosen = append(f.chosen, c) })
	return f
}

// expect finishes the work, the latest first, and checks what the form then says.
func (f *fixture) expect(status string, ready bool) {
	f.t.Helper()
	for len(f.pending) > 0 {
		last := len(f.pending) - 1
		finish := f.pending[last]
		f.pending = f.pending[:last]
		finish()
	}
	if !strings.Contains(f.form.status.Text, status) || f.use.Disabled() == ready {
		f.t.Errorf("the form says %q, and is disabled: %v; want %q", f.form.status.Text, f.use.Disabled(), status)
	}
}

func TestChoosingATemplate(t *testing.T) {
	f := open(t, bench(0))
	f.form.roles["signal"].(*widget.Select).SetSelected("two") // while "one" is still being measured
	f.expect("2 events; the strongest has 20 V to spare", true)
	f.cards.Select(1)
	f.expect("2 events", true)

	f.form.parameters["limit"].SetText("4 5")
	f.expect("cannot set limit", false)
	f.form.parameters["limit"].SetText("55")
	f.expect("no event", true)

	test.Tap(f.use)
	if len(f.chosen) != 1 || f.chosen[0].Pattern.Params != "limit = 55, rearm = 15" || !maps.Equal(f.chosen[0].Bind, map[string]string{"signal": "two"}) {
		t.Errorf("chose %+v", f.chosen)
	}
	if f.window.Canvas().Overlays().Top() != nil {
		t.Error("the dialog is still open")
	}
}

func TestTypingOneOfManyChannels(t *testing.T) {
	f := open(t, bench(2000))
	field := f.form.roles["signal"].(*widget.SelectEntry)
	field.SetText("tw")
	f.expect("did you mean two?", false)
	field.SetText("")
	f.expect("Choose a channel for signal", false)
	field.SetText("TWO")
	f.expect("2 events", true)
}

func TestWithoutALog(t *testing.T) {
	f := open(t, nil)
	f.expect("With a log open", true)
	test.Tap(f.use)
	if !slices.ContainsFunc(f.chosen, func(c Choice) bool { return c.Pattern.Params == peak().Pattern.Params && len(c.Bind) == 0 }) {
		t.Errorf("chose %+v", f.chosen)
	}
}

func TestCancelChoosesNothing(t *testing.T) {
	f := open(t, bench(0))
	f.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn}) // waits for the proposals
	f.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
	f.expect("Measuring", false)
	if len(f.chosen) > 0 || f.window.Canvas().Overlays().Top() != nil {
		t.Errorf("chose %+v, or is still open", f.chosen)
	}
}

func TestEnterUsesTheTemplateThatWasArrowedTo(t *testing.T) {
	f := open(t, bench(0))
	for _, key := range []fyne.KeyName{fyne.KeyRight, fyne.KeyReturn} {
		f.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
	f.expect("", true)
	if len(f.chosen) != 1 || f.chosen[0].Template.Title != "Second" || f.chosen[0].Pattern.Params == peak().Pattern.Params {
		t.Errorf("chose %+v, want the second with proposed values", f.chosen)
	}
}

func TestARowCounterIsNotOfferedAsTheSignal(t *testing.T) {
	var counter, pulse signal.Series
	for row := range 100 {
		counter.Stamps, counter.Values = append(counter.Stamps, signal.Time(row)*1e9), append(counter.Values, float64(row))
		pulse.Stamps, pulse.Values = counter.Stamps, append(pulse.Values, float64(row/10%2))
	}
	header := signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}}}
	f := open(t, signal.NewLog(header, signal.Span{To: 100e9}, []signal.Series{counter, pulse}))
	f.expect("events", true)
	if shown := f.form.roles["signal"].(*widget.Select).Selected; shown != "b" || f.form.bind["signal"] != "b" {
		t.Errorf("the form shows %q and binds %v", shown, f.form.bind)
	}
}
