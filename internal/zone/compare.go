package zone

// The comparisons look at the first few variables only, and so compare the
// zones' projections on them.

// Includes reports whether m holds all of other.
func (m Matrix) Includes(other Matrix, variables int) bool {
	for i := range variables {
		theirs := other.bounds[i*m.n : i*m.n+variables]
		for j, ours := range m.bounds[i*m.n : i*m.n+variables] {
			if ours < theirs[j] {
				return false
			}
		}
	}
	return true
}

// Intersect cuts m down to other, and reports whether anything is left.
func (m Matrix) Intersect(other Matrix, variables int) bool {
	for i := range variables {
		for j := range variables {
			if !m.Constrain(i, j, other.At(i, j)) {
				return false
			}
		}
	}
	return true
}

// Hull widens m to the least zone that also holds other.
func (m Matrix) Hull(other Matrix) {
	for i, theirs := range other.bounds {
		m.bounds[i] = max(m.bounds[i], theirs)
	}
}

// Widen lifts every bound of m that other breaks. The rest may no longer be tight,
// so m is then fit only to be an argument of [Matrix.Intersect], or to be widened again.
func (m Matrix) Widen(other Matrix) {
	for i, theirs := range other.bounds {
		if theirs > m.bounds[i] {
			m.bounds[i] = Unbounded
		}
	}
}

// Joins reports whether the union of m and other is a zone: whether no point of
// their hull breaks both a bound of m and a bound of other.
//
// A point that breaks m's bound (i, j) and other's bound (k, l) exists unless those
// two, turned round, form a contradictory cycle with the hull's (k, j) and (i, l).
func (m Matrix) Joins(other Matrix, variables int) bool {
	n, ours, theirs := m.n, m.bounds, other.bounds
	for i := range variables {
		for j := range variables {
			if ours[i*n+j] >= theirs[i*n+j] {
				continue
			}
			outside := ours[i*n+j].opposite()
			for k := range variables {
				toI := max(ours[k*n+j], theirs[k*n+j]).Plus(outside)
				for l := range variables {
					if theirs[k*n+l] < ours[k*n+l] &&
						toI.Plus(max(ours[i*n+l], theirs[i*n+l]).Plus(theirs[k*n+l].opposite())) >= Zero {
						return false
					}
				}
			}
		}
	}
	return true
}
