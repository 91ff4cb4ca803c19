package requirement

import (
	"math"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// gapList is the times in which a channel has no value after it has had one.
type gapList struct {
	spans  []signal.Span // the last ends at forever while it lasts
	valued bool          // the channel has had a value
}

// findGaps extends the lists up to a time. That lies past the record's end if a term looks ahead.
func (r *record) findGaps(log *signal.Log, until signal.Time) {
	span := signal.Span{From: max(r.gapsKnown, log.Span.From), To: until}
	r.gapsKnown = max(r.gapsKnown, until)
	for channel := range r.gaps {
		column, err := log.Column(r.ctx, r.stage.Channels[channel])
		r.fail(err)
		for part, err := range column.Outlines(r.ctx, span) {
			r.fail(err)
			r.gaps[channel].add(part)
		}
	}
}

func (g *gapList) add(part signal.Series) {
	open := len(g.spans) > 0 && g.spans[len(g.spans)-1].To == forever
	for i, value := range part.Values {
		missing := math.IsNaN(value)
		switch {
		case missing == open || missing && !g.valued:
		case i+1 < len(part.Stamps) && part.Stamps[i+1] == part.Stamps[i]: // of rows with one stamp, the last holds
			continue
		case missing:
			g.spans, open = append(g.spans, signal.Span{From: part.Stamps[i], To: forever}), true
		default:
			g.spans[len(g.spans)-1].To, open = part.Stamps[i], false
		}
		g.valued = g.valued || !missing
	}
}

// firstAfter is the first of some spans, which are in order, that ends after t. It starts at forever if there is none.
func firstAfter(spans []signal.Span, t signal.Time) signal.Span {
	if i := sort.Search(len(spans), func(i int) bool { return spans[i].To > t }); i < len(spans) {
		return spans[i]
	}
	return signal.Span{From: forever, To: forever}
}

// Gap is a time in which a channel has no value, after it has had one.
type Gap struct {
	signal.Span
	Channel string
	// Reference, if set, is the file of a reference that goes on for this time after the log has ended.
	Reference string
}

// firstGap is the first gap in any of some channels that overlaps the recorded part of a span.
func (r *record) firstGap(channels []int, span signal.Span) (gap Gap, found bool) {
	return r.firstKnownGap(channels, signal.Span{From: span.From, To: min(span.To, r.recorded)})
}

func (r *record) firstKnownGap(channels []int, span signal.Span) (gap Gap, found bool) {
	gap.From = span.To
	for _, channel := range channels {
		if first := firstAfter(r.gaps[channel].spans, span.From); first.From < gap.From {
			gap, found = Gap{Span: first, Channel: r.stage.Header.Channels[channel].Name}, true
		}
	}
	return gap, found
}

func (r *record) hasGap(channels []int, span signal.Span) bool {
	_, found := r.firstGap(channels, span)
	return found
}

// channelsOf lists the columns of the channels that a formula reads.
func (r *Requirement) channelsOf(f *formula) []int {
	var grades []term.ID
	f.walk(func(part *formula) {
		if part.op == holds {
			grades = append(grades, part.leaf.grades[lower])
		}
	})
	return r.channelsBelow(grades...)
}

// gapStream holds in the gaps of some channels, and where nothing is recorded yet.
type gapStream struct {
	*record
	channels []int
	reached  signal.Time
}

func (t *turn) openGaps(f *formula, from signal.Time) stream {
	return &gapStream{t.record, t.channelsOf(f), from}
}

func (g *gapStream) next(p *piece) bool {
	switch gap, found := g.firstGap(g.channels, signal.Span{From: g.reached, To: forever}); {
	case g.reached >= g.recorded:
		return g.known == forever && constant(surelyTrue).next(p)
	case !found:
		*p = piece{to: g.recorded, grade: surelyFalse}
	case gap.From <= g.reached:
		*p = piece{min(gap.To, g.recorded), surelyTrue, witness{at: gap.From}}
	default:
		*p = piece{to: gap.From, grade: surelyFalse}
	}
	g.reached = p.to
	return true
}

func cloneGaps(lists []gapList) []gapList {
	lists = slices.Clone(lists)
	for i := range lists {
		lists[i].spans = slices.Clone(lists[i].spans)
	}
	return lists
}
