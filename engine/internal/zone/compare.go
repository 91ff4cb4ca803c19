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

// Joins reports whether the union of m and other is a zone: whether no point of
// their hull breaks both a bound of m and a bound of other.
func (m Matrix) Joins(other Matrix, variables int) bool {
	for i := range variables {
		for j := range variables {
			if m.At(i, j) < other.At(i, j) && m.escapesBoth(other, variables, i, j) {
				return false
			}
		}
	}
	return true
}

// escapesBoth reports whether a point of the hull that breaks m's bound (i, j)
// can break one of other's too. It can unless the four bounds form a
// contradictory cycle.
func (m Matrix) escapesBoth(other Matrix, variables, i, j int) bool {
	outside := m.At(i, j).opposite()
	for k := range variables {
		toI := max(m.At(k, j), other.At(k, j)).Plus(outside)
		for l := range variables {
			if theirs := other.At(k, l); theirs < m.At(k, l) {
				toK := max(m.At(i, l), other.At(i, l)).Plus(theirs.opposite())
				if toI.Plus(toK) >= Zero {
					return true
				}
			}
		}
	}
	return false
}

// Hull widens m to the least zone that also holds other.
func (m Matrix) Hull(other Matrix) {
	for i, theirs := range other.bounds {
		m.bounds[i] = max(m.bounds[i], theirs)
	}
}
