package table

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
)

// Series gives the samples of each channel. Only a table that is [Table.InOrder]
// may take more rows after that; the series it gave stay as they are.
func (t *Table) Series() []signal.Series {
	var all []signal.Series
	shift := t.shift()
	for _, k := range t.tracks {
		if k.falls.count > 0 {
			k.putInOrder()
		}
		stamps := slices.Clip(k.stamps)
		if shift != 0 || t.endStamps() {
			stamps = starts(stamps, shift, t.endStamps())
		}
		for _, c := range k.channels {
			c.fill(t.holds())
			all = append(all, signal.Series{Stamps: stamps, Values: slices.Clip(c.values), Words: slices.Clip(c.words)})
		}
	}
	return all
}

func (t *Table) holds() bool { return t.plan.Given[guess.Empty] != "missing" }

// starts gives the times at which rows start, counted from shift.
func starts(stamps []signal.Time, shift signal.Time, ends bool) []signal.Time {
	moved := make([]signal.Time, len(stamps))
	for i, t := range stamps {
		switch {
		case !ends:
			moved[i] = t - shift
		case i > 0 && t == stamps[i-1]:
			moved[i] = moved[i-1]
		case i > 0:
			moved[i] = stamps[i-1] - shift
		}
	}
	return moved
}
