// Package table reads the rows of a text whose layout is known.
//
// Blocks of lines are parsed into chunks on all cores. One goroutine then takes the
// chunks in order, and does what needs the rows before: it places the stamps,
// and hands the cells to their channels.
package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/stamp"
)

// MaxValues is the most stamps and values that are held in memory, at 8 bytes each.
const MaxValues = 1 << 30

// ErrTooLarge reports a log beyond [MaxValues].
var ErrTooLarge = fmt.Errorf("the log has more than %d values, too many to hold in memory: split it", MaxValues)

// Plan says how to read a text. A first pass goes by the layout alone, and
// [Table.Revise] adds what it has learned.
type Plan struct {
	Layout *layout.Layout
	Given  guess.Given

	tick  *signal.Tick
	kinds map[string]signal.Kind // by channel id, where they differ from the layout's
}

// Table gathers the rows of a text.
type Table struct {
	plan   Plan
	layout *layout.Layout
	asText []bool
	keep   bool
	spare  *chunk

	timelines []*timeline
	tracks    []*track
	byKey     map[string]*track // of a long log
	extent    extent
	tick      signal.Tick
	base      stamp.Instant // the stamp that is time 0
	started   bool

	rows, values int
	censuses     []cell.Census
	dates        []stamp.Date
	seenDates    map[stamp.Date]bool
	faults       faults
	overflow     occurrences // stamps that do not fit the tick
	stop         int         // the line at which another table starts
}

// New starts an empty table. Unless it is to keep the samples, it takes constant memory.
func New(plan Plan, keep bool) *Table {
	l := plan.Layout
	t := &Table{
		plan: plan, layout: l, keep: keep, byKey: map[string]*track{}, seenDates: map[stamp.Date]bool{},
		asText: make([]bool, len(l.Columns)), censuses: make([]cell.Census, len(l.Columns)),
	}
	for i, column := range l.Columns {
		t.asText[i] = column.Role == layout.Label
	}
	for i := range l.Axes {
		axis := &l.Axes[i]
		mode := plan.Given[guess.Time]
		t.timelines = append(t.timelines, &timeline{Axis: axis, durations: mode == "duration" && axis.Step == stamp.Instant{}, join: plan.Given[guess.TimeJumps] == "join"})
		if l.Long != nil {
			continue
		}
		for _, c := range t.newTrack(t.timelines[i], nil).channels {
			t.asText[c.column] = c.Kind == signal.Text
		}
	}
	return t
}

func (t *Table) newTrack(line *timeline, key []string) *track {
	k := &track{key: key, timeline: line}
	for _, i := range line.Values {
		column := t.layout.Columns[i]
		c := &channel{
			Channel: column.Channel, id: strconv.Itoa(i) + "\n" + strings.Join(key, "\n"), column: i,
			fixed: column.Given || column.Role == layout.Lapse, keep: t.keep, held: math.NaN(), min: math.Inf(1), max: math.Inf(-1),
		}
		if kind, known := t.plan.kinds[c.id]; known {
			c.Kind = kind
		}
		k.channels = append(k.channels, c)
	}
	t.tracks = append(t.tracks, k)
	return k
}

// Reserve makes room for so many rows at once. Growing by steps would leave as
// much garbage as there are values.
func (t *Table) Reserve(rows int) {
	if t.layout.Long != nil || !t.keep || rows*t.layout.ValuesPerRow() > MaxValues {
		return
	}
	for _, k := range t.tracks {
		k.stamps = make([]signal.Time, 0, rows)
		for _, c := range k.channels {
			c.values = make([]float64, 0, rows)
		}
	}
}

// Release frees the samples before the text is read again, so that it is not held twice.
func (t *Table) Release() {
	const much = 1 << 20
	if t.tracks, t.byKey = nil, nil; t.values > much {
		runtime.GC()
	}
}

// Add reads the rows of the next block.
func (t *Table) Add(block lines.Block) error {
	if t.spare == nil {
		t.spare = t.newChunk()
	}
	t.spare.parse(block)
	return t.take(t.spare)
}

