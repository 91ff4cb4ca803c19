package events

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/panetest"
	"zonescope/ui/timeline"
)

var (
	log       = panetest.Log(30_000, 0)
	program   = panetest.Must(pattern.Compile(panetest.Pattern(), log.Header, pattern.Options{}))
	explainer = explain.New(panetest.Pattern(), program, log)
)

// newTable is a table that searches again when its slider moves, and notes the start of each pick.
func newTable(t *testing.T) (table *Table, window fyne.Window, picked *[]float64) {
	window, picked = panetest.Window(t, func() fyne.CanvasObject {
		table = NewTable()
		return table
	}, 600, 200), new([]float64)
	table.OnThreshold = func(threshold *float64) {
		table.SetEvents(explainer, panetest.Must(survey.Events(t.Context(), program, log, survey.EventOptions{Threshold: threshold})), nil)
	}
	table.OnPick = func(event survey.Event) { *picked = append(*picked, log.Tick.Seconds(event.From)) }
	table.OnThreshold(nil)
	return table, window, picked
}

func TestTheSliderLetsNearMissesIn(t *testing.T) {
	table, window, _ := newTable(t)
	panetest.ExpectText(t, window, "2 events", "120 s 140 s 20 s +5 km/h astray: abs(v - v_ref) > band")
	table.SetReach(-24)
	table.nearMisses.slider.SetValue(sliderSteps / 2)
	panetest.ExpectText(t, window, "3 events", "down to -6 km/h", "-5 km/h")
	table.nearMisses.slider.SetValue(0)
	panetest.ExpectText(t, window, "2 events")
}

