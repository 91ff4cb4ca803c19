package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// ErrTooShort reports a log that does not last any time.
var ErrTooShort = errors.New("a log needs two rows with different times")

// Result describes the rows that a table has read.
type Result struct {
	signal.Header
	Span      signal.Span
	Rows      int
	LastStamp signal.Time
	// Min and Max have an entry for each channel, NaN where it has no numbers.
	Min, Max []float64
	guess.Account
}

func (t *Table) evidence() layout.Evidence {
	_, jumps := t.jump()
	return layout.Evidence{Censuses: t.censuses, Dates: t.dates, Jumps: jumps}
}

// Revise tells whether the rows were read rightly. If not, it gives the plan by
// which to read them again; if so, one by which any part of them reads the same.
func (t *Table) Revise() (next Plan, right bool, err error) {
	next = Plan{Given: t.plan.Given}
	if next.Layout, err = t.layout.Revise(t.evidence()); err != nil || next.Layout != t.layout {
		return next, false, err
	}
	tick := t.extent.tick(t.absolute())
	next.tick, next.kinds, right = &tick, map[string]signal.Kind{}, tick == t.tick
	for _, k := range t.tracks {
		for _, c := range k.channels {
			if kind := c.tally.Kind(); !c.fixed {
				next.kinds[c.id], right = kind, right && kind == c.Kind
			}
		}
	}
	return next, right, nil
}

// jump is the earliest line at which time turns round, unless the rows are to be sorted.
func (t *Table) jump() (first turn, found bool) {
	for _, k := range t.tracks {
		if j, jumps := k.jump(); jumps && (!found || j.line < first.line) {
			first, found = j, true
		}
	}
	return first, found && t.plan.Given[guess.TimeJumps] != "sort"
}

// check reports what keeps the rows so far from being a log.
func (t *Table) check(account *guess.Account) error {
	if err := t.layout.Doubts(t.evidence(), account); err != nil {
		return err
	}
	if t.overflow.count > 0 {
		return t.rangeError(t.overflow.place())
	}
	if j, found := t.jump(); found {
		return t.askOrder(j)
	}
	if lost := t.faults[noTime].count + t.faults[longRow].count; lost > 10 && lost > t.rows {
		fault := t.faults[noTime]
		if t.faults[longRow].count > fault.count {
			return fmt.Errorf("%s: most rows have more cells than the first: set --separator or --data-line", t.faults[longRow].place())
		}
		return &guess.Question{Reason: fault.place() + ": the time of most rows cannot be read", Cure: "choose another with --time-column, or use --rate", Setting: guess.TimeColumn}
	}
	for _, k := range t.tracks {
		if t.endStamps() && !t.absolute() && k.earliest < 0 {
			return errors.New("with --time end the first row starts at 0, so no stamp can be negative")
		}
	}
	return nil
}

func (t *Table) rangeError(place string) error {
	return fmt.Errorf("%s: %w (at most %s s in steps of 1 %s): check --time-unit", place, signal.ErrTimeRange, t.tick.Format(signal.MaxTime), t.tick)
}

func (t *Table) askOrder(j turn) error {
	way := "back"
	if j.to > j.from {
		way = "forward in a log that runs backward"
	}
	return &guess.Question{
		Reason:  fmt.Sprintf("line %d: time jumps %s, from %s s to %s s", j.line, way, t.tick.Format(j.from), t.tick.Format(j.to)),
		Cure:    "use --time-jumps sort to sort the rows, or --time-jumps join to put the parts end to end",
		Setting: guess.TimeJumps, Choices: []string{"sort", "join"},
	}
}

// Result describes the rows so far.
func (t *Table) Result() (*Result, error) {
	r := &Result{Header: t.Header(), Rows: t.rows, Account: guess.Account{Decisions: slices.Clone(t.layout.Decisions)}}
	if err := t.check(&r.Account); err != nil {
		return nil, err
	}
	r.Span, r.LastStamp = t.span()
	if r.Span.To <= r.Span.From {
		return nil, ErrTooShort
	}
	if max(r.Span.To, r.Span.Length()) > signal.MaxTime {
		return nil, t.rangeError("the log's end")
	}
	for _, k := range t.tracks {
		for _, c := range k.channels {
			lo, hi := c.min, c.max
			if lo > hi || c.Kind == signal.Text {
				lo, hi = math.NaN(), math.NaN()
			}
			r.Min, r.Max = append(r.Min, lo), append(r.Max, hi)
		}
	}
	r.Warnings = append(t.Warnings(), r.Warnings...)
	t.describeTime(&r.Account)
	return r, nil
}

// shift is the time of the earliest row of a log with wall-clock stamps, which is to be 0.
func (t *Table) shift() (earliest signal.Time) {
	for _, k := range t.tracks {
		if t.absolute() && k.count > 0 {
			earliest = min(earliest, k.earliest)
		}
	}
	return earliest
}

func (t *Table) span() (span signal.Span, lastStamp signal.Time) {
	span, lastStamp = signal.Span{From: math.MaxInt64, To: math.MinInt64}, math.MinInt64
	for _, k := range t.tracks {
		if k.count > 0 {
			span.From, span.To, lastStamp = min(span.From, k.earliest), max(span.To, t.end(k)), max(lastStamp, k.latest)
		}
	}
	if t.rows == 0 {
		return signal.Span{}, 0
	}
	shift := t.shift()
	if t.endStamps() {
		span.From = shift
	}
	return signal.Span{From: span.From - shift, To: span.To - shift}, lastStamp - shift
}

