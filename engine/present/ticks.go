package present

import (
	"iter"
	"math"
	"strconv"
	"time"
	"unicode/utf8"

	"zonescope/engine/signal"
)

// TimeTick is a labelled mark on a time axis.
type TimeTick struct {
	At    signal.Time
	Label string
}

// Ticks marks round times within span, at most the given number. Labels grow
// long deep inside a long log; there are fewer then, so that they take no more
// room than that many labels of ten characters.
func (c Clock) Ticks(span signal.Span, most int) []TimeTick {
	if c.long || c.tick.Seconds(span.Length()) >= longLog {
		return c.calendarTicks(span, most)
	}
	return c.decimalTicks(span, most)
}

// DurationTicks is [Clock.Ticks] for an axis of durations, worded as [Clock.Duration] words them.
func (c Clock) DurationTicks(span signal.Span, most int) []TimeTick {
	if c.tick.Seconds(span.To) >= 3600 {
		return c.calendarTicks(span, most)
	}
	return c.decimalTicks(span, most)
}

func (c Clock) calendarTicks(span signal.Span, most int) []TimeTick {
	return marks(span, most, 0, c.steps(clockSteps), func(at, _ signal.Time, _ bool) string { return c.calendar(at) })
}

func (c Clock) decimalTicks(span signal.Span, most int) []TimeTick {
	unit := unitAcross(c.tick, span)
	return marks(span, most, 0, c.steps(decimalSteps), func(at, _ signal.Time, _ bool) string { return unit.format(c.tick, at) })
}

// WallTicks is [Clock.Ticks] at round times of day, with the date on the first
// tick and at midnight. It falls back on elapsed time where the log has no wall
// clock, or is finer than one.
func (c Clock) WallTicks(span signal.Span, most int) []TimeTick {
	if !c.HasWall() || c.tick != signal.Nanosecond {
		return c.Ticks(span, most)
	}
	hour, minute, second := c.origin.Clock()
	sinceMidnight := signal.Time(((hour*60+minute)*60+second)*1e9 + c.origin.Nanosecond())
	return marks(span, most, sinceMidnight, c.steps(clockSteps), func(at, step signal.Time, first bool) string {
		const day = 24 * time.Hour
		layout := "15:04:05.999999999"
		if time.Duration(step) >= time.Minute {
			layout = "15:04"
		}
		switch midnight := time.Duration(at+sinceMidnight)%day == 0; {
		case !c.hasDate():
		case time.Duration(step) >= day && (first || time.Duration(step) > 20*day):
			layout = "2 Jan 2006"
		case midnight:
			layout = "2 Jan"
		case first:
			layout = "2 Jan " + layout
		}
		return c.wallAt(at).Format(layout)
	})
}

// The steps from a second to half a day, in seconds: for labels in seconds, and
// for those in hours and minutes.
var (
	decimalSteps = []signal.Time{1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000, 50000}
	clockSteps   = []signal.Time{1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200}
)

// steps lists the round distances between ticks, from one tick upwards.
func (c Clock) steps(seconds []signal.Time) []signal.Time {
	var steps []signal.Time
	second := c.tick.PerSecond()
	for step := range oneTwoFive(second - 1) {
		steps = append(steps, step)
	}
	most := signal.MaxTime / second
	for _, count := range seconds {
		if count <= most {
			steps = append(steps, count*second)
		}
	}
	for days := range oneTwoFive(most / 86400) {
		steps = append(steps, days*86400*second)
	}
	return steps
}

func oneTwoFive(limit signal.Time) iter.Seq[signal.Time] {
	return func(yield func(signal.Time) bool) {
		for power := signal.Time(1); ; power *= 10 {
			for _, step := range [...]signal.Time{power, 2 * power, 5 * power} {
				if step > limit || !yield(step) {
					return
				}
			}
		}
	}
}

// marks labels the times in span at which time + phase is a multiple of the
// first step whose labels fit.
func marks(span signal.Span, most int, phase signal.Time, steps []signal.Time, label func(at, step signal.Time, first bool) string) []TimeTick {
	for _, step := range steps {
		if float64(span.Length())/float64(step) > float64(most) {
			continue
		}
		var ticks []TimeTick
		longest := 0
		for at := floorTo(span.From+phase+step-1, step) - phase; at <= span.To; at += step {
			text := label(at, step, ticks == nil)
			ticks = append(ticks, TimeTick{at, text})
			longest = max(longest, utf8.RuneCountInString(text))
		}
		if len(ticks) <= 1 || float64(longest)*float64(span.Length())/float64(step) <= 10*float64(most) {
			return ticks
		}
	}
	return nil
}

// ValueTick is a labelled mark on an axis of values.
type ValueTick struct {
	At    float64
	Label string
}

// ValueTicks marks round values from lo to hi, with at most the given number of
// steps between them. Large and small values get an SI prefix.
func ValueTicks(lo, hi float64, most int) []ValueTick {
	rough := (hi - lo) / float64(max(most, 1))
	size := max(math.Abs(lo), math.Abs(hi))
	if !(rough > size*1e-15) || math.IsInf(rough, 0) {
		return nil
	}
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	switch ratio := rough/step - 1e-9; {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	if step == 0 {
		return nil
	}
	shift, prefix := siPrefix(size)
	var ticks []ValueTick
	for n := math.Ceil(lo/step - 1e-9); n <= hi/step+1e-9; n++ {
		label := "0"
		if n != 0 {
			label = strconv.FormatFloat(n*step/math.Pow10(shift), 'f', max(shift-power, 0), 64) + prefix
		}
		ticks = append(ticks, ValueTick{n * step, label})
	}
	return ticks
}

// siPrefix is the power of ten, and its symbol, in which to give values up to size.
func siPrefix(size float64) (power int, symbol string) {
	if size >= 0.1 && size < 10_000 {
		return 0, ""
	}
	thousands := int(math.Floor(math.Log10(size) / 3))
	symbols := []string{"f", "p", "n", "µ", "m", "", "k", "M", "G", "T"}
	if i := thousands + 5; i >= 0 && i < len(symbols) {
		return 3 * thousands, symbols[i]
	}
	return 3 * thousands, "e" + strconv.Itoa(3*thousands)
}
