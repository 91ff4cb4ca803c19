package templates_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/engine/template"
	"zonescope/io/patternfile"
)

const millisecond = signal.Time(1e6)

// column is a channel whose value depends on the number of the row and on its stamp.
type column struct {
	name  string
	value func(row int, at signal.Time) float64
}

func table(stamps []signal.Time, columns ...column) *signal.Log {
	var header signal.Header
	var series []signal.Series
	for _, c := range columns {
		values := make([]float64, len(stamps))
		for row, at := range stamps {
			values[row] = c.value(row, at)
		}
		header.Channels, series = append(header.Channels, signal.Channel{Name: c.name}), append(series, signal.Series{Stamps: stamps, Values: values})
	}
	n := len(stamps)
	return signal.NewLog(header, signal.Span{From: stamps[0], To: 2*stamps[n-1] - stamps[n-2]}, series)
}

// edges has a row at 0, and one for each edge of 50 pulses. They last 100 ms, but for
// one of 40 ms and one of 180 ms.
func edges(period signal.Time) []signal.Time {
	stamps := []signal.Time{0}
	for pulse := range signal.Time(50) {
		width := map[signal.Time]signal.Time{10: -60, 30: 80}[pulse] + 100
		stamps = append(stamps, (pulse+1)*period, (pulse+1)*period+width*millisecond)
	}
	return stamps
}

func TestProposalsHoldOnARowForEachEdge(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, value := range map[string]func(int, signal.Time) float64{
		"0 and 1":     func(row int, _ signal.Time) float64 { return float64(row % 2) },
		"noisy volts": func(row int, _ signal.Time) float64 { return 3.3*float64(row%2) + 0.02*random.NormFloat64() },
	} {
		for _, period := range []signal.Time{200 * millisecond, 1000 * millisecond, 9000 * millisecond} {
			log := table(edges(period), column{"signal", value})
			log.Span.To += period / 2
			want := map[string]int{"pulse_width": 2, "peak": 50, "frequency": 0, "duty_cycle": 2, "too_many": 0, "stuck_sensor": 0, "slow_rise": 0}
			if period > 200*millisecond { // nearer than this, steps and spikes may join
				maps.Copy(want, map[string]int{"step_up": 50, "step_down": 50, "spike": 50, "dropout": 0})
			}
			for template, want := range want {
				tpl := find(t, template)
				values, err := tpl.Propose(t.Context(), log, nil)
				if got := len(events(t, tpl, log, pattern.Options{Set: values})); got != want || err != nil {
					t.Errorf("%s on %s every %d ms: %d events with %v, want %d: %v", template, name, period/millisecond, got, values, want, err)
				}
			}
		}
	}
}

func TestNoCounterOrClockIsTakenForTheSignal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pulses := column{"x", func(row int, _ signal.Time) float64 { return float64(row % 2) }}
	for name, value := range map[string]func(int, signal.Time) float64{
		"row number":      func(row int, _ signal.Time) float64 { return float64(row + 1) },
		"byte offset":     func(row int, _ signal.Time) float64 { return float64(16 * row) },
		"rolling counter": func(row int, _ signal.Time) float64 { return float64(row % 4) },
		"sample number":   func(_ int, at signal.Time) float64 { return float64(at / 125) },
		"whole seconds":   func(_ int, at signal.Time) float64 { return float64(1.7e9 + at/1e9) },
		"time of a step":  func(_ int, at signal.Time) float64 { return float64(at%7e9) / 1e9 },
		"jittering clock": func(_ int, at signal.Time) float64 { return float64(at/millisecond) + 15*random.Float64() },
	} {
		tpl, counter := find(t, "pulse_width"), column{"a", value}
		idle := column{"idle", func(int, signal.Time) float64 { return 1 }}
		bind, err := tpl.GuessFromLog(t.Context(), table(edges(1e9), counter, idle, pulses), []int{0}, nil)
		if bind["signal"] != "x" || err != nil {
			t.Errorf("beside a %s, the signal is %q: %v", name, bind["signal"], err)
		}
		if bind, _ := tpl.GuessFromLog(t.Context(), table(edges(1e9), counter), nil, nil); len(bind) > 0 {
			t.Errorf("a %s alone is taken for the signal", name)
		}
	}
	for name, want := range map[string]bool{
		"Cycle Index": true, "Rec#": true, "DataPoint": true, "StepTime": true, "RECORD": true,
		"Duty Cycle": false, "fluid": false, "Volts": false, "arrow": false,
	} {
		if got := template.NamesCounter(name); got != want {
			t.Errorf("%s names a counter: %v", name, got)
		}
	}
}

