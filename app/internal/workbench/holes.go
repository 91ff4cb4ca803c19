package workbench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/internal/store"
	"zonescope/internal/wording"
)

var findingHoles = job.Quiet("looking for holes")

// largestSearched is the size of the largest file whose channels are all searched for holes.
// In a larger one that would mean decoding hundreds of channels that nobody looks at.
const largestSearched = 64 << 20

// Holes finds the times in which the open log's channels should have had samples, and have none.
type Holes struct {
	w        *Workbench
	wanted   []int
	found    map[int]channelHoles // by the channel's index
	warnings []string
}

type channelHoles struct {
	spans []signal.Span
	until signal.Time // how far the channel has been searched
}

// Want names the channels that are in use. They are searched first, and in a large or growing log only they are.
func (h *Holes) Want(channels []int) {
	h.wanted = channels
	h.search()
}

// In joins the holes that some channels are known to have. Callers must not change the result.
func (h *Holes) In(channels ...int) []signal.Span {
	if len(channels) == 1 {
		return h.found[channels[0]].spans
	}
	var all, joined []signal.Span
	for _, channel := range channels {
		all = append(all, h.found[channel].spans...)
	}
	slices.SortFunc(all, func(a, b signal.Span) int { return cmp.Compare(a.From, b.From) })
	for _, hole := range all {
		if last := len(joined) - 1; last >= 0 && hole.From <= joined[last].To {
			joined[last].To = max(joined[last].To, hole.To)
		} else {
			joined = append(joined, hole)
		}
	}
	return joined
}

// logChanged follows each new snapshot. One that has grown keeps the holes so far.
func (h *Holes) logChanged(grown bool) {
	if !grown {
		h.w.jobs.Stop(findingHoles)
		h.wanted, h.found, h.warnings = nil, nil, nil
	}
	h.search()
}

// due lists the channels to search next.
func (h *Holes) due(log *Snapshot) []int {
	searched := func(channel int) bool {
		known, found := h.found[channel]
		return found && known.until >= log.Report.LastStamp
	}
	channels := slices.DeleteFunc(slices.Clone(h.wanted), searched)
	if len(channels) > 0 || !log.Complete || log.version.size > largestSearched {
		return channels
	}
	for i := range log.Channels {
		channels = append(channels, i)
	}
	return slices.DeleteFunc(channels, searched)
}

func (h *Holes) search() {
	log := h.w.Reader.Log()
	if log == nil || h.w.jobs.Running(findingHoles) {
		return
	}
	channels, found := h.due(log), map[int]channelHoles{}
	if len(channels) == 0 {
		return
	}
	maps.Copy(found, h.found)
	var warnings []string
	job.Start(h.w.jobs, findingHoles, func(j *job.Job) (none, error) {
		for _, channel := range channels {
			found[channel] = found[channel].extended(j, log, channel)
		}
		warnings = describeHoles(log, found)
		return none{}, nil
	}, func(_ none, fault error) {
		if fault != nil {
			h.w.host.Failed(fault)
			return
		}
		h.found, h.warnings = found, warnings
		h.search()
		if warnings != nil {
			h.w.rowsChanged(HolesChanged)
		}
	})
}

// extended searches on to the end of a snapshot. A channel that cannot be read has no holes:
// its lane and its checks say what is wrong with it.
func (known channelHoles) extended(ctx context.Context, log *Snapshot, channel int) channelHoles {
	rest := signal.Span{From: known.until, To: log.Report.LastStamp}
	if known.spans == nil {
		rest.From = log.Span.From
	}
	next := channelHoles{slices.Clone(known.spans), rest.To}
	held, errHeld := log.Column(ctx, channel)
	recorded, err := log.File.Recorded.Column(ctx, channel)
	if errHeld != nil || err != nil || log.Stale == 0 && recorded.Len() == held.Len() { // nothing was taken out
		return next
	}
	for hole, err := range store.MarkedHoles(ctx, recorded, rest) {
		switch last := len(next.spans) - 1; {
		case err != nil || hole.Length() <= 0:
		case last >= 0 && next.spans[last].To == hole.From:
			next.spans[last].To = hole.To
		default:
			next.spans = append(next.spans, hole)
		}
	}
	return next
}

// describeHoles has one sentence for all channels that have the same holes.
func describeHoles(log *Snapshot, found map[int]channelHoles) (sentences []string) {
	const mostListed = 3
	clock, described := present.NewClock(log.Header, log.Span), map[int]bool{}
	channels := slices.DeleteFunc(slices.Sorted(maps.Keys(found)), func(i int) bool { return len(found[i].spans) == 0 })
	for _, channel := range channels {
		if described[channel] {
			continue
		}
		holes, others := found[channel].spans, -1
		for _, other := range channels {
			if slices.Equal(found[other].spans, holes) {
				described[other], others = true, others+1
			}
		}
		text := log.Channels[channel].Name + " has "
		if others > 0 {
			text = fmt.Sprintf("%s and %s have ", log.Channels[channel].Name, wording.Count(others, "other channel"))
		}
		var total signal.Time
		var places string
		for i, hole := range holes {
			total += hole.Length()
			if i < mostListed {
				places += fmt.Sprintf(", from %s to %s", clock.Moment(hole.From), clock.Moment(hole.To))
			} else if i == mostListed {
				places += ", and later"
			}
		}
		sentences = append(sentences, text+wording.Count(len(holes), "hole")+" with no samples for "+clock.Duration(total)+places)
	}
	return sentences
}

// Warnings are those about the reading of the open log, and about its holes. The bar above
// the plot shows how a file is aligned, so that needs none.
func (r *Reader) Warnings() []string {
	if r.log == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Concat(r.w.Holes.warnings, r.log.Report.Warnings), logset.TellsAlignment)
}
