package table

import (
	"errors"
	"math"
	"slices"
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

// InOrder tells whether the rows have come in the order of time.
func (t *Table) InOrder() bool {
	return !slices.ContainsFunc(t.tracks, func(k *track) bool { return k.falls.count > 0 })
}
