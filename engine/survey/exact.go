package survey

import (
	"context"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/pattern"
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
)

// exact is the plain matcher's zones.
func (d *drawing) exact(ctx context.Context) (*Map, error) {
	var patches []patch
	budget := exactWork / (1 + d.rows/smallLog)
	m := machine.New(d.plan, machine.Config{
		Semiring: d.Semiring, Starts: d.starts(), Budget: budget,
		Report: func(match *machine.Match) { patches = append(patches, patch{match.Region, match.Weight}) },
	})
	pieces, firstRow := 0, d.densest.Index(d.read.From)
	m.Watch = func(piece *pattern.Piece) error {
		spent := max(float64(m.Work())/float64(budget), float64(len(patches))/exactPatches)
		if pieces++; spent > exactHeadStart && (pieces%16 == 0 || spent > 1) {
			done := float64(d.densest.Index(piece.From)-firstRow) / float64(d.rows+1)
			if spent > min(exactHeadStart+2*done, 1) {
				return machine.ErrBudget
			}
		}
		return nil
	}
	if err := m.Read(ctx, d.program, d.log, d.read); err != nil {
		return nil, err
	}
	slices.SortFunc(patches, func(a, b patch) int { return d.bestFirst(a.score, b.score) })
	result := &Map{Exact: true, patches: patches}
	d.finish(result)
	return result, nil
}