func TestAStepBeforeTheFirstRowCounts(t *testing.T) {
	var stamps []signal.Time
	for row := range signal.Time(1000) {
		stamps = append(stamps, 5e9+row*10*millisecond)
	}
	setpoint := column{"setpoint", func(int, signal.Time) float64 { return 100 }}
	for name, test := range map[string]struct {
		value func(row int, _ signal.Time) float64
		lasts []float64
	}{
		"late":       {func(row int, _ signal.Time) float64 { return either(row < 700, 50, 100) }, []float64{7}},
		"in time":    {func(row int, _ signal.Time) float64 { return either(row < 300, 50, 100) }, nil},
		"no step":    {func(row int, _ signal.Time) float64 { return either(row > 5 && row < 700, 50, 100) }, nil},
		"late start": {func(row int, _ signal.Time) float64 { return either(row < 100, math.NaN(), either(row < 700, 50, 100)) }, []float64{6}},
	} {
		tpl, log := find(t, "late_settling"), table(stamps, column{"signal", test.value}, setpoint)
		var lasts []float64
		for _, event := range events(t, tpl, log, pattern.Options{}) {
			lasts = append(lasts, math.Round(lasted(tpl, log, event)*1e6)/1e6)
		}
		if !slices.Equal(lasts, test.lasts) {
			t.Errorf("%s: settling takes %v, want %v", name, lasts, test.lasts)
		}
	}
}

// The templates in testdata/earlier say the same with delays of a nanosecond.
func TestTemplatesKeepTheirEvents(t *testing.T) {
	paths, _ := filepath.Glob("testdata/earlier/*.dot")
	if len(paths) == 0 {
		t.Fatal("no earlier templates")
	}
	random := rand.New(rand.NewPCG(3, 4))
	walk := func(name string, levels ...float64) column {
		var v float64
		return column{name, func(row int, _ signal.Time) float64 {
			if row > 0 && random.IntN(5) == 0 {
				v = append(levels, math.NaN())[random.IntN(4*len(levels)+1)/4]
			}
			return v
		}}
	}
	var stamps []signal.Time
	for row := range signal.Time(3000) {
		stamps = append(stamps, row*700*millisecond)
	}
	log := table(stamps, walk("signal", 0, 1, 40, 41.5, 85, 95), walk("setpoint", 0, 1, 40, 41), walk("trigger", 0, 1), walk("response", 0, 1))
	for _, path := range paths {
		file, err := patternfile.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		tpl := find(t, file.Pattern.Name)
		earlier := template.New(tpl.Name, "", file.Pattern, file.Attribute)
		got, want := events(t, tpl, log, pattern.Options{}), events(t, earlier, log, pattern.Options{})
		same := slices.EqualFunc(got, want, func(a, b survey.Event) bool {
			return a.From == b.From && max(a.To-b.To, b.To-a.To) <= 1 && a.Best.Score == b.Best.Score
		})
		if !same || len(want) == 0 || !slices.Equal(tpl.Roles, earlier.Roles) || tpl.Pattern.Params != earlier.Pattern.Params {
			t.Errorf("%s has changed: %d events of %v, and earlier %d of %v", tpl.Name, len(got), tpl.Roles, len(want), earlier.Roles)
		}
	}
}
