package search

import (
	"context"
	"errors"
	"fmt"

	"zonescope/engine/pattern"
	"zonescope/internal/machine"
)

// A total cannot be bisected, so its one pass must be allowed to take long, but
// not for ever. It may take totalWork, which is some seconds, and totalWorkPerPiece
// more for each piece, which is enough for some hundreds of states.
const (
	totalWork         = 500_000_000
	totalWorkPerPiece = 50_000
)

// BestTotal finds a run with the best total.
func (s *Searcher) BestTotal(ctx context.Context, q Query, semiring pattern.Semiring) (*Found, error) {
	best, m := pass{Query: q}, s.matcher.machine
	m.Reset(machine.Config{
		Semiring: semiring, Starts: q.Starts, EndsOnly: true, Trace: true, Budget: totalWork,
		Report: func(match *machine.Match) { best.consider(match, semiring) },
		Watch: func(*pattern.Piece) error {
			m.Budget += totalWorkPerPiece
			return nil
		},
	})
	err := m.Read(ctx, s.program, s.log, s.span(q))
	if errors.Is(err, machine.ErrBudget) {
		return nil, fmt.Errorf("%w: a total must weigh every way of setting its timers, and by %s s %s; "+
			"use the worst margin, score a shorter stretch, use a log with fewer rows a second, or take a lower bound off a timer",
			machine.ErrTooComplex, s.log.Tick.Format(m.Reached()), err.Error())
	}
	if err != nil || !best.found {
		return nil, err
	}
	found := s.newFound(&best, semiring)
	stays := found.Stays // those that are not yet over
	return found, s.program.Pieces(ctx, s.log, found.Stretch(), semiring, func(piece *pattern.Piece) bool {
		for stays[0].To <= piece.From {
			stays = stays[1:]
		}
		for i := 0; i < len(stays) && stays[i].From < piece.To; i++ {
			if stay := &stays[i]; stay.Length() > 0 && (!piece.Continues || stay.From >= piece.From) {
				stay.Weight = semiring.Times(stay.Weight, piece.Costs[stay.Location])
			}
		}
		return true
	})
}