// end is when the last row of a track ends.
func (t *Table) end(k *track) signal.Time {
	switch {
	case k.timeline.durations:
		if end, fits := k.timeline.offset.Ticks(t.tick); fits {
			return end
		}
		return signal.MaxTime + 1
	case t.endStamps() || k.earliest == k.latest:
		return k.latest
	}
	return 2*k.latest - k.beforeLatest
}

// Header describes the channels so far.
func (t *Table) Header() signal.Header {
	header := signal.Header{Tick: t.tick}
	if axis := &t.layout.Axes[0]; axis.Absolute {
		header.Origin = origin(t.extent.lo, axis)
	}
	var names naming.Unique
	telling := t.tellingKeys()
	for _, k := range t.tracks {
		for _, c := range k.channels {
			channel := c.Channel
			if k.key != nil {
				channel.Name, channel.Unit = longName(k, c, telling)
				channel.Name = names.Claim(channel.Name)
			}
			header.Channels = append(header.Channels, channel)
		}
	}
	return header
}

func origin(t stamp.Instant, axis *layout.Axis) time.Time {
	zone := time.UTC
	if axis.Zone != 0 {
		zone = time.FixedZone("", int(axis.Zone))
	}
	moment := time.Unix(t.Sec, t.Atto/1e9).In(zone)
	if !axis.Dated {
		return time.Date(0, 1, 1, moment.Hour(), moment.Minute(), moment.Second(), moment.Nanosecond(), zone)
	}
	return moment
}

// tellingKeys are the fewest of a long log's key columns that tell its tracks apart.
func (t *Table) tellingKeys() []int {
	if t.layout.Long == nil {
		return nil
	}
	var keys []int
	for i := range t.layout.Long.Keys {
		keys = append(keys, i)
	}
	for i := range t.layout.Long.Keys {
		fewer := slices.DeleteFunc(slices.Clone(keys), func(key int) bool { return key == i })
		names := map[string]bool{}
		for _, k := range t.tracks {
			names[pick(k.key, fewer)] = true
		}
		if len(fewer) > 0 && len(names) == len(t.tracks) {
			keys = fewer
		}
	}
	return keys
}

func pick(key []string, indices []int) string {
	parts := make([]string, len(indices))
	for i, index := range indices {
		parts[i] = key[index]
	}
	return strings.Join(parts, ".")
}

func longName(k *track, c *channel, telling []int) (name, unit string) {
	if name, unit = naming.Split(pick(k.key, telling)); c.Unit != "" {
		unit = c.Unit
	}
	if name == "" {
		return c.Name, unit
	}
	if len(k.channels) > 1 {
		name += "." + c.Name
	}
	return name, unit
}

// Warnings are those about the rows so far.
func (t *Table) Warnings() []string {
	const most = 20
	account := guess.Account{Warnings: slices.Clone(t.layout.Warnings)}
	t.faults.report(&account)
	if t.stop != 0 {
		account.Warn("line %d starts another table, which is not read: --header-line %d reads that one", t.stop, t.stop)
	}
	channels, repeats, faulty := t.Header().Channels, 0, 0
	for _, k := range t.tracks {
		for _, c := range k.channels {
			name := guess.Quote(channels[0].Name)
			if channels = channels[1:]; c.bad.count > 0 {
				if faulty++; faulty <= most {
					account.Warn("%s: not a number, so %s has no value there%s", c.bad.place(), name, textHint(c))
				}
			}
			if c.overflow {
				account.Warn("%s has more than %d different texts: the rest are no value", name, maxWords)
			}
		}
		repeats += k.repeats
	}
	if faulty > most {
		account.Warn("%d more channels have cells that are not numbers", faulty-most)
	}
	if repeats > 2 && 5*repeats > t.rows*len(t.timelines) {
		account.Warn("%d rows have the stamp of the row before, and override it: if the clock is too coarse, use --rate or another --time-column", repeats)
	}
	return account.Warnings
}

func textHint(c *channel) string {
	if c.bad.count < 3 {
		return ""
	}
	return " (--text-columns reads it as text)"
}

func (t *Table) describeTime(account *guess.Account) {
	if t.faults[repeated].count > 0 {
		account.Decide("repeated-header", t.faults[repeated].place())
	}
	if line := t.timelines[0]; line.wraps > 0 {
		account.Decide("clock-wraps", fmt.Sprint(line.wraps))
	}
	switch line := t.timelines[0]; {
	case line.joins.count > 0:
		account.Decide(guess.TimeJumps, "join")
		account.Decide("joined-at", line.joins.place())
	case t.InOrder():
	case t.plan.Given[guess.TimeJumps] == "sort":
		account.Decide(guess.TimeJumps, "sort")
	default:
		account.Decide("row-order", "newest first, so reversed")
	}
}

// InOrder tells whether the rows have come in the order of time.
func (t *Table) InOrder() bool {
	return !slices.ContainsFunc(t.tracks, func(k *track) bool { return k.falls.count > 0 })
}
