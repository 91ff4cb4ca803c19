package named

import (
	"strings"
	"testing"

	"zonescope/io/logfile/internal/delimited"
)

func TestRecognize(t *testing.T) {
	for text, want := range map[string]delimited.LineFormat{
		`{"t":0}`:                             JSON{},
		"a:1,b:2¶a:2,b:3":                     Serial{},
		"10:20:57.000 -> 3.1,40":              Serial{},
		"10:20:57.0 -> 3,4¶10:20:58.0 -> 3,4": Serial{},
		"Gain: 5¶Offset: 1¶Range: 3":          nil,
		"t,v¶0,1¶1,2":                         nil,
		"10:20:57 3 4¶10:20:58 3 4":           nil,
		"0,mode:1¶1,mode:2":                   nil,
		"{title}¶0,1":                         nil,
	} {
		if got := Recognize(strings.ReplaceAll(text, "¶", "\n") + "\n"); got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		format     delimited.LineFormat
		line, want string
	}{
		{JSON{}, `{"a\u0020b":{"c":[1e3,{"d":"x\"y"}]},"e":{}}`, `a b.c.0=1e3|a b.c.1.d=x"y|`},
		{JSON{}, strings.Repeat(`{"a":`, 33) + "1" + strings.Repeat("}", 33), "no row"},
		{JSON{}, `{"a":"` + strings.Repeat("[", 40) + `"}`, "a=" + strings.Repeat("[", 40) + "|"},
		{Serial{}, "10:20:57.123 > x=1;y=2,5;", "clock=10:20:57.123|x=1|y=2,5|"},
		{Serial{}, "[   12.5] V: 3.3 V I: 20 mA", "clock=12.5|V=3.3 V|I=20 mA|"},
		{Serial{}, `2024-03-25 10:00:00 at=2024-03-25 09:00:00 note="a b" n=1`, "clock=2024-03-25 10:00:00|at=2024-03-25 09:00:00|note=a b|n=1|"},
		{Serial{}, "10:20:57.123 -> 1,,3", "clock=10:20:57.123|=1|=|=3|"},
		{JSON{}, `{"a": NaN, "b": [-Infinity]}`, "a=null|b.0=null|"},
		{JSON{}, `{"a": inf, "b": "gain: inf, \",nan", "k:inf":	+INF}`, `a=null|b=gain: inf, ",nan|k:inf=null|`},
		{Serial{}, "\x1b[0;32mv=1\x1b[0m", "v=1|"},
		{Serial{}, ">speed:7", "speed=7|"},
		{Serial{}, "Error: no sensor", "no row"},
	} {
		got := ""
		if !c.format.Split(c.line, func(name, value string) { got += name + "=" + value + "|" }) {
			got = "no row"
		}
		if got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.line, got, c.want)
		}
	}
}
