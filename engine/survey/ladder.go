package survey

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/internal/search"
	"zonescope/engine/pattern"
)

const (
	maxDistinct = 48  // up to this many different margins, each gets its own band
	maxBands    = 160 // past this many, one band takes the other matches and one the misses
)

// band is one contour of the worst margin. A condition switches on where its
// grade reaches level+slack and off below level−slack, so that noise does not
// chatter, and the contour lies between the true ones of those two margins.
type band struct {
	level, slack float64
	reach        float64 // the margins from level up to here are the band's own
	shown        float64
	// base is the lowest band, which holds every run. Its level is the least margin.
	base    bool
	allowed allowance
	patches []patch
	drawn   bool
}

// rigid reports whether the band is cut where no slack would make a difference.
func (b *band) rigid() bool { return b.base || math.IsInf(b.level, 1) }

func (b *band) on() float64 {
	if b.base {
		return search.AnyMargin
	}
	return b.level + b.slack
}

// off never lies below 0 for a band of matches, which so stays within their border.
func (b *band) off() float64 {
	if b.base {
		return search.AnyMargin
	}
	if b.level > 0 {
		return max(b.level-b.slack, 0)
	}
	return b.level - b.slack
}

// ladder is bands from the highest to the lowest.
type ladder []*band

// margins sums up the finite grades of a log.
type margins struct {
	lowest, highest float64
	distinct        []float64 // in order; more than maxDistinct stands for many
}

func (d *drawing) margins(ctx context.Context) (margins, error) {
	found := margins{lowest: math.Inf(1), highest: math.Inf(-1)}
	err := d.program.Grades(ctx, d.log, d.read, func(piece *pattern.Piece) bool {
		for _, grade := range piece.Costs {
			if math.IsInf(grade, 0) {
				continue
			}
			if grade < found.lowest {
				found.lowest = grade
			}
			if grade > found.highest {
				found.highest = grade
			}
			if len(found.distinct) <= maxDistinct {
				if at, known := slices.BinarySearch(found.distinct, grade); !known {
					found.distinct = slices.Insert(found.distinct, at, grade)
				}
			}
		}
		return true
	})
	if len(found.distinct) == 0 {
		found.lowest, found.highest = 0, 0
	}
	return found, err
}

// span is the width of the margins, which may be more than a float holds.
func (m margins) span() float64 { return min(m.highest-m.lowest, math.MaxFloat64) }

func crispBand() *band { return &band{level: math.Inf(1), reach: math.Inf(1), shown: math.Inf(1)} }

// booleanLadder is the matches alone.
func booleanLadder() ladder { return ladder{{reach: math.Inf(1), shown: math.Inf(1)}} }

// exactLadder has a band for each grade.
func exactLadder(grades []float64) ladder {
	bands := ladder{crispBand()}
	for i, grade := range slices.Backward(grades) {
		bands = append(bands, &band{level: grade, reach: grade, shown: search.Margin(grade), base: i == 0})
	}
	return bands
}

// evenLadder has a band at each multiple of step from top down to focus, one of
// them at 0 with no slack. Further down the bands widen with their distance from
// the top: a map that shows them has that much more range.
func evenLadder(lowest, focus, top, step float64) ladder {
	bands := ladder{crispBand()}
	for reach, rung := top, math.Floor(top/step); ; {
		b := &band{level: rung * step, reach: reach, slack: step}
		if b.level == 0 {
			b.slack = 0
		}
		if b.level <= lowest || len(bands) > maxBands && b.level < 0 {
			b.level, b.slack, b.base = lowest, 0, true
		}
		b.shown = b.level/2 + b.reach/2
		if bands = append(bands, b); b.base {
			return bands
		}
		stride := 1.0
		if b.level < focus {
			stride = max(1, math.Floor((top-b.level)/step/20))
		}
		if rung > 0 && (stride > rung || len(bands) >= maxBands) {
			stride = rung
		}
		reach, rung = b.level, rung-stride
	}
}

// tolerance is how far the best score of a cell that shows band i may be from what it shows.
func (l ladder) tolerance(i int) float64 {
	b := l[i]
	if math.IsInf(b.shown, 0) {
		return 0
	}
	// The cell lies outside every higher band. The crisp one has no finite reach.
	highest := l[1].reach
	for j := 1; j < i; j++ {
		if l[j].drawn {
			highest = min(highest, l[j+1].reach+l[j].slack)
		}
	}
	return max(search.Margin(highest)-b.shown, b.shown-search.Margin(b.level)+b.slack)
}

// border is the band of the lowest matches, or nil.
func (l ladder) border() *band {
	for _, b := range slices.Backward(l) {
		if b.level >= 0 {
			return b
		}
	}
	return nil
}
