package layout

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
)

// Evidence is what all rows show that the first may not.
type Evidence struct {
	// Censuses has an entry for each column.
	Censuses []cell.Census
	// Dates are the different dates of the first time column.
	Dates []stamp.Date
	// Jumps says that time goes both forth and back.
	Jumps bool

	datesOf  string // the clock that Dates are from
	rejected []int  // the time columns that jump
}

func (e Evidence) datesOr(clock string, sampled []stamp.Date) []stamp.Date {
	if e.datesOf == clock && len(e.Dates) > 0 {
		return e.Dates
	}
	return sampled
}

// Revise checks l against the evidence. It returns l if the rows were read
// rightly, and else a layout by which to read them again.
func (l *Layout) Revise(e Evidence) (*Layout, error) {
	d := l.basis
	e.datesOf, e.rejected = d.chosen[0].Name, d.evidence.rejected
	if d.marksHold(e) && d.orderHolds(e) {
		switch {
		case e.Jumps && d.mayBeLong && l.Long == nil:
		case e.Jumps && d.hasSpareClock():
			e.rejected = append(slices.Clone(e.rejected), d.chosen[0].column())
		default:
			return l, nil
		}
	}
	return detect(d.sample, d.given, e)
}

func (d *detector) marksHold(e Evidence) bool {
	_, marks, _ := d.marks(e.Censuses)
	for i, c := range e.Censuses {
		if marks[i] != d.Columns[i].Numbers.Mark && c.PointOrGroup+c.CommaOrGroup > 0 {
			return false
		}
	}
	return true
}

func (d *detector) orderHolds(e Evidence) bool {
	orders, _ := stamp.Orders(e.Dates)
	return len(e.Dates) == 0 || d.given[guess.DateOrder] != "" || slices.Contains(orders, d.chosen[0].order)
}

// hasSpareClock tells whether the time in use is one of several, and has not been tried before.
func (d *detector) hasSpareClock() bool {
	if len(d.chosen) > 1 || len(d.clocks) < 2 || d.given[guess.TimeJumps] != "" || len(d.chosen[0].Parts) == 0 {
		return false
	}
	return d.standing(d.clocks[1]) <= steadyAbsolute && !slices.Contains(d.evidence.rejected, d.chosen[0].column()) || len(d.evidence.rejected) > 0 && d.standing(d.clocks[0]) <= steadyAbsolute
}

// Doubts gives what the evidence leaves open: as an error if it changes the signal,
// and else as a warning.
func (l *Layout) Doubts(e Evidence, account *guess.Account) error {
	d := l.basis
	common, _, doubt := d.marks(e.Censuses)
	if doubt != nil {
		return doubt
	}
	for i, decision := range account.Decisions {
		if decision.Name == guess.Decimal {
			account.Decisions[i].Value = markName(common)
		}
	}
	if len(e.Dates) == 0 || d.given[guess.DateOrder] != "" {
		return nil
	}
	c := d.chosen[0]
	example := guess.Quote(d.firstValue(c.column()))
	switch orders, sure := stamp.Orders(e.Dates); {
	case len(orders) > 1:
		return guess.Ask(fmt.Sprintf("no date in %s shows whether %s has the day or the month first", guess.Quote(c.Name), example), guess.DateOrder, "dmy", "mdy")
	case !sure:
		account.Warn("%s is read with the day first, which changes no length of time: --date-order mdy says otherwise", example)
	}
	return nil
}

// Online tells whether the first rows show a log that can be matched as it arrives:
// a plain table whose time rises.
func (l *Layout) Online() bool {
	d := l.basis
	return l.IsPlain() && d.given[guess.TimeJumps] != "sort" &&
		(d.chosen[0].falls == 0 || d.chosen[0].rises > 0 || d.given[guess.Time] == "duration" || d.given[guess.TimeJumps] != "")
}

// Sure tells whether enough rows have come for the layout to be trusted. Lines of
// settings can look like the first rows of a table without a header.
func (l *Layout) Sure() bool {
	const plenty = 20
	d := l.basis
	c, mode := d.chosen[0], d.given[guess.Time]
	moves := c.rises+c.falls > 0 || len(c.Parts) == 0 || c.Step != stamp.Instant{} || mode == "end" || mode == "duration"
	wordless := !slices.ContainsFunc(d.body, func(r row) bool { return r.count(word) > 0 })
	settled := l.Doubts(Evidence{Dates: c.dates}, &guess.Account{}) == nil
	return moves && settled && (l.Headed || wordless || c.Absolute || len(d.body) >= plenty)
}
