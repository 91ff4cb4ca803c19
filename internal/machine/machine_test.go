package machine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

var (
	tiny = brute.Size{Rows: 4, Locations: 4, Limit: 3}
	// Many short rows under long guards with both bounds, as on a noisy log.
	noisy = brute.Size{Rows: 40, Locations: 5, Limit: 8, Windows: true}
)

// plainPlan fills no gaps and keeps every state, and so is the truth for a plan that does not.
func plainPlan(c brute.Case) *Plan {
	plan := NewPlan(&c.Program.Automaton, zone.Always)
	for i := range plan.locations {
		plan.locations[i].lowerGuards, plan.locations[i].brief = nil, false
	}
	return plan
}

// matches is all that a machine reports on the whole log.
func matches(c brute.Case, plan *Plan, config Config) (found []Match, err error) {
	config.Report = func(m *Match) { found = append(found, *m) }
	err = New(plan, config).Read(context.Background(), c.Program, c.Log, c.Log.Span)
	return found, err
}

func bestIn(found []Match, s pattern.Semiring, region zone.Region) float64 {
	best := s.Zero()
	for _, m := range found {
		if _, ok := m.Meet(region); ok {
			best = s.Plus(best, m.Weight)
		}
	}
	return best
}

// bestEnding looks only at the ends, which is all that holds under [Config.EndsOnly].
func bestEnding(found []Match, s pattern.Semiring, end signal.Time) float64 {
	best := s.Zero()
	for _, m := range found {
		if !m.End.Meet(zone.At(end)).Empty() {
			best = s.Plus(best, m.Weight)
		}
	}
	return best
}

// moments is every half step of the log, so that open and closed bounds are told apart.
func moments(c brute.Case) (times []signal.Time) {
	for t := c.Log.Span.From; t <= c.Log.Span.To; t += c.Step / 2 {
		times = append(times, t)
	}
	return times
}

// someStarts is a few random intervals, in order and apart.
func someStarts(c brute.Case) (starts []zone.Range) {
	for from := c.Rand.IntN(2); from < c.Steps(); {
		to := from + 1 + c.Rand.IntN(3)
		starts, from = append(starts, zone.During(c.Span(from, to))), to+1+c.Rand.IntN(4)
	}
	return starts
}

func TestOneStartScoresAsDefined(t *testing.T) {
	brute.ForAll(t, 40, tiny, func(c brute.Case) error {
		from := c.Rand.IntN(c.Steps())
		for _, s := range brute.Semirings {
			config := Config{Semiring: s, Starts: []zone.Range{zone.At(c.Span(0, from).To)}, EndsOnly: true}
			found, err := matches(c, NewPlan(&c.Program.Automaton, zone.Always), config)
			for to, want := range c.Scores(s, from) {
				if got := bestEnding(found, s, c.Span(from, to).To); got != want || err != nil {
					return fmt.Errorf("%v M(%d, %d) = %v, %w; want %v", s, from, to, got, err, want)
				}
			}
		}
		return nil
	})
}

func TestFillingGapsChangesNoScore(t *testing.T) {
	brute.ForAll(t, 200, noisy, func(c brute.Case) error {
		s, plan, starts := []pattern.Semiring{pattern.Boolean, pattern.SupInf}[c.Rand.IntN(2)], NewPlan(&c.Program.Automaton, zone.Always), someStarts(c)
		want, wantErr := matches(c, plainPlan(c), Config{Semiring: s, Starts: starts})
		exact, exactErr := matches(c, plan, Config{Semiring: s, Starts: starts})
		ends, endsErr := matches(c, plan, Config{Semiring: s, Starts: starts, EndsOnly: true})
		for _, end := range moments(c) {
			if got, want := bestEnding(ends, s, end), bestEnding(want, s, end); got != want {
				return fmt.Errorf("%v: the best that ends at %d is %v, want %v", s, end, got, want)
			}
			stretch := zone.Stretch(signal.Span{From: end - c.Step/2*signal.Time(1+c.Rand.IntN(60)), To: end})
			if got, want := bestIn(exact, s, stretch), bestIn(want, s, stretch); got != want {
				return fmt.Errorf("%v: %+v scores %v, want %v", s, stretch, got, want)
			}
		}
		return errors.Join(wantErr, exactErr, endsErr)
	})
}

