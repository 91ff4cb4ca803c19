package table

import (
	"fmt"

	"zonescope/io/logfile/internal/guess"
)

// fault is a way in which a line can be wrong.
type fault int

const (
	notRow fault = iota
	noTime
	longRow
	shortRow
	unnamedCell
	cutOff
	maybeCut
	repeated
	faultCount
)

// occurrences counts a fault, and keeps its first case.
type occurrences struct {
	count, line int
	text        string // quoted
}

func (o *occurrences) note(line int, text string, count int) {
	if o.count == 0 {
		if o.line = line; text != "" {
			o.text = guess.Quote(text)
		}
	}
	o.count += count
}

// place is such as `line 7 ("ERR") and 3 more`.
func (o occurrences) place() string {
	place := fmt.Sprint("line ", o.line)
	if o.text != "" {
		place += " (" + o.text + ")"
	}
	if o.count > 1 {
		place += fmt.Sprintf(" and %d more", o.count-1)
	}
	return place
}

type faults [faultCount]occurrences

func (f *faults) add(later *faults) {
	for i, o := range later {
		if o.count += f[i].count; f[i].count == 0 {
			f[i] = o
		}
		f[i].count = o.count
	}
}

func (f *faults) report(account *guess.Account) {
	for fault, what := range [...]string{
		notRow:      "not a row of the table, so left out",
		noTime:      "the time cannot be read, so the row is left out",
		longRow:     "more cells than the table has columns, so the row is left out",
		shortRow:    "fewer cells than the table has columns, so the rest count as empty",
		unnamedCell: "a cell in a last column that has no name, which is not read",
		cutOff:      "the last line is cut off, so it is left out",
		maybeCut:    "the last line has no line end and a short last value, so it may be cut off",
	} {
		if f[fault].count > 0 {
			account.Warn("%s: %s", f[fault].place(), what)
		}
	}
}
