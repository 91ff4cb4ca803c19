package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine/brute"
)

func TestOneStrayRowShowsAndCanBeSelected(t *testing.T) {
	log := signaltest.Cruise(200_000, 100, 0.3)
	speed, err := log.Series(t.Context(), 0)
	const stray = 123_456
	speed.Values[stray] = 90.25
	p, compileErr := pattern.Compile(&pattern.Pattern{
		States:      []pattern.State{{Name: "before", Initial: true}, {Name: "spike", Label: "v > 90"}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c < 5"}, {From: 1, To: 2, Guard: "c < 6"}},
	}, log.Header, pattern.Options{})
	if err = errors.Join(err, compileErr); err != nil {
		t.Fatal(err)
	}
	m, err := Draw(t.Context(), p, log, MapOptions{})
	if err != nil {
		t.Fatal(err)
	}
	view, matches := m.Overview(ByDuration, 400, 20), 0
	for cell := range m.Cells(view) {
		if cell.Score < 0 {
			continue
		}
		matches++
		if v, err := m.Select(t.Context(), view, cell.Column, cell.Row); err != nil || v.Score != 0.25 || v.Limit.At-speed.Stamps[stray] >= 1e7 {
			t.Errorf("%+v selects %+v, %v", cell, v, err)
		}
	}
	if matches == 0 || m.slot != 0 {
		t.Errorf("%d cells match: %s", matches, m.Accuracy())
	}
}

func TestAVeryNoisyMapSaysHowCoarseItIsAndPaintsNoMissAsAMatch(t *testing.T) {
	log := signaltest.Cruise(100_000, 100, 6)
	p := benchPattern(t, "ringing", log)
	m, err := Draw(t.Context(), p, log, MapOptions{})
	if err != nil {
		t.Fatal(err)
	}
	matches := slices.DeleteFunc(slices.Collect(m.Cells(m.Overview(ByDuration, 200, 50))), func(c Cell) bool { return c.Score <= 0 })
	if m.slot == 0 || !strings.HasPrefix(m.Accuracy(), "Coarse") || len(matches) == 0 {
		t.Fatalf("%d cells match: %s", len(matches), m.Accuracy())
	}
	for i := 0; i < len(matches); i += len(matches)/40 + 1 {
		v, err := match.Score(t.Context(), p, log, matches[i].Stretch, match.Options{})
		if err != nil || v.Score < 0 {
			t.Errorf("%+v has the verdict %+v, %v", matches[i], v, err)
		}
	}
}

func TestSelectIsExactAmongManyStarts(t *testing.T) {
	log := signaltest.Cruise(450, 5, 3)
	p := benchPattern(t, "ringing", log)
	m, err := Draw(t.Context(), p, log, MapOptions{Span: signal.Span{To: 30e9}})
	if err != nil || !m.Exact {
		t.Fatal(m, err)
	}
	view := m.Overview(ByDuration, 1, 20)
	for cell := range m.Cells(view) {
		if v, err := m.Select(t.Context(), view, cell.Column, cell.Row); err != nil || v.Score != cell.Score {
			t.Errorf("%+v selects %+v, %v", cell, v, err)
		}
	}
}

func TestEveryMatchPassesThroughStatesThatAreAlive(t *testing.T) {
	brute.ForAll(t, 200, brute.Size{Rows: 12, Locations: 5, Limit: 4}, func(c brute.Case) error {
		events, err := Events(t.Context(), c.Program, c.Log, EventOptions{})
		for _, event := range events {
			for _, stay := range event.Best.Run {
				alive, err := Alive(t.Context(), c.Program, c.Log, stay.To)
				if err != nil || !alive[stay.Location] {
					return errors.Join(err, fmt.Errorf("alive at the end of %+v: %v", stay, alive))
				}
				for l := range alive {
					if alive[l] && math.IsInf(c.Pay(pattern.Boolean, l, signal.Span{From: stay.To - 1, To: stay.To}), -1) {
						return fmt.Errorf("location %d is alive at %d, where its label is false", l, stay.To)
					}
				}
			}
		}
		return err
	})
}
