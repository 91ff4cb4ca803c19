package requirement

import (
	"cmp"
	"container/heap"
	"slices"

	"zonescope/engine/signal"
)

// scored is some starts from which a match has a grade.
type scored struct {
	signal.Span
	grade float64
}

// firstBetter is the first start that has a better grade in a than in b, or forever.
func firstBetter(a, b []scored) signal.Time {
	for _, s := range a {
		for ; s.Length() > 0; s.From = b[0].To {
			for len(b) > 0 && b[0].To <= s.From {
				b = b[1:]
			}
			if len(b) == 0 || b[0].From > s.From || b[0].grade < s.grade {
				return s.From
			}
		}
	}
	return forever
}

// envelope is the best grade of each start, as spans in order and apart.
func envelope(found []scored) (best []scored) {
	slices.SortFunc(found, func(a, b scored) int { return cmp.Compare(a.From, b.From) })
	var open byGrade
	for now := -forever; len(found) > 0 || len(open) > 0; {
		if len(open) == 0 {
			now = found[0].From
		}
		for ; len(found) > 0 && found[0].From <= now; found = found[1:] {
			heap.Push(&open, found[0])
		}
		s := open[0]
		s.From = now
		if len(found) > 0 {
			s.To = min(s.To, found[0].From)
		}
		if n := len(best); n > 0 && best[n-1].To == s.From && best[n-1].grade == s.grade {
			best[n-1].To = s.To
		} else {
			best = append(best, s)
		}
		now = s.To
		for len(open) > 0 && open[0].To <= now {
			heap.Pop(&open)
		}
	}
	return best
}

// byGrade is a heap with the best grade on top.
type byGrade []scored

func (h byGrade) Len() int           { return len(h) }
func (h byGrade) Less(i, j int) bool { return h[i].grade > h[j].grade }
func (h byGrade) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byGrade) Push(s any)        { *h = append(*h, s.(scored)) }

func (h *byGrade) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
