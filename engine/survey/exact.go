package survey

import (
	"context"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/machine"
)

// What an exact map may take: about a second, and 60 MB.
const (
	exactWork    = 400_000_000
	exactPatches = 1_000_000
	// exactHeadStart is the share of both that may be spent ahead of the rows read.
	// A log that is far too dense shows it within this much.
	exactHeadStart = 0.03
	// Past this many rows the work allowed shrinks, so as not to hold up the first picture.
	smallLog = 50_000
	// The share that may be spent is worked out once in this many pieces.
	exactCheckPieces = 16
)

// exact draws the plain matcher's zones.
type exact struct {
	*mapper
	machine *machine.Machine
	sorted  sortedLayers
	fresh   []patch // not yet in sorted
	count   int
}

func newExact(d *mapper) *exact {
	e := &exact{mapper: d, sorted: sortedLayers{semiring: d.Semiring}}
	e.machine = machine.New(d.plan, machine.Config{
		Semiring: d.Semiring, Starts: d.starts(),
		Report: func(m *machine.Match) {
			e.fresh, e.count = append(e.fresh, patch{m.Region, m.Weight}), e.count+1
		},
	})
	return e
}

func (e *exact) coarser() method {
	if e.Semiring.Totals() {
		return newSampled(e.mapper)
	}
	return newContours(e.mapper, levels{})
}

func (e *exact) read(ctx context.Context, b *block) error {
	needed := e.needed()
	rows, err := e.rowsIn(needed)
	if err != nil {
		return err
	}
	first, err := e.densest.Index(needed.From)
	if err != nil {
		return err
	}
	truths := make([]float64, b.locations)
	for i := range b.ends {
		if i%exactCheckPieces == 0 {
			ahead, err := e.densest.Index(b.ends[min(i+exactCheckPieces, len(b.ends))-1])
			if err != nil {
				return err
			}
			done := float64(ahead-first+1) / float64(rows+1)
			share := min(exactHeadStart+2*done, 1)
			e.machine.Budget = int(share * float64(exactWork/(1+rows/smallLog)))
			if float64(e.count) > share*exactPatches {
				return machine.ErrBudget
			}
		}
		piece := b.piece(i)
		if e.Semiring == pattern.Boolean {
			piece.Costs = truthsOf(piece.Costs, truths)
		}
		if err := e.machine.Feed(ctx, &piece); err != nil {
			return err
		}
	}
	return nil
}

// truthsOf puts the Boolean costs of grades into truths.
func truthsOf(grades, truths []float64) []float64 {
	for location, grade := range grades {
		truths[location] = pattern.Boolean.Zero()
		if grade >= 0 {
			truths[location] = pattern.Boolean.One()
		}
	}
	return truths
}

func (e *exact) fill(ctx context.Context, m *Map) error {
	e.sorted.add(e.fresh)
	e.fresh = nil
	var open []patch
	err := e.machine.Peek(ctx, func(m *machine.Match) { open = append(open, patch{m.Region, m.Weight}) })
	m.layers = append(slices.Clone(e.sorted.layers), newLayer(e.Semiring, open))
	return err
}
