package cli

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"fmt"
	"html"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
)

// The logs of signOffPlan have a row a second. Their verdicts can be read off the values.
var signOffLogs = map[string]string{
	"good.csv":   "time [s],v [V],w\n0,1,0\n1,4,0\n2,1,0\n3,1,0\n",
	"high.csv":   "time [s],v [V],w\n0,1,0\n1,8,1\n2,1,0\n3,1,0\n",
	"spiked.csv": "time [s],v [V],w\n0,1,0\n1,9,0\n2,1,0\n3,1,0\n",
	"torn.csv":   "time [s],v [V],w\n0,1,0\n1,NaN,0\n2,1,0\n3,1,0\n",
	"no w.csv":   "time [s],v [V]\n0,1\n1,2\n2,1\n3,1\n",
}

const signOffPlan = `logs = ["good.csv", "high.csv", "spiked.csv", "torn.csv", "no w.csv"]
[about]
title = "Release 4: power"
bench = "Rig 3"
[[check]]
id = "R1"
text = "W stays low."
assert = "w < 3"
[[check]]
id = "R2"
text = "V stays low."
assert = "v < limit"
set = { limit = 5 }
[[check]]
id = "R3"
forbid = "high.dot"
logs = ["good.csv", "spiked.csv"]
[[check]]
id = "R4"
assert = "when v > 50, within 1 s, v < 5"
logs = "good.csv"
[[waiver]]
check = "R3"
log = "spiked.csv"
sha256 = "%s"
from = 0
to = 3
reason = "The probe slipped."
`

const highPattern = `digraph high { high [init=1, label="{v > 5}"]; done [match=1]; high -> done; }`

