// Package zone represents convex sets of time stamps as difference-bound
// matrices. Constants are whole ticks, but time is dense: the open interval
// between two neighbouring ticks is not empty.
package zone

import "zonescope/engine/signal"

// Bound is "< v" or "≤ v", stored as 2v or 2v+1, so that tighter is smaller.
type Bound int64

const (
	// Unbounded holds for everything. No two times within [signal.MaxTime] lie
	// this far apart, and the sum of two lesser bounds cannot overflow.
	Unbounded Bound = 1 << 62
	// Zero is "≤ 0". A cycle of bounds that sums to less is a contradiction.
	Zero Bound = 1
)

// AtMost is "≤ v".
func AtMost(v signal.Time) Bound { return Bound(v<<1 | 1) }

// Below is "< v".
func Below(v signal.Time) Bound { return Bound(v << 1) }

// Limit is "< v" if strict, and otherwise "≤ v".
func Limit(v signal.Time, strict bool) Bound {
	if strict {
		return Below(v)
	}
	return AtMost(v)
}

// Value is the bound's constant.
func (b Bound) Value() signal.Time { return signal.Time(b >> 1) }

// Strict reports whether the bound excludes its constant.
func (b Bound) Strict() bool { return b&1 == 0 }

// Plus bounds x+y, given that b bounds x and c bounds y.
func (b Bound) Plus(c Bound) Bound {
	// This is the innermost operation, and is written so that it compiles without a branch.
	sum := b + c - (b|c)&1
	if max(b, c, sum) >= Unbounded {
		sum = Unbounded
	}
	return sum
}

// Strictly is b without its constant.
func (b Bound) Strictly() Bound { return b &^ 1 }

// Whole is the "≤" bound that admits the same whole ticks as b.
func (b Bound) Whole() Bound {
	if b == Unbounded {
		return b
	}
	return (b - 1) | 1
}

// Closed is b with its constant.
func (b Bound) Closed() Bound { return min(b|1, Unbounded) }

// opposite bounds −x for exactly those x that break b.
func (b Bound) opposite() Bound { return 1 - b }
