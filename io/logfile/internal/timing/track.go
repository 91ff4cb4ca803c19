package timing

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/stamp"
)

// Track is the stamps that some channels share: all of an axis, or in a long log those of one name.
type Track struct {
	line  *Timeline
	clock *clock
	keep  bool
	// stamps count from the clock's base, in the file's order until they are put in order.
	stamps []signal.Time
	onGrid bool   // they are worked out when they are needed
	twin   *Track // has the same stamps, and keeps them

	count            int
	last             signal.Time
	earliest, latest signal.Time
	gap              signal.Time // between the latest stamp and the latest other one, or 0
	rises, falls     turn
	repeats          int

	// Set by [Timeline.Span]:
	tick  signal.Tick
	shift signal.Time // from the clock's ticks to the log's
	// starts are the times at which rows start, where those are not their stamps.
	starts      []signal.Time
	startsShift signal.Time
	order       []int32
	lazily      func() []signal.Time
}

// turn counts the steps of time in one direction, and keeps the first.
type turn struct {
	count, place int
	from, to     signal.Time
}

func (t *turn) note(place int, from, to signal.Time) {
	if t.count++; t.count == 1 {
		t.place, t.from, t.to = place, from, to
	}
}

// NewTrack adds a track to an axis of a table. Unless it is to keep its stamps, it
// takes constant memory. Room is how many it is expected to get.
func (t *Timeline) NewTrack(index, axis int, keep bool, room int) *Track {
	seen := &t.tables[index]
	k := &Track{line: t, clock: seen.clocks[axis], keep: keep}
	if keep {
		k.stamps = make([]signal.Time, 0, room)
	}
	seen.tracks, t.tracks = append(seen.tracks, k), append(t.tracks, k)
	return k
}

// Add takes the stamps of some rows of a batch that the timeline has advanced over.
func (k *Track) Add(stamps []stamp.Instant, places, rows []int) {
	tick := k.line.Tick()
	for _, row := range rows {
		t, fits := stamps[row].Sub(k.clock.base).Ticks(tick)
		if !fits {
			k.line.overflow.Note(places[row], "")
		}
		switch k.count++; {
		case k.count == 1:
			k.earliest, k.latest = t, t
		case t > k.last:
			k.rises.note(places[row], k.last, t)
		case t < k.last:
			k.falls.note(places[row], k.last, t)
		default:
			k.repeats++
		}
		if t > k.latest {
			k.gap, k.latest = t-k.latest, t
		} else if t < k.latest {
			k.gap, k.earliest = min(cmp.Or(k.gap, math.MaxInt64), k.latest-t), min(k.earliest, t)
		}
		if k.last = t; k.keep {
			k.stamps = append(k.stamps, t)
		}
	}
}

// AddGrid gives the track all its rows at once, on an axis that only counts them.
func (k *Track) AddGrid(rows int) {
	c := k.clock
	k.onGrid, k.count, c.gap = true, rows, c.Step
	c.include(c.onGrid(0))
	c.include(c.onGrid(int64(rows - 1)))
	c.includeStep(c.Step)
}

func (k *Track) measureGrid() bool {
	end, endFits := k.clock.onGrid(int64(k.count)).Ticks(k.tick)
	start, startFits := k.clock.lo.Ticks(k.tick)
	k.latest, _ = k.clock.hi.Ticks(k.tick)
	k.earliest, k.gap = start, end-k.latest
	return startFits && endFits
}

// outline is what tracks with the same stamps have in common.
type outline struct {
	onGrid           bool
	count            int
	lo, hi, zero, to stamp.Instant
}

// ShareStamps tells whether an earlier track has the same stamps as this complete
// one, which then frees its own. Writers often give each channel a time of its own.
func (k *Track) ShareStamps() bool {
	c := k.clock
	base, _, _ := c.wall()
	shape := outline{k.onGrid, k.count, c.lo, c.hi, base, c.offset}
	if twin := k.line.twins[shape]; twin != nil && slices.Equal(twin.stamps, k.stamps) {
		k.twin, k.stamps = twin, nil
		return true
	}
	k.line.twins[shape] = k
	return false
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

// EndsRows tells whether a stamp is the end of its row.
func (k *Track) EndsRows() bool { return k.clock.ends }

// StatedEnd is when the last row ends, in the clock's ticks, if the file says so.
func (k *Track) StatedEnd() (end signal.Time, stated bool) {
	if !k.clock.durations {
		return k.latest, k.clock.ends
	}
	if end, fits := k.clock.offset.Sub(k.clock.base).Ticks(k.line.Tick()); fits {
		return end, true
	}
	return signal.MaxTime + 1, true
}

// Drain gives the stamps since the last call, and forgets them.
func (k *Track) Drain() (stamps []signal.Time) {
	stamps, k.stamps = k.stamps, k.stamps[:0]
	return stamps
}

// Starts gives, after [Timeline.Span], the rising times at which the rows so far start.
// Order has the index in the file's order of each, or is nil if that is the same. Only
// then may the track take more rows, and the next call costs only those.
func (k *Track) Starts() (starts func() []signal.Time, order []int32) {
	switch {
	case k.twin != nil:
		return k.twin.Starts()
	case k.onGrid && k.lazily == nil:
		k.lazily = sync.OnceValue(k.gridStarts)
	case k.falls.count > 0 && k.order == nil:
		k.putInOrder()
	}
	if k.onGrid {
		return k.lazily, nil
	}
	all := k.stamps
	if k.shift != 0 || k.clock.ends {
		all = k.extendStarts()
	}
	return func() []signal.Time { return slices.Clip(all) }, k.order
}

func (k *Track) gridStarts() []signal.Time {
	starts := make([]signal.Time, k.count)
	for i := range starts {
		t, _ := k.clock.onGrid(int64(i)).Ticks(k.tick)
		starts[i] = t + k.shift
	}
	return starts
}

func (k *Track) extendStarts() []signal.Time {
	if k.starts == nil || k.startsShift != k.shift {
		k.starts, k.startsShift = make([]signal.Time, 0, len(k.stamps)), k.shift
	}
	for i := len(k.starts); i < len(k.stamps); i++ {
		switch {
		case !k.clock.ends:
			k.starts = append(k.starts, k.stamps[i]+k.shift)
		case i == 0:
			k.starts = append(k.starts, k.start())
		case k.stamps[i] == k.stamps[i-1]:
			k.starts = append(k.starts, k.starts[i-1])
		default:
			k.starts = append(k.starts, k.stamps[i-1]+k.shift)
		}
	}
	return k.starts
}

func (k *Track) putInOrder() {
	k.order = make([]int32, len(k.stamps))
	for i := range k.order {
		k.order[i] = int32(i)
	}
	if k.rises.count == 0 { // newest first
		slices.Reverse(k.order)
	} else {
		slices.SortFunc(k.order, func(a, b int32) int { return cmp.Or(cmp.Compare(k.stamps[a], k.stamps[b]), cmp.Compare(a, b)) })
	}
	slices.Sort(k.stamps)
}
