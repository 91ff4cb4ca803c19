package workbench

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/logset"
	"zonescope/internal/requirement"
)

const stopping = "when brake == 1, within 2 s, speed < 5"

// brakingRows has a row a second. The brake is pressed at 4 s and at 12 s, and only the first stop is in time.
func brakingRows(from, to int) (text string) {
	speeds := []int{50, 50, 50, 50, 50, 20, 2, 0, 30, 50, 50, 50, 50, 30, 9, 1, 0, 0, 0, 0}
	if from == 0 {
		text = "time [s],brake,speed [km/h]\n"
	}
	for t := from; t < to; t++ {
		brake := map[bool]int{true: 1}[4 <= t && t < 8 || 12 <= t && t < 17]
		text += fmt.Sprintf("%d,%d,%d\n", t, brake, speeds[t])
	}
	return text
}

const stops = "pass 4-6:3 fail 12-14:-4"

func braking(t *testing.T) *rig {
	r := newRig(t)
	r.write("run.csv", brakingRows(0, 20))
	r.open("run.csv")
	r.assert(stopping)
	return r
}

func (r *rig) assert(text string) {
	r.Editor.Assert(requirement.Source{Text: text}, true)
	r.settle()
}

// cases writes each as outcome from-to:margin, and a pending one as just its start.
func (r *rig) cases() string {
	var words []string
	found := r.Matcher.Findings()
	for i := 0; found.Cases != nil && i < found.Len(); i++ {
		c, outcome := found.Cases.List[i], found.Cases.Findings[i].Outcome
		text := fmt.Sprintf("%s %s", outcome, found.Log.Tick.Format(c.From))
		if !c.Pending {
			text += fmt.Sprintf("-%s:%g", found.Log.Tick.Format(requirement.Round(c.To)), c.Margin)
		}
		words = append(words, text)
	}
	return strings.Join(words, " ")
}

func (r *rig) wantCases(want string) {
	r.t.Helper()
	r.settle()
	if got := r.cases(); got != want {
		r.t.Fatalf("the cases are %q, want %q; the problems are %v", got, want, r.Matcher.Problems())
	}
}

func (r *rig) wantVerdict(want campaign.Status) {
	r.t.Helper()
	r.settle()
	if found := r.Matcher.Findings(); !found.Complete || found.Result.Status != want {
		r.t.Fatalf("the verdict is %s (complete: %v), want %s", found.Result.Status, found.Complete, want)
	}
}

func TestARequirementHasCasesAndAnOpenOneIsExplained(t *testing.T) {
	r := braking(t)
	r.wantCases(stops)
	r.wantVerdict(campaign.Fail)
	if curves := r.Matcher.Curves(); len(curves.Limits) != 1 || curves.Limits[0].On != "speed" || len(curves.Margins) != 1 || r.Matcher.Maps().Any() != nil {
		t.Errorf("the curves are %+v", curves)
	}
	r.Selector.PickCase(1)
	r.settle()
	if open := r.Selector.Selection().Case; !strings.Contains(open.Why, "came no lower than 9 km/h") || len(open.Parts) != 3 {
		t.Errorf("the open case is %+v", open)
	}
	r.assert("when brake == 1, within 3 s, speed < 5")
	r.wantVerdict(campaign.Pass)
	if open := r.Selector.Selection().Case; open.From != 12*second || !strings.Contains(open.Why, "took 3 s") {
		t.Errorf("after an edit, the open case is %+v", open)
	}
	r.assert("when brake == 1, within 3 s, sped < 5")
	if problems := r.Matcher.Problems(); len(problems) != 1 || problems[0].Suggestion != "speed" || !r.Matcher.Stale(r.Matcher.Findings().Basis) {
		t.Errorf("with a misspelt channel, the problems are %v", problems)
	}
	r.assert("when brake == 2, speed < 5")
	r.wantVerdict(campaign.Untested)
	if s := r.Selector.Selection(); s.Case != nil {
		t.Errorf("a case that is gone is still open: %+v", s.Case)
	}
}

