// Package signal holds piecewise constant logs on an exact time axis.
//
// Time is an integer count of ticks, parsed from decimal text and never through
// a binary float, so that three rows of 0.1 s last exactly 0.3 s.
package signal

import (
	"errors"
	"math"
	"strconv"
	"time"
)

// Time is a moment or a length of time, counted in the [Tick] of its log.
type Time int64

// MaxTime is the greatest magnitude of a [Time], about 36 years of nanoseconds.
// It leaves the matcher room to add times without overflow.
const MaxTime Time = 1<<60 - 1

// ErrTimeRange reports a time beyond [MaxTime].
var ErrTimeRange = errors.New("the time is too large to count exactly")

// Tick is the unit in which a log counts time. The zero value is a nanosecond.
type Tick uint8

// The ticks, from coarse to fine.
const (
	Nanosecond Tick = iota
	Picosecond
	Femtosecond
)

// Digits is the number of decimal places of a second that the tick resolves.
func (k Tick) Digits() int { return 9 + 3*int(k) }

// PerSecond is the number of ticks in a second.
func (k Tick) PerSecond() Time { return Time(powersOfTen[k.Digits()]) }

// String is the tick's unit symbol.
func (k Tick) String() string { return [...]string{"ns", "ps", "fs"}[k] }

// Seconds is t as a float, for drawing and for arithmetic that need not be exact.
func (k Tick) Seconds(t Time) float64 { return float64(t) / float64(k.PerSecond()) }

// FromSeconds is the time nearest to s, clamped to [MaxTime]. It suits positions
// on a screen; times that people type go through [Tick.Parse].
func (k Tick) FromSeconds(s float64) Time {
	ticks := math.Round(s * float64(k.PerSecond()))
	if math.IsNaN(ticks) {
		return 0
	}
	return min(max(Time(min(max(ticks, -1<<61), 1<<61)), -MaxTime), MaxTime)
}

// Format prints t in seconds as an exact decimal without trailing zeros.
func (k Tick) Format(t Time) string { return string(k.Append(make([]byte, 0, 32), t)) }

// Append is [Tick.Format] onto a buffer.
func (k Tick) Append(dst []byte, t Time) []byte {
	if t < 0 {
		dst, t = append(dst, '-'), -t
	}
	second := k.PerSecond()
	dst = strconv.AppendInt(dst, int64(t/second), 10)
	if t%second == 0 {
		return dst
	}
	// The leading 1 keeps the fraction's zeros, and then makes way for the point.
	point := len(dst)
	dst = strconv.AppendInt(dst, int64(second+t%second), 10)
	dst[point] = '.'
	for dst[len(dst)-1] == '0' {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// Duration is t cut to whole nanoseconds.
func (k Tick) Duration(t Time) time.Duration {
	return time.Duration(t / Time(powersOfTen[3*int(k)]))
}

// Span is the stretch of time [From, To).
type Span struct{ From, To Time }

// Always is the span that holds every time.
var Always = Span{-MaxTime - 1, MaxTime + 1}

// Clip is the part of s that lies within bounds. Its length is not positive if there is none.
func (s Span) Clip(bounds Span) Span { return Span{max(s.From, bounds.From), min(s.To, bounds.To)} }

// Length is how long the span lasts.
func (s Span) Length() Time { return s.To - s.From }

// Roundest is the time in [lo, hi] with the fewest significant digits; of
// several, the one nearest the middle.
func Roundest(lo, hi Time) Time {
	middle := lo + (hi-lo)/2
	for digits := 18; digits > 0 && lo != hi; digits-- {
		step := Time(powersOfTen[digits])
		below := middle - (middle%step+step)%step
		above := below + step
		if below >= lo && (above > hi || middle-below <= above-middle) {
			return below
		}
		if above <= hi {
			return above
		}
	}
	return middle
}
