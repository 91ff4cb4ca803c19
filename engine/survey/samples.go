package survey

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// doneColumns is the part of a sampled map that later rows leave as it is, unless
// the columns are thinned out or their rows made higher.
type doneColumns struct {
	samples [][]sample // of the first columns
	sorted  sortedLayers
}

// fill makes a map in which each sample of a total stands for its row up to the next column.
// Any other stands only for itself.
func (s *sampled) fill(ctx context.Context, m *Map) error {
	first := len(s.done.samples)
	samples := make([][]sample, len(s.columns)-first)
	err := forEach(ctx, len(samples), func(ctx context.Context, i int) (err error) {
		samples[i], err = s.samplesOf(ctx, first+i)
		return err
	})
	if err != nil {
		return err
	}
	done := 0
	for next := first + 1; next < len(s.columns) && s.columns[next].start+s.longest < s.at; next++ {
		done++
	}
	s.done.samples, s.done.sorted.semiring = append(s.done.samples, samples[:done]...), s.Semiring
	s.done.sorted.add(patchesOf(samples[:done]))
	m.samples = slices.Concat(s.done.samples, samples[done:])
	m.layers = append(slices.Clone(s.done.sorted.layers), newLayer(s.Semiring, patchesOf(samples[done:])))
	m.Longest = min(s.durations.all.To(), s.longest)
	m.Sampling = max(slice(s.first, 0, s.Width).Length()*signal.Time(min(s.stride, max(s.Width, s.next))), 1)
	return nil
}

func patchesOf(columns [][]sample) []patch {
	count := 0
	for _, samples := range columns {
		count += len(samples)
	}
	patches := make([]patch, 0, count)
	for _, samples := range columns {
		for _, s := range samples {
			patches = append(patches, s.patch)
		}
	}
	return patches
}

// scoredLayer is a sampled map's patches, each shrunk to the stretch that was scored.
func (m *Map) scoredLayer() layer {
	var patches []patch
	for _, samples := range m.samples {
		for _, s := range samples {
			patches = append(patches, patch{zone.Stretch(s.stretch), s.score})
		}
	}
	return newLayer(m.Semiring, patches)
}

// sampleIn is the stretch that stands for a cell of a sampled map.
func (m *Map) sampleIn(cell zone.Region) (stretch signal.Span, found bool) {
	best := m.Semiring.Zero()
	for _, samples := range m.samples {
		if len(samples) == 0 || samples[0].Start.Meet(cell.Start).Empty() {
			continue
		}
		for _, s := range samples {
			if _, meets := pointIn(s.Region, cell); meets && m.Semiring.Better(s.score, best) {
				stretch, best, found = s.stretch, s.score, true
			}
		}
	}
	return stretch, found
}

// sample is a patch, and the stretch whose score it shows.
type sample struct {
	patch
	stretch signal.Span
}

func (s *sampled) samplesOf(ctx context.Context, i int) ([]sample, error) {
	c := s.columns[i]
	best := c.best
	if c.machine != nil {
		best = slices.Clone(best)
		if err := c.machine.Peek(ctx, func(m *machine.Match) { s.note(best, m) }); err != nil {
			return nil, err
		}
	}
	starts := signal.Span{From: c.start, To: min(s.startAt(s.next), s.Span.To)}
	if i+1 < len(s.columns) {
		starts.To = s.columns[i+1].start
	}
	var samples []sample
	for row, found := range best {
		if found.score == s.Semiring.Zero() {
			continue
		}
		shown := zone.Region{Start: zone.During(starts), End: zone.Until(s.at), Duration: s.durations.cells[row]}
		stretch, scored := pointIn(found.Region, zone.Region{Start: zone.Always, End: zone.Always, Duration: shown.Duration})
		covered := shown
		if !s.Semiring.Totals() { // what is painted as a match must be one
			covered = found.Region
		}
		if region, ok := shown.Meet(covered); ok && scored {
			samples = append(samples, sample{patch{region, found.score}, stretch})
		}
	}
	return slices.Clone(samples), nil // without the room that append has left
}
