package table

import (
	"errors"
	"fmt"
	"maps"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
)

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
	maps.Copy(next.kinds, t.plan.kinds)
	for _, k := range t.tracks {
		for _, c := range k.channels {
			// Cells count a little differently once they are read as text, so that step is final.
			if kind := c.tally.Kind(); kind != c.Kind && !c.fixed && t.plan.kinds[c.id] != signal.Text {
				next.kinds[c.id], right = kind, false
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

// CheckOnline reports what is wrong with the rows so far, if they are to be read only once.
func (t *Table) CheckOnline() error {
	if falls := t.tracks[0].falls; falls.count > 0 && t.overflow.count == 0 {
		return t.askOrder(falls)
	}
	next, err := t.layout.Revise(t.evidence())
	if err != nil {
		return err
	}
	if next != t.layout {
		return &guess.Question{
			Reason: "later rows show that the first were misjudged, and a pipe cannot be read again", Cure: "give --decimal or --date-order",
			Setting: guess.Decimal, Choices: []string{"point", "comma"},
		}
	}
	return t.check(&guess.Account{})
}
