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
		e := evidence{dates: seen.dates, rejected: seen.rejected, packed: seen.evidence.packed}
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

// MisreadsDates reports whether later dates contradict the order of day and month in use.
func (t *Timeline) MisreadsDates() bool {
	return t.given[guess.DateOrder] == "" && slices.ContainsFunc(t.tables, func(seen tableTime) bool {
		orders, _ := stamp.Orders(seen.dates)
		return len(seen.dates) > 0 && !slices.Contains(orders, seen.chosen[0].order)
	})
}

// MisreadsPacked reports whether a time that was taken for seconds has turned out to be hhmmss.
func (t *Timeline) MisreadsPacked() bool {
	return slices.ContainsFunc(t.clocks, func(c *clock) bool { return c.packing.shows() })
}

// RejectJumps gives up each time column that jumps where its table has another
// to try, and tells whether there was one.
func (t *Timeline) RejectJumps() (rejected bool) {
	for i := range t.tables {
		if seen := &t.tables[i]; t.Jumps(i) && seen.hasSpare() {
			seen.rejected, rejected = append(slices.Clone(seen.rejected), seen.chosen[0].column()), true
		}
	}
	return rejected
}

// hasSpare reports whether the time in use is one of several, and has not been tried before.
func (p *Plan) hasSpare() bool {
	if len(p.chosen) > 1 || len(p.candidates) < 2 || p.given[guess.TimeJumps] != "" || len(p.chosen[0].Parts) == 0 {
		return false
	}
	return p.standing(p.candidates[1]) <= steadyAbsolute && !slices.Contains(p.evidence.rejected, p.chosen[0].column()) ||
		len(p.evidence.rejected) > 0 && p.standing(p.candidates[0]) <= steadyAbsolute
}

// doubtDates gives what the dates leave open: as an error if it changes the signal, and else as a warning.
func (p *Plan) doubtDates(dates []stamp.Date, account *guess.Account) error {
	if len(dates) == 0 || p.given[guess.DateOrder] != "" {
		return nil
	}
	c := p.chosen[0]
	example := guess.Quote(p.Columns[c.column()].Example)
	switch orders, sure := stamp.Orders(dates); {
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
	return moves && p.doubtDates(c.dates, &guess.Account{}) == nil && (p.Named || c.Absolute || p.Sampled >= plenty || !slices.ContainsFunc(p.Columns, wordy))
}
