package timing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// ErrTooShort reports a log that does not last any time.
var ErrTooShort = errors.New("a log needs two rows with different times")

// Timeline is the time that all tables of a file share, as far as their rows have been read.
type Timeline struct {
	given  guess.Given
	tables []tableTime
	clocks []*clock
	tracks []*Track
	// complete has the tracks that have all their rows.
	complete map[outline]bool
	scratch  []signal.Time
	// tick is fixed by the first rows, so that they can be used before the last have come.
	tick     *signal.Tick
	overflow guess.Occurrences // stamps that do not fit the tick
	// zero is the wall-clock time of time 0, and earliest the clock that has it, or nil.
	zero     stamp.Instant
	earliest *clock
}

// tableTime is what has been seen of one table's time.
type tableTime struct {
	*Plan
	clocks   []*clock // one for each axis
	tracks   []*Track
	dates    []stamp.Date
	hasDate  map[stamp.Date]bool
	rejected []int
	gaps     gaps
}

// NewTimeline starts a reading. Tick is the one that an earlier reading has found, or nil.
func NewTimeline(plans []*Plan, given guess.Given, tick *signal.Tick) *Timeline {
	t := &Timeline{given: given, tick: tick, complete: map[outline]bool{}}
	for _, p := range plans {
		seen := tableTime{Plan: p, hasDate: map[stamp.Date]bool{}, rejected: p.evidence.rejected}
		for i := range p.Axes {
			axis, mode := &p.Axes[i], given[guess.Time]
			seen.clocks = append(seen.clocks, &clock{
				Axis: axis, plan: p, join: given[guess.TimeJumps] == "join",
				durations: mode == "duration" && axis.Step == stamp.Instant{}, ends: mode == "end" && len(axis.Parts) > 0,
			})
		}
		t.tables, t.clocks = append(t.tables, seen), append(t.clocks, seen.clocks...)
	}
	return t
}

// Advance makes the stamps of a batch run on from those before. Tracks then take them.
func (t *Timeline) Advance(batch *table.Batch) error {
	const enoughDates = 20_000
	seen := &t.tables[batch.Request]
	for _, date := range batch.Dates {
		if !seen.hasDate[date] && len(seen.dates) < enoughDates {
			seen.hasDate[date], seen.dates = true, append(seen.dates, date)
		}
	}
	for i, c := range seen.clocks {
		if err := c.advance(batch.Stamps[i], batch.Places); err != nil {
			return err
		}
	}
	if t.tick == nil && slices.ContainsFunc(seen.clocks, func(c *clock) bool { return c.started }) {
		t.tick = new(t.BestTick())
	}
	t.noteGaps(seen, batch)
	return nil
}

// Tick is the tick in use.
func (t *Timeline) Tick() signal.Tick {
	if t.tick == nil {
		return t.BestTick()
	}
	return *t.tick
}

// BestTick is a nanosecond, unless stamps lie under a microsecond apart: then it is the finest that fits.
func (t *Timeline) BestTick() signal.Tick {
	const microsecond = 1e12
	if !slices.ContainsFunc(t.clocks, func(c *clock) bool { return c.finest > 0 && c.finest < microsecond }) {
		return signal.Nanosecond
	}
	t.findZero()
	tick := signal.Femtosecond
	for _, c := range t.clocks {
		offset := t.offset(c).Sub(c.base)
		for _, reach := range [...]stamp.Instant{c.lo.Add(offset), c.hi.Add(offset).Add(c.gap), c.hi.Sub(c.lo).Add(c.gap)} {
			for _, fits := reach.Ticks(tick); !fits && tick > signal.Nanosecond; _, fits = reach.Ticks(tick) {
				tick--
			}
		}
	}
	return tick
}

func (t *Timeline) findZero() {
	t.earliest = nil
	for _, c := range t.clocks {
		if _, zero, known := c.wall(); known && (t.earliest == nil || zero.Before(t.zero)) {
			t.earliest, t.zero = c, zero
		}
	}
}

// offset is the log's time when a clock counts 0 ticks.
func (t *Timeline) offset(c *clock) stamp.Instant {
	if base, _, known := c.wall(); known {
		return base.Sub(t.zero)
	}
	return stamp.Instant{}
}

