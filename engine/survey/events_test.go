package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/internal/machine"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

// plainZones is the plain matcher's answer, which the match package holds against the definition.
func plainZones(p *pattern.Program, log *signal.Log, s pattern.Semiring, span signal.Span) ([]patch, error) {
	var patches []patch
	err := machine.New(machine.NewPlan(&p.Automaton, zone.Always), machine.Config{
		Semiring: s, Report: func(m *machine.Match) { patches = append(patches, patch{m.Region, m.Weight}) },
	}).Read(context.Background(), p, log, span)
	return patches, err
}

func bestIn(patches []patch, s pattern.Semiring, region zone.Region) float64 {
	best := s.Zero()
	for _, p := range patches {
		if _, ok := p.Meet(region); ok {
			best = s.Plus(best, p.score)
		}
	}
	return best
}

type summary struct {
	signal.Span
	score float64
}

// definedEvents groups the plain matcher's zones as the definition says.
func definedEvents(c brute.Case, threshold *float64, span signal.Span) ([]summary, error) {
	scored, err := plainZones(c.Program, c.Log, pattern.SupInf, span)
	matches, booleanErr := plainZones(c.Program, c.Log, pattern.Boolean, span)
	if threshold != nil {
		matches = slices.DeleteFunc(slices.Clone(scored), func(p patch) bool { return p.score < *threshold })
	}
	slices.SortFunc(matches, func(a, b patch) int { return zone.Earlier(a.Start, b.Start) })
	touch := func(a, b zone.Range) bool { return !a.Precedes(b) && !b.Precedes(a) }
	if c.Program.Shortest {
		return definedShortest(matches, scored), errors.Join(err, booleanErr)
	}
	var events []summary
	for len(matches) > 0 {
		group, event := []patch{matches[0]}, summary{signal.Span{From: matches[0].Start.From()}, math.Inf(-1)}
		matches = matches[1:]
		for i := 0; i < len(group); i++ {
			event.To, event.score = max(event.To, group[i].End.To()), max(event.score, bestIn(scored, pattern.SupInf, group[i].Region))
			matches = slices.DeleteFunc(matches, func(p patch) bool {
				linked := touch(p.Start, group[i].Start) || touch(p.End, group[i].End)
				if linked {
					group = append(group, p)
				}
				return linked
			})
		}
		events = append(events, event)
	}
	return events, errors.Join(err, booleanErr)
}

// definedShortest lists all pairs of an interval of starts and one of ends, and keeps
// those that no other pair lies within.
func definedShortest(matches, scored []patch) (events []summary) {
	var starts, ends []zone.Range
	for _, m := range matches {
		starts, ends = append(starts, m.Start), append(ends, m.End)
	}
	starts, ends = zone.Union(starts), zone.Union(ends)
	pairs := map[[2]int]summary{}
	for _, m := range matches {
		pair := [2]int{indexIn(starts, m.Start), indexIn(ends, m.End)}
		event, known := pairs[pair]
		if !known {
			event = summary{signal.Span{From: m.Start.From()}, math.Inf(-1)} // the matches come by their starts
		}
		event.To, event.score = max(event.To, m.End.To()), max(event.score, bestIn(scored, pattern.SupInf, m.Region))
		pairs[pair] = event
	}
	for start := range starts {
		for end := range ends {
			event, shortest := pairs[[2]int{start, end}]
			for other := range pairs {
				shortest = shortest && (other == [2]int{start, end} || other[0] < start || other[1] > end)
			}
			if shortest {
				events = append(events, event)
			}
		}
	}
	return events
}

func summarize(events []Event) (summaries []summary) {
	for _, e := range events {
		summaries = append(summaries, summary{e.Span, e.Best.Score})
	}
	return summaries
}

func TestEventsEqualTheirDefinition(t *testing.T) {
	brute.ForAll(t, 600, brute.Size{Rows: 30, Locations: 5, Limit: 4}, func(c brute.Case) error {
		c.Program.Shortest = c.Rand.IntN(3) == 0
		for _, threshold := range []*float64{nil, new(0.0), new(float64(c.Rand.IntN(7) - 3))} {
			o, until := EventOptions{Threshold: threshold}, c.Span(0, 1+c.Rand.IntN(c.Steps()))
			all, err := Events(t.Context(), c.Program, c.Log, o)
			want, wantErr := definedEvents(c, threshold, c.Log.Span)
			if err = errors.Join(err, wantErr); err != nil {
				return err
			}
			if !slices.Equal(summarize(all), want) {
				return fmt.Errorf("at grade %v: events %v, want %v", leastGrade(threshold), summarize(all), want)
			}
			some, err := EventsUntil(t.Context(), c.Program, c.Log, all, until.To, o)
			want, wantErr = definedEvents(c, threshold, until)
			if err = errors.Join(err, wantErr); err != nil {
				return err
			}
			if !slices.Equal(summarize(some), want) {
				return fmt.Errorf("at grade %v until %v: events %v, want %v", leastGrade(threshold), until.To, summarize(some), want)
			}
		}
		return nil
	})
}

