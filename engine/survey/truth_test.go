package survey

import (
	"math"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
)

func mustDraw(t *testing.T, p *pattern.Program, log *signal.Log, o MapOptions) *Map {
	t.Helper()
	m, err := Draw(t.Context(), p, log, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestWildValuesLeaveTheRestOfTheMapAsItWas(t *testing.T) {
	log := signaltest.Cruise(100_000, 100, 0.3)
	speed, err := log.Series(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	programs := map[string]func() *pattern.Program{
		"overshoot": func() *pattern.Program { return benchPattern(t, "overshoot", log) },
		"ringing":   func() *pattern.Program { return benchPattern(t, "ringing", log) },
		// Every stretch over a wild row has its score, so those fill much of this map.
		"in range": func() *pattern.Program { return compile(t, log, stay("20 < v < 50")) },
	}
	for name, program := range programs {
		first, second := speed.Values[20_000], speed.Values[70_000]
		clean := mustDraw(t, program(), log, MapOptions{})
		for _, wild := range []float64{-9999, 65535, 9.9e37} {
			speed.Values[20_000], speed.Values[70_000] = wild, wild
			m := mustDraw(t, program(), log, MapOptions{})
			spread := clean.Highest - clean.Lowest
			if m.Tolerance > spread/12 || m.Lowest < clean.Lowest-spread/4 || m.Highest > clean.Highest+spread/2 {
				t.Errorf("%s with %v: %v to %v ± %v; without: %v to %v", name, wild, m.Lowest, m.Highest, m.Tolerance, clean.Lowest, clean.Highest)
			}
			if name == "in range" && m.Worst > -9000 {
				t.Errorf("%s with %v: the worst score is %v", name, wild, m.Worst)
			}
		}
		speed.Values[20_000], speed.Values[70_000] = first, second
	}
}

// pulses is a log of x that is 5 for 12 s in every 100 s, and otherwise 0.
func pulses() *signal.Log {
	var x signal.Series
	for i := range signal.Time(50) {
		x.Stamps, x.Values = append(x.Stamps, i*100e9, i*100e9+88e9), append(x.Values, 0, 5)
	}
	return signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "x"}}}, signal.Span{To: 5000e9}, []signal.Series{x})
}

func stay(label string) *pattern.Pattern {
	return &pattern.Pattern{
		States:      []pattern.State{{Name: "on", Initial: true, Label: label}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1}},
	}
}

func TestATieIsAMissOnTheMapAndScoresZero(t *testing.T) {
	log := pulses()
	m := mustDraw(t, compile(t, log, stay("x > 0")), log, MapOptions{})
	view := View{X: signal.Span{From: 10e9, To: 20e9}, Y: signal.Span{To: 10e9}, Width: 1, Height: 1}
	if shown := m.Render(view, nil)[0]; shown != pattern.Barely {
		t.Errorf("a tie shows as %v", shown)
	}
	for cell := range m.Cells(view) {
		if cell.Score != 0 || math.Signbit(cell.Score) {
			t.Errorf("a tie scores %v", cell.Score)
		}
	}
}

func TestWithNoDeadlineTheDurationsAreFittedToTheMatches(t *testing.T) {
	log := pulses()
	m := mustDraw(t, compile(t, log, stay("x > 1")), log, MapOptions{})
	if fitted, whole := m.fittedView(ByDuration, 10, 10).Y.To, m.Overview(ByDuration, 10, 10).Y.To; fitted != 15e9 || whole != 5000e9 {
		t.Errorf("the fitted view reaches %v, and the whole %v", fitted, whole)
	}
}

func TestAnInfiniteTotalIsTheBest(t *testing.T) {
	log, loop := pulses(), stay("x > 1")
	loop.Transitions = append(loop.Transitions, pattern.Transition{From: 0, To: 0})
	m := mustDraw(t, compile(t, log, loop), log, MapOptions{Semiring: pattern.MaxPlus})
	if !math.IsInf(m.Best, 1) || math.IsInf(m.Highest, 0) {
		t.Errorf("the best is %v, and the highest %v", m.Best, m.Highest)
	}
}

// A followed log grows far beyond what its map began with.
func TestASampledMapGrowsWithItsLog(t *testing.T) {
	log := signaltest.Cruise(6000, 10, 0.3)
	p := benchPattern(t, "overshoot_unbounded", log)
	s, err := New(p, log.Header, Options{NoEvents: true, Map: &MapOptions{Semiring: pattern.MaxPlus, Width: 10, Height: 10}})
	if err != nil {
		t.Fatal(err)
	}
	var m *Map
	for end := signal.Time(20e9); end <= log.Span.To; end += 20e9 {
		grown := *log
		grown.Span.To = end
		if m == nil {
			s.known = grown.Span
			s.mapper.restart(newSampled(s.mapper))
		}
		if err = s.Advance(t.Context(), &grown, end); err == nil {
			m, err = s.Map(t.Context())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	view, cells := m.Overview(ByDuration, 10, 10), 0
	for cell := range m.Cells(view) {
		cells++
		if v, err := match.Score(t.Context(), p, log, cell.Stretch, match.Options{Semiring: pattern.MaxPlus}); err != nil || !near(v.Score, cell.Score, 1e-8) {
			t.Errorf("%+v scores %+v, %v", cell, v, err)
		}
	}
	if columns := len(s.mapper.method.(*sampled).columns); columns < 10 || columns > 20 || cells < 40 || m.Span != log.Span {
		t.Errorf("%d columns and %d cells over %v", columns, cells, m.Span)
	}
}
