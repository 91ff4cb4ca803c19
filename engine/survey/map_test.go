package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine/brute"
	"zonescope/internal/zone"
)

// drawn is a map by one method, beside the plain matcher's zones.
type drawn struct {
	*Map
	view    View
	plain   []patch
	matches []patch // the Boolean zones
}

func drawBy(c brute.Case, s pattern.Semiring, first func(*mapper) method) (drawn, error) {
	sizes := []int{1, 2, 4, 5, 10} // these divide every step, so no score is confined between two ticks
	o := MapOptions{Semiring: s, Axes: Axes(c.Rand.IntN(2)), Width: sizes[c.Rand.IntN(5)], Height: sizes[c.Rand.IntN(5)]}
	if from := c.Rand.IntN(c.Steps()); c.Rand.IntN(3) == 0 {
		o.Span = c.Span(from, from+1+c.Rand.IntN(c.Steps()))
	}
	ctx := context.Background()
	blockPieces = 1 + c.Rand.IntN(40)
	survey, err := New(c.Program, c.Log.Header, Options{NoEvents: true, Map: &o})
	if err != nil {
		return drawn{}, err
	}
	survey.known = c.Log.Span
	survey.mapper.restart(first(survey.mapper))
	// The rows come in parts, and the map is looked at in between.
	for _, until := range cuts(c) {
		if err = survey.Advance(ctx, c.Log, until); err == nil && c.Rand.IntN(2) == 0 {
			_, err = survey.Map(ctx)
		}
	}
	_, finishErr := survey.Finish(ctx)
	m, mapErr := survey.Map(ctx)
	if err = errors.Join(err, finishErr, mapErr); err != nil {
		return drawn{}, err
	}
	plain, err := plainZones(c.Program, c.Log, s, c.Log.Span)
	matches, matchErr := plainZones(c.Program, c.Log, pattern.Boolean, c.Log.Span)
	return drawn{m, m.Overview(o.Axes, o.Width, o.Height), plain, matches}, errors.Join(err, matchErr)
}

// eachCell checks what each cell shows against its best score. Empty is the semiring's zero.
func (d drawn) eachCell(check func(column, row int, shown, best float64) error) error {
	for i, shown := range d.Render(d.view, nil) {
		column, row := i%d.view.Width, i/d.view.Width
		if math.IsNaN(shown) {
			shown = d.Semiring.Zero()
		}
		tie := shown == pattern.Barely
		if tie {
			shown = 0
		}
		best := bestIn(d.plain, d.Semiring, d.view.cell(column, row))
		if d.Semiring == pattern.SupInf && d.Sampling == 0 {
			if matched := bestIn(d.matches, pattern.Boolean, d.view.cell(column, row)) > 0; matched != (shown >= 0 && !tie) && (!matched || d.slot == 0) {
				return fmt.Errorf("cell %d, %d shows %v, a tie: %v; matched: %v", column, row, shown, tie, matched)
			}
		}
		if err := check(column, row, shown, best); err != nil {
			return fmt.Errorf("%v cell %d, %d of %+v shows %v and has %v: %w", d.Semiring, column, row, d.view, shown, best, err)
		}
	}
	return nil
}

func (d drawn) checkPoints() error {
	for cell := range d.Cells(d.view) {
		score := bestIn(d.plain, d.Semiring, zone.Stretch(cell.Stretch))
		if _, inside := zone.Stretch(cell.Stretch).Meet(d.view.cell(cell.Column, cell.Row)); !inside || !near(cell.Score, score, d.Tolerance) {
			return fmt.Errorf("%v: %+v has the score %v; inside: %v", d.Semiring, cell, score, inside)
		}
	}
	return nil
}

func near(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance*(1+1e-9) }

func TestExactMapsShowAndSelectTheBestOfEachCell(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 100, brute.Size{Rows: 10, Locations: 4, Limit: 4}, func(c brute.Case) error {
		for _, s := range brute.Semirings {
			d, err := drawBy(c, s, func(d *mapper) method { return newExact(d) })
			if err != nil {
				return err
			}
			if c.Rand.IntN(2) == 0 {
				d.view.Until = new(c.Span(0, c.Rand.IntN(c.Steps())).To)
			}
			if err := errors.Join(d.checkPoints(), d.eachCell(func(column, row int, shown, best float64) error {
				v, err := d.Select(t.Context(), d.view, column, row)
				if shown != best || v == nil && best != s.Zero() || v != nil && v.Score != best {
					return errors.Join(err, fmt.Errorf("selected %+v", v))
				}
				return err
			})); err != nil {
				return err
			}
		}
		return nil
	})
}

func TestContoursKeepTheirPromises(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 150, brute.Size{Rows: 60, Locations: 4, Limit: 3}, func(c brute.Case) (err error) {
		noisy := c.Rand.IntN(4) > 0
		for i := 0; noisy && i < 2*len(c.Rows); i++ {
			c.Rows[i/2].Values[i%2] += c.Rand.NormFloat64()
		}
		c.Program, c.Log, err = c.Compile()
		if err != nil {
			return err
		}
		d, err := drawBy(c, pattern.Semiring(c.Rand.IntN(5)/4), func(d *mapper) method { return newContours(d, levels{}) })
		if err != nil {
			return err
		}
		lowest, highest := math.Inf(1), math.Inf(-1)
		err = d.eachCell(func(column, row int, shown, best float64) error {
			if !math.IsInf(best, 0) {
				lowest, highest = min(lowest, best), max(highest, best)
			}
			if !near(shown, best, d.Tolerance) {
				return fmt.Errorf("the tolerance is %v", d.Tolerance)
			}
			return nil
		})
		if d.Fitted > 0 { // the range is that of both views
			lowest, highest = min(lowest, d.Lowest), max(highest, d.Highest)
		}
		if d.slot != 0 || !noisy && !d.Exact || lowest < highest && d.Tolerance > (highest-lowest)/16 {
			return fmt.Errorf("scores from %v to %v: %s", lowest, highest, d.Accuracy())
		}
		return errors.Join(err, d.checkPoints())
	})
}