func TestAHoleInTheRecordingLeavesTheOpenRequirementUndecided(t *testing.T) {
	r, text := newRig(t), "t,x\n"
	for row := range 200 {
		text += fmt.Sprintf("%d,1\n", row+row/100*5000)
	}
	r.write("hole.csv", text)
	r.open("hole.csv")
	r.assert("x < 2")
	r.wantVerdict(campaign.Undecided)
}

func TestCasesComeWithThePlayhead(t *testing.T) {
	r := braking(t)
	for _, step := range []struct {
		at   float64
		want string
	}{{13, "pass 4-6:3 pending 12"}, {5, "pending 4"}, {3, ""}, {8, "pass 4-6:3"}, {14.5, stops}, {12.5, "pass 4-6:3 pending 12"}} {
		r.Player.Seek(r.Reader.Log().Tick.FromSeconds(step.at))
		if step.at < 14 && strings.Contains(r.cases(), "fail") {
			t.Errorf("at %g s, a later failure shows", step.at)
		}
		r.wantCases(step.want)
	}
	r.Player.Seek(r.Reader.Log().Span.To)
	r.wantVerdict(campaign.Fail)

	r.Selector.PickCase(1)
	r.Player.SetSpeed(slices.Max(r.Player.Speeds()))
	r.Player.Play()
	r.await("a pending case", func() bool { return strings.HasSuffix(r.cases(), "pending 12") })
	r.await("the end of the replay", func() bool { return r.Player.Replay().At == nil })
	r.wantCases(stops)
	if open := r.Selector.Selection().Case; open == nil || open.From != 12*second {
		t.Errorf("after its replay, the open case is %+v", open)
	}
}

func TestCasesComeAsALogIsWritten(t *testing.T) {
	r := newRig(t)
	r.write("run.csv", brakingRows(0, 6))
	o := r.request("run.csv")
	o.Follow, o.Check = true, new(spec.NewCheck(spec.Assert, stopping))
	r.Open(o)
	r.await("a pending case", func() bool { return r.cases() == "pending 4" })
	file, err := os.OpenFile(r.path("run.csv"), os.O_APPEND|os.O_WRONLY, 0)
	r.must(err)
	defer file.Close()
	_, err = file.WriteString(brakingRows(6, 17))
	r.must(err)
	r.await("both cases", func() bool { return r.cases() == stops })
	if r.Matcher.Findings().Complete || r.Project.CanTieWaiver() == nil {
		t.Error("a log that grows counts as whole")
	}
}

func TestADrawingIsATriggerOrAClaim(t *testing.T) {
	r := braking(t)
	line, err := pattern.ParseLine("brake == 1 and speed > 5 for at most 2 s then speed < limit", "limit = 5")
	r.must(err)
	r.Editor.Edit(line.Pattern, true)
	r.assert("when brake == 1, pattern('drawing')")
	if got := r.cases(); !strings.HasPrefix(got, "pass 4") || !strings.Contains(got, "fail 12") || r.Matcher.Maps().Whole == nil {
		t.Fatalf("the cases are %q, and the map is %v", got, r.Matcher.Maps().Whole)
	}
	r.setLimit("10", true)
	r.wantVerdict(campaign.Pass)
	r.assert("when pattern('drawing'), brake == 1")
	r.wantVerdict(campaign.Pass)
	if r.Matcher.Findings().Len() != 2 || r.Matcher.Maps().Any() != nil {
		t.Errorf("as a trigger it gives %q, and the map %v", r.cases(), r.Matcher.Maps().Any())
	}

	for text, holdsDrawing := range map[string]bool{"when pattern('drawing'), brake == 1": true, "when brake == 1, within 2 s, speed < limit": false} {
		r.assert(text)
		want := r.cases()
		r.must(r.Project.AddOpen(spec.Assert))
		check, _ := r.Project.OpenCheck()
		r.carryOut(r.Project.Opening(Place{Check: check}, r.Matcher.Findings().SpanAt(1)))
		r.wantCases(want)
		if open, edited := r.Project.OpenCheck(); open != check || edited || (check.Digraph != "") != holdsDrawing || r.Selector.Selection().Case.From < 12*second {
			t.Errorf("%s came back from the checks as %+v, edited: %v", text, check.Check, edited)
		}
		r.Editor.Edit(line.Pattern.WithParameter("limit", "10"), true)
	}
}

