package templates_test

import (
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"zonescope/assets"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
	"zonescope/io/templates"
)

func TestTemplatesAreComplete(t *testing.T) {
	files, _ := fs.Glob(assets.Templates, "templates/*.dot")
	if len(files) != len(templates.List()) {
		t.Errorf("%d files for %d templates", len(files), len(templates.List()))
	}
	for _, tpl := range templates.List() {
		if problems := pattern.Check(tpl.Pattern, pattern.CheckOptions{}); len(problems) > 0 {
			t.Errorf("%s: %v", tpl.Name, problems)
		}
		if tpl.Pattern.Name != tpl.Name || tpl.Description == "" || len(tpl.Sketch.Signal) == 0 || len(tpl.Pattern.Parameters()) == 0 {
			t.Errorf("%s lacks its name, a description, a sketch or parameters", tpl.Name)
		}
		if slices.ContainsFunc(tpl.Pattern.States, func(s pattern.State) bool { return !s.Placed }) {
			t.Errorf("%s is not laid out", tpl.Name)
		}
		for name, about := range tpl.About {
			if about == "" {
				t.Errorf("%s says nothing about %s", tpl.Name, name)
			}
		}
		tested := slices.ContainsFunc(scenarios, func(s scenario) bool { return s.template == tpl.Name })
		if !tested && !strings.HasPrefix(tpl.Name, "paper_") {
			t.Errorf("%s has no scenario", tpl.Name)
		}
	}
}

func TestManualListsEveryTemplate(t *testing.T) {
	page, err := os.ReadFile("../../docs/templates.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, tpl := range templates.List() {
		_, row, _ := strings.Cut(string(page), "\n| `"+tpl.Name+"` |")
		row, _, _ = strings.Cut(row, "\n")
		for name := range tpl.About {
			if !strings.Contains(row, "`"+name+"`") {
				t.Errorf("the manual's row for %s does not mention %s", tpl.Name, name)
			}
		}
	}
}

func TestFindForgivesSpelling(t *testing.T) {
	if got := find(t, "Steady-state error").Name; got != "steady_state_error" {
		t.Errorf("found %s", got)
	}
	if _, ok := templates.Find("../demo/overshoot"); ok {
		t.Error("found a template that does not exist")
	}
}

// Whatever a channel holds, the proposed values must compile.
func TestProposalsSuitAnyChannel(t *testing.T) {
	nan := math.NaN()
	for _, values := range [][]float64{{7}, {0, 0, 0}, {0, 1}, {nan, -3, nan, math.Inf(1)}, {1e-300, 3e-300, 0}, {1e300, -1e300, 0}, {1e9, 1e9 + 1e-3, 1e9}} {
		for _, row := range []signal.Time{1, 1e9, 1e15} {
			series := signal.Series{Values: values}
			for i := range values {
				series.Stamps = append(series.Stamps, signal.Time(i)*row)
			}
			header := signal.Header{Tick: signal.Femtosecond, Channels: []signal.Channel{{Name: "a"}, {Name: "b"}}}
			log := signal.NewLog(header, signal.Span{To: signal.Time(len(values)) * row}, []signal.Series{series, series})
			for _, tpl := range templates.List() {
				bind := tpl.Guess(header, nil, nil)
				set, err := tpl.Propose(t.Context(), log, bind)
				if err == nil {
					_, err = pattern.Compile(tpl.With(set), header, pattern.Options{Bind: bind})
				}
				if err != nil {
					t.Errorf("%s on %v every %d fs: %v, with %v", tpl.Name, values, row, err, set)
				}
			}
		}
	}
}

