package pattern_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
)

func TestMovingAThreshold(t *testing.T) {
	for _, test := range []struct{ label, wantLabel, wantParams string }{
		{"v > 10, gear == 'D'", "v > 0.3, gear == 'D'", ""},
		{"(-10) < abs(v)", "(0.3) < abs(v)", ""},
		{"v < limit", "", "limit = 0.3, lag = 5 ms"},
		{"not v < -limit", "", "limit = -0.3, lag = 5 ms"},
		{"v < 1 - 2 * limit", "", "limit = 0.35, lag = 5 ms"},
		{"v < limit / 2", "", "limit = 0.6, lag = 5 ms"},
		{"v < limit - 1", "v < limit - 3.7", ""},
		{"v < lag", "", "limit = 4, lag = 300 ms"},
	} {
		p := chain(test.label)
		p.Params = "limit = 4, lag = 5 ms"
		thresholds := compile(t, p, pattern.Options{}).Thresholds()
		if len(thresholds) != 1 {
			t.Fatalf("%s has the thresholds %+v", test.label, thresholds)
		}
		moved := p.WithThreshold(thresholds[0], -123.456).WithThreshold(thresholds[0], 0.1+0.2)
		if label := moved.States[0].Label; label != cmp.Or(test.wantLabel, test.label) || moved.Params != cmp.Or(test.wantParams, p.Params) {
			t.Errorf("%s became %s with %s", test.label, label, moved.Params)
		}
		if want := map[bool]int{true: -1}[strings.Contains(test.label, "abs")]; thresholds[0].Channel != want {
			t.Errorf("%s is about channel %d", test.label, thresholds[0].Channel)
		}
	}
}

func TestGatesAreListedLast(t *testing.T) {
	got := compile(t, chain("when(v > 1), v > 2"), pattern.Options{}).Thresholds()
	if len(got) != 2 || got[0].Gate || got[0].Value != 2 || !got[1].Gate {
		t.Errorf("got %+v", got)
	}
}

func TestThresholdsOfNamedValues(t *testing.T) {
	p := chain("error > 3, bursts >= 2", "bursts < 1")
	p.Let = "error = v - 10, bursts = count(v > -55, 10 s), unused = `Engine Speed`"
	program := compile(t, p, pattern.Options{})
	var got []string
	for _, threshold := range program.Thresholds() {
		got = append(got, fmt.Sprint(threshold.State, " ", threshold.Subject, " ", threshold.Channel, " ", threshold.Gate))
	}
	if want := []string{"0 error -1 false", "0 bursts -1 false", "1 bursts -1 false", "0 v 0 true", "1 v 0 true"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if moved := p.WithThreshold(program.Thresholds()[3], 7); !strings.Contains(moved.Let, "count(v > 7, 10 s)") {
		t.Errorf("the named values became %s", moved.Let)
	}
	if !slices.Equal(program.Channels(), []int{0}) {
		t.Errorf("a value that nothing uses adds a channel: %v", program.Channels())
	}
	if got := fmt.Sprint(p.Channels(), p.Expressions()); got != "[v Engine Speed] [error bursts unused]" {
		t.Errorf("got %s", got)
	}
}

func TestEditingParameters(t *testing.T) {
	p := &pattern.Pattern{Params: "a = 1,  b = 20 ms, c = a + b"}
	want := []pattern.Parameter{
		{Name: "a", Text: "1", Value: 1}, {Name: "b", Text: "20 ms", Value: 0.02, Unit: "ms"}, {Name: "c", Text: "a + b", Value: 1.02},
	}
	if got := p.Parameters(); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
	for want, got := range map[string]*pattern.Pattern{
		"a = 1,  b = 2 s, c = a + b":          p.WithParameter("b", "2 s"),
		"a = 1,  b = 20 ms, c = a + b, d = 4": p.WithParameter("d", "4"),
		"b = 20 ms, c = a + b":                p.WithoutParameter("a"),
		"a = 1,  b = 20 ms":                   p.WithoutParameter("c"),
		"":                                    new(pattern.Pattern).WithParameter("a", "1").WithoutParameter("a"),
	} {
		if got.Params != want {
			t.Errorf("got %q, want %q", got.Params, want)
		}
	}
}

func TestListsOfAnUnfinishedPattern(t *testing.T) {
	p := chain("abs(v - `a b`) > 2 * band, (v) < 1", "w >")
	p.Params = "band = 1"
	p.Transitions[0].Guard, p.Transitions[1].Reset = "band < c <= 2 s", "0, c"
	bounds, ok := p.Bounds(p.Transitions[0].Guard)
	got := fmt.Sprintf("%q %q %q %v", p.Channels(), p.Expressions(), bounds, ok)
	if want := `["v" "a b"] ["abs(v - ` + "`a b`" + `)"] ["c > band" "c <= 2 s"] true`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestComplete(t *testing.T) {
	p := chain("")
	p.Params, p.Let, p.Transitions[0].Guard = "band = 1", "error = v - 1", "cycle < band"
	for _, test := range []struct {
		part        pattern.Part
		typed, want string // the first completion, applied; | is the caret
	}{
		{pattern.StateLabel, "v > 1, en| > 2", "v > 1, `Engine Speed` > 2"},
		{pattern.StateLabel, "(`Engine S|", "(`Engine Speed`"},
		{pattern.StateLabel, "spe|xx<1", "`Engine Speed`<1"},
		{pattern.StateLabel, "v-del|", "v-delay("},
		{pattern.StateLabel, "v > ban|", "v > `band`"},
		{pattern.StateLabel, "gear == 'g|", ""},
		{pattern.StateLabel, "v > 1|", ""},
		{pattern.StateLabel, "v > 1 and engine sp| > 2", "v > 1 and `Engine Speed` > 2"},
		{pattern.StateLabel, "abs(Speed En|", "abs(`Engine Speed`"},
		{pattern.StateLabel, "Engine |", "`Engine Speed`"},
		{pattern.StateLabel, "v > 1 a|", "v > 1 and"},
		{pattern.StateLabel, "fir|", ""},
		{pattern.NamedValues, "er|", "error"},
		{pattern.Measures, "fir|", "first("},
		{pattern.Measures, "duration(in(|", "duration(in(s0"},
		{pattern.OneLine, "v > 1 f|", "v > 1 for "},
		{pattern.OneLine, "v > 1 for at m|", "v > 1 for at most "},
		{pattern.OneLine, "v > 1 for b|", "v > 1 for band"},
		{pattern.OneLine, "v > 1 for 2 s t|", "v > 1 for 2 s then "},
		{pattern.OneLine, "v > 1 then an|", "v > 1 then anything"},
		{pattern.OneLine, "v > 1 then Engine S|", "v > 1 then `Engine Speed`"},
		{pattern.Guard, "c|", "cycle"},
		{pattern.Guard, "cycle < b|", "cycle < band"},
		{pattern.Reset, "b|", ""},
	} {
		text, got := strings.Replace(test.typed, "|", "", 1), ""
		if c := pattern.Complete(p, header, test.part, text, strings.Index(test.typed, "|")); len(c.Items) > 0 {
			got = text[:c.Start] + c.Items[0].Text + text[c.End:]
		}
		if got != test.want {
			t.Errorf("%s became %q, want %q", test.typed, got, test.want)
		}
	}
}
