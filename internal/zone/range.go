package zone

import (
	"cmp"
	"slices"

	"zonescope/engine/signal"
)

// Range is an interval of times x: Lo bounds −x, and Hi bounds x.
type Range struct{ Lo, Hi Bound }

// Always holds every time.
var Always = Range{Unbounded, Unbounded}

// At is [t, t].
func At(t signal.Time) Range { return Range{AtMost(-t), AtMost(t)} }

// During is [s.From, s.To), where stretches within s start.
func During(s signal.Span) Range { return Range{AtMost(-s.From), Below(s.To)} }

// After is (s.From, s.To], where stretches within s end.
func After(s signal.Span) Range { return Range{Below(-s.From), AtMost(s.To)} }

// Inside is (s.From, s.To).
func Inside(s signal.Span) Range { return Range{Below(-s.From), Below(s.To)} }

// Until is (−∞, t].
func Until(t signal.Time) Range { return Range{Unbounded, AtMost(t)} }

// From is the range's infimum.
func (r Range) From() signal.Time { return -r.Lo.Value() }

// To is the range's supremum.
func (r Range) To() signal.Time { return r.Hi.Value() }

// Empty reports whether no time lies in r. That is r.Lo.Plus(r.Hi) < Zero, in a form that is quicker and cannot overflow.
func (r Range) Empty() bool { return r.Lo <= Zero-r.Hi }

// Meet is the intersection.
func (r Range) Meet(q Range) Range { return Range{min(r.Lo, q.Lo), min(r.Hi, q.Hi)} }

// Includes reports whether r holds all of q.
func (r Range) Includes(q Range) bool { return r.Lo >= q.Lo && r.Hi >= q.Hi }

// Hull is the least range that holds both.
func (r Range) Hull(q Range) Range { return Range{max(r.Lo, q.Lo), max(r.Hi, q.Hi)} }

// Plus holds every x+y with x in r and y in q.
func (r Range) Plus(q Range) Range { return Range{r.Lo.Plus(q.Lo), r.Hi.Plus(q.Hi)} }

// Minus holds every x−y with x in r and y in q.
func (r Range) Minus(q Range) Range { return r.Plus(q.Negated()) }

// Negated holds every −x with x in r.
func (r Range) Negated() Range { return Range{r.Hi, r.Lo} }

// Whole is the closed range of the whole ticks in r.
func (r Range) Whole() Range { return Range{r.Lo.Whole(), r.Hi.Whole()} }

// Precedes reports whether r ends before q begins, with some time in neither.
func (r Range) Precedes(q Range) bool {
	return r.Hi != Unbounded && q.Lo != Unbounded && r.Hi+q.Lo < Zero
}

// Roundest is the tick in r, which must be closed, that reads most easily. It
// keeps to the middle half, where it says most about r.
func (r Range) Roundest() signal.Time {
	quarter := (r.To() - r.From()) / 4
	return signal.Roundest(r.From()+quarter, r.To()-quarter)
}

// Earlier orders ranges by where they begin.
func Earlier(r, q Range) int { return cmp.Compare(q.Lo, r.Lo) }

// Union is the maximal intervals that the ranges cover, in order. It reuses ranges.
func Union(ranges []Range) []Range {
	slices.SortFunc(ranges, Earlier)
	union := ranges[:0]
	for _, r := range ranges {
		if last := len(union) - 1; last >= 0 && !union[last].Precedes(r) {
			union[last] = union[last].Hull(r)
		} else {
			union = append(union, r)
		}
	}
	return union
}

// Clip cuts ranges down to the parts within allowed. It reuses ranges.
func Clip(ranges []Range, allowed Range) []Range {
	for i := range ranges {
		ranges[i] = ranges[i].Meet(allowed)
	}
	return slices.DeleteFunc(ranges, Range.Empty)
}

// Region is the stretches [t, t') whose start, end and duration lie in its ranges.
type Region struct{ Start, End, Duration Range }

// Stretch is the region of s alone.
func Stretch(s signal.Span) Region { return Region{At(s.From), At(s.To), At(s.Length())} }

// Meet is the intersection, with each range as tight as the others make it. It
// reports false where that is empty.
func (r Region) Meet(q Region) (Region, bool) {
	start, end, duration := r.Start.Meet(q.Start), r.End.Meet(q.End), r.Duration.Meet(q.Duration)
	if start.Empty() || end.Empty() || duration.Empty() {
		return Region{}, false
	}
	met := Region{start.Meet(end.Minus(duration)), end.Meet(start.Plus(duration)), duration.Meet(end.Minus(start))}
	return met, !met.Start.Empty()
}

// Roundest is a stretch of whole ticks in r, which must be bounded. It reports
// false where r lies between ticks.
func (r Region) Roundest() (signal.Span, bool) {
	whole, ok := r.Meet(Region{r.Start.Whole(), r.End.Whole(), r.Duration.Whole()})
	if !ok {
		return signal.Span{}, false
	}
	from := whole.Start.Roundest()
	return signal.Span{From: from, To: whole.End.Meet(At(from).Plus(whole.Duration)).Roundest()}, true
}

// Since is [t, ∞).
func Since(t signal.Time) Range { return Range{AtMost(-t), Unbounded} }

// Before is every time that is earlier than all of r, which must be bounded below.
func (r Range) Before() Range { return Range{Unbounded, r.Lo.opposite()} }

// Beyond is every time that is later than all of r, which must be bounded above.
func (r Range) Beyond() Range { return Range{r.Hi.opposite(), Unbounded} }