// Origin is the wall-clock time of time 0, if that is known.
func (t *Timeline) Origin() time.Time {
	t.findZero()
	if t.earliest == nil {
		return time.Time{}
	}
	return t.earliest.origin(t.zero)
}

// Span gives the log's span and its latest stamp. The log ends as long after that
// stamp as the shortest of the tracks' last gaps, unless the file says where rows end.
func (t *Timeline) Span() (span signal.Span, lastStamp signal.Time, err error) {
	t.findZero()
	tick, gap := t.Tick(), signal.Time(0)
	span, lastStamp = signal.Span{From: math.MaxInt64, To: math.MinInt64}, math.MinInt64
	for _, k := range t.tracks {
		if k.count == 0 {
			continue
		}
		var fits bool
		k.shift, fits = t.offset(k.clock).Ticks(tick)
		if k.onGrid {
			fits = k.measureGrid(tick) && fits
		}
		if !fits {
			return span, 0, t.rangeError(k.clock.Name)
		}
		span.From, lastStamp = min(span.From, k.start()), max(lastStamp, k.latest+k.shift)
		if end, stated := k.statedEnd(); stated {
			span.To = max(span.To, end+k.shift)
		} else if k.gap > 0 && (gap == 0 || k.gap < gap) {
			gap = k.gap
		}
	}
	span.To = max(span.To, lastStamp+gap)
	if span.To == span.From && t.given[guess.Part] != "" && t.tracks[0].count == 1 {
		span.To++
	}
	if span.To <= span.From {
		if c := t.clocks[0]; len(t.tracks) > 0 && t.tracks[0].count > 2 {
			return span, 0, guess.AskTime(fmt.Sprintf("%v, and %s never changes", ErrTooShort, guess.Quote(c.Name)), c.plan.evenColumns()...)
		}
		return span, 0, ErrTooShort
	}
	if max(span.To, -span.From, span.Length()) > signal.MaxTime {
		return span, 0, t.rangeError("the log's end")
	}
	return span, lastStamp, nil
}

func (t *Timeline) rangeError(place string) error {
	tick := t.Tick()
	return fmt.Errorf("%s: %w (at most %s s in steps of 1 %s): check --time-unit", place, signal.ErrTimeRange, tick.Format(signal.MaxTime), tick)
}

// StatesEnds reports whether the file says when each row ends, so that no row has to wait for the next.
func (t *Timeline) StatesEnds() bool { return t.clocks[0].ends || t.clocks[0].durations }

// InOrder reports whether the rows have come in the order of time.
func (t *Timeline) InOrder() bool {
	return !slices.ContainsFunc(t.tracks, func(k *Track) bool { return k.falls.count > 0 })
}

// jump is the earliest place at which a table's time turns round, unless the rows are to be sorted.
func (t *Timeline) jump(index int) (first turn, found bool) {
	for _, k := range t.tables[index].tracks {
		if j := k.jump(); j.count > 0 && (!found || j.place < first.place) {
			first, found = j, true
			first.rows = k.count
		}
	}
	return first, found && t.given[guess.TimeJumps] != "sort"
}

// Jumps reports whether the time of a table goes both forth and back.
func (t *Timeline) Jumps(index int) bool {
	_, found := t.jump(index)
	return found
}

// CheckRising asks what to do if the time of the first table has ever gone back.
func (t *Timeline) CheckRising() error {
	if falls := t.tracks[0].falls; falls.count > 0 && t.overflow.Count == 0 {
		falls.rows = t.tracks[0].count
		return t.askOrder(t.tables[0].Plan, falls)
	}
	return nil
}

func (t *Timeline) askOrder(p *Plan, j turn) error {
	way, tick := "back", t.Tick()
	if j.to > j.from {
		way = "forward in a log that runs backward"
	}
	reason := strings.TrimSpace(fmt.Sprintf("%s %s %d: time jumps %s, from %s s to %s s", p.Name, p.Place, j.place, way, tick.Format(j.from), tick.Format(j.to)))
	q := guess.Ask(reason, guess.TimeJumps, "sort", "join")
	// Either cure makes any time rise, so a trial cannot tell them apart. The jumps do.
	const few = 10
	switch c, often := p.chosen[0], j.count > 2 && few*j.count > j.rows; {
	case often && !c.isShuffled():
		q = guess.AskTime(reason+", so "+guess.Quote(c.Name)+" is no time", p.evenColumns()...)
		if slices.ContainsFunc(p.Columns, func(c table.Column) bool { return c.Holds == table.Time }) { // the rows have times, which a rate would belie
			q.Others = nil
		}
	case often:
		q.Choices = []string{"sort"}
	case j.before < few && j.rows > few*j.before && j.count == 1 && p.Decoder == nil: // the first rows may be left over, or be settings
		q.Others = []guess.Cure{{Setting: guess.DataLine, Value: fmt.Sprint(j.place)}}
	case j.before >= few && float64(j.to-j.first) < 0.05*float64(j.from-j.first) && j.to < j.from:
		q.Choices = []string{"join"}
		q.Others = p.endAt(j.previous)
	}
	for _, name := range p.Rivals() {
		q.Others = append(q.Others, guess.Cure{Setting: guess.TimeColumn, Value: name})
	}
	return q
}

