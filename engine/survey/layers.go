package survey

import (
	"cmp"
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
)

// patch is a region painted with one score.
type patch struct {
	zone.Region
	score float64
}

// layer is patches with the best first. A map is a few layers, so that it can grow
// without sorting or copying what it has. Their patches never change.
type layer struct {
	patches []patch
	// In a contour, all patches show the layer's score in place of their own, which
	// is right to within the tolerance.
	contour          bool
	score, tolerance float64
}

// newLayer sorts patches into a layer.
func newLayer(s pattern.Semiring, patches []patch) layer {
	slices.SortFunc(patches, func(a, b patch) int { return bestFirst(s, a.score, b.score) })
	return layer{patches: patches}
}

func (l *layer) scoreOf(i int) float64 {
	if l.contour {
		return l.score
	}
	return l.patches[i].score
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
	for last := len(s.layers) - 1; last >= 0 && len(s.layers[last].patches) < 2*len(added.patches); last-- {
		merged := make([]patch, 0, len(s.layers[last].patches)+len(added.patches))
		eachPatch(s.semiring, []layer{s.layers[last], added}, func(p *patch, _ *layer) bool {
			merged = append(merged, *p)
			return true
		})
		added, s.layers = layer{patches: merged}, s.layers[:last]
	}
	s.layers = append(s.layers, added)
}

// eachPatch yields the patches of all layers, the best first, until yield returns
// false. The patch is reused.
func eachPatch(s pattern.Semiring, layers []layer, yield func(*patch, *layer) bool) {
	next := make([]int, len(layers))
	var p patch
	for {
		// The best layer goes on until it falls behind the second best.
		best, second := -1, -1
		for i := range layers {
			switch {
			case next[i] == len(layers[i].patches):
			case best < 0 || s.Better(layers[i].scoreOf(next[i]), layers[best].scoreOf(next[best])):
				best, second = i, best
			case second < 0 || s.Better(layers[i].scoreOf(next[i]), layers[second].scoreOf(next[second])):
				second = i
			}
		}
		if best < 0 {
			return
		}
		l, limit := &layers[best], s.Zero()
		if second >= 0 {
			limit = layers[second].scoreOf(next[second])
		}
		for ; next[best] < len(l.patches) && !s.Better(limit, l.scoreOf(next[best])); next[best]++ {
			if p = (patch{l.patches[next[best]].Region, l.scoreOf(next[best])}); !yield(&p, l) {
				return
			}
		}
	}
}
