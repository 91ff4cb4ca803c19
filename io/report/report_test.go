package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/engine/explain"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

const second = signal.Time(1e9)

// awkward is text that means something in XML, HTML and CSV.
const awkward = `=<b id="x">R&D</b>, 'µ' ]]> <!--`

// sequence is the pattern that goes through states with the given labels, each named after its label.
func sequence(guard string, labels ...string) *pattern.Pattern {
	p := &pattern.Pattern{}
	for i, label := range labels {
		p.States = append(p.States, pattern.State{Name: strings.Repeat("'", i) + label, Label: label, Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1, Guard: guard})
	}
	p.States = append(p.States, pattern.State{Name: "done", Accepting: true})
	return p
}

// logOf has a row a second.
func logOf(channel signal.Channel, values ...float64) *signal.Log {
	series := signal.Series{Values: values}
	for i := range values {
		series.Stamps = append(series.Stamps, signal.Time(i)*second)
	}
	return signal.NewLog(signal.Header{Channels: []signal.Channel{channel}}, signal.Span{To: signal.Time(len(values)) * second}, []signal.Series{series})
}

// failer is what the tests of rapid and of Go have in common.
type failer interface {
	Helper()
	Fatal(args ...any)
}

func must[T any](value T, err error) func(failer) T {
	return func(t failer) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func subjectOf(t failer, p *pattern.Pattern, log *signal.Log) Subject {
	t.Helper()
	return Subject{p, must(pattern.Compile(p, log.Header, pattern.Options{}))(t), log}
}

func written(t failer, write func(io.Writer) error) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := write(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// contents gives the names of a document's elements, and all its text and attribute values.
func contents(t *testing.T, decoder *xml.Decoder) (elements map[string]int, text string) {
	t.Helper()
	elements = map[string]int{}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, text
		}
		switch token := must(token, err)(t).(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
			for _, attribute := range token.Attr {
				if attribute.Name.Local != "d" {
					text += attribute.Value + "\n"
				}
			}
		case xml.CharData:
			text += string(token) + "\n"
		}
	}
}

