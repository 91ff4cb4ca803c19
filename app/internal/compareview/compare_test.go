package compareview

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/style"
	"zonescope/ui/resultmap"
	"zonescope/ui/timeline"
)

// bench is the tabs in a window, with the test as their UI thread. The log has
// an event from 20 s and one from 120 s, in which v stays at 20 and at 35.
type bench struct {
	*Tabs
	window fyne.Window
	queue  chan func()
	picked []signal.Span
}

func newBench(t *testing.T, tab string) *bench {
	b, log := &bench{queue: make(chan func(), 1000)}, panetest.Log(30_000, 0)
	b.window = panetest.Window(t, func() fyne.CanvasObject {
		axis := timeline.New()
		b.Tabs = New(axis, resultmap.New(axis))
		return b.Tabs
	}, 880, 240)
	b.overlay.do = func(f func()) { b.queue <- f }
	b.OnPick = func(index int) {
		event := b.findings[index]
		b.picked = append(b.picked, event.Span)
		b.SetSelection(event.Span)
	}
	program := panetest.Must(pattern.Compile(panetest.Pattern(), log.Header, pattern.Options{}))
	b.axis.SetLog(log)
	b.Plotted = func() []string { return []string{"gear", "v"} }
	b.SetSubject(Subject{Log: log, Program: program, Events: panetest.Must(survey.Events(t.Context(), program, log, survey.EventOptions{}))})
	b.Select(tab)
	return b
}

// settled paints the overlay until it has the picture that it wants.
func (b *bench) settled() panetest.Hand {
	hand := panetest.Hand{Surface: b.overlay.surface}
	for hand.Look(); b.overlay.made.revision != b.overlay.revision && len(b.subject.Events) > 0 || b.overlay.pending != nil; hand.Look() {
		(<-b.queue)()
	}
	return hand
}

// choose picks the nth item of the menu that is open.
func (b *bench) choose(t *testing.T, nth int) {
	t.Helper()
	menu, ok := b.window.Canvas().Focused().(interface {
		ActivateNext()
		TriggerLast()
	})
	if !ok {
		t.Fatal("no menu is open")
	}
	for range nth {
		menu.ActivateNext()
	}
	menu.TriggerLast()
}

func TestAClickOnATraceSelectsItsEvent(t *testing.T) {
	b := newBench(t, OverlayTab)
	hand := b.settled()
	at := fyne.NewPos(b.overlay.layout.Time.Position(16*panetest.Second), b.overlay.layout.Values.Y(35))
	hand.Click(at)
	if len(b.picked) != 1 || b.picked[0] != panetest.Seconds(120, 140) {
		t.Fatalf("picked %v", b.picked)
	}
	if got := hand.ColorAt(at); got != style.Colors().Text {
		t.Errorf("the selected trace is %v", got)
	}
}

func TestTheMenusChooseWhatIsShownAndExported(t *testing.T) {
	b := newBench(t, OverlayTab)
	hand := b.settled()
	hand.Click(hand.Find(t, "overlay Align at: start"))
	b.choose(t, 3)
	hand.Click(b.settled().Find(t, "overlay Colour by: margin"))
	b.choose(t, 2)
	b.settled()
	if b.overlay.made.chart.Origins[1] != 130*panetest.Second {
		t.Errorf("the events are aligned at %v", b.overlay.made.chart.Origins)
	}
	for want, figure := range map[string]Figure{"v [km/h] in 2 events, by the time from the start of astray": b.OverlayFigure(), "duration [s]": b.TrendFigure()} {
		var svg bytes.Buffer
		if err := panetest.Must(figure(t.Context(), "")).WriteSVG(&svg); err != nil || !strings.Contains(svg.String(), want) {
			t.Errorf("the figure lacks %q (%v)", want, err)
		}
	}
}

func TestAClickOnADotSelectsItsEvent(t *testing.T) {
	b := newBench(t, TrendTab)
	hand := panetest.Hand{Surface: b.trend.surface}
	hand.Look()
	hand.Click(fyne.NewPos(b.trend.layout.Time.Position(120*panetest.Second)+3, b.trend.layout.Values.Y(5)-3))
	hand.Click(hand.Find(t, "trend"))
	if len(b.picked) != 1 || b.picked[0] != panetest.Seconds(120, 140) {
		t.Errorf("picked %v", b.picked)
	}
	hand.Click(hand.Find(t, "tab Map"))
	if b.Selected() != MapTab || b.trend.surface.Visible() {
		t.Errorf("after a click on the map's tab, %s is in front", b.Selected())
	}
}

func TestASettledOverlayDoesNoMoreWork(t *testing.T) {
	b := newBench(t, OverlayTab)
	hand := b.settled()
	hand.Hover(hand.Find(t, "overlay"))
	b.SetSelection(panetest.Seconds(20, 40))
	hand.Look()
	if b.overlay.pending != nil {
		t.Error("hovering and selecting draw all events again")
	}
}

func TestRandomGesturesWhileTheEventsChange(t *testing.T) {
	random, b := rand.New(rand.NewPCG(7, 8)), newBench(t, OverlayTab)
	all := b.subject
	for range 80 {
		b.Resize(fyne.NewSize(420+300*random.Float32(), 110+100*random.Float32()))
		some := all
		some.Events = all.Events[random.IntN(3):]
		b.SetSubject(some)
		panetest.Hand{Surface: b.overlay.surface}.Fumble(random)
		panetest.Hand{Surface: b.trend.surface}.Fumble(random)
		b.settled()
		if len(some.Events) > 0 && len(b.overlay.made.chart.Events) != len(some.Events) {
			t.Fatalf("the overlay shows %d of %d events", len(b.overlay.made.chart.Events), len(some.Events))
		}
	}
}