// window is "a, then anything for 20 to 40, then b", with the timer reset on leaving a.
var window = &pattern.Automaton{
	Locations: []pattern.Location{{Name: "a", Initial: true}, {Name: "wait"}, {Name: "b"}, {Name: "end", Accepting: true}},
	Edges: []pattern.Edge{
		{From: 0, To: 1, Reset: []int{0}},
		{From: 1, To: 2, Guard: []pattern.ClockBound{{Limit: 20}, {Limit: 40, Upper: true}}},
		{From: 2, To: 3},
	},
	Clocks: []string{"c"},
}

// flicker feeds m pieces of one tick, in every other of which a holds.
func flicker(ctx context.Context, m *Machine, pieces int) error {
	yes, no := pattern.Boolean.One(), pattern.Boolean.Zero()
	for i := range signal.Time(pieces) {
		piece := pattern.Piece{Span: signal.Span{From: i, To: i + 1}, Costs: []float64{[]float64{yes, no}[i%2], yes, no, no}}
		if err := cmp.Or(m.Feed(ctx, &piece), m.step(ctx)); err != nil {
			return err
		}
	}
	return nil
}

func TestResetsCloserThanTheGuardIsWideShareAState(t *testing.T) {
	m := New(NewPlan(window, zone.Always), Config{Semiring: pattern.Boolean, EndsOnly: true})
	if err := flicker(t.Context(), m, 19); err != nil || len(m.passed[1].states) != 1 {
		t.Errorf("%d states wait, %v; want one for all ten resets", len(m.passed[1].states), err)
	}
}

func TestABudgetStopsTheWorkUnlessItIsRaised(t *testing.T) {
	const pieces = 10 * checkInterval / zoneWork
	m := New(NewPlan(window, zone.Always), Config{Semiring: pattern.Boolean, EndsOnly: true, Budget: 1})
	if err := flicker(t.Context(), m, pieces); !errors.Is(err, ErrBudget) {
		t.Errorf("got %v, want %v", err, ErrBudget)
	}
	m.Reset(m.Config)
	m.Budget = math.MaxInt
	if err := flicker(t.Context(), m, pieces); err != nil {
		t.Error(err)
	}
}

func TestATraceThatOutgrowsItsLimitNamesTheState(t *testing.T) {
	limit := maxWitnesses
	t.Cleanup(func() { maxWitnesses = limit })
	loop := NewPlan(&pattern.Automaton{
		Locations: []pattern.Location{{Name: "on", Initial: true}, {Name: "off", Accepting: true}},
		Edges:     []pattern.Edge{{From: 0, To: 1}, {From: 1, To: 0}},
	}, zone.Always)
	track := NewTrack(OwnColumns(2), 0, 0)
	for at := range signal.Time(5000) {
		track.Hold(int(at%2), signal.Span{From: at, To: at + 1})
	}
	track.EndAt(5000)
	for _, maxWitnesses = range []int{limit, 1000} {
		err := track.Play(t.Context(), New(loop, Config{Semiring: pattern.Boolean, Starts: []zone.Range{zone.At(0)}, Trace: true, Report: func(*Match) {}}))
		if refused := errors.Is(err, ErrTooComplex) && strings.Contains(err.Error(), `state "o`); refused != (maxWitnesses < limit) {
			t.Errorf("with a limit of %d: %v", maxWitnesses, err)
		}
	}
}

