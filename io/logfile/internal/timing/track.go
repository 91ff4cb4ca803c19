package timing

import (
	"cmp"
	"math"
	"math/bits"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/stamp"
)

// Track is the stamps that some channels share: all of an axis, or in a long log those of one name.
type Track struct {
	line   *Timeline
	clock  *clock
	onGrid bool   // its stamps are worked out when they are needed
	hash   uint64 // of its stamps

	count, place     int // place is that of the last row
	last             signal.Time
	earliest, latest signal.Time
	gap              signal.Time // between the latest stamp and the latest other one, or 0
	rises, falls     turn
	// repeats counts the rows with the stamp of the row before. Pile is the latest run of those, and tallest the longest before it.
	repeats       int
	pile, tallest turn

	// Set by [Timeline.Span]:
	shift signal.Time // from the clock's ticks to the log's
}

// turn counts the steps of time in one direction, and keeps the first.
type turn struct {
	count int
	// The first step is at place, after so many rows before it, of which the last is at previous.
	place, previous, before int
	// It leads from one time to another, in a track that had reached back to first.
	first, from, to signal.Time
	rows            int // of the whole track, where the turn is reported
}

func (t *turn) note(k *Track, place int, to signal.Time) {
	t.count++
	if t.count == 1 {
		t.place, t.previous, t.before, t.first, t.from, t.to = place, k.place, k.count-1, k.earliest, k.last, to
	}
}

// NewTrack adds a track to an axis of a table.
func (t *Timeline) NewTrack(index, axis int) *Track {
	seen := &t.tables[index]
	k := &Track{line: t, clock: seen.clocks[axis]}
	seen.tracks, t.tracks = append(seen.tracks, k), append(t.tracks, k)
	return k
}

// Add takes the stamps of some rows of a batch that the timeline has advanced over. It
// returns them in ticks from the clock's base, which are valid until any track takes more.
func (k *Track) Add(stamps []stamp.Instant, places, rows []int) []signal.Time {
	const oddMultiplier = 0x9e3779b97f4a7c15
	tick, ticks := k.line.Tick(), k.line.scratch[:0]
	for _, row := range rows {
		t, fits := stamps[row].Sub(k.clock.base).Ticks(tick)
		if !fits {
			k.line.overflow.Note(places[row], "")
		}
		k.count++
		switch {
		case k.count == 1:
			k.earliest, k.latest = t, t
		case t > k.last:
			k.rises.note(k, places[row], t)
		case t < k.last:
			k.falls.note(k, places[row], t)
		default:
			if k.pile.before+k.pile.count != k.count-1 { // another stamp has come since
				k.tallest, k.pile = k.tallestPile(), turn{}
			}
			k.repeats++
			k.pile.note(k, places[row], t)
		}
		if t > k.latest {
			k.gap, k.latest = t-k.latest, t
		} else if t < k.latest {
			k.gap, k.earliest = min(cmp.Or(k.gap, math.MaxInt64), k.latest-t), min(k.earliest, t)
		}
		k.place = places[row]
		k.last, k.hash, ticks = t, (bits.RotateLeft64(k.hash, 29)^uint64(t))*oddMultiplier, append(ticks, t)
	}
	k.line.scratch = ticks
	return ticks
}

func (k *Track) tallestPile() turn {
	if k.pile.count > k.tallest.count {
		return k.pile
	}
	return k.tallest
}

// AddGrid gives the track all its rows at once, on an axis that only counts them.
func (k *Track) AddGrid(rows int) {
	c := k.clock
	k.onGrid, k.count, c.gap = true, rows, c.Step
	c.include(c.onGrid(0))
	c.include(c.onGrid(int64(rows - 1)))
	c.includeStep(c.Step)
}

func (k *Track) measureGrid(tick signal.Tick) bool {
	end, endFits := k.clock.onGrid(int64(k.count)).Ticks(tick)
	start, startFits := k.clock.lo.Ticks(tick)
	k.latest, _ = k.clock.hi.Ticks(tick)
	k.earliest, k.gap = start, end-k.latest
	return startFits && endFits
}

// GridStamps fills stamps with those of evenly spaced rows, from a row on.
func (k *Track) GridStamps(from int, stamps []signal.Time, tick signal.Tick) {
	const attoseconds = 1e18
	c := k.clock
	if perTick := attoseconds / int64(tick.PerSecond()); c.Step.Atto%perTick == 0 && c.Start.Atto%perTick == 0 { // nothing is rounded
		start, _ := c.Start.Ticks(tick)
		step, _ := c.Step.Ticks(tick)
		for i := range stamps {
			stamps[i] = start + signal.Time(from+i)*step
		}
		return
	}
	for i := range stamps {
		stamps[i], _ = c.onGrid(int64(from + i)).Ticks(tick)
	}
}

// outline is what tracks with the same stamps have in common.
type outline struct {
	onGrid           bool
	count            int
	hash             uint64
	lo, hi, zero, to stamp.Instant
}

// RepeatsAnother reports whether a track that was complete before this one has the same
// stamps. Writers often give each channel a time of its own.
func (k *Track) RepeatsAnother() bool {
	c := k.clock
	base, _, _ := c.wall()
	shape := outline{k.onGrid, k.count, k.hash, c.lo, c.hi, base, c.offset}
	known := k.line.complete[shape]
	k.line.complete[shape] = true
	return known
}

// jump is the steps against the direction that time mostly takes.
func (k *Track) jump() turn {
	if k.falls.count > k.rises.count {
		return k.rises
	}
	return k.falls
}

// start is when the first row starts, in the log's time.
func (k *Track) start() signal.Time {
	switch {
	case !k.clock.ends:
		return k.earliest + k.shift
	case k.clock.Absolute:
		return 0
	}
	return k.shift
}

// EndsRows reports whether a stamp is the end of its row.
func (k *Track) EndsRows() bool { return k.clock.ends }

// statedEnd is when the last row ends, in the clock's ticks, if the file says so.
func (k *Track) statedEnd() (end signal.Time, stated bool) {
	if !k.clock.durations {
		return k.latest, k.clock.ends
	}
	if end, fits := k.clock.offset.Sub(k.clock.base).Ticks(k.line.Tick()); fits {
		return end, true
	}
	return signal.MaxTime + 1, true
}

// Order is the direction of a track's stamps in the file.
type Order uint8

// The orders.
const (
	Rising Order = iota
	Falling
	Mixed
)

// Placement says how the stamps that [Track.Add] gives become the starts of rows in the log.
type Placement struct {
	Order Order
	// Shift is to be added to each stamp.
	Shift signal.Time
	// Ends says that a stamp is the end of its row. The first row then starts at Start.
	Ends  bool
	Start signal.Time
}

// Placement holds for the rows so far, after [Timeline.Span].
func (k *Track) Placement() Placement {
	p := Placement{Shift: k.shift, Ends: k.clock.ends, Start: k.start()}
	if k.falls.count > 0 && k.rises.count > 0 {
		p.Order = Mixed
	} else if k.falls.count > 0 {
		p.Order = Falling
	}
	return p
}
