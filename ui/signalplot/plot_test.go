package signalplot

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/google/go-cmp/cmp"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/ui/timeline"
)

const straying = "abs(v - v_ref)"

// bench is a plot in a window, with the test as its UI thread.
type bench struct {
	*Plot
	hand    panetest.Hand
	program *pattern.Program
	queue   chan func()
}

func newBench(tb testing.TB, log *signal.Log) *bench {
	b := &bench{queue: make(chan func(), 100), program: panetest.Must(pattern.Compile(panetest.Pattern(), log.Header, pattern.Options{}))}
	panetest.Window(tb, func() fyne.CanvasObject {
		b.Plot = New(timeline.New())
		return b.Plot
	}, 880, 300) // 800 between the margins
	b.hand.Surface = b.surface
	b.traces.do = func(f func()) { b.queue <- f }
	b.axis.SetLog(log)
	b.SetLog(log)
	b.SetEvaluator(func(ctx context.Context, expression string) (signal.Series, signal.Channel, error) {
		return pattern.Evaluate(ctx, log, panetest.Pattern(), pattern.Options{}, expression)
	})
	b.SetLanes(DefaultLanes(log.Header, b.program))
	b.settle()
	return b
}

// settle waits until every trace is read, and paints.
func (b *bench) settle() {
	for _, t := range b.traces.byName {
		for t.Data == nil && t.Err == nil {
			(<-b.queue)()
		}
	}
	b.hand.Look()
}

// at is the position of a time in seconds, low in a lane.
func (b *bench) at(seconds float64, lane int) fyne.Position {
	b.hand.Look()
	return fyne.NewPos(b.PositionOf(signal.Nanosecond.FromSeconds(seconds)).X, b.lanes[lane].box.Bottom-2)
}

