package resultmap

import (
	"math"
	"math/rand/v2"
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/style"
	"zonescope/ui/timeline"
)

// bench is a map in a window, which answers its own callbacks.
type bench struct {
	*Map
	hand    panetest.Hand
	verdict *match.Verdict
}

func newBench(tb testing.TB, log *signal.Log, p *pattern.Pattern, semiring pattern.Semiring) *bench {
	b, program := &bench{}, panetest.Must(pattern.Compile(p, log.Header, pattern.Options{}))
	panetest.Window(tb, func() fyne.CanvasObject {
		b.Map = New(timeline.New())
		return b.Map
	}, 880, 247) // 800 × 200 cells
	b.hand.Surface = b.surface
	b.axis.SetLog(log)
	b.SetMap(panetest.Must(survey.Draw(tb.Context(), program, log, survey.MapOptions{Semiring: semiring})))
	b.OnPick = func(scores *survey.Map, view survey.View, column, row int) {
		b.verdict = panetest.Must(scores.Select(tb.Context(), view, column, row))
		b.SetSelection(b.verdict)
	}
	b.OnMove = func(stretch signal.Span) {
		b.verdict = panetest.Must(match.Score(tb.Context(), program, log, stretch, match.Options{Semiring: semiring}))
		b.SetSelection(b.verdict)
	}
	return b
}

func plainBench(t *testing.T) *bench {
	return newBench(t, panetest.Log(30_000, 0), panetest.Pattern(), pattern.SupInf)
}

// kind is what the colour at a position says.
func (b *bench) kind(at fyne.Position) string {
	switch c := b.hand.ColorAt(at); {
	case c == style.Colors().Paper:
		return "blank"
	case c.R > c.B:
		return "match"
	}
	return "miss"
}

func (b *bench) expectKind(t *testing.T, from, to float64, want string) {
	t.Helper()
	if got := b.kind(b.PositionOf(panetest.Seconds(from, to))); got != want {
		t.Errorf("%v s to %v s looks like a %s, want a %s", from, to, got, want)
	}
}

func TestColoursTellMatchMissAndNoRunOnBothAxes(t *testing.T) {
	b := plainBench(t)
	for _, button := range []string{"map End", "map Duration"} {
		b.hand.Click(b.hand.Find(t, button))
		b.expectKind(t, 125, 137, "match")
		b.expectKind(t, 225, 237, "miss")
		b.expectKind(t, 294, 299.9, "miss")
	}
	b.expectKind(t, 294, 310, "blank")
	b.SetAxes(survey.ByEnd)
	b.expectKind(t, 125, 237, "blank")
}

func TestHoverPreviewsAndAClickSelects(t *testing.T) {
	b := plainBench(t)
	var previewed signal.Span
	b.OnHover = func(stretch signal.Span) { previewed = stretch }
	at := b.PositionOf(panetest.Seconds(125, 137))
	b.hand.Hover(at)
	hovered := previewed
	b.hand.MouseOut()
	if previewed != (signal.Span{}) {
		t.Error("the preview outlasts the pointer")
	}
	b.hand.Click(at)
	for _, stretch := range []signal.Span{hovered, b.verdict.Stretch} {
		if place := b.PositionOf(stretch); math.Abs(float64(place.X-at.X)) > 1 || math.Abs(float64(place.Y-at.Y)) > 1 {
			t.Errorf("%v lies at %v, and the pointer at %v", stretch, place, at)
		}
	}
	if b.verdict.Score != 5 {
		t.Errorf("the score is %v, want 5", b.verdict.Score)
	}
	b.hand.Click(b.PositionOf(signal.Span{From: 100 * panetest.Second, To: 130*panetest.Second + 11*panetest.Second/10}))
	if b.verdict.NoRun != match.TooLong {
		t.Errorf("a click above the map gives %+v", b.verdict)
	}
}

func TestArrowKeysMoveTheSelection(t *testing.T) {
	b := plainBench(t)
	b.OnMove(panetest.Seconds(125, 137))
	for _, key := range []fyne.KeyName{fyne.KeyRight, fyne.KeyRight, fyne.KeyUp} {
		b.hand.Press(key)
	}
	if want := panetest.Seconds(127, 139.5); b.verdict.Stretch != want {
		t.Errorf("the selection is %v, want %v", b.verdict.Stretch, want)
	}
	b.OnMove(panetest.Seconds(0, 10))
	b.hand.Press(fyne.KeyLeft)
	if b.verdict.Stretch.From != 0 {
		t.Errorf("the selection left the log: %v", b.verdict.Stretch)
	}
}

