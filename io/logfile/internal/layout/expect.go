package layout

import (
	"slices"

	"zonescope/engine/signal"
)

// expected is the set of channels that [Reading.Expect] names, given the rows so far.
func (b *Builder) expected() map[int]bool {
	set := map[int]bool{}
	for _, i := range b.Expect(signal.Header{Tick: b.line.Tick(), Origin: b.line.Origin(), Channels: b.Channels()}) {
		set[i] = true
	}
	return set
}

// dropUnexpected stops storing the channels that nobody has asked for. A channel is
// stored from its first row until this is called, since a long log's header grows with
// its rows. Asking costs as much as there are channels, so it waits for an eighth more.
func (b *Builder) dropUnexpected() {
	if b.Expect == nil || b.Only != nil || b.Rows == 0 || len(b.channels) <= b.asked+b.asked/8 {
		return
	}
	b.asked = len(b.channels)
	if !slices.ContainsFunc(b.channels, func(c *channel) bool { return c.writer != nil }) {
		return
	}
	expected := b.expected()
	if len(expected) == 0 && slices.ContainsFunc(b.plans, (*Plan).isLong) {
		return // the asker still lacks a channel, and cannot say which others it will need
	}
	for i, c := range b.channels {
		if !expected[i] {
			c.writer, c.known = nil, nil
		}
	}
	for _, tracks := range b.tracks {
		for _, k := range tracks {
			k.dropUnusedStamps()
		}
	}
}

func (k *track) dropUnusedStamps() {
	if !k.plan.isLazy() && !slices.ContainsFunc(k.channels, func(c *channel) bool { return c.writer != nil }) {
		k.stamps = nil
	}
}

// Missed gives the expected channels if the whole header shows that one of them was not stored, and else nil.
func (b *Builder) Missed() (expected []int) {
	if b.Expect == nil || b.Only != nil || b.StoresAll() {
		return nil
	}
	set, missed := b.expected(), false
	for i, c := range b.channels {
		if set[i] {
			expected, missed = append(expected, i), missed || c.isDropped()
		}
	}
	if !missed {
		return nil
	}
	return expected
}

// StoresAll reports whether every channel can be had without reading the rows again.
func (b *Builder) StoresAll() bool { return !slices.ContainsFunc(b.channels, (*channel).isDropped) }

func (c *channel) isDropped() bool { return c.writer == nil && !c.track.plan.isLazy() }
