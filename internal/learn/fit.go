package learn

import (
	"context"
	"math"
	"slices"
)

// fit makes the model that tells the occurrences best from the rest of the sample. It also tries one without
// the small moves, which may vary as much as a heartbeat's T wave, and some with fewer moves and room for margins.
func (g *grid) fit(ctx context.Context, s *shape, found []occurrence, sample cells) *model {
	const small, light, hardlyAny = 0.55, 0.33, 0.005
	try := func(moves []move) (*model, float64) {
		for {
			m := newModel(g, s, moves, sureOnes(found))
			if len(m.bounds()) == 0 {
				return m, 0
			}
			errors := (&trial{m, m.excerpt(sample, m.read), found}).calibrate(ctx)
			firm := m.firmMoves(moves)
			if len(firm) == 0 || len(firm) == len(moves) || ctx.Err() != nil {
				return m, errors
			}
			moves = firm
		}
	}
	moves := s.moves(g)
	best, errors := try(moves)
	noticeable, fewest := max(0.5, hardlyAny*float64(len(found))), 2
	if s.count < enough {
		fewest = 3
	}
	large := slices.DeleteFunc(slices.Clone(moves), func(mv move) bool { return math.Abs(mv.height) < small })
	if s.count >= enough && slices.ContainsFunc(large, func(mv move) bool { return !mv.discrete }) && len(large) < len(moves) {
		// Where both do as well, the small moves stay if any of them is a good part of the shape.
		slight := !slices.ContainsFunc(moves, func(mv move) bool { return math.Abs(mv.height) < small && mv.weight() > light*moves[0].weight() })
		if m, e := try(large); e < errors-noticeable || slight && e < errors+noticeable {
			best, errors, moves = m, e, large
		}
	}
	// The search does not see flags and texts, so it cannot tell whether their changes matter, and they stay.
	changes := slices.DeleteFunc(slices.Clone(moves), func(mv move) bool { return !mv.discrete })
	moves = slices.DeleteFunc(slices.Clone(moves), func(mv move) bool { return mv.discrete })
	earliest := slices.SortedStableFunc(slices.Values(moves), func(a, b move) int { return a.to - b.to })
	for n := min(len(moves)-1, 3); n >= fewest; n-- {
		for _, fewer := range [][]move{moves[:n], earliest[:n]} {
			if errors <= noticeable {
				return best
			}
			if m, e := try(slices.Concat(changes, fewer)); e < errors-noticeable {
				best, errors = m, e
			}
		}
	}
	return best
}

// firmMoves leaves out the moves whose state would also hold, at the model's tolerance, on a
// signal that does not move. If there is no such state, it gives all the moves.
func (m *model) firmMoves(moves []move) []move {
	var firm []move
	lost := false
	for _, s := range m.states {
		for _, mv := range s.moves {
			if slices.ContainsFunc(s.bounds, func(b *bound) bool {
				return b.essential && b.feature == mv.feature && b.limit(m.tolerance)*mv.height <= 0
			}) {
				lost = true
			} else {
				firm = append(firm, mv)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(moves), func(mv move) bool {
		return lost && !mv.discrete && !slices.ContainsFunc(firm, func(f move) bool { return f.channel == mv.channel && f.cells == mv.cells })
	})
}
