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
	"zonescope/internal/requirement"
	"zonescope/io/patternfile"
)

// trial has the logs for a recipe. Their channels are written as "name time:value time:value …; name …",
// where each value holds until the next. A value such as 119/120 is the first in the log that
// only just passes, and the second in the one that only just fails.
type trial struct {
	row, length float64 // seconds
	channels    string
	// The failing log is also cut short at a time before its fault, and must then have this verdict.
	cut     float64
	verdict requirement.Verdict
}

const pass, untested, undecided = requirement.Pass, requirement.Untested, requirement.Undecided

// mains is a square wave of 50 Hz and 230 V, which dips at 100 ms.
func mains() string {
	steps := "mains"
	for half := range 20 {
		sign := []string{"", "-"}[half%2]
		value := sign + "230"
		if half >= 10 && half < 14 {
			value = sign + "208/" + sign + "206"
		}
		steps += fmt.Sprintf(" %g:%s", float64(half)/100, value)
	}
	return steps
}

var trials = map[string]trial{
	"A band":                             {1, 10, "mains[V] 0:207 5:253/253.1 6:230", 4, pass},
	"A limit in one part of the test":    {0.1, 30, "speed 0:100 19.9:119/120 20:130", 15, undecided},
	"Too high for too long":              {0.01, 5, "supply 0:13 3:17 3.4:16/17 3.41:13", 3.2, undecided},
	"Total time over a limit":            {1, 1500, "oil 0:80 100:95 500:90 1000:95 1200:80/95 1201:80", 1100, pass},
	"Most of the ten-minute means":       {60, 12060, "mains 0:230 600:260 1200:230 6000:253/254 6600:230", 500, undecided},
	"The RMS of one cycle":               {0.001, 0.2, mains(), 0.015, undecided},
	"A slew rate":                        {0.01, 5, "supply 0:12 1:13.9 2:12/11.8", 0.05, undecided},
	"Too many in a time":                 {0.1, 50, "speed 0:0 30:60 31:0 32:60 33:0 34:60 35:0 36:60 37:0 39.9:0/60 40:60 41:0", 8, undecided},
	"A limit curve":                      {1, 10, "speed 0:3.6 5:60; gap 0:2 5:26.7/26.6", 4, pass},
	"A band with a time tolerance":       {0.1, 30, "target 0:10 5:30 15:10; speed 0:11.9 5.9:30 15.9:10/30 16.5:10", 10, pass},
	"Staying where it began":             {1, 30, "mode 0:climb 10:hold 25:sink; alt 0:900 10:1000 20:1035/1036 25:500", 8, untested},
	"Time near the peak":                 {1, 100, "temp 0:25 30:241 50:245 70:200/241 71:100", 60, pass},
	"A response that lasts":              {0.1, 10, "brake 0:0 2:1; speed 0:30 4:4 4.9:4/6 5:6", 4.5, undecided},
	"A response, neither early nor late": {0.1, 30, "request 0:0 5:1 6:0; grant 0:0 5:0/1 6:0 8:1 9:0", 4, untested},
	"A lamp that latches":                {0.1, 10, "fault 0:0 1:1 3:0; lamp 0:0 2.5:1 5.9:1/0 6:0; clear 0:0 6:1", 2.3, undecided},
	"A least time between changes":       {0.1, 20, "gear 0:1 1:2 3.5:2/3 3.6:3", 3, undecided},
	"One limit that depends on another":  {0.1, 40, "rpm 0:2900 30:3000/2999 31:4000; speed 0:10 3.9:35", 20, undecided},
	"Something must recur":               {1, 100, "gap 0:14 20:15 21:14 51:15/14 52:15", 15, undecided},
	"Something must recur, and last":     {1, 100, "gap 0:7 20:9 24:9/7 25:7 45:9", 22, undecided},
	"Settling after any disturbance":     {0.1, 30, "ref 0:2; position 0:2 10:2.1 12:2/2.1 12.1:2", 11, undecided},
	"Overshoot":                          {0.1, 20, "target 0:0 2:100 10:50; y 0:0 3:109 4:100 11:45/44 12:50", 1, untested},
	"A limit in a window after a step":   {0.1, 20, "throttle 0:5 2:50; error 0:0 2:0.1 3:0 6.9:0/-0.008 7:0.1", 5, undecided},
	"Nothing for a while after":          {0.1, 40, "start 0:0 5:1 6:0; alarm 0:0 4:1 5:0 14.9:0/1 15:1", 10, undecided},
	"Nothing between two signals":        {0.1, 20, "start 0:0 5:1 6:0; stop 0:0 10:1 11:0; door 0:open 5:shut 9.9:shut/open 10:open", 3, untested},
	"Only after something else":          {0.1, 20, "pump 0:0 1:1/0 1.1:1; valve 0:0 3:1", 2, untested},
	"Quiescent current":                  {1, 1200, "ignition 0:1 100:0; current[A] 0:2 400:0.00005 700:0.001/0.002 702:0.00005", 400, untested},
	"Recovery after a supply drop":       {0.1, 30, "supply 0:12 2:0 3:12; status 0:ready 2:off 5:ready/off 5.1:ready", 4, undecided},
	"Riding through a dip":               {0.01, 3, "u 0:1 1:0.5; on 0:1 1.5:1/0 2:0", 0.5, untested},
	"Back where it was":                  {0.01, 20, "load 0:0 10:9 11:0; v 0:12 10:11 12:11.95/11.8 14:12", 11.5, undecided},
	"The energy of a charge":             {1, 1200, "u[V] 0:4; i[A] 0:2; mode 0:rest 10:charge 460:rest/charge 461:rest", 300, undecided},
	"The width of a pulse":               {0.001, 1, "x 0:0 0.5:5 0.58:0/5 0.581:0", 0.56, undecided},
	"The clocks of a frame":              {1, 20, "cs 0:1 2:0 12:1; sck 0:0 3:1 4:0 5:1 6:0 7:1 8:0 9:1/0 10:0", 8, undecided},
	"A rolling counter":                  {0.1, 8, "counter 0:13 1:14 2:15 3:0 4:1/2", 0.5, untested},
	"A bit of a status word":             {0.01, 5, "status 0:8 0.09:23/8 0.1:16", 0.05, undecided},
	"A burst":                            {0.001, 1, "x 0:0 0.5:5 0.51:0 0.52:5 0.53:0 0.57:5 0.579:5/0 0.58:0", 0.4, pass},
}

