package survey

import (
	"cmp"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/zone"
)

// patch is a region painted with one score.
type patch struct {
	zone.Region
	score float64
}

// layer is patches with the best first. A map has a few layers, so that it can grow
// without sorting or copying what it has. They never change.
type layer []patch

// newLayer sorts patches into a layer.
func newLayer(s pattern.Semiring, patches []patch) layer {
	slices.SortFunc(patches, func(a, b patch) int { return bestFirst(s, a.score, b.score) })
	return patches
}

// contour is regions that all show one score, which is right to within the tolerance.
type contour struct {
	regions          regionList
	score, tolerance float64
}

// picture is what a map paints: either layers, or contours with the best first.
type picture struct {
	layers   []layer
	contours []contour
}

// eachPatch yields the patches with their tolerances, the best first, until yield returns
// false. It may leave out those within a hull that is not wanted. Callers must not change them.
func (pic picture) eachPatch(s pattern.Semiring, wanted func(hull zone.Region) bool, yield func(p *patch, tolerance float64) bool) error {
	var p patch
	for _, c := range pic.contours {
		more, err := c.regions.each(wanted, func(region zone.Region) bool {
			p = patch{region, c.score}
			return yield(&p, c.tolerance)
		})
		if !more {
			return err
		}
	}
	merge(s, pic.layers, func(p *patch) bool { return yield(p, 0) })
	return nil
}

// bestFirst orders scores.
func bestFirst(s pattern.Semiring, a, b float64) int {
	if s == pattern.Tropical {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(b, a)
}

// sortedLayers takes patches a few at a time. Each layer is at least twice as long
// as the next, so there are few, and a patch is moved only a few times.
type sortedLayers struct {
	semiring pattern.Semiring
	layers   []layer
}

func (s *sortedLayers) add(patches []patch) {
	if len(patches) == 0 {
		return
	}
	added := newLayer(s.semiring, patches)
	for last := len(s.layers) - 1; last >= 0 && len(s.layers[last]) < 2*len(added); last-- {
		merged := make(layer, 0, len(s.layers[last])+len(added))
		merge(s.semiring, []layer{s.layers[last], added}, func(p *patch) bool {
			merged = append(merged, *p)
			return true
		})
		added, s.layers = merged, s.layers[:last]
	}
	s.layers = append(s.layers, added)
}

// merge yields the patches of all layers, the best first, until yield returns false.
func merge(s pattern.Semiring, layers []layer, yield func(*patch) bool) {
	rest := slices.Clone(layers)
	for {
		// The best layer goes on until it falls behind the second best.
		best, second := -1, -1
		for i, l := range rest {
			switch {
			case len(l) == 0:
			case best < 0 || s.Better(l[0].score, rest[best][0].score):
				best, second = i, best
			case second < 0 || s.Better(l[0].score, rest[second][0].score):
				second = i
			}
		}
		if best < 0 {
			return
		}
		limit := s.Zero()
		if second >= 0 {
			limit = rest[second][0].score
		}
		for ; len(rest[best]) > 0 && !s.Better(limit, rest[best][0].score); rest[best] = rest[best][1:] {
			if !yield(&rest[best][0]) {
				return
			}
		}
	}
}
