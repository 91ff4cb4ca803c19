package cli

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A statedRequirement is the part that the lines of requirements.jsonl and specifications.jsonl share.
type statedRequirement struct{ Assert, STL string }

// printedOutcome is a line of check --format jsonl.
type printedOutcome struct {
	Verdict string
	Cases   []printedCase
}

type printedCase struct {
	Verdict, Reason, Why string
	From                 printedScore
	To, Margin, Took     *printedScore
}

// judge checks a log that comes on standard input.
func (r statedRequirement) judge(t *testing.T, log string) (printedOutcome, int) {
	t.Helper()
	var out, messages bytes.Buffer
	args := []string{"check", either(r.STL == "", "--assert="+r.Assert, "--stl="+r.STL), "--format", "jsonl", "-"}
	status := Run(t.Context(), args, Streams{strings.NewReader(log), &out, &messages})
	lines := decodeLines[printedOutcome](t, out.Bytes())
	if len(lines) != 1 {
		t.Fatalf("%v: status %d: %s%s", args, status, &out, &messages)
	}
	return lines[0], status
}

func readProblems[T any](t *testing.T, file string) []T {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, "testdata/cases", file))
	if err != nil {
		t.Fatal(err)
	}
	problems := decodeLines[T](t, text)
	if len(problems) == 0 {
		t.Fatal("no problems")
	}
	return problems
}

// agreesWith leaves out the end and the time taken where the other case does not state them.
func (c printedCase) agreesWith(want printedCase) bool {
	same := func(got, want *printedScore) bool { // the reference has six decimals
		return want == nil || got != nil && (*got == *want || math.Abs(float64(*got-*want)) < 1e-6)
	}
	return c.Verdict == want.Verdict && same(&c.From, &want.From) && same(c.To, want.To) && same(c.Took, want.Took) &&
		same(c.Margin, want.Margin) && (c.Margin == nil) == (want.Margin == nil)
}

func TestReferenceRequirements(t *testing.T) {
	type problem struct {
		statedRequirement
		Log   string
		Cases []printedCase
	}
	for i, p := range readProblems[problem](t, "requirements.jsonl") {
		got, _ := p.judge(t, p.Log)
		place := fmt.Sprintf("line %d: %s%s", i+1, p.Assert, p.STL)
		if len(got.Cases) != len(p.Cases) {
			t.Errorf("%s: %d cases, want %d", place, len(got.Cases), len(p.Cases))
			continue
		}
		for k, c := range got.Cases {
			if !c.agreesWith(p.Cases[k]) || (c.Reason != "") != (c.Verdict == "undecided") || (c.Why == "") != (c.Verdict == "pass") {
				t.Errorf("%s: case %d is %s, want %s", place, k+1, appendJSON(nil, c), appendJSON(nil, p.Cases[k]))
			}
		}
	}
}

func TestRequirementsOfRealSpecifications(t *testing.T) {
	type problem struct {
		statedRequirement
		Logs []struct{ Verdict, Log string }
	}
	statuses := map[string]int{"pass": statusRan, "fail": statusFailed, "undecided": statusUndecided, "untested": statusUndecided}
	for _, p := range readProblems[problem](t, "specifications.jsonl") {
		for i, log := range p.Logs {
			if got, status := p.judge(t, log.Log); got.Verdict != log.Verdict || status != statuses[log.Verdict] {
				t.Errorf("%s%s, log %d: %s with status %d, want %s", p.Assert, p.STL, i+1, got.Verdict, status, log.Verdict)
			}
		}
	}
}