func TestGuess(t *testing.T) {
	channels := func(list ...string) (h signal.Header) {
		for _, written := range list {
			name, unit, _ := strings.Cut(written, " ")
			h.Channels = append(h.Channels, signal.Channel{Name: name, Unit: unit, Kind: map[string]signal.Kind{"text": signal.Text, "flag": signal.Flag}[unit]})
		}
		return h
	}
	type bind = map[string]string
	for _, test := range []struct {
		template  string
		header    signal.Header
		preferred []int
		chosen    bind
		want      bind
	}{
		{"overshoot", channels("setpoint_rpm", "actual_rpm"), nil, nil, bind{"signal": "actual_rpm", "setpoint": "setpoint_rpm"}},
		{"overshoot", channels("oil °C", "v km/h", "v_ref km/h"), nil, nil, bind{"signal": "v", "setpoint": "v_ref"}},
		{"overshoot", channels("a", "b"), nil, nil, bind{"signal": "a", "setpoint": "b"}},
		{"overshoot", channels("a", "b"), nil, bind{"signal": "b"}, bind{"signal": "b", "setpoint": "a"}},
		{"overshoot", channels("mode text", "a"), nil, nil, bind{"signal": "a"}},
		{"spike", channels("target", "a", "b"), []int{0, 2}, nil, bind{"signal": "b"}},
		{"phase_energy", channels("Rec#", "Amp-hr", "dV/dt", "Amps", "Volts"), nil, nil, bind{"current": "Amps", "voltage": "Volts"}},
		{"late_response", channels("pressure bar", "valve flag"), nil, nil, bind{"trigger": "valve", "response": "pressure"}},
	} {
		if got := find(t, test.template).Guess(test.header, test.preferred, test.chosen); !maps.Equal(got, test.want) {
			t.Errorf("%s on %v: got %v, want %v", test.template, test.header.Channels, got, test.want)
		}
	}
}

func TestDemoHasMatchesAndNearMisses(t *testing.T) {
	log, err := logfile.Read(t.Context(), "demo", strings.NewReader(string(assets.DemoLog)), logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	file, err := patternfile.Parse("demo", assets.DemoPattern)
	if err != nil {
		t.Fatal(err)
	}
	if problems := pattern.Check(file.Pattern, pattern.CheckOptions{Header: &log.Log.Header}); len(problems) > 0 {
		t.Error(problems)
	}
	demo := find(t, "overshoot")
	demo.Pattern = file.Pattern
	for limit, want := range map[string]int{"88": 3, "86": 5} {
		if got := len(events(t, demo, log.Log, pattern.Options{Set: map[string]string{"limit": limit}})); got != want {
			t.Errorf("%d events over %s, want %d", got, limit, want)
		}
	}
}

// These logs belong to others, so they are tried only where they are at hand.
func TestProposalsOnRealLogs(t *testing.T) {
	for _, test := range []struct {
		file, template, channel string
		rate                    string
		least, most             int
		around                  float64 // a time within the first event
	}{
		{"scope-keysight-pulse.csv", "ringing", "1", "", 1, 1, 30e-9},
		{"scope-keysight-pulse.csv", "ringing", "2", "", 1, 1, 30e-9},
		{"logger-picolog-epoch-sparse.csv", "stuck_sensor", "Inside_Nafion_TCK02 Last", "", 5, 12, 3000},
		{"ecg-headerless.csv", "spike", "x0", "250", 120, 120, 0.2},
		{"ecg-headerless.csv", "peak", "x0", "250", 120, 120, 0.2},
		{"step-motor-pid.csv", "overshoot", "actual_rpm", "", 1, 1, 0.045},
	} {
		t.Run(test.file+"/"+test.template, func(t *testing.T) {
			path := filepath.Join("..", "..", "..", "shared", "logs", test.file)
			if _, err := os.Stat(path); err != nil {
				t.Skip(err)
			}
			file, err := logfile.Load(t.Context(), path, logfile.Options{Rate: test.rate})
			if err != nil {
				t.Fatal(err)
			}
			tpl, log := find(t, test.template), file.Log
			bind := tpl.Guess(log.Header, nil, map[string]string{"signal": test.channel})
			values, err := tpl.Propose(t.Context(), log, bind)
			if err != nil {
				t.Fatal(err)
			}
			found := events(t, tpl, log, pattern.Options{Set: values, Bind: bind})
			if len(found) < test.least || len(found) > test.most {
				t.Fatalf("%d events with %v, want %d to %d", len(found), values, test.least, test.most)
			}
			if at := log.Tick.FromSeconds(test.around); at < found[0].From || at > found[0].To {
				t.Errorf("with %v, the first event is at %v", values, found[0].Span)
			}
		})
	}
}
