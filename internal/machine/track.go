package machine

import (
	"context"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Track is a Boolean signal: for each location, when its condition holds. A new
// piece begins only where a condition changes, so a track has few pieces even
// where the log has many rows.
type Track struct {
	span      signal.Span
	locations int
	ends      []signal.Time // of each piece; the last may lie beyond span
	holds     []bool        // for each piece, a value for each location
}

// NewTrack makes an empty track that begins at from.
func NewTrack(locations int, from signal.Time) *Track {
	return &Track{span: signal.Span{From: from, To: from}, locations: locations}
}

// Cut is the track on which a condition holds where its grade is at least threshold.
func Cut(ctx context.Context, p *pattern.Program, log *signal.Log, span signal.Span, threshold float64) (*Track, error) {
	track := NewTrack(len(p.Locations), span.From)
	return track, p.Grades(ctx, log, span, func(piece *pattern.Piece) bool {
		track.Append(piece, threshold)
		return true
	})
}

// Append extends the track by a piece of grades, which it cuts at threshold.
func (t *Track) Append(piece *pattern.Piece, threshold float64) {
	t.span.To = piece.To
	if last := len(t.ends) - 1; last >= 0 && sameCut(t.holdsIn(last), piece.Costs, threshold) {
		t.ends[last] = piece.To
		return
	}
	t.ends = append(t.ends, piece.To)
	for _, grade := range piece.Costs {
		t.holds = append(t.holds, grade >= threshold)
	}
}

// Extend adds a track that begins where this one ends.
func (t *Track) Extend(next *Track) {
	first := 0
	if last := len(t.ends) - 1; last >= 0 && len(next.ends) > 0 && slices.Equal(t.holdsIn(last), next.holdsIn(0)) {
		t.ends[last], first = next.ends[0], 1
	}
	t.span.To, t.ends, t.holds = next.span.To, append(t.ends, next.ends[first:]...), append(t.holds, next.holds[first*t.locations:]...)
}

func sameCut(holds []bool, grades []float64, threshold float64) bool {
	for i, grade := range grades {
		if holds[i] != (grade >= threshold) {
			return false
		}
	}
	return true
}

// Span is the time that the track covers.
func (t *Track) Span() signal.Span { return t.span }

// Len is the number of pieces.
func (t *Track) Len() int { return len(t.ends) }

// Slice is the part of the track within span. The two share their memory, so
// only one of them may be appended to, and only one that has the last piece.
func (t *Track) Slice(span signal.Span) *Track {
	from := min(max(span.From, t.span.From), t.span.To)
	part := &Track{span: signal.Span{From: from, To: max(min(span.To, t.span.To), from)}, locations: t.locations}
	if part.span.Length() > 0 {
		first, _ := slices.BinarySearch(t.ends, part.span.From+1)
		last, _ := slices.BinarySearch(t.ends, part.span.To)
		part.ends, part.holds = t.ends[first:last+1], t.holds[first*t.locations:(last+1)*t.locations]
	}
	return part
}

// From is the part of the track from a time on.
func (t *Track) From(from signal.Time) *Track { return t.Slice(signal.Span{From: from, To: t.span.To}) }

func (t *Track) holdsIn(piece int) []bool { return t.holds[piece*t.locations : (piece+1)*t.locations] }

func (t *Track) spanOf(piece int) signal.Span {
	span := signal.Span{From: t.span.From, To: min(t.ends[piece], t.span.To)}
	if piece > 0 {
		span.From = t.ends[piece-1]
	}
	return span
}

// Play feeds the track to m, until no more can match, and flushes it.
func (t *Track) Play(ctx context.Context, m *Machine) error {
	if err := t.feed(ctx, m); err != nil {
		return err
	}
	return m.Flush(ctx)
}

func (t *Track) feed(ctx context.Context, m *Machine) error {
	piece := pattern.Piece{Costs: make([]float64, t.locations)}
	yes, no := pattern.Boolean.One(), pattern.Boolean.Zero()
	for i := 0; i < len(t.ends) && !m.Finished(); i++ {
		piece.Span = t.spanOf(i)
		for location, holds := range t.holdsIn(i) {
			piece.Costs[location] = no
			if holds {
				piece.Costs[location] = yes
			}
		}
		if err := m.feedWatched(ctx, &piece); err != nil {
			return err
		}
	}
	return nil
}

// backward yields the track's pieces from the last to the first.
func (t *Track) backward(yield func(signal.Span, []bool) bool) {
	for i := range slices.Backward(t.ends) {
		if !yield(t.spanOf(i), t.holdsIn(i)) {
			return
		}
	}
}
