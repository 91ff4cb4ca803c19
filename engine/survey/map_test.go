package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"zonescope/engine/internal/brute"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
)

// drawn is a map by one method, beside the plain matcher's zones.
type drawn struct {
	*Map
	view  View
	plain []patch
}

func drawBy(c brute.Case, s pattern.Semiring, method func(*drawing, context.Context) (*Map, error)) (drawn, error) {
	sizes := []int{1, 2, 4, 5, 10} // these divide every step, so no score is confined between two ticks
	o := MapOptions{Semiring: s, Axes: Axes(c.Rand.IntN(2)), Width: sizes[c.Rand.IntN(5)], Height: sizes[c.Rand.IntN(5)]}
	if from := c.Rand.IntN(c.Steps()); c.Rand.IntN(3) == 0 {
		o.Span = c.Span(from, from+1+c.Rand.IntN(c.Steps()))
	}
	d, err := newDrawing(context.Background(), c.Program, c.Log, o)
	if err != nil {
		return drawn{}, err
	}
	m, err := method(d, context.Background())
	if err != nil {
		return drawn{}, err
	}
	plain, err := plainZones(c.Program, c.Log, s, c.Log.Span)
	return drawn{m, m.Overview(o.Axes, o.Width, o.Height), plain}, err
}

// eachCell checks what each cell shows against its best score. Empty is the semiring's zero.
func (d drawn) eachCell(check func(column, row int, shown, best float64) error) error {
	for i, shown := range d.Render(d.view, nil) {
		column, row := i%d.view.Width, i/d.view.Width
		if math.IsNaN(shown) {
			shown = d.Semiring.Zero()
		}
		best := bestIn(d.plain, d.Semiring, d.view.cell(column, row))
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
	brute.ForAll(t, 100, brute.Size{Rows: 10, Locations: 4, Limit: 4}, func(c brute.Case) error {
		for _, s := range brute.Semirings {
			d, err := drawBy(c, s, (*drawing).exact)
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
	brute.ForAll(t, 150, brute.Size{Rows: 60, Locations: 4, Limit: 3}, func(c brute.Case) (err error) {
		noisy := c.Rand.IntN(4) > 0
		for i := 0; noisy && i < 2*len(c.Rows); i++ {
			c.Rows[i/2].Values[i%2] += c.Rand.NormFloat64()
		}
		if c.Program, c.Log, err = c.Compile(); err != nil {
			return err
		}
		d, err := drawBy(c, pattern.Semiring(c.Rand.IntN(5)/4), (*drawing).contours)
		matches, matchErr := plainZones(c.Program, c.Log, pattern.Boolean, c.Log.Span)
		if err = errors.Join(err, matchErr); err != nil {
			return err
		}
		lowest, highest := math.Inf(1), math.Inf(-1)
		err = d.eachCell(func(column, row int, shown, best float64) error {
			if !math.IsInf(best, 0) {
				lowest, highest = min(lowest, best), max(highest, best)
			}
			matched := bestIn(matches, pattern.Boolean, d.view.cell(column, row)) > 0
			if !near(shown, best, d.Tolerance) || noisy && matched != (shown >= 0) {
				return fmt.Errorf("the tolerance is %v; matched: %v", d.Tolerance, matched)
			}
			return nil
		})
		if d.Border != 0 || !noisy && !d.Exact || lowest < highest && d.Tolerance > (highest-lowest)/16 {
			return fmt.Errorf("scores from %v to %v: %s", lowest, highest, d.Accuracy())
		}
		return errors.Join(err, d.checkPoints())
	})
}

func TestSampledMapsShowExactScoresOfTheirSamples(t *testing.T) {
	brute.ForAll(t, 100, brute.Size{Rows: 12, Locations: 4, Limit: 4}, func(c brute.Case) error {
		d, err := drawBy(c, brute.Semirings[c.Rand.IntN(4)], (*drawing).sampled)
		if err != nil {
			return err
		}
		d.view = d.Overview(ByDuration, d.view.Width, d.view.Height)
		return errors.Join(d.checkPoints(), d.eachCell(func(column, row int, shown, _ float64) error {
			edge := d.view.cell(column, row)
			edge.Start, edge.Duration = zone.At(edge.Start.From()), edge.Duration.Whole()
			if want := bestIn(d.plain, d.Semiring, edge); shown != want {
				return fmt.Errorf("its left edge has %v", want)
			}
			return nil
		}))
	})
}
