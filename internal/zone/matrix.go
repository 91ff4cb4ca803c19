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

// Constraint bounds xI − xJ.
type Constraint struct {
	I, J  int
	Bound Bound
}

// ConstrainLast confines the last variable to window and adds constraints between it
// and the others. It reports whether anything is left. As every new path leads
// through that variable, the other bounds need tightening only once for them all.
func (m Matrix) ConstrainLast(window Range, constraints []Constraint) bool {
	n, last := m.n, m.n-1
	changed := m.boundAbove(0, window.Hi)
	changed = m.boundBelow(0, window.Lo) || changed
	for _, c := range constraints {
		if c.I == last {
			changed = m.boundAbove(c.J, c.Bound) || changed
		} else {
			changed = m.boundBelow(c.I, c.Bound) || changed
		}
	}
	if !changed {
		return true
	}
	above := m.bounds[last*n : last*n+last]
	for i := range above {
		row := m.bounds[i*n : i*n+n]
		below := row[last]
		if below.Plus(above[i]) < Zero {
			return false
		}
		for j, onward := range above {
			row[j] = min(row[j], below.Plus(onward))
		}
	}
	return true
}

// boundAbove adds last − xj ≺ b to the last row only, and reports whether that is news.
func (m Matrix) boundAbove(j int, b Bound) bool {
	n, last := m.n, m.n-1
	above := m.bounds[last*n : last*n+last]
	if b >= above[j] {
		return false
	}
	for k, onward := range m.bounds[j*n : j*n+last] {
		above[k] = min(above[k], b.Plus(onward))
	}
	return true
}

// boundBelow adds xi − last ≺ b to the last column only, and reports whether that is news.
func (m Matrix) boundBelow(i int, b Bound) bool {
	n, last := m.n, m.n-1
	if b >= m.bounds[i*n+last] {
		return false
	}
	for row := 0; row < last*n; row += n {
		m.bounds[row+last] = min(m.bounds[row+last], m.bounds[row+i].Plus(b))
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
