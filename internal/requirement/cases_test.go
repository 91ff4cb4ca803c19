package requirement_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/io/logfile"
)

// problem is a line of testdata/cases/requirements.jsonl, whose cases come from a tick-by-tick evaluation.
type problem struct {
	Assert, STL, Log string
	Cases            []struct {
		Verdict string
		From    float64
		To      *float64
		Margin  json.RawMessage
	}
}

func readLog(t testing.TB, text string) *logfile.File {
	t.Helper()
	file, err := logfile.Read(t.Context(), "log", strings.NewReader(text), logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func check(t testing.TB, source requirement.Source, file *logfile.File) ([]requirement.Case, requirement.Result) {
	t.Helper()
	r, err := requirement.Compile(source, &file.Log.Header, requirement.Options{})
	if err != nil {
		t.Fatalf("%s: %v", source.Text, err)
	}
	cases, result, err := r.Check(t.Context(), file.Log, file.LastStamp+1)
	if err != nil {
		t.Fatalf("%s: %v", source.Text, err)
	}
	return cases, result
}

func TestRecordedCases(t *testing.T) {
	lines, err := os.Open("../../testdata/cases/requirements.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	defer lines.Close()
	count := 0
	for scanner := bufio.NewScanner(lines); scanner.Scan(); count++ {
		var p problem
		if err := json.Unmarshal(scanner.Bytes(), &p); err != nil {
			t.Fatal(err)
		}
		cases, _ := check(t, requirement.Source{Text: p.Assert + p.STL, STL: p.STL != ""}, readLog(t, p.Log))
		var got, want []string
		for _, c := range p.Cases {
			margin := math.NaN()
			_, _ = fmt.Sscan(strings.Trim(string(c.Margin), `"`), &margin) // null stays NaN
			want = append(want, describe(c.Verdict, c.From, margin, c.To))
		}
		for i, c := range cases {
			var to *float64
			if i < len(p.Cases) && p.Cases[i].To != nil {
				to = new(signal.Nanosecond.Seconds(c.To))
			}
			got = append(got, describe(c.Verdict.String(), signal.Nanosecond.Seconds(c.From), c.Margin, to))
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("line %d: %s\n got %q\nwant %q\n%s", count+1, p.Assert+p.STL, got, want, strings.ReplaceAll(p.Log, "\n", " "))
		}
	}
	if count != 240 {
		t.Errorf("%d problems were tried", count)
	}
}

func describe(verdict string, from, margin float64, to *float64) string {
	text := fmt.Sprintf("%s at %.6f by %.6f", verdict, from, margin+0)
	if to != nil {
		text += fmt.Sprintf(" to %.6f", *to)
	}
	return text
}

func TestALineThatStaysUnderWayForTooLongIsRefused(t *testing.T) {
	requirement.UseWindows(t, 2, 4, 16)
	rows := "t,a\n0,9\n"
	for row := range 100 {
		rows += fmt.Sprintf("%d,%d\n", row+1, row%2)
	}
	file := readLog(t, rows)
	for text, want := range map[string]string{
		"never [a > 5 then anything then a < -5] repeated":                 `began at 0 s is still under way`,
		"never [a > 5 then anything for at most 3 s then a < -5] repeated": "<nil>",
	} {
		r, err := requirement.Compile(requirement.Source{Text: text}, &file.Log.Header, requirement.Options{})
		if err == nil {
			_, _, err = r.Check(t.Context(), file.Log, file.LastStamp+1)
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

// The starts between two cases are passed over, unless the second looks back at them.
func TestALineIsSeenBeforeALaterTrigger(t *testing.T) {
	requirement.UseWindows(t, 1, 1, math.MaxInt)
	file := readLog(t, "t,go,a\n0,0,0\n10,1,1\n11,0,0\n20,0,1\n21,0,0\n27,0,8\n28,0,0\n30,1,1\n31,0,0\n40,0,0\n")
	cases, _ := check(t, requirement.Source{Text: "when go == 1, within the last 5 s, [a > 5 | a < -5]"}, file)
	if got, want := inSeconds(cases), "fail at 10 by -4; pass at 30 by 3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
