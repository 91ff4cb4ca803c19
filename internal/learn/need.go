package learn

import (
	"math"
	"math/bits"
)

// The need of a value, a cell or a stretch is the least tolerance at which it matches.

// never is the need of something that matches at no tolerance.
var never = math.Inf(1)

// need is the least tolerance at which the bound holds for a value.
func (b *bound) need(v float64) float64 {
	switch {
	case b.side == equal && v == b.value:
		return -never
	case b.side == equal || math.IsNaN(v):
		return never
	}
	return (v - b.value) * float64(b.side) / b.give
}

// needs gives, for each cell of an excerpt, the least tolerance at which a match
// ends with that cell. It takes time in proportion to cells × bounds.
//
// This is a second matcher, because the engine's cannot serve here. Learning tries very
// many sets of bounds, and needs the best score at every end for each. The engine
// would have to compile each set, and gives that only as zones, of which noise makes rows
// times rows. A chain of states on an even grid needs no zones. The engine has the last
// word: see [training.confirm].
//
// With a bound to single out, it gives the least at which that one
// holds, among the matches that keep all the others at the model's tolerance.
func (m *model) needs(x *excerpt, single *bound) []float64 {
	// before[i] is the need of the states so far, if they end just before cell i.
	before, after, inCell := filled(x.len()+1, -never), make([]float64, x.len()+1), make([]float64, x.len())
	for _, s := range m.states {
		for i := range inCell {
			inCell[i] = -never
		}
		for _, b := range s.bounds {
			if b.off && b != single {
				continue
			}
			crisp := single != nil && b != single
			for i, v := range x.values[b.feature] {
				switch need := b.need(v); {
				case crisp && need > m.tolerance:
					inCell[i] = never
				case !crisp && need > inCell[i]:
					inCell[i] = need
				}
			}
		}
		least, most := m.lengths(s)
		stay(before, after, inCell, least, most)
		before, after = after, before
	}
	return before[1:]
}

func filled(n int, v float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = v
	}
	return values
}

// entry is the need of a stay that started at a cell.
type entry struct {
	cell int
	need float64
}

// queue is a double-ended queue in a ring whose size is a power of two.
type queue struct {
	ring        []entry
	front, back int
}

func newQueue(size int) queue { return queue{ring: make([]entry, 1<<bits.Len(uint(size+1)))} }

func (q *queue) len() int        { return q.back - q.front }
func (q *queue) at(i int) *entry { return &q.ring[i&(len(q.ring)-1)] }

func (q *queue) push(e entry) {
	*q.at(q.back) = e
	q.back++
}

// stay adds one state, which lasts from least to most cells: after[end] is the minimum, over
// those starts, of the maximum of before[start] and inCell[start:end]. Two monotonic
// queues make that constant time a cell.
func stay(before, after, inCell []float64, least, most int) {
	recent := newQueue(least) // the maxima of the last least cells, falling
	starts := newQueue(most)  // the stays that may end now, rising in need and in start
	after[0] = never
	for cell, need := range inCell {
		end := cell + 1
		for recent.len() > 0 && recent.at(recent.back-1).need <= need {
			recent.back--
		}
		recent.push(entry{cell, need})
		if recent.at(recent.front).cell < end-least {
			recent.front++
		}
		if end < least {
			after[end] = never
			continue
		}
		// Stays that needed less than this cell now all need as much, and the latest of them lasts longest.
		for starts.len() > 1 && starts.at(starts.front+1).need <= need {
			starts.front++
		}
		if first := starts.at(starts.front); first.need < need {
			first.need = need
		}
		next := entry{end - least, max(before[end-least], recent.at(recent.front).need)}
		for starts.len() > 0 && starts.at(starts.back-1).need >= next.need {
			starts.back--
		}
		starts.push(next)
		if starts.at(starts.front).cell < end-most {
			starts.front++
		}
		after[end] = starts.at(starts.front).need
	}
}

// candidate is a place where a match ends, and the tolerance that it needs.
type candidate = entry

// candidates are the best ends of all that would be events at some tolerance up to a limit.
// Each is the lowest point of a valley in the needs, which is counted once however rough it is.
func (m *model) candidates(x *excerpt, limit float64) (found []candidate) {
	const ridge = 0.25 // how far the needs must rise between two valleys
	best, highest, inValley := entry{need: never}, never, false
	for i, need := range append(m.needs(x, nil), never) {
		switch {
		case inValley && need > best.need+ridge:
			inValley, highest = false, need
			if best.need <= limit {
				found = append(found, best)
			}
		case inValley && need < best.need, !inValley && need < highest-ridge:
			best, inValley = entry{x.from + i, need}, true
		case !inValley && need > highest:
			highest = need
		}
	}
	return found
}
