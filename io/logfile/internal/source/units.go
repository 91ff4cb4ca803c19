package source

import (
	"cmp"
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// Stamps from 1990 to 2100 are taken for epoch times: no test runs for twenty years.
const firstEpoch, lastEpoch = 631_152_000, 4_102_444_800

// excelEpoch is day 0 of a spreadsheet, 30 December 1899.
var excelEpoch = stamp.Instant{Sec: -2_209_161_600}

// newClock turns the cells of a time column into seconds.
func newClock(column Column, cells *stampSink, o Settings) *clock {
	c := &clock{
		label: column.Name, column: column.ID, rank: naming.TimeRank(column.Name, column.Unit),
		rows: len(cells.moments), moments: cells.moments, dated: column.Dated || cells.dates != nil,
	}
	c.err = cells.addDates(column.Name, stamp.Order(o.DateOrder))
	c.dropUnstamped()
	if c.err != nil || len(c.moments) == 0 {
		return c
	}
	if !c.dated && !cells.clocks {
		least := slices.MinFunc(c.moments, compare)
		c.unit = cmp.Or(o.TimeUnit, naming.TimeUnitIn(column.Unit), naming.TimeUnitIn(column.Name), epochUnit(least), "s")
	}
	c.err = c.toSeconds(cmp.Or(c.unit, "s"))
	return c
}

func (c *clock) toSeconds(symbol string) error {
	excel := symbol == "excel"
	if excel {
		symbol = "d"
	}
	unit, known := stamp.UnitOf(cmp.Or(naming.TimeUnit(symbol), symbol))
	if !known {
		return fmt.Errorf("--time-unit: %q is none of fs, ps, ns, us, ms, s, min, h, d and excel", symbol)
	}
	length, epoch := unit.Of("1"), true
	for i, moment := range c.moments {
		if moment = scale(moment, length); !within(moment, maxSeconds) {
			return fmt.Errorf("%s: %w; if it is not in %s, set --time-unit", c.label, signal.ErrTimeRange, symbol)
		}
		if excel { // a float of days is not much finer than a millisecond
			moment = excelEpoch.Add(Round(moment, 3))
		}
		c.moments[i], epoch = moment, epoch && isEpoch(moment)
	}
	c.dated = c.dated || excel || epoch
	return nil
}

// scale is count × length, where length is whole seconds or a power of ten.
func scale(count, length stamp.Instant) stamp.Instant {
	switch {
	case length.Sec == 0:
		return divide(count, 1e18/length.Atto)
	case length.Sec == 1:
		return count
	case count.Sec < 0:
		return count.Abs().Times(-length.Sec)
	}
	return count.Times(length.Sec)
}

func isEpoch(t stamp.Instant) bool { return firstEpoch <= t.Sec && t.Sec < lastEpoch }

// epochUnit is the unit in which a count would be an epoch time, or "".
func epochUnit(count stamp.Instant) string {
	for i, unit := range []string{"ms", "us", "ns"} {
		if isEpoch(divide(count, tens[3*i+3])) {
			return unit
		}
	}
	return ""
}

// addDates adds its day to each stamp that was written as text with a date.
func (s *stampSink) addDates(name string, order stamp.Order) error {
	if s.dates == nil {
		return nil
	}
	if order == "" {
		written := slices.DeleteFunc(slices.Compact(slices.Clone(s.dates)), func(d stamp.Date) bool { return d == stamp.Date{} })
		orders, _ := stamp.Orders(written)
		if order = orders[0]; len(orders) > 1 {
			return &AmbiguousError{"the dates in " + name + " may have the day or the month first", guess.DateOrder, []string{"dmy", "mdy"}}
		}
	}
	for i := range s.moments {
		if days, ok := s.dates[i].Days(order); ok {
			s.moments[i].Sec += 86400 * days
		} else {
			s.moments[i] = unstamped
		}
	}
	return nil
}