func hashOf(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// inFolderOf works in a new folder that has some files.
func inFolderOf(t *testing.T, fileSets ...map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, files := range fileSets {
		for name, text := range files {
			if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func inSignOffFolder(t *testing.T) (plan string) {
	t.Helper()
	plan = fmt.Sprintf(signOffPlan, hashOf(signOffLogs["spiked.csv"]))
	inFolderOf(t, signOffLogs, map[string]string{"plan.toml": plan, "high.dot": highPattern})
	return plan
}

func runForStatus(t *testing.T, want exitStatus, args ...string) {
	t.Helper()
	var messages bytes.Buffer
	if status := Run(t.Context(), args, Streams{Out: io.Discard, Err: &messages}); exitStatus(status) != want {
		t.Fatalf("%v: status %d: %s", args, status, &messages)
	}
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

var tagsAndSpace = regexp.MustCompile(`(?s)(<style>.*?</style>|<[^>]*>|\s)+`)

// visibleText is what a reader sees of a report, with one space for each run of tags.
func visibleText(t *testing.T, path string) string {
	t.Helper()
	return html.UnescapeString(tagsAndSpace.ReplaceAllString(textOf(t, path), " "))
}

// wantInOrder wants a text to have some parts, one after another.
func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		_, after, found := strings.Cut(rest, part)
		if !found {
			t.Fatalf("%q is missing, or out of order, in\n%s", part, text)
		}
		rest = after
	}
}

func csvRows(t *testing.T, path string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(textOf(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func sheetRows(t *testing.T, path, sheet string) (rows [][]string) {
	t.Helper()
	book, err := excelize.OpenFile(path)
	if err == nil {
		defer book.Close()
		rows, err = book.GetRows(sheet)
	}
	if err != nil {
		t.Fatal(err)
	}
	for y, row := range rows {
		for x := range row {
			cell, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if formula, _ := book.GetCellFormula(sheet, cell); formula != "" {
				t.Errorf("%s!%s has the formula %s", sheet, cell, formula)
			}
		}
	}
	return rows
}

func TestTheReportHasAllThatASignOffNeeds(t *testing.T) {
	plan := inSignOffFolder(t)
	runForStatus(t, statusError, "check", "--plan", "plan.toml", "--report", "report.html")
	wantInOrder(t, visibleText(t, "report.html"),
		"Release 4: power bench Rig 3 FAIL Of 4 requirements, 1 failed, 1 could not be checked on every log, 1 went untested, 1 passed only by waiver.",
		"passed failed undecided untested waived errors",
		"R1 W stays low. INCOMPLETE 4 – – – – 1 4 2 to spare high.csv",
		"R2 V stays low. FAIL 2 2 1 – – – 11 over by 4 V spiked.csv",
		"R3 WAIVED 1 – – – 1 – 1 over by 4 V (waived) spiked.csv",
		"UNTESTED – – – 1 – – 0 –",
		"FAIL R2", "v < limit", "limit = 5", "FAIL spiked.csv: the worst of 3 cases", "was 9 V at 1 s",
		"The margins of 4 logs, in V Worst: over by 4 V. Median: over by 1 V. Best: 3 V to spare.", "UNDECIDED torn.csv",
		"INCOMPLETE R1", "ERROR no w.csv", "UNTESTED R4", "WAIVED R3", "high (start): v > 5",
		"Waivers", "R3 spiked.csv from 0 s to 3 s", "The probe slipped. 1 case excused",
		"Provenance", "plan.toml "+hashOf(plan), "high.dot "+hashOf(highPattern), "separator = comma",
		"good.csv 4 rows over 4 s; stamps from 0 s to 3 s", hashOf(signOffLogs["good.csv"]), hashOf(signOffLogs["spiked.csv"]), "WAIVED R3")
}

func TestTheOverallResultIsNeverBetterThanItsParts(t *testing.T) {
	inSignOffFolder(t)
	waived := "[[check]]\nid = 'R3'\nassert = 'v < 5'\n" + textOf(t, "plan.toml")[strings.Index(textOf(t, "plan.toml"), "[[waiver]]"):]
	inFolderOf(t, signOffLogs, map[string]string{"waived.toml": waived})
	for _, c := range []struct {
		verdict string
		status  exitStatus
		args    []string
	}{
		{"PASS", statusRan, []string{"--assert", "v < 5", "good.csv"}},
		{"WAIVED", statusRan, []string{"--plan", "waived.toml", "good.csv", "spiked.csv"}},
		{"FAIL", statusFailed, []string{"--plan", "waived.toml", "high.csv", "spiked.csv"}},
		{"INCOMPLETE", statusUndecided, []string{"--assert", "v < 5", "good.csv", "torn.csv"}},
		{"INCOMPLETE", statusError, []string{"--assert", "w < 5", "good.csv", "no w.csv"}},
		{"INCOMPLETE", statusError, []string{"--assert", "v < 5", "good.csv", "absent.csv"}},
	} {
		runForStatus(t, c.status, append([]string{"check", "--report", "report.html"}, c.args...)...)
		wantInOrder(t, visibleText(t, "report.html"), "Zonescope report "+c.verdict+" Of 1 requirement")
	}
}

func TestTheResultsAreTheReportsAsAMatrix(t *testing.T) {
	inSignOffFolder(t)
	runForStatus(t, statusError, "check", "--plan", "plan.toml", "--results", "results.csv")
	runForStatus(t, statusError, "check", "--plan", "plan.toml", "--results", "results.xlsx")
	var got []string
	for _, row := range csvRows(t, "results.csv") {
		got = append(got, row[0]+"|"+strings.Join(row[4:], "|"))
	}
	want := []string{
		"id|verdict|passed|failed|undecided|untested|waived|errors|cases|worst margin|unit|worst log|good.csv|high.csv|spiked.csv|torn.csv|no w.csv",
		"R1|INCOMPLETE|4|0|0|0|0|1|4|2||high.csv|PASS|PASS|PASS|PASS|ERROR",
		"R2|FAIL|2|2|1|0|0|0|11|-4|V|spiked.csv|PASS|FAIL|FAIL|UNDECIDED|PASS",
		"R3|WAIVED|1|0|0|0|1|0|1|-4|V|spiked.csv|PASS|N/A|WAIVED|N/A|N/A",
		"R4|UNTESTED|0|0|0|1|0|0|0||||UNTESTED|N/A|N/A|N/A|N/A",
	}
	if diff := cmp.Diff(want, got) + cmp.Diff(csvRows(t, "results.csv"), sheetRows(t, "results.xlsx", "Verdicts")); diff != "" {
		t.Error(diff)
	}
	if margins := sheetRows(t, "results.xlsx", "Margins")[2][15:18]; !slices.Equal(margins, []string{"1", "-3", "-4"}) {
		t.Errorf("the margins of R2 are %v", margins)
	}
	cases := csvRows(t, "results-cases.csv")
	if len(cases) != 1+4+11+1 || len(sheetRows(t, "results.xlsx", "Cases")) != len(cases) {
		t.Errorf("the cases are %v", cases)
	}
	wantInOrder(t, fmt.Sprint(cases), "R2 high.csv FAIL 1 2 -3 V", "R2 torn.csv UNDECIDED 1 2", "R3 spiked.csv WAIVED 1 2 -4 V")
	wantInOrder(t, fmt.Sprint(sheetRows(t, "results.xlsx", "About")), "result FAIL", "Rig 3", "The probe slipped.", hashOf(signOffLogs["torn.csv"]))
}

func TestEqualInputsGiveEqualFiles(t *testing.T) {
	var first []string
	for i, cores := range []int{1, 8, 2} {
		inSignOffFolder(t)
		before, name := runtime.GOMAXPROCS(cores), fmt.Sprint("out", i)
		runForStatus(t, statusError, "check", "--plan", "plan.toml", "--report="+name+".html", "--results", name+".xlsx")
		runForStatus(t, statusError, "check", "--plan", "plan.toml", "--results", name+".csv")
		runtime.GOMAXPROCS(before)
		for n, ending := range []string{".html", ".xlsx", ".csv", "-cases.csv"} {
			if i == 0 {
				first = append(first, textOf(t, name+ending))
			} else if textOf(t, name+ending) != first[n] {
				t.Errorf("%s differs on %d cores", ending, cores)
			}
		}
	}
}

func TestTheDateIsThereOnlyIfThePlanAsks(t *testing.T) {
	for about, want := range map[string]bool{"date = 'today'": true, "bench = 'today is fine'": false} {
		inFolderOf(t, signOffLogs, map[string]string{"plan.toml": "[about]\n" + about + "\n[[check]]\nassert = 'v < 5'\n"})
		before := time.Now().Format(time.DateOnly)
		runForStatus(t, statusRan, "check", "--plan", "plan.toml", "good.csv", "--report", "report.html")
		text := visibleText(t, "report.html")
		if got := strings.Contains(text, before) || strings.Contains(text, time.Now().Format(time.DateOnly)); got != want {
			t.Errorf("with %s, the report has the date: %v", about, got)
		}
	}
}

func TestEveryFileOfALogHasItsHash(t *testing.T) {
	files := map[string]string{"later.csv": "time [s],v [V],w\n4,1,0\n5,1,0\n", "side.csv": "time [s],u\n0,1\n5,1\n"}
	inFolderOf(t, signOffLogs, files)
	runForStatus(t, statusRan, "check", "--assert", "v < 5", "good.csv", "--then", "later.csv", "--with", "side.csv", "--report", "report.html")
	wantInOrder(t, visibleText(t, "report.html"),
		"good.csv: "+hashOf(signOffLogs["good.csv"]), "later.csv: "+hashOf(files["later.csv"]), "side.csv: "+hashOf(files["side.csv"]))
}

func TestUsersTextStaysTextInEveryDocument(t *testing.T) {
	const text = `=1+1 </style><script>"a" & ]]> <!-- \`
	plan := strings.ReplaceAll("[about]\ntitle = 'T'\n'T' = 'T'\n[[check]]\nid = 'T'\ntext = 'T'\nassert = 'v < 5'\n"+
		"[[waiver]]\ncheck = 'T'\nlog = '=a.csv'\nsha256 = '00'\nfrom = 0\nto = 1\nreason = 'T'\nby = 'T'\n", "'T'", "'"+text+"'")
	inFolderOf(t, map[string]string{
		"plan.toml": plan, "=a.csv": "time [s],v [<script>]\n0,1\n1,8\n2,1\n", "b.csv": "time [s],v [<script>]\n0,1\n1,2\n2,1\n",
	})
	for _, results := range []string{"results.csv", "results.xlsx"} {
		runForStatus(t, statusFailed, "check", "--plan", "plan.toml", "=a.csv", "b.csv", "--report", "report.html", "--results", results)
	}
	page := textOf(t, "report.html")
	if strings.Contains(page, "<script") || strings.Contains(page, "ZgotmplZ") || strings.Count(page, "</style>") != 1 || !strings.Contains(page, "<svg") {
		t.Errorf("the page is spoilt:\n%s", page)
	}
	if seen := visibleText(t, "report.html"); strings.Count(seen, text) != strings.Count(seen, "=1+1") || strings.Count(seen, text) < 10 {
		t.Errorf("the text is not whole in\n%s", seen)
	}
	for _, cell := range slices.Concat(slices.Concat(csvRows(t, "results.csv"), csvRows(t, "results-cases.csv"))...) {
		if strings.HasPrefix(cell, "=") {
			t.Errorf("a spreadsheet would calculate %s", cell)
		}
	}
	for _, sheet := range []string{"Verdicts", "Margins", "Cases", "About"} {
		if rows := sheetRows(t, "results.xlsx", sheet); !slices.Contains(slices.Concat(rows...), text) {
			t.Errorf("the text is not whole in %s: %v", sheet, rows)
		}
	}
}

// The pattern has the same condition in two states, and it is the later one that limits the
// margin. Its best match is only a part of the event.
func TestAnEventHasItsOwnTimesAndStateEverywhere(t *testing.T) {
	const pattern = `digraph twice { first [init=1, label="{v > 5}"]; dip [label="{v < 1}"]; second [label="{v > 5}"]; done [match=1];
		first -> dip; dip -> second [reset="{c}"]; second -> done [guard="{c >= 1 s}"]; }`
	log := "time [s],v\n0,3\n1,6\n2,20\n3,-9\n4,7\n5,7\n6,5.5\n7,3\n8,3\n"
	inFolderOf(t, map[string]string{"twice.dot": pattern, "a.csv": log, "b.csv": strings.Replace(log, "0,3", "0,2", 1)})
	runForStatus(t, statusFailed, "check", "--forbid", "twice.dot", "--forbid", "v > 99", "a.csv", "b.csv", "--report", "report.html", "--results", "results.csv")
	wantInOrder(t, visibleText(t, "report.html"),
		"a.csv: the only event Occurs, over by 2 : the state second looks for", "From 1 s to 7 s (6 s).",
		"first 1 s 3 s 2 s", "dip 3 s 4 s 1 s +10", "second 4 s 7 s 3 s +2", "1 7 6 s +2 second: v > 5",
		"b.csv", "The strongest event is 1 s to 7 s (6 s). Occurs, over by 2: the state second looks for")
	wantInOrder(t, fmt.Sprint(csvRows(t, "results-cases.csv")), "a.csv FAIL 1 7 -2", "The event is 1 s to 7 s")
}

func TestADipIsNotSaidToBeInAStateForHighValues(t *testing.T) {
	inFolderOf(t, map[string]string{"dip.csv": "time [s],v\n0,3\n1,0\n2,3\n3,3\n"})
	runForStatus(t, statusFailed, "check", "--forbid", "v > 9 or v < 1", "dip.csv", "--report", "report.html")
	text := visibleText(t, "report.html")
	wantInOrder(t, text, "Occurs, over by 1 : the pattern looks for v < 1 , and v was 0", "v_outside")
	if strings.Contains(text, "v_high") {
		t.Error(text)
	}
}

func TestBothFilesOfACOMTRADERecordHaveTheirHashes(t *testing.T) {
	files := map[string]string{
		"fault.cfg": "bay,relay,1999\n1,1A,0D\n1,v,,,V,1,0,0,-99,99,1,1,P\n50\n1\n1000,2\n01/01/2020,00:00:00.000000\n01/01/2020,00:00:00.000000\nASCII\n1\n",
		"fault.dat": "1,0,1\n2,1000,2\n",
	}
	inFolderOf(t, files)
	runForStatus(t, statusRan, "check", "--assert", "v < 5", "fault.cfg", "--report", "report.html")
	wantInOrder(t, visibleText(t, "report.html"), "fault.cfg: "+hashOf(files["fault.cfg"]), "fault.dat: "+hashOf(files["fault.dat"]))
}