// endAt is the cure of reading up to a line. A binary file has none.
func (p *Plan) endAt(line int) []guess.Cure {
	if p.Decoder != nil {
		return nil
	}
	return []guess.Cure{{Setting: guess.EndLine, Value: fmt.Sprint(line)}}
}

func (seen *tableTime) repeats() (repeats, rows int) {
	for _, k := range seen.tracks {
		repeats, rows = repeats+k.repeats, rows+k.count
	}
	return repeats, rows
}

func (seen *tableTime) isCoarse() bool {
	repeats, rows := seen.repeats()
	return repeats > 2 && 5*repeats > rows && !seen.Timed && !seen.SharesStamps
}

// warnOfPile warns where rows with one stamp stand out from a text whose clock otherwise tells its rows
// apart. Such are the means and ranges that an instrument adds to a run. A pair is how a log shows a step.
func (seen *tableTime) warnOfPile(account *guess.Account) {
	if len(seen.tracks) != 1 || seen.Decoder != nil || seen.SharesStamps {
		return
	}
	const many = 10
	k := seen.tracks[0]
	pile := k.tallestPile()
	rows := guess.Occurrences{}
	rows.Note(pile.place, "")
	rows.Count = pile.count
	warning := rows.At(seen.Place) + ": the stamp is that of the row before, whose values are overridden"
	switch {
	case pile.before+pile.count == k.count && pile.before >= many:
		account.Suggest(warning, guess.EndLine, fmt.Sprint(pile.previous))
	case pile.count > 1:
		account.Warn("%s", warning)
	}
}

// IsCoarse reports whether many rows of the first table have the stamp of the row before.
func (t *Timeline) IsCoarse() bool { return t.tables[0].isCoarse() }

// Report tells what has become of the stamps so far, and fails if they make no time.
func (t *Timeline) Report(account *guess.Account) error {
	for i, seen := range t.tables {
		repeats, count := seen.repeats()
		if err := seen.doubtDates(seen.dates, count, account); err != nil {
			return err
		}
		if line := t.overflow.First(); t.overflow.Count > 0 && seen.chosen[0].Dated { // the unit of a date is not in doubt
			return &guess.Question{Reason: t.overflow.At(seen.Place) + ": the log is longer than the 36 years that can be counted exactly", Others: seen.endAt(line - 2)} // the last row lasts a step too
		} else if t.overflow.Count > 0 {
			return t.rangeError(t.overflow.At(seen.Place))
		}
		if j, found := t.jump(i); found {
			return t.askOrder(seen.Plan, j)
		}
		for _, k := range seen.tracks {
			if k.clock.ends && !k.clock.Absolute && k.earliest < 0 {
				return errors.New("with --time end the first row starts at 0, so no stamp can be negative")
			}
		}
		if seen.isCoarse() {
			account.Suggest(fmt.Sprintf("%d rows have the stamp of the row before, and override it: if the clock is too coarse, use --rate or another --time-column", repeats), guess.Rate)
		} else {
			seen.warnOfPile(account)
		}
		if c := seen.clocks[0]; c.wraps > 0 {
			account.Decide("clock-wraps", fmt.Sprint(c.wraps))
		}
		if c := seen.clocks[0]; c.joins.Count > 0 {
			account.Decide(guess.TimeJumps, "join")
			account.Decide("joined-at", c.joins.At(seen.Place))
		}
	}
	if !t.InOrder() && t.given[guess.TimeJumps] != "sort" {
		account.Decide("row-order", "newest first, so reversed")
	}
	return nil
}