func TestScoresReadBack(t *testing.T) {
	for want, score := range map[string]float64{
		"5": 5, "-0.1": -0.1, "1000000": 1e6, "1e-07": 1e-7, "0.30000000000000004": 0.30000000000000004,
		"inf": math.Inf(1), "-inf": math.Inf(-1), "0": math.Copysign(0, -1),
	} {
		if got := string(AppendScore(nil, pattern.SupInf, score)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEventsAsCSV(t *testing.T) {
	p := sequence("c == 1", "v > 5")
	p.States[0].Name = awkward
	s := subjectOf(t, p, logOf(signal.Channel{Name: "v"}, 0, 7.5, 0, 0, 6, 0))
	events := must(survey.Events(t.Context(), s.Program, s.Log, survey.EventOptions{}))(t)
	file := written(t, func(w io.Writer) error { return s.WriteEvents(w, events) })
	want := [][]string{
		{"from", "to", "score", "start", "end", "limit"},
		{"1", "2", "2.5", "1", "2", "'" + awkward + ": v > 5"},
		{"4", "5", "1", "4", "5", "'" + awkward + ": v > 5"},
	}
	if diff := cmp.Diff(want, must(csv.NewReader(bytes.NewReader(file)).ReadAll())(t)); diff != "" {
		t.Error(diff)
	}
}

// awkwardChecks has a pass, a failure and an error, with awkward text in every place.
func awkwardChecks() *Checks {
	why := explain.Explanation{
		Phrases: []explain.Phrase{{Text: awkward, Role: explain.State}}, Stretch: awkward, Notes: []string{awkward},
		Run: []explain.Step{{State: awkward, Weight: awkward}},
	}
	listed := Table{Header: []string{awkward}, Rows: [][]string{{awkward}}}
	return &Checks{
		Rules: []Rule{{Name: awkward, Description: awkward, Settings: []string{awkward}, Exhibits: []Exhibit{{Log: 1, Caption: awkward, Explanation: why}}}},
		Logs: []CheckedLog{
			{Name: "clean\x01.csv", Extent: "2 rows", Outcomes: []Outcome{{Best: awkward, Gaps: []string{awkward}}}},
			{Name: awkward, Extent: "2 rows", Warnings: []string{awkward}, Outcomes: []Outcome{{Status: Fail, Events: 3, Best: "best margin +2", Listed: listed}}},
			{Name: "torn.csv", Outcomes: []Outcome{{Status: Error, Problem: awkward}}},
		},
	}
}

// junitSuites is what other tools read of a JUnit file.
type junitSuites struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Suites   []struct {
		Cases []struct {
			Name    string        `xml:"name,attr"`
			Class   string        `xml:"classname,attr"`
			File    string        `xml:"file,attr"`
			Failure *junitProblem `xml:"failure"`
			Error   *junitProblem `xml:"error"`
			Output  string        `xml:"system-out"`
		} `xml:"testcase"`
	} `xml:"testsuite"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Detail  string `xml:",chardata"`
}

func TestJUnit(t *testing.T) {
	var got junitSuites
	if err := xml.Unmarshal(written(t, awkwardChecks().WriteJUnit), &got); err != nil {
		t.Fatal(err)
	}
	if got.Tests != 3 || got.Failures != 1 || got.Errors != 1 || len(got.Suites) != 3 {
		t.Fatalf("got %+v", got)
	}
	passed, failed, broken := got.Suites[0].Cases[0], got.Suites[1].Cases[0], got.Suites[2].Cases[0]
	if passed.Failure != nil || passed.Error != nil || !strings.HasSuffix(passed.Output, "\n"+awkward) {
		t.Errorf("the pass is %+v", passed)
	}
	if failed.Name != "forbid "+awkward || failed.Class != awkward || failed.Failure.Message != "3 events, best margin +2" {
		t.Errorf("the failure is %+v", failed)
	}
	if broken.Failure != nil || broken.Error.Message != awkward {
		t.Errorf("the error is %+v", broken)
	}
}

func TestJUnitSuitsJenkinsAndGitLab(t *testing.T) {
	missing := []Outcome{{Status: Fail, Best: "best margin -3", Why: "Misses by 3."}}
	checks := &Checks{Rules: []Rule{{Name: "step", Require: true}}, Logs: []CheckedLog{
		{Name: "day.1/run.mf4", Outcomes: missing},
		{Name: "day_1/run.mf4", Outcomes: []Outcome{{Status: Error, Problem: "the file is empty"}}},
	}}
	var got junitSuites
	if err := xml.Unmarshal(written(t, checks.WriteJUnit), &got); err != nil {
		t.Fatal(err)
	}
	failed, broken := got.Suites[0].Cases[0], got.Suites[1].Cases[0]
	if diff := cmp.Diff([]string{
		"day_1/run_mf4", "day_1/run_mf4 (2)", "day.1/run.mf4",
		"The required pattern step does not occur in day.1/run.mf4: no events, best margin -3\nMisses by 3.",
		"The pattern step could not be checked on day_1/run.mf4: the file is empty",
	}, []string{failed.Class, broken.Class, failed.File, failed.Failure.Detail, broken.Error.Detail}); diff != "" {
		t.Error(diff)
	}
}

func TestAPatternThatNobodyForbadeGetsNoVerdict(t *testing.T) {
	checks := &Checks{
		Rules: []Rule{{Name: "step", Unjudged: true, Exhibits: []Exhibit{{}}}},
		Logs:  []CheckedLog{{Name: "run.csv", Extent: "2 rows", Outcomes: []Outcome{{Events: 2, Listed: Table{Rows: [][]string{{"1"}}}}}}},
	}
	decoder := xml.NewDecoder(bytes.NewReader(written(t, checks.WriteHTML)))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	_, text := contents(t, decoder)
	_, body, _ := strings.Cut(text, "footer {")
	for _, word := range []string{"forbid", "required", "FAIL", "badge", "passed"} {
		if strings.Contains(body, word) {
			t.Errorf("the report says %q:\n%s", word, body)
		}
	}
	if !strings.Contains(body, "1 pattern on 1 log: 2 events") {
		t.Errorf("the report does not count the events:\n%s", body)
	}
}

func TestHTMLKeepsTextAsTextAndNeedsNothingElse(t *testing.T) {
	checks := awkwardChecks()
	checks.Logs[0].Name = "clean.csv" // HTML allows what the decoder does not
	decoder := xml.NewDecoder(bytes.NewReader(written(t, checks.WriteHTML)))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	elements, text := contents(t, decoder)
	if elements["b"]+elements["script"]+elements["link"] > 0 || elements["img"] != 1 {
		t.Errorf("the elements are %v", elements)
	}
	if whole, begun := strings.Count(text, awkward), strings.Count(text, "R&D"); whole != begun || whole < 15 {
		t.Errorf("the text is whole in %d of %d places", whole, begun)
	}
	if strings.Contains(text, "//") || !strings.Contains(text, "data:image/png;base64,") {
		t.Errorf("the page is not self-contained:\n%s", text)
	}
}
