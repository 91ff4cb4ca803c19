package timing

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// evidence is what all rows of a table show that the first may not.
type evidence struct {
	of       *table.Column // the table's first, which tells it in any plan
	dates    []stamp.Date  // the different dates of the time columns
	datesOf  []string      // the names of those columns
	rejected []int         // the time columns that jump
	packed   []int         // those that are hhmmss
	markers  bool          // rows with a negative time have come among the others
}

func (e evidence) datesOr(name string, sampled []stamp.Date) []stamp.Date {
	if slices.Contains(e.datesOf, name) && len(e.dates) > 0 {
		return e.dates
	}
	return sampled
}

func (t *Timeline) evidence() map[*table.Column]evidence {
	all := map[*table.Column]evidence{}
	for i := 0; t != nil && i < len(t.tables); i++ {
		seen := &t.tables[i]
		e := evidence{dates: seen.dates, rejected: seen.rejected, packed: seen.evidence.packed, markers: seen.evidence.markers || t.missedMarkers(i)}
		for _, c := range seen.clocks {
			if c.packing.shows() {
				e.packed = append(e.packed, c.Parts[0].Column)
			}
		}
		for _, c := range seen.chosen {
			e.datesOf = append(e.datesOf, c.Name)
		}
		all[seen.evidence.of] = e
	}
	return all
}

// Misread is the question to ask if later rows contradict how the stamps were read and the file
// cannot be read again. It is nil if they do not.
func (t *Timeline) Misread() *guess.Question {
	if slices.ContainsFunc(t.clocks, func(c *clock) bool { return c.packing.shows() }) {
		return guess.Ask("later rows show that the time is a clock", guess.TimeUnit, "hhmmss")
	}
	for _, seen := range t.tables {
		c := seen.chosen[0]
		if orders, _ := stamp.Orders(seen.dates); len(seen.dates) > 0 && t.given[guess.DateOrder] == "" && orders[0] != c.order {
			return guess.Ask("later rows show another order of day and month than the first", guess.DateOrder, string(orders[0]))
		}
		if c.yearless && !c.leap && slices.ContainsFunc(seen.dates, stamp.Date.IsLeapDay) {
			return &guess.Question{Reason: "later rows show that the dates are those of a leap year", Advice: "read the log from a file"}
		}
	}
	return nil
}

func (t *Timeline) missedMarkers(index int) bool {
	seen := &t.tables[index]
	return seen.clocks[0].marked && !seen.evidence.markers && seen.mayHaveMarkers(seen.clocks[0].Axis) && t.Jumps(index)
}

// RejectJumps reports whether a time that jumps can be mended, or has a spare. It gives up each that has.
func (t *Timeline) RejectJumps() (rejected bool) {
	for i := range t.tables {
		if seen := &t.tables[i]; t.missedMarkers(i) {
			rejected = true
		} else if t.Jumps(i) && seen.hasSpare() {
			seen.rejected, rejected = append(slices.Clone(seen.rejected), seen.chosen[0].column()), true
		}
	}
	return rejected
}

// hasSpare reports whether another candidate is as good a time as the one in use had seemed.
func (p *Plan) hasSpare() bool {
	c := p.chosen[0]
	return len(p.chosen) == 1 && len(p.candidates) > 1 && p.given[guess.TimeJumps] == "" && c.isClear() && c.prior != priorOwn && p.candidates[1].isClear()
}

// doubtDates gives what the dates of so many rows leave open. It is a warning where it changes no
// length of time, or where one order lets the rows run on from day to day. Otherwise it is an error.
func (p *Plan) doubtDates(dates []stamp.Date, rows int, account *guess.Account) error {
	if len(dates) == 0 || p.given[guess.DateOrder] != "" {
		return nil
	}
	const rowsADay = 4
	c := p.chosen[0]
	example := guess.Quote(p.Columns[c.column()].Example)
	switch orders, sure := stamp.Orders(dates); {
	case len(orders) > 1 && rows >= rowsADay*len(dates) && p.resolution(c) < 86400 && stamp.AreConsecutive(dates, orders[0]):
		first := map[stamp.Order]string{stamp.DMY: "day", stamp.MDY: "month"}[orders[0]]
		account.Suggest(fmt.Sprintf("%s is read with the %s first, so that the days follow each other; in the other order they lie a month apart", example, first),
			guess.DateOrder, string(orders[0]), string(orders[1]))
	case len(orders) > 1:
		return guess.Ask(fmt.Sprintf("no date in %s shows whether %s has the day or the month first", guess.Quote(c.Name), example), guess.DateOrder, "dmy", "mdy")
	case !sure:
		account.Suggest(example+" is read with the day first, which changes no length of time: --date-order mdy says otherwise", guess.DateOrder, "dmy", "mdy")
	}
	return nil
}

// Rises reports whether the first rows show a time that can be used as it arrives.
func (p *Plan) Rises() bool {
	c, jumps := p.chosen[0], p.given[guess.TimeJumps]
	return jumps != "sort" && (c.falls == 0 || c.rises > 0 || p.given[guess.Time] == "duration" || jumps != "")
}

// Sure reports whether enough rows have come for the plan to be trusted. Lines of
// settings can look like the first rows of a table without a header.
func (p *Plan) Sure() bool {
	const plenty = 20
	c, mode := p.chosen[0], p.given[guess.Time]
	moves := c.rises+c.falls > 0 || len(c.Parts) == 0 || c.Step != stamp.Instant{} || mode == "end" || mode == "duration"
	wordy := func(c table.Column) bool {
		return slices.ContainsFunc(c.Sample, func(text string) bool { return table.ShapeOf(text) == table.Word })
	}
	return moves && p.doubtDates(c.dates, len(c.stamps), &guess.Account{}) == nil && (p.Named || c.Absolute || p.Sampled >= plenty || !slices.ContainsFunc(p.Columns, wordy))
}
