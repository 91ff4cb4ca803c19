package docs_test

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/patternfile"
)

// truth is a log in which a requirement is broken at known times, and nearly broken
// at others.
type truth struct {
	row, length float64 // seconds
	// channels is "name time:value time:value …; name …". Each value holds until the next.
	channels string
	// events has the from and to of each event, and then its measures.
	events [][]float64
}

// mains is a square wave of 50 Hz and 230 V. It dips to 210 V at 40 ms, and to 115 V at 100 ms.
func mains() (steps string) {
	for half := range 20 {
		size := map[int]int{4: 210, 5: 210, 10: 115, 11: 115, 12: 115, 13: 115}[half]
		if size == 0 {
			size = 230
		}
		steps += fmt.Sprintf(" %g:%d", float64(half)/100, size*(1-half%2*2))
	}
	return "mains" + steps
}

var planted = map[string]truth{
	"A limit in one part of the test": {0.1, 30, "speed 0:119 5:120 6:100 20:130 26:100", [][]float64{{5, 6}}},
	"Too high for too long":           {0.01, 5, "supply 0:13 1:17 1.39:13 3:17 3.4:16", [][]float64{{3, 3.4}}},
	"Total time over a limit":         {1, 1500, "oil 0:80 100:95 500:90 1000:95 1300:80", [][]float64{{1201, 1500}}},
	"A ten-minute mean":               {1, 4000, "mains 0:230 1000:275 1300:230 2000:276 3000:230", [][]float64{{2301, 3300}}},
	"The RMS of one cycle":            {0.001, 0.2, mains(), [][]float64{{0.106, 0.155}}},
	"A slew rate":                     {0.01, 5, "supply 0:12 1:13.9 2:11 4:12.9", [][]float64{{2, 2.1}}},
	"Too many in a time": {0.1, 50, "speed 0:0 1:60 2:0 3:60 4:0 5:60 6:0 7:60 8:0 11:60 12:0 30:60 31:0 32:60 33:0 34:60 35:0 36:60 37:0 38:60 39:0",
		[][]float64{{38, 40}}},
	"A band with a time tolerance":      {0.1, 30, "target 0:10 5:30 15:10; speed 0:11.9 5.9:30 16.5:10 20:7.9 21:10", [][]float64{{17, 17.5}, {21, 22}}},
	"A least time between changes":      {0.1, 20, "gear 0:1 1:2 3.6:3 8:4 10:3", [][]float64{{8, 10}}},
	"One limit that depends on another": {0.1, 40, "rpm 0:2900 31:4000; speed 0:10 3.9:35", [][]float64{{30, 30}}},
	"Something must recur":              {1, 100, "gap 0:15 10:14 39:15 40:14 75:20", [][]float64{{40, 75}}},
	"Something must recur, and last":    {1, 100, "gap 0:9 10:7 20:9 26:7 40:9 44:7 60:9", [][]float64{{26, 65}}},
	"Settling after any disturbance": {0.1, 30, "ref 0:2; position 0:2 2:2.1 3.9:2 10:2.1 11:2 11.9:2.1 12.5:2.05",
		[][]float64{{10, 13.5}}},
	"A limit in a window after a step": {0.1, 40, "throttle 0:5 2:50 10:5 20:50; error 0:0 2:0.1 2.9:0 7.1:0.1 8:0 24:-0.008 24.5:0", [][]float64{{20, 24.5}}},
	"A response, neither early nor late": {0.1, 60, "request 0:0 1:1 2:0 15:1 16:0 30:1 31:0; grant 0:0 10.9:1 12:0 17:1 18:0 42:1 43:0",
		[][]float64{{15, 17}, {30, 42}}},
	"Nothing for a while after":   {0.1, 40, "start 0:0 5:1 6:0 20:1; alarm 0:0 4:1 5:0 15.1:1 16:0 29:1 33:0", [][]float64{{29, 30}}},
	"Nothing between two signals": {0.1, 20, "start 0:0 5:1 6:0; stop 0:0 10:1 11:0; door 0:open 5:shut 8:open 9:shut 10:open", [][]float64{{8, 9}}},
	"Only after something else":   {0.1, 20, "pump 0:0 1:1 6:0 10:1; valve 0:0 3:1 5:0 11.9:1", [][]float64{{11.9, 11.9}}},
	"Each fault with its trigger": {1, 100, "reset 0:0 10:1 11:0 20:1 21:0 60:1 61:0; fault 0:0 5:1 6:0 30:1 31:0 40:1 41:0 90:1 91:0",
		[][]float64{{20, 31}, {60, 91}}},
	"Quiescent current":            {1, 1200, "ignition 0:1 100:0; current 0:2 400:0.00005 700:0.00305 702:0.00005", [][]float64{{702, 761}}},
	"Recovery after a supply drop": {0.1, 30, "supply 0:12 2:0 3:12 10:0 11:12; status 0:ready 2:off 4.9:ready 10:off 14:ready", [][]float64{{11, 14}}},
	"Back where it was":            {0.01, 20, "load 0:0 2:9 3:0 10:9 11:0; v 0:12 2:11 3.9:11.95 10:11 11.5:11.8 14:11.9", [][]float64{{12, 14}}},
	"The energy of a charge":       {1, 1200, "u 0:4; i 0:2; mode 0:rest 10:charge 450:rest 500:charge 1000:rest", [][]float64{{950, 1000}}},
	"How far a battery recovers": {1, 400, "current 0:0 10:-1 100:0 200:1 250:-1 300:0 350:1; voltage 0:4 10:3.5 50:3.25 100:3.5 150:3.75 250:3 300:3.25",
		[][]float64{{10, 200, 0.5, 100}, {250, 350, 0.25, 50}}},
	"A pulse that is too short": {0.001, 1, "x 0:0 0.1:5 0.15:0 0.5:5 0.549:0", [][]float64{{0.549, 0.549}}},
	"A rolling counter":         {0.1, 8, "counter 0:13 1:14 2:15 3:0 4:1 5:3 6:4", [][]float64{{5, 5}}},
	"A bit of a status word":    {0.01, 5, "status 0:7 1:8 1.09:23 2:9 2.1:16", [][]float64{{2, 2.1}}},
	"A burst": {0.001, 1, "x 0:0 0.1:5 0.11:0 0.14:5 0.15:0 0.18:5 0.19:0 0.5:5 0.51:0 0.52:5 0.53:0 0.54:5 0.55:0",
		[][]float64{{0.5, 0.58}}},
}

