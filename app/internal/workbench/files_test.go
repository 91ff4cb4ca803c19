package workbench

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/export"
	"zonescope/internal/logset"
)

// rows writes a log with a row for each whole second from 0 to 99 for which cells gives any.
func rows(header string, cells func(t int) string) string {
	text := "time [s]," + header + "\n"
	for t := range 100 {
		if row := cells(t); row != "" {
			text += fmt.Sprintf("%d,%s\n", t, row)
		}
	}
	return text
}

// ramp rises by 1 a second from a time on, up to 20.
func ramp(t, from int) int { return min(max(t-from, 0), 20) }

func (r *rig) adjust(source spec.Log) {
	r.t.Helper()
	r.Reader.Adjust(source, func(err error) { r.failures = append(r.failures, err) })
	r.settle()
}

func (r *rig) join(role Role, name string) {
	r.t.Helper()
	source := r.Reader.Log().Source
	source.Files = Joining(source.Files, role, r.path(name))
	r.adjust(source)
}

func (r *rig) align(how string) {
	r.t.Helper()
	source := r.Reader.Log().Source
	source.Files = source.Files.Edited(0, func(f *logset.File) { f.Align = how })
	r.adjust(source)
}

func (r *rig) valueAt(source charts.Source, name string, at signal.Time) float64 {
	r.t.Helper()
	column, _, err := source(r.t.Context(), name)
	r.must(err)
	value, err := column.At(at)
	r.must(err)
	return value
}

func TestFilesAreJoinedAlignedAndTakenOut(t *testing.T) {
	r := newRig(t)
	r.write("a.csv", rows("v [V]", func(t int) string { return fmt.Sprint(ramp(t, 30)) }))
	r.write("b.csv", rows("v [V]", func(int) string { return "7" }))
	r.write("2 ecu.csv", rows("v [V]", func(t int) string { return fmt.Sprint(ramp(t, 18)) }))
	r.open("a.csv")
	r.join(Continues, "b.csv")
	r.changes = 0
	r.join(AddsChannels, "2 ecu.csv")
	if r.changes.Has(LogReplaced) || !r.changes.Has(LogAdjusted) {
		t.Errorf("adding channels gave the changes %b, which would not keep the view", r.changes)
	}
	if parts := r.Reader.Log().Parts(); len(parts) != 2 || parts[1].Span.From != 100*second {
		t.Fatalf("the parts are %v", parts)
	}

	r.must(os.Rename(r.path("2 ecu.csv"), r.path("away"))) // aligning must not need the file
	for _, how := range []string{"v > 5", "12 s"} {
		r.align("0")
		r.align(how)
		if moved, v := r.Reader.Log().Added()[0].Aligned, r.valueAt(r.Channels.Source(), "file_2_ecu.v", 40*second); moved != 12*second || v != 10 {
			t.Errorf("%s moved it by %v, and it reads %v at 40 s", how, moved, v)
		}
	}
	r.align("v > 99")
	if err := r.failure(); !strings.Contains(err.Error(), "never") || r.Reader.Log().Added()[0].Aligned != 12*second {
		t.Errorf("a trigger that never comes gave %v, and the files %v", err, r.Reader.Log().Added())
	}

	r.adjust(r.Reader.Log().Without(2))
	r.adjust(r.Reader.Log().Without(0))
	if log := r.Reader.Log(); log.Name() != "b.csv" || len(log.Channels) != 1 || !log.Source.Files.IsZero() {
		t.Errorf("%s is left, with %v and %v", log.Name(), log.Channels, log.Source.Files)
	}
}

func TestAPartThatDoesNotFitLeavesTheLogAsItIs(t *testing.T) {
	r := pulses(t)
	r.write("other.csv", rows("flow", func(int) string { return "1" }))
	r.join(Continues, "other.csv")
	if err := r.failure(); !strings.Contains(err.Error(), "other.csv") || !r.Reader.Log().Source.Files.IsZero() {
		t.Errorf("got %v, and the files %v", err, r.Reader.Log().Source.Files)
	}
	r.wantEvents(pulseEvents)
}