// fixedContours is a survey whose contours are never drawn anew, so that a test can coarsen them.
func fixedContours(c brute.Case) (*Survey, *contours, error) {
	s, err := New(c.Program, c.Log.Header, Options{NoEvents: true, Map: &MapOptions{Width: 10, Height: 10}})
	if err != nil {
		return nil, nil, err
	}
	method := newContours(s.mapper, levels{})
	s.mapper.restart(method)
	s.mapper.nextCheck = math.MaxInt
	return s, method, nil
}

// checkTolerance holds each cell of such a survey's map against the plain matcher.
func checkTolerance(ctx context.Context, c brute.Case, s *Survey) error {
	m, mapErr := s.Map(ctx)
	plain, plainErr := plainZones(c.Program, c.Log, pattern.SupInf, c.Log.Span)
	matches, matchErr := plainZones(c.Program, c.Log, pattern.Boolean, c.Log.Span)
	if err := errors.Join(mapErr, plainErr, matchErr); err != nil {
		return err
	}
	return drawn{m, m.Overview(ByDuration, 10, 10), plain, matches}.eachCell(func(_, _ int, shown, best float64) error {
		if !near(shown, best, m.Tolerance) {
			return fmt.Errorf("the tolerance is %v", m.Tolerance)
		}
		return nil
	})
}

// A band that is made late has no regions of its own from before then.
func TestContoursKeepTheirToleranceWhenBandsAreDropped(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 100, brute.Size{Rows: 40, Locations: 3, Limit: 3}, func(c brute.Case) error {
		ctx := t.Context()
		s, method, err := fixedContours(c)
		if err != nil {
			return err
		}
		err = s.Advance(ctx, c.Log, c.Log.Span.To)
		for _, b := range slices.Clone(method.bands) {
			if b != method.border && !method.needsNoHysteresis(b) && c.Rand.IntN(2) == 0 {
				err = errors.Join(err, method.drop(b))
			}
		}
		return errors.Join(err, checkTolerance(ctx, c, s))
	})
}

func TestAThinnedBorderPaintsOnlyMatchesAndKeepsItsTolerance(t *testing.T) {
	useBatches(t, 1)
	thinned := 0
	brute.ForAll(t, 300, brute.Size{Rows: 40, Locations: 3, Limit: 3}, func(c brute.Case) error {
		ctx := t.Context()
		blockPieces = 1 + c.Rand.IntN(20)
		s, method, err := fixedContours(c)
		if err != nil {
			return err
		}
		half := c.Span(0, c.Steps()/2).To
		err = s.Advance(ctx, c.Log, half)
		s.mapper.block.from, s.mapper.block.ends = half, []signal.Time{half + c.Step} // as if the next block had been too much work
		if !method.thinBorder() {
			return err
		}
		thinned++
		method.border.slot = c.Step * signal.Time(1+c.Rand.IntN(8))
		err = errors.Join(err, s.Advance(ctx, c.Log, c.Log.Span.To))
		return errors.Join(err, checkTolerance(ctx, c, s))
	})
	if thinned == 0 {
		t.Error("no border was thinned")
	}
}

// Many columns over few rows, with no clock that is reset, so that most take transfers.
func TestTotalsOfManyStartsAreThoseOfEachAlone(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 300, brute.Size{Rows: 30, Locations: 3, Limit: 3}, func(c brute.Case) (err error) {
		for i := range c.Edges {
			c.Edges[i].Reset = nil
		}
		c.Program, c.Log, err = c.Compile()
		if err != nil {
			return err
		}
		d, err := drawBy(c, brute.Semirings[2+c.Rand.IntN(2)], func(d *mapper) method {
			d.Width = 20
			return newSampled(d)
		})
		if err != nil {
			return err
		}
		d.view = d.Overview(ByDuration, 20, d.view.Height)
		return d.checkLeftEdges()
	})
}

// checkLeftEdges holds each cell of a sampled map against the best score of its first start.
func (d drawn) checkLeftEdges() error {
	return errors.Join(d.checkPoints(), d.eachCell(func(column, row int, shown, _ float64) error {
		edge := d.view.cell(column, row)
		edge.Start, edge.Duration = zone.At(edge.Start.From()), edge.Duration.Whole()
		if want := bestIn(d.plain, d.Semiring, edge); shown != want {
			return fmt.Errorf("its left edge has %v", want)
		}
		return nil
	}))
}

func TestSampledMapsShowExactScoresOfTheirSamples(t *testing.T) {
	useBatches(t, 1)
	brute.ForAll(t, 100, brute.Size{Rows: 12, Locations: 4, Limit: 4}, func(c brute.Case) error {
		d, err := drawBy(c, brute.Semirings[c.Rand.IntN(4)], func(d *mapper) method { return newSampled(d) })
		if err != nil {
			return err
		}
		err = d.eachCell(func(_, _ int, shown, best float64) error {
			if !d.Semiring.Totals() && shown > best {
				return errors.New("it shows more than it holds")
			}
			return nil
		})
		d.view = d.Overview(ByDuration, d.view.Width, d.view.Height)
		return errors.Join(err, d.checkLeftEdges())
	})
}