func TestNextAndPreviousFollowTheSortedOrder(t *testing.T) {
	table, window, picked := newTable(t)
	table.OnThreshold(new(-6.0))
	panetest.TapText(t, window, "Margin")
	panetest.TapText(t, window, "Margin")
	panetest.TapText(t, window, "-5 km/h")
	for _, key := range []fyne.KeyName{fyne.KeyDown, fyne.KeyDown, fyne.KeyDown, fyne.KeyUp} {
		window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
	if want := []float64{220, 120, 20, 220, 20}; !slices.Equal(*picked, want) {
		t.Errorf("picked the events at %v, want %v", *picked, want)
	}
}

func TestNextGoesOnFromASelectionBetweenEvents(t *testing.T) {
	table, _, picked := newTable(t)
	for _, step := range []func(){table.Next, table.Previous} {
		table.SetSelection(&match.Verdict{Stretch: panetest.Seconds(60, 70)})
		step()
	}
	if want := []float64{120, 20}; !slices.Equal(*picked, want) {
		t.Errorf("picked the events at %v, want %v", *picked, want)
	}
}

func TestTheTableFollowsTheAxisIntoWallClockTime(t *testing.T) {
	table, window, _ := newTable(t)
	dated, axis := *log, timeline.New()
	dated.Origin = time.Date(2024, 3, 9, 14, 0, 0, 0, time.UTC)
	table.Follow(axis)
	table.SetEvents(explain.New(panetest.Pattern(), program, &dated), table.events, nil)
	panetest.ExpectText(t, window, "14:02:00 14:02:20 20 s")
	axis.SetWall(false)
	panetest.ExpectText(t, window, "120 s 140 s 20 s")
}

func TestWithoutEventsTheClosestMissIsOffered(t *testing.T) {
	table, window, picked := newTable(t)
	table.SetEvents(explainer, nil, panetest.Must(match.Score(t.Context(), program, log, panetest.Seconds(225, 235), match.Options{})))
	panetest.ExpectText(t, window, "Nothing matches.", "Show the closest miss: -5 km/h at 225 s")
	test.Tap(table.showClosest)
	if !slices.Equal(*picked, []float64{225}) {
		t.Errorf("picked %v", *picked)
	}
}

func TestWhyGivesTheReasonAndTheRun(t *testing.T) {
	var why *Why
	window := panetest.Window(t, func() fyne.CanvasObject {
		why = NewWhy()
		return why
	}, 1000, 200)
	why.SetVerdict(explainer, panetest.Must(match.Score(t.Context(), program, log, panetest.Seconds(225, 235), match.Options{})))
	panetest.ExpectText(t, window, "225 s to 235 s (10 s)", "Misses by 5 km/h", "was 5 km/h at 230 s.", "astray 230 s 5 s -5")
	why.SetVerdict(nil, nil)
	if strings.Contains(panetest.Text(window), "astray") {
		t.Error("the explanation outlasts the selection")
	}
}

func TestWhyWrapsAtEveryWidth(t *testing.T) {
	var why *Why
	window := panetest.Window(t, func() fyne.CanvasObject {
		why = NewWhy()
		return why
	}, 600, 300)
	verdict := panetest.Must(match.Score(t.Context(), program, log, panetest.Seconds(225, 235), match.Options{}))
	why.SetVerdict(explainer, verdict)
	for width := float32(200); width < 600; width += 3 {
		window.Resize(fyne.NewSize(width, 300))
		var said string
		for _, object := range test.WidgetRenderer(why.text).Objects()[1:] {
			said += object.(*canvas.Text).Text
			if end := object.Position().Add(object.Size()); end.X > why.text.Size().Width+3 || end.Y > why.run.Position().Y {
				t.Fatalf("at a width of %v, %q ends at %v, and the run starts at %v", width, said, end, why.run.Position())
			}
		}
		if said != explainer.Verdict(verdict).Headline || why.run.Position().Y > 6*proseLine {
			t.Fatalf("at a width of %v the pane says %q in a height of %v", width, said, why.run.Position().Y)
		}
	}
}

func TestALongRunIsShownAroundItsLimit(t *testing.T) {
	run := make([]explain.Step, 100_000)
	run[500] = explain.Step{State: "culprit", Limiting: true}
	window := panetest.Window(t, func() fyne.CanvasObject { return container.NewVBox(runRows(explain.Explanation{Run: run}, true)...) }, 400, 700)
	panetest.ExpectText(t, window, "488 earlier", "culprit", "99488 later")
}

func TestTimesAreExactAndInTheUnitsOfTheAxis(t *testing.T) {
	table, window, _ := newTable(t)
	long, event := *log, table.events[0]
	long.Span, event.Span = panetest.Seconds(0, 200_000), panetest.Seconds(111_853, 112_753.25)
	table.SetEvents(explain.New(panetest.Pattern(), program, &long), []survey.Event{event}, nil)
	panetest.ExpectText(t, window, "1 d 7 h 4 min 13 s 1 d 7 h 19 min 13.25 s")
}

func TestMarksAndNotesShowSortAndHaveAMenu(t *testing.T) {
	table, window, picked := newTable(t)
	if text := panetest.Text(window); strings.Contains(text, "Mark") || strings.Contains(text, "Note") {
		t.Errorf("without remarks the table shows %s", text)
	}
	second, marks := table.events[1].From, map[signal.Time]string{}
	remark := func(e survey.Event) (mark, note string) {
		return marks[e.From], map[signal.Time]string{second: "loose plug"}[e.From]
	}
	table.OnNote = func(survey.Event) {}
	table.OnMark = func(e survey.Event, mark string) {
		marks[e.From] = mark
		table.SetRemarks(remark)
	}
	table.SetRemarks(remark)
	for range 2 { // events without a note stay last
		panetest.TapText(t, window, "Note")
		if first := table.events[table.shown.at(0)]; first.From != second {
			t.Errorf("sorted by notes, the first event starts at %d", first.From)
		}
	}
	panetest.TapText(t, window, "loose plug")
	for _, key := range []fyne.KeyName{desktop.KeyMenu, fyne.KeyDown, fyne.KeyDown, fyne.KeyReturn} {
		window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
	panetest.ExpectText(t, window, "Mark")
	if marks[second] != "wrong" || (*picked)[0] != 120 {
		t.Errorf("the marks are %v after picking %v", marks, *picked)
	}
}

func TestAPatternThatNeverBeganSaysWhatThatMayMean(t *testing.T) {
	table, window, _ := newTable(t)
	table.SetEvents(explainer, nil, nil)
	table.SetUntriggered(panetest.Pattern())
	panetest.ExpectText(t, window, "Never triggered", "v_ref < 35", "If it is the fault itself", "If it is a trigger")
	table.OnThreshold(nil)
	if strings.Contains(panetest.Text(window), "triggered") {
		t.Error("the warning outlasts its findings")
	}
}

func TestTheShortestAreOfferedOnlyWhereTheyAreMore(t *testing.T) {
	table, window, _ := newTable(t)
	table.OfferShortest(2)
	if strings.Contains(panetest.Text(window), "shortest") {
		t.Error("two events are offered for two")
	}
	accepted := false
	table.OnShortest = func() { accepted = true }
	table.OfferShortest(7)
	panetest.ExpectText(t, window, "7 events")
	panetest.TapText(t, window, "Use the shortest")
	if !accepted {
		t.Error("the button does nothing")
	}
}

// BenchmarkManyEvents times new findings in a table of 170,000 events, as a threshold inside the noise gives.
func BenchmarkManyEvents(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	events := make([]survey.Event, 170_000)
	for i := range events {
		span := panetest.Seconds(float64(i), float64(i)+random.Float64())
		events[i] = survey.Event{Span: span, Best: &match.Verdict{Stretch: span, Score: random.Float64()}}
	}
	for _, key := range []string{startKey, "margin"} {
		b.Run("sorted by "+key, func(b *testing.B) {
			var table *Table
			panetest.Window(b, func() fyne.CanvasObject {
				table = NewTable()
				return table
			}, 600, 200)
			table.sortedBy = key
			for b.Loop() {
				table.SetEvents(explainer, events, nil)
				table.SetRemarks(func(survey.Event) (mark, note string) { return "", "" })
			}
		})
	}
}