func TestAUnitIsCorrectedAndRestored(t *testing.T) {
	r := newRig(t)
	r.write("a.csv", rows("u [V],i", func(int) string { return "1,2" }))
	r.open("a.csv")
	for _, step := range [][3]string{{"u", "mV", "mV "}, {"i", "A", "mV A"}, {"u", "", "V A"}} {
		r.adjust(r.Reader.Log().WithUnit(step[0], step[1]))
		if c := r.Reader.Log().Channels; c[0].Unit+" "+c[1].Unit != step[2] {
			t.Errorf("after %q the channels are %v", step[:2], c)
		}
	}
}

func TestHolesAreFoundAndListed(t *testing.T) {
	r := newRig(t)
	r.write("a.csv", rows("u,v,w,whole", func(t int) string {
		switch {
		case 20 < t && t < 50:
			return ",,1,1"
		case 35 < t && t < 80:
			return "1,1,,1"
		}
		return "1,1,1,1"
	}))
	r.open("a.csv")
	want := []signal.Span{{From: 30 * second, To: 50 * second}, {From: 59 * second, To: 80 * second}}
	if got := r.Holes.In(r.Channels.ReadBy("u + v + w + whole")...); !slices.Equal(got, want) || r.Holes.In(3) != nil {
		t.Errorf("the holes are %v, want %v", got, want)
	}
	if got := strings.Join(r.Reader.Warnings(), "\n"); !strings.HasPrefix(got, "u and 1 other channel have 1 hole with no samples for 20 s, from 30 s to 50 s\nw has 1 hole") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestNumberedParts(t *testing.T) {
	for names, want := range map[string]string{
		"log_10.csv log_9.csv": "log_9.csv log_10.csv", "cold1.csv warm2.csv": "", "run7.csv run7.blf": "", "a/1.csv b/2.csv": "", "1.csv": "",
	} {
		if ordered, numbered := NumberedParts(strings.Fields(names)); numbered != (want != "") || numbered && strings.Join(ordered, " ") != want {
			t.Errorf("%s: got %q and %v", names, ordered, numbered)
		}
	}
}

// withReference has a run whose speed is 3 km/h too high at 60 s, and whose current comes 2 s late.
func withReference(t *testing.T) *rig {
	r := newRig(t)
	r.write("golden.csv", rows("speed [km/h],current [A],mode", func(t int) string { return fmt.Sprintf("36,%d,run", ramp(t, 30)) }))
	r.write("run.csv", rows("speed [km/h],current [A],mode", func(t int) string {
		return fmt.Sprintf("%d,%d,run", map[bool]int{false: 36, true: 39}[t == 60], ramp(t, 32))
	}))
	r.open("run.csv")
	r.join(IsReference, "golden.csv")
	return r
}

func (r *rig) wantRanking(want string) {
	r.t.Helper()
	r.settle()
	var words []string
	for _, c := range r.Reference.Ranking() {
		words = append(words, fmt.Sprintf("%s %v %.3g", c.Name, c.Status, c.Margin))
	}
	if got := strings.Join(words, ", "); got != want {
		r.t.Fatalf("the ranking is %q, want %q", got, want)
	}
}

func (r *rig) tolerate(channel, abs, time string) {
	r.t.Helper()
	t := r.Reference.Tolerances().Own[channel]
	t.Abs, t.Time = abs, time
	r.must(r.Reference.SetTolerance(channel, t))
}

func TestTheRankingFollowsTolerancesAndAlignment(t *testing.T) {
	r := withReference(t)
	r.wantRanking("speed FAIL -3, current FAIL -2, mode PASS +Inf")
	r.tolerate("", "0.5", "")
	r.tolerate("speed", "1 m/s", "")
	r.wantRanking("current FAIL -1.5, speed PASS 0.6, mode PASS +Inf")
	r.tolerate("current", "", "2 s")
	r.wantRanking("current PASS 0.5, speed PASS 0.6, mode PASS +Inf")
	r.align("-1 s")
	if worst := r.Reference.Ranking()[0]; worst.Name != "current" || worst.Margin != -0.5 {
		t.Errorf("with the reference a second earlier, the worst is %s by %v", worst.Name, worst.Margin)
	}
	r.write("golden.csv", strings.Replace(r.read("golden.csv"), "\n80,36,20,", "\n80,36,NaN,", 1))
	r.tolerate("current", "5", "")
	r.Reader.Reload()
	r.settle()
	if worst := r.Reference.Ranking()[slices.IndexFunc(r.Reference.Ranking(), func(c Compared) bool { return c.Name == "current" })]; worst.Status != campaign.Undecided || worst.Margin != 2 {
		t.Errorf("with a value missing it is %v by %v, want undecided with the 2 A to spare of the rest", worst.Status, worst.Margin)
	}
	r.adjust(r.Reader.Log().Without(1))
	r.wantRanking("")
}

func TestNothingIsOutsideTheTubeWhereTheReferenceHasEnded(t *testing.T) {
	r := withReference(t)
	r.tolerate("speed", "2 km/h", "")
	r.align("-10 s")
	tubes, _, source := r.Reference.Tubes([]string{"speed", "mode"})
	n := tubes["speed"]
	for name, want := range map[string]float64{n.References[0]: 36, n.Low: 34, n.High: 38, n.Inside: 0, n.Difference: 3, n.Below: -2, n.Above: 2, tubes["mode"].Inside: 1} {
		if got := r.valueAt(source, name, 60*second); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s is %v at 60 s, want %v", name, got, want)
		}
	}
	for _, name := range []string{n.Inside, tubes["mode"].Inside} {
		if got := r.valueAt(source, name, 95*second); got == 0 {
			t.Errorf("%s marks a place after the reference has ended", name)
		}
	}
}