func TestOneStrayRowShowsAndIsEasyToClick(t *testing.T) {
	log := panetest.Log(300_000, 0.3)
	panetest.Must(log.Series(t.Context(), 0)).Values[123_457] = 500
	spike := &pattern.Pattern{
		States:      []pattern.State{{Name: "high", Label: "v > 100", Initial: true}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c < 60"}},
	}
	b := newBench(t, log, spike, pattern.SupInf)
	b.hand.Look()
	at := b.Landmarks()["map best"]
	for _, dx := range []float32{-1, 0, 1} {
		if b.kind(at.AddXY(dx, -1)) != "match" {
			t.Errorf("the event does not show %v beside its cell", dx)
		}
	}
	b.hand.Click(at.AddXY(3, -3))
	if v := b.verdict; v == nil || v.Score != 400 {
		t.Errorf("a click near the event selects %+v", v)
	}
}

func TestThePlayheadHidesLaterStretches(t *testing.T) {
	b := plainBench(t)
	b.SetPlayhead(new(135 * panetest.Second))
	b.expectKind(t, 25, 37, "match")
	b.expectKind(t, 125, 133, "match")
	b.expectKind(t, 125, 137, "blank")
	b.SetPlayhead(nil)
	b.expectKind(t, 125, 137, "match")
}

func TestAStaleMapIsFadedAndSaysSo(t *testing.T) {
	b := plainBench(t)
	at := b.PositionOf(panetest.Seconds(125, 137))
	fresh := b.hand.ColorAt(at)
	b.SetStale(true)
	b.hand.Find(t, "map stale")
	if b.hand.ColorAt(at).B <= fresh.B {
		t.Error("the stale map is not faded")
	}
}

func TestZoomMovesTheSharedAxisAndTheDurations(t *testing.T) {
	b := plainBench(t)
	b.hand.Held = fyne.KeyModifierControl
	b.hand.Drag(b.PositionOf(panetest.Seconds(120, 140)), b.PositionOf(panetest.Seconds(150, 160)))
	if view := b.View(); b.axis.View() != panetest.Seconds(120, 150) || view.X != b.axis.View() || view.Y != panetest.Seconds(10, 20) {
		t.Errorf("after a box the view is %+v", view)
	}
	b.hand.Press(fyne.KeyBackspace)
	if b.View().Y.From != 0 || b.axis.View() != b.axis.Bounds() {
		t.Errorf("after Backspace the view is %+v", b.View())
	}
}

func TestTheBestCellOfEveryScoreCanBeClicked(t *testing.T) {
	for semiring, want := range map[pattern.Semiring]float64{pattern.SupInf: 10, pattern.Boolean: math.Inf(1)} {
		b := newBench(t, panetest.Log(30_000, 0), panetest.Pattern(), semiring)
		b.hand.Look()
		b.hand.Click(b.Landmarks()["map best"])
		if b.verdict.Score != want {
			t.Errorf("%v: the best cell scores %v, want %v", semiring, b.verdict.Score, want)
		}
	}
	for _, semiring := range []pattern.Semiring{pattern.Tropical, pattern.MaxPlus} {
		b := newBench(t, panetest.Log(30_000, 0), panetest.Pattern(), semiring)
		b.hand.Look()
		b.hand.Click(b.Landmarks()["map best"])
		if b.verdict.Score != semiring.Plus(b.chart.Whole.Lowest, b.chart.Whole.Highest) {
			t.Errorf("%v: the best cell scores %v, on a map from %v to %v", semiring, b.verdict.Score, b.chart.Whole.Lowest, b.chart.Whole.Highest)
		}
	}
}

func TestRandomGesturesSelectOnlyWithinTheLog(t *testing.T) {
	random, log := rand.New(rand.NewPCG(5, 6)), panetest.Log(5000, 0)
	for _, semiring := range present.Semirings() {
		b := newBench(t, log, panetest.Pattern(), semiring)
		for range 40 {
			b.Resize(fyne.NewSize(420+100*random.Float32(), 110+50*random.Float32()))
			b.SetAxes(survey.Axes(random.IntN(2)))
			b.hand.Fumble(random)
			if view := b.View(); view.X.Length() <= 0 || view.Y.Length() <= 0 {
				t.Fatalf("%v: the view is %+v", semiring, view)
			}
			if v := b.verdict; v != nil && (v.Stretch.Length() <= 0 || v.Stretch.From < 0 || v.Stretch.To > log.Span.To) {
				t.Fatalf("%v: selected %v", semiring, v.Stretch)
			}
		}
	}
}

// BenchmarkFrame paints the map of a million noisy rows after each pan or zoom.
func BenchmarkFrame(b *testing.B) {
	m := newBench(b, panetest.Log(1_000_000, 0.3), panetest.Pattern(), pattern.SupInf)
	panetest.BenchmarkFrames(b, m.axis, m, m.surface)
}
