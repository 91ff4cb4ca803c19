package diagram

import (
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

// Grid is the step of the positions that are chosen here, and that drags snap to.
const Grid = 10.0

// smallPane is the size of the canvas in a small window, which a layout should fit.
var smallPane = geom.Pt(410, 260)

// Arrange places every state anew, and resets every bend to automatic.
func Arrange(p *pattern.Pattern) *pattern.Pattern {
	best, bestScore := p, 0.0
	for _, columns := range columnCounts(len(p.States)) {
		g := newGrid(p, columns)
		meanCost := g.improve()
		next := spread(p, g.cells)
		size := New(next).Bounds.Size()
		// A drawing with fewer columns has to be clearly larger or tidier to win.
		if score := min(smallPane.X/size.X, smallPane.Y/size.Y, 1) / meanCost; score > bestScore*1.05 {
			best, bestScore = next, score
		}
	}
	return best
}

// columnCounts lists the widths worth trying, widest first.
func columnCounts(states int) (counts []int) {
	square := int(math.Round(math.Sqrt(float64(states))))
	for columns := min(square+2, states); columns >= max(square-1, 1); columns-- {
		counts = append(counts, columns)
	}
	return counts
}

// PlaceMissing places the states that have no position. If all have one, it returns p itself.
func PlaceMissing(p *pattern.Pattern) *pattern.Pattern {
	const fewStates = 20
	unplaced := Unplaced(p)
	if len(unplaced) == 0 {
		return p
	}
	next, room := p.Clone(), occupied(p)
	if len(room) > 0 && len(unplaced) <= fewStates {
		for _, i := range unplaced {
			spot := room.claim(NewNode(p.States[i]).Box.Size(), neighbour(next, i))
			next.States[i].Pos, next.States[i].Placed = pattern.Point(spot), true
		}
		return next
	}
	// Many states are laid out by themselves, under the others.
	var below geom.Point
	for _, rect := range room {
		below.Y = max(below.Y, rect.Max.Y+4*minStateGap)
	}
	block := Arrange(edit.Extract(p, edit.Selection{States: unplaced, Transitions: edit.All(p).Transitions}))
	for k, state := range edit.Move(block, below.Snap(Grid), edit.All(block).States...).States {
		next.States[unplaced[k]] = state
	}
	return next
}

// Unplaced lists the states that have no position.
func Unplaced(p *pattern.Pattern) []int {
	return slices.DeleteFunc(edit.All(p).States, func(i int) bool { return p.States[i].Placed })
}

// neighbour is the position of a placed state that is joined to the given one, or else of any.
func neighbour(p *pattern.Pattern, state int) geom.Point {
	for _, t := range p.Transitions {
		if other := t.From + t.To - state; (t.From == state || t.To == state) && p.States[other].Placed {
			return geom.Point(p.States[other].Pos)
		}
	}
	return geom.Point(p.States[slices.IndexFunc(p.States, func(s pattern.State) bool { return s.Placed })].Pos)
}

// spread turns cells into positions, with rows and columns as far apart as their texts need.
func spread(p *pattern.Pattern, cells []cell) *pattern.Pattern {
	columns, rows := newTracks(len(cells), 56), newTracks(len(cells), 46)
	for i, state := range p.States {
		size := NewNode(state).Box.Size()
		columns.fit(cells[i].X, size.X)
		rows.fit(cells[i].Y, size.Y)
	}
	next := p.Clone()
	for i, t := range p.Transitions {
		next.Transitions[i].Bend = 0
		from, to, text := cells[t.From], cells[t.To], TransitionCaption(t).Size()
		switch {
		case from == to:
			rows.separate(from.Y-1, text.Y+64)
			rows.separate(from.Y, text.Y+64)
		case from.Y == to.Y:
			columns.separate(min(from.X, to.X), text.X+guardMargin)
		default:
			rows.separate(min(from.Y, to.Y), text.Y+guardMargin)
		}
	}
	xs, ys := columns.centres(), rows.centres()
	for i, c := range cells {
		next.States[i].Pos, next.States[i].Placed = pattern.Point(geom.Pt(xs[c.X], ys[c.Y]).Snap(Grid)), true
	}
	return next
}

// tracks is the rows or the columns of a grid: their sizes, and the gap after each.
type tracks struct{ sizes, gaps []float64 }

func newTracks(states int, leastGap float64) tracks {
	return tracks{make([]float64, states+1), slices.Repeat([]float64{leastGap}, states+1)}
}

// fit makes a row or column at least size large.
func (t tracks) fit(track int, size float64) { t.sizes[track] = max(t.sizes[track], size) }

// separate makes the gap after a row or column at least gap wide.
func (t tracks) separate(after int, gap float64) {
	if after >= 0 {
		t.gaps[after] = max(t.gaps[after], gap)
	}
}

func (t tracks) centres() []float64 {
	centres := make([]float64, len(t.sizes))
	for i := 1; i < len(centres); i++ {
		centres[i] = centres[i-1] + t.sizes[i-1]/2 + t.gaps[i-1] + t.sizes[i]/2
	}
	return centres
}