// ink counts the pixels of a trace's colour in a column of its lane.
func (b *bench) ink(name string, x float32, lane int) (count int) {
	picture, box := b.hand.Look(), b.lanes[lane].box
	for y := int(box.Top); y < int(box.Bottom); y++ {
		if panetest.ColorOf(picture, int(x), y) == present.TraceColor(b.traces.byName[name].Shade) {
			count++
		}
	}
	return count
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func cells(rows []surface.CardLine) (lines []string) {
	for _, row := range rows {
		lines = append(lines, strings.Join(row.Cells, "|"))
	}
	return lines
}

func TestLanesAreArrangedByDragging(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	expect(t, "default lanes", b.Lanes(), [][]string{{"v", "v_ref"}, {straying}})
	var reported [][]string
	b.OnLanes = func(lanes [][]string) { reported = lanes }

	b.Drop(b.hand.Find(t, "lane 1"), "brake")
	b.settle()
	b.Drop(b.at(50, 0), "gear")
	b.settle()
	expect(t, "after a drop on a lane and one between two", reported, [][]string{{"v", "v_ref"}, {"gear"}, {straying, "brake"}})
	if b.Drop(fyne.NewPos(-20, 100), "gear") {
		t.Error("a drop beside the plot was taken")
	}
	b.hand.Drag(b.hand.Find(t, "trace gear"), b.hand.Find(t, "lane 0"))
	b.hand.Click(b.hand.Find(t, "remove v_ref"))
	expect(t, "after moving and removing", reported, [][]string{{"v", "gear"}, {straying, "brake"}})
}

func TestAnUnknownNameSaysSoInItsLane(t *testing.T) {
	b := newBench(t, panetest.Log(1000, 0))
	b.Add("torque")
	b.settle()
	if caption := b.traces.byName["torque"].Caption(); !strings.Contains(caption, "torque: ") {
		t.Errorf("the legend says %q", caption)
	}
}

func TestAnotherLogNeverShowsTheOldOnesValues(t *testing.T) {
	b := newBench(t, panetest.Log(1000, 0))
	b.SetLog(panetest.Log(2000, 0))
	if b.traces.byName["v"].Data == nil {
		t.Error("a log that grows flickers")
	}
	b.SetLog(panetest.Log(2000, 1))
	if b.traces.byName["v"].Data != nil {
		t.Error("the old values are shown while the new are read")
	}
}

func TestManyLanesScrollToTheNewOne(t *testing.T) {
	b := newBench(t, panetest.Log(1000, 0))
	for _, name := range []string{"v + 1", "v + 2", "v + 3", "v + 4", "v + 5", "v + 6"} {
		b.Add(name)
	}
	b.settle()
	b.hand.Find(t, "trace v + 6")
	b.hand.Drag(b.hand.Find(t, "lanes scroll bar"), fyne.NewPos(870, -200))
	b.hand.Find(t, "trace v")
}

func TestSpikesAndGapsShowAndStepsAreNotInterpolated(t *testing.T) {
	log := panetest.Log(200_000, 0)
	v := panetest.Must(log.Series(t.Context(), 0))
	clear(v.Values)
	v.Values[123_457] = 90
	for i := 160_000; i < 170_000; i++ {
		v.Values[i] = math.NaN()
	}
	b := newBench(t, log)
	b.SetLanes([][]string{{"v"}})
	b.settle()
	tall := int(b.lanes[0].box.Height() * 0.8)
	if got := b.ink("v", b.at(1234.57, 0).X, 0); got < tall {
		t.Errorf("the spike is %d pixels high", got)
	}
	expect(t, "pixels in the gap", b.ink("v", b.at(1650, 0).X, 0), 0)

	b.axis.SetView(panetest.Seconds(1234.55, 1234.6))
	for _, seconds := range []float64{1234.565, 1234.575, 1234.585} {
		expect(t, "pixels in the middle of a row", b.ink("v", b.at(seconds, 0).X, 0), 1)
	}
}

func TestBandsChangeColourWithTheirValue(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	b.SetLanes([][]string{{"brake"}, {"gear"}})
	b.settle()
	color := func(seconds float64, lane int) any { return b.hand.ColorAt(b.at(seconds, lane)) }
	if color(65, 0) == color(71, 0) || color(65, 0) != color(95, 0) || color(25, 1) == color(35, 1) || color(25, 1) != color(95, 1) {
		t.Error("the bands' colours do not follow the values")
	}
}

func TestZoomAndPan(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	b.hand.Wheel(b.at(50, 0), 1)
	expect(t, "after the wheel", b.axis.View(), panetest.Seconds(10, 90))
	b.hand.Drag(b.at(50, 0), b.at(45, 0))
	expect(t, "after a drag", b.axis.View(), panetest.Seconds(15, 95))

	b.hand.Click(b.hand.Find(t, "plot Box zoom"))
	b.hand.Drag(b.at(25, 0).SubtractXY(0, 40), b.at(45, 0))
	expect(t, "after a box", b.axis.View(), panetest.Seconds(25, 45))
	if zoom := b.lanes[0].zoom; zoom.Lo > 20 || zoom.Hi < 25 || zoom.Hi > 40 {
		t.Errorf("the lane shows %v", zoom)
	}
	b.hand.Click(b.hand.Find(t, "plot Back"))
	expect(t, "after Back", b.axis.View(), panetest.Seconds(15, 95))
	expect(t, "the lane follows its data again", b.lanes[0].zoom == charts.Range{}, true)
	b.hand.Press(fyne.KeyF)
	expect(t, "after F", b.axis.View(), panetest.Seconds(0, 100))

	overview := b.hand.Find(t, "overview")
	b.hand.Drag(overview, overview.AddXY(80, 0))
	expect(t, "after a drag over the overview", b.axis.View(), panetest.Seconds(50, 60))
	b.hand.Click(overview.SubtractXY(200, 0))
	expect(t, "after a click on it", b.axis.View(), panetest.Seconds(20, 30))
}

func TestDraggingSelectsAStretch(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	var asked []signal.Span
	b.OnSelect = func(stretch signal.Span) {
		asked = append(asked, stretch)
		b.SetSelection(panetest.Must(match.Score(t.Context(), b.program, b.log, stretch, match.Options{})), b.program)
	}
	b.hand.Held = fyne.KeyModifierShift
	b.hand.Drag(b.at(38, 0), b.at(24, 0))
	b.hand.Held = 0
	b.hand.Drag(b.hand.Find(t, "selection end"), b.at(39, 0))
	expect(t, "stretches", asked, []signal.Span{panetest.Seconds(24, 38), panetest.Seconds(24, 39)})

	for state, seconds := range []float64{27, 35} {
		got, want := b.hand.ColorAt(b.at(seconds, 0).SubtractXY(0, 50)), present.Mix(style.Colors().Paper, present.StateColor(state), 0.2)
		if math.Abs(float64(got.R)-float64(want.R))+math.Abs(float64(got.G)-float64(want.G)) > 3 {
			t.Errorf("at %v s the shade is %v, want %v", seconds, got, want)
		}
	}
	if tag, limit := b.hand.Find(t, "limit"), b.PositionOf(b.selection.Verdict.Limit.At); tag.X < limit.X || tag.X > limit.X+80 {
		t.Errorf("the limit's tag is at %v, and its moment at %v", tag, limit)
	}
}

func TestHoverAndCursorsReadTheHeldValues(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	b.SetLanes([][]string{{"v_ref"}, {"gear"}})
	b.settle()
	traces := []*charts.Trace{&b.traces.byName["v_ref"].Trace, &b.traces.byName["gear"].Trace}
	expect(t, "hover", cells(readings(b.chart(), traces, 30*panetest.Second-1))[1:], []string{"v_ref|20 km/h", "gear|second"})

	b.hand.Press(fyne.KeyC)
	b.hand.Drag(b.hand.Find(t, "cursor B"), b.at(60, 0))
	b.hand.Drag(b.hand.Find(t, "cursor A"), b.at(10, 0))
	expect(t, "a line", fmt.Sprint(b.chart().Readings(traces[0])), "[{A 20} {B 50} {Δ 30} {min 20} {max 50} {mean 38} {RMS 40.743} {σ 14.7}]")
	expect(t, "a text", fmt.Sprint(b.chart().Readings(traces[1])), "[{A second} {B third}]")
}

func TestAnExampleIsAskedForOrTakenFromTheSelection(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	var learnt []signal.Span
	b.OnLearn = func(stretch signal.Span, names []string) {
		learnt = append(learnt, stretch)
		expect(t, "the traces in view", names, []string{"v", "v_ref", straying})
	}
	b.hand.Click(b.hand.Find(t, "plot "+learnLabel))
	b.hand.Drag(b.at(20, 0), b.at(45, 0))
	b.hand.Held = fyne.KeyModifierShift // and no pattern answers with a score
	b.hand.Drag(b.at(60, 0), b.at(80, 0))
	b.hand.Click(b.hand.Find(t, "plot "+learnLabel))
	expect(t, "examples", learnt, []signal.Span{panetest.Seconds(20, 45), panetest.Seconds(60, 80)})
	b.hand.Press(fyne.KeyEscape)
	expect(t, "the selection after Esc", b.Stretch(), signal.Span{})
}

func TestAnEventOfAnotherPatternCanBeClicked(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	var got string
	b.OnOther = func(name string, event signal.Span) { got = fmt.Sprint(name, event) }
	b.SetOthers([]charts.EventLane{{Name: "dip"}, {Name: "spike", Events: []signal.Span{panetest.Seconds(5, 6), panetest.Seconds(70, 70.001)}}})
	b.hand.Click(fyne.NewPos(b.at(70, 0).X, b.hand.Find(t, "other spike").Y))
	expect(t, "the click", got, fmt.Sprint("spike", panetest.Seconds(70, 70.001)))
}

func TestASnapshotStaysAsItWas(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	b.putCursor(0, 10*panetest.Second)
	b.Add("gear") // which has not been read yet
	snapshot := b.Snapshot()
	b.putCursor(0, 50*panetest.Second)
	b.SetLanes(nil)
	chart := panetest.Must(snapshot(t.Context()))
	expect(t, "the gear at cursor A", chart.Readings(chart.Lanes[2].Traces[0])[0].Value, "second")
}

func TestAGrowingLogIsFollowedToItsEnd(t *testing.T) {
	b := newBench(t, panetest.Log(1000, 0))
	// The set point is 20 at first, and steps up to 50 at 30 s, which only the last rows reach.
	for rows := 1050; rows <= 3500; rows += 50 {
		log := panetest.Log(rows, 0)
		b.axis.Grow(log)
		b.Grow(log)
	}
	reference := b.traces.byName["v_ref"]
	for reference.busy {
		(<-b.queue)()
	}
	b.cursors = &[2]signal.Time{0, 35 * panetest.Second}
	expect(t, "the readings", fmt.Sprint(b.chart().Readings(&reference.Trace)), "[{A 20} {B 50} {Δ 30} {min 20} {max 50} {mean 24.286} {RMS 26.458} {σ 10.5}]")
	expect(t, "the last rows are drawn", b.ink("v_ref", b.at(34.5, 0).X, 0) > 0, true)
}

func TestDraggingAThresholdEditsThePattern(t *testing.T) {
	b := newBench(t, panetest.Log(10_000, 0))
	b.SetThresholds(b.program.Thresholds())
	var edited *pattern.Pattern
	var dones []bool
	b.OnThreshold = func(threshold pattern.Threshold, value float64, done bool) {
		edited, dones = panetest.Pattern().WithThreshold(threshold, value), append(dones, done)
	}
	// The line at 10 is a third of the way from the trace's 0 to its 30.
	tag, zero := b.hand.Find(t, "threshold "+straying+" 10"), b.lanes[1].box.Bottom-5
	b.hand.Drag(tag, fyne.NewPos(tag.X, 2*tag.Y-zero))
	if got := edited.Params; got < "band = 19.5" || got > "band = 20.5" || len(got) > len("band = 19.9") {
		t.Errorf("the parameters are %q, want a round value near 20", got)
	}
	expect(t, "where the gesture ends", slices.Index(dones, true), len(dones)-1)
}

func TestEventsAndPlayheadTakeThePointer(t *testing.T) {
	b := newBench(t, panetest.Log(30_000, 0))
	b.SetEvents(panetest.Must(survey.Events(t.Context(), b.program, b.log, survey.EventOptions{})))
	var picked signal.Span
	var sought signal.Time
	b.OnPick, b.OnSeek = func(event survey.Event) { picked = event.Span }, func(to signal.Time) { sought = to }
	mark := fyne.NewPos(b.at(130, 0).X, b.lanes[0].box.Top-6)
	expect(t, "the event's mark", b.hand.ColorAt(mark), style.Colors().Match)
	b.hand.Click(mark)
	expect(t, "the picked event", picked, panetest.Seconds(120, 140))

	b.SetPlayhead(new(60 * panetest.Second))
	b.hand.Drag(b.hand.Find(t, "playhead"), b.at(150, 0))
	expect(t, "the playhead", sought, 150*panetest.Second)
}

// BenchmarkFrame paints a million noisy rows after each pan or zoom, at 1280 × 720 and on a large HiDPI screen.
func BenchmarkFrame(b *testing.B) {
	plot := newBench(b, panetest.Log(1_000_000, 0.3))
	plot.SetEvents(panetest.Must(survey.Events(b.Context(), plot.program, plot.log, survey.EventOptions{})))
	plot.SetThresholds(plot.program.Thresholds())
	panetest.BenchmarkFrames(b, plot.axis, plot, plot.surface)
}
