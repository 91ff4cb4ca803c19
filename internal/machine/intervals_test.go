package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

func TestIntervalsAgreeWithThePlainMatcher(t *testing.T) {
	var tried [Timers + 1]int
	brute.ForAll(t, 2500, brute.Size{Rows: 40, Locations: 5, Limit: 8, Windows: true}, func(c brute.Case) (err error) {
		if c.Rand.IntN(4) > 0 {
			c.Program, err = c.CompileLine(brute.RandomLine(c.Rand, c.Step))
		}
		if err != nil {
			return err
		}
		detail, suffices := NewPlan(&c.Program.Automaton, zone.Always).leastDetail(c.Log.Span.Length())
		if !suffices {
			return nil
		}
		tried[detail]++
		if err := checkIntervals(t.Context(), c, detail); err != nil {
			return fmt.Errorf("%w\nfor %+v", err, c.Program.Automaton)
		}
		return nil
	})
	if 4*slices.Min(tried[:]) <= slices.Max(tried[:]) {
		t.Errorf("too few problems suit each detail: %v", tried)
	}
}

func checkIntervals(ctx context.Context, c brute.Case, detail Detail) error {
	plan := NewPlan(&c.Program.Automaton, zone.Always)
	plain, plainErr := matches(c, plainPlan(c), Config{Semiring: pattern.Boolean})
	track, cutErr := Cut(ctx, c.Program, c.Log, c.Log.Span, 0)
	if err := errors.Join(plainErr, cutErr); err != nil {
		return err
	}
	from, to := someStarts(c), zone.After(c.Span(c.Steps()/2, c.Steps()-c.Rand.IntN(c.Steps()/2)))
	var allStarts, startsTo, endsFrom []zone.Range
	for _, m := range plain {
		allStarts = append(allStarts, m.Start)
		if region, ok := m.Meet(zone.Region{Start: zone.Always, End: to, Duration: zone.Always}); ok {
			startsTo = append(startsTo, region.Start)
		}
		for _, start := range from {
			if region, ok := m.Meet(zone.Region{Start: start, End: zone.Always, Duration: zone.Always}); ok {
				endsFrom = append(endsFrom, region.End)
			}
		}
	}
	starts, startsErr := plan.Starts(ctx, track, to)
	ends, endsErr := plan.Ends(ctx, track, from...)
	open, openErr := plan.OpenStarts(ctx, track)
	wantOpen, zonesErr := plan.newRewinder(track, nowhere).starts(ctx, track, true)
	links, linksErr := plan.Links(ctx, detail, track, zone.Always)
	return errors.Join(startsErr, endsErr, openErr, zonesErr, linksErr,
		differ("starts", starts, startsTo), differ("ends", ends, endsFrom), differ("open starts", open, wantOpen),
		differ("linked starts", links.Starts, allStarts), checkLinks(links, plain))
}

func differ(what string, got, want []zone.Range) error {
	want = zone.Union(want)
	if !slices.Equal(got, want) {
		return fmt.Errorf("%s %v, want %v", what, got, want)
	}
	return nil
}

func checkLinks(links Links, plain []Match) error {
	sets, want := NewSets(len(links.Starts)), []Owned{}
	for _, m := range plain {
		want = append(want, Owned{m.End, max(slices.IndexFunc(links.Starts, func(r zone.Range) bool { return !r.Meet(m.Start).Empty() }), 0)})
	}
	want = sets.JoinTouching(want)
	for i := range sets {
		if links.First(i) != sets.First(i) {
			return fmt.Errorf("links %v, want the sets %v", links, sets)
		}
	}
	if !slices.EqualFunc(links.Ends, want, func(a, b Owned) bool { return a.Range == b.Range && sets.First(a.Origin) == sets.First(b.Origin) }) {
		return fmt.Errorf("links %v, want the ends %v", links, want)
	}
	return nil
}

func TestZonesTakeOverFromAPassThatKeepsTooMuch(t *testing.T) {
	limit := maxIntervals
	t.Cleanup(func() { maxIntervals = limit })
	refused := 0
	brute.ForAll(t, 300, noisy, func(c brute.Case) error {
		plan := NewPlan(&c.Program.Automaton, zone.Always)
		track, cutErr := Cut(t.Context(), c.Program, c.Log, c.Log.Span, 0)
		maxIntervals = limit
		want, wantErr := plan.Starts(t.Context(), track, zone.Always)
		maxIntervals = c.Rand.IntN(20)
		got, err := plan.Starts(t.Context(), track, zone.Always)
		if _, err := plan.Links(t.Context(), Stays, track, zone.Always); errors.Is(err, ErrBudget) {
			refused++
		}
		return errors.Join(cutErr, wantErr, err, differ("starts", got, want))
	})
	if refused == 0 {
		t.Error("no pass reached the limit")
	}
}

func TestATrimmedTrackHasTheSameMatches(t *testing.T) {
	brute.ForAll(t, 400, noisy, func(c brute.Case) error {
		ctx, plan := t.Context(), NewPlan(&c.Program.Automaton, zone.Always)
		want, err := matches(c, plan, Config{Semiring: pattern.Boolean})
		var got []Match
		m := New(plan, Config{Semiring: pattern.Boolean, Report: func(m *Match) { got = append(got, *m) }})
		for from := 0; from < c.Steps() && err == nil; {
			to := min(from+1+c.Rand.IntN(30), c.Steps())
			track, cutErr := Cut(ctx, c.Program, c.Log, c.Span(from, to), 0)
			track, _, trimErr := plan.Trim(ctx, track)
			from, err = to, errors.Join(cutErr, trimErr, track.Feed(ctx, m))
		}
		err = errors.Join(err, m.Flush(ctx))
		for range 300 {
			from := c.Rand.IntN(c.Steps())
			stretch := zone.Stretch(c.Span(from, from+1+c.Rand.IntN(12)))
			if bestIn(got, pattern.Boolean, stretch) != bestIn(want, pattern.Boolean, stretch) {
				return fmt.Errorf("the trimmed track differs on %v", stretch)
			}
		}
		return err
	})
}
