package pattern

import (
	"fmt"
	"math"
)

// Semiring chooses what a score means. Scores of every semiring are float64s;
// [Boolean] writes true as +∞ and false as −∞, which makes it a case of [SupInf].
type Semiring uint8

const (
	// SupInf scores the worst margin along the best run.
	SupInf Semiring = iota
	// Boolean says whether there is a run on which every condition holds.
	Boolean
	// Tropical scores the lowest total of margins of any run.
	Tropical
	// MaxPlus scores the highest total of margins of any run.
	MaxPlus
)

var semiringNames = [...]string{"supinf", "boolean", "tropical", "maxplus"}

// String is the semiring's name on the command line.
func (s Semiring) String() string { return semiringNames[s] }

// MarshalText writes the semiring's name.
func (s Semiring) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a semiring's name.
func (s *Semiring) UnmarshalText(text []byte) error {
	for i, name := range semiringNames {
		if name == string(text) {
			*s = Semiring(i)
			return nil
		}
	}
	return fmt.Errorf("%q is not a semiring: use supinf, boolean, tropical or maxplus", text)
}

// Totals reports whether the semiring adds margins up, so that paying a
// condition twice differs from paying it once.
func (s Semiring) Totals() bool { return s == Tropical || s == MaxPlus }

// Zero is the score of a stretch with no run.
func (s Semiring) Zero() float64 {
	if s == Tropical {
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// One is the cost of an empty condition.
func (s Semiring) One() float64 {
	if s.Totals() {
		return 0
	}
	return math.Inf(1)
}

// Better reports whether a is a strictly better score than b.
func (s Semiring) Better(a, b float64) bool {
	if s == Tropical {
		return a < b
	}
	return a > b
}

// Plus is ⊕: the better of two scores.
func (s Semiring) Plus(a, b float64) float64 {
	if s.Better(b, a) {
		return b
	}
	return a
}

// Times is ⊗: the score of paying a and then b. Zero absorbs, also against the
// opposite infinity.
func (s Semiring) Times(a, b float64) float64 {
	if !s.Totals() {
		return min(a, b)
	}
	if sum := a + b; !math.IsNaN(sum) {
		return sum
	}
	return s.Zero()
}
