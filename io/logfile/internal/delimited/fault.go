package delimited

import "zonescope/io/logfile/internal/guess"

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

type faults [faultCount]guess.Occurrences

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
		if f[fault].Count > 0 {
			account.Warn("%s: %s", f[fault].At("line"), what)
		}
	}
}