func TestOnlyAClaimThatIsALineHasAMap(t *testing.T) {
	r := braking(t)
	for claim, want := range map[string]bool{
		"speed > 5 for at most 2 s then speed < 5 for 1 s": true, "within 1 s, speed > 5 for 1 s to 3 s": true, "speed > 5 for 1 s": false, "speed > 5": false,
	} {
		r.assert("when brake == 1, " + claim)
		if mapped, margins := r.Matcher.Maps().Whole != nil, r.Matcher.Curves().Margins != nil; mapped != want || margins == want {
			t.Errorf("%s has a map: %v, and margins: %v", claim, mapped, margins)
		}
	}
}

func (r *rig) waiveSelected() {
	r.t.Helper()
	r.settle()
	span, err := r.Project.Waivable()
	r.must(err)
	r.must(r.Project.Waive(span, "wet rollers", "QA"))
	r.settle()
}

func (r *rig) wantCell(want campaign.Status) {
	r.t.Helper()
	r.await("the cell", func() bool { return len(r.Project.Logs()) > 0 && r.Results.CountAll().Pending == 0 })
	if got := r.Results.Cell(r.Project.Logs()[0], r.Project.Checks()[0]).Status; got != want {
		r.t.Fatalf("the cell is %s, want %s", got, want)
	}
}

func TestACaseIsWaivedAndTheWaiverWithdrawn(t *testing.T) {
	r := braking(t)
	r.Selector.PickCase(0)
	if _, err := r.Project.Waivable(); err == nil {
		t.Error("a passed case can be waived")
	}
	r.Selector.PickCase(1)
	r.waiveSelected()
	r.wantCases("pass 4-6:3 waived 12-14:-4")
	r.wantVerdict(campaign.Waived)
	r.wantCell(campaign.Waived)
	want := spec.Waiver{
		Check: stopping, Log: r.path("run.csv"), SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(r.read("run.csv")))),
		From: "12", To: "14", Reason: "wet rollers", By: "QA",
	}
	if got := r.Project.SelectedWaivers(); !slices.Equal(got, []spec.Waiver{want}) || r.Selector.Selection().Case.Outcome != charts.Waived {
		t.Fatalf("the waivers are %+v", got)
	}

	r.assert("when brake == 1, within 2 s, speed < 4")
	r.wantVerdict(campaign.Fail) // the waiver is not for this one
	r.History.Undo()
	renamed := r.Project.Checks()[0].Check
	renamed.Name = "stops"
	r.must(r.Project.Update(r.Project.Checks()[0], renamed))
	r.wantVerdict(campaign.Waived)
	r.wantCell(campaign.Waived)

	r.Project.Withdraw(r.Project.SelectedWaivers()...)
	r.wantCases(stops)
	r.wantCell(campaign.Fail)
}

func TestWaiversAreUndoneSavedAndNeverReplaceACheck(t *testing.T) {
	r := braking(t)
	r.Selector.PickCase(1)
	r.waiveSelected()
	r.History.Undo()
	r.wantVerdict(campaign.Fail)
	r.History.Redo()
	r.wantVerdict(campaign.Waived)

	r.assert("when brake == 1, within 2 s, speed < 4")
	r.waiveSelected()
	r.must(r.Project.Save(r.path("p.toml")))
	r.restart()
	r.open("p.toml")
	r.wantCases("pass 4-6:2 waived 12-14:-5")
	r.wantCell(campaign.Waived)
	if open := r.Selector.Selection().Case; len(r.Project.Checks()) != 2 || open == nil || open.From != 12*second {
		t.Errorf("the open case is %+v, in:\n%s", open, r.read("p.toml"))
	}
}

