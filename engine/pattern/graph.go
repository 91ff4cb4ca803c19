package pattern

// neighbours lists, for each location, where the usable edges lead to and come from.
func (a *Automaton) neighbours(usable func(edge int) bool) (next, previous [][]int) {
	next, previous = make([][]int, len(a.Locations)), make([][]int, len(a.Locations))
	for i, e := range a.Edges {
		if usable(i) {
			next[e.From] = append(next[e.From], e.To)
			previous[e.To] = append(previous[e.To], e.From)
		}
	}
	return next, previous
}

// search visits the locations that from leads to and that are not yet seen,
// each after those that it leads to.
func search(next [][]int, from int, seen []bool, visit func(location int)) {
	if seen[from] {
		return
	}
	seen[from] = true
	for _, to := range next[from] {
		search(next, to, seen, visit)
	}
	visit(from)
}

// reach marks the sources and all that they lead to.
func reach(next [][]int, sources []int) []bool {
	seen := make([]bool, len(next))
	for _, source := range sources {
		search(next, source, seen, func(int) {})
	}
	return seen
}

// components gives two locations the same number if each leads to the other
// by usable edges (Kosaraju's algorithm).
func (a *Automaton) components(usable func(edge int) bool) []int {
	next, previous := a.neighbours(usable)
	var finished []int
	seen := make([]bool, len(next))
	for i := range next {
		search(next, i, seen, func(location int) { finished = append(finished, location) })
	}
	clear(seen)
	component := make([]int, len(next))
	for i := len(finished) - 1; i >= 0; i-- {
		search(previous, finished[i], seen, func(location int) { component[location] = i })
	}
	return component
}
