package zone

// Boxes is a set of boxes. A box gives each variable xi an interval [lo i, hi i],
// with lo 0 = hi 0 = 0, and entry (i, j) of the set bounds lo i − hi j. So the
// diagonal gives the least width of each interval, negated.
//
// A box meets a zone just if lo i − hi j keeps to the zone's bound (i, j) for all
// i and j. The boxes that meet a zone are therefore described by the zone's own
// matrix, and questions about them are answered as questions about points are.
type Boxes struct {
	n      int
	bounds []Bound
}

// Absent is the entry for an interval's end that no box has: −∞.
const Absent = -Unbounded

// NewBoxes is an empty set, for zones over as many variables.
func NewBoxes(variables int) Boxes { return Boxes{variables, make([]Bound, variables*variables)} }

// Set makes entry (i, j) bound. If one entry is [Absent], its whole row or its
// whole column must be.
func (b Boxes) Set(i, j int, bound Bound) { b.bounds[i*b.n+j] = bound }

// At bounds lo i − hi j.
func (b Boxes) At(i, j int) Bound { return b.bounds[i*b.n+j] }

// CannotPart reports whether every box that meets the hull of two zones meets one
// of the two. The boxes then cannot tell the hull from the union: for example,
// where the gap between the zones is narrower than any box. It changes b.
func (b Boxes) CannotPart(first, second Matrix, variables int) bool {
	b.meetHull(first, second, variables)
	n, boxes, ours, theirs := b.n, b.bounds, first.bounds, second.bounds
	for i := range variables {
		for j := range variables {
			if ours[i*n+j] >= boxes[i*n+j] {
				continue
			}
			outside := ours[i*n+j].opposite()
			for k := range variables {
				for l := range variables {
					if theirs[k*n+l] < boxes[k*n+l] &&
						boxes[k*n+j].Plus(outside).Plus(boxes[i*n+l].Plus(theirs[k*n+l].opposite())) >= Zero {
						return false
					}
				}
			}
		}
	}
	return true
}

// meetHull keeps the boxes that meet the hull of two zones.
func (b Boxes) meetHull(first, second Matrix, variables int) {
	n, boxes := b.n, b.bounds
	for i := range variables {
		for j := range variables {
			at := i*n + j
			if boxes[at] == Absent {
				continue
			}
			boxes[at] = min(boxes[at], max(first.bounds[at], second.bounds[at]))
			if i > 0 && j > 0 {
				boxes[at] = min(boxes[at], boxes[i*n].Plus(boxes[j]))
			}
		}
	}
}
