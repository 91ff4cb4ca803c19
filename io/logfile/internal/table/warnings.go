package table

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/guess"
)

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
