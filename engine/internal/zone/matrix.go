package zone

import "zonescope/engine/signal"

// Matrix is a zone over n variables, of which variable 0 is the constant 0.
// Entry (i, j) bounds xi − xj. Every operation keeps each entry as tight as the
// others imply; one that reports the zone empty leaves the matrix undefined.
type Matrix struct {
	n      int
	bounds []Bound
}

// New is the zone that holds everything.
func New(variables int) Matrix {
	m := Matrix{variables, make([]Bound, variables*variables)}
	m.Clear()
	return m
}

// Many is count zones in one allocation. Each must be set or cleared before use.
func Many(count, variables int) []Matrix {
	size := variables * variables
	zones, bounds := make([]Matrix, count), make([]Bound, count*size)
	for i := range zones {
		zones[i] = Matrix{variables, bounds[i*size : (i+1)*size]}
	}
	return zones
}

// Clear lifts every bound.
func (m Matrix) Clear() {
	for i := range m.bounds {
		m.bounds[i] = Unbounded
	}
	for i := range m.n {
		m.bounds[i*m.n+i] = Zero
	}
}

// Set makes m a copy of other.
func (m Matrix) Set(other Matrix) { copy(m.bounds, other.bounds) }

// Clone is a copy in new memory.
func (m Matrix) Clone() Matrix { return Matrix{m.n, append([]Bound(nil), m.bounds...)} }

// At bounds xi − xj.
func (m Matrix) At(i, j int) Bound { return m.bounds[i*m.n+j] }

// Difference is the values of xi − xj.
func (m Matrix) Difference(i, j int) Range { return Range{m.At(j, i), m.At(i, j)} }

// Range is the values of xi.
func (m Matrix) Range(i int) Range { return m.Difference(i, 0) }

// Constrain adds xi − xj ≺ b, and reports whether anything is left.
func (m Matrix) Constrain(i, j int, b Bound) bool {
	return b >= m.bounds[i*m.n+j] || m.tighten(i, j, b)
}

func (m Matrix) tighten(i, j int, b Bound) bool {
	n := m.n
	if m.bounds[j*n+i].Plus(b) < Zero {
		return false
	}
	fromJ := m.bounds[j*n : j*n+n]
	for k := range n {
		row := m.bounds[k*n : k*n+n]
		if toJ := row[i].Plus(b); toJ < row[j] {
			for l, onward := range fromJ {
				row[l] = min(row[l], toJ.Plus(onward))
			}
		}
	}
	return true
}

// Restrict confines xi to r, and reports whether anything is left.
func (m Matrix) Restrict(i int, r Range) bool {
	return m.Constrain(i, 0, r.Hi) && m.Constrain(0, i, r.Lo)
}

// Place forgets xi and lets it take any value in r, which must not be empty.
func (m Matrix) Place(i int, r Range) {
	n := m.n
	for k := range n {
		if k != i {
			m.bounds[i*n+k] = r.Hi.Plus(m.bounds[k])
			m.bounds[k*n+i] = m.bounds[k*n].Plus(r.Lo)
		}
	}
}

// Assign sets xi to xj.
func (m Matrix) Assign(i, j int) {
	n := m.n
	for k := range n {
		if k != i {
			m.bounds[i*n+k], m.bounds[k*n+i] = m.bounds[j*n+k], m.bounds[k*n+j]
		}
	}
}

// AllowLater adds every point with a greater xi.
func (m Matrix) AllowLater(i int) {
	for k := range m.n {
		m.bounds[i*m.n+k] = Unbounded
	}
	m.bounds[i*m.n+i] = Zero
}

// AllowEarlier adds every point with a smaller xi.
func (m Matrix) AllowEarlier(i int) {
	for k := range m.n {
		m.bounds[k*m.n+i] = Unbounded
	}
	m.bounds[i*m.n+i] = Zero
}

// Advance moves xi forward by any positive amount.
func (m Matrix) Advance(i int) {
	for k := range m.n {
		m.bounds[k*m.n+i] = m.bounds[k*m.n+i].Strictly()
	}
	m.AllowLater(i)
}

// Delay moves xi forward by any amount from 0 to most.
func (m Matrix) Delay(i int, most signal.Time) {
	for k := range m.n {
		if k != i {
			m.bounds[i*m.n+k] = m.bounds[i*m.n+k].Plus(AtMost(most))
		}
	}
}

// Rewind moves xi back by any positive amount.
func (m Matrix) Rewind(i int) {
	for k := range m.n {
		m.bounds[i*m.n+k] = m.bounds[i*m.n+k].Strictly()
	}
	m.AllowEarlier(i)
}