func TestAKeptComparisonRunsOnEveryLogAndFollowsItsReference(t *testing.T) {
	r := withReference(t)
	r.write("good.csv", r.read("golden.csv"))
	verdicts := func() (all []campaign.Status) {
		r.await("all verdicts", func() bool { _, busy := r.Results.Progress(); return !busy })
		for _, log := range r.Project.Logs() {
			all = append(all, r.Results.Cell(log, r.Project.Checks()[0]).Status)
		}
		return all
	}
	keep := func(abs string) {
		r.tolerate("current", abs, "")
		_, err := r.Reference.Keep("current")
		r.must(err)
	}
	keep("1")
	r.Project.AddLogs(r.path("good.csv"))
	if got := verdicts(); !slices.Equal(got, []campaign.Status{campaign.Fail, campaign.Pass}) {
		t.Errorf("the verdicts are %v", got)
	}
	keep("2")
	if got := verdicts(); len(r.Project.Checks()) != 1 || !slices.Equal(got, []campaign.Status{campaign.Pass, campaign.Pass}) {
		t.Errorf("%d checks have the verdicts %v", len(r.Project.Checks()), got)
	}
	r.write("golden.csv", rows("current [A]", func(int) string { return "50" }))
	r.await("the verdicts against the new reference", func() bool { return r.Results.CountAll().Of[campaign.Fail] == 2 })
}

func TestJoinedAndCalculatedChannelsAreExported(t *testing.T) {
	r := withReference(t)
	names, table := []string{"current", "ref.current", "current - ref.current"}, export.Table{Span: signal.Span{From: 40 * second, To: 42 * second}}
	r.Channels.Export(r.path("out.csv"), names, table, func() {})
	r.settle()
	if _, got, _ := strings.Cut(strings.ReplaceAll(r.read("out.csv"), "\r", ""), "\n"); got != "40,8,10,-2\n41,9,11,-2\n" {
		t.Errorf("the rows are %q", got)
	}
	before := r.read("golden.csv")
	r.Channels.Export(r.path("golden.csv"), names, table, func() { r.failures = append(r.failures, errors.New("done")) })
	r.settle()
	if err := r.failure(); r.read("golden.csv") != before {
		t.Errorf("the reference was overwritten: %v", err)
	}
}

func TestALogOpensWithoutAFileThatHasGone(t *testing.T) {
	r := withReference(t)
	source := r.Reader.Log().Source
	r.must(os.Remove(r.path("golden.csv")))
	r.carryOut(Opening{Log: source})
	failure, _ := errors.AsType[*LogError](r.failure())
	if failure.MissingFile() != r.path("golden.csv") {
		t.Fatalf("%q is said to be missing, after %#v", failure.MissingFile(), failure.error)
	}
	source.Files = source.Files.Moved(failure.MissingFile(), "")
	r.carryOut(Opening{Log: source})
	r.wantRanking("")
}
