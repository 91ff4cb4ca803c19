package signalplot

import (
	"context"
	"fmt"
	"math"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/pane/style"
)

// steps is a log of 100 s in which each channel goes from its first value to its second at 50 s.
func steps(channels []signal.Channel, values ...[2]float64) *signal.Log {
	var series []signal.Series
	for _, pair := range values {
		series = append(series, signal.Series{Stamps: []signal.Time{0, 50 * panetest.Second}, Values: pair[:]})
	}
	return signal.NewLog(signal.Header{Channels: channels}, panetest.Seconds(0, 100), series)
}

func benchOf(t *testing.T, log *signal.Log, lanes ...[]string) *bench {
	b := newBench(t, panetest.Log(100, 0))
	b.SetLanes(nil)
	b.axis.SetLog(log)
	b.SetLog(log)
	b.SetLanes(lanes)
	b.settle()
	return b
}

func TestALaneInAnotherUnitConvertsItsScaleAndReadingsButNotItsThreshold(t *testing.T) {
	b := benchOf(t, steps([]signal.Channel{{Name: "t", Unit: "°C"}, {Name: "k", Unit: "K"}}, [2]float64{0, 100}, [2]float64{273.15, 473.15}), []string{"t", "k"})
	b.SetThresholds([]pattern.Threshold{{Subject: "t", Text: "t > 50", Op: ">", Value: 50}})
	expect(t, "a unit of another kind", b.ShowIn("t", "V"), false)
	b.ShowIn("t", "°F")
	expect(t, "the units", b.Units(), map[string]string{"t": "°F", "k": "°F"})

	// The lane now runs from 32 °F to 392 °F, and 50 °C is a quarter of the way up.
	from, to := b.hand.Find(t, "threshold t 50"), 0.0
	b.OnThreshold = func(_ pattern.Threshold, value float64, _ bool) { to = value }
	b.hand.Drag(from, from.AddXY(0, -b.lanes[0].box.Height()/4))
	if to < 100 || to > 112 { // the lane has a little room beyond its data
		t.Errorf("a quarter of the lane higher the threshold is %v, want about 100 °C", to)
	}
	b.cursors = &[2]signal.Time{0, 100 * panetest.Second}
	expect(t, "the readings", fmt.Sprint(b.chart().Readings(b.shown("t"))), "[{A 32} {B 212} {Δ 180} {min 32} {max 212} {mean 122} {RMS 151.6} {σ 90}]")
}

func TestTracesOfVeryDifferentSizesArePutApart(t *testing.T) {
	names := []string{"bus", "aux", "target", "setpoint"}
	var channels []signal.Channel
	for _, name := range names {
		channels = append(channels, signal.Channel{Name: name, Unit: "V"})
	}
	b := benchOf(t, steps(channels, [2]float64{350, 400}, [2]float64{11, 13}, [2]float64{360, 380}, [2]float64{12, 12}), names)
	expect(t, "the lanes", b.Apart(b.Lanes()), [][]string{{"bus", "target"}, {"aux", "setpoint"}})
}

func TestAHoleIsMarkedAtAnyZoom(t *testing.T) {
	b := benchOf(t, steps([]signal.Channel{{Name: "v"}}, [2]float64{1, 2}), []string{"v"})
	b.SetHoles(map[string][]signal.Span{"v": {{From: 33 * panetest.Second, To: 33*panetest.Second + 1}}})
	marked := func(seconds float64) bool {
		at := b.at(seconds, 0)
		return panetest.ColorOf(b.hand.Look(), int(at.X), int(at.Y-40)) != panetest.ColorOf(b.hand.Look(), int(b.at(35.5, 0).X), int(at.Y-40))
	}
	expect(t, "at the hole and beside it", []bool{marked(33), marked(34)}, []bool{true, false})
}

func TestADraggedFileFollowsThePointerUntilItIsReadAgain(t *testing.T) {
	channels := []signal.Channel{{Name: "v"}, {Name: "ecu.v"}}
	b := benchOf(t, steps(channels, [2]float64{0, 1}, [2]float64{0, 1}), []string{"v"}, []string{"ecu.v"})
	var moved signal.Time
	b.OnMove = func(by signal.Time, _ bool) { moved = by }
	b.SetMoving("ecu.")
	b.hand.Drag(b.at(10, 0), b.at(30, 0))
	edges := func() (found []bool) {
		for _, seconds := range []float64{50, 70} {
			found = append(found, b.ink("v", b.at(seconds, 0).X, 0) > 20, b.ink("ecu.v", b.at(seconds, 1).X, 1) > 20)
		}
		return found
	}
	expect(t, "the distance", moved, 20*panetest.Second)
	expect(t, "the edges after the drag", edges(), []bool{true, false, false, true})

	late := signal.Series{Stamps: []signal.Time{0, 70 * panetest.Second}, Values: []float64{0, 1}}
	b.Moved()
	b.Grow(signal.NewLog(b.log.Header, b.log.Span, []signal.Series{panetest.Must(b.log.Series(t.Context(), 0)), late}))
	for b.traces.byName["ecu.v"].Shift != 0 {
		(<-b.queue)()
	}
	expect(t, "the edges in the moved log", edges(), []bool{true, false, false, true})
}

func TestPlacesOutsideTheTubeAreShaded(t *testing.T) {
	log := steps([]signal.Channel{{Name: "v"}, {Name: "ref.v"}, {Name: "inside"}}, [2]float64{0, 5}, [2]float64{0, 1}, [2]float64{1, 0})
	b := benchOf(t, log, []string{"v"})
	b.behind.do = b.traces.do
	b.SetTubes(map[string]charts.TubeNames{"v": {References: []string{"ref.v"}, Inside: "inside", Difference: "v - ref.v"}}, log,
		func(context.Context, string) (signal.Column, signal.Channel, error) {
			return signal.Series{Stamps: []signal.Time{0}, Values: []float64{math.Pi}}.Column(), signal.Channel{}, nil
		})
	for _, part := range b.behind.byName {
		for part.Data == nil {
			(<-b.queue)()
		}
	}
	red := func(seconds float64) bool {
		at := b.at(seconds, 0)
		return panetest.ColorOf(b.hand.Look(), int(at.X), int(at.Y-1)) == style.Colors().Error
	}
	expect(t, "before and after the step", []bool{red(45), red(55)}, []bool{false, true})
	expect(t, "hovering", cells(readings(b.chart(), b.chart().Lanes[0].Traces, 60*panetest.Second))[1:], []string{"v|5", "ref.v|1"})
}