// questions has a log for each recipe that is a pattern, with the from, the to and the measures of each event.
var questions = map[string]struct {
	trial
	events [][]float64
}{
	"Each fault with its trigger": {trial{row: 1, length: 100, channels: "reset 0:0 10:1 11:0 20:1 21:0 60:1 61:0; fault 0:0 5:1 6:0 30:1 31:0 40:1 41:0 90:1 91:0"},
		[][]float64{{20, 31}, {60, 91}}},
	"How far a battery recovers": {trial{row: 1, length: 400,
		channels: "current 0:0 10:-1 100:0 200:1 250:-1 300:0 350:1; voltage 0:4 10:3.5 50:3.25 100:3.5 150:3.75 250:3 300:3.25"},
		[][]float64{{10, 200, 0.5, 100}, {250, 350, 0.25, 50}}},
}

// log has the first or the second of each pair of values, and a row every so often up to a length.
func (tr trial) log(t *testing.T, choice int, length float64) *signal.Log {
	var header signal.Header
	var all []signal.Series
	row, end := header.Tick.FromSeconds(tr.row), header.Tick.FromSeconds(length)
	for text := range strings.SplitSeq(tr.channels, ";") {
		fields := strings.Fields(text)
		name, unit, _ := strings.Cut(strings.TrimSuffix(fields[0], "]"), "[")
		channel := signal.Channel{Name: name, Unit: unit}
		var steps, series signal.Series
		for _, step := range fields[1:] {
			when, pair, _ := strings.Cut(step, ":")
			at, err := header.Tick.Parse(when)
			if err != nil {
				t.Fatal(err)
			}
			written := strings.Split(pair+"/"+pair, "/")[choice]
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

var recipe = regexp.MustCompile("(?ms)^### (.*?)\n.*?^```(text|stl|dot)\n(.*?)\n```$")

func TestRecipes(t *testing.T) {
	page, err := os.ReadFile("recipes.md")
	if err != nil {
		t.Fatal(err)
	}
	recipes := recipe.FindAllStringSubmatch(string(page), -1)
	if len(recipes) != len(trials)+len(questions) {
		t.Errorf("%d recipes, and logs for %d", len(recipes), len(trials)+len(questions))
	}
	for _, parts := range recipes {
		title, kind, text := parts[1], parts[2], parts[3]
		t.Run(title, func(t *testing.T) {
			if kind == "dot" {
				expectEvents(t, title, text)
				return
			}
			tr, source := trials[title], requirement.Source{Text: text, STL: kind == "stl"}
			tr.expect(t, source, tr.log(t, 0, tr.length), pass)
			tr.expect(t, source, tr.log(t, 1, tr.length), requirement.Fail)
			tr.expect(t, source, tr.log(t, 1, tr.cut), tr.verdict)
		})
	}
}

func (tr trial) expect(t *testing.T, source requirement.Source, log *signal.Log, want requirement.Verdict) {
	r, err := requirement.Compile(source, &log.Header, requirement.Options{})
	if err != nil || len(r.Warnings) > 0 {
		t.Fatal(err, r)
	}
	column, _ := log.Column(t.Context(), 0)
	_, result, err := r.Check(t.Context(), log, column.Chunks[0].Last+1)
	t.Log(result.Why)
	if err != nil || result.Verdict != want {
		t.Errorf("the verdict is %v, not %v; %v", result.Verdict, want, err)
	}
}

func expectEvents(t *testing.T, title, text string) {
	file, err := patternfile.Parse(title, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	question := questions[title]
	log := question.log(t, 0, question.length)
	program, err := pattern.Compile(file.Pattern, log.Header, pattern.Options{})
	if problems := pattern.Check(file.Pattern, pattern.CheckOptions{Header: &log.Header}); len(problems) > 0 || err != nil {
		t.Fatal(problems)
	}
	events, err := survey.Events(t.Context(), program, log, survey.EventOptions{})
	var got [][]float64
	for _, e := range events {
		got = append(got, append([]float64{log.Tick.Seconds(e.From), log.Tick.Seconds(e.To)}, e.Measures...))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	if err != nil || !slices.EqualFunc(got, question.events, func(a, b []float64) bool { return slices.EqualFunc(a, b, near) }) {
		t.Errorf("found %v, want %v; %v", got, question.events, err)
	}
}