func TestChecksOfOneNameShareNoWaiver(t *testing.T) {
	r := braking(t)
	add := func(limit string) {
		c := spec.NewCheck(spec.Assert, "when brake == 1, within 2 s, speed < limit")
		c.Name, c.Set = "stops", map[string]string{"limit": limit}
		_, err := r.Project.Add(c)
		r.must(err)
	}
	want := func(want string) {
		t.Helper()
		r.settle()
		got := ""
		for _, check := range r.Project.Checks() {
			got += fmt.Sprintf("%s %s; ", check.Title(), r.Results.Cell(r.Results.open, check).Status)
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	add("4")
	add("5")
	r.carryOut(r.Project.Opening(Place{Check: r.Project.Checks()[1]}, signal.Span{}))
	r.Selector.PickCase(1)
	r.waiveSelected()
	want("stops FAIL; stops (2) WAIVED; ")

	first := r.Project.Checks()[0]
	renamed := first.Check
	renamed.Name = "stops (2)"
	r.must(r.Project.Update(first, renamed))
	want("stops (2) (2) FAIL; stops (2) WAIVED; ")
}

func TestAStrictProjectCountsAPassWithUndecidedCases(t *testing.T) {
	r := braking(t)
	_, err := r.Project.Add(spec.NewCheck(spec.Assert, "when brake == 1, for 10 s, speed < 60"))
	r.must(err)
	r.wantCell(campaign.Pass)
	for want, strict := range []bool{false, true} {
		r.Project.SetStrict(strict)
		if got := r.Results.Count([]*Log{r.Results.open}, r.Project.Checks()).Doubtful; got != want {
			t.Errorf("with strict = %v, %d are doubtful", strict, got)
		}
	}
}

func TestAWaiverIsTiedToTheFileThatWasSeen(t *testing.T) {
	r := braking(t)
	r.Selector.PickCase(1)
	r.waiveSelected()
	r.write("run.csv", brakingRows(0, 19))
	r.Reader.Reload()
	r.wantVerdict(campaign.Fail)
	if idle := r.Matcher.Findings().IdleWaivers; len(idle) != 1 || !strings.Contains(idle[0], "has changed") {
		t.Errorf("of the waiver it says %q", idle)
	}
	r.Selector.PickCase(1)
	r.write("run.csv", brakingRows(0, 18))
	r.waiveSelected()
	if err := r.failure(); !strings.Contains(err.Error(), "changed on disk") || len(r.Project.Waivers()) != 1 {
		t.Errorf("waiving a file that was not read gave %v", err)
	}
}

func TestAWaiverIsTiedToEveryFileOfItsLog(t *testing.T) {
	r := braking(t)
	r.write("gold.csv", brakingRows(0, 19))
	source := r.Reader.Log().Source
	source.Files.Reference = []logset.File{{Path: r.path("gold.csv")}}
	r.Reader.Adjust(source, r.must)
	r.settle()
	r.Selector.PickCase(1)
	r.waiveSelected()
	r.wantVerdict(campaign.Waived)
	r.wantCell(campaign.Waived)
	want := fmt.Sprintf("%x %x", sha256.Sum256([]byte(r.read("run.csv"))), sha256.Sum256([]byte(r.read("gold.csv"))))
	if got := r.Project.Waivers()[0].SHA256; got != want {
		t.Errorf("the waiver has %s, want %s", got, want)
	}
	r.write("gold.csv", brakingRows(0, 18))
	r.Reader.Reload()
	r.wantVerdict(campaign.Fail)
	r.Selector.PickCase(1)
	r.waiveSelected()
	r.wantVerdict(campaign.Waived)
	if waivers := r.Project.Waivers(); len(waivers) != 1 {
		t.Errorf("the lapsed waiver was not replaced: %+v", waivers)
	}
}

func TestEventsAreWaived(t *testing.T) {
	r := pulses(t)
	for i, want := range []campaign.Status{campaign.Fail, campaign.Waived} {
		r.Selector.Pick(r.Matcher.Findings().Events[i])
		r.waiveSelected()
		r.wantCell(want)
		if found := r.Matcher.Findings(); len(found.ExcusesOf(found.SpanAt(1))) != i || len(r.Project.SelectedWaivers()) != 1 {
			t.Errorf("after waiver %d, the excuses are %+v", i+1, found.Excuses)
		}
	}
}

// The recorded cases come from a tick-by-tick evaluation.
func TestRecordedProblemsAreListedDrawnAndWaived(t *testing.T) {
	lines, err := os.ReadFile("../../../testdata/cases/requirements.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range slices.Collect(bytes.Lines(lines)) {
		if i%24 != 0 { // each waiver waits for timers, so all would take minutes
			continue
		}
		var p struct {
			Assert, STL, Log string
			Cases            []struct{ Verdict string }
		}
		r := newRig(t)
		r.must(json.Unmarshal(line, &p))
		r.write("run.csv", p.Log)
		r.open("run.csv")
		r.Editor.Assert(requirement.Source{Text: p.Assert + p.STL, STL: p.STL != ""}, true)
		r.settle()
		if r.Matcher.Findings().Len() != len(p.Cases) || r.Matcher.Halt() != nil {
			t.Fatalf("line %d has the cases %s, want %v; %v", i+1, r.cases(), p.Cases, r.Matcher.Halt())
		}
		for n, want := range p.Cases {
			r.Selector.PickCase(n)
			r.settle()
			open := r.Selector.Selection().Case
			if open.Case.Verdict.String() != want.Verdict || open.Why == "" || len(open.Parts) == 0 {
				t.Fatalf("case %d of line %d is %+v, want %s", n+1, i+1, open, want.Verdict)
			}
			r.drawOpenCase()
			if want.Verdict != "pass" && open.Outcome != charts.Waived {
				r.waiveSelected()
			}
			if waived := r.Selector.Selection().Case.Outcome == charts.Waived; waived == (want.Verdict == "pass") {
				t.Fatalf("after waiving case %d of line %d, the cases are %s", n+1, i+1, r.cases())
			}
		}
		r.Close()
	}
}

func (r *rig) drawOpenCase() {
	r.t.Helper()
	cases := r.Matcher.Findings().Cases
	lanes, err := charts.ReadLanes(r.t.Context(), r.Channels.Source(), charts.RequirementLanes(cases.Log.Header, cases.Requirement), cases.Log.Span.To)
	r.must(err)
	plot := charts.Plot{Time: charts.WholeLog(cases.Log), Lanes: lanes, Cases: cases, Open: r.Selector.Selection().Case, Curves: r.Matcher.Curves().Limits}
	margins := charts.Margins{Time: plot.Time, Cases: cases, Traces: r.Matcher.Curves().Margins}
	r.must(charts.Sheet{Plot: plot, Margins: &margins}.Figure().WriteSVG(io.Discard))
}

func TestTheDemoOpensOnAFailureAndItsReason(t *testing.T) {
	r := newRig(t)
	r.carryOut(Demo())
	r.wantVerdict(campaign.Fail)
	open, counts := r.Selector.Selection().Case, r.Matcher.Findings().Result.Cases
	if counts != (campaign.CaseCounts{Passed: 3, Failed: 3}) || open.Outcome != charts.Failed || !strings.Contains(open.Why, "speed had to be at most 88 km/h") {
		t.Errorf("it has %v, and is open at %+v", counts, open)
	}
	r.assert("x > -100")
	r.open("pulses.csv")
	if got := r.Editor.Draft().Requirement.Text; got != "x > -100" {
		t.Errorf("on a first log, the user's requirement has become %q", got)
	}
}

func TestACaseIsExplainedInElapsedTimeAndByTheClock(t *testing.T) {
	r := newRig(t)
	r.write("run.csv", "time,v\n2024-03-01 08:00:00,1\n2024-03-01 08:00:05,9\n2024-03-01 08:00:07,1\n2024-03-01 08:00:09,1\n")
	r.open("run.csv")
	r.assert("v < 5")
	r.settle()
	r.Selector.PickCase(1)
	r.settle()
	open := r.Selector.Selection().Case
	if !strings.HasPrefix(open.WhyOn(false), "from 5 s to 7 s") || !strings.HasPrefix(open.WhyOn(true), "from 08:00:05 to 08:00:07") {
		t.Errorf("it says %q, and by the clock %q", open.WhyOn(false), open.WhyOn(true))
	}
}
