package diagram

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"zonescope/engine/pattern"
)

// cell is a column and a row.
type cell = image.Point

// maxGridComparisons bounds the pairs of arrows that are compared while one grid is
// improved, so that a layout of any size is quick.
const maxGridComparisons = 1_500_000

// grid assigns states to cells.
type grid struct {
	size     image.Point
	cells    []cell       // of each state
	occupant map[cell]int // the inverse
	initial  []bool
	arrows   []arrow
	touching [][]int // the arrows of each state
}

// arrow stands for all the transitions between two different states.
type arrow struct{ from, to int }

func newGrid(p *pattern.Pattern, columns int) *grid {
	n := len(p.States)
	g := &grid{
		size: image.Pt(columns, (n+columns-1)/columns), cells: make([]cell, n), occupant: map[cell]int{},
		initial: make([]bool, n), touching: make([][]int, n),
	}
	seen := map[arrow]bool{}
	for _, t := range p.Transitions {
		if a := (arrow{t.From, t.To}); a.from != a.to && !seen[a] {
			seen[a], seen[arrow{a.to, a.from}] = true, true
			g.touching[a.from] = append(g.touching[a.from], len(g.arrows))
			g.touching[a.to] = append(g.touching[a.to], len(g.arrows))
			g.arrows = append(g.arrows, a)
		}
	}
	for place, state := range readingOrder(p) {
		c := image.Pt(place%columns, place/columns)
		if c.Y%2 == 1 {
			c.X = columns - 1 - c.X
		}
		g.cells[state], g.occupant[c], g.initial[state] = c, state, p.States[state].Initial
	}
	return g
}

// readingOrder follows the transitions from the start states, and then from whatever is left.
func readingOrder(p *pattern.Pattern) (order []int) {
	targets := make([][]int, len(p.States))
	for _, t := range p.Transitions {
		targets[t.From] = append(targets[t.From], t.To)
	}
	seen := make([]bool, len(p.States))
	var visit func(int)
	visit = func(state int) {
		if !seen[state] {
			seen[state], order = true, append(order, state)
			for _, target := range targets[state] {
				visit(target)
			}
		}
	}
	for _, initial := range []bool{true, false} {
		for i, state := range p.States {
			if state.Initial == initial {
				visit(i)
			}
		}
	}
	return order
}

// improve rearranges the grid by simulated annealing, with a fixed seed so that a file always looks
// the same. It returns the mean cost of an arrow, which is about 1 if all arrows join neighbouring cells.
func (g *grid) improve() float64 {
	states, arrows := len(g.cells), len(g.arrows)
	steps := min(600*states, maxGridComparisons*states/(8*arrows*arrows+1))
	random := rand.New(rand.NewPCG(1, 2))
	best, gain, bestGain := slices.Clone(g.cells), 0.0, 0.0
	for step := range steps {
		from, to := g.cells[random.IntN(states)], image.Pt(random.IntN(g.size.X), random.IntN(g.size.Y))
		before := g.costAt(from, to)
		g.swap(from, to)
		change := g.costAt(from, to) - before
		if temperature := 0.8 * float64(steps-step) / float64(steps); change > temperature*random.ExpFloat64() {
			g.swap(from, to)
			continue
		}
		gain -= change
		if gain > bestGain+1e-9 {
			bestGain = gain
			copy(best, g.cells)
		}
	}
	g.cells = best
	total := 1.0
	for _, a := range g.arrows {
		total += stepCost(g.cells[a.to].Sub(g.cells[a.from]))
	}
	return total / float64(arrows+1)
}

func (g *grid) swap(a, b cell) {
	stateA, fullA := g.occupant[a]
	stateB, fullB := g.occupant[b]
	delete(g.occupant, a)
	delete(g.occupant, b)
	if fullA {
		g.cells[stateA], g.occupant[b] = b, stateA
	}
	if fullB {
		g.cells[stateB], g.occupant[a] = a, stateB
	}
}

// costAt is the part of the grid's cost that depends on the states in some cells.
func (g *grid) costAt(cells ...cell) (cost float64) {
	var counted []int
	for _, c := range cells {
		state, full := g.occupant[c]
		if !full {
			continue
		}
		if g.initial[state] {
			cost += 0.3 * float64(c.X+c.Y)
		}
		for _, i := range g.touching[state] {
			if !slices.Contains(counted, i) {
				counted = append(counted, i)
				cost += g.arrowCost(i, counted)
			}
		}
	}
	return cost
}

func (g *grid) arrowCost(i int, counted []int) float64 {
	from, to := g.cells[g.arrows[i].from], g.cells[g.arrows[i].to]
	cost := stepCost(to.Sub(from))
	for k, other := range g.arrows {
		if cross(from, to, g.cells[other.from], g.cells[other.to]) && !slices.Contains(counted, k) {
			cost += 2
		}
	}
	return cost
}

// stepCost is the cost of an arrow: its length, more if it slants or runs over
// another cell, and a little more if it goes against the reading direction.
func stepCost(step image.Point) float64 {
	cost := math.Hypot(float64(step.X), float64(step.Y))
	if step.X != 0 && step.Y != 0 {
		cost += 0.2
	}
	if cost > 1.9 && (step.X == 0 || step.Y == 0 || step.X == step.Y || step.X == -step.Y) {
		cost++
	}
	if step.X < 0 || step.Y < 0 {
		cost += 0.02
	}
	return cost
}

// cross reports whether the segments ab and cd cut each other.
func cross(a, b, c, d cell) bool {
	side := func(p, q, r cell) int { return (q.X-p.X)*(r.Y-p.Y) - (q.Y-p.Y)*(r.X-p.X) }
	return side(a, b, c)*side(a, b, d) < 0 && side(c, d, a)*side(c, d, b) < 0
}