func TestPeekingShowsAFlushAndChangesNothing(t *testing.T) {
	brute.ForAll(t, 100, brute.Size{Rows: 12, Locations: 4, Limit: 4}, func(c brute.Case) error {
		s, plan := brute.Semirings[c.Rand.IntN(4)], NewPlan(&c.Program.Automaton, zone.Always)
		want, wantErr := matches(c, plan, Config{Semiring: s})
		var got []Match
		m := New(plan, Config{Semiring: s, Report: func(m *Match) { got = append(got, *m) }})
		m.Watch = func(piece *pattern.Piece) error {
			soFar := slices.Clone(got)
			err := m.Peek(t.Context(), func(m *Match) { soFar = append(soFar, *m) })
			if got, want := bestEnding(soFar, s, piece.To), bestEnding(want, s, piece.To); got != want {
				return fmt.Errorf("%v: a peek at %d shows %v, want %v", s, piece.To, got, want)
			}
			return err
		}
		err := m.Read(t.Context(), c.Program, c.Log, c.Log.Span)
		if err == nil && !slices.Equal(got, want) {
			return fmt.Errorf("%v: reported %v after peeking, and %v without", s, got, want)
		}
		return errors.Join(err, wantErr)
	})
}

func TestARankedWeightIsTheLatestStart(t *testing.T) {
	brute.ForAll(t, 100, noisy, func(c brute.Case) error {
		starts := someStarts(c)
		plain, plainErr := matches(c, plainPlan(c), Config{Semiring: pattern.Boolean})
		ranked, err := matches(c, NewPlan(&c.Program.Automaton, zone.Always), Config{Semiring: pattern.Boolean, Starts: starts, EndsOnly: true, Ranked: true})
		for range 20 {
			end, want := c.Span(0, 1+c.Rand.IntN(c.Steps())).To, math.Inf(-1)
			for i, start := range starts {
				if bestIn(plain, pattern.Boolean, zone.Region{Start: start, End: zone.At(end), Duration: zone.Always}) > 0 {
					want = float64(i)
				}
			}
			if got := bestEnding(ranked, pattern.Boolean, end); got != want {
				return fmt.Errorf("the end %d has rank %v, want %v", end, got, want)
			}
		}
		return errors.Join(err, plainErr)
	})
}

func TestEveryWitnessLeadsToALegalRun(t *testing.T) {
	brute.ForAll(t, 200, noisy, func(c brute.Case) error {
		plan := NewPlan(&c.Program.Automaton, zone.Always)
		found, err := matches(c, plan, Config{Semiring: pattern.SupInf, EndsOnly: true, Trace: true})
		for i := 0; i < 30 && len(found) > 0; i++ {
			match := &found[c.Rand.IntN(len(found))]
			ends := zone.At(match.End.Whole().Roundest())
			run := New(plan, Config{}).Run(match, ends)
			weight, legal := c.Weigh(pattern.SupInf, run.Edges, run.Times)
			// A run of a merged state may happen to be better than the state.
			if !legal || weight < match.Weight || run.Times[len(run.Edges)] != ends.To() {
				return fmt.Errorf("run %+v of %+v: legal %v, weight %v", run, match, legal, weight)
			}
		}
		return err
	})
}

// invariantsFrom sets the length of a track from which invariants are tight, until the test ends.
func invariantsFrom(t *testing.T, pieces int) {
	before := worthInvariants
	t.Cleanup(func() { worthInvariants = before })
	worthInvariants = pieces
}

