package machine

import (
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Track is a Boolean signal: for each location, the times in which its condition holds.
// Those are few even where the log has many rows. Locations with equal conditions share a column.
type Track struct {
	// The track is grades cut at Threshold. No grade lies between Below and Above, so
	// any threshold in (Below, Above] would have given the same.
	Threshold, Below, Above float64

	span    signal.Span
	columns []int           // of each location
	holds   [][]signal.Span // for each column, in order and apart; the outer ones may reach beyond span
	// mirrored says that the track is read with each time negated, and so from its end. Only span is stored so.
	mirrored bool
}

// NewTrack makes an empty track that begins at from. Columns is as in a [pattern.Grader].
func NewTrack(columns []int, from signal.Time, threshold float64) *Track {
	t := &Track{columns: columns, holds: make([][]signal.Span, slices.Max(columns)+1)}
	t.Reset(from, threshold)
	return t
}

// OwnColumns gives each of so many locations a column of its own.
func OwnColumns(locations int) []int { return NewSets(locations) }

// Reset empties the track, and keeps its memory.
func (t *Track) Reset(from signal.Time, threshold float64) {
	t.span, t.Threshold, t.Below, t.Above = signal.Span{From: from, To: from}, threshold, math.Inf(-1), math.Inf(1)
	for column := range t.holds {
		t.holds[column] = t.holds[column][:0]
	}
}

// Cut is the track on which a condition holds where its grade is at least threshold.
func Cut(ctx context.Context, p *pattern.Program, log *signal.Log, span signal.Span, threshold float64) (*Track, error) {
	grader := p.NewGrader(log)
	track := NewTrack(grader.Columns, span.From, threshold)
	return track, grader.Read(ctx, span, func(ends []signal.Time, grades [][]float64) bool {
		track.Append(ends, grades)
		return true
	})
}

// Append extends the track by the rows that a [pattern.Grader] yields.
func (t *Track) Append(ends []signal.Time, grades [][]float64) {
	from := t.span.To
	for column := range t.holds {
		t.AppendColumn(column, from, ends, grades[column])
	}
}

// AppendColumn is [Track.Append] for one column, whose rows so far end at from.
func (t *Track) AppendColumn(column int, from signal.Time, ends []signal.Time, grades []float64) {
	threshold, below, above := t.Threshold, t.Below, t.Above
	for row := 0; row < len(grades); {
		for ; row < len(grades) && grades[row] < threshold; row++ {
			if grades[row] > below {
				below = grades[row]
			}
		}
		if row == len(grades) {
			break
		}
		if row > 0 {
			from = ends[row-1]
		}
		for ; row < len(grades) && grades[row] >= threshold; row++ {
			if grades[row] < above {
				above = grades[row]
			}
		}
		t.Hold(column, signal.Span{From: from, To: ends[row-1]})
	}
	t.Below, t.Above, t.span.To = below, above, ends[len(ends)-1]
}

// push is append, which would grow a large list by a quarter and so copy it many times over.
func push[T zone.Range | signal.Span | Owned](list *[]T, item T) {
	if len(*list) == cap(*list) {
		*list = append(make([]T, 0, 2*len(*list)+2), *list...)
	}
	*list = append(*list, item)
}

// Hold says that a column holds in a span, which lies after its earlier ones.
func (t *Track) Hold(column int, span signal.Span) {
	holds := &t.holds[column]
	if last := len(*holds) - 1; last >= 0 && (*holds)[last].To >= span.From {
		(*holds)[last].To = span.To
	} else if span.Length() > 0 {
		push(holds, span)
	}
}

// EndAt moves the track's end.
func (t *Track) EndAt(end signal.Time) { t.span.To = end }

// Extend adds a track that begins where this one ends.
func (t *Track) Extend(next *Track) {
	t.span.To = next.span.To
	for column, holds := range next.holds {
		for _, hold := range holds {
			t.Hold(column, hold)
		}
	}
}

// Span is the time that the track covers.
func (t *Track) Span() signal.Span { return t.span }

// Len is how often a condition starts to hold, which measures the cost of a pass.
func (t *Track) Len() (n int) {
	for _, holds := range t.holds {
		n += len(holds)
	}
	return n
}

// Slice is the part of the track within span. The two share their memory, so
// only one of them may be appended to, and only one that has the track's end.
func (t *Track) Slice(span signal.Span) *Track {
	part, from := *t, min(max(span.From, t.span.From), t.span.To)
	part.span, part.holds = signal.Span{From: from, To: max(min(span.To, t.span.To), from)}, make([][]signal.Span, len(t.holds))
	for column, holds := range t.holds {
		if part.span.Length() > 0 {
			holds = holds[sort.Search(len(holds), func(i int) bool { return holds[i].To > from }):]
			part.holds[column] = holds[:sort.Search(len(holds), func(i int) bool { return holds[i].From >= part.span.To })]
		}
	}
	return &part
}

// From is the part of the track from a time on.
func (t *Track) From(from signal.Time) *Track { return t.Slice(signal.Span{From: from, To: t.span.To}) }

// mirror is the track with each time negated, so that a pass over it goes back in time. It is only for reading.
func (t *Track) mirror() *Track {
	mirror := *t
	mirror.span, mirror.mirrored = negated(t.span), true
	return &mirror
}

func negated(s signal.Span) signal.Span { return signal.Span{From: -s.To, To: -s.From} }

// hold is one of a column's holds, counted in the order in which the track is read.
func (t *Track) hold(holds []signal.Span, i int) signal.Span {
	if t.mirrored {
		return negated(holds[len(holds)-1-i])
	}
	return holds[i]
}

// seek is the first of a column's holds, from first on, that is not over at a time. It is quickest if that is near.
func (t *Track) seek(holds []signal.Span, first int, at signal.Time) int {
	for step := 1; first < len(holds) && t.hold(holds, first).To <= at; {
		if first+step < len(holds) && t.hold(holds, first+step).To <= at {
			first, step = first+step, 2*step
		} else {
			first, step = first+1, 1
		}
	}
	return first
}

// pieces yields the longest spans in which no condition changes, and whether each location's holds.
// Those values stay valid during the next yield.
func (t *Track) pieces(yield func(signal.Span, []bool) bool) {
	next, values := make([]int, len(t.holds)), make([]bool, len(t.holds)+2*len(t.columns))
	byColumn, holds, held := values[:len(t.holds)], values[len(t.holds):][:len(t.columns)], values[len(values)-len(t.columns):]
	for piece := t.span; piece.From < t.span.To; piece = (signal.Span{From: piece.To, To: t.span.To}) {
		for column, all := range t.holds {
			byColumn[column] = false
			if next[column] < len(all) && t.hold(all, next[column]).To <= piece.From {
				next[column]++
			}
			if next[column] == len(all) {
				continue
			}
			if hold := t.hold(all, next[column]); hold.From <= piece.From {
				byColumn[column], piece.To = true, min(piece.To, hold.To)
			} else {
				piece.To = min(piece.To, hold.From)
			}
		}
		holds, held = held, holds
		for location, column := range t.columns {
			holds[location] = byColumn[column]
		}
		if !yield(piece, holds) {
			return
		}
	}
}

// backward is [Track.pieces] from the last to the first.
func (t *Track) backward(yield func(signal.Span, []bool) bool) {
	t.mirror().pieces(func(piece signal.Span, holds []bool) bool { return yield(negated(piece), holds) })
}

// Play feeds the track to m, until no more can match, and flushes it.
func (t *Track) Play(ctx context.Context, m *Machine) error {
	if err := t.Feed(ctx, m); err != nil {
		return err
	}
	return m.Flush(ctx)
}

// Feed is [Track.Play] without the flush.
func (t *Track) Feed(ctx context.Context, m *Machine) error {
	piece := pattern.Piece{Costs: make([]float64, len(t.columns))}
	yes, no := pattern.Boolean.One(), pattern.Boolean.Zero()
	for span, holds := range t.pieces {
		if m.Finished() {
			break
		}
		piece.Span = span
		for location := range holds {
			piece.Costs[location] = no
			if holds[location] {
				piece.Costs[location] = yes
			}
		}
		if err := m.feedWatched(ctx, &piece); err != nil {
			return err
		}
	}
	return nil
}