func TestEventsOfLinesEqualTheirDefinitionInAnyBatchesAndParts(t *testing.T) {
	useBatches(t, 1)
	holds := minPartHolds
	t.Cleanup(func() { minPartHolds = holds })
	minPartHolds = 1
	brute.ForAll(t, 300, brute.Size{Rows: 60, Locations: 2, Limit: 1}, func(c brute.Case) (err error) {
		line := brute.RandomLine(c.Rand, c.Step)
		c.Program, err = c.CompileLine(line)
		if err != nil {
			return err
		}
		batchSize = 1 + c.Rand.IntN(200)
		got, err := Events(t.Context(), c.Program, c.Log, EventOptions{})
		want, wantErr := definedEvents(c, nil, c.Log.Span)
		if !slices.Equal(summarize(got), want) {
			return fmt.Errorf("%s: events %v, want %v", line, summarize(got), want)
		}
		return errors.Join(err, wantErr)
	})
}

func TestWhatOutgrowsALimitNamesTheStateAndTheCure(t *testing.T) {
	useBatches(t, 100)
	holds, few, most := maxHolds, fewSubsumptions, maxSubsumptions
	t.Cleanup(func() { maxHolds, fewSubsumptions, maxSubsumptions = holds, few, most })
	noise := brute.Case{Log: signaltest.Cruise(3000, 100, 1.5)}
	for _, c := range []struct {
		line   string
		limit  *int
		advice string
	}{
		{"v > v_ref then anything then v > 1000", &maxHolds, `in state "wait", after its conditions have changed 20 times; give that wait or loop a longest length`},
		// Two timers at once take zones. Only the end of the log shows which runs lead to a match.
		{"[[v > v_ref then v <= v_ref] for 20 ms then anything] for 1 s then during(29 s, 30 s)", &maxSubsumptions, `in state "`},
	} {
		maxHolds, fewSubsumptions, maxSubsumptions = holds, 1, most
		p, err := noise.CompileLine(c.line)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Events(t.Context(), p, noise.Log, EventOptions{}); err != nil {
			t.Fatal(err)
		}
		*c.limit = 20
		if _, err := Events(t.Context(), p, noise.Log, EventOptions{}); !errors.Is(err, machine.ErrTooComplex) || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("%s: %v, want %s", c.line, err, c.advice)
		}
	}
}

func TestEventsLinkedThroughHubsEqualTheirDefinition(t *testing.T) {
	pace, few := linkingPace, fewSubsumptions
	t.Cleanup(func() { linkingPace, fewSubsumptions = pace, few })
	linkingPace, fewSubsumptions = 1, 1
	brute.ForAll(t, 200, brute.Size{Rows: 60, Locations: 5, Limit: 8, Windows: true}, func(c brute.Case) error {
		got, err := Events(t.Context(), c.Program, c.Log, EventOptions{})
		want, wantErr := definedEvents(c, nil, c.Log.Span)
		if !slices.Equal(summarize(got), want) {
			return fmt.Errorf("events %v, want %v", summarize(got), want)
		}
		return errors.Join(err, wantErr)
	})
}

func TestClosestIsTheBestOfAllZones(t *testing.T) {
	brute.ForAll(t, 300, brute.Size{Rows: 12, Locations: 5, Limit: 4}, func(c brute.Case) error {
		zones, err := plainZones(c.Program, c.Log, pattern.SupInf, c.Log.Span)
		closest, closestErr := Closest(t.Context(), c.Program, c.Log)
		want := bestIn(zones, pattern.SupInf, zone.Region{Start: zone.Always, End: zone.Always, Duration: zone.Always})
		if (closest == nil) != (len(zones) == 0) || closest != nil && closest.Score != want {
			return fmt.Errorf("closest %+v, want the score %v", closest, want)
		}
		return errors.Join(err, closestErr)
	})
}

func TestAnEventShorterThanATickHasItsScore(t *testing.T) {
	x := signal.Series{Stamps: []signal.Time{0, 1000, 2000}, Values: []float64{0, 5, 0}}
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "x"}}}, signal.Span{To: 3000}, []signal.Series{x})
	p, err := pattern.Compile(&pattern.Pattern{
		States:      []pattern.State{{Name: "high", Label: "x > 1", Initial: true}, {Name: "end", Accepting: true}},
		Transitions: []pattern.Transition{{To: 1, Guard: "c < 1 ns"}},
	}, log.Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	events, err := Events(t.Context(), p, log, EventOptions{})
	if want := []summary{{signal.Span{From: 1000, To: 2000}, 4}}; err != nil || !slices.Equal(summarize(events), want) {
		t.Fatalf("events %v, %v; want %v", summarize(events), err, want)
	}
	if limit := events[0].Best.Limit; limit == nil || limit.Value != 5 {
		t.Errorf("the limit is %+v, want x > 1 at 5", limit)
	}
}