func (tr truth) log(t *testing.T) *signal.Log {
	var header signal.Header
	var all []signal.Series
	row, end := header.Tick.FromSeconds(tr.row), header.Tick.FromSeconds(tr.length)
	for text := range strings.SplitSeq(tr.channels, ";") {
		fields := strings.Fields(text)
		channel := signal.Channel{Name: fields[0]}
		var steps, series signal.Series
		for _, step := range fields[1:] {
			when, written, _ := strings.Cut(step, ":")
			at, err := header.Tick.Parse(when)
			if err != nil {
				t.Fatal(err)
			}
			value, err := strconv.ParseFloat(written, 64)
			if err != nil {
				channel.Kind, value, series.Words = signal.Text, float64(len(series.Words)), append(series.Words, written)
			}
			steps.Stamps, steps.Values = append(steps.Stamps, at), append(steps.Values, value)
		}
		for at := signal.Time(0); at < end; at += row {
			series.Stamps, series.Values = append(series.Stamps, at), append(series.Values, steps.At(at))
		}
		header.Channels, all = append(header.Channels, channel), append(all, series)
	}
	return signal.NewLog(header, signal.Span{To: end}, all)
}

var recipe = regexp.MustCompile("(?ms)^### (.*?)\n.*?^```(text|dot)\n(.*?)\n```$")

func TestRecipesFindWhatWasPlanted(t *testing.T) {
	page, err := os.ReadFile("recipes.md")
	if err != nil {
		t.Fatal(err)
	}
	recipes := recipe.FindAllStringSubmatch(string(page), -1)
	if len(recipes) != len(planted) {
		t.Errorf("%d recipes, and %d logs for them", len(recipes), len(planted))
	}
	for _, parts := range recipes {
		title, kind, text := parts[1], parts[2], parts[3]
		t.Run(title, func(t *testing.T) {
			file, err := patternfile.ParseLine(text, nil)
			if kind == "dot" {
				file, err = patternfile.Parse(title, []byte(text))
			}
			tr, known := planted[title]
			if err != nil || !known {
				t.Fatalf("it has a log: %v; %v", known, err)
			}
			got := tr.find(t, file.Pattern)
			near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
			if !slices.EqualFunc(got, tr.events, func(a, b []float64) bool { return slices.EqualFunc(a, b, near) }) {
				t.Errorf("found %v, want %v", got, tr.events)
			}
		})
	}
}

func (tr truth) find(t *testing.T, p *pattern.Pattern) (found [][]float64) {
	log := tr.log(t)
	if problems := pattern.Check(p, pattern.CheckOptions{Header: &log.Header}); len(problems) > 0 {
		t.Fatal(problems)
	}
	program, err := pattern.Compile(p, log.Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	events, err := survey.Events(t.Context(), program, log, survey.EventOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range events {
		found = append(found, append([]float64{log.Tick.Seconds(e.From), log.Tick.Seconds(e.To)}, e.Measures...))
	}
	return found
}
