package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// A problem is a line of a file in testdata/cases.
type problem struct {
	Semiring     pattern.Semiring
	Pattern, Log string
	Expect       [][3]json.RawMessage // t, t' and M(t, t')
	flags        []string
}

func TestReferenceScores(t *testing.T) { checkCases(t, "scores.jsonl") }

func TestReferenceTerms(t *testing.T) { checkCases(t, "terms.jsonl") }

func checkCases(t *testing.T, file string) {
	for i, p := range readProblems[problem](t, file) {
		t.Run(fmt.Sprint("line ", i+1), func(t *testing.T) {
			t.Parallel()
			p.check(t)
		})
	}
}

// TestWorkedValues has the paper's running example. The paper prints 35 for the
// last value, where its definition and its tool give -10.
func TestWorkedValues(t *testing.T) {
	dot, err := os.ReadFile("testdata/files/paper.dot")
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range decodeLines[problem](t, []byte(`
		{"semiring":"supinf","log":"length,x\n7.5,10\n10,40\n13,60\n","expect":[[3,15,5],[10,15,-25],[20,25,-45],[0,25,"-inf"]]}
		{"semiring":"supinf","log":"length,x\n3.5,7\n3.5,12\n","expect":[[0,7,7]]}
		{"semiring":"supinf","log":"length,x\n2.5,10\n1,40\n3,60\n","expect":[[0,6.5,5]]}
		{"semiring":"tropical","log":"length,x\n2.5,10\n1,40\n3,60\n","expect":[[0,6.5,-10]]}`)) {
		p.Pattern, p.flags = string(dot), []string{"--time", "duration", "--time-column", "length"}
		p.check(t)
	}
}

func (p problem) check(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pattern.dot")
	if err := os.WriteFile(path, []byte(p.Pattern), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(command string, flags ...string) []byte {
		return output(t, p.Log, append(append([]string{command, path, "-", "--semiring", p.Semiring.String()}, p.flags...), flags...)...)
	}
	zones := decodeLines[printedZone](t, run("match", "--format", "jsonl"))
	for _, value := range p.Expect {
		from, to, want := string(value[0]), string(value[1]), decodeLines[printedScore](t, value[2])[0]
		stretch := decodeLines[printedTime](t, []byte(from+" "+to))
		matched := p.Semiring.Zero()
		for _, zone := range zones {
			if zone.holds(stretch[0], stretch[1]) {
				matched = p.Semiring.Plus(matched, float64(zone.Score))
			}
		}
		if !want.near(matched) {
			t.Errorf("match: M(%s, %s) = %v, want %v", from, to, matched, want)
		}
		scored := decodeLines[struct{ Score printedScore }](t, run("score", "--from", from, "--to", to, "--format", "json"))[0].Score
		if !want.near(float64(scored)) {
			t.Errorf("score: M(%s, %s) = %v, want %v", from, to, scored, want)
		}
	}
}

func decodeLines[T any](t testing.TB, text []byte) (values []T) {
	t.Helper()
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		var value T
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("%v in %s", err, text)
		}
		values = append(values, value)
	}
	return values
}

type printedScore float64

func (s *printedScore) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case `true`, `"inf"`:
		*s = printedScore(math.Inf(1))
	case `false`, `"-inf"`:
		*s = printedScore(math.Inf(-1))
	default:
		return json.Unmarshal(text, (*float64)(s))
	}
	return nil
}

func (s printedScore) near(other float64) bool {
	return float64(s) == other || math.Abs(float64(s)-other) < 1e-9
}

type printedZone struct {
	Score                printedScore
	Start, End, Duration printedInterval
}

type printedInterval struct {
	Lo, Hi printedTime
	LoOpen bool `json:"lo_open"`
	HiOpen bool `json:"hi_open"`
}

type printedTime signal.Time

func (p *printedTime) UnmarshalJSON(text []byte) error {
	at, err := signal.Nanosecond.Parse(string(text))
	*p = printedTime(at)
	return err
}

func (i printedInterval) holds(t printedTime) bool {
	return (i.Lo < t || i.Lo == t && !i.LoOpen) && (t < i.Hi || t == i.Hi && !i.HiOpen)
}

func (z printedZone) holds(from, to printedTime) bool {
	return z.Start.holds(from) && z.End.holds(to) && z.Duration.holds(to-from)
}