// AddAll reads the blocks that r has left, several at a time.
func (t *Table) AddAll(ctx context.Context, r *lines.Reader) error {
	type slot struct {
		*chunk
		block   lines.Block
		parsing sync.WaitGroup
	}
	ring := make([]slot, 2*min(runtime.GOMAXPROCS(0), 4))
	defer func() {
		for i := range ring {
			ring[i].parsing.Wait()
		}
	}()
	read, taken, ended := 0, 0, false
	for t.stop == 0 && (!ended || taken < read) {
		if ended || read-taken == len(ring) {
			s := &ring[taken%len(ring)]
			s.parsing.Wait()
			if err := errors.Join(ctx.Err(), t.take(s.chunk)); err != nil {
				return err
			}
			taken++
			continue
		}
		s := &ring[read%len(ring)]
		var err error
		if s.block, err = r.Next(s.block.Text); err != nil {
			if ended = errors.Is(err, io.EOF); !ended {
				return err
			}
			continue
		}
		if s.chunk == nil {
			s.chunk = t.newChunk()
		}
		s.parsing.Go(func() { s.parse(s.block) })
		read, ended = read+1, s.block.Last
	}
	return nil
}

// take adds the rows of a chunk.
func (t *Table) take(c *chunk) error {
	if t.stop != 0 {
		return nil
	}
	t.learn(c)
	for i := range t.timelines {
		if err := t.timelines[i].advance(c.stamps[i], c.lines, &t.extent); err != nil {
			return err
		}
	}
	if !t.started && t.extent.known {
		t.start()
	}
	for axis := range t.timelines {
		tracks, err := t.route(c, axis)
		if err != nil {
			return err
		}
		for _, k := range tracks {
			t.fillTrack(k, c, c.stamps[axis])
		}
	}
	if t.values > MaxValues {
		return ErrTooLarge
	}
	return nil
}

// learn adds up what a chunk has seen beside its rows.
func (t *Table) learn(c *chunk) {
	const enoughDates = 20_000
	t.rows, t.stop = t.rows+len(c.lines), c.stop
	t.faults.add(&c.faults)
	for i := range c.numbers {
		t.censuses[i].Add(c.numbers[i].Census)
	}
	for _, date := range c.readers[0].Dates {
		if !t.seenDates[date] && len(t.dates) < enoughDates {
			t.seenDates[date], t.dates = true, append(t.dates, date)
		}
	}
}

// start fixes time 0 and the tick by the first rows.
func (t *Table) start() {
	if t.started = true; t.absolute() {
		t.base = t.extent.lo
	} else if t.endStamps() {
		t.extent.includeStep(t.extent.lo)
	}
	if t.tick = t.extent.tick(t.absolute()); t.plan.tick != nil {
		t.tick = *t.plan.tick
	}
}

func (t *Table) absolute() bool { return t.layout.Axes[0].Absolute }

// endStamps tells whether a stamp is the end of its row.
func (t *Table) endStamps() bool {
	return t.plan.Given[guess.Time] == "end" && len(t.layout.Axes[0].Parts) > 0
}

// route lists in each track the rows of a chunk that are its own, and returns the tracks that got some.
func (t *Table) route(c *chunk, axis int) ([]*track, error) {
	if t.layout.Long != nil {
		return t.routeByKey(c)
	}
	k := t.tracks[axis]
	k.rows = slices.Grow(k.rows, len(c.lines))
	for row, at := range c.stamps[axis] {
		if at != unstamped {
			k.rows = append(k.rows, row)
		}
	}
	return t.tracks[axis : axis+1], nil
}

func (t *Table) fillTrack(k *track, c *chunk, stamps []stamp.Instant) {
	if t.keep {
		k.stamps = slices.Grow(k.stamps, len(k.rows))
		t.values += len(k.rows) * (1 + len(k.channels))
	}
	for _, row := range k.rows {
		ticks, fits := stamps[row].Sub(t.base).Ticks(t.tick)
		if !fits {
			t.overflow.note(c.lines[row], "", 1)
		}
		if k.addStamp(ticks, c.lines[row]); t.keep {
			k.stamps = append(k.stamps, ticks)
		}
	}
	for _, channel := range k.channels {
		channel.add(c, k.rows)
	}
	if k.rows = k.rows[:0]; k.key != nil && cap(k.rows) > 64 {
		k.rows = nil // a long log has too many tracks for each to keep room for a chunk
	}
}