func TestTheBackwardPassFindsThePlainMatchersStarts(t *testing.T) {
	brute.ForAll(t, 400, noisy, func(c brute.Case) error {
		invariantsFrom(t, []int{0, math.MaxInt}[c.Rand.IntN(2)])
		ends := []zone.Range{zone.Always, zone.After(c.Span(c.Steps()/2, c.Steps()/2+2))}[c.Rand.IntN(2)]
		plain, plainErr := matches(c, plainPlan(c), Config{Semiring: pattern.Boolean})
		var want []zone.Range
		for _, m := range plain {
			if region, ok := m.Meet(zone.Region{Start: zone.Always, End: ends, Duration: zone.Always}); ok {
				want = append(want, region.Start)
			}
		}
		track, cutErr := Cut(t.Context(), c.Program, c.Log, c.Log.Span, 0)
		got, err := NewPlan(&c.Program.Automaton, zone.Always).Starts(t.Context(), track, ends)
		want = zone.Union(want)
		if !slices.Equal(got, want) {
			return fmt.Errorf("starts %v, want %v", got, want)
		}
		return errors.Join(err, plainErr, cutErr)
	})
}

// Forward states are extrapolated, and so hold points that no real run has. The goals
// must meet them all the same.
func TestInvariantsChangeNothingWhereGoalsMeetStates(t *testing.T) {
	brute.ForAll(t, 1500, brute.Size{Rows: 40, Locations: 5, Limit: 3, Windows: true}, func(c brute.Case) error {
		ctx, plan, starts := t.Context(), NewPlan(&c.Program.Automaton, zone.Always), someStarts(c)
		track, err := Cut(ctx, c.Program, c.Log, c.Log.Span, 0)
		if err != nil {
			return err
		}
		var subsumptions []Subsumption
		err = track.Play(ctx, New(plan, Config{
			Semiring: pattern.Boolean, Starts: starts, EndsOnly: true, Report: func(*Match) {},
			Subsumed: func(s Subsumption) { subsumptions = append(subsumptions, s) },
		}))
		var answers []string
		for _, pieces := range []int{0, math.MaxInt} {
			invariantsFrom(t, pieces)
			kept, keptErr := plan.CoReachable(ctx, track, subsumptions)
			open, openErr := plan.OpenStarts(ctx, track)
			phases, phasesErr := plan.Phases(ctx, track, starts, zone.Always)
			answers, err = append(answers, fmt.Sprint(len(kept), open, phases)), errors.Join(err, keptErr, openErr, phasesErr)
		}
		if answers[0] != answers[1] {
			return fmt.Errorf("with tight invariants %s, and without %s", answers[0], answers[1])
		}
		return err
	})
}

func TestTheStepInThePackageComment(t *testing.T) {
	// Times are in tenths.
	paper := &pattern.Automaton{
		Locations: []pattern.Location{{Name: "low", Initial: true}, {Name: "high"}, {Name: "done", Accepting: true}},
		Edges: []pattern.Edge{
			{From: 0, To: 1, Guard: []pattern.ClockBound{{Limit: 50, Upper: true, Strict: true}}, Reset: []int{0}},
			{From: 1, To: 2, Guard: []pattern.ClockBound{{Limit: 100, Upper: true, Strict: true}}},
		},
		Clocks: []string{"c"},
	}
	var got []string
	m := New(NewPlan(paper, zone.Always), Config{Report: func(m *Match) {
		got = append(got, fmt.Sprintf("reported %v: ends %d to %d", m.Weight, m.End.From(), m.End.To()))
	}})
	for _, piece := range []pattern.Piece{
		{Span: signal.Span{To: 25}, Costs: []float64{5, 5, 0}},
		{Span: signal.Span{From: 25, To: 35}, Costs: []float64{-25, 35, 0}},
	} {
		if err := cmp.Or(m.Feed(t.Context(), &piece), m.step(t.Context())); err != nil {
			t.Fatal(err)
		}
	}
	for i, list := range m.passed {
		for _, st := range list.states {
			got = append(got, fmt.Sprintf("%s %v: starts %d to %d", paper.Locations[i].Name, st.weight, st.keys.From(), st.keys.To()))
		}
	}
	want := []string{"reported 5: ends 0 to 35", "low -25: starts 0 to 35", "high 5: starts 0 to 25", "high -25: starts 0 to 35"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
